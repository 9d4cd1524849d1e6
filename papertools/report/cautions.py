"""The doubts about some results, in words. Each is said once, however many results it marks."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from paperlib.cautions.caution import Caution
from paperlib.results.fits import spelt
from paperlib.results.formatting import listed
from paperlib.specimens.inputs import as_list
from papertools.output import joined
from papertools.report.changes import ODD_FISH
from papertools.report.results import Result, Results, Shift
from papertools.report.study import Study
from papertools.report.what_if import BLAMES
from papertools.report.wording import (
    MOST_NAMED,
    groups_listed,
    in_a_sentence,
    with_unit,
    would_be,
)

# Each group's own words matter for these. For the rest, one group's speak for the others.
PARTICULAR = ("odd_fish", "misfit", "chosen_by_length", "other")
Shifted = list[tuple[Result, Shift]]


def voiced(study: Study, results: Results, heading: str = "") -> list[Caution]:
    """Every reason why a quoted result is in doubt.

    An input that is quoted elsewhere has its reasons there, and is only pointed to. A reason that
    an earlier part has given in full is given in brief.
    """
    quoted = [result for result in results if result.is_quoted]
    inputs = [it for result in quoted if result.is_given for it in result.doubted()]
    ours = list(dict.fromkeys([*quoted, *(it for it in inputs if not it.is_quoted)]))
    told = {it.advice for part in results.earlier for it in voiced(study, part)} - {""}
    said = [*own_cautions(study, ours, heading), *_by_change(study, ours)]
    said.sort(key=lambda caution: caution.kind != ODD_FISH)  # a faulty record may cause the rest
    said = [Caution(it.kind, it.brief) if it.advice in told else it for it in said]
    return [*said, *_carried_over(study, quoted)]


def _by_change(study: Study, results: Sequence[Result]) -> list[Caution]:
    by_change: dict[Any, Shifted] = {}
    for result in results:
        for shift in result.news:
            by_change.setdefault(shift.change, []).append((result, shift))
    return [about_a_change(study, shifts) for shifts in by_change.values()]


def own_cautions(study: Study, results: Sequence[Result], heading: str) -> list[Caution]:
    """Those of their fits and tests. Each names its topic, unless the heading above it does."""
    topics = {result.topic for result in results}
    whose: dict[str, list[Caution]] = {}
    for result in results:
        name = study.name(result.group) if study.has_groups else ""
        if result.quantity.is_a_verdict:
            name = f"the test of {result.quantity.words}"
        elif len(topics) > 1 and result.topic != heading:
            topic = in_a_sentence(result.topic)
            name = f"{name} ({topic})" if name else topic
        whose.setdefault(name, []).extend(result.cautions)
    return once_each(whose)


def effect_of(study: Study, shifts: Shifted) -> str:
    """What one change does to these results."""
    by_name: dict[str, list[Result]] = {}
    for result, shift in shifts:
        by_name.setdefault(result.name, []).append(shift.again)
    clauses = [_becomes(study, results) for results in by_name.values()]
    has_lists = any(len(results) > 1 for results in by_name.values())
    return f"{shifts[0][1].change.opening}, {'; '.join(clauses) if has_lists else listed(clauses)}."


def about_a_change(study: Study, shifts: Shifted) -> Caution:
    """The same, with why the change was tried, and what to do."""
    change = shifts[0][1].change
    advice = change.caution.advice
    if change.caution.kind == ODD_FISH:
        advice = f"Check {study.rows_named(rows_left_out(shifts))} first."
    reason = change.caution.brief if change.caution.statement else ""
    return Caution(change.caution.kind, joined(reason, effect_of(study, shifts)), advice=advice)


def rows_left_out(shifts: Shifted) -> pd.Index:
    """Only those that bear on the results."""

    def rows(result: Result) -> set[Any]:
        return {(it.key, row) for it in result.ancestry() for row in it.rows}

    gone = {row for result, shift in shifts for _, row in rows(result) - rows(shift.again)}
    return pd.Index(sorted(gone))


def _becomes(study: Study, results: list[Result]) -> str:
    """One quantity under a change, for each of some groups."""
    first = results[0]
    words = first.quantity.words
    if first.quantity.is_a_verdict or [it.group for it in results] == ["all"]:
        return f"{words} {would_be(study, first)}"
    if len(results) > MOST_NAMED:
        return f"{words} would change for {groups_listed(study, (it.group for it in results))}"
    parts = [f"{would_be(study, first)} for {study.name(first.group)}"]
    for other in results[1:]:
        is_alike = first.is_given and other.is_given
        value = with_unit(study, other) if is_alike else would_be(study, other)
        parts.append(f"{value} for {study.name(other.group)}")
    return f"{words} {listed(parts)}"


def _carried_over(study: Study, quoted: Sequence[Result]) -> list[Caution]:
    """A caution for each set of results that are in doubt through the same inputs."""
    through: dict[str, list[Result]] = {}
    for result in (result for result in quoted if result.is_given):
        if inputs := [it for it in result.doubted() if it.source is not result.source]:
            through.setdefault(result.name, []).append(result)
            through.setdefault("", []).extend(inputs)
    if not through:
        return []
    inputs = through.pop("")
    sources = dict.fromkeys(it.quantity.words for it in inputs)
    by_groups: dict[str, list[str]] = {}
    for results in through.values():
        whose = f" for {groups_listed(study, (it.group for it in results))}" * study.has_groups
        by_groups.setdefault(whose, []).append(results[0].quantity.words)
    marked = "; and ".join(listed(names) + whose for whose, names in by_groups.items())
    doubts = "doubt" if len(sources) == 1 else "doubts"
    carry = "carries" if len(sources) == 1 else "carry"
    return [
        Caution("carried_over", f"The {doubts} about {listed(sources)} {carry} over to {marked}.")
    ]


def reasons(study: Study, result: Result) -> list[Caution]:
    """Why one result is not given, or is in doubt, each reason standing on its own."""
    found = [result.lacking] if result.lacking else []
    for source in result.doubted() if result.is_given else [result]:
        own = [about_a_change(study, [(source, shift)]) for shift in source.news]
        own += [it for it in source.cautions if it.kind not in {it.kind for it in found}]
        if source is not result:
            opening = f"It was worked out from {source.quantity.words}, which is in doubt."
            own = [caution.after(opening) for caution in own]
        found += own
    return found


def fits_as_doubted(study: Study, results: Results, name: str) -> dict[str, Any]:
    """Each group's fit behind one quantity, with the report's cautions in place of its own."""
    fits = {}
    for group, fit in results.sources(name).items():
        theirs = [result for result in results if result.source is fit and result.group == group]
        kept = [caution for result in theirs for caution in result.cautions]
        own = [it for it in fit.warnings if it.kind not in BLAMES or it in kept]
        warnings = tuple(dict.fromkeys([*_by_change(study, theirs), *own, *kept]))
        excused = {"misfit": ""} if getattr(fit, "misfit", "") not in ("", *warnings) else {}
        fits[group] = (
            fit if warnings == fit.warnings else replace(fit, warnings=warnings, **excused)
        )
    return fits


def once_each(cautions: Mapping[Any, Sequence[str]]) -> list[Caution]:
    """`cautions` are under the names of their groups, or under "" if they are of no one group."""
    whose: dict[str, dict[str, Caution]] = {}
    for key, sentences in cautions.items():
        for caution in map(Caution.of, sentences):
            same = caution.brief if caution.kind in PARTICULAR else caution.kind
            name = " ".join(map(spelt, as_list(key)))
            whose.setdefault(same if key else caution, {}).setdefault(name, caution)
    return [_for_them_all(by_name) for by_name in whose.values()]


def _for_them_all(by_name: Mapping[str, Caution]) -> Caution:
    first = next(iter(by_name.values()))
    if "" in by_name:
        return first
    alike = [name for name, caution in by_name.items() if caution == first]
    others = [name for name in by_name if name not in alike]
    opening = f"For {_listed(alike)}:"
    ending = f" A similar caution applies to {_listed(others)}." if others else ""
    return Caution(
        first.kind,
        f"{opening} {first.statement}{ending}",
        f"{opening} {first.brief}{ending}",
        first.advice,
    )


def _listed(names: Iterable[str]) -> str:
    names = list(names)
    if len(names) > MOST_NAMED + 1:
        return listed([*names[:MOST_NAMED], f"{len(names) - MOST_NAMED} more groups"])
    return listed(names)
