"""Gathering every open question about a file, so that its owner is stopped only once."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from paperlib.cautions.caution import Caution
from paperlib.errors import DataError
from papertools.read.columns import Columns
from papertools.read.contents import as_written
from papertools.read.grid import Grid, Rows
from papertools.read.headers import tidy
from papertools.read.numbers import is_number
from papertools.read.options import (
    BLANK,
    TERMINAL,
    Answers,
    Options,
    Question,
    as_choices,
    choices_text,
    column_letter,
    option,
)
from papertools.read.survey import columns_of

MOST_LISTED = 60  # columns
Read = TypeVar("Read")


class OpenQuestions(DataError):
    """All that must be settled. `blanks` are the options to fill in, and `how` says where."""

    def __init__(
        self,
        message: str,
        blanks: Answers = None,
        how: str = "",
        questions: Sequence[Question] = (),
    ) -> None:
        super().__init__(f"{message}\n\n{how}" if how else message)
        self.asked = message
        self.how = how
        self.questions = list(questions)
        self.blanks = dict(blanks or {})


def asking_once(
    path: Path,
    options: Options,
    by: str | None,
    load: Callable[[], Grid],
    read: Callable[[Grid, Options], Read],
) -> Read:
    """Read the file. At a question, go on with a makeshift answer to see what else there is."""
    questions: list[Question] = []
    grid = None
    trying = options
    doubts: Sequence[Caution] = ()
    while True:
        try:
            grid = grid or load()
            reading = read(replace(grid, notes=list(grid.notes)), trying)
        except Question as question:
            if any(str(question) == str(earlier) for earlier in questions):
                break
            questions.append(question)
            if not question.meanwhile:
                break
            trying = trying.but(**question.meanwhile)
        except DataError:
            if not questions:
                raise
            break  # a makeshift answer may be the cause
        else:
            if not questions:
                return reading
            doubts = getattr(reading, "warnings", ())
            break

    blanks = _blanks(questions, options)
    parts = [_numbered(questions)]
    # A caution that an option would settle has that option as its kind.
    doubts = [caution for caution in doubts if caution.kind not in blanks]
    if doubts:
        parts.append("These will not stop it, but you can settle them at the same time:")
        parts[-1] += "".join(f"\n- {doubt}" for doubt in doubts)
    if grid is not None:
        parts.append(_columns(grid, trying))
    how = ""
    if blanks and not os.environ.get(TERMINAL):  # the terminal adds the command that was typed
        how = _call(path, options, by, blanks)
    raise OpenQuestions("\n\n".join(parts), blanks, how, questions)


def _numbered(questions: list[Question]) -> str:
    if len(questions) == 1:
        return str(questions[0])
    listed = [f"{i}. {question}" for i, question in enumerate(questions, 1)]
    return "\n\n".join([f"There are {len(questions)} things to settle about this file.", *listed])


def _blanks(questions: list[Question], options: Options) -> dict[str, Any]:
    blanks: dict[str, Any] = {}
    where = as_choices(options.where)
    for question in questions:
        blanks |= question.blanks
        if "where" in question.blanks:
            where |= question.blanks["where"]
            blanks["where"] = choices_text(where)
    return blanks


def _call(path: Path, options: Options, by: str | None, blanks: Mapping[str, Any]) -> str:
    given = {
        name: value for name, value in {"by": by, **vars(options)}.items() if value is not None
    }
    keywords = ", ".join(option(name, value) for name, value in (given | dict(blanks)).items())
    function = "read_report" if by else "read_specimens"
    call = f"pt.{function}({str(path)!r}, {keywords})"
    return f"Put your answer in place of each {BLANK}, and run this:\n  {call}"


def _columns(grid: Grid, options: Options) -> str:
    """Each column's letter, name and first values, and then all that it holds."""
    sheet = columns_of(grid, options)
    names, rows = _names_and_rows(grid, sheet)
    holds = {h.position: h for h in sheet.layout.headers} if sheet else {}
    lines = []
    for i in range(max(map(len, [names, *rows]))):
        name = names[i][:50] if i < len(names) else ""
        values = [tidy(row[i])[:20] if i < len(row) else "" for row in rows]
        if name or any(values):
            lines.append((i, name, " | ".join(value or "(blank)" for value in values[:3])))
    more = [f"  and {len(lines) - MOST_LISTED:,} more"] * (len(lines) > MOST_LISTED)
    listed = []
    widths = [max(map(len, part)) for part in list(zip(*lines[:MOST_LISTED], strict=True))[1:]]
    for i, name, first in lines[:MOST_LISTED]:
        rest = (
            f"  in all: {as_written(sheet, holds[i]) or 'nothing'}" if sheet and i in holds else ""
        )
        listed.append(
            f"  {column_letter(i):<3}{name:<{widths[0]}}  {first:<{widths[1]}}{rest}".rstrip()
        )
    return "\n".join(["The columns, with their letters and first values:", *listed, *more])


def _names_and_rows(grid: Grid, sheet: Columns | None) -> tuple[list[str], Rows]:
    """Where the table cannot be found, the names are whatever stands over the first number."""
    if sheet:
        layout = sheet.layout
        return [header.name for header in layout.headers], list(layout.rows.values())[:200]
    top = grid.rows[:200]
    first = next((i for i, row in enumerate(top) if any(map(is_number, row))), 0)
    return [tidy(cell) for cell in top[first - 1]] if first else [], top[first:]
