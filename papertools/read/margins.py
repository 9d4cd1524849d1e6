"""The state of each fish's outermost band: a type of edge, or a marginal increment."""

from contextlib import suppress

import pandas as pd

from paperlib.errors import DataError
from papertools.read.columns import Columns
from papertools.read.headers import Header
from papertools.read.roles import ROLES

HEADERS = {name: ROLES[name].names for name in ("edge", "margin")}
MOST_TYPES = 8  # a column with more values is a measurement


def read_margins(sheet: Columns, used: list[Header], has_months: bool) -> dict[Header, pd.Series]:
    """The `edge` and the `margin`, under their headers. Without months they are of no use."""
    found: dict[Header, pd.Series] = {}
    for role in HEADERS:
        called = sheet.called(role)
        guesses = [h for h in called if h not in [*used, *found] and _may_be(sheet, h, role)]
        if getattr(sheet.options, role) is not None:
            found |= {header: _values(sheet, header, role) for header in called}
        elif has_months and len(guesses) == 1:
            # The user may have no interest in it, so it must not stop the reading.
            before = len(sheet.bad)
            with suppress(DataError):
                found[guesses[0]] = _values(sheet, guesses[0], role)
            if unread := len(sheet.bad) - before:
                sheet.notes.append(f"In '{guesses[0].name}', {unread:,} cells are not a {role}.")
            del sheet.bad[before:]
    return found


def _may_be(sheet: Columns, header: Header, role: str) -> bool:
    """Either may be called the margin, so the number of values tells them apart."""
    n_values = sheet.words(header).nunique()
    return n_values > 1 and (n_values <= MOST_TYPES) == (role == "edge")


def _values(sheet: Columns, header: Header, role: str) -> pd.Series:
    values = sheet.words(header) if role == "edge" else sheet.measurements({role: header})[role]
    return values.rename(role)
