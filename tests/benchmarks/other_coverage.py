"""How often the 95% intervals that the other scripts leave out cover the truth."""

import numpy as np
import pandas as pd
from simulation import CURVE, L50, L95, LN_A, TRUTH, B, chance_of_maturity, covers, run, sharks

import paperlib as pl
from paperlib.life_history_indices import age_at_estimated_length

N = 120
AT_10 = {0: CURVE.predict(10)}
CLASPER = {"lo": 4, "hi": 20, "x50": 150, "x95": 180}
FORMS = {
    "linear": (lambda x: 5 + 0.8 * x, {"a": 5, "b": 0.8}),
    "power": (lambda x: 0.5 * x**1.1, {"a": 0.5, "b": 1.1}),
    "exponential": (lambda x: 40 * np.exp(0.006 * x), {"a": 40, "b": 0.006}),
}


def of_growth(fit):
    found = covers(fit.profile_intervals(), TRUTH)
    return found | {"the curve at 10": covers(fit.band(10), AT_10)[0]}


def growth(rng, seed):
    fish = sharks(rng, N)
    funnel = sharks(rng, N, cv=0.07)
    yield "lognormal error, profile", of_growth(pl.fit_growth(funnel, error="lognormal"))
    yield "additive error for growing scatter, profile", of_growth(pl.fit_growth(funnel))
    yield (
        "the same, bootstrap",
        covers(pl.fit_growth(funnel).bootstrap(500, seed).intervals(), TRUTH),
    )

    by_age = fish.groupby("age").length
    means = fish.assign(
        length=by_age.transform("mean"), length_sd=by_age.transform("std"), length_is_mean=True
    )
    yield "means with SDs, profile", of_growth(pl.fit_growth(means))

    catch = sharks(rng, 5000, cv=0.1)
    chosen = catch.groupby(catch.length // 10).head(5)
    yield (
        "five fish from each length class, profile",
        of_growth(pl.fit_growth(chosen, error="lognormal")),
    )

    averaged = pl.average_models(pl.fit_growth_models(fish), [10])
    yield "averaged models", {"the curve at 10": covers(averaged, AT_10)[0]}

    ogive = pl.fit_maturity(fish)
    resampled = pl.fit_growth(fish).bootstrap(500, seed)
    derived = resampled.derive(
        longevity=lambda curve: pl.longevity(curve.k),
        known=lambda curve: curve.age_at(L50),
        as_exact=lambda curve: curve.age_at(ogive.x50),
        estimated=lambda c: age_at_estimated_length(c, ogive.x50, ogive.stderr["x50"], seed),
    )
    at_maturity = CURVE.age_at(L50)
    truth = dict.fromkeys(["known", "as_exact", "estimated"], at_maturity)
    truth["longevity"] = pl.longevity(TRUTH["k"])
    yield (
        "bootstrap of longevity, and age at a known or estimated L50",
        covers(derived.intervals(), truth),
    )

    # A prior that is as good as it claims to be.
    priors = {"Linf": (rng.normal(250, 25), 25), "L0": (rng.normal(60, 5), 5)}
    fit = pl.fit_growth_bayes(fish, priors=priors).derive(longevity=lambda c: pl.longevity(c.k))
    found = covers(fit.intervals(), TRUTH | {"sigma": 10, "longevity": truth["longevity"]})
    new_fish = {0: rng.normal(AT_10[0], 10)}
    found["the curve at 10"] = covers(fit.band(10), AT_10)[0]
    found["a new fish"] = covers(fit.band(10, kind="prediction"), new_fish)[0]
    yield "with priors", found


def maturity(rng):
    band = pl.fit_maturity(sharks(rng, N)).band(190)
    yield "ogive, band", {"at 190": covers(band, {0: chance_of_maturity(190)})[0]}
    length = rng.uniform(120, 280, 300)
    mothers = pd.DataFrame({"length": length})
    mothers["mature"] = rng.random(300) < 0.5 * chance_of_maturity(length)
    ogive = pl.fit_maturity(mothers, pmax=None)
    truth = {"x50": L50, "x95": L95, "pmax": 0.5}
    yield "300 fish with an estimated ceiling, normal", covers(ogive.intervals(), truth)
    yield "the same, profile", covers(ogive.profile_intervals(), truth)


def relations(rng):
    fish = sharks(rng, N)
    line = pl.fit_length_weight(fish)
    found = covers(line.intervals(), {"ln_a": LN_A, "b": B})
    yield "length–weight", found | {"band": covers(line.band(150), {0: np.exp(LN_A) * 150**B})[0]}
    for form, (function, truth) in FORMS.items():
        other = fish.assign(y=rng.normal(function(fish.length), 4))
        fit = pl.fit_relation(other, "length", "y", form)
        band = covers(fit.band(150), {0: function(150)})[0]
        yield form, covers(fit.intervals(), truth) | {"band": band}
    clasper = rng.normal(4 + 16 / (1 + 19.0 ** -((fish.length - 150) / 30)), 1)
    yield "claspers", covers(pl.fit_clasper(fish.assign(clasper=clasper)).intervals(), CLASPER)
    for n in (5, 20):
        second = rng.normal(8, 0.8, n).round()
        yield "age_bias", {f"{n} fish of one age": covers(pl.age_bias([8] * n, second), {8: 0})[8]}


def trial(seed):
    rng = np.random.default_rng(seed)
    rows = [*growth(rng, seed), *maturity(rng), *relations(rng)]
    return {(row, column): hit for row, hits in rows for column, hit in hits.items()}


if __name__ == "__main__":
    run(trial, __doc__, samples=500)
