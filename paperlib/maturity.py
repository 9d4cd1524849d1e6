"""Maturity ogives: the proportion mature by length or by age."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats
from scipy.special import expit, log_expit, xlogy

from paperlib.bootstrap import Bootstrap, summarise
from paperlib.comparison import GroupTest
from paperlib.errors import DataError, first_few
from paperlib.formatting import p_is, rounded
from paperlib.inputs import (
    Array,
    column,
    complete_rows,
    groups,
    require_positive,
    require_single_fish,
    upper_tail,
)
from paperlib.maturity_doubts import doubts, no_curve
from paperlib.numerics import ogive_solver as solver
from paperlib.numerics.ogive_intervals import Profile, refit_resamples
from paperlib.origin import origin_of
from paperlib.plots import plot_maturity
from paperlib.results import Fit, Values
from paperlib.vocabulary import MATURITY, MISSING, word

LN19 = math.log(19)  # the logit of 0.95


def stages_to_binary(stages: ArrayLike, mapping: Mapping[Any, int] | None = None) -> pd.Series:
    """0 for immature and 1 for mature. Stages need a mapping, such as {1: 0, 2: 0, 3: 1}."""
    values = pd.Series(stages)
    known = MATURITY if mapping is None else {word(k): v for k, v in mapping.items()}
    if any(value not in (0, 1) for value in known.values()):
        raise DataError("A stage mapping must give 0 (immature) or 1 (mature) for each stage.")
    words = {value: word(value) for value in values.dropna().unique()}
    if unknown := sorted({w for w in words.values() if w not in known and w not in MISSING}):
        raise DataError(
            f"It is not known whether stage {first_few(unknown)} is mature. Give every stage in a "
            "mapping, as in stages_to_binary(stages, {1: 0, 2: 1}), where 1 means mature."
        )
    lookup = {value: known.get(text, np.nan) for value, text in words.items()}
    return values.astype(object).map(lookup).astype(float)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Ogive(Fit):
    """x50 and x95 are where the curve reaches 50% and 95% of Pmax.

    Where no curve can be estimated they are NaN, `warnings` says why, and `bracket` holds the
    largest immature and the smallest mature fish.
    """

    x: str
    slope: float
    deviance: float
    null_deviance: float
    bracket: tuple[float, float]
    _pmax: float | None  # None when estimated
    _theta: Array
    _covariance: Array

    _plot_several = staticmethod(plot_maturity)

    @property
    def x50(self) -> float:
        """L50 or A50: the length or age at which the curve is half-way up."""
        return self.params["x50"]

    @property
    def x95(self) -> float:
        """L95 or A95: the length or age at which the curve is 95% of the way up."""
        return self.params["x95"]

    @property
    def pmax(self) -> float:
        """The proportion at which the curve levels off."""
        return self.params["pmax"] if self._pmax is None else self._pmax

    @property
    def estimated(self) -> bool:
        """False when the data cannot support a curve."""
        return math.isfinite(self.slope)

    @cached_property
    def glm(self) -> Any:
        """The statsmodels GLM of the same fish, as in `ogive.glm.summary()`.

        It takes Pmax as known, so its SEs are smaller than ours when Pmax was estimated.
        """
        if not self.estimated:
            raise DataError(f"There is no GLM for these fish. {self.warnings[0]}")
        design = self._rows.assign(const=1.0)[["const", self.x]]
        start = self.slope * np.array([-self.x50, 1])
        return solver.glm(self._rows.mature, design, self.pmax, start)

    def plot(self, **options: Any) -> Any:
        """Draw the ogive over the observed proportions. See `plot_maturity` for the options."""
        return plot_maturity(self, **options)

    @property
    def equation(self) -> str:
        """The ogive written out with its numbers."""
        if not self.estimated:
            return "No curve can be estimated"
        x50, x95 = rounded(self.x50), rounded(self.x95)
        exponent = f"−ln 19 ({self.x} − {x50}) / ({x95} − {x50})"
        return f"P = {rounded(self.pmax, 3)} / (1 + exp({exponent}))"

    def predict(self, x: ArrayLike) -> Any:
        """The proportion mature."""
        return self.pmax * expit(self.slope * (np.asarray(x, dtype=float) - self.x50))

    @np.errstate(all="ignore")
    def band(self, x: ArrayLike, level: float = 0.95) -> pd.DataFrame:
        """A confidence band, by the delta method on the logit scale."""
        at = np.atleast_1d(np.asarray(x, dtype=float))
        z = self._standardise(at)
        odds, top = self._theta[0] + self._theta[1] * z, self.pmax
        jacobian = np.array([np.ones_like(z), z])
        if self._pmax is None:  # the ceiling is uncertain too, so work with logit P itself
            short = 1 - top + top * expit(-odds)
            jacobian = np.array([*jacobian * expit(-odds), np.full_like(z, 1 - top)]) / short
            odds, top = np.log(top) + log_expit(odds) - np.log(short), 1.0
        se = np.sqrt(np.einsum("in,ij,jn->n", jacobian, self._covariance, jacobian))
        margin = self._quantile(level) * se
        limits = {"lower": top * expit(odds - margin), "upper": top * expit(odds + margin)}
        return pd.DataFrame({self.x: at, "proportion": self.predict(at), **limits})

    def profile_intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Limits from the profile likelihood with Firth's penalty. Report these.

        They cover the truth better than `intervals` does, and exist even where immature and mature
        fish do not overlap. The estimates stay those of the fit. ∞ means that there is no limit.
        """
        x, y = self._rows.to_numpy().T
        if y.min() == y.max():
            raise DataError(self.warnings[0])
        z, table = self._standardise(x), self.intervals(level)
        sign = np.sign(self.slope if self.estimated else z @ y) or 1
        limits = Profile.of(z, y, self._pmax, sign).limits(stats.norm.ppf(upper_tail(level)) ** 2)
        for name, ends in limits.items():
            sizes = x.mean() + x.std(ddof=1) * np.array(ends)
            if self.bracket[0] <= self.bracket[1]:
                # A step anywhere in the gap fits perfectly, though the penalty would rule some out.
                sizes = np.array([min(sizes[0], self.bracket[0]), max(sizes[1], self.bracket[1])])
            table.loc[name, ["lower", "upper"]] = ends if name == "pmax" else sizes
        return table

    def deviance_test(self) -> pd.Series:
        """Whether the ogive explains more than one proportion for every size."""
        chi2, df = self.null_deviance - self.deviance, len(self._theta) - 1
        return pd.Series({"chi2": chi2, "df": df, "p": stats.chi2.sf(chi2, df)})

    def bootstrap(self, n_resamples: int = 10_000, seed: int = 1) -> Bootstrap:
        """Refit to fish drawn with replacement. The same seed gives the same result."""
        if not self.estimated:
            raise DataError(f"There is no ogive to bootstrap. {self.warnings[0]}")
        x, y = self._rows.sort_values([self.x, "mature"]).to_numpy().T
        refits = refit_resamples(
            self._standardise(x), y, self._theta, self._pmax, n_resamples, seed
        )
        samples = pd.DataFrame(_natural(refits, self._rows[self.x])).replace(
            [np.inf, -np.inf], np.nan
        )
        return summarise(
            samples,
            self.params,
            seed=seed,
            origin=self.origin,
            cause="separated (mature and immature fish did not overlap) or found no best fit",
            original=SimpleNamespace(**self.params),
            refits=[SimpleNamespace(**{name: v.to_numpy() for name, v in samples.items()})],
            inherited=(),
        )

    def _row(self) -> dict[str, Any]:
        return super()._row() | dict(self.deviance_test())

    def _standardise(self, x: Array) -> Array:
        return _standardise(x, self._rows[self.x])

    def _lines(self) -> list[str]:
        facts = f"{self._sample_size()}, {self._rows.mature.sum():.0f} mature"
        if self.estimated:
            test = self.deviance_test()
            facts += f"; deviance explained {test.chi2:.1f} on {test.df:.0f} df ({p_is(test.p)})"
        return [f"Maturity by {self.x}", self.equation, facts]


def fit_maturity(
    data: pd.DataFrame,
    x: str = "length",
    *,
    pmax: float | None = 1.0,
    stages: Mapping[Any, int] | None = None,
) -> Ogive:
    """Fit a binomial GLM to the `mature` column, by "length", "age" or any other column.

    `pmax` is the proportion at which the curve levels off; None estimates it. `stages` maps
    stages to 0 or 1 where `mature` is not already 0/1, True/False or plain words.

    >>> ogive = pl.fit_maturity(sharks, "length")
    >>> round(float(ogive.predict(ogive.x50)), 2)
    0.5
    """
    if pmax is not None and not (isinstance(pmax, Real) and 0 < pmax <= 1):
        raise DataError(f"pmax must be above 0 and at most 1, or None to estimate it: {pmax!r}.")
    binary = stages_to_binary(column(data, "mature"), stages).to_numpy()
    rows = complete_rows(data.assign(mature=binary), x, "mature")
    require_positive(rows[x], or_zero=True)
    require_single_fish(rows)
    if rows[x].nunique() < 2:
        raise DataError(f"An ogive needs fish of known maturity at two or more values of {x}.")
    sizes, y = rows.sort_values([x, "mature"]).to_numpy().T
    z = _standardise(sizes, rows[x])
    bracket = float(rows[x][rows.mature == 0].max()), float(rows[x][rows.mature == 1].min())
    theta, covariance, deviance = _estimate(z, y, pmax)
    params = {name: value[0] for name, value in _natural(theta[None], rows[x]).items()}
    stderr = _standard_errors(theta, covariance, rows[x])
    slope = theta[1] / rows[x].std()
    if np.isnan(slope):
        warnings = [no_curve(rows, x, bracket)]
    else:
        warnings = doubts(rows, x, params, stderr, 0 < covariance[1, 1] < (theta[1] / 2) ** 2)
    return Ogive(
        x=x,
        params=Values(params),
        stderr=Values(stderr),
        slope=float(slope),
        deviance=float(deviance),
        null_deviance=float(-2 * np.sum(xlogy(y, y.mean()) + xlogy(1 - y, 1 - y.mean()))),
        bracket=bracket,
        n=len(rows),
        n_missing=len(data) - len(rows),
        warnings=tuple(warnings),
        origin=origin_of(rows),
        _rows=rows,
        _pmax=pmax,
        _theta=theta,
        _covariance=covariance,
    )


def compare_maturity(
    data: pd.DataFrame, x: str = "length", *, by: str = "sex", pmax: float | None = 1.0
) -> GroupTest:
    """A likelihood-ratio test of one ogive for all groups against one for each."""
    separate = {label: fit_maturity(rows, x, pmax=pmax) for label, rows in groups(data, by)}
    for label, ogive in separate.items():
        if not ogive.estimated:
            raise DataError(f"Group {label} has no ogive to compare. {ogive.warnings[0]}")
    pooled = fit_maturity(data[column(data, by).notna()], x, pmax=pmax)
    chi2 = max(pooled.deviance - sum(ogive.deviance for ogive in separate.values()), 0.0)
    df = len(pooled.params) * (len(separate) - 1)
    p = float(stats.chi2.sf(chi2, df))
    return GroupTest(
        name=f"Maturity by {x}, compared between {' and '.join(separate)}",
        chi2=chi2,
        df=df,
        p=p,
        n=pooled.n,
        n_missing=len(data) - pooled.n,
        origin=origin_of(data),
        _table=pd.DataFrame({"shared": ["all"], "chi2": chi2, "df": df, "p": p}).set_index(
            "shared"
        ),
    )


def _standardise(x: Array, sample: pd.Series) -> Array:
    return (x - sample.mean()) / sample.std()


@np.errstate(all="ignore")
def _estimate(z: Array, y: Array, pmax: float | None) -> tuple[Array, Array, float]:
    """Parameters, covariance and deviance; all NaN when there is no finite best slope."""
    distinct, which = np.unique(z, return_inverse=True)
    counts, mature = np.bincount(which).astype(float), np.bincount(which, y)
    size = 3 if pmax is None else 2
    nothing = np.full(size, np.nan), np.full((size, size), np.nan), np.nan
    if not solver.overlap(counts, mature):
        return nothing
    theta = solver.search(distinct, counts, mature, pmax)
    if not solver.gradual(theta[None], distinct, counts)[0]:
        return nothing
    at_ceiling = pmax is None and theta[2] > 12
    theta[2:] = theta[2:].clip(max=30)
    theta, deviance = solver.finish_with_glm(z, y, theta, pmax)
    objective = solver.objective(distinct, counts[None], mature[None], pmax)
    information = objective(theta[None], np.array([0]))[2][0]
    covariance, kept = np.zeros((size, size)), slice(2 if at_ceiling else size)
    covariance[kept, kept] = np.linalg.pinv(information[kept, kept])
    return theta, covariance, deviance


@np.errstate(all="ignore")
def _natural(theta: Array, sample: pd.Series) -> dict[str, Array]:
    a, b = theta[:, 0], theta[:, 1]
    centre, spread = sample.mean(), sample.std()
    params = {"x50": centre - spread * a / b, "x95": centre + spread * (LN19 - a) / b}
    return params | ({"pmax": expit(theta[:, 2])} if theta.shape[1] == 3 else {})


@np.errstate(all="ignore")
def _standard_errors(theta: Array, covariance: Array, sample: pd.Series) -> dict[str, float]:
    """The delta method, as in R's `dose.p`."""
    errors = {}
    for name, target in [("x50", 0.0), ("x95", LN19)]:
        slope = -sample.std() / theta[1] * np.array([1, (target - theta[0]) / theta[1]])
        errors[name] = np.sqrt(slope @ covariance[:2, :2] @ slope)
    if len(theta) == 3:
        top = expit(theta[2])
        errors["pmax"] = top * (1 - top) * np.sqrt(covariance[2, 2]) or np.nan
    return errors
