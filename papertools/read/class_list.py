"""The names of a class, from a text file or a spreadsheet."""

import re
from pathlib import Path

from paperlib.errors import DataError, first_few
from papertools.read import grid
from papertools.read.headers import tidy
from papertools.read.options import Options

HEADING = re.compile(r"((student|full)[ _]?)?(names?|id)|students?", re.IGNORECASE)
FIRST_NAME = re.compile(r"(first|given|fore)[ _]?names?", re.IGNORECASE)
LAST_NAME = re.compile(r"(last|family|sur)[ _]?names?", re.IGNORECASE)


def read_class_list(path: Path) -> list[str]:
    """One student in each row. With several columns, their headings must say which has the name."""
    cells = grid.load(path.expanduser(), Options(), _one_name_a_line).rows
    rows = [[tidy(cell) for cell in row] for row in cells if any(map(tidy, row))]
    if not rows:
        raise DataError(f"'{path.name}' has no names. Put one on each line.")
    header = next((i for i, row in enumerate(rows) if _name_columns(row)), None)
    if header is not None:
        columns = _name_columns(rows[header])
        rows = rows[header + 1 :]
    else:
        columns = list({i for row in rows for i, cell in enumerate(row) if cell})
        if len(columns) > 1:
            raise DataError(
                f"'{path.name}' has several columns, beginning {first_few(rows[0], 4)}. Put Name "
                "at the top of the one with the names. If a name has a comma, put it in quotation "
                "marks."
            )
    names = [" ".join(row[i] for i in columns if i < len(row)).strip() for row in rows]
    if not names or "" in names:
        raise DataError(f"In '{path.name}', a student has no name. Give one in every row.")
    if twice := sorted({name for name in names if names.count(name) > 1}):
        raise DataError(
            f"'{path.name}' lists {first_few(twice)} more than once. Give each student a "
            "different name, since a name draws its sample."
        )
    return names


def _name_columns(row: list[str]) -> list[int]:
    """If this row is the header, the column of the names, or those of their parts."""
    whole = [i for i, cell in enumerate(row) if HEADING.fullmatch(cell)]
    named = [i for i in whole if "name" in row[i].lower()]
    first = [i for i, cell in enumerate(row) if FIRST_NAME.fullmatch(cell)]
    last = [i for i, cell in enumerate(row) if LAST_NAME.fullmatch(cell)]
    return (first or named)[:1] + last[:1] or whole[:1]


def _one_name_a_line(rows: grid.Rows) -> float:
    """Above 0 and below 2, so that the spaces in a name are never taken to divide columns."""
    has_header = any(_name_columns([tidy(cell) for cell in row]) for row in rows)
    return 1 if has_header else 0.5
