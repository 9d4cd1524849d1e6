"""Rows that sum up the fish above them. They are known by their numbers, in any language."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from paperlib.errors import DataError
from paperlib.vocabulary import SEXES, word
from papertools.read.headers import Header, tidy
from papertools.read.numbers import is_number, readings
from papertools.read.options import Options, option

# A row that is called just this is a summary, even if its numbers are out of date.
LABELS = re.compile(
    r"(grand |sub-?)?(totals?|totaux|sum|suma|soma|somme|mean|average|promedio|moyenne|median"
    r"|minimum|maximum|count|st ?\.?dev)( of \w+)?\W*(\(.*\))?"
)
TAIL = 15  # rows at the end that may be a footer without saying so
MOST_TRIED = 2_000
STATISTICS = {
    "mean": np.mean,
    "sum": np.sum,
    "count": len,
    "SD": lambda values: np.std(values, ddof=1),
    "SD over n": np.std,
    "SE": lambda values: np.std(values, ddof=1) / np.sqrt(len(values)),
    "variance": lambda values: np.var(values, ddof=1),
}
# A fish can equal these, so they count only in a row that has a label.
ORDER_STATISTICS = {"least": np.min, "greatest": np.max, "median": np.median}


@dataclass(frozen=True)
class Cell:
    column: int
    values: list[float]  # under each decimal mark that it fits
    places: int
    digits: int


def summary_rows(
    rows: dict[int, list[Any]], headers: list[Header], measures: list[Header], options: Options
) -> dict[int, str]:
    """The summary rows, with the reason for each. Stops at a footer that nothing explains."""
    if not rows or not measures:
        return {}
    table = _Table(rows, headers, measures, options)
    found = {}
    start = 0
    tried = 0
    for i, (number, row) in enumerate(rows.items()):
        in_tail = i >= len(rows) - TAIL
        label = table.label(row)
        if not (label or in_tail) or table.has_tag(row):
            continue
        follows = i > 0 and table.numbers[i - 1] in found
        tried += 1
        called = LABELS.fullmatch(word(label)) and (table.tags or not table.has_sex(row))
        if called and (table.labels[label] < len(rows) / 3 or len(rows) < 4):
            reason = f"a summary row ('{label}')"
        elif (in_tail or tried < MOST_TRIED) and (
            name := table.statistic(i, start, label, follows)
        ):
            reason = f"a summary row ({repr(label) if label else f'the {name} of the rows above'})"
        elif follows and in_tail and not table.fish_after(i):
            reason = "in the footer, below a summary row"
        else:
            continue
        found[number] = reason
        table.is_fish[i] = False
        if i + 1 < len(rows) and table.is_like_a_fish(table.rows[i + 1]):
            start = i + 1
    if options.last_row is None:
        table.require_no_stray_footer()
    return found


class _Table:
    def __init__(
        self,
        rows: dict[int, list[Any]],
        headers: list[Header],
        measures: list[Header],
        options: Options,
    ) -> None:
        self.numbers = list(rows)
        self.rows = list(rows.values())
        self.columns = [header.position for header in measures]
        self.is_fish = np.ones(len(rows), dtype=bool)
        self.labels = Counter(map(self.label, self.rows))
        top = self.rows[: max(len(rows) // 2, 1)][:500]
        body = (
            [row for row in top if not self.label(row)] if self.labels[""] > len(rows) / 2 else top
        )
        body = body or top

        def usual(role: str, test: Any) -> list[int]:
            wanted = word(getattr(options, role))
            places = [h.position for h in headers if h.role == role or word(h.name) == wanted]
            return [
                at
                for at in places
                if sum(bool(test(_at(row, at))) for row in body) > 0.9 * len(body)
            ]

        self.tags = usual("specimen", _has_digit)
        self.sexes = usual("sex", str)
        self.values = np.array([[_value(row, at) for row in self.rows] for at in self.columns])
        self.places = {at: max(_places(_at(row, at)) for row in body) for at in self.columns}

    def label(self, row: list[Any]) -> str:
        """The row's first cell, if that is a word and not a sex."""
        first = next(filter(None, map(tidy, row)), "")
        return (
            first
            if first[:1].isalpha() and not _has_digit(first) and word(first) not in SEXES
            else ""
        )

    def has_tag(self, row: list[Any]) -> bool:
        """A footer may average numeric tags, or be called L50. Either way it has no sex."""
        tags = [tag for at in self.tags if _has_digit(tag := _at(row, at))]
        if tags and not self._lacks_sex(row):
            return True
        names = [tag for tag in tags if not is_number(tag)]
        return any(not self._shapes or _shape(name) in self._shapes for name in names)

    @cached_property
    def _shapes(self) -> set[str]:
        """The patterns that several tags follow."""
        shapes = Counter(_shape(_at(row, at)) for row in self.rows for at in self.tags)
        return {shape for shape, times in shapes.items() if times > 2}

    def _lacks_sex(self, row: list[Any]) -> bool:
        return any(not _at(row, at) for at in self.sexes)

    def is_like_a_fish(self, row: list[Any]) -> bool:
        if self.tags:
            return self.has_tag(row)
        label = self.label(row)
        return self.has_sex(row) or (
            not self._lacks_sex(row) and (not label or self.labels[label] > 1)
        )

    def fish_after(self, i: int) -> bool:
        return any(map(self.is_like_a_fish, self.rows[i:]))

    def statistic(self, i: int, start: int, label: str, follows: bool) -> str | None:
        """The statistic that row i equals, if any. The last block of fish began at `start`."""
        row = self.rows[i]
        cells = [
            _cell(k, _at(row, at)) for k, at in enumerate(self.columns) if readings(_at(row, at))
        ]
        if not cells or i < 3:
            return None
        # A site's name, or a tag without digits, heads a fish as often as a label heads a footer.
        labelled = bool(label) and sum(self.labels.values()) - self.labels[""] < len(self.rows) / 2
        odd = labelled or follows or not self.is_like_a_fish(row)
        apart = self.numbers[i] - self.numbers[i - 1] > 1
        finer = any(cell.places > self.places[self.columns[cell.column]] for cell in cells)
        sure = (
            apart
            or finer
            or (odd and (len(cells) > 1 or labelled or follows))
            or sum(c.digits for c in cells) > 6
        )
        for members in self._samples(i, start):
            above = self.values[:, :i][:, members]
            named = labelled or (not self.is_like_a_fish(row) and (follows or bool(label)))
            hits = [
                _equal(cell, above[cell.column], STATISTICS | (ORDER_STATISTICS if named else {}))
                for cell in cells
            ]
            common = [name for name in hits[0] if all(name in found for found in hits)]
            # No fish is as large as all the others together.
            large = any(
                min(cell.values) > 2 * np.nanmax([0, *above[cell.column][-500:]]) for cell in cells
            )
            if common and (sure or (large and {"sum", "count"} & set(common))):
                return common[0]
            if all(hits) and (labelled or (large and len(cells) > 1)):
                return hits[0][0]
        return None

    def _samples(self, i: int, start: int) -> Iterator[np.ndarray]:
        """The fish that row i could sum up: all above it, the last block, or those of its sex."""
        yield self.is_fish[:i]
        if start:
            yield self.is_fish[:i] & (np.arange(i) >= start)
        if self.has_sex(self.rows[i]) and i >= len(self.rows) - TAIL:
            yield self.is_fish[:i] & (self._sex[:i] == self._sex[i])

    @cached_property
    def _sex(self) -> np.ndarray:
        return np.array([_at(row, self.sexes[0])[:1].lower() for row in self.rows])

    def has_sex(self, row: list[Any]) -> bool:
        return any(word(_at(row, at)) in SEXES for at in self.sexes)

    def require_no_stray_footer(self) -> None:
        """A few rows that stand apart at the end, and lack what every fish has."""
        kept = np.flatnonzero(self.is_fish)
        for i in kept[max(len(kept) - TAIL, len(kept) // 2 + 1) :]:
            rest = [self.rows[j] for j in kept[-TAIL:] if j >= i]
            labelled = (
                self.label(rest[0])
                and self.labels[self.label(rest[0])] == 1
                and bool(self.tags or self.sexes)
            )
            apart = self.numbers[i] - self.numbers[i - 1] > 1
            measured = np.isfinite(self.values[:, i]).any()
            if (
                measured
                and (apart or (labelled and self.tags and self._lacks_sex(rest[0])))
                and not any(map(self.is_like_a_fish, rest))
            ):
                raise DataError(
                    f"The rows from {self.numbers[i]} on look like a footer, not like the fish "
                    f"above them. Leave them out with {option('last_row', self.numbers[i - 1])}. "
                    f"If they are fish, keep them with {option('last_row', self.numbers[-1])}."
                )


def _at(row: list[Any], position: int) -> str:
    return tidy(row[position]) if position < len(row) else ""


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _shape(tag: str) -> str:
    return re.sub(r"\d+", "0", tag)


def _value(row: list[Any], position: int) -> float:
    try:
        return float(str(row[position]).replace(",", "."))
    except (IndexError, ValueError):
        return np.nan


def _places(text: str) -> int:
    return len(re.sub(r"^[^.,]*$|.*[.,]", "", text).rstrip("0"))


def _cell(column: int, text: str) -> Cell:
    digits = len(re.sub(r"\D", "", text).strip("0"))
    return Cell(column, list(readings(text).values()), _places(text), digits)


def _equal(cell: Cell, column: np.ndarray, statistics: dict[str, Any]) -> list[str]:
    values = column[np.isfinite(column)]
    half = 0.5 * 10.0**-cell.places
    return [
        name
        for name, statistic in statistics.items()
        if len(values) > 2
        and np.isclose(cell.values, statistic(values), rtol=1e-9, atol=half).any()
    ]
