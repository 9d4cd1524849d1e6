"""Uncertainty of a growth fit without a normal approximation: profiles and resamples."""

from dataclasses import replace

import numpy as np

from paperlib.bootstrap import resampled_totals
from paperlib.curves import MODELS, Curve
from paperlib.inputs import Array
from paperlib.numerics.batch import crossing
from paperlib.numerics.growth_solver import LINF_CAP, Problem, Solution, Totals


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

    return max(crossing(excess, estimate, step, edge), 0.0 if positive else -np.inf)


def refit_resamples(
    solution: Solution, n_resamples: int, seed: int, fish: Array | None
) -> list[Curve]:
    """Each resample's curve, with NaN where it has no best fit. See `Bootstrap` for why twice."""
    problem = solution.problem
    u = problem.scaled_age(problem.ages)
    distinct = np.unique(u)
    waiting: list[tuple[Array, Array, Array]] = []
    solved = []
    # Few distinct ages make small blocks, which are cheaper to solve several at a time.
    for block in resampled_totals(u, problem.y, n_resamples, seed, fish):
        waiting.append(block)
        if sum(counts.size for counts, _, _ in waiting) >= 30_000:
            solved.append(_refit(solution, distinct, waiting))
            waiting = []
    if waiting:
        solved.append(_refit(solution, distinct, waiting))
    theta, unbounded = map(np.concatenate, zip(*solved, strict=True))
    return [
        _near_limit(problem, theta, unbounded, gap)
        for gap in ([1e-7, 1e-10] if unbounded.any() else [1])
    ]


@np.errstate(all="ignore")
def _refit(
    solution: Solution, u: Array, blocks: list[tuple[Array, Array, Array]]
) -> tuple[Array, Array]:
    """The parameters, and which resamples are still growing without end."""
    problem = solution.problem
    counts, sums, squares = map(np.concatenate, zip(*blocks, strict=True))
    means = sums / np.maximum(counts, 1)
    within = np.maximum(squares - np.vecdot(sums, means), 0)
    start = np.tile(solution.theta, (len(counts), 1))
    theta, _, converged = problem.descend(
        Totals(u, counts, means, within), start, problem.free, 1e-10
    )
    informative = counts[:, u != 0] if 0 not in problem.free else counts
    enough_ages = np.count_nonzero(informative, axis=1) >= len(problem.free)
    # A curve that has finished growing by the second age fits as well with any larger k.
    bends = (theta[:, 2] * np.abs(u[u != 0]).min() < 15) | (2 not in problem.free)
    good = converged & enough_ages & bends & problem.has_asymptote(theta)
    youngest, oldest = MODELS[problem.model].from_scale(theta[:, :2].T)
    unbounded = (
        ~problem.has_asymptote(theta)
        & enough_ages
        & bends
        & (oldest > youngest)
        & ({1, 2} <= set(problem.free))
    )
    if unbounded.any():
        totals = Totals(u, counts[unbounded], means[unbounded], within[unbounded])
        start = theta[unbounded]
        if problem.model == "logistic":  # its limit is exponential growth, at a k of its own
            start[:, 1], start[:, 2] = 0, np.log(oldest / youngest)[unbounded]
            limit, held = problem.holding(Linf=np.inf), 1
        else:  # theirs is at k = 0: a straight line, or exponential growth for Gompertz
            start[:, 2], limit, held = 0, problem, 2
        theta[unbounded] = limit.descend(totals, start, [i for i in problem.free if i != held])[0]
    theta[~(good | unbounded)] = np.nan
    return theta, unbounded


@np.errstate(all="ignore")
def _near_limit(problem: Problem, theta: Array, unbounded: Array, gap: float) -> Curve:
    """The curves, with those that have no asymptote a small `gap` from their limit."""
    form, unit, theta = MODELS[problem.model], problem.frame[2], theta.copy()
    if problem.model == "logistic":
        curve = problem.curve(theta)
        return replace(curve, Linf=np.where(unbounded, unit / gap, curve.Linf))
    theta[unbounded, 2] = gap
    curve = problem.curve(theta)
    end = (
        form.to_scale(curve._length)
        + (form.to_scale(unit * form.from_scale(theta[:, 1])) - form.to_scale(curve._length)) / gap
    )
    return replace(curve, _end=np.where(unbounded, end, form.to_scale(curve.Linf)))


def clustered_covariance(solution: Solution, fish: Array) -> Array:
    """θ's covariance by the sandwich estimator, in which a fish's bands err together."""
    problem, covariance = solution.problem, np.zeros((3, 3))
    fitted, slopes = problem.evaluate(solution.theta[None], problem.scaled_age(problem.ages))
    jacobian = np.concatenate(slopes)[problem.free].T
    scores = np.zeros((fish.max() + 1, len(problem.free)))
    np.add.at(scores, fish, jacobian * (problem.y - fitted[0])[:, None])
    pulls = scores @ np.linalg.pinv(np.nan_to_num(jacobian.T @ jacobian))
    covariance[np.ix_(problem.free, problem.free)] = pulls.T @ pulls * len(pulls) / (len(pulls) - 1)
    return covariance
