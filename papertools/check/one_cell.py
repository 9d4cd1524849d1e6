"""Whether one mistyped cell explains several differences, which would read as several slips."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from copy import copy
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from papertools.check.findings import Finding
from papertools.check.printed_curves import PrintedCurve
from papertools.check.published import Paper
from papertools.check.verdicts import LEADS, Verdicts, like

Judge = Callable[[Paper], Verdicts]
CELLS = ("Linf", "k", "L0", "t0", "n", "aic", "aicc", "bic")  # what other numbers follow from
STEPS = 6  # towards the value that one difference asks for


def one_cell(paper: Paper, curves: list[PrintedCurve], judge: Judge) -> list[Finding]:
    """A remark for each group in which one cell, and no other, would end several differences."""
    verdicts = judge(paper)
    found = []
    for group in dict.fromkeys(curve.group for curve in curves):
        rivals = [curve for curve in curves if curve.group == group]
        mends = sorted(_mends(paper, rivals, verdicts, judge), key=lambda mend: -len(mend.ended))
        if mends and (len(mends) == 1 or len(mends[0].ended) > len(mends[1].ended)):
            found += _remark(paper, verdicts, mends[0])
    return found


class Mend(NamedTuple):
    cell: str
    value: float
    ended: set[str]  # the differences that would go


@np.errstate(all="ignore")
def _mends(
    paper: Paper, curves: list[PrintedCurve], verdicts: Verdicts, judge: Judge
) -> list[Mend]:
    """For each cell that can end differences without starting any, the value that ends most."""
    differences = _differences(verdicts)
    best: dict[str, Mend] = {}
    for curve, name in product(curves, CELLS) if len(differences) > 1 else ():
        with suppress(ArithmeticError, ValueError):  # a trial value may be impossible
            for value in _likely_values(paper, curve, name, verdicts, judge):
                cell = curve[name]
                left = _differences(judge(_with(paper, cell, value)))
                so_far = len(best[cell].ended) if cell in best else 0
                if left < differences and len(differences - left) > so_far:
                    best[cell] = Mend(cell, value, differences - left)
    return list(best.values())


def _remark(paper: Paper, verdicts: Verdicts, mend: Mend) -> list[Finding]:
    n = len({verdicts[id].rule for id in mend.ended})
    if n < 2:  # they already read as one finding
        return []
    which = f"{n} of the"
    if mend.ended == _differences(verdicts):
        which = "both" if n == 2 else f"all {n}"
    text = (
        f"{LEADS['remark']}: one cell explains {which} differences below. They would go if "
        f"{paper.phrase(mend.cell)} were about {like(paper.printed[mend.cell], mend.value)}, and "
        f"not {paper.shown(mend.cell)}. Check first that it was typed as the paper has it."
    )
    return [Finding("one_cell", "remark", text, (), main=True)]


def _differences(verdicts: Verdicts) -> set[str]:
    return {id for id, row in verdicts.items() if row.outcome == "differs"}


def _with(paper: Paper, id: str, value: float) -> Paper:
    """The same table with another value in one cell, to as many places as were printed."""
    places = len(paper.printed[id].text.partition(".")[2])
    changed = copy(paper)
    changed.printed = paper.printed | {id: replace(paper.printed[id], text=f"{value:.{places}f}")}
    return changed


def _likely_values(
    paper: Paper, curve: PrintedCurve, name: str, verdicts: Verdicts, judge: Judge
) -> Iterator[float]:
    """The middle of the cell's interval, and each value that would end a difference of its row."""
    if name not in curve:
        return
    own = [id for id in _differences(verdicts) if id.startswith(f"{curve.id}.")]
    if own and f"{name}_lower" in curve and f"{name}_upper" in curve:
        yield (paper[curve[f"{name}_lower"]] + paper[curve[f"{name}_upper"]]) / 2
    for id in sorted(own):
        if id == curve[name]:
            yield verdicts[id].computed
        elif verdicts[id].rule != "inside":
            with suppress(KeyError):  # on the way, the rule may cease to apply
                yield from _solved(paper, curve[name], id, verdicts[id].computed, judge)


def _solved(paper: Paper, cell: str, id: str, computed: float, judge: Judge) -> Iterator[float]:
    """The cell's value at which number `id` would follow, by the secant method."""
    last, last_gap = paper[cell], computed - paper[id]
    value = 0.9 * last
    for _ in range(STEPS):
        verdict = judge(_with(paper, cell, value))[id]
        gap = verdict.computed - paper[id]
        if verdict.outcome == "agrees":
            yield value
        if verdict.outcome == "agrees" or gap == last_gap or not np.isfinite(gap + last_gap):
            return
        # Steps are in logarithms, since a slip often multiplies, and the sign must not change.
        step = np.log(value / last) * gap / (last_gap - gap)
        last, last_gap, value = value, gap, value * np.exp(np.clip(step, -3, 3))
