"""Growth curves with known parameters.

Every curve here closes its gap to the asymptote exponentially, on its own scale g:

    g(L(t)) = g(L∞) + (g(L0) − g(L∞)) exp(−k t)

g is length itself for von Bertalanffy, its log for Gompertz, and its reciprocal for the logistic.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from paperlib.errors import DataError, suggest
from paperlib.formatting import rounded
from paperlib.inputs import require_choice
from paperlib.plots import plot_growth


@dataclass(frozen=True)
class Model:
    title: str
    third: str  # the parameter beside Linf and k
    to_scale: Callable[[Any], Any]
    from_scale: Callable[[Any], Any]
    slope: Callable[[Any], Any]  # dL/dg, given L
    equation: str

    @property
    def parameters(self) -> tuple[str, str, str]:
        return "Linf", "k", self.third


def _same(length: Any) -> Any:
    return length


def _reciprocal(length: Any) -> Any:
    return np.divide(1.0, length)


MODELS = {
    "von_bertalanffy": Model(
        "von Bertalanffy", "L0", _same, _same, lambda _: 1.0,
        "L(t) = {Linf} − ({Linf} − {L0}) exp(−{k} t)",
    ),
    "von_bertalanffy_t0": Model(
        "von Bertalanffy (t0 form)", "t0", _same, _same, lambda _: 1.0,
        "L(t) = {Linf} (1 − exp(−{k} (t − {t0})))",
    ),
    "gompertz": Model(
        "Gompertz", "L0", np.log, np.exp, _same,
        "L(t) = {Linf} exp(−ln({Linf} / {L0}) exp(−{k} t))",
    ),
    "logistic": Model(
        "logistic", "L0", _reciprocal, _reciprocal, lambda length: -length * length,
        "L(t) = {Linf} / (1 + ({Linf} / {L0} − 1) exp(−{k} t))",
    ),
}  # fmt: skip


@dataclass(frozen=True, repr=False, eq=False)
class Curve:
    """A growth curve, or many at once when its parameters are arrays. See `growth_curve`."""

    model: str
    Linf: Any
    k: Any
    # Any one point fixes the curve. A fit uses one among its data, where precision is best.
    _age: Any
    _length: Any
    _end: Any = None  # g(L∞), for curves so near their limit that L∞ itself overflows

    @property
    def L0(self) -> Any:
        """Length at age zero."""
        return self.predict(0.0)

    @property
    def t0(self) -> Any:
        """Age at length zero. Only a von Bertalanffy curve has one; the others give −∞."""
        return _plain(self._inverse(0.0))

    @property
    def params(self) -> dict[str, Any]:
        """L∞, k, and L0 or t0, by name."""
        return {name: getattr(self, name) for name in MODELS[self.model].parameters}

    @property
    def equation(self) -> str:
        """The curve written out with its numbers."""
        shown = {name: rounded(float(value)) for name, value in self.params.items()}
        text = MODELS[self.model].equation.format(**shown)
        return text.replace("− −", "+ ").replace("−−", "")

    @np.errstate(all="ignore")
    def predict(self, ages: ArrayLike) -> Any:
        """Length at each age."""
        form = MODELS[self.model]
        start, end = form.to_scale(self._length), self._scaled_end
        closed = -np.expm1(-self.k * (np.asarray(ages, dtype=float) - self._age))
        return _plain(form.from_scale(start + (end - start) * closed))

    def age_at(self, length: ArrayLike) -> Any:
        """Age at each length. Among many curves, one that never gets there gives ∞."""
        lengths = np.asarray(length, dtype=float)
        ages = self._inverse(lengths)
        never = ~np.isfinite(ages) & ~np.isnan(lengths)
        if np.ndim(self.Linf) == 0 and never.any():
            raise DataError(
                f"This curve never reaches a length of {lengths[never].flat[0]:g}: it levels off "
                f"at {self.Linf:.4g}. Check the length's units and type."
            )
        return _plain(np.where(never, np.inf, ages))

    def increments(self, ages: ArrayLike) -> pd.DataFrame:
        """Length at each age, and the growth over the year that follows."""
        start = np.atleast_1d(np.asarray(ages))
        lengths = self.predict(start)
        table = {"age": start, "length": lengths, "increment": self.predict(start + 1) - lengths}
        return pd.DataFrame(table).set_index("age")

    def plot(self, data: pd.DataFrame | None = None, **options: Any) -> Any:
        """Draw the curve, over `data` if given. The options are those of `plot_growth`."""
        return plot_growth(self, data, **options)

    @property
    def _scaled_end(self) -> Any:
        return MODELS[self.model].to_scale(self.Linf) if self._end is None else self._end

    @np.errstate(all="ignore")
    def _inverse(self, length: ArrayLike) -> Any:
        g = MODELS[self.model].to_scale
        closed = (g(length) - g(self._length)) / np.subtract(self._scaled_end, g(self._length))
        return self._age - np.log1p(-closed) / self.k

    def __repr__(self) -> str:
        title = MODELS[self.model].title
        return f"{np.size(self.Linf)} {title} curves" if np.ndim(self.Linf) else self.equation


def growth_curve(model: str, **params: Any) -> Curve:
    """A curve from known parameters, such as a paper's.

    >>> curve = pl.growth_curve("gompertz", Linf=121.3, k=0.385, L0=29.7)
    >>> round(curve.predict(0), 1)
    29.7
    """
    check_parameters(model, params)
    wanted = MODELS[model].parameters
    if missing := [name for name in wanted if name not in params]:
        raise DataError(f"A {model} curve also needs {' and '.join(missing)}.")
    return unchecked_curve(model, **{n: _plain(np.asarray(params[n], dtype=float)) for n in wanted})


def unchecked_curve(model: str, Linf: Any, k: Any, L0: Any = None, t0: Any = None) -> Curve:
    """For a solver, which may try values that a user should not ask for."""
    return Curve(model, Linf, k, *((0.0, L0) if t0 is None else (t0, 0.0)))


def check_parameters(model: str, params: Mapping[str, Any]) -> None:
    require_choice(model, MODELS, "growth model")
    form = MODELS[model]
    if not isinstance(params, Mapping):
        raise DataError("Give fixed parameters by name, as in fixed={'L0': 39.5}.")
    for name, value in params.items():
        if name not in form.parameters:
            raise DataError(f"{model} has no parameter '{name}'. {suggest(name, form.parameters)}")
        values = np.asarray(value)
        if values.dtype.kind not in "iuf" or not np.isfinite(values).all():
            raise DataError(f"{name} must be a number, not {value!r}.")
        may_be_negative = name == form.third and model.startswith("von_bertalanffy")
        if not may_be_negative and (values <= 0).any():
            raise DataError(f"{name} must be above zero in a {form.title} curve, not {value}.")
    if np.any(np.asarray(params.get("L0", -np.inf)) >= params.get("Linf", np.inf)):
        raise DataError("L0 must be below Linf. Check that both are in the same units.")


def _plain(values: Any) -> Any:
    return float(values) if np.ndim(values) == 0 else values
