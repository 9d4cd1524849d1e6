"""The state of each fish's outermost band, as one number, beside the month of its capture."""

import numpy as np
import pandas as pd

from paperlib.errors import DataError, MissingColumn, first_few
from paperlib.specimens.inputs import Array, column, complete_rows, numbers, require_choice
from paperlib.specimens.vocabulary import MISSING, word

MONTHS = range(1, 13)
MEASURES = ("margin", "edge", "radii")
OPAQUE = r"o.?$|(?!(.*\W)?(non?|not|nao|un|in)[\W_]*opa).*opa[qck]"  # but not "non-opaque"
UNREAD = r"[ux]$|un(read|clear|det)|not read|il+[ei][gs]|indet|broken|damaged"


def months_of(data: pd.DataFrame) -> Array:
    """The month of capture, from a `date` if there is one, and otherwise from a `month`."""
    caught = data.reindex(columns=["date", "month"])
    months = numbers(caught.month, "month")
    if not np.isin(months[~np.isnan(months)], MONTHS).all():
        raise DataError("A month is a number from 1 to 12. Correct the others, or blank them.")
    if caught.date.notna().any() and caught.date.dtype.kind != "M":
        raise DataError("The column 'date' must hold dates. Convert it with pd.to_datetime.")
    return np.where(caught.date.notna(), pd.to_datetime(caught.date).dt.month, months)


def measures_in(data: pd.DataFrame) -> list[str]:
    """Those that the table has values for."""
    has_radii = "radius" in data and data.filter(regex=r"^radius_\d+$").shape[1] > 1
    filled = [name for name in ("margin", "edge") if name in data and data[name].notna().any()]
    return [*filled, "radii"] if has_radii else filled


def states_by_month(data: pd.DataFrame, measure: str | None) -> tuple[pd.DataFrame, str]:
    """The fish that have a `month` and a `state`, with any `age`, and words for that state."""
    return possible_states(data, measure)[0]


def possible_states(data: pd.DataFrame, measure: str | None) -> list[tuple[pd.DataFrame, str]]:
    """The same, for each type of edge that could be counted. Other measures have one state."""
    if "date" not in data:
        column(data, "month")
    if measure is None and not measures_in(data):
        raise MissingColumn("The data need an 'edge', a 'margin', or the radii of bands.", "edge")
    measure = measure or measures_in(data)[0]
    require_choice(measure, MEASURES, "measure")
    states = _edges(data) if measure == "edge" else [MARGINS[measure](data)]
    found = []
    for state, words in states:
        fish = complete_rows(data.assign(month=months_of(data), state=state), "month", "state")
        ages = numbers(data.get("age", np.full(len(data), np.nan)), "age")
        fish["age"] = ages[~np.isnan(months_of(data) + state)]
        if fish.state.nunique() > 1:
            found.append((fish, words))
    if not found:
        raise DataError(f"A cycle needs fish with a month, and with different values of {measure}.")
    return found


def _margin(data: pd.DataFrame) -> tuple[Array, str]:
    return numbers(column(data, "margin"), "margin"), "marginal increment"


def _edges(data: pd.DataFrame) -> list[tuple[Array, str]]:
    """1 for an opaque edge. If no type is called that, 1 for each type in turn."""
    types = pd.Series([word(cell) for cell in column(data, "edge")], dtype=object)
    is_known = data.edge.notna().to_numpy() & ~types.isin(MISSING) & ~types.str.match(UNREAD)
    ways = {"that are opaque": types.str.match(OPAQUE)}
    if not types.str.match(OPAQUE).any():
        names = sorted(set(types[is_known]))
        if len(names) == 2:  # either one mirrors the other
            names = [types[is_known].mode()[0]]
        ways = {f"of type '{name}'": types == name for name in names}
    found = []
    for words, counted in ways.items():
        others = sorted(set(types[is_known & ~counted]))
        if len(others) > 1:
            words += f" (and not {first_few(map(repr, others))})"
        found.append((np.where(is_known, counted.astype(float), np.nan), f"share of edges {words}"))
    return found


def _from_radii(data: pd.DataFrame) -> tuple[Array, str]:
    """The growth since the last band, over that between the last two."""
    names = sorted(data.filter(regex=r"^radius_\d+$"), key=lambda name: int(name[7:]))
    radii = pd.DataFrame({name: numbers(data[name], name) for name in names})
    is_last = radii.notna() & radii.bfill(axis=1).shift(-1, axis=1).isna()
    last = radii[is_last].max(axis=1)
    width = radii.diff(axis=1)[is_last].max(axis=1)
    margin = (numbers(column(data, "radius"), "radius") - last) / width[width > 0]
    return margin.where(margin >= 0).to_numpy(), "marginal increment ratio"


MARGINS = {"margin": _margin, "radii": _from_radii}
