"""For the tests of options: one small sample that suits every analysis, and reading a figure."""

import numpy as np
import pandas as pd
from matplotlib.collections import PathCollection, PolyCollection
from pytest import approx
from support import EQUATIONS

PRIORS = {"Linf": (190, 25), "L0": (50, 6)}


def sharks(n=150):
    """Sex and site are unrelated. A fifth are unsexed, and 15% of adults are scored immature."""
    rng = np.random.default_rng(1)
    age = rng.integers(0, 16, n).astype(float)
    own_size = rng.lognormal(0, 0.05, n)

    def length_at(age):
        return own_size * EQUATIONS["gompertz"](age, Linf=190, k=0.25, L0=50)

    length = length_at(age)
    sex = np.resize(np.array(["F", "M", "F", "M", None]), n)
    clasper = 10 + 90 / (1 + 19 ** -((length - 120) / 30)) + rng.normal(0, 2, n)
    radius_per_cm = rng.lognormal(np.log(0.05), 0.03, n)
    fish = pd.DataFrame(
        {
            "age": age,
            "length": length,
            "sex": sex,
            "site": np.resize(["North", "North", "North", "South", "South", "South"], n),
            "weight": 5e-6 * length**3 * rng.lognormal(0, 0.08, n),
            "mature": 1.0 * ((length > rng.logistic(120, 12, n)) & (rng.random(n) < 0.85)),
            "clasper": np.where(sex == "M", clasper, np.nan),
            "read_1": age,
            "read_2": np.abs(age + rng.integers(-1, 2, n)),
            "radius": radius_per_cm * (length - 25),
        }
    )
    for band in range(16):
        fish[f"radius_{band}"] = np.where(
            band <= age, radius_per_cm * (length_at(band) - 25), np.nan
        )
    return fish


def limits(table):
    return table[["lower", "upper"]].to_numpy(float)


def percentiles(samples, level):
    """A row of limits for each column."""
    return np.quantile(samples, [(1 - level) / 2, (1 + level) / 2], axis=0).T


def bands_on(ax):
    """Each shaded band, as its lower and upper edge at each x."""
    bands = []
    for shape in ax.collections:
        if isinstance(shape, PolyCollection):
            outline = pd.DataFrame(shape.get_paths()[0].vertices, columns=["x", "y"])
            bands.append(outline.groupby("x").y.agg(lower="min", upper="max"))
    return bands


def assert_bands(ax, fits, level):
    """These fits' confidence bands are shaded, at this level, and nothing else is."""
    for band, fit in zip(bands_on(ax), fits, strict=True):
        assert limits(band) == approx(limits(fit.band(band.index, level)))
        assert limits(band) != approx(limits(fit.band(band.index)))


def points_on(ax, label=None):
    """The x and y of the scattered points, or of those with this label."""
    scatters = [shape for shape in ax.collections if isinstance(shape, PathCollection)]
    chosen = [shape for shape in scatters if label in (None, shape.get_label())]
    return np.array([point for shape in chosen for point in shape.get_offsets().data])
