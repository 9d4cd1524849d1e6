"""The check that no column which a section ignored divides its fish."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from paperlib.cautions.caution import Caution
from paperlib.cautions.other_columns import explained_by
from paperlib.results.ogive import Ogive
from papertools.read.options import option
from papertools.released.report import odd_fish
from papertools.report.section import Section
from papertools.report.unused_columns import contrast, fits_to_check


def check_other_columns(
    section: Section,
    topic: str,
    groups: Mapping[str, pd.DataFrame],
    fits: Mapping[str, Any],
    without: Mapping[str, Any] | None = None,
) -> None:
    """Each group is set against its own fit, so what the report already separates is not found.

    `without` has the same fits without the specimens to re-check.
    """
    study = section.study
    without = without or {}
    found = {}
    for group, fit in fits_to_check(groups, fits).items():
        fish = study.with_other_columns(groups[group])
        rest = study.without_suspects(fish, every=isinstance(fit, Ogive))
        for name in study.other_columns:
            if name in found or not (explanation := explained_by(fit, fish, name)):
                continue
            # A column may only set a few wrong records apart. It is not to blame for those.
            if len(fish) - len(rest) > odd_fish.few(len(fish)) or explained_by(
                without.get(group) or fit, rest, name
            ):
                found[name] = explanation, group
    if not found:
        return

    name = max(found, key=lambda name: found[name][0].share)
    explanation, group = found.pop(name)
    among = "" if group == "all" else f" among {study.name(group)}"
    alike = f" So may {' and '.join(map(repr, found))}." if found else ""
    offsets = explanation.offsets
    usual = sorted(offsets, key=offsets.__getitem__)[(len(offsets) - 1) // 2]
    said = (
        f"The fits ignore the column '{name}', but it explains {explanation.share:.0%} of the "
        f"scatter in {topic}{among}: {contrast(explanation, fits[group])}.{alike} If it marks "
        f"different species, methods or units, the results for {topic} are true of none of them."
    )
    remedy = f"Choose one of its values, as in {option('where', f'{name}={usual}')}"
    if not study.fish.attrs.get("several_species"):  # they must stay the groups
        remedy += f", or compare them with {option('by', name)}"
    advice = (
        f"{remedy}. If the units differ, correct them. If the column only describes a fish's size, "
        "ignore this."
    )
    if name == "sex":
        said = f"The fits pool the sexes, but sex explains {explanation.share:.0%} of the scatter "
        said += f"in {topic}{among}. So those results are true of neither sex."
        advice = f"Take one sex at a time, as in {option('where', 'Sex=F')}."
    caution = Caution("unused_column", said, f"The fits mix fish that differ by '{name}'.", advice)
    section.divided_by = name
    section.said_in_the_text("An unused column", caution)
    section.findings.insert(0, caution)
    section.answer.insert(0, caution)
