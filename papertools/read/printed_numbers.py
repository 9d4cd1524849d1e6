"""A printed table's cells as numbers: its decimal mark, and the columns that each cell fills."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from paperlib.errors import DataError
from papertools.read import printed_cells

PARAMETERS = ("Linf", "k", "L0", "t0")
DERIVED = ("phi_prime", "longevity", "L50", "A50")  # may be printed with an SE, which is not used
NEVER_THOUSANDS = ("k", "t0", "weight", "phi")  # how their columns' names begin
ADULT_LENGTHS = ("Linf", "L50", "longest")
LENGTHS = (*ADULT_LENGTHS, "Linf_lower", "Linf_upper", "L0", "birth_length")

# Text as it was typed, or a number that a workbook holds, whose decimal mark is not in doubt.
Cell = str | Decimal
Cells = dict[str, Cell]


@dataclass
class Numbers:
    """What one row's cells hold, by column."""

    texts: dict[str, str] = field(default_factory=dict)
    problems: dict[str, str] = field(default_factory=dict)
    notes: dict[str, str] = field(default_factory=dict)  # by the kind of reading that was made


def decimal_mark(rows: list[Cells], delimiter: str | None) -> str | None:
    """The mark that settles a number such as 2,440, or None if the table does not tell."""
    marks = {mark for cells in rows for mark in (*_marks_shown(cells), *_marks_by_size(cells))}
    if marks:
        return marks.pop() if len(marks) == 1 else None
    has_comma = any("," in text for cells in rows for text in _typed(cells).values())
    return None if has_comma or delimiter == ";" else "."


def _typed(cells: Cells) -> dict[str, str]:
    return {
        name: printed_cells.estimate_in(printed_cells.plain_text(cell))
        for name, cell in cells.items()
        if isinstance(cell, str)
    }


def _marks_shown(cells: Cells) -> Iterator[str]:
    """0.125 and 2,440.5 can each be read in only one way."""
    for text in _typed(cells).values():
        if len(values := printed_cells.values_of(text)) == 1:
            yield from values


def _marks_by_size(cells: Cells) -> Iterator[str]:
    """Beside an L0 of 659, an L∞ of 2,440 is not 2.44."""
    typed = _typed(cells)
    smallest_readings = [
        min(printed_cells.values_of(typed.get(name, str(cells[name]))).values(), default=0)
        for name in LENGTHS
        if name in cells
    ]
    for name in ADULT_LENGTHS:
        if printed_cells.is_ambiguous(typed.get(name, "")):
            values = printed_cells.values_of(typed[name])
            if 10 * min(values.values()) < max(smallest_readings):
                yield max(values, key=values.__getitem__)


def read_numbers(cells: Cells, mark: str | None) -> Numbers:
    """Each cell's number, with any SE or limits that were pasted with it in their own columns."""
    found = Numbers()
    pasted = {}
    for name, cell in cells.items():
        try:
            parts = _parts(name, cell, mark)
        except DataError as problem:
            found.problems[name] = str(problem)
            continue
        if parts:
            found.texts[name] = parts.pop("")
            found.notes = _separator_note(name, cell, found.texts[name]) | found.notes
        if parts and name in PARAMETERS:
            pasted[name] = parts
    for name, parts in pasted.items():
        _add_pasted(found, name, parts, str(cells[name]))
    return found


def _parts(name: str, cell: Cell, mark: str | None) -> dict[str, str]:
    if isinstance(cell, Decimal):
        return {"": printed_cells.number(f"{cell:f}", ".")}
    text = printed_cells.plain_text(cell)
    if name.endswith("_se"):
        text = text.strip("±()[] ")
    if not text:
        return {}
    mark = _mark_in_column(name, text, mark)
    if name == "weight" and text[0] in "<>":
        return {"": text[0] + printed_cells.number(text[1:], mark)}
    parts = printed_cells.parts(text, mark)
    if len(parts) > 1 and name not in (*PARAMETERS, *DERIVED):
        raise DataError(f"'{cell[:40]}' is not a number. Give one number in this column")
    return parts


def _mark_in_column(name: str, text: str, mark: str | None) -> str | None:
    """Whatever the table's mark, an n of 1,204 is a count, and a k of 1,204 is not."""
    estimate = printed_cells.estimate_in(text)
    if not printed_cells.is_ambiguous(estimate):
        return mark
    values = printed_cells.values_of(estimate)
    if name == "n":
        return max(values, key=values.__getitem__)
    if name.startswith(NEVER_THOUSANDS):
        return min(values, key=values.__getitem__)
    return mark


def _separator_note(name: str, cell: Cell, number: str) -> dict[str, str]:
    typed = _typed({name: cell}).get(name, "")
    if printed_cells.is_ambiguous(typed) and typed != number:
        return {"separator": f"In {name}, {typed} was read as {number}."}
    return {}


def _add_pasted(found: Numbers, name: str, parts: dict[str, str], cell: str) -> None:
    read_as = f"In {name}, {cell} was read as an estimate and"
    lower = parts.get("_lower") or found.texts.get(f"{name}_lower")
    upper = parts.get("_upper") or found.texts.get(f"{name}_upper")
    if "_se" in parts and lower and upper and _is_half_the_width(parts["_se"], lower, upper):
        found.notes.setdefault("half", f"{read_as} half its interval.")
        del parts["_se"]
    if "_se" in parts:
        found.notes.setdefault("se", f"{read_as} its SE.")
    if "_lower" in parts:
        found.notes.setdefault("limits", f"{read_as} its interval.")
    for ending, number in parts.items():
        given = found.texts.setdefault(name + ending, number)
        if abs(Decimal(given) - Decimal(number)) > max(_rounding(given), _rounding(number)):
            found.problems[name] = (
                f"'{cell[:40]}' gives {number} for {name}{ending}, but that column has {given}. "
                "Keep only one of them"
            )


def _is_half_the_width(spread: str, lower: str, upper: str) -> bool:
    """Some papers put half the interval after ±, where most put the SE."""
    half = abs(Decimal(upper) - Decimal(lower)) / 2
    return abs(half - Decimal(spread)) <= _rounding(spread) + _rounding(upper)


def _rounding(number: str) -> Decimal:
    places = len(number.partition(".")[2])
    return Decimal("0.5").scaleb(-places)
