"""Where the table is within a sheet: its header, its specimens, and the rows that are neither."""

import re
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from paperlib.errors import DataError, first_few
from paperlib.read import headers as names
from paperlib.read.grid import TOP, Grid
from paperlib.read.headers import UNITS, Header, tidy
from paperlib.read.numbers import is_number
from paperlib.read.options import Options, option

SUMMARY = re.compile(
    r"(grand |sub-?)?(totals?|sum|mean|average|median|min(imum)?|max(imum)?|count|st?dev)\b[^\d]*",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Layout:
    headers: list[Header]
    cells: pd.DataFrame  # indexed by spreadsheet row; a column for each position
    left_out: dict[int, str]


def find_table(grid: Grid, options: Options) -> Layout:
    rows = grid.rows
    while rows and _empty(rows[-1]):
        rows.pop()
    if not rows:
        raise DataError("The file is empty. It needs a header row, then one row for each fish.")
    header_row = _header_row(rows, options)
    headers = names.describe(rows[header_row - 1])
    header_words = [header.name.lower() for header in headers]
    left_out = {
        number: "above the header"
        for number, row in enumerate(rows[: header_row - 1], 1)
        if not _empty(row)
    }
    kept: dict[int, list[Any]] = {}
    last = next(
        (n for n in range(len(rows), header_row, -1) if any(map(is_number, rows[n - 1]))), 0
    )
    for number, row in enumerate(rows[header_row:], header_row + 1):
        if number == header_row + 1 and (with_units := _units(row, headers)):
            headers, left_out[number] = with_units, "units"
        elif reason := _not_a_specimen(row, header_words, number > last > 0):
            left_out[number] = reason
        elif grid.delimiter and len(row) > len(headers) and not _empty(row[len(headers) :]):
            raise DataError(
                f"Row {number} has {len(row)} cells but the header has {len(headers)}, so its "
                "values may sit in the wrong columns. Look for a decimal comma or a stray "
                f"{grid.delimiter!r}, or give the extra column a name."
            )
        else:
            kept[number] = row[: len(headers)] + [None] * (len(headers) - len(row))
    if not kept:
        raise DataError(f"There are no specimens below the header in row {header_row}. Add them.")
    cells = pd.DataFrame(list(kept.values()), index=list(kept), dtype=object)
    return Layout(headers, cells, left_out)


def _empty(row: list[Any]) -> bool:
    return not any(map(tidy, row))


def _header_row(rows: list[list[Any]], options: Options) -> int:
    if options.header_row is not None:
        if options.header_row > len(rows):
            raise DataError(f"header_row is {options.header_row}, but there are {len(rows)} rows.")
        return options.header_row
    scores = [names.score(row, options) for row in rows[:TOP]]
    if max(scores):
        # A title such as "Age" can tie with a header; the header is the wider of the two.
        widths = [sum(bool(tidy(c)) and not is_number(c) for c in row) for row in rows[:TOP]]
        return 1 + max(range(len(scores)), key=lambda i: (scores[i], widths[i]))
    first = next(row for row in rows if not _empty(row))
    found = [tidy(cell)[:40] for cell in first if tidy(cell)]
    raise DataError(
        f"No column has a known name such as age, length, FL or Reader1. The first row has: "
        f"{first_few(found, 20)}. Add a header row, or say which column is which, as in "
        f"{option('length', found[0])} or {option('reads', ','.join(found[:2]))}."
    )


def _units(row: list[Any], headers: list[Header]) -> list[Header] | None:
    """The headers with units added, if this row holds units and no numbers."""
    units = [UNITS.get(tidy(cell).strip("()[]").lower()) for cell in row]
    # A lone "M" or "Y" under Sex or Mature is data.
    measured = [
        u if h.role not in ("sex", "mature", "stage") else None
        for u, h in zip(units, headers, strict=False)
    ]
    if not any(measured) or any(map(is_number, row)):
        return None
    measured += [None] * (len(headers) - len(measured))
    return [replace(h, unit=h.unit or unit) for h, unit in zip(headers, measured, strict=True)]


def _not_a_specimen(row: list[Any], header_words: list[str], below_numbers: bool) -> str | None:
    position, first = next(((i, t) for i, cell in enumerate(row) if (t := tidy(cell))), (0, ""))
    if not first:
        return "empty"
    if SUMMARY.fullmatch(first):
        return f"a summary row ('{first}')"
    repeats = position < len(header_words) and first.lower() == header_words[position]
    if repeats and [tidy(cell).lower() for cell in row[: len(header_words)]] == header_words:
        return "repeats the header"
    is_comment = first.startswith("# ") and not any(map(is_number, row))
    if is_comment or (below_numbers and len(first) > 8 and _empty(row[position + 1 :])):
        return "a note, not a specimen"
    return None
