"""What each column became. The terminal uses it, so it imports little."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from paperlib import _released
from papertools.read.roles import ROLES

__getattr__ = _released.former_names(__name__)

NOT_USED = "not used"
PLURALS = {"read": "reads", "radius": "radii of bands"}  # for read_1, read_2 and the like
WORDS = {name: role.label for name, role in ROLES.items() if name != role.label}
Row = Mapping[str, Any]  # of a reading's `columns`, or of columns.csv


def role_in_words(row: Row) -> str:
    name = str(row["read_as"])
    if name == NOT_USED:
        return f"{name}; perhaps the {ROLES[row['perhaps']].label}" if row["perhaps"] else name
    if name == row["column"] and name not in ROLES:
        return "kept"
    if name.startswith("radius_"):
        return "radius of the birth mark" if name == "radius_0" else f"radius of band {name[7:]}"
    return WORDS.get(name, name).replace("_", " ")


def rows_of_columns(columns: Iterable[Row]) -> list[dict[str, str]]:
    """The table of columns, in a reader's words."""
    return [
        {
            "Column": row["letter"],
            "Name": row["column"],
            "Read as": role_in_words(row),
            "Filled": f"{int(row['filled']):,}",
            "Holds": row["holds"],
        }
        for row in columns
    ]


def in_lines(columns: Iterable[Row]) -> list[str]:
    """The same table, for a terminal."""
    cells = rows_of_columns(columns)
    rows = [["", *list(cells[0])[1:]], *(list(row.values()) for row in cells)]
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def not_used(columns: Iterable[Row]) -> str:
    unused = [
        f"'{row['column']}'" + f" (perhaps the {WORDS.get(hint, hint)})" * bool(hint)
        for row in columns
        if row["read_as"] == NOT_USED
        for hint in [row.get("perhaps", "")]
    ]
    return f"Not used: {', '.join(unused)}." if unused else "Every column was used."


def what_was_used(columns: Iterable[Mapping[str, Any]]) -> str:
    """From the rows of a reading's `columns`. It names every column, used or not."""
    columns = list(columns)
    roles: dict[str, list[str]] = {}
    for row in columns:
        role = str(row["read_as"])
        if numbered := re.fullmatch(r"(read|radius)_\d+", role):
            role = PLURALS[numbered[1]]
        name = f"'{row['column']}'"
        if role == "age" and not row["unit"]:
            name += " (taken as years)"
        elif row["unit"] and row["unit"] not in name:
            name += f" ({row['unit']})"
        roles.setdefault(role, []).append(name)
    roles.pop(NOT_USED, [])
    used = [
        f"{', '.join(names)} as {WORDS.get(role, role).replace('_', ' ')}"
        for role, names in roles.items()
    ]
    return f"{'; '.join(used)}. {not_used(columns)}"
