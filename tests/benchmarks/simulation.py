"""What the simulations share: invented sharks, and a loop that turns trials into percentages."""

import argparse
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

import paperlib as pl

sys.path.append(str(Path(__file__).parents[1]))  # for the tests' report_support

TRUTH = {"Linf": 250, "k": 0.15, "L0": 60}
CURVE = pl.growth_curve("von_bertalanffy", **TRUTH)
L50, L95 = 180, 200
LN_A, B = -12, 3


def chance_of_maturity(length):
    return 1 / (1 + 19.0 ** -((length - L50) / (L95 - L50)))


def uneven_ages(rng, n):
    """From 0 to 24, with far more young fish than old."""
    return np.floor(25 * rng.beta(1, 2.5, n))


def sharks(rng, n, sd=10, cv=None, pmax=1):
    """With `cv`, the scatter grows with length. Otherwise it is `sd` at every length."""
    age = uneven_ages(rng, n)
    mean = CURVE.predict(age)
    length = mean * rng.lognormal(0, cv, n) if cv else rng.normal(mean, sd).clip(1)
    weight = np.exp(rng.normal(LN_A + B * np.log(length), 0.1))
    mature = rng.random(n) < pmax * chance_of_maturity(length)
    return pd.DataFrame({"age": age, "length": length, "weight": weight, "mature": mature * 1.0})


def covers(intervals, truth):
    return {name: intervals.lower[name] <= v <= intervals.upper[name] for name, v in truth.items()}


def run(trial, description, samples=1000):
    """`trial` takes a seed, and gives True or False under each (row, column) of the table."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--samples", type=int, default=samples)
    parser.add_argument("--workers", type=int)
    arguments = parser.parse_args()
    with ProcessPoolExecutor(
        arguments.workers, initializer=warnings.simplefilter, initargs=["ignore"]
    ) as pool:
        trials = list(pool.map(trial, range(arguments.samples), chunksize=10))
    rows = [(*key, float(hit)) for found in trials for key, hit in found.items()]
    table = pd.DataFrame(rows, columns=["row", "column", "hit"])
    for row, hits in table.groupby("row", sort=False):
        shares = 100 * hits.groupby("column", sort=False).hit.mean()
        print(f"{row}: {', '.join(f'{column} {share:.1f}' for column, share in shares.items())}")
    margin = 196 * (0.0475 / arguments.samples) ** 0.5
    print(f"{arguments.samples} samples; chance alone moves a 5 or a 95 by ±{margin:.1f}")
