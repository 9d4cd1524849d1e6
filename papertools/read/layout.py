"""Where the table is within a sheet: its header, its specimens, and the rows that are neither."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice, pairwise, zip_longest
from typing import Any

import pandas as pd

from paperlib.cautions.caution import Caution
from paperlib.errors import DataError, first_few
from paperlib.results.formatting import listed
from paperlib.specimens.vocabulary import MISSING, SEXES, word
from papertools.read import headers as names
from papertools.read.footers import LABELS, summary_rows
from papertools.read.grid import TOP, Grid, Rows
from papertools.read.headers import NAMEABLE, UNITS, Header, for_each, tidy
from papertools.read.numbers import is_number
from papertools.read.options import BLANK, IGNORE, Options, Question, as_list, column_letter, option
from papertools.read.roles import Kind, of_kind

MOST_GAPS = 200  # empty rows that are looked at; a sheet with more is merely spaced out
BLOCK_TITLE = "the title of a block"
MEASURES = of_kind(Kind.MEASUREMENT, with_an_option=True)


@dataclass(frozen=True)
class Layout:
    headers: list[Header]
    rows: dict[int, list[Any]]  # the specimens, by spreadsheet row
    left_out: dict[int, str]
    header_row: int = 0
    gathered_by: Header | None = None  # the column that told the rows of one fish apart

    def column(self, header: Header, most: int | None = None) -> pd.Series:
        cells = [header.cell(row) for row in islice(self.rows.values(), most)]
        return pd.Series(cells, list(islice(self.rows, most)), dtype=object)

    def table(self, rows: Iterable[int] | None = None) -> pd.DataFrame:
        """The cells of these rows, or of all, under their headers. A blank is missing."""
        numbers = list(self.rows if rows is None else rows)
        cells = {h: [h.cell(self.rows[number]) for number in numbers] for h in self.headers}
        return pd.DataFrame(cells, numbers, dtype=object).where(lambda table: table != "")

    def holding(self, table: pd.DataFrame) -> "Layout":
        rows = table.astype(object).where(table.notna(), "").to_numpy().tolist()
        return replace(self, rows=dict(zip(table.index, rows, strict=True)))

    def without(self, reasons: dict[int, str]) -> "Layout":
        rows = {number: row for number, row in self.rows.items() if number not in reasons}
        return replace(self, rows=rows, left_out=self.left_out | reasons)


def find_table(grid: Grid, options: Options) -> Layout:
    """Its last column, its header and its last row are found before any value is read."""
    rows = grid.rows[: options.last_row]
    while rows and _empty(rows[-1]):
        rows.pop()
    if not rows:
        raise DataError("The file is empty. It needs a header row, then one row for each fish.")
    rows = _without_side_tables(_with_names_apart(rows, options), options, grid.notes)
    top, bottom, headers = _header(rows, options)
    left_out = {n: "above the header" for n in range(1, top) if not _empty(rows[n - 1])}
    beyond = range(len(rows) + 1, len(grid.rows) + 1) if options.last_row else ()
    left_out |= {n: "below last_row" for n in beyond if not _empty(grid.rows[n - 1])}
    own_rows = [[tidy(cell).lower() for cell in row] for row in rows[max(top - 1, 0) : bottom]]
    under = rows[bottom] if bottom < len(rows) else []
    if _describes(under, headers) and options.first_row != bottom + 1:
        headers = [_described(header, under, headers) for header in headers]
        left_out[bottom + 1] = "units" if any(map(_unit, under)) else "a second row of names"
    start = bottom + (bottom + 1 in left_out)
    if options.first_row:
        if not bottom < options.first_row <= len(rows):
            raise DataError(
                f"first_row is {options.first_row}, but the fish can only be in rows {bottom + 1} "
                f"to {len(rows)}. Correct it, or give header_row too."
            )
        skipped = range(start + 1, options.first_row)
        left_out |= {n: "above first_row" for n in skipped if not _empty(rows[n - 1])}
        start = options.first_row - 1
    measures = names.having(headers, options, *MEASURES)
    kept: dict[int, list[Any]] = {}
    last = next((n for n in range(len(rows), bottom, -1) if _any_number(rows[n - 1])), 0)
    for number, row in enumerate(rows[start:], start + 1):
        # Most rows have a number where a measurement belongs, and need no closer look.
        plain = any(is_number(header.cell(row)) for header in measures)
        if not plain and (reason := _not_a_specimen(rows, number, last, own_rows, headers)):
            left_out[number] = reason
        elif not plain and kept and number < last and _is_a_header(rows, number, own_rows, options):
            raise _several_tables(max(kept), number)
        elif grid.delimiter and len(row) > len(headers) and not _empty(row[len(headers) :]):
            raise DataError(
                f"Row {number} has {len(row)} cells but the header has {len(headers)}, so its "
                "values may sit in the wrong columns. Look for a decimal comma or a stray "
                f"{grid.delimiter!r}, or give the extra column a name."
            )
        else:
            kept[number] = row
    layout = Layout(headers, kept, left_out, bottom)
    if not options.last_row:
        _ask_about_a_second_table(layout, measures)
    layout = layout.without(summary_rows(kept, headers, measures, options, grid.notes))
    if not layout.rows:
        raise DataError(f"There are no specimens below the header in row {bottom}. Add them.")
    return layout


def find_header(grid: Grid, options: Options) -> list[Header]:
    if not any(map(any, grid.rows)):
        return []
    return _header(_with_names_apart(grid.rows, options), options)[2]


def _empty(row: list[Any]) -> bool:
    return not any(map(tidy, row))


def _with_names_apart(rows: Rows, options: Options) -> Rows:
    """Some files part their names by spaces or commas, and their values by tabs."""
    for i, (row, below) in enumerate(pairwise(rows[:TOP])):
        if len(row) == 1 and len(below) > 1 and _any_number(below):
            parted = re.split(r"\s*[,;\t]\s*|\s+(?![(\[])", str(row[0]).strip("# "))
            is_named = names.score(parted, options) > 1 or options.header_row == i + 1
            if len(parted) == len(below) and is_named:
                return [*rows[:i], parted, *rows[i + 1 :]]
    return rows


def _ask_about_a_second_table(layout: Layout, measures: list[Header]) -> None:
    """Below an empty row, a title or columns of another kind may start another table."""
    after_a_gap = [n for n in layout.rows if layout.left_out.get(n - 1) == "empty"]
    if not after_a_gap or not measures:
        return
    cells = layout.table().apply(lambda column: for_each(column.fillna("").map(str), word))
    are_numbers = cells.apply(for_each, work=is_number).astype(float).mask(cells.isin(MISSING))
    is_measured = are_numbers[measures].max(axis=1) == 1
    for start in after_a_gap[:MOST_GAPS]:
        above, below = are_numbers.loc[: start - 1], are_numbers[is_measured].loc[start:]
        is_a_title = are_numbers.loc[start].count() == 1 and not are_numbers.loc[start].max()
        below = below[~cells.iloc[:, 0].str.fullmatch(LABELS)[below.index]]
        changed = (above.mean() < 0.05) & (below.mean() > 0.5)
        # A header whose names are numbers, such as ages, has words over the other columns.
        has_names = ((above.mean() > 0.95) & (are_numbers.loc[start] == 0)).sum() > 1
        is_between_fish = is_measured.loc[: start - 1].any() and len(below) > 2
        if is_between_fish and (is_a_title or changed.any() or has_names):
            end = int(above.index[-1])
            raise Question(
                f"Row {start} seems to start another table. Leave it out with "
                f"{option('last_row', end)}. If its rows are more fish, keep them with "
                f"{option('last_row', max(layout.rows))}.",
                blanks={"last_row": BLANK},
                meanwhile={"last_row": end},
            )


def _all_words(row: list[Any]) -> bool:
    return not _empty(row) and not any(map(is_number, row))


def _without_side_tables(rows: Rows, options: Options, notes: list[str]) -> Rows:
    """A block at the top right, beyond an empty column, is a key or a tally, and not the fish."""
    top = rows[: 2 * TOP]
    below_titles = top[top.index(max(top, key=lambda row: names.score(row, options))) :]
    used = {i for row in below_titles for i, cell in enumerate(row) if tidy(cell)}
    named = {name.lower() for value in vars(options).values() for name in as_list(value)} - {""}
    for gap in (i for i in range(min(used, default=0), max(used, default=0)) if i not in used):
        height = max(i + 1 for i, row in enumerate(top) if not _empty(row[gap:]))
        first = min(i for i, row in enumerate(top) if not _empty(row[gap:]))
        letters = [column_letter(i) for i in sorted(used) if i > gap]
        words = {tidy(cell).lower() for row in top for cell in [*row[gap:], *letters]}
        is_short = height - first < len(top) / 2 and all(_empty(row[gap:]) for row in rows[height:])
        is_beside_fish = any(_any_number(row[:gap]) for row in top[height:])
        if not (is_short and is_beside_fish) or named & words:
            continue
        apart = f"The cells at the top of column {listed(letters)} stand apart from the table"
        header = max(top, key=lambda row: names.score(row[:gap], options))
        own = {names.meaning(tidy(cell)).role for row in top for cell in row[:gap]}
        beside = {names.meaning(tidy(cell)).role for cell in header[gap:]} - own
        new = [role for role in MEASURES if role in beside and getattr(options, role) is None]
        are_beside_numbers = [_any_number(row[:gap]) for row in top if _any_number(row[gap:])]
        if new and are_beside_numbers and all(are_beside_numbers):
            advice = f"If they are not of these fish, use {option(min(new), IGNORE)}."
            notes.append(Caution(min(new), f"{apart}, and were read as part of it.", advice=advice))
        else:
            notes.append(f"{apart}, so they were taken for a key or a note, and not read.")
            return [row[:gap] for row in rows]
    return rows


def _header(rows: Rows, options: Options) -> tuple[int, int, list[Header]]:
    """The first and last rows of the header, and its columns."""
    if options.header_row == 0:
        letters = range(max(map(len, rows)))
        return 0, 0, [Header(i, column_letter(i), None, None, None) for i in letters]
    at = _header_row(rows, options)
    for top in [at] if options.header_row else [at - 1, at]:
        if 0 < top < len(rows) and _is_two_rows(rows[top - 1], rows[top], top == at, options):
            return top, top + 1, _joined(rows[top - 1], rows[top])
    return at, at, names.headers_of(rows[at - 1])


def _any_number(row: list[Any]) -> bool:
    return any(map(is_number, row))


def _header_row(rows: Rows, options: Options) -> int:
    if options.header_row is not None:
        if options.header_row > len(rows):
            raise DataError(f"header_row is {options.header_row}, but there are {len(rows)} rows.")
        return options.header_row
    top = rows[:TOP]
    possible = [i for i, row in enumerate(top) if not _empty(row) and not _is_a_fish(rows, i)]

    def merit(i: int) -> tuple[int, bool, int]:
        """A title such as "Age" can tie with a header, which is wider and nearer the numbers."""
        heads_numbers = any(map(_any_number, rows[i + 1 : i + 2]))
        width = sum(bool(tidy(cell)) and not is_number(cell) for cell in rows[i])
        return names.score(rows[i], options), width > 1 and heads_numbers, width

    best = max(possible, key=merit, default=None)
    if best is not None and merit(best)[0]:
        words = [tidy(cell).lower() for cell in rows[best] if tidy(cell)]
        # No fish may be lost above a repeat of the header, or above a second table.
        heads = [i for i in possible if merit(i)[0] > 1 and all(map(_any_number, top[i + 1 :][:3]))]
        return min([best, *heads, *(i for i in possible if _repeats(rows[i], [words]))]) + 1
    for number, row in enumerate(rows[TOP:], TOP + 1):
        if _all_words(row) and names.score(row, options) > 1:
            raise _several_tables(number - 1, number)
    first_fish = next((i for i in range(len(top)) if _is_a_fish(rows, i)), len(top))
    best = max((i for i in possible if i < first_fish), key=merit, default=None)
    if best is None or (merit(best)[2] == 1 and sum(map(bool, map(tidy, rows[-1]))) > 1):
        raise Question(
            f"The file has no header: row {first_fish + 1} is already like the fish below it. Add "
            f"a row of column names, or use {option('header_row', 0)}, and give each column by its "
            f"letter, as in {option('length', 'LETTER')}. {_also_name()}",
            blanks={"header_row": 0} | _columns_to_name(options),
        )
    if any(getattr(options, role) is not None for role in NAMEABLE):  # perhaps by their letters
        return best + 1
    raise no_known_columns([tidy(cell)[:200] for cell in rows[best] if tidy(cell)])


def _is_a_fish(rows: Rows, i: int) -> bool:
    """It has numbers, and no word that stands over a column of numbers as a name would."""
    if not _any_number(rows[i]):
        return False
    # A tally at the side ends long before the fish do, so its words count for nothing.
    for cell, *below in zip_longest(*rows[i : i + TOP], fillvalue=""):
        is_a_word = word(tidy(cell)) not in MISSING and not is_number(cell)
        if is_a_word and 2 * sum(map(is_number, below)) > len(below):
            return False
    return True


def _columns_to_name(options: Options) -> dict[str, str]:
    return {role: BLANK for role in ("length", "age", "sex") if getattr(options, role) is None}


def _also_name() -> str:
    """What a later stop would ask, once the columns are known."""
    return (
        "Write none for one that the file lacks; you can also name the weight and the maturity, "
        f"as in {option('weight', 'COLUMN')} and {option('mature', 'COLUMN')}. If sex or maturity "
        f"is in codes, add what yours mean, as in {option('sex_codes', '1=M,2=F')} and "
        f"{option('stages', '1=0,2=0,3=1')}."
    )


def no_known_columns(found: list[str]) -> DataError:
    quoted = first_few((f"'{name}'" for name in found), 30)
    return Question(
        f"No column of measurements has a known name, such as age, length, FL or Reader1. The "
        f"names found are: {quoted}. Say which column is which, by its name or its letter, as in "
        f"{option('length', 'COLUMN')}, {option('age', 'COLUMN')} or "
        f"{option('reads', 'COLUMN,COLUMN')}. {_also_name()}",
        blanks=_columns_to_name(Options()),
    )


def _is_two_rows(upper: list[Any], lower: list[Any], from_upper: bool, options: Options) -> bool:
    is_unmeasured = any(word(tidy(cell)) in MISSING - {""} for cell in lower)  # so it is a fish
    if not (_all_words(upper) and _all_words(lower)) or upper == lower:
        return False
    if from_upper:  # the row below must bring names of its own, and not be a fish or the units
        new = [h for h in _joined(upper, lower) if h.name != tidy(h.cell(upper))]
        return not is_unmeasured and any(h.role not in (None, *names.MARKERS) for h in new)
    # A title has one cell. An upper row has several, or names a column that the lower does not.
    filled = [i for i, cell in enumerate(upper) if tidy(cell)]
    return len(filled) > 1 or filled[0] > 0 or not tidy(lower[0])


def _joined(upper: list[Any], lower: list[Any]) -> list[Header]:
    """A name in the upper row spans the columns to its right, until the next one."""
    headers = []
    spanning = ""
    below = list(map(tidy, lower))
    has_names = any(names.meaning(cell).role for cell in below)
    for position, (over, under) in enumerate(zip_longest(map(tidy, upper), below, fillvalue="")):
        spanning = over or (spanning if under else "")
        both, alone, group = map(names.meaning, [f"{spanning} {under}".strip(), under, spanning])
        is_shared = any(below[position + 1 :][:1]) and _empty(upper[position + 1 :][:1])
        only_describes = names.meaning(f"{over} ({under})").role or not (has_names or group.role)
        header = alone if under else group
        if under and under != over and (both.role or below.count(under) > 1):
            is_one_name = both.role or spanning.lower() in names.ORGANS
            header = both if is_one_name else replace(alone, name=both.name)
        elif over and only_describes and not (alone.role or is_shared):  # as "cm" and "F/M" do
            header = replace(group, unit=group.unit or _unit(under))
        if header.role and not header.unit and group.unit in names.units_for(header.role):
            header = replace(header, unit=group.unit)
        headers.append(replace(header, position=position))
    return headers


def _unit(cell: Any) -> str | None:
    return UNITS.get(word(tidy(cell)).strip("()[]")) or names.meaning(tidy(cell)).unit


def _describes(row: list[Any], headers: list[Header]) -> bool:
    """Whether this row, under the header, numbers the columns or has words for measurements."""
    cells = [word(tidy(h.cell(row))) for h in headers if h.role and names.units_for(h.role)]
    words = [cell for cell in cells if cell not in MISSING and not cell[0].isdigit()]
    is_sexed = any(word(h.cell(row)) in SEXES for h in headers if h.role == "sex")
    numbers_them = len(row) > 3 and all(word(cell) == str(i) for i, cell in enumerate(row, 1))
    return numbers_them or (bool(words) and not is_sexed and not _any_number(row))


def _described(header: Header, row: list[Any], headers: list[Header]) -> Header:
    """The header with any unit that the row gives, and with its words if the name needs them."""
    text = tidy(header.cell(row))
    unit = header.unit or (_unit(text) if names.units_for(header.role) else None)
    texts = {tidy(other.cell(row)) for other in headers if other.name == header.name}
    is_needed = header.name and text and len(texts) > 1
    return replace(header, name=f"{header.name} ({text})" if is_needed else header.name, unit=unit)


def _not_a_specimen(
    rows: Rows, number: int, last: int, header_rows: list[list[str]], headers: list[Header]
) -> str | None:
    """Why this row is no fish. `last` is the last row that has a number."""
    row = rows[number - 1]
    first, *others = [text for cell in row if (text := tidy(cell))] or [""]
    if not first:
        return "empty"
    filled = [(h, word(cell)) for h, cell in zip(headers, row, strict=False) if tidy(cell)]
    numbers_the_bands = all(h.role == "radii" and it in names.tokens(h.name) for h, it in filled)
    if _repeats(row, header_rows) or (filled and numbers_the_bands):
        return "repeats the header"
    is_comment = first.startswith("# ") and not _any_number(row)
    if is_comment or (number > last > 0 and len(first) > 8 and not others):
        return "a note, not a specimen"
    if not others and number < len(rows) and _repeats(rows[number], header_rows):
        return BLOCK_TITLE
    return None


def _repeats(row: list[Any], header_rows: list[list[str]]) -> bool:
    return any([tidy(cell).lower() for cell in row[: len(words)]] == words for words in header_rows)


def _is_a_header(rows: Rows, number: int, above: list[list[str]], options: Options) -> bool:
    """Whether this row starts a table. `above` is the header of any table before it."""
    row = rows[number - 1]
    words = [text for cell in row if word(text := tidy(cell)) not in MISSING]
    is_a_heading = above and _empty(rows[number - 2]) and names.score(row, options)
    if (len(words) < 2 and not is_a_heading) or _any_number(row):
        return False
    like_header = bool(above) and (words[0].lower() == above[0][0] or _empty(rows[number - 2]))
    return like_header or names.score(row, options) > (0 if above else 1)


def _several_tables(end: int, start: int) -> DataError:
    return Question(
        f"The file holds several tables, and another starts at row {start}. Read the one above it "
        f"with {option('last_row', end)}, or that one with {option('header_row', start)}.",
        blanks={"last_row": BLANK},
        meanwhile={"last_row": end},
    )
