"""Likelihood-ratio tests of whether the sexes, or other groups, grow and mature alike."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from paperlib.errors import DataError
from paperlib.formatting import p_is, rounded
from paperlib.groups import grouped, groups
from paperlib.growth import fit_growth
from paperlib.growth_fit import GrowthFit
from paperlib.maturity import fit_maturity
from paperlib.numerics.growth_solver import rss_sharing
from paperlib.origin import made_from, origin_of
from paperlib.results import Result, sample_size


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class GroupTest(Result):
    """Tests of whether groups share parameters, from `kimura_test` or `compare_maturity`.

    Attributes
    ----------
    name : str
        What was compared.
    chi2, df, p : float
        The test of all the parameters at once. `table` has the others.
    n, n_missing : int
        The fish that were compared, and those that lack a group or a measurement.
    separate_rss : float or None
        The residual sum of squares with a growth curve for each group.
    """

    name: str
    chi2: float
    df: int
    p: float
    n: int
    n_missing: int
    separate_rss: float | None = None
    _table: pd.DataFrame

    def table(self) -> pd.DataFrame:
        """A row for each test, named by what the groups are made to share."""
        return made_from(self._table.copy(), self)

    def _row(self) -> dict[str, Any]:
        return dict(self._table.loc["all"]) | {"df": self.df}

    def _lines(self) -> list[str]:
        facts = sample_size(self.n, self.n_missing)
        if self.separate_rss:
            facts += f", and separate curves have an RSS of {rounded(self.separate_rss)}"
        decision = "differ" if self.p < 0.05 else "cannot be told apart"
        return [self.name, f"{facts}. The groups {decision} at the 5% level ({p_is(self.p)})."]


def kimura_test(
    data: pd.DataFrame,
    model: str = "von_bertalanffy",
    *,
    by: str = "sex",
    fixed: Mapping[str, float] | None = None,
    error: str = "additive",
) -> GroupTest:
    """Test whether groups share a growth curve: each parameter in turn, and then all of them.

    Parameters
    ----------
    data : DataFrame
        Fish with an `age` and a `length`.
    model, fixed, error
        As for `fit_growth`.
    by : str
        The column whose values are the groups. Unsexed fish are in no group of `sex`.

    Returns
    -------
    GroupTest
        A small p means that the groups differ.

    Notes
    -----
    For n fish, χ² = n ln(RSS with the parameter shared / RSS with a curve for each group).

    References
    ----------
    Kimura 1980, Fishery Bulletin 77, 765–776.

    Examples
    --------
    >>> pl.kimura_test(sharks, by="sex").df
    3
    """
    separate = {}
    for label, rows in groups(data, by):
        try:
            separate[label] = fit_growth(rows, model, fixed=fixed, error=error)
        except DataError as problem:
            raise DataError(f"In group {label}: {problem}") from None
    pooled = fit_growth(grouped(data, by), model, fixed=fixed, error=error)
    pooled._require_independent("Kimura's test")

    fits = list(separate.values())
    free = [name for name in pooled.params if name not in pooled.fixed]
    separate_rss = sum(fit.rss for fit in fits)
    if separate_rss <= 1e-18 * pooled.rss or not free:
        raise DataError("The test needs scatter about the curves, and a parameter left free.")

    table = pd.DataFrame(index=pd.Index([*free, "all"], name="shared"))
    table["rss"] = [*(_shared_rss(name, fits, pooled) for name in free), pooled.rss]
    table["chi2"] = (pooled.n * np.log(table.rss / separate_rss)).clip(lower=0)
    table["df"] = len(fits) - 1
    table.loc["all", "df"] *= len(free)
    table["p"] = stats.chi2.sf(table.chi2, table.df)

    warnings = [
        f"Growth does not level off in group {label}, so the tests of L∞ and k are rough."
        for label, fit in separate.items()
        if not fit.asymptote_identified
    ]
    return GroupTest(
        name=f"Kimura's test between {' and '.join(separate)}: {pooled.name}",
        chi2=float(table.chi2["all"]),
        df=int(table.df["all"]),
        p=float(table.p["all"]),
        n=pooled.n,
        n_missing=len(data) - len(pooled.data),
        origin=origin_of(data),
        warnings=tuple(warnings),
        separate_rss=separate_rss,
        _table=table,
    )


def _shared_rss(name: str, fits: list[GrowthFit], pooled: GrowthFit) -> float:
    """The least RSS when the groups have one parameter in common."""
    estimates = [fit.params[name] for fit in [*fits, pooled]]
    return min(rss_sharing(name, [fit._solution for fit in fits], estimates), pooled.rss)


def compare_maturity(
    data: pd.DataFrame, x: str = "length", *, by: str = "sex", pmax: float | None = 1.0
) -> GroupTest:
    """Test whether groups share a maturity ogive.

    Parameters
    ----------
    data : DataFrame
        Fish with a `mature` column.
    x, pmax
        As for `fit_maturity`.
    by : str
        The column whose values are the groups. Unsexed fish are in no group of `sex`.

    Returns
    -------
    GroupTest
        A small p means that the groups differ.

    Notes
    -----
    χ² is the deviance of one ogive for all the groups, less that of an ogive for each.

    Examples
    --------
    >>> pl.compare_maturity(sharks, "length", by="sex").df
    2
    """
    separate = {label: fit_maturity(rows, x, pmax=pmax) for label, rows in groups(data, by)}
    for label, ogive in separate.items():
        if not ogive.estimated:
            raise DataError(f"Group {label} has no ogive to compare. {ogive.warnings[0]}")
    pooled = fit_maturity(grouped(data, by), x, pmax=pmax)

    chi2 = max(pooled.deviance - sum(ogive.deviance for ogive in separate.values()), 0.0)
    df = len(pooled.params) * (len(separate) - 1)
    p = float(stats.chi2.sf(chi2, df))
    table = pd.DataFrame({"shared": ["all"], "chi2": chi2, "df": df, "p": p})
    return GroupTest(
        name=f"Maturity by {x}, compared between {' and '.join(separate)}",
        chi2=chi2,
        df=df,
        p=p,
        n=pooled.n,
        n_missing=len(data) - pooled.n,
        origin=origin_of(data),
        _table=table.set_index("shared"),
    )
