"""A printed table of growth curves, with each number kept as the text that was printed."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

from openpyxl.utils import get_column_letter

from paperlib.errors import DataError, first_few, suggest
from paperlib.vocabulary import MISSING
from papertools.read.grid import TOP, load
from papertools.read.headers import tidy
from papertools.read.options import Options

REQUIRED = ("group", "model", "n", "Linf", "k")
OF_THE_SAMPLE = ("n", "L50", "youngest", "oldest", "longest", "birth_length")
COLUMNS = (
    *REQUIRED[:3],
    *(
        name + part
        for name in ("Linf", "k", "L0", "t0")
        for part in ("", "_se", "_lower", "_upper")
    ),
    *("aic", "aicc", "bic", "delta", "weight", "phi_prime", "longevity", "A50"),
    *OF_THE_SAMPLE[1:],
)
ABOVE_ZERO = ("n", "Linf", "k", "longevity", "L50", "oldest", "longest", "birth_length")
SYMBOLS = {"∞": "inf", "δ": "delta", "φ′": "phiprime", "φ'": "phiprime"}
MODEL_WORDS = {
    "other": "^other",
    "gompertz": r"gom",
    "logistic": r"logis|\blog\b",
    "von_bertalanffy": r"bert|\bvb|\dvb",
}
MOST_ROWS = 500
MOST_DIGITS = 7  # a spreadsheet's unrounded value is not what was printed


@dataclass(frozen=True)
class Row:
    number: int  # in the spreadsheet
    group: str
    label: str  # the model, as typed
    model: str
    numbers: dict[str, str]


def _key(name: Any) -> str:
    text = re.sub(r"\(.*\)", "", tidy(name).lower())
    for symbol, word in SYMBOLS.items():
        text = text.replace(symbol, word)
    return re.sub(r"[\W_]", "", text)


KEYS = {_key(name): name for name in COLUMNS}


def _score(row: list[Any]) -> int:
    return len(KEYS.keys() & set(map(_key, row)))


def read_printed_table(path: Path, options: Options) -> tuple[list[Row], list[str]]:
    """The rows, and cautions about how the file was read."""
    grid = load(path, options, lambda rows: max(map(_score, rows), default=0), as_shown=True)
    lines = {number: row for number, row in enumerate(grid.rows, 1) if any(map(tidy, row))}
    if not lines:
        raise DataError("The file is empty. `paperlib check --template FILE` writes an example.")
    top = max(list(lines)[:TOP], key=lambda number: _score(lines[number]))
    places, cautions = _places(lines[top], top)
    body = {number: row for number, row in lines.items() if number > top}
    if not 0 < len(body) <= MOST_ROWS:
        raise DataError(
            f"Below the header in row {top}, give 1 to {MOST_ROWS} curves, one in each row."
        )
    rows: list[Row] = []
    problems: list[str] = []
    for number, line in body.items():
        if any(map(tidy, line[len(lines[top]) :])):
            problems.append(
                f"row {number}, column {get_column_letter(len(line))}: there are more cells than "
                "column names. Look for a stray comma"
            )
            continue
        cells = {name: line[i] if i < len(line) else None for name, i in places.items()}
        # A printed table often names a group once, beside its first model.
        group = tidy(cells.pop("group")) or (rows[-1].group if rows else "all")
        label = tidy(cells.pop("model"))
        model = next((m for m, words in MODEL_WORDS.items() if re.search(words, label.lower())), "")
        texts = {name: _text(cell) for name, cell in cells.items()}
        rows.append(Row(number, group, label, model, {k: v for k, v in texts.items() if v}))
        problems += [
            f"row {number}, column {get_column_letter(places[name] + 1)} ({name}): {problem}"
            for name, problem in _problems(rows[-1])
        ]
    if problems:
        raise DataError("\n  ".join(["The table cannot be read. Correct these:", *problems[:20]]))
    return rows, cautions + grid.notes


def _places(header: list[Any], row: int) -> tuple[dict[str, int], list[str]]:
    places = {}
    cautions = []
    for i, cell in enumerate(header):
        name = KEYS.get(_key(cell))
        place = f"row {row}, column {get_column_letter(i + 1)}"
        if name in places:
            raise DataError(f"In {place}, '{name}' is there for a second time. Remove one.")
        if name:
            places[name] = i
        elif tidy(cell):
            cautions.append(f"In {place}, '{tidy(cell)}' was not used. {suggest(cell, COLUMNS)}")
    if missing := [name for name in REQUIRED if name not in places]:
        raise DataError(
            f"The header in row {row} has no column {first_few(missing)}. It needs "
            f"{first_few(REQUIRED)}. `paperlib check --template FILE` writes an example."
        )
    return places, cautions


def _text(cell: Any) -> str:
    """A number as plain digits with a point, or the cell as it is if it is not one."""
    text = unicodedata.normalize("NFKC", tidy(cell)).lstrip("'")
    if text.lower() in MISSING or text.lower() == "fixed":
        return ""
    plain = re.sub("[−–]", "-", text).replace(" ", "").removesuffix("%")
    plain = plain.replace(",", "" if "." in plain else ".")
    if not (
        found := re.fullmatch(r"([<>]?)([+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d\d?)?)", plain, re.ASCII)
    ):
        return f"?{text}"
    number = Decimal(found[2])
    if len(number.as_tuple().digits) > MOST_DIGITS:
        number = Decimal(f"{number:.{MOST_DIGITS - 1}e}")
    return f"{found[1]}{number:f}"


def _problems(row: Row) -> Iterator[tuple[str, str]]:
    if not row.model:
        yield (
            "model",
            (
                f"'{row.label}' is not von Bertalanffy, Gompertz or logistic. For any other model, "
                f"write 'other: {row.label or 'its name'}'"
            ),
        )
    for name in ("Linf", "k"):
        if name not in row.numbers and row.model != "other":
            yield name, "it is blank, and every curve needs it"
    for name, text in row.numbers.items():
        if text[0] == "?" or (text[0] in "<>" and name != "weight"):
            yield name, f"'{text.lstrip('?')[:40]}' is not a number. Give one number in each cell"
        elif name == "n" and not re.fullmatch(r"\d+(\.0{1,2})?", text):
            yield name, f"'{text}' is not a whole number of fish, without separators"
        elif name in ABOVE_ZERO and float(text) <= 0:
            yield name, f"'{text}' must be above zero"
        elif name == "L0" and row.model in ("gompertz", "logistic") and float(text) <= 0:
            yield name, f"'{text}' must be above zero in this model"
        elif name.endswith("_se") and float(text) < 0:
            yield name, f"'{text}' cannot be negative"
