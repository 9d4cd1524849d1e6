"""The radii of growth bands, whether a fish has a column or a row for each."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from paperlib.cautions.caution import Caution
from paperlib.errors import DataError
from paperlib.results.formatting import listed
from paperlib.specimens.vocabulary import word
from papertools.read import headers as names
from papertools.read.columns import Columns
from papertools.read.headers import Header, Roles, tidy
from papertools.read.layout import Layout
from papertools.read.options import BLANK, IGNORE, Options, Question, option
from papertools.read.several_rows import fish_of_rows

BIRTH = ("b", "bm", "birth", "birth mark", "birthmark")
EDGE = ("e", "edge", "margin", "total")


def find_radii(sheet: Columns, roles: Roles) -> None:
    """Give each column of radii the role `radius_<band>`. A birth mark is band 0."""
    every = sheet.layout.headers
    wanted = sheet.options.radii
    used = [h for role, found in roles.items() if role != "reads" for h in found]
    if wanted is not None:
        found = dict(enumerate(names.named(every, "radii", wanted), 1))
    else:
        columns = [h for h in every if h.role == "radii" and h not in used]
        columns = columns or _reads_that_grow(sheet, roles)
        found = {_number(header): header for header in columns}
        # Without the edge they are of no use, and two sets of them are for the user to choose from.
        if columns and ("radius" not in roles or len(found) < len(columns)):
            found = {}
            sheet.doubt(
                "radius",
                f"'{columns[0].name}' and the like seem to be radii of bands, and were not read.",
                advice=f"To use them, name the edge with {option('radius', 'COLUMN')} and the "
                f"bands with {option('radii', 'COLUMN,COLUMN')}.",
            )
        used += columns
    births = [h for h in every if h.role == "birth_mark" and h not in [*used, *found.values()]]
    if found and len(births) == 1 and 0 not in found:
        found[0] = births[0]
    not_reads = {*found.values(), *used} - (set(roles.get("age", [])) - set(found.values()))
    if reads := [header for header in roles.pop("reads", []) if header not in not_reads]:
        roles["reads"] = reads
    roles |= {f"radius_{band}": [header] for band, header in sorted(found.items())}
    units = {h.unit for h in [*found.values(), *roles.get("radius", [])] if h.unit}
    if found and len(units) > 1:
        raise DataError(f"The radii are in {listed(sorted(units))}. Convert them all to one unit.")


def _number(header: Header) -> int:
    return int(re.findall(r"\d+", re.sub(r"[(\[].*", "", header.name))[-1])


def _reads_that_grow(sheet: Columns, roles: Roles) -> list[Header]:
    """R1, R2 and Band1, Band2 are reads if they agree, and radii if each is beyond the last."""
    stems = {re.sub(r"\d.*", "", header.name) for header in roles.get("reads", [])}
    may_be_bands = len(stems) == 1 and re.fullmatch(r"(?i)(r|bands?)\W*_?", min(stems))
    if sheet.options.reads is not None or not may_be_bands:
        return []
    columns = [h for h in sheet.layout.headers if re.match(re.escape(min(stems)) + r"\d", h.name)]
    values = pd.concat([sheet.as_numbers(h) for h in sorted(columns, key=_number)], axis=1)
    steps = values.mask(values == 0).diff(axis=1).stack().dropna()
    return columns if len(steps) and (steps > 0).mean() > 0.9 else []


def widened(layout: Layout, options: Options, notes: list[str]) -> Layout:
    """A file with a row for each band, as one with a row for each fish. Others are unchanged."""
    having = partial(names.having, layout.headers, options)
    if (options.band or options.specimen) == IGNORE or options.count not in (None, IGNORE):
        return layout
    fish, counter = fish_of_rows(layout, options)
    several = fish.duplicated(keep=False)

    def varies(header: Header) -> bool:
        cells = layout.column(header)[several].map(word)
        return bool((cells[cells != ""].groupby(fish).nunique() > 1).mean() > 0.3)

    radii = having("radius", "band_radius", *["radii"] * bool(options.radii))
    is_tagged = bool(having("specimen"))
    along = [header for header in radii if (is_tagged or counter) and varies(header)]
    known = [h for h in having("band", "age") if (along or options.band) and varies(h)]
    band = next(iter(known), counter)
    if band is None or len(along) > 1 or any(map(varies, having("length", "reader"))):
        if options.band:
            raise DataError("No fish keeps one length while its bands count up. Leave out band.")
        return layout
    if not (along or options.band):
        if having("length") and (is_tagged or not having("count")):
            _ask_about_bands(fish, band, is_tagged, notes)
        return layout
    # The last band is a fish's age only if the user has said that these numbers are bands.
    is_the_age = band in having("age") and bool(options.band or options.radii)
    kept = [h for h in layout.headers if h not in along and (h != band or is_the_age)]
    labels = layout.column(band).map(word)
    labels = labels.mask(labels.isin(BIRTH), "0").mask(labels.isin(EDGE), "edge")
    first_rows = fish.index.to_series().groupby(fish, dropna=False).transform("first")
    radii_of = _radii_of_each(labels, layout.column(next(iter(along), band)), first_rows, band)
    every = {label for its_radii in radii_of.values() for label in its_radii if along}
    bands = sorted(filter(str.isdigit, every), key=int)
    added = [(f"{along[0].name} {n}".replace("(", "").replace(")", ""), "radii") for n in bands]
    if "edge" in every and len(radii) == 1:
        bands.append("edge")
        added.append((f"{along[0].name} at the edge", "radius"))
    for position, (name, role) in enumerate(added, len(layout.headers)):
        kept.append(replace(along[0], position=position, name=name, role=role))

    rows = {number: [""] * len(layout.headers) for number in radii_of}
    for row, first in zip(layout.rows.values(), first_rows, strict=True):
        # A fish's sizes may stand in only one of its rows.
        pairs = zip(rows[first], layout.headers, strict=True)
        rows[first] = [own if tidy(own) else header.cell(row) for own, header in pairs]
    for number, its_radii in radii_of.items():
        rows[number][band.position] = max(filter(str.isdigit, its_radii), key=int, default="")
        rows[number] += [its_radii.get(label, "") for label in bands]
    gathered = f"Its {len(fish):,} rows were gathered into {len(rows):,} fish."
    notes.append(f"The file has a row for each band. {gathered}")
    return replace(layout, headers=kept, rows=rows)


def _radii_of_each(
    labels: pd.Series, radii: pd.Series, first_rows: pd.Series, band: Header
) -> dict[int, dict[str, Any]]:
    """Under the first row of each fish, its radii by their bands."""
    found: dict[int, dict[str, Any]] = {first: {} for first in first_rows}
    for (number, label), radius, first in zip(labels.items(), radii, first_rows, strict=True):
        if tidy(radius) and not re.fullmatch(r"\d{1,3}|edge", label):
            raise DataError(
                f"Row {number}, column '{band.name}': '{label}' is not a band's number, 'birth' or "
                "'edge'. Correct it."
            )
        if tidy(radius) and label in found[first]:
            raise DataError(
                f"Row {number} gives band {label} of the specimen in row {first} again. "
                f"Keep one reading, as with {option('where', 'COLUMN=VALUE')}."
            )
        found[first][label] = radius
    return found


def _ask_about_bands(fish: pd.Series, band: Header, is_tagged: bool, notes: list[str]) -> None:
    """With no tags, a run of equal sizes may be a class of length, so the reading goes on."""
    whose = "specimen names" if is_tagged else "sets of equal sizes"
    said = (
        f"The {len(fish):,} rows have only {fish.nunique():,} {whose}, and within each "
        f"'{band.name}' counts up while the length stays the same. So a row may be a band."
    )
    advice = (
        f"If it is, use {option('band', band.name)}. If it is a fish, use {option('band', IGNORE)}."
    )
    if is_tagged:
        raise Question(f"{said} {advice}", {"band": BLANK}, meanwhile={"band": band.name})
    notes.append(Caution("band", f"{said} Each was taken for a fish.", advice=advice))
