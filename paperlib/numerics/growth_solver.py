"""The least-squares problem of a classic curve, in a form that needs no starting values.

L∞, k and L0 lie outside the data and trade off against each other, which is what makes them hard
to fit. So the curve is written, after Schnute (1981), through its lengths at two ages:

    g(L) = g1 + (g2 − g1) w(u),    w(u) = (1 − exp(−κu)) / (1 − exp(−κ))

Age u runs from 0 to 1 and the longest fish has length 1, so units cannot matter. The form passes
smoothly through the straight line at κ = 0, and for a given κ it is (nearly) linear in g1 and g2.
A search over κ therefore finds the best fit. A fixed L0 or t0 pins g1, a fixed k pins κ, and a
fixed L∞ pins g2 with the second age moved to infinity.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from paperlib import _released
from paperlib.curves import MODELS
from paperlib.errors import DataError
from paperlib.numerics.batch import normal_equations
from paperlib.numerics.least_squares import (
    LINF_CAP,
    LeastSquares,
    Solution,
    Totals,
    fields_of,
)
from paperlib.numerics.scales import SCALES, ScaledCurve
from paperlib.specimens.inputs import Array
from paperlib.specimens.observations import LengthsAtAge

__getattr__ = _released.former_names(__name__)

KAPPA_GRID = np.concatenate([-np.geomspace(8, 0.05, 8), np.geomspace(0.002, 300, 48)])
GRID_AGES = 200  # the search needs no finer ages than this; the final fit uses them all
G1, G2, KAPPA = range(3)  # the columns of θ, the solver's parameters


@dataclass(frozen=True)
class Problem(LeastSquares):
    """θ is g1, g2 and κ."""

    @cached_property
    def free(self) -> list[int]:
        """Which columns of θ are estimated."""
        pinned_by = {G1: MODELS[self.model].third, G2: "Linf", KAPPA: "k"}
        return [column for column, name in pinned_by.items() if name not in self.fixed]

    @property
    def free_ends(self) -> list[int]:
        return [column for column in self.free if column != KAPPA]

    @np.errstate(all="ignore")
    def evaluate(self, theta: Array, u: Array) -> tuple[Array, list[Array]]:
        """The fitted y, and its derivative by each of g1, g2 and κ, for each row of `theta`."""
        form = SCALES[self.model]
        g1, g2, kappa = theta.T[:, :, None]
        w, dw = self._shape(kappa, u)
        length = form.from_scale(g1 + (g2 - g1) * w)
        slope = form.slope(length)
        if self.lognormal:
            slope = slope / length
            length = np.log(length)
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

    def pinned(self, theta: Array) -> Array:
        """A copy of each row, with the values that this problem holds fixed."""
        theta = theta.copy()
        for column, name in [(G1, "L0"), (G2, "Linf")]:
            if name in self.fixed:
                theta[:, column] = SCALES[self.model].to_scale(self.fixed[name] / self.frame.length)
        if "k" in self.fixed:
            theta[:, KAPPA] = self.fixed["k"] * self.frame.years
        return theta

    @np.errstate(all="ignore")
    def starts(self, totals: Totals) -> Array:
        """For each κ on the grid, g1 and g2 by weighted regression on the curve's own scale."""
        form = SCALES[self.model]
        kappa = KAPPA_GRID
        if "k" in self.fixed:
            kappa = np.array([self.fixed["k"] * self.frame.years])
        lengths = np.exp(totals.means[0]) if self.lognormal else totals.means[0]
        theta = np.column_stack([np.zeros((len(kappa), 2)), kappa])
        theta = self.pinned(theta)
        ends = self.free_ends
        if not ends:
            return theta
        # Flat starts as well, since a regression can put an end where the curve is undefined.
        flat = theta.copy()
        flat[:, ends] = form.to_scale(np.average(lengths, weights=totals.counts[0]))
        w, _ = self._shape(kappa[:, None], totals.u)
        basis = [1 - w, w]
        rest = form.to_scale(lengths) - theta[:, [G1]] * basis[G1] - theta[:, [G2]] * basis[G2]
        weights = totals.counts * form.slope(lengths) ** 2
        right, left = normal_equations([basis[i] for i in ends], weights, rest)
        inverse = np.linalg.pinv(np.nan_to_num(left, posinf=0, neginf=0))
        theta[:, ends] = np.einsum("bij,bj->bi", inverse, right)
        fitted, _ = self.evaluate(theta, totals.u)
        usable: Array = np.asarray(np.isfinite(fitted).all(axis=1))
        if self.model == "logistic":
            usable &= (fitted > 0).all(axis=1)
        return np.where(usable[:, None], theta, flat)

    def valleys(self) -> Array:
        """Try each κ on the grid, and keep the three best of its local minima."""
        coarse = self.totals(GRID_AGES)
        theta, loss, _ = self.descend(coarse, self.starts(coarse), self.free_ends, 1e-6)
        padded = np.concatenate([[np.inf], loss, [np.inf]])
        minima = np.flatnonzero((loss <= padded[:-2]) & (loss <= padded[2:]))
        return theta[minima[np.argsort(loss[minima], kind="stable")[:3]]]

    def solve(self, cap: bool = True, starts: Array | None = None) -> Solution:
        """The best fit, refined from the grid's valleys, or from `starts` if they are known."""
        if starts is None:
            starts = self.valleys()
        theta, loss, _ = self.descend(self.totals(), starts, self.free, 1e-13)
        best = int(np.argmin(loss))
        if not cap or "Linf" in self.fixed or self.has_asymptote(theta[best]):
            return Solution(self, theta[best], self.rss(loss[best]), capped=False)
        capped = replace(self.holding(Linf=LINF_CAP * self.frame.length).solve(), capped=True)
        others = [
            Solution(self, theta[i], self.rss(loss[i]), capped=False)
            for i in np.flatnonzero(self.has_asymptote(theta))
        ]
        return min([capped, *others], key=lambda solution: solution.rss)

    def solve_near(self, near: Solution) -> Solution:
        """That fit is in the right valley, so there is no need to search."""
        found = None if near.capped else self.solve(starts=self.pinned(near.theta[None]))
        return found if found and np.isfinite(found.rss) else self.solve()

    @np.errstate(all="ignore")
    def curve(self, theta: Array) -> ScaledCurve:
        """The same curve, or curves, in the data's units."""
        form = SCALES[self.model]
        first_age, years, unit = self.frame
        g1, g2, kappa = theta.T
        end = g2 if "Linf" in self.fixed else g1 - (g2 - g1) / np.expm1(-kappa)
        linf = unit * form.from_scale(end)
        return ScaledCurve(self.model, linf, kappa / years, first_age, unit * form.from_scale(g1))

    def has_asymptote(self, theta: Array) -> Array:
        curve = self.curve(theta)
        within_reach = (curve.Linf < LINF_CAP * self.frame.length) | ("Linf" in self.fixed)
        return (curve.k > 0) & (curve.Linf > 0) & within_reach


def search_for_curve(
    sample: LengthsAtAge, model: str, fixed: Mapping[str, float], error: str
) -> Solution:
    """The curve that fits these fish best."""
    require_our_equation(model)
    solution = Problem(model, **fields_of(sample, fixed, error)).solve()
    if not np.isfinite(solution.rss):
        raise DataError("No curve with those fixed values fits these fish. Check their units.")
    return solution


@np.errstate(all="ignore")
def require_our_equation(model: str) -> None:
    """This solver has its own form of each equation, and would ignore an edit to `curves.py`."""
    ages = np.linspace(0, 20, 7)
    ours = ScaledCurve(model, 240.0, 0.15, _age=0.0, _length=40.0)
    form = MODELS[model]
    if not np.allclose(form.length_at(ages, **ours.params), ours.predict(ages), rtol=1e-9, atol=0):
        raise DataError(
            f"The equation for '{model}' in curves.py is not the {form.title} curve that our "
            "solver fits. Undo the change, and give your own equation an entry of its own."
        )
