"""The least-squares problem behind a growth fit, in a form that needs no starting values.

L∞, k and L0 lie outside the data and trade off against each other, which is what makes them hard
to fit. So the curve is written, after Schnute (1981), through its lengths at two ages:

    g(L) = g1 + (g2 − g1) w(u),    w(u) = (1 − exp(−κu)) / (1 − exp(−κ))

Age u runs from 0 to 1 and the longest fish has length 1, so units cannot matter. The form passes
smoothly through the straight line at κ = 0, and for a given κ it is (nearly) linear in g1 and g2.
A search over κ therefore finds the best fit. A fixed L0 or t0 pins g1, a fixed k pins κ, and a
fixed L∞ pins g2 with the second age moved to infinity.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import lmfit
import numpy as np

from paperlib.curves import MODELS, Curve
from paperlib.inputs import Array
from paperlib.numerics.batch import Objective, minimise, normal_equations

LINF_CAP = 100  # times the longest fish; beyond this a curve counts as having no asymptote
KAPPA_GRID = np.concatenate([-np.geomspace(8, 0.05, 8), np.geomspace(0.002, 300, 48)])
BLOCK_AGES = 4096  # summed at a time, so that a huge sample stays in the cache
GRID_AGES = 200  # the search needs no finer ages than this; the final fit uses them all


@dataclass(frozen=True)
class Totals:
    """All that least squares needs from a sample: a count and a mean at each distinct age."""

    u: Array
    counts: Array  # samples × ages
    means: Array
    within: Array  # the sum of squares about the means, which no curve can change


@dataclass(frozen=True)
class Problem:
    model: str
    fixed: Mapping[str, float]
    lognormal: bool
    ages: Array = field(repr=False)
    lengths: Array = field(repr=False)
    hidden: float = 0.0  # the sum of squares about any lengths that are means

    @cached_property
    def frame(self) -> tuple[float, float, float]:
        """The age at u = 0, the years from there to u = 1, and the length that counts as 1."""
        first = self.fixed.get("t0", 0.0 if "L0" in self.fixed else float(self.ages.min()))
        return first, float(self.ages.max() - first) or 1.0, float(self.lengths.max())

    @property
    def free(self) -> list[int]:
        """Which of g1, g2 and κ are estimated."""
        names = MODELS[self.model].third, "Linf", "k"
        return [i for i, name in enumerate(names) if name not in self.fixed]

    @property
    def y(self) -> Array:
        scaled = self.lengths / self.frame[2]
        return np.log(scaled) if self.lognormal else scaled

    def rss(self, loss: float) -> float:
        """A loss in the units of the data."""
        return float(loss if self.lognormal else loss * self.frame[2] ** 2)

    def scaled_age(self, ages: Array) -> Array:
        return (ages - self.frame[0]) / self.frame[1]

    def totals(self, most_ages: int | None = None) -> Totals:
        u, y = self.scaled_age(self.ages), self.y
        distinct, which = np.unique(u, return_inverse=True)
        if most_ages and len(distinct) > most_ages:
            which = which * most_ages // len(distinct)
            distinct = np.bincount(which, u) / np.bincount(which)
        counts = np.bincount(which).astype(float)
        means = np.bincount(which, y) / counts
        within = np.sum((y - means[which]) ** 2) + self.hidden / self.frame[2] ** 2
        return Totals(distinct, counts[None], means[None], np.array([within]))

    @np.errstate(all="ignore")
    def evaluate(self, theta: Array, u: Array) -> tuple[Array, list[Array]]:
        """The fitted y, and its derivative by each of g1, g2 and κ, for each row of `theta`."""
        form = MODELS[self.model]
        g1, g2, kappa = theta.T[:, :, None]
        w, dw = self._shape(kappa, u)
        length = form.from_scale(g1 + (g2 - g1) * w)
        slope = form.slope(length)
        if self.lognormal:
            slope, length = slope / length, np.log(length)
        by_g2 = slope * w
        return length, [slope - by_g2, by_g2, dw * (g2 - g1) * slope]

    def _shape(self, kappa: Array, u: Array) -> tuple[Array, Array]:
        """w and dw/dκ."""
        kappa = np.where(np.abs(kappa) < 1e-7, 1e-7, kappa)
        closed = -np.expm1(-kappa * u)
        if "Linf" in self.fixed:
            return closed, u * (1 - closed)
        per_whole = -1 / np.expm1(-kappa)
        w = closed * per_whole
        return w, u * (per_whole - w) - w * (per_whole - 1)

    def objective(self, totals: Totals, base: Array, free: list[int]) -> Objective:
        """Least squares over the `free` columns, with the others as they are in `base`."""

        def squares(values: Array, rows: Array) -> tuple[Array, Array, Array]:
            theta = base[rows]
            theta[:, free] = values
            samples = rows if len(totals.counts) > 1 else slice(None)
            if len(totals.counts) > 1 and (theta == theta[:1]).all():  # a common start
                theta = theta[:1]
            parts = []
            for first in range(0, len(totals.u), BLOCK_AGES):
                ages = slice(first, first + BLOCK_AGES)
                fitted, slopes = self.evaluate(theta, totals.u[ages])
                counts = totals.counts[samples, ages]
                residuals = totals.means[samples, ages] - fitted
                equations = normal_equations([slopes[i] for i in free], counts, residuals)
                parts.append((np.vecdot(counts * residuals, residuals), *equations))
            loss, gradient, curvature = (np.sum(part, axis=0) for part in zip(*parts, strict=True))
            return loss + totals.within[samples], gradient, curvature

        return squares

    def descend(
        self, totals: Totals, start: Array, free: list[int], tolerance: float = 1e-11
    ) -> tuple[Array, Array, Array]:
        theta = start.copy()
        steps = 15 if tolerance > 1e-8 else 300
        objective = self.objective(totals, start, free)
        theta[:, free], loss, converged = minimise(objective, start[:, free], tolerance, steps)
        return theta, loss, converged

    @np.errstate(all="ignore")
    def starts(self, totals: Totals) -> Array:
        """For each κ on the grid, g1 and g2 by weighted regression on the curve's own scale."""
        form, (_, span, unit) = MODELS[self.model], self.frame
        kappa = np.array([self.fixed["k"] * span]) if "k" in self.fixed else KAPPA_GRID
        lengths = np.exp(totals.means[0]) if self.lognormal else totals.means[0]
        theta = np.column_stack([np.zeros((len(kappa), 2)), kappa])
        for i, name in enumerate(["L0", "Linf"]):
            if name in self.fixed:
                theta[:, i] = form.to_scale(self.fixed[name] / unit)
        ends = [i for i in self.free if i < 2]
        if not ends:
            return theta
        # Flat starts as well, since a regression can put an end where the curve is undefined.
        flat = theta.copy()
        flat[:, ends] = form.to_scale(np.average(lengths, weights=totals.counts[0]))
        w, _ = self._shape(kappa[:, None], totals.u)
        basis = [1 - w, w]
        rest = form.to_scale(lengths) - theta[:, :1] * basis[0] - theta[:, 1:2] * basis[1]
        weights = totals.counts * form.slope(lengths) ** 2
        right, left = normal_equations([basis[i] for i in ends], weights, rest)
        inverse = np.linalg.pinv(np.nan_to_num(left, posinf=0, neginf=0))
        theta[:, ends] = np.einsum("bij,bj->bi", inverse, right)
        fitted, _ = self.evaluate(theta, totals.u)
        usable: Array = np.asarray(np.isfinite(fitted).all(axis=1))
        if self.model == "logistic":
            usable &= (fitted > 0).all(axis=1)
        return np.where(usable[:, None], theta, flat)

    def solve(self, cap: bool = True) -> "Solution":
        """The best fit: profile over κ, then descend from the floor of every valley."""
        coarse = self.totals(GRID_AGES)
        theta, loss, _ = self.descend(
            coarse, self.starts(coarse), [i for i in self.free if i < 2], 1e-6
        )
        padded = np.concatenate([[np.inf], loss, [np.inf]])
        valleys = np.flatnonzero((loss <= padded[:-2]) & (loss <= padded[2:]))
        valleys = valleys[np.argsort(loss[valleys], kind="stable")[:3]]
        theta, loss, _ = self.descend(self.totals(), theta[valleys], self.free, 1e-13)
        best = int(np.argmin(loss))
        if not cap or "Linf" in self.fixed or self.has_asymptote(theta[best]):
            return Solution(self, theta[best], self.rss(loss[best]), capped=False)
        capped = replace(self.holding(Linf=LINF_CAP * self.frame[2]).solve(), capped=True)
        others = [
            Solution(self, theta[i], self.rss(loss[i]), capped=False)
            for i in np.flatnonzero(self.has_asymptote(theta))
        ]
        return min([capped, *others], key=lambda solution: solution.rss)

    def holding(self, **values: float) -> "Problem":
        return replace(self, fixed={**self.fixed, **values})

    @np.errstate(all="ignore")
    def curve(self, theta: Array) -> Curve:
        """The same curve, or curves, in the data's units."""
        form, (first, span, unit) = MODELS[self.model], self.frame
        g1, g2, kappa = theta.T
        end = g2 if "Linf" in self.fixed else g1 - (g2 - g1) / np.expm1(-kappa)
        linf, length = unit * form.from_scale(end), unit * form.from_scale(g1)
        return Curve(self.model, linf, kappa / span, first, length)

    def has_asymptote(self, theta: Array) -> Array:
        curve = self.curve(theta)
        within_reach = (curve.Linf < LINF_CAP * self.frame[2]) | ("Linf" in self.fixed)
        return (curve.k > 0) & (curve.Linf > 0) & within_reach


@dataclass(frozen=True)
class Solution:
    problem: Problem
    theta: Array
    rss: float
    capped: bool  # no asymptote was found, so L∞ is held at LINF_CAP


def polish(solution: Solution) -> tuple[Solution, Array]:
    """Finish with lmfit. Also returns θ's covariance per unit of variance (NaN if singular)."""
    problem, free = solution.problem, solution.problem.free
    totals, covariance = problem.totals(), np.zeros((3, 3))
    root, theta = np.sqrt(totals.counts[0]), solution.theta.copy()
    if not free:
        return solution, covariance

    def evaluate(params: lmfit.Parameters) -> tuple[Array, list[Array]]:
        trial = theta.copy()
        trial[free] = [parameter.value for parameter in params.values()]
        return problem.evaluate(trial[None], totals.u)

    def residuals(params: lmfit.Parameters) -> Array:
        # A step to where the curve is undefined must look bad, not stop the fit.
        misses = root * (evaluate(params)[0][0] - totals.means[0])
        return np.nan_to_num(misses, nan=1e6).clip(-1e6, 1e6)

    def jacobian(params: lmfit.Parameters) -> Array:
        slopes = evaluate(params)[1]
        return np.nan_to_num(np.column_stack([root * slopes[i][0] for i in free]))

    start = lmfit.create_params(**{f"theta{i}": theta[i] for i in free})
    with np.errstate(all="ignore"):
        result = lmfit.minimize(
            residuals, start, Dfun=jacobian, scale_covar=False, xtol=1e-12, ftol=1e-14, max_nfev=100
        )
    polished = theta.copy()
    polished[free] = [parameter.value for parameter in result.params.values()]
    found = getattr(result, "covar", None)
    covariance[np.ix_(free, free)] = np.nan if found is None else found
    # If it ran out of steps, lmfit reads its parameters from memory that has been freed.
    if not result.aborted and problem.has_asymptote(polished):
        rss = problem.rss(np.sum(result.residual**2) + totals.within[0])
        solution = replace(solution, theta=polished, rss=rss)
    return solution, covariance
