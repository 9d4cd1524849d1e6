"""Fitting any growth equation from starting values, many fits at a time.

For a user's equation, θ is simply its parameters. A built-in curve is easier to fit, since we know
what Linf, k and L0 mean. They become logarithms, which keeps them above zero. Each has a range, and
one that runs to the edge of it has no best value. And k is replaced by how soon the curve reaches a
middling length, which the fish always tell us, whereas k itself trades off against all the rest.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from paperlib.curves import MODELS, Model
from paperlib.errors import DataError
from paperlib.numerics.growth_solver import Problem
from paperlib.numerics.least_squares import (
    LINF_CAP,
    LeastSquares,
    Solution,
    Totals,
    fields_of,
    in_solver_order,
)
from paperlib.results.curve import EquationCurve
from paperlib.results.formatting import listed
from paperlib.specimens.inputs import Array
from paperlib.specimens.observations import LengthsAtAge
from paperlib.specimens.own_equation import try_out

STEP = 1e-7  # of a parameter's size, for a derivative
ROUNDING = 1e-12  # of the longest fish
DRIFT = 0.01  # of its size. One that still moves by more after many steps is running off.
SES_AWAY = (-8, -4, -2, 2, 4, 8)
PRECISE = 1e-11  # the share of the RSS that a fit may leave to be gained


@dataclass(frozen=True)
class Space:
    """Where θ may lie. Each array has a value for each parameter."""

    is_log: Array
    low: Array
    high: Array
    sizes: Array  # of a change that would matter, for a parameter that is near zero

    def size(self, theta: Array) -> Array:
        return np.where(self.is_log, 1.0, np.maximum(np.abs(theta), self.sizes))

    def clipped(self, theta: Array, margin: float = 0.0) -> Array:
        return np.clip(theta, self.low + margin, self.high - margin)

    def beyond(self, theta: Array) -> Array:
        """−1 or 1 where a parameter is at an edge, and otherwise 0."""
        return (theta >= self.high).astype(int) - (theta <= self.low)


@dataclass(frozen=True, kw_only=True)
class AnyProblem(LeastSquares):
    form: Model
    space: Space = field(repr=False)
    guesses: pd.DataFrame = field(repr=False)  # of the parameters, with a row for each start
    middling: float | None = None  # the length by which k is replaced

    @cached_property
    def names(self) -> tuple[str, ...]:
        return self.form.parameters

    @cached_property
    def free(self) -> list[int]:
        return [i for i, name in enumerate(self.names) if name not in self.fixed]

    @cached_property
    def starts(self) -> Array:
        return self.space.clipped(
            np.atleast_2d(self.theta_of(dict(self.guesses.items()))), margin=0.01
        )

    def scaled_age(self, ages: Array) -> Array:
        return ages

    @np.errstate(all="ignore")
    def params_of(self, theta: Array) -> dict[str, Any]:
        values = np.where(self.space.is_log, np.exp(theta), theta)
        params = dict(zip(self.names, np.moveaxis(values, -1, 0), strict=True)) | dict(self.fixed)
        return params | self._with_k(params, power=1)

    @np.errstate(all="ignore")
    def theta_of(self, params: Mapping[str, Any]) -> Array:
        params = {**params, **self.fixed}
        params |= self._with_k(params, power=-1)
        values = np.stack(np.broadcast_arrays(*(params[name] for name in self.names)), axis=-1)
        return np.where(self.space.is_log, np.log(values), values)

    def _with_k(self, params: Mapping[str, Any], power: int) -> dict[str, Any]:
        """k from θ's stand-in for it, which is 1 over the age at the middling length. Or back."""
        if self.middling is None or self.form.age_at is None or "k" in self.fixed:
            return {}
        k_times_age = self.form.age_at(np.array(self.middling), **{**params, "k": 1.0})
        return {"k": params["k"] * np.where(k_times_age > 0, k_times_age, np.nan) ** power}

    def curve(self, theta: Array) -> EquationCurve:
        return EquationCurve(self.form, self.params_of(self.space.clipped(theta)))

    @np.errstate(all="ignore")
    def fitted(self, theta: Array, u: Array) -> Array:
        """y at each age, for each row of θ."""
        lengths = self.curve(theta[:, None, :]).predict(u) / self.frame.length
        lengths = np.broadcast_to(lengths, (len(theta), len(u)))
        return np.log(lengths) if self.lognormal else lengths

    @np.errstate(all="ignore")
    def evaluate(self, theta: Array, u: Array) -> tuple[Array, list[Array]]:
        fitted = self.fitted(theta, u)
        steps = STEP * self.space.size(theta)
        slopes = [np.zeros_like(fitted)] * len(self.names)
        for i in self.free:
            moved = theta.copy()
            moved[:, i] += steps[:, i]
            change = self.fitted(moved, u) - fitted
            # Rounding error would pass for a slope, and stall the search of every parameter.
            is_real = np.vecdot(change, change) > ROUNDING**2 * len(u)
            slopes[i] = change * (is_real / steps[:, i])[:, None]
        return fitted, slopes

    def has_asymptote(self, theta: Array) -> Array:
        if "Linf" not in self.names or "Linf" in self.fixed:
            return np.ones(theta.shape[:-1], dtype=bool)
        return self.space.beyond(theta)[..., self.names.index("Linf")] < 1

    def settle(self, totals: Totals, start: Array, tolerance: float) -> tuple[Array, Array, Array]:
        """Each row's best θ and its loss, and −1 or 1 for each parameter that is running off."""
        theta, loss, converged = self._steps(totals, start, tolerance, 40)
        running = np.zeros_like(theta)
        # A long step may land beyond an edge, from where no slope leads back.
        again = np.flatnonzero(~converged | self.space.beyond(theta).any(axis=1))
        if len(again):
            midway = self.space.clipped(theta[again], margin=0.01)
            later, loss[again], converged = self._steps(totals.of(again), midway, tolerance, 200)
            theta[again] = later
            # Where there is an edge, that shows what is running off.
            drift = np.abs(later - midway) / self.space.size(midway)
            # As one parameter runs off, the others creep towards limits of their own.
            is_drifting = drift > np.maximum(DRIFT, drift.max(axis=1, keepdims=True) / 3)
            is_drifting &= ~converged[:, None] & np.isinf(self.space.high)
            running[again] = np.sign(later - midway) * is_drifting
        self._slide_to_edges(totals, theta, loss * (1 + max(tolerance, 1e-8)))
        return theta, loss, running + self.space.beyond(theta)

    @np.errstate(all="ignore")
    def _slide_to_edges(self, totals: Totals, theta: Array, as_good: Array) -> None:
        """A search may stop short of an edge, on ground that is level all the way there."""
        low, high = self.space.low, self.space.high
        for i in (i for i in self.free if np.isfinite(high[i] - low[i])):
            moved = theta.copy()
            moved[:, i] = np.where(theta[:, i] > (low[i] + high[i]) / 2, high[i], low[i])
            residuals = totals.means - self.fitted(moved, totals.u)
            is_level = np.vecdot(totals.counts * residuals, residuals) + totals.within <= as_good
            theta[is_level] = moved[is_level]

    def _steps(
        self, totals: Totals, start: Array, tolerance: float, most: int
    ) -> tuple[Array, Array, Array]:
        theta, loss, converged = self.descend(totals, start, self.free, tolerance, most)
        return self.space.clipped(theta), loss, converged

    @np.errstate(all="ignore")
    def other_starts(self, theta: Array) -> Array:
        """Points a few SEs from θ, unless they all lead back to it, as they do with one valley."""
        totals = self.totals()
        objective = self.objective(totals, theta[None], self.free)
        loss, _, curvature = objective(theta[None, self.free], np.array([0]))
        covariance = np.linalg.pinv(np.nan_to_num(curvature[0])) * loss / len(self.ages)
        moves = np.zeros((len(self.free), len(theta)))
        moves[:, self.free] = np.nan_to_num(covariance / np.sqrt(np.diag(covariance))[:, None])
        starts = theta + np.vstack([away * moves for away in SES_AWAY])
        _, losses, running = self.settle(totals, starts, PRECISE)
        is_elsewhere = np.isfinite(losses) & ~np.isclose(losses, loss, 1e-6) & ~running.any(axis=1)
        return starts if is_elsewhere.any() else starts[:0]

    def solve(self, starts: Array | None = None) -> Solution:
        """The best fit from any of the starts."""
        totals = self.totals()
        tried, losses, _ = self._steps(totals, self.starts if starts is None else starts, 1e-6, 25)
        found = self.settle(totals, tried[[np.argmin(losses)]], PRECISE)
        theta, loss, running = (values[0] for values in found)
        at_edge = tuple(self.names[i] for i in self.free if running[i])
        return Solution(self, theta, self.rss(loss), not self.has_asymptote(theta), at_edge)


def search_from(
    sample: LengthsAtAge,
    form: Model,
    start: Mapping[str, float],
    fixed: Mapping[str, float],
    error: str,
) -> Solution:
    """The best curve that can be reached from `start`, and from a built-in curve's own starts."""
    fields = fields_of(sample, fixed, error)
    model = next((name for name, entry in MODELS.items() if entry is form), None)
    if model is None:
        return _search_own(form, start, fields)

    ages, lengths = in_solver_order(sample)
    known = {name: value for name, value in fixed.items() if name in ("Linf", "k", "L0")}
    classics = [
        Problem(classic, **fields_of(sample, known, error)).solve()
        for classic in ("gompertz", "logistic", "von_bertalanffy")
    ]
    youngest, oldest = classics[0].curve.predict([ages.min(), ages.max()])
    if not oldest - youngest > 1e-6 * lengths.max():
        raise DataError(
            f"Length does not rise with age, so the {form.title} curve cannot be fitted. Check the "
            "age and length columns, and any fixed values."
        )
    guesses = [
        {name: abs(value) for name, value in classic.params.items()} | dict(others)
        for others, classic in product(form.starts or [{}], classics)
    ]
    guesses += [guesses[0] | dict(start)] if start else []
    table = _table_of(form, guesses, fields["fixed"])

    any_length = (1e-6 * lengths.max(), LINF_CAP * lengths.max())
    ranges = {"Linf": any_length, "L0": any_length, "k": (1e-45 / ages.max(), 1e4 / ages.max())}
    space = _space(table, {name: np.log(ends) for name, ends in ranges.items()}, form.limits)
    middling = (youngest + oldest) / 2 if {"Linf", "k"} <= set(table) else None
    problem = AnyProblem(model, **fields, form=form, space=space, guesses=table, middling=middling)
    solution = problem.solve()
    if not np.isfinite(solution.rss):
        raise DataError("No curve with those fixed values fits these fish. Check their units.")
    return solution


def _search_own(form: Model, start: Mapping[str, float], fields: dict[str, Any]) -> Solution:
    table = _table_of(form, [dict(start)], fields["fixed"])
    problem = AnyProblem(
        form.title, **fields, form=form, space=_space(table, {}, {}), guesses=table
    )
    try_out(form, problem.ages, dict(table.iloc[0]), needs_positive=problem.lognormal)
    solution = problem.solve()
    if not solution.at_edge:  # an equation with a break or a season has several valleys
        again = problem.solve(np.vstack([solution.theta, problem.other_starts(solution.theta)]))
        solution = solution if again.at_edge else again
    if solution.at_edge:
        reached = [f"{name} had reached {solution.params[name]:.4g}" for name in solution.at_edge]
        raise DataError(
            f"The fit of {form.title} did not converge. When it gave up, {listed(reached)}. Try "
            "starting values that are nearer the data. If that does not help, these fish may give "
            f"{solution.at_edge[0]} no best value, so hold it with `fixed`."
        )
    _, slopes = problem.evaluate(solution.theta[None], np.unique(problem.ages))
    for name in (problem.names[i] for i in problem.free if not np.any(slopes[i])):
        raise DataError(
            f"The fit of {form.title} stopped at {name} = {solution.params[name]:.4g}, where a "
            f"change in {name} does not alter the length at any of these ages. Try starting "
            "values that are nearer the data, in their units. If that does not help, check that "
            f"the equation uses {name}, or hold it with `fixed`."
        )
    return solution


def _table_of(form: Model, guesses: list[dict[str, float]], held: dict[str, float]) -> pd.DataFrame:
    table = pd.DataFrame([guess | held for guess in guesses], dtype=float)
    table = table.reindex(columns=form.parameters)
    if lacking := list(table.columns[table.isna().any()]):
        example = {name: guesses[0].get(name, ...) for name in table if name not in held}
        raise DataError(
            f"{form.title} needs a starting value for {listed(lacking)}. Give a rough guess "
            f"at each parameter, as in start={str(example).replace('Ellipsis', '...')}."
        )
    return table


def _space(guesses: pd.DataFrame, of_logs: Mapping[str, Any], others: Mapping[str, Any]) -> Space:
    """From the limits of the parameters that are logarithms, and those of any others."""
    limits = {**of_logs, **others}
    low, high = np.transpose([limits.get(name, (-np.inf, np.inf)) for name in guesses.columns])
    is_log = guesses.columns.isin(list(of_logs.keys() - others.keys()))
    return Space(is_log, low, high, sizes=guesses.iloc[0].abs().replace(0, 1).to_numpy())
