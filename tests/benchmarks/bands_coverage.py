"""How often the 95% intervals of growth from back-calculated lengths cover the truth."""

import numpy as np
import pandas as pd
from simulation import TRUTH, covers, run

import paperlib as pl

# The number of fish, the youngest age, and the method.
DESIGNS = [
    (20, 1, "fraser_lee"),
    (60, 1, "fraser_lee"),
    (60, 1, "body_proportional"),
    (60, 1, "body_proportional_quadratic"),
    (60, 1, "biological_intercept"),
    (40, 6, "fraser_lee"),
    (40, 6, "biological_intercept"),
]


def vertebrae(rng, n, youngest):
    """Each fish has its own L∞, k, size at birth and stoutness of vertebra. Old fish are few."""
    age = np.floor(youngest + (19 - youngest) * rng.beta(1, 2, n))
    linf = rng.normal(TRUTH["Linf"], 15, n)
    k = TRUTH["k"] * rng.lognormal(0, 0.1, n)
    birth = rng.normal(TRUTH["L0"], 3, n)
    curves = pl.growth_curve("von_bertalanffy", Linf=linf, k=k, L0=birth)
    per_cm = rng.lognormal(0, 0.03, n) / 16
    fish = {"length": curves.predict(age + 0.5)}
    fish["radius"] = per_cm * (fish["length"] - 25)
    for band in range(19):
        radius = per_cm * (curves.predict(band) - 25)
        fish[f"radius_{band}"] = np.where(band <= age, radius, np.nan)
    return pd.DataFrame(fish)


def trial(seed):
    rng = np.random.default_rng(seed)
    found = {}
    for n, youngest, method in DESIGNS:
        bands = pl.back_calculate(vertebrae(rng, n, youngest), method, birth_length=TRUTH["L0"])
        fit = pl.fit_growth(bands)
        hits = {"jackknife": covers(fit.intervals(), TRUTH)}
        try:
            hits["bootstrap"] = covers(fit.bootstrap(500, seed).intervals(), TRUTH)
        except pl.DataError:  # no interval counts as a miss
            hits["bootstrap"] = dict.fromkeys(TRUTH, False)
        for kind, by_name in hits.items():
            row = f"{n} fish from age {youngest}, {method}, {kind}"
            found |= {(row, name): hit for name, hit in by_name.items()}
        row = f"{n} fish from age {youngest}, {method}, the line"
        found[row, "doubted"] = is_doubted = bands.line_doubted.any()
        found[row, "L0 missed with no caution"] = not (is_doubted or hits["jackknife"]["L0"])
    return found


if __name__ == "__main__":
    run(trial, __doc__, samples=500)
