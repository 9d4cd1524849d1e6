"""Methods that a `Section` had, and the functions that stood beside them."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from paperlib.between_groups import GroupTest
from paperlib.cautions.caution import Caution
from paperlib.errors import DataError, MissingColumn, attempt_each
from paperlib.results.fits import merged
from paperlib.specimens.inputs import as_list
from papertools.output import joined
from papertools.released.report import odd_fish
from papertools.report.cautions import once_each
from papertools.report.section import Row, Section
from papertools.report.study import apart
from papertools.report.verdicts import TOO_EASY, verdict_of
from papertools.report.wording import DAGGER, MOST_NAMED


def in_order(self: Section, groups: Iterable[str]) -> list[str]:
    """The pooled fish come first, or last if the groups differ."""
    return sorted(groups, key=lambda group: (group == "all") == self.groups_differ)


def answer_with(self: Section, findings: Mapping[str, str], pooled: bool) -> None:
    """Quote the sentence on all the fish, or else those on the groups."""
    self._quotes_groups = not pooled
    self.answer += leading(findings, pooled)


def caution(self: Section, about: str, results: Mapping[Any, Any]) -> None:
    """Show the warnings of several results, each once.

    They go under the answer and to the terminal. While `folded`, they are about numbers that
    are not quoted, and stay with their table. So do those on the pooled fish, if the answer
    quotes only their groups.
    """
    said = {key: getattr(result, "warnings", result) for key, result in results.items()}
    if self._place != "fold" and self._quotes_groups and len(said) > 1:
        pooled = {key: said.pop(key) for key in list(said) if "all" in as_list(key)}
        with self.folded():
            self.caution(about, pooled)
    self.keep_warnings(about, said)
    by_name = {self.study.spelt(key): sentences for key, sentences in said.items()}
    if self._place == "fold":
        self._show_warnings(said.get("") or merged(by_name))
        return
    shown = once_each(by_name)
    self.cautions += shown
    self.findings += shown
    self.for_the_terminal += [joined(f"{about}.", it.brief, it.advice) for it in shown]
    with self._placed("caution"):
        self._show_warnings(shown)


def marks(self: Section, group: str, cautions: Sequence[Caution], own: Sequence[str] = ()) -> Row:
    """For a row of the main table: a dagger for `cautions` in the text, and its `own` in brief.

    The text may have none on the pooled fish, and then they count as the row's own.
    """
    if group == "all" and (self.groups_differ or self._quotes_groups):
        said = {caution.kind for caution in self.cautions}
        own = [*(caution for caution in cautions if caution.kind not in said), *own]
        cautions = [caution for caution in cautions if caution.kind in said]
    return {"Note": DAGGER if cautions else "", "Caution": in_brief(*own)}


def each(
    self: Section, title: str, groups: Mapping[str, Any], analyse: Callable[[Any], Any]
) -> dict[str, Any]:
    """Analyse every group that can be, and say why any cannot."""
    results, problems = attempt_each(groups, analyse)
    for group, problem in problems.items():
        self._skip(f"{title}, {self.study.name(group)}", problem)
    return results


def compare(
    self: Section,
    name: str,
    topic: str,
    groups: Mapping[str, pd.DataFrame],
    test: Callable[[pd.DataFrame], Any],
    findings: Mapping[str, str] | None = None,
    doubts: Sequence[str] = (),
    retest: Callable[[pd.DataFrame], Any] | None = None,
    every: bool = False,
) -> Any:
    """Test for a difference between these groups, and say how it came out.

    `findings` has each group's sentence. If the groups differ they lead, and "all" follows.
    `doubts` say where the groups' fits miss their fish. `retest` is the test to make
    again without the specimens to re-check, which `every` chooses as in `Study.odd_among`.
    """
    study = self.study
    title = f"{topic} compared between {study.between}"
    said = dict(findings or {})
    result = None
    with self.attempt(title):
        if study.by not in study.fish:
            raise MissingColumn("", study.by)
        parts = apart(dict(groups))
        if len(parts) < 2:
            raise DataError("A comparison needs two or more groups that can be fitted.")
        fish = pd.concat(parts.values())
        result = test(fish)
    if result is None:
        self.findings += said.values()
        self.answer_with(said, pooled="all" in said)
        return None

    is_test = isinstance(result, GroupTest)
    file = re.sub(r"\W+", "_", study.by.lower(), flags=re.ASCII).strip("_")[:40] or "group"
    names = ", ".join(map(study.name, parts))
    which = "p of F" if is_test and result.p_f is not None else "p"
    caption = f"{topic} compared: {names}. A small {which} means a difference."
    self.table(f"{name}_by_{file}", result.table() if is_test else result, caption)
    again = odd_fish.again_without(study, fish, retest, every) if retest else None

    outcome = verdict_of(result)
    differ = outcome.differ
    verdict = outcome.sentence(topic, study.between)
    left_out = [study.name(group) for group in apart(study.groups()) if group not in parts]
    if left_out:
        verdict += f" That test leaves out {' and '.join(left_out)}, which could not be fitted."
    if again is not None and (other := verdict_of(again)).differ != differ:
        differ = False
        odd = study.odd_among(fish, every)
        change = f"Without {odd_fish.named(study, odd)}, {_in_a_sentence(topic)}"
        change = other.sentence(change, study.between)
        advice = odd_fish.advice(odd)
        self.said_in_the_text(title, Caution("odd_fish", change, advice=advice))
        said_in_full = f"{verdict} That verdict is in doubt. {change}"
        brief = f"The verdict on {_in_a_sentence(topic)} rests on {odd_fish.named(study, odd)}."
        verdict = Caution("odd_fish", said_in_full, brief, advice)
    _conclude(self, said, verdict, differ)
    # The test's own fits have not been checked without the odd fish, and the section's have.
    own = [it for it in result.warnings if it.kind != "misfit"] if is_test else []
    _doubt_the_test(self, title, f"{topic} between {study.between}", [*own, *doubts])
    return result


def _conclude(self: Section, said: dict[str, str], verdict: str, differ: bool) -> None:
    if not differ:
        self.findings += [*said.values(), verdict]
        self.answer_with(said, pooled="all" in said)
        self.answer.append(verdict)
        return
    self.groups_differ = True
    self.answer.append(verdict)
    self.answer_with(said, pooled=False)
    pooled = said.pop("all", None)
    self.findings += [verdict, *said.values()]
    if pooled:
        self.findings.append(f"{pooled} That mixes groups which differ, so quote theirs.")


def _doubt_the_test(self: Section, title: str, of: str, doubts: Sequence[str]) -> None:
    """The verdict already allows for a test that is too easy."""
    cautions = [Caution.of(doubt) for doubt in doubts]
    with self.folded():
        self.caution(title, {"": [it for it in cautions if it.kind in TOO_EASY]})
    test = f"For the test of {_in_a_sentence(of)}:"
    quoted = [it.after(test, f"{test} {it.brief}") for it in cautions if it.kind not in TOO_EASY]
    self.caution(self.title, {"": quoted})


def leading(findings: Mapping[str, str], pooled: bool) -> list[str]:
    """The sentence on all the fish, or else those on the groups."""
    if pooled:
        return [findings["all"]]
    of_groups = [finding for group, finding in findings.items() if group != "all"]
    if len(of_groups) > MOST_NAMED:
        return [f"The table gives each of the {len(of_groups)} groups, with any caution."]
    return of_groups


def _in_a_sentence(title: str) -> str:
    return title[0].lower() + title[1:]


def stated(row: pd.Series, unit: str = "", places: int | None = None) -> str:
    """An estimate and its interval, as "142.7 cm (135.2 to 150.1)", rounded as a paper would."""
    if places is None:
        steps = (1000, 1 if unit == "years" else 10, 1)
        places = sum(not abs(row.estimate) >= step for step in steps)
    estimate, lower, upper = (
        f"{value:.{places}f}".replace("-", "−") for value in (row.estimate, row.lower, row.upper)
    )
    limits = {
        (True, True): f" ({lower} to {upper})",
        (True, False): f" (at least {lower})",
        (False, True): f" (at most {upper})",
        (False, False): "" if math.isnan(row.lower) else " (with no limits)",
    }
    has_upper = math.isfinite(row.upper)
    has_lower = math.isfinite(row.lower) and (has_upper or row.lower != 0)
    return f"{estimate} {unit}".strip() + limits[has_lower, has_upper]


def in_a_cell(row: pd.Series, unit: str = "", places: int | None = None) -> str:
    """An estimate over its interval. The unit sets the rounding, and belongs in the heading."""
    if math.isnan(row.estimate):
        return "–"
    estimate, bracket, limits = stated(row, unit, places).partition(" (")
    return estimate.removesuffix(unit).strip() + (f"\n({limits}" if bracket else "")


def has_intervals(rows: list[dict[str, str]], title: str) -> bool:
    """Whether any cell that `in_a_cell` made for this column has one."""
    return any("(" in row.get(title, "") for row in rows)


def in_brief(*warnings: str) -> str:
    """Cautions for a table."""
    return " ".join(dict.fromkeys(Caution.of(warning).brief for warning in warnings))
