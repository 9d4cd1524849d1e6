"""Uncertainty of an ogive without a normal approximation: profiles and resamples."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from paperlib.bootstrap import resampled_totals
from paperlib.inputs import Array
from paperlib.numerics import ogive_solver as solver
from paperlib.numerics.batch import crossing, minimise, normal_equations

MOST_SIZES = 1000  # beyond this, neighbouring sizes are taken together
FAR = 1e3  # SDs of size; a limit beyond this is none
STEEPNESS = np.log([1e-5, 1e4])  # the range of slopes, per SD of size
LOWEST_PMAX = 1e-3


@dataclass(frozen=True)
class Profile:
    """The likelihood with Firth's (1993) penalty, which keeps the slope finite under separation."""

    z: Array
    counts: Array
    mature: Array
    pmax: float | None
    sign: float  # of the slope

    @classmethod
    def of(cls, z: Array, y: Array, pmax: float | None, sign: float) -> "Profile":
        distinct, which = np.unique(z, return_inverse=True)
        which = which * min(MOST_SIZES, len(distinct)) // len(distinct)
        counts = np.bincount(which).astype(float)
        return cls(np.bincount(which, z) / counts, counts, np.bincount(which, y), pmax, sign)

    @np.errstate(all="ignore")
    def deviance(self, at: Array, logit: float, log_slope: Array, top: Array) -> Array:
        """For curves whose rise has this `logit` at size `at`, and that level off at `top`."""
        at, log_slope, top = (x.ravel()[:, None] for x in np.broadcast_arrays(at, log_slope, top))
        rise = 1 / (1 + np.exp(-logit - self.sign * np.exp(log_slope) * (self.z - at)))
        p = (top * rise).clip(solver.EDGE, 1 - solver.EDGE)
        by_a = top * rise * (1 - rise)
        (a, b), (_, d) = normal_equations(
            [by_a, by_a * (self.z - at.clip(-5, 5))], self.counts / (p * (1 - p)), p
        )[1].transpose(1, 2, 0)
        fit = np.log(p) @ self.mature + np.log(1 - p) @ (self.counts - self.mature)
        return np.nan_to_num(-2 * fit - np.log(a * d - b * b), nan=1e300, posinf=1e300)

    def limits(self, chi2: float) -> dict[str, tuple[float, float]]:
        """The limits of x50 and x95 in standardised size, and of Pmax if it is estimated."""
        tops = [self.pmax] * 2 if self.pmax else [LOWEST_PMAX, 1]
        ranges = np.array([[self.z[0] - 3, self.z[-1] + 3], STEEPNESS, tops])

        def whole(top: Array | float, start: Array | None = None) -> tuple[Array, float]:
            box = np.array([*ranges[:2], np.broadcast_to(top, 2)])
            start = (
                _lowest(lambda *x: self.deviance(x[0], 0, *x[1:]), box, 13)[0]
                if start is None
                else start.clip(*box.T)
            )
            box[0] = -FAR, FAR
            found = minimize(
                lambda x: self.deviance(x[0], 0, *x[1:])[0], start, method="Nelder-Mead", bounds=box
            )
            return found.x, float(found.fun)

        best, least = whole(ranges[2])
        step, found = min(np.exp(-best[1]), 1.0), {}
        for name, logit in [("x50", 0.0), ("x95", np.log(19))]:

            def excess(at: float, logit: float = logit) -> float:
                return (
                    _lowest(lambda *x: self.deviance(np.array(at), logit, *x), ranges[1:], 25)[1]
                    - least
                    - chi2
                )

            centre = best[0] + self.sign * logit * np.exp(-best[1])
            found[name] = crossing(excess, centre, -step, -FAR), crossing(excess, centre, step, FAR)
        if self.pmax is None:
            ends = [
                crossing(lambda top: whole(top, best)[1] - least - chi2, best[2], side, edge)
                for side, edge in [(-0.05, LOWEST_PMAX), (0.05, 1)]
            ]
            found["pmax"] = max(ends[0], 0), min(ends[1], 1)
        return found


def _lowest(function: Callable[..., Array], box: Array, size: int) -> tuple[Array, float]:
    """The least value in a box, by a grid that closes in on it."""
    for _ in range(5):
        axes = [np.linspace(low, high, size if high > low else 1) for low, high in box]
        points = np.array([x.ravel() for x in np.meshgrid(*axes)])
        values = function(*points)
        best, reach = points[:, np.argmin(values)], 2 * np.ptp(box, axis=1) / (size - 1)
        box = np.column_stack(
            [np.maximum(best - reach, box[:, 0]), np.minimum(best + reach, box[:, 1])]
        )
    return best, float(values.min())


def refit_resamples(
    z: Array, y: Array, theta: Array, pmax: float | None, n_resamples: int, seed: int
) -> Array:
    """Parameters for each resample, or NaN where it has no best slope."""
    distinct, refits = np.unique(z), []
    for counts, mature, _ in resampled_totals(z, y, n_resamples, seed):
        usable = solver.overlap(counts, mature)
        if pmax == 1:
            start = np.where(usable[:, None], theta, np.nan)
            found, _, converged = minimise(
                solver.objective(distinct, counts, mature, pmax), start, 1e-10, 100
            )
            usable &= converged
        else:
            found = _searched(distinct, counts, mature, pmax)
        refits.append(
            np.where((usable & solver.gradual(found, distinct, counts))[:, None], found, np.nan)
        )
    return np.concatenate(refits)


@np.errstate(all="ignore")
def _searched(z: Array, counts: Array, mature: Array, pmax: float | None) -> Array:
    """`solver.search` for many samples. With two peaks, only the very same starts will match it."""
    drawn = np.array([np.repeat(z, row.astype(int)) for row in counts])
    centre, spread = drawn.mean(axis=1, keepdims=True), drawn.std(axis=1, ddof=1, keepdims=True)
    starts = np.array([solver.starts(own, pmax) for own in (drawn - centre) / spread])
    objective = solver.objective((z - centre) / spread, counts, mature, pmax)
    tries = [minimise(objective, start, 1e-13) for start in starts.transpose(1, 0, 2)]
    found, loss, _ = (np.array(part) for part in zip(*tries, strict=True))
    best = found[np.argmin(loss, axis=0), np.arange(len(counts))]
    slope = best[:, 1:2] / spread
    return np.hstack([best[:, :1] - slope * centre, slope, best[:, 2:]])
