"""Tidy tables of results, for the page and for a spreadsheet."""

import math
import re
from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

from paperlib.results.formatting import cell_text, rounded
from paperlib.specimens.observations import IS_BAND, RECORDS
from paperlib.specimens.vocabulary import SEX_NAMES

PRINTED = "_printed"
# Columns that a table gained after its release, each set under the one that identifies it.
LATER = {"p_f": ("f", "p_f"), IS_BAND: (IS_BAND, *RECORDS)}
LATER["perhaps"] = ("letter", "role", "filled", "holds", "perhaps")


def with_later_columns_last(table: pd.DataFrame) -> pd.DataFrame:
    """So that the released ones, `evidence` among them, keep their places in a saved file."""
    later = [name for mark, names in LATER.items() if mark in table for name in names]
    return table.iloc[:, table.columns.isin(later).argsort(kind="stable")]


def with_printed_in_brackets(table: pd.DataFrame) -> pd.DataFrame:
    """Fold each `x_printed` column into `x`, as "300.2 [277.7]"."""
    folded = table.copy()
    for printed in [name for name in table if str(name).endswith(PRINTED)]:
        name = printed.removesuffix(PRINTED)
        folded[name] = [
            _beside(name, value, text) if pd.notna(text) else cell_text(name, value)
            for value, text in zip(table[name], folded.pop(printed), strict=True)
        ]
    return folded


def _beside(column: str, value: float, printed: str) -> str:
    return f"{like_printed(column, value, printed)}\xa0[{printed}]".replace("-", "−")


def like_printed(column: str, value: float, printed: str) -> str:
    """Ours to the paper's decimal places, or to two digits if that would show fewer."""
    ours = f"{value:.{len(printed.partition('.')[2])}f}"
    if column == "p" or not math.isfinite(value):
        ours = cell_text(column, value)
    elif "." not in printed and abs(value) < 100 and value % 1:
        ours = rounded(value, 3)  # 10.5 years must not pass for 10
    elif len(ours.strip("-0.").replace(".", "")) < 2 and 0 < abs(value) < 0.1 and float(printed):
        ours = rounded(value, 2)
    return ours


def spelt_out(table: pd.DataFrame, name: Callable[[str], str]) -> pd.DataFrame:
    """The table with its index's keys spelt out."""

    def spelt(key: Any) -> Any:
        return SEX_NAMES.get(key) or name(key) or key if isinstance(key, str) else key

    return table.rename(index=spelt)


def csv_bytes(table: pd.DataFrame) -> bytes:
    """CSV in which no text can act as a formula when a spreadsheet opens it."""

    def harmless(cell: Any) -> Any:
        risky = isinstance(cell, str) and re.match(r"\s*[=+\-@]|[\t\r]", cell)
        return f"'{cell}" if risky and not re.fullmatch(r"-?\d+(\.\d+)?", cell) else cell

    flat = table.reset_index() if any(table.index.names) else table.copy()
    for name in flat.select_dtypes(exclude="number"):
        flat[name] = flat[name].astype(object).map(harmless)
    text = flat.rename(columns=harmless).to_csv(
        index=False, float_format="%.6g", lineterminator="\n"
    )
    # Excel needs the mark to read ∞ or é; plain ASCII is safer without it.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def ranges(numbers: Iterable[int]) -> str:
    """Row numbers as "2–5, 9"."""
    runs: list[list[int]] = []
    for number in sorted(numbers):
        if runs and number <= runs[-1][1] + 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return ", ".join(str(first) if first == last else f"{first}–{last}" for first, last in runs)
