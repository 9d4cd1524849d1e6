"""Uncertainty of a growth fit without a normal approximation: profiles and resamples."""

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from paperlib.analyse.growth_solver import LINF_CAP, Problem, Solution, Totals
from paperlib.analyse.inputs import Array
from paperlib.analyse.resampling import resampled_totals


def profile_limit(problem: Problem, name: str, estimate: float, step: float, rss: float) -> float:
    """Walk from the estimate until the best fit with `name` held there is as bad as `rss`.

    A profile that never gets that bad has no limit on that side, and gives the edge of the
    parameter's range: zero or an infinity.
    """
    longest, span = problem.frame[2], problem.frame[1]
    positive = name in ("Linf", "k") or not problem.model.startswith("von_bertalanffy")
    far = {"Linf": LINF_CAP * longest, "k": 300 / span, "L0": 1e3 * longest, "t0": 1e3 * span}[name]
    edge = far if step > 0 else 1e-6 * estimate if positive else -far
    # As k falls to zero L∞ must run off to infinity, so the cap would fake a limit.
    cap = name != "k" or problem.model == "logistic"

    def excess(value: float) -> float:
        return min(problem.holding(**{name: value}).solve(cap).rss / rss, 1e6) - 1

    inner = estimate
    while (edge - inner) * step > 0:
        outer = min(inner + step, edge) if step > 0 else max(inner + step, edge)
        if excess(outer) > 0:
            if not excess(inner) < 0:  # the estimate itself is at the edge of what can be drawn
                return inner
            return float(brentq(excess, inner, outer, xtol=abs(step) * 1e-8))
        inner, step = outer, step * 2
    return np.inf if step > 0 else 0.0 if positive else -np.inf


def refit_resamples(solution: Solution, n_resamples: int, seed: int) -> pd.DataFrame:
    """Parameters for each resample, or NaN where it has no best fit with an asymptote."""
    problem = solution.problem
    u = problem.scaled_age(problem.ages)
    distinct = np.unique(u)
    waiting: list[tuple[Array, Array, Array]] = []
    solved = []
    # Few distinct ages make small blocks, which are cheaper to solve several at a time.
    for block in resampled_totals(u, problem.y, n_resamples, seed):
        waiting.append(block)
        if sum(counts.size for counts, _, _ in waiting) >= 30_000:
            solved.append(_refit(solution, distinct, waiting))
            waiting = []
    if waiting:
        solved.append(_refit(solution, distinct, waiting))
    return pd.DataFrame(problem.curve(np.concatenate(solved)).params)


def _refit(solution: Solution, u: Array, blocks: list[tuple[Array, Array, Array]]) -> Array:
    problem = solution.problem
    counts, sums, squares = map(np.concatenate, zip(*blocks, strict=True))
    means = sums / np.maximum(counts, 1)
    totals = Totals(u, counts, means, np.maximum(squares - np.vecdot(sums, means), 0))
    start = np.tile(solution.theta, (len(counts), 1))
    theta, _, converged = problem.descend(totals, start, problem.free, 1e-10)
    informative = counts[:, u != 0] if 0 not in problem.free else counts
    enough_ages = np.count_nonzero(informative, axis=1) >= len(problem.free)
    # A curve that has finished growing by the second age fits as well with any larger k.
    bends = (theta[:, 2] * np.abs(u[u != 0]).min() < 15) | (2 not in problem.free)
    theta[~(converged & enough_ages & bends & problem.has_asymptote(theta))] = np.nan
    return theta
