"""Cells to numbers, whichever way the file marks decimals and thousands."""

import math
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from paperlib.specimens.vocabulary import word
from papertools.read.headers import UNITS, tidy

# What a number looks like under each decimal mark. "1,234" fits both.
SHAPES = {
    mark: re.compile(
        rf"[+-]?((\d+|[1-9]\d{{0,2}}(?P<gap>[{re.escape(other)} '’])\d{{3}}((?P=gap)\d{{3}})*)"
        rf"({re.escape(mark)}\d*)?|{re.escape(mark)}\d+)([eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in [(".", ","), (",", ".")]
}
# Most cells are a whole number, or have a point that no one would take for a separator.
PLAIN = re.compile(r"-?\d{1,15}(\.(\d{1,2}|\d{4,20}))?", re.ASCII)


def split_cell(cell: Any, is_age: bool) -> tuple[str, str | None]:
    """A cell's digits and the unit typed after them, as in "120 cm". Age "3+" is 3."""
    text = unicodedata.normalize("NFKC", tidy(cell)).replace("−", "-")
    text = re.sub(r"""^'|^="(.*)"$""", r"\1", text)  # a spreadsheet's ways to keep a number as text
    typed = re.fullmatch(r"(.*[\d+]) ?([^\W\d_]+)", text)
    unit = UNITS.get(word(typed[2])) if typed else None
    text = typed[1] if typed and unit else text
    return (text.removesuffix("+").strip() if is_age else text), unit


def readings(text: str) -> dict[str, float]:
    """The number that the text is, under each decimal mark that it fits."""
    values = {
        mark: float(re.sub(rf"[^\deE+\-{re.escape(mark)}]", "", text).replace(",", "."))
        for mark, shape in SHAPES.items()
        if shape.fullmatch(text)
    }
    return {mark: value for mark, value in values.items() if math.isfinite(value)}


@lru_cache(maxsize=4096, typed=True)  # the search for a header asks about each cell many times
def is_number(cell: Any) -> bool:
    if type(cell) in (int, float) or PLAIN.fullmatch(str(cell)):
        return True
    return bool(readings(split_cell(cell, True)[0]))


def parse(cells: pd.Series, is_age: bool) -> pd.DataFrame:
    """Each cell's `text`, its typed `unit`, and its value under each decimal mark, "." and ","."""
    values = np.full((len(cells), 2), np.nan)
    texts = cells.to_numpy(copy=True)
    units = np.full(len(cells), None)
    for i, cell in enumerate(cells):
        if type(cell) in (int, float):
            texts[i] = ""
            values[i] = cell
        elif type(cell) is str and PLAIN.fullmatch(cell):
            values[i, : 1 if "." in cell else 2] = float(cell)
        else:
            texts[i], units[i] = split_cell(cell, is_age)
            found = readings(texts[i])
            values[i] = found.get(".", np.nan), found.get(",", np.nan)
    words = pd.DataFrame({"text": texts, "unit": units}, cells.index, dtype=object)
    return words.assign(**{".": values[:, 0], ",": values[:, 1]})


def evidence(cells: pd.DataFrame) -> set[str]:
    """The decimal marks shown by cells that fit only one."""
    fits = cells[[".", ","]].notna()
    return {mark for mark, other in (".,", ",.") if (fits[mark] & ~fits[other]).any()}


def likely_mark(example: str, column: Iterable[str], delimiter: str | None) -> str | None:
    """The decimal mark for a column with "1.234" or "1,234" and no better evidence, if clear."""
    beside_hundreds = any(re.fullmatch(r"\d{3}", text) for text in column)
    if "," in example:
        return "." if delimiter == "," and beside_hundreds else None
    return "." if delimiter == "," or (delimiter != ";" and not beside_hundreds) else None
