"""What every result has in common: it cannot be changed, and it shows itself."""

import difflib
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from html import escape
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy import stats

from paperlib.cautions.caution import Caution
from paperlib.errors import DataError
from paperlib.results.formatting import SOURCES, inert, table_html, warnings_html
from paperlib.specimens.inputs import upper_tail
from paperlib.specimens.origin import Origin, made_from

# What R and the literature call things, in lower case, and what to use here.
OTHER_NAMES = {
    **dict.fromkeys(["l50", "a50", "lm50", "t50"], "x50"),
    **dict.fromkeys(["l95", "a95", "lm95", "t95"], "x95"),
    **dict.fromkeys(["summary", "report", "fit_report"], "table"),
    **dict.fromkeys(["coef", "coefficients", "estimates"], "params"),
    **dict.fromkeys(["confint", "conf_int", "ci"], "intervals"),
    **dict.fromkeys(["se", "bse"], "stderr"),
    **dict.fromkeys(["pvalue", "p_value"], "p"),
    "fitted": "predict",
    "nobs": "n",
}


class FixedDict(dict[Any, Any]):
    """A dictionary that cannot be changed."""

    def _refuse(self, *arguments: Any, **keywords: Any) -> Any:
        raise TypeError(
            "A result cannot be changed. Make a copy of this with dict(), and edit that."
        )

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)


class Values(FixedDict):
    """Named numbers that cannot be changed."""

    def __init__(self, values: Mapping[str, float]) -> None:
        super().__init__({name: float(value) for name, value in values.items()})

    def __setstate__(self, state: dict[str, Any]) -> None:
        dict.update(self, state["_values"])  # as earlier releases pickled them


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Result:
    """What an analysis returns. It shows itself in a notebook, and `table` gives its numbers.

    Attributes
    ----------
    warnings : tuple of Caution
        Sentences to act on. It is empty when there is no cause for doubt.
    origin : dict
        What the fish count as, such as synthetic or digitised, if that is known.
    """

    warnings: tuple[Caution, ...] = ()
    origin: Origin = field(default_factory=dict)

    def __post_init__(self) -> None:
        state = vars(self)
        state["warnings"] = tuple(map(Caution.of, self.warnings))
        for name, value in state.items():
            if type(value) is dict and not name.startswith("_"):
                state[name] = FixedDict(value)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"origin": {}} | state)  # the first release's results had no origin
        self.__post_init__()

    def is_doubted(self, kind: str) -> bool:
        """Whether it has a caution of this kind.

        Parameters
        ----------
        kind : str
            Such as "no_young_fish". Each of the `warnings` has its own as `.kind`.
        """
        return any(caution.kind == kind for caution in self.warnings)

    def table(self) -> pd.DataFrame:
        """The result as a table."""
        raise NotImplementedError

    def _doubted(self, *warnings: str) -> Self:
        """The same result, with these warnings too."""
        if not warnings:
            return self
        cautions = [*self.warnings, *map(Caution.of, warnings)]
        return replace(self, warnings=tuple(dict.fromkeys(cautions)))

    def _row(self) -> dict[str, Any]:
        """The main numbers, for a table with a row for each group."""
        raise NotImplementedError

    @staticmethod
    def _plot_several(*arguments: Any, **options: Any) -> Any:
        """The function that draws several results of this kind together."""
        raise DataError("Results of this kind have no plot. Use .table().")

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        params = vars(self).get("params", {})
        if name in params:
            return params[name]

        known = {word.lower(): word for word in dir(self) if not word.startswith("_")}
        wanted = OTHER_NAMES.get(name.lower(), name.lower())
        guess = ""
        for near in difflib.get_close_matches(wanted, known, n=1):
            brackets = "()" if callable(getattr(type(self), known[near], None)) else ""
            guess = f"Did you mean .{known[near]}{brackets}? "
        raise AttributeError(
            f"This result has no '{name}'. {guess}It has: {', '.join(known.values())}."
        )

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *vars(self).get("params", {})]

    def _heading(self) -> list[str]:
        evidence = self.origin.get("evidence")
        if evidence in SOURCES:
            return [*self._lines(), SOURCES[evidence]]
        return self._lines()

    def _lines(self) -> list[str]:
        """A title, then any lines that go above the table."""
        raise NotImplementedError

    def __repr__(self) -> str:
        cautions = [f"Caution. {warning}" for warning in self.warnings]
        return "\n".join([*self._heading(), self.table().to_string(float_format="%.4g"), *cautions])

    def _repr_html_(self) -> str:
        title, *lines = map(escape, self._heading())
        head = "<br>".join([f"<strong>{title}</strong>", *lines])
        return inert(f"<p>{head}</p>{table_html(self.table())}{warnings_html(self.warnings)}")


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Fit(Result):
    """Estimates from a sample of fish.

    Attributes
    ----------
    params, stderr : dict
        The estimates and their standard errors. Each estimate is an attribute too, as in `fit.k`.
    n, n_missing : int
        The fish that were fitted, and those that were left out for lack of a value.
    misfit : str
        The warning that says where the curve misses the fish. It is empty if none was found.
    """

    params: Values
    stderr: Values
    n: int
    n_missing: int
    misfit: str = ""
    _rows: pd.DataFrame = field(compare=False)

    @property
    def data(self) -> pd.DataFrame:
        """The rows that were fitted, under their original index."""
        return self._rows.copy()

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Symmetric intervals: each estimate ± a multiple of its SE.

        Parameters
        ----------
        level : float
            The confidence level.

        Returns
        -------
        DataFrame
            The estimate, se, lower and upper.
        """
        estimate = np.array(list(self.params.values()))
        se = np.array([self.stderr[name] for name in self.params])
        margin = self._quantile(level) * se
        table = {
            "estimate": estimate,
            "se": se,
            "lower": estimate - margin,
            "upper": estimate + margin,
        }
        return made_from(pd.DataFrame(table, pd.Index(list(self.params), name="parameter")), self)

    def best_intervals(self, level: float = 0.95) -> pd.DataFrame:
        """The intervals to report, of the kind that `interval_method` names.

        Parameters
        ----------
        level : float
            The confidence level.

        Returns
        -------
        DataFrame
            The estimate, se, lower and upper. What the data cannot give is blank.
        """
        return self.intervals(level)

    @property
    def interval_method(self) -> str:
        """The kind of interval that holds the truth most reliably for this fit, as "profile"."""
        return "t"

    @property
    def method(self) -> str:
        """How the estimates were made, in a few words."""
        return "least squares"

    def table(self) -> pd.DataFrame:
        """The estimates, with their standard errors and 95% intervals."""
        return self.intervals().rename(columns={"lower": "lower 95%", "upper": "upper 95%"})

    def _with_misfit(self, misfit: str) -> Self:
        return replace(self._doubted(misfit), misfit=misfit) if misfit else self

    def _row(self) -> dict[str, Any]:
        return {"n": self.n, **self.params}

    def _quantile(self, level: float) -> float:
        return float(stats.norm.ppf(upper_tail(level)))

    def _sample_size(self) -> str:
        return sample_size(self.n, self.n_missing)


def sample_size(n: int, n_missing: int, lacking: str = "a value") -> str:
    if n_missing:
        return f"n = {n} ({n_missing} more lack {lacking})"
    return f"n = {n}"


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class LeastSquaresFit(Fit):
    """A fit by least squares.

    Attributes
    ----------
    name : str
        The model, as a table of rankings names it.
    rss : float
        The residual sum of squares.
    df : int
        The residual degrees of freedom.

    Notes
    -----
    AIC and BIC follow R: they use the full likelihood, and count the variance as a parameter.
    """

    name: str
    rss: float
    df: int
    # A fit to logarithms needs Σ log y to put its likelihood on the scale of y.
    _log_jacobian: float = 0.0

    @property
    def sigma(self) -> float:
        """The residual standard deviation."""
        return math.sqrt(self.rss / self.df)

    @property
    def log_likelihood(self) -> float:
        """The log-likelihood at the estimates, as R's `logLik`."""
        if self.rss <= 0:
            return math.inf
        return -self.n / 2 * (math.log(2 * math.pi * self.rss / self.n) + 1) - self._log_jacobian

    @property
    def n_parameters(self) -> int:
        """The estimated parameters, and one for the variance."""
        return self.n - self.df + 1

    @property
    def aic(self) -> float:
        """Akaike's information criterion. Lower is better."""
        return 2 * self.n_parameters - 2 * self.log_likelihood

    @property
    def aicc(self) -> float:
        """AIC, corrected for a small sample."""
        p = self.n_parameters
        if self.n <= p + 1:
            return math.inf
        return self.aic + 2 * p * (p + 1) / (self.n - p - 1)

    @property
    def bic(self) -> float:
        """The Bayesian information criterion. Lower is better."""
        return self.n_parameters * math.log(self.n) - 2 * self.log_likelihood

    def _quantile(self, level: float) -> float:
        return float(stats.t.ppf(upper_tail(level), self.df))
