"""Which rows belong in one analysis: one species, measured in one way."""

import re
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from paperlib.errors import DataError, first_few
from paperlib.specimens.vocabulary import MISSING, word
from papertools.read import headers as names
from papertools.read.headers import LENGTH_TYPES, UNITS, Header, Roles, for_each, tidy
from papertools.read.layout import MEASURES, Layout
from papertools.read.offers import resembles
from papertools.read.options import (
    BLANK,
    IGNORE,
    Options,
    Question,
    as_choices,
    as_list,
    choices_text,
    option,
)

NOT_CHOSEN = "not chosen by where"
NO_VALUE = "has no"
BARE_TYPES = {"total": "TL", "fork": "FL", "standard": "SL", "precaudal": "PCL"}


def labels(layout: Layout, header: Header) -> pd.Series:
    """A column's cells as text. Those that differ only in case or spacing are spelt alike."""
    cells = layout.column(header).map(tidy)
    spellings = dict[str, str]()
    return for_each(cells, lambda text: spellings.setdefault(word(text), text))


def chosen(layout: Layout, options: Options) -> Layout:
    """The rows that `where` keeps."""
    for name, wanted in as_choices(options.where).items():
        if not (found := names.named(layout.headers, "where", name)):
            continue
        header = found[0]
        cells = labels(layout, header)
        words = {word(text): text for text in cells.unique()}
        # A name may hold a comma.
        values = [wanted] if word(wanted) in words else as_list(wanted)
        for value in values:
            if word(value) not in words:
                raise DataError(
                    f"No row has '{value}' in column '{header.name}'. It has: {_counts(cells)}."
                )
        dropped = cells.index[~cells.isin([words[word(value)] for value in values])]
        is_blank = cells[dropped] == ""
        reasons = pd.Series(NOT_CHOSEN, dropped).mask(is_blank, f"{NO_VALUE} {header.name}")
        layout = layout.without(reasons.to_dict())
    return layout


def as_chosen(kept: Layout, options: Options) -> list[str]:
    """What is left in the rows that `chosen` kept, for a report's methods."""
    sentences = []
    for name in as_choices(options.where):
        for header in names.named(kept.headers, "where", name):
            values = " or ".join(labels(kept, header).unique())
            sentences.append(f"We used only the fish with {values} in column '{header.name}'.")
    return sentences


def rows_to_exclude(wanted: Sequence[int], rows: pd.Series, left_out: pd.DataFrame) -> list[int]:
    """Those of `exclude_rows` that were read. One that `where` did not keep is gone already."""
    if not wanted:
        return []
    reasons = left_out.itertuples(index=False)
    gone = {row for row, reason in reasons if reason.startswith((NOT_CHOSEN, NO_VALUE))}
    if unknown := sorted(set(wanted) - set(rows) - gone):
        raise DataError(f"exclude_rows has row {first_few(unknown)}, which holds no specimen.")
    return [row for row in wanted if row not in gone]


def species_columns(layout: Layout, options: Options) -> list[Header]:
    found = names.having(layout.headers, options, "species")
    if found or options.species is not None:
        return found
    alike = [header for header in layout.headers if resembles(header) == "species"]
    # "Spec no" and "Species weight" have a value for each fish.
    return [h for h in alike if layout.column(h).nunique() <= max(len(layout.rows) / 3, 2)][:1]


def require_one_species(layout: Layout, options: Options) -> None:
    for header in species_columns(layout, options):
        cells = labels(layout, header)
        cells = cells[~cells.isin([text for text in cells.unique() if word(text) in MISSING])]
        if cells.nunique() > 1:
            pool = f"pool them with {option('species', IGNORE)}"
            otherwise = f"{pool}. A report can compare them, with {option('by', header.name)}"
            raise _choose(header, cells, options, "has several species", otherwise, species=IGNORE)


def with_stated_units(layout: Layout, roles: Roles, options: Options) -> None:
    """Stop if a column gives several units or kinds of length. `roles` takes on a single one."""
    used = [header for found in roles.values() for header in found]
    for header in layout.headers:
        first = next(filter(None, (tidy(header.cell(row)) for row in layout.rows.values())), "")
        if header in used or not (header.role == "kind" or any(_stated(first))):
            continue
        cells = labels(layout, header)
        stated = [_stated(text) for text in cells.unique() if text]
        role = _subject(header, stated)
        if role not in roles or not (header.role == "kind" or all(map(any, stated))):
            continue
        is_measured = ~layout.column(roles[role][0]).map(word).isin(MISSING)
        cells = cells[(cells != "") & is_measured]
        kinds = {_stated(text) if any(_stated(text)) else text for text in cells.unique()}
        if len(kinds) > 1:
            fault = f"shows that the {role}s are not all of one kind or unit"
            otherwise = "convert them to one and remove that column"
            raise _choose(header, cells, options, fault, otherwise)
        if isinstance(kind := next(iter(kinds), None), tuple):
            own = roles[role][0]
            roles[role] = [
                replace(own, unit=own.unit or kind[0], length_type=own.length_type or kind[1])
            ]


def _stated(text: str) -> tuple[str | None, str | None]:
    """The unit, and the kind of length, that a cell names. A single letter could be anything."""
    plain = word(text)
    kind = LENGTH_TYPES.get(BARE_TYPES.get(plain, "")) or names.meaning(text).length_type
    is_clear = len(plain) > 2 or plain in ("mm", "cm", "kg", "lb") or text in ("m", "g")
    return UNITS.get(plain) if is_clear else None, kind


def _subject(header: Header, stated: list[tuple[str | None, str | None]]) -> str | None:
    """The measurement that a column of units is about."""
    units = {unit for unit, _ in stated if unit}
    about = names.meaning(header.name.lower().replace("unit", "").rstrip("s _.")).role
    if about in MEASURES:
        return about
    if units and header.role != "kind" and not re.search("unit|unid|uom|medida", header.bare):
        return None
    for role in ("weight", "age"):
        if (units and units <= set(names.units_for(role))) or header.bare.startswith(role):
            return role
    return "length"


def _counts(cells: pd.Series) -> str:
    counts = cells[cells != ""].value_counts()
    return first_few((f"{name} ({n:,})" for name, n in counts.items()), 30)


def _choose(
    header: Header, cells: pd.Series, options: Options, fault: str, otherwise: str, **meanwhile: str
) -> Question:
    """It offers the `where` already given, with this column's commonest value added."""
    where = as_choices(options.where) | {header.name: cells.value_counts().index[0]}
    return Question(
        f"Column '{header.name}' {fault}: {_counts(cells)}. Choose one, as in "
        f"{option('where', choices_text(where))}, or {otherwise}.",
        blanks={"where": {header.name: BLANK}},
        meanwhile=meanwhile or {"where": where},
    )
