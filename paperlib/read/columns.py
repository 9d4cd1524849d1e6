"""A column's cells as tidy values. Every cell that cannot be used is reported."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from openpyxl.utils import get_column_letter

from paperlib.errors import DataError
from paperlib.read import numbers
from paperlib.read.headers import Header, tidy
from paperlib.read.options import Options, as_list, option
from paperlib.vocabulary import MISSING, word

PER_YEAR = {"months": 12.0, "days": 365.25}
OLDEST = 600  # years; beyond any fish, and below a calendar year or a code such as 999


@dataclass
class Columns:
    """Converts the columns of one sheet, and collects what it has to say about them."""

    cells: pd.DataFrame
    options: Options
    delimiter: str | None
    units: dict[int, str | None] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    bad: list[tuple[int, str]] = field(default_factory=list)
    _words: dict[int, pd.Series] = field(default_factory=dict)

    def words(self, header: Header) -> pd.Series:
        """The cells in lower case, with NaN for any mark of a missing value."""
        if header.position not in self._words:
            self._words[header.position] = self._read_words(header)
        return self._words[header.position]

    def _read_words(self, header: Header) -> pd.Series:
        missing = MISSING | {word(mark) for mark in as_list(self.options.missing)}
        # As text first: a mapping would take True and 1 for the same cell.
        text = self.cells[header.position].fillna("").map(str)
        lookup = {cell: word(tidy(cell)) for cell in text.unique()}
        return text.map({k: v for k, v in lookup.items() if v not in missing}).astype(object)

    def text(self, header: Header) -> pd.Series:
        return self.cells[header.position].map(tidy).where(self.words(header).notna())

    def report(self, header: Header, rows: Iterable[int], problem: str) -> None:
        place = f"column {get_column_letter(header.position + 1)} ({header.name})"
        column = self.cells[header.position]
        self.bad += [(row, f"{place}: '{tidy(column[row])[:60]}' {problem}") for row in rows]

    def measurements(self, wanted: dict[str, Header]) -> dict[str, pd.Series]:
        """Numeric columns, read together since one may show the decimal mark for another."""
        parsed = {name: self._parse(header, _is_age(name)) for name, header in wanted.items()}
        marks = numbers.evidence(
            found for cells in parsed.values() for _, _, found in cells.values()
        )
        return {
            name: self._possible(name, header, self._resolve(header, parsed[name], marks))
            for name, header in wanted.items()
        }

    def _present(self, header: Header) -> pd.Series:
        cells = self.cells[header.position][self.words(header).notna()]
        return cells.map(lambda cell: cell if type(cell) in (int, float) else str(cell))

    def _parse(self, header: Header, is_age: bool) -> dict[Any, tuple[str, str | None, dict]]:
        """Each distinct cell's text, typed unit, and value under each decimal mark."""
        parsed: dict[Any, tuple[str, str | None, dict]] = {}
        for cell in self._present(header).unique():
            if isinstance(cell, str):
                text, unit = numbers.split_cell(cell, is_age)
                parsed[cell] = text, unit, numbers.readings(text)
            else:
                parsed[cell] = "", None, dict.fromkeys(".,", float(cell))
        return parsed

    def _resolve(self, header: Header, parsed: dict, file_marks: set[str]) -> pd.Series:
        cells = self._present(header)
        marks = numbers.evidence(found for _, _, found in parsed.values()) or file_marks
        mark = self.options.decimal or (min(marks) if len(marks) == 1 else None)
        unclear = [cell for cell, (_, _, found) in parsed.items() if len(set(found.values())) > 1]
        if unclear and mark is None:
            texts = [text for text, _, _ in parsed.values()]
            example = max(unclear, key=lambda cell: "," in cell)
            mark = None if marks else numbers.likely_mark(example, texts, self.delimiter)
            if mark is None:
                raise DataError(
                    f"Row {cells.index[cells == example][0]}, column '{header.name}': '{example}' "
                    "could have a decimal mark or a thousands separator. Name the decimal mark "
                    f"with {option('decimal', '.')} or {option('decimal', ',')}."
                )
        if unclear and mark not in unclear[0]:
            value = parsed[unclear[0]][2][mark]
            self.notes.append(f"In '{header.name}', '{unclear[0]}' was read as {value:g}.")
        typed = {unit for _, unit, _ in parsed.values() if unit}
        unit = self.units[header.position] = header.unit or (
            min(typed) if len(typed) == 1 else None
        )
        lookup = {
            cell: found.get(mark, np.nan if self.options.decimal else next(iter(found.values())))
            for cell, (_, its_unit, found) in parsed.items()
            if found and its_unit in (None, unit)
        }
        values = cells.map(lookup).astype(float)
        odd_unit = cells.map({cell: u not in (None, unit) for cell, (_, u, _) in parsed.items()})
        odd_unit = odd_unit.astype(bool)
        self.report(header, values.index[odd_unit], "is not in the same unit as the rest")
        self.report(header, values.index[values.isna() & ~odd_unit], "is not a number")
        return values.reindex(self.cells.index)

    def _possible(self, name: str, header: Header, values: pd.Series) -> pd.Series:
        unit = self.units[header.position]
        if _is_age(name) and unit in PER_YEAR:
            values = values / PER_YEAR[str(unit)]
            self.notes.append(f"'{header.name}' was converted from {unit} to years.")
        if _is_age(name):
            wrong, rule = (values < 0) | (values > OLDEST), f"an age is from 0 to {OLDEST} years"
        elif name.endswith("length") or name in ("weight", "radius"):
            wrong, rule = values <= 0, "it must be above zero"
        else:
            wrong, rule = values < 0, "it cannot be negative"
        self.report(header, values.index[wrong], f"is impossible: {rule}")
        return values.mask(wrong)


def _is_age(name: str) -> bool:
    return name == "age" or name.startswith("read_")
