"""Reading a spreadsheet of specimens."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from paperlib.errors import DataError, first_few
from paperlib.read import headers as names
from paperlib.read.codes import read_maturity, read_sex
from paperlib.read.columns import Columns
from paperlib.read.grid import load
from paperlib.read.headers import LENGTH_TYPES, Header
from paperlib.read.layout import find_table
from paperlib.read.options import LENGTH_UNITS, WEIGHT_UNITS, Options, option, options_from

ORDER = ["specimen", "sex", "age", "length", "weight", "mature"]
CODES = ("specimen", "technique", "sex", "mature", "stage")


@dataclass(frozen=True, repr=False, eq=False)
class Reading:
    """Specimens, and an account of how they were read."""

    specimens: pd.DataFrame
    rows: pd.Series  # each specimen's row in the spreadsheet
    columns: pd.DataFrame  # what each of the file's columns became
    left_out: pd.DataFrame  # row and reason, for whole rows and for skipped cells
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    synthetic: bool  # the file calls itself so, in its name, its title or its first specimen

    def __repr__(self) -> str:
        left_out = self.left_out.to_string(index=False, max_rows=40) if len(self.left_out) else ""
        parts = [f"{len(self.specimens)} specimens", self.columns.to_string(index=False), left_out]
        return "\n".join(filter(None, [*parts, *self.notes, *self.warnings]))


def read_specimens(
    path: str | Path,
    *,
    length: str | None = None,
    age: str | None = None,
    sex: str | None = None,
    weight: str | None = None,
    mature: str | Sequence[str] | None = None,
    reads: str | Sequence[str] | None = None,
    clasper: str | None = None,
    radius: str | None = None,
    specimen: str | None = None,
    stages: str | Mapping[Any, Any] | None = None,
    sex_codes: str | Mapping[Any, str] | None = None,
    sheet: str | int | None = None,
    header_row: int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    missing: str | Sequence[Any] | None = None,
    length_type: str | None = None,
    length_unit: str | None = None,
    weight_unit: str | None = None,
    bad_cells: str | None = None,
) -> pd.DataFrame:
    """One row for each fish in a CSV, TSV or xlsx file, with whichever columns were found.

    `length` to `specimen` name the file's columns where a guess is not enough; "none" ignores one.
    `stages` ("1=0,2=0,3=1") and `sex_codes` ("1=M,2=F") explain codes. `missing` adds marks for a
    missing value, and `bad_cells="skip"` blanks unusable cells instead of stopping at them.
    `.attrs` holds the units and the length type. `read_report` also accounts for every row.
    """
    reading = read_report(**locals())
    dropped = reading.left_out[
        ~reading.left_out.reason.isin(["empty", "above the header", "units"])
    ]
    listed = first_few(f"row {row}, {reason}" for row, reason in dropped.itertuples(index=False))
    for warning in [*reading.warnings, *[f"Left out: {listed}."] * bool(listed)]:
        warnings.warn(warning, stacklevel=2)
    return reading.specimens


def read_report(path: str | Path, **keywords: Any) -> Reading:
    """As `read_specimens`, with what each column became and every row that was left out."""
    options = options_from(keywords)
    grid = load(
        Path(path).expanduser(),
        options,
        lambda rows: max((names.score(row, options) for row in rows), default=0),
    )
    layout = find_table(grid, options)
    sheet = Columns(layout.cells, options, grid.delimiter, notes=grid.notes)
    filled = {h.position for h in layout.headers if h.role and sheet.words(h).notna().any()}
    roles = names.assign(layout.headers, filled, options)
    fish, sources = _convert(sheet, roles)
    if not set(fish) - {"specimen", "sex", "technique"}:
        found = [header.name for header in layout.headers if header.name]
        raise DataError(
            f"No column of measurements was found among: {first_few(found, 20)}. Say which is "
            f"which, as in {option('length', found[-1] if found else 'FL')}."
        )
    _stop_at_bad_cells(sheet)
    blank = fish.drop(columns="specimen", errors="ignore").isna().all(axis=1)
    left_out = [
        *layout.left_out.items(),
        *((row, "no values in the columns that were read") for row in fish.index[blank]),
        *((row, f"one cell skipped, {problem}") for row, problem in sheet.bad),
    ]
    fish = fish[~blank]
    if fish.empty:
        raise DataError("The columns that were read hold no values. Check the column options.")
    fish.attrs = _units(sheet, roles, options)
    _note_repeats(fish, sheet)
    synthetic = "synthetic" in f"{Path(path).name} {grid.rows[: fish.index[0]]}".lower()
    fish.attrs |= {"evidence": "synthetic"} if synthetic else {}
    return Reading(
        specimens=fish.reset_index(drop=True),
        rows=pd.Series(fish.index, name="row"),
        columns=_account(layout.headers, sources, sheet, fish),
        left_out=pd.DataFrame(sorted(left_out), columns=["row", "reason"]),
        notes=tuple(sheet.notes),
        warnings=tuple(sheet.cautions),
        synthetic=synthetic,
    )


def _convert(
    sheet: Columns, roles: dict[str, list[Header]]
) -> tuple[pd.DataFrame, list[tuple[Header, str]]]:
    numeric = {role: found[0] for role, found in roles.items() if role not in (*CODES, "reads")}
    numeric |= {f"read_{i}": header for i, header in enumerate(roles.get("reads", []), 1)}
    columns = sheet.measurements(numeric)
    columns |= {role: sheet.text(roles[role][0]) for role in CODES[:2] if role in roles}
    if "sex" in roles:
        columns["sex"] = read_sex(sheet, roles["sex"][0])
    if (mature := read_maturity(sheet, roles, columns.get("sex"))) is not None:
        columns["mature"] = mature
    sources = [(header, name) for name, header in numeric.items()]
    sources += [(header, role) for role in CODES for header in roles.get(role, [])]
    order = [name for name in ORDER if name in columns] + sorted(set(columns) - set(ORDER))
    return pd.DataFrame(columns, index=sheet.cells.index)[order].infer_objects(), sources


def _stop_at_bad_cells(sheet: Columns) -> None:
    if sheet.bad and sheet.options.bad_cells != "skip":
        lines = [f"  row {row}, {problem}" for row, problem in sorted(set(sheet.bad))]
        more = [f"  and {len(lines) - 20:,} more"] * (len(lines) > 20)
        raise DataError(
            "\n".join(["Some cells cannot be used:", *lines[:20], *more])
            + f"\nCorrect them; or, if one marks a missing value, name it as in "
            f"{option('missing', '-999')}; or blank them all with {option('bad_cells', 'skip')}."
        )


def _units(sheet: Columns, roles: dict[str, list[Header]], options: Options) -> dict[str, Any]:
    attrs: dict[str, Any] = {}
    for role, known in [("length", LENGTH_UNITS), ("weight", WEIGHT_UNITS)]:
        if role in roles:
            found, given = sheet.units[roles[role][0].position], getattr(options, f"{role}_unit")
            if given and found in known and given != found:
                raise DataError(
                    f"{role}_unit is '{given}', but column '{roles[role][0].name}' is in {found}. "
                    "The option labels values and does not convert them, so leave it out."
                )
            attrs[f"{role}_unit"] = given or (found if found in known else None)
    for role, (header, *_) in roles.items():
        if f"{role}_unit" not in attrs and sheet.units.get(header.position) in LENGTH_UNITS:
            attrs[f"{role}_unit"] = sheet.units[header.position]
    if "length" in roles:
        given = LENGTH_TYPES.get(str(options.length_type).upper(), options.length_type)
        attrs["length_type"] = given or roles["length"][0].length_type
    return attrs


def _note_repeats(fish: pd.DataFrame, sheet: Columns) -> None:
    if "specimen" in fish and "technique" not in fish:
        repeated = fish.index[fish.specimen.notna() & fish.specimen.duplicated(keep=False)]
        if len(repeated):
            sheet.cautions.append(
                f"Rows {first_few(repeated, 20)} share specimen names. All were kept; remove any "
                "fish that was entered twice."
            )


def _account(
    headers: list[Header], sources: list[tuple[Header, str]], sheet: Columns, fish: pd.DataFrame
) -> pd.DataFrame:
    rows: list[tuple[str, str, str, int | None]] = []
    for header in (header for header in headers if header.name):
        became = [name for source, name in sources if source == header]
        unit = sheet.units.get(header.position) or ""
        for name in became:
            stated = fish.attrs.get(f"{name}_unit") or unit
            rows.append((header.name, name, stated, int(sheet.words(header).notna().sum())))
        if not became:
            rows.append((header.name, "not used", "", None))
    table = pd.DataFrame(rows, columns=["column", "read_as", "unit", "values"])
    return table.astype({"values": "Int64"})
