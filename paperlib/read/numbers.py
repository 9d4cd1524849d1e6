"""Cells to numbers, whichever way the file marks decimals and thousands."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from paperlib.read.headers import UNITS, tidy

# What a number looks like under each decimal mark. "1,234" fits both.
SHAPES = {
    mark: re.compile(
        rf"[+-]?((\d+|[1-9]\d{{0,2}}(?P<gap>[{re.escape(other)} '’])\d{{3}}((?P=gap)\d{{3}})*)"
        rf"({re.escape(mark)}\d*)?|{re.escape(mark)}\d+)([eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in [(".", ","), (",", ".")]
}


def split_cell(cell: Any, is_age: bool) -> tuple[str, str | None]:
    """A cell's digits and the unit typed after them, as in "120 cm". Age "3+" is 3."""
    text = unicodedata.normalize("NFKC", tidy(cell)).replace("−", "-")
    text = re.sub(r"""^'|^="(.*)"$""", r"\1", text)  # a spreadsheet's ways to keep a number as text
    typed = re.fullmatch(r"(.*[\d+]) ?([A-Za-z]+)", text)
    unit = UNITS.get(typed[2].lower()) if typed else None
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


def is_number(cell: Any) -> bool:
    return type(cell) in (int, float) or bool(readings(split_cell(cell, True)[0]))


def evidence(all_readings: Iterable[dict[str, float]]) -> set[str]:
    """The decimal marks shown by cells that fit only one."""
    return {mark for found in all_readings if len(found) == 1 for mark in found}


def likely_mark(example: str, column: Iterable[str], delimiter: str | None) -> str | None:
    """The decimal mark for a column with "1.234" or "1,234" and no better evidence, if clear."""
    beside_hundreds = any(re.fullmatch(r"\d{3}", text) for text in column)
    if "," in example:
        return "." if delimiter == "," and beside_hundreds else None
    return "." if delimiter == "," or (delimiter != ";" and not beside_hundreds) else None
