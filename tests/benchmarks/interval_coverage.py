"""How often each kind of 95% interval covers the truth, by seeded simulation."""

from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
from simulation import covers, run

import paperlib as pl

FIGURE_5 = Path(__file__).parents[2] / "data/digitised/smooth_hammerhead_coelho2011_fig5.csv"
# The hammerhead paper's pooled curve and scatter, at two sets of ages of the same size.
TRUTH = pl.growth_curve("von_bertalanffy_t0", Linf=277.7, k=0.06, t0=-8.3)
SD = 6.9
CAUGHT = pd.read_csv(FIGURE_5).age_as_digitised.round().to_numpy()
DESIGNS = {"ages 0 to 40": np.linspace(0, 40, len(CAUGHT)).round(), "hammerhead": CAUGHT}
OGIVE = {"x50": 200, "x95": 215}


def one_sample(seed):
    rng = np.random.default_rng(seed)
    rows = {}
    truth = {"Linf": TRUTH.Linf, "k": TRUTH.k, "L0": TRUTH.L0}
    for design, ages in DESIGNS.items():
        fish = pd.DataFrame({"age": ages, "length": rng.normal(TRUTH.predict(ages), SD)})
        fit = pl.fit_growth(fish)
        found = {"t": covers(fit.intervals(), truth)}
        # A fit with no asymptote gives no interval, which counts as a miss.
        found["profile"] = found["bootstrap"] = dict.fromkeys(truth, False)
        with suppress(pl.DataError):
            found["profile"] = covers(fit.profile_intervals(), truth)
            found["bootstrap"] = covers(fit.bootstrap(1000, seed).intervals(), truth)
        at_10 = {"confidence": TRUTH.predict(10), "prediction": rng.normal(TRUTH.predict(10), SD)}
        for kind, value in at_10.items():
            found[f"{kind} band"] = {"at age 10": covers(fit.band(10, kind=kind), {0: value})[0]}
        chance = 1 / (1 + 19 ** -((fish.length - OGIVE["x50"]) / (OGIVE["x95"] - OGIVE["x50"])))
        ogive = pl.fit_maturity(fish.assign(mature=rng.random(len(fish)) < chance))
        found["ogive, normal"] = found["ogive, bootstrap"] = covers(ogive.intervals(), OGIVE)
        found["ogive, profile"] = covers(ogive.profile_intervals(), OGIVE)
        with suppress(pl.DataError):
            found["ogive, bootstrap"] = covers(ogive.bootstrap(1000, seed).intervals(), OGIVE)
        found["samples that gave"] = {
            "an L∞": np.isfinite(fit.stderr["Linf"]),
            "an ogive": ogive.estimated,
        }
        for kind, hits in found.items():
            rows |= {(f"{design}, {kind}", name): hit for name, hit in hits.items()}
    return rows


if __name__ == "__main__":
    run(one_sample, __doc__)
