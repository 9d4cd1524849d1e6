"""The names of a class, from a text file or a spreadsheet."""

import re
from pathlib import Path

from paperlib.errors import DataError, first_few
from papertools.read import grid
from papertools.read.options import Options

HEADING = re.compile(r"((student|full)[ _]?)?(names?|id)|students?", re.IGNORECASE)


def read_class_list(path: Path) -> list[str]:
    """One name in each row. With several columns, one must be headed Name, Student or ID."""
    rows = [
        [_text(cell) for cell in row]
        for row in grid.load(path.expanduser(), Options(), _one_name_a_line).rows
    ]
    rows = [row for row in rows if any(row)]
    if not rows:
        raise DataError(f"'{path.name}' has no names. Put one on each line.")
    headed = [i for i, cell in enumerate(rows[0]) if HEADING.fullmatch(cell)]
    headed.sort(key=lambda i: "name" not in rows[0][i].lower())
    filled = {i for row in rows for i, cell in enumerate(row) if cell}
    if not headed and len(filled) > 1:
        raise DataError(
            f"'{path.name}' has several columns, beginning {first_few(rows[0], 4)}. Put Name at "
            "the top of the one with the names. If a name has a comma, put it in quotation marks."
        )
    column = headed[0] if headed else filled.pop()
    names = [row[column] if column < len(row) else "" for row in rows[bool(headed) :]]
    if not names or "" in names:
        raise DataError(f"In '{path.name}', a student has no name. Give one in every row.")
    if twice := sorted({name for name in names if names.count(name) > 1}):
        raise DataError(
            f"'{path.name}' lists {first_few(twice)} more than once. Give each student a "
            "different name, since a name draws its sample."
        )
    return names


def _text(cell: object) -> str:
    """A workbook holds a student's number as 1234.0."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell).strip()


def _one_name_a_line(rows: grid.Rows) -> int:
    """Above zero for any rows, so that the spaces in a name are never taken to divide columns."""
    return 1 + sum(bool(HEADING.fullmatch(_text(cell))) for row in rows[:1] for cell in row)
