"""The state of each fish's outermost band: a type of edge, or a marginal increment."""

import re
from contextlib import suppress

import pandas as pd

from paperlib.errors import DataError
from papertools.read import headers as names
from papertools.read.columns import Columns
from papertools.read.headers import Header

HEADERS = {
    "edge": r"(centrum|otolith)?(edge|margin)(type|code|state|class|grade)?|(tipo|type)?(de)?"
    r"bord[aeo]?",
    "margin": r"mi[ra]?|margin(width)?|marginalincrement(ratio|width)?|incrementomarginal",
}
MOST_TYPES = 8  # a column with more values is a measurement


def read_margins(sheet: Columns, used: list[Header], has_months: bool) -> dict[Header, pd.Series]:
    """The `edge` and the `margin`, under their headers. Without months they are of no use."""
    found = {}
    for role in HEADERS:
        if (wanted := getattr(sheet.options, role)) is not None:
            for header in names.named(sheet.layout.headers, role, wanted):
                found[header] = _values(sheet, header, role)
        elif has_months and (guess := _guess(sheet, role, [*used, *found])):
            # The user may have no interest in it, so it must not stop the reading.
            before = len(sheet.bad)
            with suppress(DataError):
                found[guess] = _values(sheet, guess, role)
            if unread := len(sheet.bad) - before:
                sheet.notes.append(f"In '{guess.name}', {unread:,} cells are not a {role}.")
            del sheet.bad[before:]
    return found


def _guess(sheet: Columns, role: str, used: list[Header]) -> Header | None:
    """Either may be called the margin, so the number of values tells them apart."""
    candidates = [
        header
        for header in sheet.layout.headers
        if re.fullmatch(HEADERS[role], header.bare)
        and header not in used
        and (values := sheet.words(header).nunique()) > 1
        and (values <= MOST_TYPES) == (role == "edge")
    ]
    return candidates[0] if len(candidates) == 1 else None


def _values(sheet: Columns, header: Header, role: str) -> pd.Series:
    values = sheet.words(header) if role == "edge" else sheet.measurements({role: header})[role]
    return values.rename(role)
