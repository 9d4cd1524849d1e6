"""How often each kind of 95% interval covers the truth, by seeded simulation."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

import paperlib as pl

FIGURE_5 = Path(__file__).parents[2] / "data/digitised/smooth_hammerhead_coelho2011_fig5.csv"
# The hammerhead paper's pooled curve and scatter, at two sets of ages of the same size.
TRUTH = pl.growth_curve("von_bertalanffy_t0", Linf=277.7, k=0.06, t0=-8.3)
SD = 6.9
CAUGHT = pd.read_csv(FIGURE_5).age_as_digitised.round().to_numpy()
DESIGNS = {"ages 0 to 40": np.linspace(0, 40, len(CAUGHT)).round(), "hammerhead": CAUGHT}
OGIVE = {"x50": 200, "x95": 215}


def covers(intervals, truth):
    return {name: intervals.lower[name] <= v <= intervals.upper[name] for name, v in truth.items()}


def one_sample(seed):
    rng, rows = np.random.default_rng(seed), []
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
        rows += [
            (design, kind, name, hit) for kind, hits in found.items() for name, hit in hits.items()
        ]
    return rows


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1000)
    samples = parser.parse_args().samples
    with ProcessPoolExecutor() as pool:
        rows = [row for part in pool.map(one_sample, range(samples), chunksize=20) for row in part]
    table = pd.DataFrame(rows, columns=["design", "interval", "of", "covered"])
    shares = table.pivot_table("covered", ["interval", "of"], "design", sort=False)
    print((100 * shares).round(1).to_string())
    print(f"{samples} samples; chance alone moves each by ±{196 * (0.0475 / samples) ** 0.5:.1f}")
