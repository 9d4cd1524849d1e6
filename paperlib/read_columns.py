"""Which columns of a table hold age reads. No other measurement may pass for one."""

import re
from typing import Any

import numpy as np
import pandas as pd

from paperlib.errors import DataError, MissingColumn, first_few
from paperlib.inputs import numbers

MEASUREMENTS = (
    r"(\w+_)?length|weight|mature|clasper|radius(_\d+)?|length_sd|length_is_mean|back_calculated"
)
NOT_READS = f"specimen|technique|sex|{MEASUREMENTS}"
UNLIKE = 4  # reads of the same fish do not differ by this factor, on average


def columns_of_reads(reads: Any) -> pd.DataFrame:
    """`read_1`, `read_2` and so on if there are such, or else the columns of a table of reads."""
    table = pd.DataFrame(reads)
    named = table.filter(regex=r"^read_\d+$")
    if named.shape[1] > 1:
        return _as_numbers(named)

    others = _without(table, NOT_READS)
    among_specimens = others.shape[1] < table.shape[1] or ("age" in table and table.shape[1] > 2)
    if others.shape[1] < 2:
        raise MissingColumn(
            "There are no reads. Two or more reads are needed: one column for each, one row for "
            "each fish.",
            "read_2",
        )
    # Our reader names every read that it finds, so a file's other columns are something else.
    if among_specimens and getattr(reads, "attrs", None):
        raise _not_reads(others, "were not named as reads when the file was read")

    found = _as_numbers(others)
    sizes = found.mean() + 1
    if sizes.max() > UNLIKE * sizes.min():
        raise _not_reads(others, "differ too much in size to be reads of the same fish")
    has_measurements = _without(table, MEASUREMENTS).shape[1] < table.shape[1]
    if has_measurements and not _differ_by_counts(found):
        raise _not_reads(others, "look like measurements, and not like counts of bands")
    return found


def _without(table: pd.DataFrame, names: str) -> pd.DataFrame:
    return table.loc[:, [not re.fullmatch(names, str(name)) for name in table]]


def _as_numbers(table: pd.DataFrame) -> pd.DataFrame:
    values = np.column_stack([numbers(read, str(name)) for name, read in table.items()])
    if (values < 0).any():
        raise DataError("A read cannot be negative. Leave an unreadable one blank.")
    return pd.DataFrame(values, index=table.index, columns=table.columns)


def _differ_by_counts(reads: pd.DataFrame) -> bool:
    """Ages may have part of a year added, but a fish's reads differ by bands, or half bands."""
    halves = 2 * reads.sub(reads.min(axis=1), axis=0)
    return not ((halves - halves.round()).abs() > 0.01).any(axis=None)


def _not_reads(columns: pd.DataFrame, why: str) -> MissingColumn:
    return MissingColumn(
        f"There are no reads: the columns {first_few(columns)} {why}. If some of them are reads, "
        "give only those, as in sharks[['Ana', 'Ben']], or name them read_1, read_2 and so on.",
        "read_2",
    )
