"""Choosing among models, averaging them, and asking whether groups grow alike."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats
from scipy.optimize import minimize_scalar

from paperlib.errors import DataError
from paperlib.formatting import p_is, rounded
from paperlib.growth import GrowthFit, fit_growth
from paperlib.inputs import Array, column, groups, not_for_bands, require_choice, upper_tail
from paperlib.origin import made_from, origin_of
from paperlib.priors import BayesFit
from paperlib.results import Result

CRITERIA = ("aicc", "aic", "bic")


def akaike_weights(scores: ArrayLike) -> Array:
    """Each model's share of the support, from its AIC, AICc or BIC."""
    values = np.asarray(scores, dtype=float)
    support = np.exp(-_above_best(values) / 2)
    return support / support.sum()


def _above_best(values: Array) -> Array:
    # A perfect fit scores −∞, which cannot be subtracted from itself.
    best = values.min()
    return np.subtract(values, best, out=np.zeros_like(values), where=values != best)


def compare_models(fits: Iterable[Any], criterion: str = "aicc") -> pd.DataFrame:
    """Fits to the same fish, best first, with each one's Δ and Akaike weight.

    Fits with priors are ranked by leave-one-out instead. The two forms of the von Bertalanffy curve
    are one model, so the second has a weight of zero.

    >>> ranking = pl.compare_models([pl.fit_growth(sharks), pl.fit_growth(sharks, "gompertz")])
    >>> round(float(ranking.akaike_weight.sum()), 6)
    1.0
    """
    require_choice(criterion, CRITERIA, "criterion")
    fits = list(fits.values() if isinstance(fits, Mapping) else fits)
    samples = [fit.data.sort_values(list(fit.data)).to_numpy() for fit in fits]
    if not fits or not all(np.array_equal(samples[0], sample) for sample in samples):
        raise DataError("Models can be compared only when all are fitted to the same fish.")
    if len({fit.name for fit in fits}) < len(fits):
        raise DataError("The same model is given twice, which would double its weight. Drop one.")
    if any(isinstance(fit, BayesFit) for fit in fits):
        return _leave_one_out(fits)
    if any(np.isnan(fit.aic) for fit in fits):
        raise DataError(not_for_bands("Ranking by AIC"))
    columns = ["n", "n_parameters", "aic", "aicc", "bic"]
    table = pd.DataFrame(
        [{"model": fit.name, **{name: getattr(fit, name) for name in columns}} for fit in fits]
    )
    # Ties, such as two forms of one curve, must not depend on the order given.
    table = table.sort_values("model").sort_values(
        criterion, key=lambda s: s.round(6), kind="stable"
    )
    scores = table[criterion].to_numpy()
    if np.isposinf(scores).all():
        raise DataError("There are too few fish for AICc. Add fish, or use criterion='aic'.")
    curves = table.model.map({fit.name: _identity(fit) for fit in fits})
    weights = akaike_weights(scores) * ~curves.duplicated().to_numpy()
    table = table.assign(delta=_above_best(scores), akaike_weight=weights / weights.sum())
    return made_from(table.set_index("model"), fits[0])


def _identity(fit: Any) -> str:
    """The same for two ways of writing one model."""
    if not isinstance(fit, GrowthFit):
        return str(fit.name)
    held = {"origin" if v == 0 else name: v for name, v in fit.fixed.items()}  # L0 = 0 is t0 = 0
    return repr([fit.model.removesuffix("_t0"), fit.error, sorted(held.items())])


def _leave_one_out(fits: list[Any]) -> pd.DataFrame:
    """`delta_se` is the standard error of each model's difference from the best."""
    if not all(isinstance(fit, BayesFit) for fit in fits):
        raise DataError("Fits with priors can be ranked only against each other. Drop the others.")
    fits = sorted(fits, key=lambda fit: (fit.looic, fit.name))
    each = np.array([-2 * fit.loo.to_numpy()[np.lexsort(fit.data.to_numpy().T)] for fit in fits])
    scores, errors = each.sum(axis=1), (each - each[0]).std(axis=1, ddof=1) * np.sqrt(fits[0].n)
    columns = {
        "looic": scores,
        "delta": _above_best(scores),
        "delta_se": errors,
        "weight": akaike_weights(scores),
    }
    table = pd.DataFrame({"model": [fit.name for fit in fits], "n": fits[0].n, **columns})
    return made_from(table.set_index("model"), fits[0])


def average_models(
    fits: Iterable[Any], ages: ArrayLike, level: float = 0.95, criterion: str = "aicc"
) -> pd.DataFrame:
    """The Akaike-weighted curve. Its SE includes the disagreement between the models."""
    fits = list(fits.values() if isinstance(fits, Mapping) else fits)
    shares = compare_models(fits, criterion).iloc[:, -1]
    fits = [fit for fit in fits if shares[fit.name] > 0]
    weights = shares[[fit.name for fit in fits]].to_numpy()
    bands = [fit.band(ages) for fit in fits]
    lengths, errors = (np.array([band[name] for band in bands]) for name in ("length", "se"))
    mean = weights @ lengths
    se = np.sqrt(weights @ (errors**2 + (lengths - mean) ** 2))
    margin = stats.norm.ppf(upper_tail(level)) * se
    return bands[0].assign(length=mean, se=se, lower=mean - margin, upper=mean + margin)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class GroupTest(Result):
    """Tests of whether groups share parameters. `chi2`, `df` and `p` test all of them at once."""

    name: str
    chi2: float
    df: int
    p: float
    n: int
    n_missing: int  # fish with no group, or no measurement
    separate_rss: float | None = None  # with a growth curve for each group
    _table: pd.DataFrame

    def table(self) -> pd.DataFrame:
        """A row for each test, named by what the groups are made to share."""
        return made_from(self._table.copy(), self)

    def _row(self) -> dict[str, Any]:
        return dict(self._table.loc["all"]) | {"df": self.df}

    def _lines(self) -> list[str]:
        missing = f" ({self.n_missing} more lack a value)" if self.n_missing else ""
        decision = "differ" if self.p < 0.05 else "cannot be told apart"
        verdict = f"The groups {decision} at the 5% level ({p_is(self.p)})."
        apart = (
            f", and separate curves have an RSS of {rounded(self.separate_rss)}"
            if self.separate_rss
            else ""
        )
        return [self.name, f"n = {self.n}{missing}{apart}. {verdict}"]


def kimura_test(
    data: pd.DataFrame,
    model: str = "von_bertalanffy",
    *,
    by: str = "sex",
    fixed: Mapping[str, float] | None = None,
    error: str = "additive",
) -> GroupTest:
    """Kimura's (1980) likelihood-ratio tests: each parameter shared between groups, then all.

    >>> pl.kimura_test(sharks, by="sex").df
    3
    """
    separate = {}
    for label, rows in groups(data, by):
        try:
            separate[label] = fit_growth(rows, model, fixed=fixed, error=error)
        except DataError as problem:
            raise DataError(f"In group {label}: {problem}") from None
    pooled = fit_growth(data[column(data, by).notna()], model, fixed=fixed, error=error)
    pooled._require_independent("Kimura's test")
    fits, free = list(separate.values()), [p for p in pooled.params if p not in pooled.fixed]
    rss, extra = sum(fit.rss for fit in fits), len(fits) - 1
    if rss <= 1e-18 * pooled.rss or not rss or not free:
        raise DataError("The test needs scatter about the curves, and a parameter left free.")
    shared = {name: (_shared_rss(fits, name, pooled), extra) for name in free}
    shared["all"] = pooled.rss, extra * len(free)
    table = pd.DataFrame.from_dict(shared, "index", columns=["rss", "df"]).rename_axis("shared")
    table.insert(1, "chi2", (pooled.n * np.log(table.rss / rss)).clip(lower=0))
    table["p"] = stats.chi2.sf(table.chi2, table.df)
    doubtful = [label for label, fit in separate.items() if not fit.asymptote_identified]
    return GroupTest(
        name=f"Kimura's test between {' and '.join(separate)}: {pooled.name}",
        chi2=float(table.chi2["all"]),
        df=int(table.df["all"]),
        p=float(table.p["all"]),
        n=pooled.n,
        n_missing=len(data) - len(pooled.data),
        origin=origin_of(data),
        warnings=tuple(
            f"Growth does not level off in group {label}, so the tests of L∞ and k are rough."
            for label in doubtful
        ),
        separate_rss=rss,
        _table=table,
    )


def _shared_rss(fits: list[GrowthFit], name: str, pooled: GrowthFit) -> float:
    """The least RSS with one parameter in common. Given its value, the groups are independent."""
    problems = [replace(fit._solution.problem, fixed=fit.fixed) for fit in fits]

    def total(value: float) -> float:
        return min(sum(problem.holding(**{name: value}).solve().rss for problem in problems), 1e300)

    # Each group's profile rises away from its own estimate, so the best value lies among them.
    estimates = np.array([fit.params[name] for fit in [*fits, pooled]])
    estimates = np.unique(estimates[np.isfinite(estimates)])
    spacing = np.geomspace if (estimates > 0).all() else np.linspace
    grid = np.unique([*spacing(estimates[0], estimates[-1], 6), *estimates])
    scores = [total(value) for value in grid]
    best = int(np.argmin(scores))
    low, high = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    search = minimize_scalar(total, bounds=(low, high), options={"xatol": 1e-5 * (high - low)})
    return float(min(search.fun, scores[best], pooled.rss))
