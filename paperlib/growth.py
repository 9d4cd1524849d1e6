"""Fitting a growth curve to lengths at age."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import lmfit
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from paperlib.bootstrap import Bootstrap, at_limit, summarise
from paperlib.curves import MODELS, Curve, check_parameters, unchecked_curve
from paperlib.errors import DataError
from paperlib.formatting import rounded
from paperlib.growth_doubts import NO_SCATTER, asymptote_identified, doubts, k_identified
from paperlib.inputs import (
    Array,
    complete_rows,
    fish_of_bands,
    not_for_bands,
    require_choice,
    require_positive,
    upper_tail,
)
from paperlib.numerics.growth_intervals import clustered_covariance, profile_limit, refit_resamples
from paperlib.numerics.growth_solver import Problem, Solution, polish
from paperlib.origin import made_from, origin_of
from paperlib.plots import plot_growth
from paperlib.results import Fit, LeastSquaresFit, Values

ERRORS = ("additive", "lognormal")


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class CurveFit(Fit):
    """What a growth fit has, whether it was made by least squares or with priors."""

    model: str
    error: str
    curve: Curve
    asymptote_identified: bool
    k_identified: bool  # False if no fish was caught while still growing

    _plot_several = staticmethod(plot_growth)

    @property
    def L0(self) -> float:
        """Length at age zero, whichever form was fitted."""
        return self.params.get("L0", self.curve.L0)

    @property
    def t0(self) -> float:
        """Age at length zero. Only a von Bertalanffy curve has one; the others give −∞."""
        return self.params.get("t0", self.curve.t0)

    def plot(self, data: pd.DataFrame | None = None, **options: Any) -> Any:
        """Draw the curve and its band over the fish. The options are those of `plot_growth`."""
        return plot_growth(self, data, **options)

    @property
    def equation(self) -> str:
        """The curve written out with its numbers."""
        return self.curve.equation

    def predict(self, ages: ArrayLike) -> Any:
        """Length at each age: the mean, or with lognormal error the median."""
        return self.curve.predict(ages)

    def age_at(self, length: ArrayLike) -> Any:
        """The age at which the curve reaches each length."""
        return self.curve.age_at(length)

    def increments(self, ages: ArrayLike) -> pd.DataFrame:
        """Length at each age, and the growth over the year that follows."""
        return made_from(self.curve.increments(ages), self)

    def residuals(self) -> pd.DataFrame:
        """Each fish with its fitted length and its residual, on the scale that was fitted."""
        rows = self.data.assign(fitted=self.predict(self._rows.age))
        scale = np.log if self.error == "lognormal" else np.asarray
        return rows.assign(residual=scale(rows.length) - scale(rows.fitted))


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class GrowthFit(CurveFit, LeastSquaresFit):
    """A fitted growth curve. With lognormal error, `rss` and `sigma` are on the log scale."""

    fixed: Values
    _fish: Array | None  # for back-calculated bands: each one's fish, in the solver's order
    _solution: Solution
    _covariance: Array  # of the solver's parameters

    @cached_property
    def lmfit(self) -> Any:
        """lmfit's result for the same curve and fish, started at these estimates.

        `print(fit.lmfit.fit_report())` shows it. Its AIC and BIC leave out a constant.
        """
        self._require_asymptote("hand to lmfit")
        self._require_independent("lmfit")
        scale = np.log if self.error == "lognormal" else np.asarray

        def from_birth(age: Array, Linf: float, k: float, L0: float) -> Array:
            return scale(unchecked_curve(self.model, Linf=Linf, k=k, L0=L0).predict(age))

        def from_t0(age: Array, Linf: float, k: float, t0: float) -> Array:
            return scale(unchecked_curve(self.model, Linf=Linf, k=k, t0=t0).predict(age))

        name = self.model if self.error == "additive" else f"log of {self.model}"
        model = lmfit.Model(from_t0 if "t0" in self.params else from_birth, name=name)
        start = {n: {"value": v, "vary": n not in self.fixed} for n, v in self.params.items()}
        ages, lengths = self._rows.to_numpy().T
        return model.fit(scale(lengths), lmfit.create_params(**start), age=ages)

    def band(self, ages: ArrayLike, level: float = 0.95, kind: str = "confidence") -> pd.DataFrame:
        """Where the curve lies ("confidence") or a new fish would ("prediction"): delta method."""
        require_choice(kind, ("confidence", "prediction"), "kind of band")
        problem, at = self._solution.problem, np.atleast_1d(np.asarray(ages, dtype=float))
        _, slopes = problem.evaluate(self._solution.theta[None], problem.scaled_age(at))
        jacobian = np.concatenate(slopes)
        variance = np.einsum("in,ij,jn->n", jacobian, self._covariance, jacobian)
        variance = problem.rss(1.0) * np.maximum(variance, 0)
        se = np.sqrt(variance + (self.sigma**2 if kind == "prediction" else 0))
        length, margin = self.predict(at), self._quantile(level) * se
        with np.errstate(over="ignore"):
            if self.error == "lognormal":
                # A length that is not above zero has no logarithm, and so no band.
                size = np.where(length > 0, length, np.nan)
                se, lower, upper = se * size, size * np.exp(-margin), size * np.exp(margin)
            else:
                lower, upper = length - margin, length + margin
        return pd.DataFrame({"age": at, "length": length, "se": se, "lower": lower, "upper": upper})

    def profile_intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Profile-likelihood limits, as R's `confint`. ∞ (or 0 for k) means there is none."""
        self._require_asymptote("profile")
        self._require_independent("A profile")
        table = self.intervals(level)
        worst = self.rss * (1 + self._quantile(level) ** 2 / self.df)
        for name, estimate in self.params.items():
            if name in self.fixed or self.sigma <= 1e-9 * self._rows.length.max():
                continue
            step = np.fmin(self.stderr[name], max(abs(estimate), 1e-3 * self.stderr[name]))
            if not (np.isfinite(estimate) and 0 < step < np.inf):  # there is nowhere to start
                table.loc[name, ["lower", "upper"]] = np.nan
                continue
            table.loc[name, ["lower", "upper"]] = [
                profile_limit(self._solution.problem, name, estimate, side * step, worst)
                for side in (-1, 1)
            ]
        return table

    def bootstrap(self, n_resamples: int = 10_000, seed: int = 1) -> Bootstrap:
        """Refit to fish drawn with replacement. The same seed gives the same result.

        A resample that does not level off counts as L∞ = ∞, so a limit may be infinite.
        """
        self._require_asymptote("bootstrap")
        if self._rows.attrs.get("means"):
            raise DataError("These lengths are means, so there are no single fish to resample.")
        refits = refit_resamples(self._solution, n_resamples, seed, self._fish)
        limits = {name: at_limit(*(c.params[name] for c in refits)) for name in self.params}
        samples = pd.DataFrame(limits)
        endless = int(np.isinf(samples.Linf).sum())
        said = (
            f"{endless:,} of {n_resamples:,} resamples do not level off, and count as L∞ = ∞. The "
            "data cannot rule out growth that goes on, so L∞ and longevity may have no upper limit."
        )
        return summarise(
            samples.assign(**self.fixed).where(samples.k.notna(), axis=0),
            self.params,
            seed=seed,
            origin=self.origin,
            cause="had no best fit",
            original=self.curve,
            refits=refits,
            inherited=(() if self.asymptote_identified else self.warnings)
            + (said,) * (endless > n_resamples / 100),
        )

    @property
    def n_fish(self) -> int:
        """The number of fish. It is below `n` when the rows are back-calculated bands."""
        return self.n if self._fish is None else int(self._fish.max()) + 1

    @property
    def log_likelihood(self) -> float:
        """As R's `logLik`. NaN for bands, which are not independent, and so are AIC and BIC."""
        return super().log_likelihood if self._fish is None else np.nan

    def _quantile(self, level: float) -> float:
        return float(
            stats.t.ppf(upper_tail(level), self.df if self._fish is None else self.n_fish - 1)
        )

    def _require_independent(self, what: str) -> None:
        if self._fish is not None:
            raise DataError(not_for_bands(what))
        if self.n < len(self._rows):
            raise DataError(NO_SCATTER)

    def _require_asymptote(self, action: str) -> None:
        if self._solution.capped:
            raise DataError(
                f"Growth does not level off in these data, so there is no L∞ to {action}. "
                "Fix L0 or L∞ at a known value, or try another model."
            )

    def _lines(self) -> list[str]:
        scatter = "SD of log length" if self.error == "lognormal" else "residual SD"
        bands = f"bands of {self.n_fish} fish, whose SEs allow for that"
        score = f"AICc {self.aicc:.2f}" if self._fish is None else f"from {bands}"
        facts = f"{self._sample_size()}, {scatter} {rounded(self.sigma, 3)}, {score}"
        return [f"Growth: {self.name}", self.equation, facts]


def fit_growth(
    data: pd.DataFrame,
    model: str = "von_bertalanffy",
    *,
    fixed: Mapping[str, float] | None = None,
    error: str = "additive",
) -> GrowthFit:
    """Fit a growth curve to the `age` and `length` columns. No starting values are needed.

    `model` is "von_bertalanffy", "gompertz" or "logistic" (Linf, k, L0), or "von_bertalanffy_t0"
    (Linf, k, t0). `fixed` holds parameters at known values, as in {"L0": 39.5}. `error` is
    "additive" (the same scatter at every length) or "lognormal" (scatter grows with length).

    >>> fit = pl.fit_growth(sharks, "gompertz", fixed={"L0": 55})
    >>> fit.L0
    55.0
    >>> ax = fit.plot()
    """
    check_parameters(model, fixed or {})
    require_choice(error, ERRORS, "kind of error")
    held = Values(fixed or {})
    rows = complete_rows(data, "age", "length")
    within = _within_means(data, rows, error)
    # If nothing is known of the scatter, a mean is weighted by its fish but is one observation.
    observed = rows.drop_duplicates() if np.isnan(within) else rows
    _require_enough(observed, held)
    n = len(observed)
    # One order for the same fish, so that even a bootstrap ignores the order of the rows.
    order = np.lexsort([rows.length, rows.age])
    ages, lengths = rows.to_numpy()[order].T
    fish = fish_of_bands(data[data[["age", "length"]].notna().all(axis=1).to_numpy()])
    if fish is not None and fish.max() < 3:
        raise DataError("A curve fitted to bands needs at least 4 fish, to tell how fish differ.")
    fish = None if fish is None else pd.factorize(fish[order])[0]
    solution = Problem(
        model, held, error == "lognormal", ages, lengths, np.nan_to_num(within)
    ).solve()
    if not np.isfinite(solution.rss):
        raise DataError("No curve with those fixed values fits these fish. Check their units.")
    solution, covariance = polish(solution)
    problem, theta = solution.problem, solution.theta
    df = n - 3 + len(held)
    covariance = covariance * solution.rss / problem.rss(1.0) / df
    covariance = covariance if fish is None else clustered_covariance(solution, fish)
    covariance = covariance * np.nan if np.isnan(within) else covariance
    params = Values({**problem.curve(theta).params, **held})
    stderr = Values(_standard_errors(solution, covariance))
    extras = [f"{name} = {value:g}" for name, value in sorted(held.items())]
    return GrowthFit(
        name=", ".join([MODELS[model].title, *extras, *["lognormal"] * (error == "lognormal")]),
        model=model,
        error=error,
        fixed=held,
        params=params,
        stderr=stderr,
        curve=problem.curve(theta),
        n=n,
        n_missing=len(data) - len(rows),
        rss=solution.rss,
        df=df,
        asymptote_identified=asymptote_identified(solution, params),
        k_identified=k_identified(solution),
        warnings=(NO_SCATTER,) * bool(np.isnan(within))
        + tuple(doubts(solution, params, stderr, held, n if fish is None else fish.max() + 1)),
        origin=origin_of(rows),
        _rows=rows,
        _fish=fish,
        _solution=solution,
        _covariance=covariance,
        _log_jacobian=float(np.log(observed.length).sum()) if error == "lognormal" else 0.0,
    )


def _within_means(data: pd.DataFrame, rows: pd.DataFrame, error: str) -> float:
    """The sum of squares that is hidden where a mean stands for many fish. NaN if it is unknown."""
    if not rows.attrs.get("means") or not rows.duplicated().any():
        return 0.0
    if "length_sd" not in data or error != "additive":
        return np.nan
    means = data.dropna(subset=["age", "length"])[["age", "length", "length_sd"]]
    return float(means.length_sd[means.duplicated()].pow(2).sum(skipna=False))


def _require_enough(rows: pd.DataFrame, fixed: Mapping[str, float]) -> None:
    require_positive(rows.age, or_zero=True)
    require_positive(rows.length)
    free = 3 - len(fixed)
    if len(rows) <= free:
        raise DataError(
            f"Fitting {free} parameters needs at least {free + 1} fish with both an age and a "
            f"length, and there are {len(rows)}. Add fish, or fix L0."
        )
    # Fish at the age where the curve is pinned say nothing about the rest of it.
    pinned = fixed.get("t0", 0.0 if "L0" in fixed else np.nan)
    ages = rows.age[rows.age != pinned].nunique()
    if ages < free:
        raise DataError(
            f"Fitting {free} parameters needs fish of at least {free} different ages, and there "
            f"are {ages}. Add other ages, or fix a parameter such as L0."
        )
    if "t0" in fixed and fixed["t0"] >= rows.age.max():
        raise DataError("t0 is the age at length zero, so it must be below the ages of the fish.")


@np.errstate(all="ignore")
def _standard_errors(solution: Solution, covariance: Array) -> dict[str, float]:
    """Carry the covariance over to L∞, k and L0 or t0. A held parameter has no SE."""
    problem, theta = solution.problem, solution.theta
    steps = np.diag(1e-6 * np.maximum(np.abs(theta), 1e-2))
    above, below = problem.curve(theta + steps).params, problem.curve(theta - steps).params
    errors = {}
    for name in above:
        slope = (above[name] - below[name]) / (2 * steps.diagonal())
        unknown = name in problem.fixed or solution.capped
        errors[name] = np.nan if unknown else np.sqrt(slope @ covariance @ slope)
    return errors
