"""The binomial likelihood behind an ogive: p = Pmax / (1 + exp(−a − b z)), z standardised."""

import warnings
from typing import Any

import numpy as np
from scipy.special import expit, logit
from statsmodels.genmod import families
from statsmodels.genmod.generalized_linear_model import GLM

from paperlib.inputs import Array
from paperlib.numerics.batch import Objective, minimise, normal_equations

EDGE = 1e-15


class ScaledLogit(families.links.Logit):
    """The logit link for a proportion that levels off at Pmax."""

    def __init__(self, pmax: float) -> None:
        self.pmax = pmax

    def __call__(self, p: Array) -> Array:
        return super().__call__(p / self.pmax)

    def inverse(self, z: Array) -> Array:
        return self.pmax * expit(z)

    def deriv(self, p: Array) -> Array:
        return super().deriv(p / self.pmax) / self.pmax


def proportion(theta: Array, z: Array, pmax: float | None) -> tuple[Array, list[Array]]:
    """p and its derivatives for each row of (a, b), or of (a, b, logit Pmax) if `pmax` is None."""
    rise = 1 / (1 + np.exp(-(theta[:, :1] + theta[:, 1:2] * z)).clip(max=1e300))
    top = expit(theta[:, 2:]) if pmax is None else pmax
    p = (top * rise).clip(EDGE, 1 - EDGE)
    by_a = p * (1 - rise)
    return p, [by_a, by_a * z, *([p * (1 - top)] if pmax is None else [])]


def objective(z: Array, counts: Array, mature: Array, pmax: float | None) -> Objective:
    """The deviance, with Fisher's information as its curvature. Samples may have their own z."""

    def deviance(theta: Array, rows: Array) -> tuple[Array, Array, Array]:
        samples = rows if len(counts) > 1 else slice(None)
        n, yes = counts[samples], mature[samples]
        p, slopes = proportion(theta, z if z.ndim == 1 else z[samples], pmax)
        loss = -2 * (np.vecdot(yes, np.log(p)) + np.vecdot(n - yes, np.log(1 - p)))
        return loss, *normal_equations(slopes, n / (p * (1 - p)), yes / np.maximum(n, 1) - p)

    return deviance


def starts(z: Array, pmax: float | None) -> Array:
    """Many starts, since below Pmax = 1 the likelihood can have two peaks."""
    if pmax == 1:
        return np.zeros((1, 2))
    middles, ceiling = np.quantile(z, [0.1, 0.3, 0.5, 0.7, 0.9]), [0.5] * (pmax is None)
    return np.array([[-b * middle, b, *ceiling] for middle in middles for b in (-2, 1, 4, 12)])


def search(z: Array, counts: Array, mature: Array, pmax: float | None) -> Array:
    """The best parameters."""
    every = starts(np.repeat(z, counts.astype(int)), pmax)
    theta, loss, _ = minimise(objective(z, counts[None], mature[None], pmax), every, 1e-13)
    return theta[np.argmin(loss)]


def finish_with_glm(z: Array, y: Array, theta: Array, pmax: float | None) -> tuple[Array, float]:
    """Parameters and deviance from statsmodels' binomial GLM, started at `theta`."""
    top = float(expit(theta[2])) if pmax is None else pmax
    result = glm(y, np.column_stack([np.ones_like(z), z]), top, theta[:2])
    return np.array([*result.params, *([logit(top)] if pmax is None else [])]), result.deviance


def glm(mature: Any, design: Any, pmax: float, start: Array) -> Any:
    link = families.links.Logit() if pmax == 1 else ScaledLogit(pmax)
    with warnings.catch_warnings():
        # Far tails overflow harmlessly, and separation was ruled out before coming here.
        warnings.simplefilter("ignore")
        return GLM(mature, design, families.Binomial(link)).fit(start_params=start, tol=1e-10)


def overlap(counts: Array, mature: Array) -> Array:
    """Whether mature and immature fish overlap. Columns are distinct sizes in rising order."""

    def ends(present: Array) -> tuple[Array, Array]:
        size = present.shape[-1]
        first = np.where(present.any(axis=-1), present.argmax(axis=-1), size)
        return first, np.where(first < size, size - 1 - present[..., ::-1].argmax(axis=-1), -1)

    (first_yes, last_yes), (first_no, last_no) = ends(mature > 0), ends(counts > mature)
    return (first_yes < last_no) & (first_no < last_yes)


def gradual(theta: Array, z: Array, counts: Array) -> Array:
    """Whether two or more sizes lie on the rise. If not, any steeper curve fits as well."""
    on_rise = np.abs(theta[:, :1] + theta[:, 1:2] * z) < 10
    return (on_rise & (counts > 0)).sum(axis=1) >= 2
