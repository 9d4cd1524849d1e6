"""The binomial likelihood behind an ogive: p = Pmax / (1 + exp(−a − b z)), z standardised."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit, xlogy
from statsmodels.genmod.families.links import Logit

from paperlib.numerics.batch import Objective, minimise, normal_equations
from paperlib.specimens.inputs import Array

EDGE = 1e-15
LN19 = math.log(19)  # the logit of 0.95


class ScaledLogit(Logit):
    """The logit link for a proportion that levels off at Pmax."""

    def __init__(self, pmax: float) -> None:
        self.pmax = pmax

    def __call__(self, p: Array) -> Array:
        return super().__call__(p / self.pmax)

    def deriv(self, p: Array) -> Array:
        return super().deriv(p / self.pmax) / self.pmax

    def deriv2(self, p: Array) -> Array:
        return super().deriv2(p / self.pmax) / self.pmax**2

    def inverse(self, z: Array) -> Array:
        return self.pmax * expit(z)

    def inverse_deriv(self, z: Array) -> Array:
        return self.pmax * expit(z) * expit(-z)

    def inverse_deriv2(self, z: Array) -> Array:
        return self.inverse_deriv(z) * (expit(-z) - expit(z))


@contextmanager
def quietly() -> Iterator[None]:
    """For a GLM whose fish are known to overlap, and whose far tails overflow harmlessly."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


@dataclass(frozen=True)
class BestOgive:
    """P = pmax / (1 + exp(−(a + b x))), with x in the data's unit."""

    a: float
    b: float
    pmax: float


@np.errstate(all="ignore")
def search_for_ogive(sizes: pd.Series, states: pd.Series, pmax: float | None) -> BestOgive | None:
    """The ogive that fits best, or None if a steeper one always fits as well."""
    z, counts, mature = totals(standardise(sizes.to_numpy(), sizes), states.to_numpy())
    if not overlap(counts, mature):
        return None
    theta = search(z, counts, mature, pmax)
    if not gradual(theta[None], z, counts)[0]:
        return None
    if pmax is None:
        pmax = float(expit(min(theta[2], 30)))  # just short of 1, so that its logit is finite
    b = theta[1] / sizes.std()
    return BestOgive(a=theta[0] - b * sizes.mean(), b=b, pmax=pmax)


def standardise(x: Array, sample: pd.Series) -> Array:
    return (x - sample.mean()) / sample.std()


def totals(z: Array, y: Array) -> tuple[Array, Array, Array]:
    """Each distinct size, how many fish are of that size, and how many of those are mature."""
    distinct, which = np.unique(z, return_inverse=True)
    return distinct, np.bincount(which).astype(float), np.bincount(which, y)


def proportion(theta: Array, z: Array, pmax: float | None) -> tuple[Array, list[Array]]:
    """p and its derivatives for each row of (a, b), or of (a, b, logit Pmax) if `pmax` is None."""
    rise = 1 / (1 + np.exp(-(theta[:, :1] + theta[:, 1:2] * z)).clip(max=1e300))
    top = expit(theta[:, 2:]) if pmax is None else pmax
    p = (top * rise).clip(EDGE, 1 - EDGE)
    by_a = p * (1 - rise)
    slopes = [by_a, by_a * z]
    if pmax is None:
        slopes.append(p * (1 - top))
    return p, slopes


def objective(z: Array, counts: Array, mature: Array, pmax: float | None) -> Objective:
    """The deviance, with Fisher's information as its curvature. Samples may have their own z."""

    def deviance(theta: Array, rows: Array) -> tuple[Array, Array, Array]:
        samples = rows if len(counts) > 1 else slice(None)
        n = counts[samples]
        yes = mature[samples]
        p, slopes = proportion(theta, z if z.ndim == 1 else z[samples], pmax)
        loss = -2 * (np.vecdot(yes, np.log(p)) + np.vecdot(n - yes, np.log(1 - p)))
        return loss, *normal_equations(slopes, n / (p * (1 - p)), yes / np.maximum(n, 1) - p)

    return deviance


def starts(z: Array, pmax: float | None) -> Array:
    """Many starts, since below Pmax = 1 the likelihood can have two peaks."""
    if pmax == 1:
        return np.zeros((1, 2))
    middles = np.quantile(z, [0.1, 0.3, 0.5, 0.7, 0.9])
    lines = np.array([[-b * middle, b] for middle in middles for b in (-2, 1, 4, 12)])
    if pmax is None:
        return np.column_stack([lines, np.full(len(lines), 0.5)])
    return lines


def search(z: Array, counts: Array, mature: Array, pmax: float | None) -> Array:
    """The best parameters."""
    every = starts(np.repeat(z, counts.astype(int)), pmax)
    theta, loss, _ = minimise(objective(z, counts[None], mature[None], pmax), every, 1e-13)
    return theta[np.argmin(loss)]


def overlap(counts: Array, mature: Array) -> Array:
    """Whether mature and immature fish overlap. Columns are distinct sizes in rising order."""
    rank = np.arange(counts.shape[-1])

    def one_below(smaller: Array, larger: Array) -> Array:
        """Whether a fish of the first kind is smaller than one of the second."""
        return np.where(smaller, rank, np.inf).min(-1) < np.where(larger, rank, -1).max(-1)

    return one_below(mature > 0, counts > mature) & one_below(counts > mature, mature > 0)


def gradual(theta: Array, z: Array, counts: Array) -> Array:
    """Whether two or more sizes lie on the rise. If not, any steeper curve fits as well."""
    on_rise = np.abs(theta[:, :1] + theta[:, 1:2] * z) < 10
    return (on_rise & (counts > 0)).sum(axis=1) >= 2


def deviance_of_step(sizes: Array, states: Array, pmax: float | None) -> float:
    """The deviance that ever steeper ogives approach, whether they rise or fall."""
    return min(_rising_step(sizes, states, pmax), _rising_step(-sizes, states, pmax))


def _rising_step(sizes: Array, states: Array, pmax: float | None) -> float:
    """The step stands at the smallest mature fish. Fish of just that size may be part-way up it."""
    if not states.any():
        return 0.0
    step = sizes[states == 1].min()
    on_step = states[sizes == step]
    above = states[sizes > step]
    if pmax is None:
        on_top = len(above) == 0 or on_step.mean() > above.mean()
        pmax = (states[sizes >= step] if on_top else above).mean()
    return deviance_about(on_step, min(on_step.mean(), pmax)) + deviance_about(above, pmax)


def deviance_about(states: Array, proportion: float) -> float:
    """That of one proportion mature for all these fish."""
    return float(-2 * np.sum(xlogy(states, proportion) + xlogy(1 - states, 1 - proportion)))


@np.errstate(all="ignore")
def best_ceiling(sizes: pd.Series, states: pd.Series) -> tuple[float, float]:
    """The Pmax that fits best, and its deviance, however steep its ogive."""
    z, counts, mature = totals(standardise(sizes.to_numpy(), sizes), states.to_numpy())
    every = starts(np.repeat(z, counts.astype(int)), None)
    theta, loss, _ = minimise(objective(z, counts[None], mature[None], None), every, 1e-6, 40)
    best = np.argmin(loss)
    return float(expit(theta[best, 2])), float(loss[best])
