"""The growth equations in the one form that the solvers use.

Every curve closes its gap to the asymptote exponentially, on its own scale g:

    g(L(t)) = g(L∞) + (g(L0) − g(L∞)) exp(−k t)

g is length itself for von Bertalanffy, its log for Gompertz, and its reciprocal for the logistic.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from paperlib.results.curve import Curve
from paperlib.specimens.inputs import Array, plain


@dataclass(frozen=True)
class Scale:
    to_scale: Callable[[Any], Any]
    from_scale: Callable[[Any], Any]
    slope: Callable[[Any], Any]  # dL/dg, given L


def _same(length: Any) -> Any:
    return length


LINEAR = Scale(to_scale=_same, from_scale=_same, slope=lambda length: 1.0)
SCALES = {
    "von_bertalanffy": LINEAR,
    "von_bertalanffy_t0": LINEAR,
    "gompertz": Scale(to_scale=np.log, from_scale=np.exp, slope=_same),
    "logistic": Scale(np.reciprocal, np.reciprocal, slope=lambda length: -length * length),
}


@dataclass(frozen=True, repr=False, eq=False)
class ScaledCurve(Curve):
    """A curve that keeps its precision as k nears zero, as it does in some resamples."""

    _end: Any = None  # g(L∞), for curves so near their limit that L∞ itself overflows

    @np.errstate(all="ignore")
    def predict(self, ages: ArrayLike) -> Any:
        scale = SCALES[self.model]
        start = scale.to_scale(self._length)
        closed = -np.expm1(-self.k * (np.asarray(ages, dtype=float) - self._age))
        return plain(scale.from_scale(start + (self._scaled_end - start) * closed))

    @np.errstate(all="ignore")
    def _ages_at(self, lengths: Array) -> Any:
        g = SCALES[self.model].to_scale
        closed = (g(lengths) - g(self._length)) / np.subtract(self._scaled_end, g(self._length))
        return self._age - np.log1p(-closed) / self.k

    @property
    def _scaled_end(self) -> Any:
        if self._end is None:
            return SCALES[self.model].to_scale(self.Linf)
        return self._end
