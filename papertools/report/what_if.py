"""Running a part of the analysis, and running it again under each reasonable change."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from paperlib.cautions.caution import Caution
from papertools.report.results import NO_RESULT, Result, Results, Shift
from papertools.report.study import Study

# Cautions that blame the model or a column, when a fault in the records may be the cause.
BLAMES = ("misfit", "odd_exponent", "other_error", "maturity_falls", "unused_column")
NOTABLE = 0.1  # the relative change that counts as a move, for a result with no interval
CLEAR_TURN = 3  # the factor in p. A p that goes from 0.04 to 0.06 was borderline already.


@dataclass(frozen=True, eq=False, kw_only=True)
class Change:
    """A named change to the study: to its fish, or to a setting of the analysis."""

    name: str  # its row in the table
    opening: str  # of a sentence on what it did, as "With half a year added to every age"
    caution: Caution  # its kind, why it was tried, and the advice if it matters
    columns: Collection[str] = ()  # those that `fish` changes
    fish: Callable[[pd.DataFrame], pd.DataFrame] = lambda fish: fish
    settings: Mapping[str, Any] = field(default_factory=dict)
    # Whether a move would be news, given the result and its part's results before and after.
    is_news: Callable[[Result, Results, Results], bool] = lambda *_: True
    tolerance: float = 1  # the share of the way to a limit beyond which a move is news
    expected: Callable[[Result], str] = lambda _: ""  # why a move of this result is no news
    corrects: bool = False  # it mends a likely fault, so choices are made after it
    excuses: bool = False  # a fit's BLAMES are dropped if they go with the change


def analysed(
    study: Study,
    analyse: Callable[..., Iterable[Result]],
    *earlier: Results,
    changes: Iterable[Change],
    columns: Collection[str] = (),
    **settings: Any,
) -> Results:
    """The results of `analyse(study, *earlier, **settings)`, each with what the changes do to it.

    A change is tried if it touches one of these `columns` or `settings`, or an earlier result.
    """
    results = Results(analyse(study, *earlier, **settings))
    trials = {}
    inherited = [change for part in earlier for change in part.trials]
    for change in dict.fromkeys([*changes, *inherited]):
        theirs = settings | {name: it for name, it in change.settings.items() if name in settings}
        if theirs != settings or change in inherited or set(change.columns) & set(columns):
            inputs = [part.under(change) for part in earlier]
            trials[change] = Results(analyse(study.after(change), *inputs, **theirs))
    tried = Results(results, trials, earlier)
    return tried.revised(lambda result: _compared(result, results, trials))


def _compared(result: Result, results: Results, trials: Mapping[Change, Results]) -> Result:
    shifts: list[Shift] = []
    cautions = result.cautions
    for change, trial in trials.items():
        again = trial.get(*result.key)
        if again is None or (again.lacking and again.lacking.kind == NO_RESULT):
            continue
        is_news = _is_notable(result, again, change) and change.is_news(result, results, trial)
        # Any method gives another answer from a faulty record, and the fault is then the news.
        if not change.columns and any(it.is_news and it.change.corrects for it in shifts):
            is_news = False
        shifts.append(Shift(change, again, has_moved(result, again), is_news))
        if change.excuses:
            left = {caution.kind for caution in again.cautions}
            cautions = tuple(it for it in cautions if it.kind not in BLAMES or it.kind in left)
    return replace(result, shifts=tuple(shifts), cautions=cautions)


def _is_notable(result: Result, again: Result, change: Change) -> bool:
    """Whether the result moved enough to need a caution of its own."""
    if result.inputs:
        sources = [it for one in result.inputs for it in one.ancestry()]
        is_told = any(shift.change is change for it in sources for shift in it.news)
        if is_told or not (result.has_interval and again.is_given):
            return False
    if not (result.is_given and again.is_given):
        # A result that only another method could give is not a doubt about any number.
        # Nor can another method cast doubt on what was observed.
        is_lost = result.is_given and bool(change.columns or result.source is not None)
        return result.is_given != again.is_given and (is_lost or change.corrects)
    if result.quantity.is_a_verdict:
        least, most = sorted([result.estimate, again.estimate])
        return has_moved(result, again) and most > CLEAR_TURN * least
    # One wild record can widen an interval until it holds anything, so look both ways.
    looks_back = change.corrects and again.has_interval and has_moved(again, result)
    return looks_back or has_moved(result, again, change.tolerance)


def has_moved(result: Result, again: Result, share: float = 1) -> bool:
    """Whether a verdict turned, or an estimate went this share of the way to a limit and more."""
    if not (result.is_given and again.is_given):
        return result.is_given != again.is_given
    if result.quantity.is_a_verdict:
        return result.differ != again.differ
    if is_the_same(result, again):
        return False
    step = again.estimate - result.estimate
    if not result.has_interval:
        return not share or abs(step) > NOTABLE * abs(result.estimate)
    room = result.upper - result.estimate if step > 0 else result.estimate - result.lower
    return not share or abs(step) > share * room


def is_the_same(result: Result, again: Result) -> bool:
    """Within the precision of a fit."""
    if not (result.is_given and again.is_given):
        return result.is_given == again.is_given
    return math.isclose(result.estimate, again.estimate, rel_tol=1e-4, abs_tol=1e-11)
