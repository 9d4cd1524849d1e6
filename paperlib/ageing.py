"""How well repeated age reads agree, and whether one reader runs higher than another."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from paperlib.errors import DataError, MissingColumn
from paperlib.inputs import Array, numbers, require_choice, require_count, upper_tail
from paperlib.origin import made_from, origin_of
from paperlib.results import Result

PLACES = 6  # 8.4167 − 7.4167 must count as exactly one year
NOT_READS = "specimen|technique|sex|weight|mature|clasper|radius|(\\w+_)?length"


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Precision(Result):
    """Percentages over `n` fish. `n_missing` more had too few reads."""

    n: int
    n_missing: int
    ape: float
    cv: float
    percent_agreement: float
    percent_within_one: float
    percent_accepted: float  # with a majority of reads that agree

    def _row(self) -> dict[str, Any]:
        agreement = {"exact": self.percent_agreement, "within_one": self.percent_within_one}
        indices = {"n": self.n, "ape": self.ape, "cv": self.cv}
        return indices | agreement | {"accepted": self.percent_accepted}

    def table(self) -> pd.DataFrame:
        """APE, CV, and the percentages of fish whose reads agree exactly and within one."""
        names = ["APE (%)", "CV (%)", "agreement (%)", "within one (%)"]
        values = [self.ape, self.cv, self.percent_agreement, self.percent_within_one]
        return pd.DataFrame({"measure": names, "value": values}).set_index("measure")

    def _lines(self) -> list[str]:
        missing = f" ({self.n_missing} more lack a read)" if self.n_missing else ""
        return ["Reader precision", f"n = {self.n}{missing}"]


def reader_precision(reads: Any, *, min_reads: int | None = None) -> Precision:
    """APE (Beamish and Fournier 1981), CV (Chang 1982) and agreement, from one column per read.

    A fish with any read missing is left out, as in FSA. With `min_reads=2`, or if no fish has every
    read, it counts if it has two.

    >>> round(pl.reader_precision([[9, 11]]).ape)
    10
    """
    values = _reads(reads).to_numpy()
    counts = np.isfinite(values).sum(axis=1)
    complete = values.shape[1] if (counts == values.shape[1]).any() else 2
    needed = complete if min_reads is None else min_reads
    require_count(needed, "min_reads", 2)
    kept = values[counts >= needed]
    partial = int(((counts >= 2) & (counts < needed)).sum()) if min_reads is None else 0
    doubt = (
        f"{partial:,} fish with two or more reads were left out for lacking another. If that one "
        "was made only to settle disagreements, this overstates the error: use min_reads=2."
    )
    if not len(kept):
        raise DataError(f"No fish has {needed} reads. Drop an empty column, or lower min_reads.")
    mean = np.nanmean(kept, axis=1)
    per_cent = 100 / np.where(mean > 0, mean, 1)  # reads of 0 and 0 agree perfectly
    gap = (np.nanmax(kept, axis=1) - np.nanmin(kept, axis=1)).round(PLACES)
    return Precision(
        n=len(kept),
        n_missing=len(values) - len(kept),
        ape=float(np.mean(np.nanmean(np.abs(kept - mean[:, None]), axis=1) * per_cent)),
        cv=float(np.mean(np.nanstd(kept, axis=1, ddof=1) * per_cent)),
        percent_agreement=float(100 * np.mean(gap == 0)),
        percent_within_one=float(100 * np.mean(gap <= 1)),
        percent_accepted=float(100 * consensus(kept).notna().mean()),
        origin=origin_of(reads),
        warnings=(doubt,) if partial else (),
    )


def consensus(reads: Any, rule: str = "majority") -> pd.Series:
    """The agreed count for each fish, or NaN where there is none.

    "majority": two or more reads agree, and no other count is as common.
    "unanimous": there are two or more reads, and all agree.
    "recount": the first two agree; or they differ by one, and the third matches either.
    """
    require_choice(rule, ("majority", "unanimous", "recount"), "consensus rule")
    table = _reads(reads)
    values = table.to_numpy().round(PLACES)
    votes = (values[:, :, None] == values[:, None, :]).sum(axis=2)
    most = votes.max(axis=1)
    winner = values[np.arange(len(values)), votes.argmax(axis=1)]
    if rule == "majority":
        accepted = (most >= 2) & ((votes == most[:, None]).sum(axis=1) == most)
    elif rule == "unanimous":
        accepted = (most >= 2) & (most == np.isfinite(values).sum(axis=1))
    else:
        first, second = values[:, 0], values[:, 1]
        third = values[:, 2] if values.shape[1] > 2 else np.full(len(values), np.nan)
        settled = (np.abs(first - second).round(PLACES) <= 1) & (
            (third == first) | (third == second)
        )
        accepted, winner = (first == second) | settled, np.where(first == second, first, third)
    return pd.Series(np.where(accepted, winner, np.nan), index=table.index, name="consensus")


def symmetry_tests(first: Any, second: ArrayLike | None = None) -> pd.DataFrame:
    """Whether disagreements fall evenly on both sides. A small p means one read runs higher.

    Give two columns of reads, or the specimens, whose first two reads are then used.
    McNemar pools all disagreements, Evans–Hoenig pools those of the same size, and Bowker keeps
    each pair of ages apart. Only pools that hold a fish count as degrees of freedom.
    """
    one, two = paired_reads(first, second)
    differ = one != two
    low, high = np.minimum(one, two)[differ], np.maximum(one, two)[differ]
    side = pd.Series(np.sign(two - one)[differ])
    pools = {
        "mcnemar": [np.zeros(len(side))],
        "evans_hoenig": [(high - low).round(PLACES)],
        "bowker": [low, high],
    }
    rows = []
    for name, keys in pools.items():
        pool = side.groupby(keys)
        chi2, df = float((pool.sum() ** 2 / pool.size()).sum()), pool.ngroups
        rows.append((name, chi2, df, stats.chi2.sf(chi2, df) if df else 1.0))
    table = pd.DataFrame(rows, columns=["test", "chi2", "df", "p"])
    return made_from(table.set_index("test"), first)


def age_bias(first: Any, second: ArrayLike | None = None, level: float = 0.95) -> pd.DataFrame:
    """The second read less the first, for each whole year of the first, with a t interval."""
    one, two = paired_reads(first, second)
    by_age = pd.Series(two - one).groupby(np.floor(one))
    table = by_age.agg(n="size", difference="mean", smallest="min", largest="max")
    margin = stats.t.ppf(upper_tail(level), table.n - 1) * by_age.sem()
    table = table.assign(lower=table.difference - margin, upper=table.difference + margin)
    return made_from(table.rename_axis("first_read"), first)


def _reads(reads: Any) -> pd.DataFrame:
    """The columns of reads: `read_1` and so on if there are such, or else all that could be."""
    table = pd.DataFrame(reads)
    named = table.filter(regex=r"^read_\d+$")
    could_be = [not re.fullmatch(NOT_READS, str(name)) for name in table]
    table = named if named.shape[1] > 1 else table.loc[:, could_be]
    if table.shape[1] < 2:
        raise MissingColumn(
            "Two or more reads are needed: one column for each, one row for each fish.", "read_2"
        )
    values = np.column_stack([numbers(read, str(name)) for name, read in table.items()])
    if (values < 0).any():
        raise DataError("A read cannot be negative. Leave an unreadable one blank.")
    return pd.DataFrame(values, index=table.index)


def paired_reads(first: Any, second: ArrayLike | None) -> tuple[Array, Array]:
    if second is None:
        reads = _reads(first)
        first, second = reads[0], reads[1]
    one, two = numbers(first, "first"), numbers(second, "second")
    if len(one) != len(two):
        raise DataError(f"The reads must pair up, but there are {len(one)} and {len(two)}.")
    both = _reads({"first": one, "second": two}).dropna().to_numpy().round(PLACES)
    if not len(both):
        raise DataError("No fish has both reads. Check that the right columns were given.")
    return both[:, 0], both[:, 1]
