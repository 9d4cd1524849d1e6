"""The uncertainty of a growth fit, worked out on the solver's scales: bands, profiles, resamples.

L∞, k and L0 can be so nearly redundant that sums over their covariance lose every digit. The
solver's own parameters never are.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from paperlib.numerics import any_intervals
from paperlib.numerics.batch import crossing
from paperlib.numerics.delta_method import errors_of
from paperlib.numerics.growth_solver import G1, G2, KAPPA, Problem
from paperlib.numerics.least_squares import LINF_CAP, Solution, Totals
from paperlib.numerics.resampling import CHUNK, Redo, resampled_totals
from paperlib.numerics.scales import SCALES
from paperlib.results.curve import Curve
from paperlib.specimens.inputs import Array
from paperlib.specimens.observations import LengthsAtAge

BATCH = 30_000  # counts at age to gather before solving, since small blocks are slow
SPENT = 15  # κ × u by which a curve has finished growing, to the precision of the fit
CLOSE = 2  # the ratio of two fits' k


def covariance(solution: Solution, sample: LengthsAtAge) -> Array:
    """θ's covariance, as `fit_growth` has it for single fish and for means."""
    if not sample.scatter_is_known:
        return np.full((len(solution.theta),) * 2, np.nan)
    df = len(sample.rows) - len(solution.theta) + len(solution.fixed)
    return unit_covariance(solution) * solution.rss / solution.problem.rss(1.0) / df


@np.errstate(all="ignore")
def unit_covariance(solution: Solution) -> Array:
    """θ's covariance per unit of variance. It is NaN if the parameters are redundant."""
    problem = solution.problem
    totals = problem.totals()
    _, slopes = problem.evaluate(solution.theta[None], totals.u)
    columns = [i for i in problem.free if list(solution.params)[i] not in solution.at_edge]
    jacobian = np.nan_to_num(np.concatenate(slopes) * np.sqrt(totals.counts))[columns].T
    covariance = np.zeros((len(solution.theta),) * 2)
    free = np.ix_(columns, columns)
    try:
        root = np.linalg.inv(np.linalg.qr(jacobian, mode="r"))
        covariance[free] = root @ root.T
    except np.linalg.LinAlgError:
        covariance[free] = np.nan
    return covariance


@np.errstate(all="ignore")
def standard_errors(solution: Solution, sample: LengthsAtAge) -> dict[str, float]:
    """The covariance carried over to the equation's parameters, if there is an asymptote."""

    def params(theta: Array) -> Array:
        return np.array(list(solution.problem.curve(theta).params.values()))

    errors = errors_of(params, solution.theta, covariance(solution, sample))
    free = [] if solution.capped else solution.params.keys() - solution.fixed.keys()
    return {name: se for name, se in zip(solution.params, errors, strict=True) if name in free}


def lengths_with_covariance(
    solution: Solution, of_theta: Array, ages: Array
) -> tuple[Array, Array]:
    """The fitted length, or its log, at a few ages, and their covariance: the delta method."""
    lengths = solution.curve.predict(ages)
    jacobian = _slopes(solution, ages)
    covariance = solution.problem.rss(1.0) * jacobian.T @ of_theta @ jacobian
    return np.log(lengths) if solution.problem.lognormal else lengths, covariance


def variance_of_curve(solution: Solution, of_theta: Array, ages: Array) -> Array:
    """The variance alone, for any number of ages."""
    jacobian = _slopes(solution, ages)
    variance = np.einsum("in,ij,jn->n", jacobian, of_theta, jacobian)
    return solution.problem.rss(1.0) * np.maximum(variance, 0)


def _slopes(solution: Solution, ages: Array) -> Array:
    problem = solution.problem
    return np.concatenate(problem.evaluate(solution.theta[None], problem.scaled_age(ages))[1])


def limits_of(solution: Solution, name: str, estimate: float, se: float, rss: float) -> list[float]:
    """One parameter's profile limits, from whichever solver made the fit."""
    if isinstance(solution.problem, Problem):
        return profile_limits(solution.problem, name, estimate, se, rss)
    return any_intervals.profile_limits(solution, name, se, rss)


def profile_limits(
    problem: Problem, name: str, estimate: float, se: float, rss: float
) -> list[float]:
    """The lower and upper limits of one parameter."""
    # Most limits lie just within this, so that one step passes them.
    step = np.fmin(2.3 * se, max(abs(estimate), 1e-3 * se))
    if not (np.isfinite(estimate) and 0 < step < np.inf):  # there is nowhere to start
        return [np.nan, np.nan]
    return [profile_limit(problem, name, estimate, way, rss) for way in (-step, step)]


def profile_limit(problem: Problem, name: str, estimate: float, step: float, rss: float) -> float:
    """Walk from the estimate until the best fit with `name` held there is as bad as `rss`.

    A profile that never gets that bad has no limit on that side, and gives the edge of the
    parameter's range: zero or an infinity.
    """
    _, years, longest = problem.frame
    far = {"Linf": LINF_CAP * longest, "k": 300 / years, "L0": 1e3 * longest, "t0": 1e3 * years}
    positive = name in ("Linf", "k") or not problem.model.startswith("von_bertalanffy")
    if step > 0:
        edge = far[name]
    elif positive:
        edge = 1e-6 * estimate
    else:
        edge = -far[name]
    # As k falls to zero L∞ must run off to infinity, so the cap would fake a limit.
    cap = name != "k" or problem.model == "logistic"

    solved: dict[float, Solution] = {}

    def excess(value: float) -> float:
        held = problem.holding(**{name: value})
        best = solved[value] = held.solve(cap, _start_between(solved, value, held))
        least = best.rss
        if name == "Linf" and best.curve.k <= 0:
            # That curve bends upward, away from a floor. The nearest with k above zero is flat.
            flat = problem.rss(np.var(problem.y) * len(problem.y)) + problem.hidden
            least = max(flat, least)
        return min(least / rss, 1e6) - 1

    limit = crossing(excess, estimate, step, edge)
    return max(limit, 0.0) if positive else limit


def _start_between(solved: dict[float, Solution], value: float, held: Problem) -> Array | None:
    """Between two close fits, a third lies on the line that joins them, and needs no search."""
    below = max((tried for tried in solved if tried < value), default=None)
    above = min((tried for tried in solved if tried > value), default=None)
    if below is None or above is None or solved[below].capped or solved[above].capped:
        return None
    first = solved[below].theta
    second = solved[above].theta
    if not 1 / CLOSE < first[KAPPA] / second[KAPPA] < CLOSE:
        return None
    share = (value - below) / (above - below)
    return held.pinned((first + share * (second - first))[None])


def refit_resamples(
    solution: Solution, n_resamples: int, seed: int, fish: Array | None, redo: Redo | None = None
) -> list[Curve]:
    """Each resample's curve, with NaN where it has no best fit. See `Bootstrap` for why twice."""
    solved = [_refit(solution, it) for it in resampled(solution, n_resamples, seed, fish, redo)]
    theta, unbounded = map(np.concatenate, zip(*solved, strict=True))
    gaps = [1e-7, 1e-10] if unbounded.any() else [1.0]
    return [_near_limit(solution.problem, theta, unbounded, gap) for gap in gaps]


def resampled_estimates(
    solution: Solution, n_resamples: int, seed: int, fish: Array | None, redo: Redo | None
) -> tuple[pd.DataFrame, list[Any]]:
    """The parameters of each resample, and their curves, from whichever solver made the fit."""
    problem = solution.problem
    if isinstance(problem, Problem):
        refits = refit_resamples(solution, n_resamples, seed, fish, redo)
        values = {name: [getattr(it, name) for it in refits] for name in solution.params}
        return pd.DataFrame({name: at_limit(*near) for name, near in values.items()}), refits
    batches = resampled(solution, n_resamples, seed, fish, redo)
    solved = [any_intervals.refit(solution, totals) for totals in batches]
    theta, running = map(np.concatenate, zip(*solved, strict=True))
    return any_intervals.at_their_limits(problem, theta, running), [problem.curve(theta)]


def resampled(
    solution: Solution, n_resamples: int, seed: int, fish: Array | None, redo: Redo | None
) -> Iterator[Totals]:
    """Few distinct ages make small blocks, which are cheaper to solve several at a time."""
    problem = solution.problem
    u = problem.scaled_age(problem.ages)
    blocks = resampled_totals(u, problem.y, n_resamples, seed, fish, redo, problem.weights)
    at_a_time = 1 + BATCH * len(u) // (CHUNK * len(np.unique(u)))
    while batch := list(islice(blocks, at_a_time)):
        yield Totals.from_sums(np.unique(u), *map(np.concatenate, zip(*batch, strict=True)))


@np.errstate(all="ignore")
def at_limit(near: Array, nearer: Array | None = None) -> Array:
    """Where values are heading: to zero, to an infinity, or nowhere."""
    if nearer is None:
        return np.asarray(near, dtype=float)
    settled = np.isclose(near, nearer, rtol=1e-3, atol=0) | ~np.isfinite(nearer)
    fades = np.abs(nearer) < np.abs(near) / 10
    return np.select([settled, fades], [nearer, 0.0], default=np.sign(nearer - near) * np.inf)


@np.errstate(all="ignore")
def _refit(solution: Solution, totals: Totals) -> tuple[Array, Array]:
    """The parameters, and which resamples are still growing without end."""
    problem = solution.problem
    u = totals.u
    counts = totals.counts
    start = np.tile(solution.theta, (len(counts), 1))
    theta, _, converged = problem.descend(totals, start, problem.free, 1e-10)
    informative = counts if G1 in problem.free else counts[:, u != 0]
    enough_ages = np.count_nonzero(informative, axis=1) >= len(problem.free)
    # A curve that has finished growing by the second age fits as well with any larger k.
    still_growing = theta[:, KAPPA] * np.abs(u[u != 0]).min() < SPENT
    estimable = enough_ages & (still_growing | ("k" in problem.fixed))
    levels_off = problem.has_asymptote(theta)

    youngest, oldest = SCALES[problem.model].from_scale(theta[:, [G1, G2]].T)
    may_run_off = "Linf" not in problem.fixed and "k" not in problem.fixed
    unbounded = estimable & ~levels_off & (oldest > youngest) & may_run_off
    if unbounded.any():
        theirs = Totals(u, counts[unbounded], totals.means[unbounded], totals.within[unbounded])
        theta[unbounded] = _fit_limit(problem, theirs, theta[unbounded])
        # A bent curve can rise overall where the straight line through the same fish falls.
        youngest, oldest = SCALES[problem.model].from_scale(theta[:, [G1, G2]].T)
        unbounded &= oldest > youngest
    good = estimable & levels_off & converged
    theta[~(good | unbounded)] = np.nan
    return theta, unbounded


def _fit_limit(problem: Problem, totals: Totals, start: Array) -> Array:
    """The best of the curves that the model approaches as L∞ grows without end."""
    if problem.model == "logistic":  # exponential growth, at a k of its own
        start[:, KAPPA] = np.log(start[:, G1] / start[:, G2])
        start[:, G2] = 0
        limit = problem.holding(Linf=np.inf)
        return limit.descend(totals, start, limit.free)[0]
    # At k = 0, von Bertalanffy is a straight line, and Gompertz is exponential growth.
    start[:, KAPPA] = 0
    return problem.descend(totals, start, problem.free_ends)[0]


@np.errstate(all="ignore")
def _near_limit(problem: Problem, theta: Array, unbounded: Array, gap: float) -> Curve:
    """The curves, with those that have no asymptote a small `gap` from their limit."""
    unit = problem.frame.length
    if problem.model == "logistic":
        curve = problem.curve(theta)
        return replace(curve, Linf=np.where(unbounded, unit / gap, curve.Linf))
    theta = theta.copy()
    theta[unbounded, KAPPA] = gap
    curve = problem.curve(theta)
    form = SCALES[problem.model]
    first = form.to_scale(curve._length)
    last = form.to_scale(unit * form.from_scale(theta[:, G2]))
    end = first + (last - first) / gap
    return replace(curve, _end=np.where(unbounded, end, form.to_scale(curve.Linf)))
