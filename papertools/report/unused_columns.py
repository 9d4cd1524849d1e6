"""The check that no column which a section ignored divides its fish."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from paperlib.cautions.caution import Caution
from paperlib.cautions.other_columns import Explanation, explained_by
from paperlib.results.formatting import rounded
from paperlib.results.ogive import Ogive
from paperlib.results.relation import LengthWeight
from papertools.read.options import option
from papertools.report.results import Result
from papertools.report.study import Study, apart


def with_unused_columns(
    study: Study,
    results: list[Result],
    topic: str,
    samples: Mapping[str, pd.DataFrame],
    *columns: str,
) -> list[Result]:
    """The results of one fit to each sample, with a caution on all if a column divides them.

    Each group is set against its own fit, so what the report already separates is not found.
    """
    if study.change and not study.change.excuses:  # no other trial needs its cautions
        return results
    fits = {result.group: result.source for result in results if result.source is not None}
    found: dict[str, tuple[Explanation, str]] = {}
    for group, fit in fits_to_check(samples, fits).items() if study.other_columns else []:
        fish = study.with_other_columns(samples[group].dropna(subset=list(columns)))
        for name in (name for name in study.other_columns if name not in found):
            if explanation := study.once((fit, name), partial(explained_by, fit, fish, name)):
                found[name] = explanation, group
    if not found:
        return results
    name = max(found, key=lambda name: found[name][0].share)
    explanation, group = found.pop(name)
    among = "" if group == "all" else f" among {study.name(group)}"
    said = f"it explains {explanation.share:.0%} of the scatter in {topic}{among}"
    caution = _caution(study, name, said, explanation, fits[group], list(found))
    return [
        replace(result, cautions=(caution, *result.cautions), divided_by=name)
        if result.group in fits and not result.inputs
        else result
        for result in results
    ]


def _caution(
    study: Study, name: str, explains: str, explanation: Explanation, fit: Any, others: list[str]
) -> Caution:
    if name == "sex":
        brief = f"The fits pool the sexes, but {explains.replace('it', 'sex', 1)}."
        advice = f"Take one sex at a time, as in {option('where', 'Sex=F')}."
        return Caution("unused_column", f"{brief} So they are true of neither sex.", brief, advice)
    brief = f"The fits ignore the column '{name}', but {explains}"
    alike = f" So may {' and '.join(map(repr, others))}." if others else ""
    said = (
        f"{brief}: {contrast(explanation, fit)}.{alike} If it marks different species, methods or "
        "units, the fits are true of none of them."
    )
    offsets = explanation.offsets
    usual = sorted(offsets, key=offsets.__getitem__)[(len(offsets) - 1) // 2]
    remedy = f"Choose one of its values, as in {option('where', f'{name}={usual}')}"
    if not study.fish.attrs.get("several_species"):  # they must stay the groups
        remedy += f", or compare them with {option('by', name)}"
    advice = (
        f"{remedy}. If the units differ, correct them. If the column only describes a fish's size, "
        "ignore this."
    )
    return Caution("unused_column", said, f"{brief}.", advice)


def fits_to_check(groups: Mapping[str, pd.DataFrame], fits: Mapping[str, Any]) -> dict[str, Any]:
    """The pooled fit is checked too if many fish, such as the unsexed, are in no group."""
    own = apart(dict(fits))
    grouped = sum(len(groups[group]) for group in own)
    if "all" in fits and grouped < 0.8 * len(groups["all"]):
        return dict(fits)
    return own


def contrast(explanation: Explanation, fit: Any) -> str:
    offsets = explanation.offsets
    low, *_, high = sorted(offsets, key=offsets.__getitem__)
    if isinstance(fit, Ogive):
        return f"fish with '{high}' mature sooner than those with '{low}'"
    factor = offsets[high] / offsets[low]
    if factor < 1.1:
        return "its groups follow different curves"
    measure = "heavier" if isinstance(fit, LengthWeight) else "longer"
    size = f"{factor - 1:.0%}" if factor < 2 else f"{rounded(factor, 2)} times"
    return f"set against the fit, fish with '{high}' are {size} {measure} than those with '{low}'"
