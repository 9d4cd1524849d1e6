"""Many small minimisations at once, for bootstraps and for searches over starting values."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from paperlib.specimens.inputs import Array

# Given parameters (problems × p) and which problems they belong to, an objective returns the
# loss, half its downhill gradient, and half its curvature: r′r, J′r and J′J in least squares.
Objective = Callable[[Array, Array], tuple[Array, Array, Array]]

TINY = 1e-300
AGES_TO_SEARCH = np.append(0, np.geomspace(0.01, 10_000, 200))


@np.errstate(all="ignore")
def minimise(
    objective: Objective, start: Array, tolerance: float = 1e-11, max_steps: int = 300
) -> tuple[Array, Array, Array]:
    """Levenberg–Marquardt on each row of `start`. Returns parameters, losses and convergence."""
    theta = np.array(start, dtype=float)
    active = np.arange(len(theta))
    loss, gradient, curvature = objective(theta, active)
    damping = np.full(len(theta), 1e-5)
    converged = np.zeros(len(theta), dtype=bool)
    active = active[np.isfinite(loss)]
    for _ in range(max_steps):
        # What an undamped step could still gain. Damping must not pass for convergence.
        gain = (_step(gradient[active], curvature[active], 1e-12) * gradient[active]).sum(axis=1)
        converged[active] = gain <= tolerance * loss[active] + 1e-24
        active = active[~converged[active] & (damping[active] < 1e10)]
        if not active.size:
            break
        step = _step(gradient[active], curvature[active], damping[active])
        trial = theta[active] + step
        promised = np.vecdot(step, gradient[active])
        new_loss, new_gradient, new_curvature = objective(trial, active)
        gained = np.where(np.isfinite(new_curvature).all(axis=(1, 2)), loss[active] - new_loss, 0)
        # A step that gains little of its promise has overshot, and would do so again.
        eased = gained > promised / 4
        damping[active] = np.where(eased, damping[active] / 3, damping[active] * 8 + 1e-4)
        better = gained > 0
        moved = active[better]
        theta[moved] = trial[better]
        loss[moved] = new_loss[better]
        gradient[moved] = new_gradient[better]
        curvature[moved] = new_curvature[better]
    return theta, np.where(np.isfinite(loss), loss, np.inf), converged


def crossing(excess: Callable[[float], float], inner: float, step: float, edge: float) -> float:
    """Walk from `inner` until `excess` passes zero. Past the `edge`, there is no limit."""
    excess = cache(excess)  # each value costs a fit, and brentq asks again for both ends
    lowest = excess(inner)

    def straightened(value: float) -> float:
        """A profile is nearly a parabola. Its root is nearly a line, which takes fewer steps."""
        return np.sqrt(max(excess(value) - lowest, 0)) - np.sqrt(abs(lowest))

    while (edge - inner) * step > 0:
        outer = min(inner + step, edge) if step > 0 else max(inner + step, edge)
        if excess(outer) > 0:
            if (
                not max(lowest, excess(inner)) < 0
            ):  # the start is itself at the edge of what can be drawn
                return inner
            return float(brentq(straightened, inner, outer, xtol=abs(step) * 1e-7))
        inner = outer
        step *= 2
    return float(np.copysign(np.inf, step))


def first_reaching(length_at: Callable[[Array], Array], lengths: Array) -> Array:
    """The first age from birth on at which a curve has each length, or NaN if it never does."""
    shape = np.broadcast(length_at(np.array(0.0)), lengths).shape
    below = np.full(shape, np.nan)
    above = np.full(shape, np.nan)
    for earlier, later in pairwise(AGES_TO_SEARCH):
        passes = np.isnan(below) & (length_at(earlier) <= lengths) & (lengths < length_at(later))
        below[passes] = earlier
        above[passes] = later
    for _ in range(50):
        middle = (below + above) / 2
        is_short = length_at(middle) <= lengths
        below = np.where(is_short, middle, below)
        above = np.where(is_short, above, middle)
    return below


def normal_equations(
    columns: Sequence[Array], weights: Array, residuals: Array
) -> tuple[Array, Array]:
    """J′Wr and J′WJ for each problem, from the Jacobian's columns."""
    p = len(columns)
    gradient = np.empty((len(residuals), p))
    curvature = np.empty((len(residuals), p, p))
    for i, left in enumerate(columns):
        weighted = weights * left
        gradient[:, i] = np.vecdot(weighted, residuals)
        for j in range(i + 1):
            curvature[:, i, j] = curvature[:, j, i] = np.vecdot(weighted, columns[j])
    return gradient, curvature


def _step(gradient: Array, curvature: Array, damping: Array | float) -> Array:
    """Solve (C + damping × diag C) step = gradient.

    Elimination is written out because it runs across the batch, and because one singular problem
    would make `numpy.linalg.solve` give up on all of them.
    """
    p = gradient.shape[1]
    if p == 1:
        return gradient / (curvature[:, 0] * np.reshape(1 + damping, (-1, 1)) + TINY)
    matrix = curvature.transpose(1, 2, 0).copy()
    step = gradient.T.copy()
    for i in range(p):
        matrix[i, i] = matrix[i, i] * (1 + damping) + TINY
    for i in range(p):
        for j in range(i + 1, p):
            factor = matrix[j, i] / matrix[i, i]
            matrix[j, i:] -= factor * matrix[i, i:]
            step[j] -= factor * step[i]
    for i in reversed(range(p)):
        step[i] = (step[i] - (matrix[i, i + 1 :] * step[i + 1 :]).sum(axis=0)) / matrix[i, i]
    return step.T
