"""Checking a printed table of growth curves from any paper."""

import re
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd

from paperlib.formatting import inert, warnings_html
from paperlib.plots import plot_growth
from paperlib.results import Result
from paperlib.style import panels_for
from papertools.check.findings import Finding, checks_table, findings, tally
from papertools.check.growth_rules import growth_rules
from papertools.check.printed_curves import PrintedCurve, numbers_under
from papertools.check.published import Paper
from papertools.read.options import Options
from papertools.read.printed_table import OF_THE_SAMPLE, read_printed_table

UNTESTED = "no rule tests it with the columns given."


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class PaperCheck(Result):
    """What holds in a printed table, and what does not. `check_paper` makes one.

    Attributes
    ----------
    name : str
        The file that was checked.
    findings : tuple
        Each has a `verdict` and a `text`. The most consequential comes first.
    """

    name: str
    findings: tuple[Finding, ...]
    _paper: Paper
    _curves: list[PrintedCurve]
    _table: pd.DataFrame

    def table(self) -> pd.DataFrame:
        """A row for each printed number, with the columns of `checks.csv`."""
        return self._table.copy()

    def plot(self) -> list[Any]:
        """Draw the printed curves, with a panel for each group. Returns the axes."""
        value = self._paper.__getitem__
        drawn = [c for c in self._curves if c.drawable]
        groups = {c.group: [rival for rival in drawn if rival.group == c.group] for c in drawn}
        axes = panels_for(groups) if groups else []
        for (group, curves), ax in zip(groups.items(), axes, strict=True):
            first = curves[0]
            oldest = value(first["oldest"]) if "oldest" in first else 3 / value(first["k"])
            names = [self._paper.name(c.id).removeprefix(f"{group}, ") for c in curves]
            lines = {name: c.curve(value) for name, c in zip(names, curves, strict=True)}
            plot_growth(lines, oldest=oldest, ax=ax).set_ylim(bottom=0)
        return axes

    def _lines(self) -> list[str]:
        return [f"Checks on {self.name}", tally(list(self.findings))]

    def __repr__(self) -> str:
        said = [*map(str, self.findings), *(f"Caution. {warning}" for warning in self.warnings)]
        return "\n".join([*self._lines(), *said])

    def _repr_html_(self) -> str:
        title, counts = map(escape, self._lines())
        items = "".join(f"<li>{escape(finding.text)}</li>" for finding in self.findings)
        cautions = warnings_html(self.warnings)
        return inert(f"<p><strong>{title}</strong><br>{counts}</p><ul>{items}</ul>{cautions}")


def check_paper(
    path: str | Path, *, sheet: str | int | None = None, encoding: str | None = None
) -> PaperCheck:
    """Check a printed table of growth curves against itself, allowing for its rounding.

    Parameters
    ----------
    path : str or Path
        A CSV or workbook with a row for each fitted curve, and the columns group, model, n, Linf
        and k. `paperlib check --template FILE` writes an example with all the optional ones.
    sheet : str or int, optional
        Which sheet of a workbook to read.
    encoding : str, optional
        That of a text file, if it cannot be told from the file.

    Returns
    -------
    PaperCheck

    Notes
    -----
    Type each number as it is printed, so that 0.20 keeps its zero.

    Examples
    --------
    >>> check = pt.check_paper("data/lessons/crocodile_table_3.csv")
    >>> check.findings[0].verdict
    'differs'
    """
    rows, cautions = read_printed_table(
        Path(path).expanduser(), Options(sheet=sheet, encoding=encoding)
    )
    document: dict[str, Any] = {"about": {"exact": ["*.n", "*.youngest", "*.oldest"]}, "names": {}}
    labels = [f"{row.group}, {row.label}" for row in rows]
    for row, label in zip(rows, labels, strict=True):
        node: dict[str, Any] = {"where": f"row {row.number}", "unchecked": UNTESTED}
        for name, text in row.numbers.items():
            if part := re.fullmatch("(Linf|k|L0|t0)(?:_(.+))?", name):
                node.setdefault(part[1], {})[part[2] or "estimate"] = text
            else:
                node[name] = text
        document[f"row_{row.number}"] = node
        if labels.count(label) > 1:
            label += f", row {row.number}"
        document["names"][f"row_{row.number}"] = label
    paper = Paper(document)
    curves = []
    own = {row.number: numbers_under(paper, f"row_{row.number}") for row in rows}
    for row in rows:
        # What describes the sample need be typed only once for a group.
        mates = [own[other.number] for other in reversed(rows) if other.group == row.group]
        shared = {name: ids[name] for ids in mates for name in OF_THE_SAMPLE if name in ids}
        curves.append(
            PrintedCurve(f"row_{row.number}", row.group, row.model, shared | own[row.number])
        )
    verdicts = growth_rules(paper, curves)
    found = findings(paper, verdicts)
    if not found:
        cautions.append("Nothing could be checked. Add the intervals, criteria or derived values.")
    return PaperCheck(
        name=Path(path).name,
        findings=tuple(found),
        warnings=tuple(cautions),
        _paper=paper,
        _curves=curves,
        _table=checks_table(paper, verdicts, found),
    )
