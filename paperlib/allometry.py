"""One measurement against another: weight, a second length, vertebral radius, claspers."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from operator import itemgetter
from typing import Any

import lmfit
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats
from scipy.special import expit
from statsmodels.regression.linear_model import OLS

from paperlib.errors import DataError
from paperlib.formatting import rounded
from paperlib.inputs import (
    Array,
    column,
    complete_rows,
    groups,
    require_choice,
    require_positive,
    require_single_fish,
)
from paperlib.origin import made_from, origin_of
from paperlib.plots import plot_relation
from paperlib.results import LeastSquaresFit, Values


def _linear(x: Array, a: float, b: float) -> Array:
    return a + b * x


def _power(x: Array, a: float, b: float) -> Array:
    return a * x**b


def _exponential(x: Array, a: float, b: float) -> Array:
    return a * np.exp(b * x)


def _sigmoid(x: Array, lo: float, hi: float, x50: float, x95: float) -> Array:
    return lo + (hi - lo) * expit(np.log(19) * (x - x50) / (x95 - x50))


def _log_linear(x: Array, ln_a: float, b: float) -> Array:
    return np.exp(ln_a) * x**b


FORMS: dict[str, tuple[Callable[..., Array], str]] = {
    "linear": (_linear, "{y} = {a} + {b} × {x}"),
    "power": (_power, "{y} = {a} × {x}^{b}"),
    "exponential": (_exponential, "{y} = {a} exp({b} × {x})"),
    "sigmoid": (
        _sigmoid,
        "{y} = {lo} + ({hi} − {lo}) / (1 + exp(−ln 19 ({x} − {x50}) / ({x95} − {x50})))",
    ),
    "length–weight": (_log_linear, "{y} = exp({ln_a}) × {x}^{b}"),
}  # fmt: skip


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Relation(LeastSquaresFit):
    """A fitted relation of column `y` to column `x`."""

    x: str
    y: str
    r2: float
    _covariance: Array

    _plot_several = staticmethod(plot_relation)

    @property
    def f(self) -> float:
        """The ANOVA F of the relation against a constant."""
        return self.r2 / (1 - self.r2) * self.df / (len(self.params) - 1) if self.r2 < 1 else np.inf

    @property
    def p(self) -> float:
        """The p-value of `f`."""
        return float(stats.f.sf(self.f, len(self.params) - 1, self.df))

    @property
    def equation(self) -> str:
        """The relation written out with its numbers."""
        shown = {name: rounded(value) for name, value in self.params.items()}
        return FORMS[self.name][1].format(x=self.x, y=self.y, **shown).replace("+ −", "− ")

    def predict(self, x: ArrayLike) -> Any:
        """The fitted y at each x."""
        return FORMS[self.name][0](np.asarray(x, dtype=float), **self.params)

    def band(self, x: ArrayLike, level: float = 0.95) -> pd.DataFrame:
        """A confidence band, by the delta method."""
        at, values = np.atleast_1d(np.asarray(x, dtype=float)), np.array([*self.params.values()])
        function, steps = FORMS[self.name][0], 1e-6 * np.maximum(np.abs(values), 1e-9)
        slopes = np.array(
            [function(at, *values + step) - function(at, *values - step) for step in np.diag(steps)]
        ) / (2 * steps[:, None])
        variance = np.einsum("in,ij,jn->n", slopes, self._covariance, slopes)
        y, margin = self.predict(at), self._quantile(level) * np.sqrt(np.maximum(variance, 0))
        return pd.DataFrame({self.x: at, self.y: y, "lower": y - margin, "upper": y + margin})

    def plot(self, data: pd.DataFrame | None = None, **options: Any) -> Any:
        """Draw the relation over the fish. The options are those of `plot_relation`."""
        return plot_relation(self, data, **options)

    def _row(self) -> dict[str, Any]:
        return super()._row() | {"r2": self.r2}

    def _lines(self) -> list[str]:
        scatter = f"residual SD {rounded(self.sigma, 3)}"
        facts = f"{self._sample_size()}, r² {self.r2:.3f}, F {self.f:.0f}, {scatter}"
        return [f"{self.y} on {self.x}: {self.name}", self.equation, facts]


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class LengthWeight(Relation):
    """W = a L^b, fitted to logs. `a` means nothing without the units and length type beside it."""

    length_unit: str | None = None
    weight_unit: str | None = None
    length_type: str | None = None

    @property
    def a(self) -> float:
        """The weight of a fish one unit long."""
        return float(np.exp(self.params["ln_a"]))

    @property
    def b(self) -> float:
        """The exponent."""
        return self.params["b"]

    def _row(self) -> dict[str, Any]:
        ends = dict(self._rows.length.agg(["min", "max"]))
        return {"n": self.n, **ends, "a": self.a, "b": self.b, "r2": self.r2}

    @property
    def equation(self) -> str:
        """The relation written out, with its units."""
        weight, length = (unit or "unit not given" for unit in (self.weight_unit, self.length_unit))
        kind = self.length_type or "length of unstated type"
        return f"W = {rounded(self.a)} × L^{rounded(self.b)} (W: {weight}; L: {kind}, {length})"


def fit_relation(data: pd.DataFrame, x: str, y: str, form: str = "linear") -> Relation:
    """y = a + bx ("linear"), a x^b ("power") or a exp(bx) ("exponential").

    All three are fitted on the scale of y, so their AICs can be compared.
    """
    require_choice(form, ("linear", "power", "exponential"), "form of relation")
    rows = _enough(data, x, y, 2)
    if form == "linear":
        line = _line(rows[x], rows[y])
        params = dict(zip("ab", line.params, strict=True))
        return Relation(**_fields(form, data, rows, params, line.cov_params(), line.ssr, rows[y]))
    require_positive(rows[y])
    if form == "power":
        require_positive(rows[x])
    ln_a, b = _line(np.log(rows[x]) if form == "power" else rows[x], np.log(rows[y])).params
    return _curve(form, data, rows, [{"a": np.exp(ln_a), "b": b}])


def fit_length_weight(
    data: pd.DataFrame,
    *,
    length_unit: str | None = None,
    weight_unit: str | None = None,
    length_type: str | None = None,
) -> LengthWeight:
    """Regress log `weight` on log `length`. Units default to those `read_specimens` found.

    >>> pl.fit_length_weight(sharks).weight_unit
    'kg'
    """
    rows = _enough(data, "length", "weight", 2)
    require_positive(rows.length)
    require_positive(rows.weight)
    logs = np.log(rows)
    line = _line(logs.length, logs.weight)
    params = {"ln_a": line.params[0], "b": line.params[1]}
    fit = LengthWeight(
        **_fields("length–weight", data, rows, params, line.cov_params(), line.ssr, logs.weight),
        length_unit=length_unit or data.attrs.get("length_unit"),
        weight_unit=weight_unit or data.attrs.get("weight_unit"),
        length_type=length_type or data.attrs.get("length_type"),
        _log_jacobian=float(logs.weight.sum()),
    )
    if 2.5 <= fit.b <= 3.5:
        return fit
    doubt = (
        f"The exponent b is {fit.b:.2f}, outside the 2.5 to 3.5 of most fish. Check for mixed "
        "units, mistyped values or a narrow range of lengths."
    )
    return replace(fit, warnings=(*fit.warnings, doubt))


def fit_clasper(data: pd.DataFrame) -> Relation:
    """A sigmoid of `clasper` on `length`, from `lo` to `hi`, half done at x50 and 95% at x95."""
    rows = _enough(data, "length", "clasper", 4)
    lo, hi = rows.clasper.quantile([0.05, 0.95])
    span = np.ptp(rows.length)
    starts = [
        {"lo": lo, "hi": hi, "x50": middle, "x95": middle + width * span}
        for middle in rows.length.min() + span * np.array([0.25, 0.5, 0.75])
        for width in (0.05, 0.3)
    ]
    fit = _curve("sigmoid", data, rows, starts)
    x50, x95 = fit.params["x50"], fit.params["x95"]
    rises = (fit.params["hi"] - fit.params["lo"]) * (x95 - x50) > 0
    if rises and rows.length.min() < x50 < x95 < rows.length.max() and fit.stderr["x50"] < span / 4:
        return fit
    doubt = (
        "Claspers do not rise and then level off within these lengths, so the sigmoid is an "
        "extrapolation. Add males on both sides of maturity."
    )
    return replace(fit, warnings=(*fit.warnings, doubt))


def ancova(
    data: pd.DataFrame, x: str, y: str, *, by: str = "sex", log: bool = False
) -> pd.DataFrame:
    """F tests of whether groups differ in slope and, given one slope, in intercept."""
    source, data = data, data[column(data, by).notna()].reset_index(drop=True)
    rows = complete_rows(data, x, y)
    for label, members in groups(rows.assign(**{by: data[by]}), by):
        if members[x].nunique() < 2 or len(members) < 3:
            raise DataError(f"Group {label} has too few fish for a line. Add fish, or drop it.")
    if log:
        require_positive(rows[x])
        require_positive(rows[y])
        rows = np.log(rows)
    along = rows[[x]].to_numpy()
    member = pd.get_dummies(data[by][rows.index].astype(str)).to_numpy(dtype=float)
    designs = [[np.ones_like(along), along], [member, along], [member, member * along]]
    one, parallel, apart = (OLS(rows[y].to_numpy(), np.hstack(d)).fit() for d in designs)
    tests = [
        (name, *full.compare_f_test(reduced), int(full.df_resid))
        for name, full, reduced in [("slope", apart, parallel), ("intercept", parallel, one)]
    ]
    table = pd.DataFrame(tests, columns=["difference", "F", "p", "df", "df_residual"])
    table = table.set_index("difference").astype({"df": int})
    return made_from(table[["F", "df", "df_residual", "p"]], source)


def _enough(data: pd.DataFrame, x: str, y: str, parameters: int) -> pd.DataFrame:
    if x == y:
        raise DataError(f"'{x}' cannot be fitted against itself. Name two different columns.")
    rows = complete_rows(data, x, y)
    require_single_fish(rows)
    if len(rows) <= parameters or rows[x].nunique() < parameters or rows[y].nunique() < 2:
        raise DataError(
            f"Fitting {y} on {x} needs more than {parameters} fish that have both and differ in "
            f"both; {len(rows)} have both. Add fish."
        )
    return rows


def _line(x: pd.Series, y: pd.Series) -> Any:
    return OLS(y.to_numpy(), np.column_stack([np.ones(len(x)), x])).fit()


def _curve(
    form: str, data: pd.DataFrame, rows: pd.DataFrame, starts: list[dict[str, float]]
) -> Relation:
    (x, y), function = rows.to_numpy().T, FORMS[form][0]

    @np.errstate(all="ignore")
    def descend(start: dict[str, float]) -> tuple[float, dict[str, float], Array]:
        seen, unknown = [], np.full((len(start), len(start)), np.nan)

        def residuals(params: lmfit.Parameters) -> Array:
            misses = function(x, **params.valuesdict()) - y
            misses = np.nan_to_num(misses, nan=1e100).clip(-1e100, 1e100)
            seen.append((misses @ misses, params.valuesdict()))
            return misses

        limits = {"xtol": 1e-12, "ftol": 1e-13, "max_nfev": 999}
        result = lmfit.minimize(residuals, lmfit.create_params(**start), **limits)
        if result.aborted:  # lmfit then reads its parameters from memory that has been freed
            return *min(seen, key=itemgetter(0)), unknown
        found = getattr(result, "covar", None)
        return result.chisqr, result.params.valuesdict(), unknown if found is None else found

    rss, params, covariance = min(map(descend, starts), key=itemgetter(0))
    return Relation(**_fields(form, data, rows, params, covariance, rss, rows.iloc[:, 1]))


def _fields(
    form: str,
    data: pd.DataFrame,
    rows: pd.DataFrame,
    params: dict[str, float],
    covariance: Array,
    rss: float,
    y: pd.Series,
) -> dict[str, Any]:
    errors = np.sqrt(np.abs(np.diag(covariance)))
    warnings = [f"Only {len(rows)} fish were fitted, so the estimates are rough."] * (
        len(rows) < 10
    )
    if not np.isfinite(errors).all():
        warnings.append("The data cannot pin down this curve's parameters, so they have no SE.")
    return {
        "name": form,
        "x": rows.columns[0],
        "y": rows.columns[1],
        "params": Values(params),
        "stderr": Values(dict(zip(params, errors, strict=True))),
        "n": len(rows),
        "n_missing": len(data) - len(rows),
        "rss": float(rss),
        "df": len(rows) - len(params),
        "r2": float(1 - rss / np.sum((y - y.mean()) ** 2)),
        "warnings": tuple(warnings),
        "origin": origin_of(data),
        "_rows": rows,
        "_covariance": covariance,
    }
