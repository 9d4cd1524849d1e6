"""A text file or a workbook as rows of cells, within limits far above real use."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

import openpyxl

from paperlib.errors import DataError, first_few, suggest
from paperlib.read.options import Options, option

MAX_ROWS = 1_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 30_000_000
MAX_BYTES = 400_000_000  # on disk, and again for a workbook once unpacked
TOP = 100  # rows in which to look for the header

Rows = list[list[Any]]
# How many known column names the likeliest header among these rows holds.
Score = Callable[[Rows], int]


@dataclass
class Grid:
    rows: Rows  # rows[0] is row 1 in a spreadsheet
    delimiter: str | None = None  # None for a workbook
    notes: list[str] = field(default_factory=list)


def load(path: Path, options: Options, score: Score, as_shown: bool = False) -> Grid:
    """`as_shown` gives a workbook's numbers as text, to the places that their cells show."""
    if not path.is_file():
        problem = "is not a file" if path.exists() else "was not found"
        raise DataError(f"'{path}' {problem}. Give the path of a CSV, TSV or xlsx file.")
    _limit(path.stat().st_size, MAX_BYTES, "bytes")
    try:
        raw = path.read_bytes()
    except OSError as problem:
        raise DataError(
            f"'{path}' cannot be opened ({problem.strerror}). Close or copy it."
        ) from None
    if raw.startswith(b"PK\x03\x04"):
        return _workbook(raw, options, score, as_shown)
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise DataError("This is an old .xls or a password-protected workbook. Save it as xlsx.")
    if options.sheet is not None:
        raise DataError("This is a text file, which has no sheets. Leave out the sheet option.")
    return _text(raw, options, score)


def _limit(found: int, most: int, what: str) -> None:
    if found > most:
        raise DataError(
            f"The file has more than the limit of {most:,} {what}. Keep only the rows and columns "
            "that the analysis needs, or split it."
        )


def _collect(rows: Iterable[list[Any]]) -> Rows:
    kept, cells = [], 0
    for row in rows:
        cells += len(row)
        if len(row) > MAX_COLUMNS:
            _limit(sum(cell not in (None, "") for cell in row), MAX_COLUMNS, "columns")
        _limit(cells, MAX_CELLS, "cells")
        kept.append(row)
    return kept


def _decode(raw: bytes, encoding: str | None, notes: list[str]) -> str:
    if encoding is None:
        start = raw[:2000]
        if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
            encoding = "utf-32"
        elif start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            encoding = "utf-16"
        elif start.count(0) > len(start) / 4:
            encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    for attempt in [encoding] if encoding else ["utf-8", "cp1252"]:
        try:
            text = raw.decode(str(attempt)).lstrip("\ufeff").rstrip("\x00\x1a")
        except (UnicodeError, LookupError):
            continue
        if re.search("[\x00-\x08]", text[:100_000]) or text.startswith("%PDF"):
            break
        if attempt == "cp1252" and not encoding:
            notes.append("The text is not UTF-8, so it was read as Windows-1252.")
        return text
    raise DataError(
        "The file is not a workbook, nor text in a known encoding. Save it as xlsx or as CSV "
        f"UTF-8, or name its encoding, as in {option('encoding', 'cp1250')}."
    )


def _text(raw: bytes, options: Options, score: Score) -> Grid:
    notes: list[str] = []
    text = re.sub("\r\r\n|\r\n?", "\n", _decode(raw, options.encoding, notes))
    _limit(text.rstrip().count("\n") - _header_allowance(text), MAX_ROWS, "rows")
    declared = re.match(r'"?sep=(.)"?.*\n', text)
    text = text[declared.end() :] if declared else text

    def parse(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
        return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)

    def merit(delimiter: str) -> tuple[int, int]:
        top = list(islice(parse(io.StringIO(text[:1_000_000]), delimiter), TOP))
        return score(top), sum(len(row) > 1 for row in top[:1])

    try:
        delimiter = declared[1] if declared else max(",;\t|", key=merit)
        rows = _collect(parse(io.StringIO(text), delimiter))
    except csv.Error:
        raise DataError(
            "A cell is far too long, which a stray quotation mark can cause. Remove it, or save "
            "the file again from a spreadsheet."
        ) from None
    if '"' in text:
        _require_closed_quotes(rows, delimiter)
    return Grid(rows, delimiter, notes)


def _header_allowance(text: str) -> int:
    """Lines above the first that starts the numbers, which do not count towards the limit."""
    lines = text[:100_000].split("\n")[:TOP]
    return next((i - 1 for i, line in enumerate(lines) if i and re.search(r"\d", line)), 0)


def _require_closed_quotes(rows: Rows, delimiter: str) -> None:
    """An unclosed quotation mark swallows the rows below it into one cell."""
    width = max(map(len, rows[:TOP]))
    for number, row in enumerate(rows, 1):
        for cell in row:
            if "\n" in cell and any(
                line.count(delimiter) >= max(width - 1, 1) and re.search(r"\d", line)
                for line in cell.split("\n")[1:]
            ):
                raise DataError(f"Row {number} has a quotation mark that is not closed. Remove it.")


def _workbook(raw: bytes, options: Options, score: Score, as_shown: bool) -> Grid:
    try:
        has_formulas = _inspect(raw)
        with warnings.catch_warnings(), closing(_open(raw, values=True)) as book:
            warnings.simplefilter("ignore", UserWarning)  # about styles, which are not read
            name, notes = _choose_sheet(book, options.sheet, score)
            rows = _collect(_sheet_rows(book[name]))
            if as_shown:
                rows = [[_shown(cell) for cell in row] for row in book[name].iter_rows()]
            if has_formulas:
                _mark_uncalculated(raw, book[name], rows)
    except DataError:
        raise
    except Exception:  # a damaged archive can fail anywhere in zlib, the XML parser or openpyxl
        raise DataError(
            "The file is not an xlsx workbook, or is damaged. Open it and save it as xlsx or CSV."
        ) from None
    return Grid(rows, None, notes)


def _shown(cell: Any) -> Any:
    look = re.match(r"[#,]*0(?:\.(0+))?(%?)(?![.#E])", cell.number_format or "")
    if not look or type(cell.value) not in (int, float):
        return cell.value
    return f"{cell.value * (100 if look[2] else 1):.{len(look[1] or '')}f}"


def _open(raw: bytes, values: bool) -> Any:
    return openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=values)


def _inspect(raw: bytes) -> bool:
    """Refuse an oversized workbook before parsing it. Returns whether it has formulas."""
    has_formulas = False
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        _limit(sum(part.file_size for part in archive.infolist()), MAX_BYTES, "bytes unpacked")
        for name in (name for name in archive.namelist() if "worksheets/" in name):
            with archive.open(name) as part:
                rows = cells = 0
                while block := part.read(1 << 22):
                    rows, cells = rows + block.count(b"</row>"), cells + block.count(b"</c>")
                    has_formulas = has_formulas or b"</f>" in block
                    _limit(rows - 1, MAX_ROWS, "rows")
                    _limit(cells, MAX_CELLS, "cells")
    return has_formulas


def _sheet_rows(sheet: Any) -> Iterator[list[Any]]:
    sheet.reset_dimensions()  # the size that a sheet declares is often wrong
    for number, row in enumerate(sheet.iter_rows(values_only=True)):
        _limit(number - 50_000, MAX_ROWS, "rows")  # a sheet has 1,048,576, filled or not
        yield list(row)


def _mark_uncalculated(raw: bytes, sheet: Any, rows: Rows) -> None:
    """A formula that was never calculated would pass for an empty cell. Show its text instead."""
    with closing(_open(raw, values=False)) as book:
        pairs = zip(rows, sheet.iter_rows(), _sheet_rows(book[sheet.title]), strict=False)
        for row, cells, formulas in pairs:
            for i, (cell, formula) in enumerate(zip(cells, formulas, strict=False)):
                if cell.value is None and cell.data_type == "n" and formula is not None:
                    row[i] = f"{formula} (a formula with no saved result)"


def _choose_sheet(book: Any, wanted: str | int | None, score: Score) -> tuple[str, list[str]]:
    names = [sheet.title for sheet in book.worksheets]
    if wanted is not None:
        found = [name for name in names if name.strip().lower() == str(wanted).strip().lower()]
        if not found and str(wanted).isdecimal() and 1 <= int(wanted) <= len(names):
            found = [names[int(wanted) - 1]]
        if not found:
            raise DataError(f"The workbook has no sheet '{wanted}'. {suggest(wanted, names)}")
    else:
        scores = {name: score(list(islice(_sheet_rows(book[name]), TOP))) for name in names}
        enough = min(max(scores.values()), 2)
        found = [name for name in names if scores[name] >= enough]
        if len(found) > 1 and enough:
            raise DataError(
                f"More than one sheet could hold the specimens: {first_few(found, 20)}. "
                f"Choose with {option('sheet', found[0])}."
            )
    return found[0], [f"Sheet '{found[0]}' was read, of {first_few(names)}."] * (len(names) > 1)
