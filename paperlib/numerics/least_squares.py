"""What the two growth solvers share: that of the classic curves, and that of any other equation."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

from paperlib.numerics.batch import Objective, minimise, normal_equations
from paperlib.specimens.inputs import Array
from paperlib.specimens.observations import LengthsAtAge

LINF_CAP = 100  # times the longest fish; beyond this a curve counts as having no asymptote
BLOCK_AGES = 4096  # summed at a time, so that a huge sample stays in the cache


class Frame(NamedTuple):
    """The scales on which the solver works."""

    first_age: float  # at u = 0
    years: float  # from there to u = 1
    length: float  # that counts as 1


@dataclass(frozen=True)
class Totals:
    """All that least squares needs from a sample: a count and a mean at each distinct age."""

    u: Array
    counts: Array  # samples × ages
    means: Array
    within: Array  # the sum of squares about the means, which no curve can change

    @classmethod
    def from_sums(cls, u: Array, counts: Array, sums: Array, squares: Array) -> "Totals":
        means = sums / np.where(counts > 0, counts, 1)
        return cls(u, counts, means, within=np.maximum(squares - np.vecdot(sums, means), 0))

    def of(self, samples: Array) -> "Totals":
        """Those of some of the samples. A single sample serves every row of θ."""
        if len(self.counts) == 1:
            return self
        return Totals(self.u, self.counts[samples], self.means[samples], self.within[samples])


@dataclass(frozen=True)
class LeastSquares(ABC):
    """Fish and an equation. A solver works in parameters of its own, θ, with a row for each fit."""

    model: str
    fixed: Mapping[str, float]
    lognormal: bool
    ages: Array = field(repr=False)
    lengths: Array = field(repr=False)
    hidden: float = 0.0  # the sum of squares about any lengths that are means
    weights: Array | float = field(default=1.0, repr=False)  # of each fish, with a mean of 1

    @cached_property
    def frame(self) -> Frame:
        if "t0" in self.fixed:
            first_age = self.fixed["t0"]
        elif "L0" in self.fixed:
            first_age = 0.0
        else:
            first_age = float(self.ages.min())
        years = float(self.ages.max() - first_age) or 1.0
        return Frame(first_age, years, float(self.lengths.max()))

    @property
    @abstractmethod
    def free(self) -> list[int]:
        """Which columns of θ are estimated."""

    @abstractmethod
    def evaluate(self, theta: Array, u: Array) -> tuple[Array, list[Array]]:
        """The fitted y, and its derivative by each column of θ."""

    @abstractmethod
    def curve(self, theta: Array) -> Any:
        """The curve, or curves, in the data's units."""

    @abstractmethod
    def has_asymptote(self, theta: Array) -> Array:
        """Whether each curve levels off within reach of the fish."""

    @abstractmethod
    def solve(self) -> "Solution":
        """The best fit."""

    def solve_near(self, near: "Solution") -> "Solution":
        """The same, given the best fit with a slightly different value held."""
        return self.solve()

    @property
    def y(self) -> Array:
        scaled = self.lengths / self.frame.length
        return np.log(scaled) if self.lognormal else scaled

    def rss(self, loss: float) -> float:
        """A loss in the units of the data."""
        return float(loss if self.lognormal else loss * self.frame.length**2)

    def scaled_age(self, ages: Array) -> Array:
        return (ages - self.frame.first_age) / self.frame.years

    def totals(self, most_ages: int | None = None) -> Totals:
        u = self.scaled_age(self.ages)
        y = self.y
        distinct, which = np.unique(u, return_inverse=True)
        if most_ages and len(distinct) > most_ages:
            which = which * most_ages // len(distinct)
            distinct = np.bincount(which, u) / np.bincount(which)
        weights = np.broadcast_to(self.weights, len(y))
        counts = np.bincount(which, weights)
        means = np.bincount(which, weights * y) / counts
        within = np.sum(weights * (y - means[which]) ** 2) + self.hidden / self.frame.length**2
        return Totals(distinct, counts[None], means[None], np.array([within]))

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
            loss, gradient, curvature = (
                sum(rest, first) for first, *rest in zip(*parts, strict=True)
            )
            return loss + totals.within[samples], gradient, curvature

        return squares

    def descend(
        self, totals: Totals, start: Array, free: list[int], tolerance: float = 1e-11, most: int = 0
    ) -> tuple[Array, Array, Array]:
        theta = start.copy()
        steps = most or (15 if tolerance > 1e-8 else 300)
        objective = self.objective(totals, start, free)
        theta[:, free], loss, converged = minimise(objective, start[:, free], tolerance, steps)
        return theta, loss, converged

    def holding(self, **values: float) -> Self:
        return replace(self, fixed={**self.fixed, **values})


@dataclass(frozen=True)
class Solution:
    problem: Any  # a LeastSquares of either kind
    theta: Array
    rss: float
    capped: bool  # no asymptote was found, so L∞ is held at LINF_CAP
    at_edge: tuple[str, ...] = ()  # the parameters of another equation that ran to their limits

    @cached_property
    def curve(self) -> Any:
        return self.problem.curve(self.theta)

    @cached_property
    def limits_found(self) -> dict[tuple[str, float], list[float]]:
        """Profile limits by parameter and level, kept since each takes a dozen refits."""
        return {}

    @property
    def params(self) -> dict[str, float]:
        """Each parameter. Those that were held are given exactly."""
        params = {**self.curve.params, **self.problem.fixed}
        return {name: float(value) for name, value in params.items()}

    @property
    def fixed(self) -> dict[str, float]:
        """What the user held, which does not include a capped L∞."""
        held = self.problem.fixed
        return {name: held[name] for name in held if not (self.capped and name == "Linf")}


def rss_sharing(name: str, solutions: list[Solution], estimates: list[float]) -> float:
    """The least RSS with one parameter in common. Given its value, the groups are independent."""
    problems = [replace(solution.problem, fixed=solution.fixed) for solution in solutions]

    def solved(value: float, near: list[Solution] | None = None) -> list[Solution]:
        held = [problem.holding(**{name: value}) for problem in problems]
        if near is None:
            return [problem.solve() for problem in held]
        return [problem.solve_near(start) for problem, start in zip(held, near, strict=True)]

    def total(solutions: list[Solution]) -> float:
        return min(sum(solution.rss for solution in solutions), 1e300)

    # Each group's profile rises away from its own estimate, so the best value lies among them.
    values = np.unique([value for value in estimates if np.isfinite(value)])
    spacing = np.geomspace if (values > 0).all() else np.linspace
    grid = np.unique([*spacing(values[0], values[-1], 6), *values])
    on_the_grid = [solved(value) for value in grid]
    scores = list(map(total, on_the_grid))
    best = int(np.argmin(scores))
    low = grid[max(best - 1, 0)]
    high = grid[min(best + 1, len(grid) - 1)]
    search = minimize_scalar(
        lambda value: total(solved(value, on_the_grid[best])),
        bounds=(low, high),
        options={"xatol": 1e-5 * (high - low)},
    )
    return float(min(search.fun, scores[best]))


def fields_of(sample: LengthsAtAge, fixed: Mapping[str, float], error: str) -> dict[str, Any]:
    """Those of a `LeastSquares`, but for its model."""
    ages, lengths = in_solver_order(sample)
    return {
        "fixed": {name: float(value) for name, value in fixed.items()},
        "lognormal": error == "lognormal",
        "ages": ages,
        "lengths": lengths,
        "hidden": sample.within_means or 0.0,
        "weights": weights_in_solver_order(sample),
    }


def in_solver_order(sample: LengthsAtAge) -> Array:
    """The ages, and the lengths."""
    return sample.rows.to_numpy()[_solver_order(sample)].T


def weights_in_solver_order(sample: LengthsAtAge) -> Array | float:
    if sample.weights is None:
        return 1.0
    return sample.weights[_solver_order(sample)] / sample.weights.mean()


def fish_in_solver_order(sample: LengthsAtAge) -> Array | None:
    """For a jackknife: a number for each row's fish."""
    if sample.weights is not None:  # shuffled, since many fish are left out several at a time
        return np.random.default_rng(0).permutation(len(sample.weights))
    if sample.fish is None:
        return None
    return pd.factorize(sample.fish[_solver_order(sample)])[0]


def records_in_solver_order(sample: LengthsAtAge) -> pd.DataFrame:
    return sample.records.iloc[_solver_order(sample)].reset_index(drop=True)


def _solver_order(sample: LengthsAtAge) -> Array:
    """One order for the same fish, so that even a bootstrap ignores the order of the rows."""
    return np.lexsort([sample.rows.length, sample.rows.age])
