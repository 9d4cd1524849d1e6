"""The curves of the section on growth, side by side: in its main table, and in words."""

from collections.abc import Iterable, Mapping
from contextlib import suppress

import numpy as np
import pandas as pd

from paperlib.cautions.caution import Caution
from paperlib.comparison import compare_models
from paperlib.curves import MODELS
from paperlib.errors import DataError
from paperlib.growth import fit_growth
from paperlib.growth_models import doubting_the_outranked
from paperlib.plots.style import with_unit
from paperlib.results.base import Fit
from paperlib.results.formatting import listed, rounded
from paperlib.results.growth_fit import GrowthFit
from papertools.output import joined
from papertools.released.report.section import has_intervals, in_a_cell, stated
from papertools.report.curves import EQUATIONS, SYMBOLS, WITH_L0, WITH_T0
from papertools.report.section import Section
from papertools.report.study import Study
from papertools.report.wording import MOST_NAMED

OF_THE_CHOICES = ("outranked", "other_error")  # the answer says how those were made


def other_cells(limits: pd.DataFrame) -> dict[str, str]:
    """A column for each parameter that the classic curves lack, such as Richards's p."""
    others = limits.drop([*SYMBOLS, "k", "sigma"], errors="ignore")
    return {f"Parameter {name}": in_a_cell(row) for name, row in others.iterrows()}


def unknown_in(fit: GrowthFit) -> list[str]:
    """The parameters whose estimates mean nothing."""
    return list(fit.unknown)


def lead_with_the_curves(
    section: Section,
    groups: Mapping[str, pd.DataFrame],
    fits: Mapping[str, Mapping[str, GrowthFit]],
    birth_length: float | None,
    error: str,
) -> None:
    """A row for each group and model. The von Bertalanffy curve is there even if not asked for."""
    study = section.study
    rows = []
    lines = {}
    for group in section.in_order(fits):
        rivals = dict(fits[group])
        chosen = section.fits["chosen"][group]
        forms = _von_bertalanffy(groups[group], rivals, birth_length, error, study.length_class)
        shown = {model: [fit] for model, fit in rivals.items() if model not in (WITH_L0, WITH_T0)}
        for model, (fit, *others) in ({WITH_L0: forms} | shown if forms else shown).items():
            limits = best_limits([fit, *others], study.confidence)
            rows.append(
                {
                    "Group": study.label(group),
                    "Model": MODELS[model].title,
                    "n": f"{fit.n_fish:,}",
                    **_cells(fit, limits, study.unit, with_t0=model == WITH_L0),
                    **_rank(fit, rivals),
                    **section.marks(group, *shared_and_own(fit, chosen)),
                }
            )
        if forms:
            lines[group] = forms[0]
    kind = "jackknife" if chosen.is_jackknifed else "profile"
    caption = "Growth parameters."
    if has_intervals(rows, with_unit("L∞", study.unit)):
        caption = f"Growth parameters, with {study.level} {kind} intervals."
    if any("ΔAICc" in row for row in rows):
        caption += " ΔAICc is the distance from the group's best model, and w is the Akaike weight."
    titles = sorted(pd.DataFrame(rows).columns, key=lambda title: title in ("ΔAICc", "w"))
    section.lead_with([{title: row.get(title, "") for title in titles} for row in rows], caption)
    section.equations[:] = dict.fromkeys(
        [EQUATIONS[WITH_L0], EQUATIONS[WITH_T0], *section.equations]
    )
    if not any(model.startswith(WITH_L0) for rivals in fits.values() for model in rivals):
        section.methods.append("The von Bertalanffy curve was fitted too, and not ranked.")
    _give_the_lines(section, lines)


def _rank(fit: GrowthFit, rivals: Mapping[str, GrowthFit]) -> dict[str, str]:
    if fit.model not in rivals or len(rivals) < 2 or not np.isfinite(fit.aicc):
        return {}
    ranking = compare_models(rivals)
    return {
        "ΔAICc": f"{ranking.delta[fit.name]:.1f}",
        "w": f"{ranking.akaike_weight[fit.name]:.2f}",
    }


def shared_and_own(fit: Fit, chosen: Fit) -> tuple[list[Caution], list[Caution]]:
    """The cautions that a fit shares with the leading curve, and those that ΔAICc does not say."""
    shared = [caution for caution in fit.warnings if chosen.is_doubted(caution.kind)]
    own = [it for it in fit.warnings if it not in shared and it.kind not in OF_THE_CHOICES]
    return shared, own


def _von_bertalanffy(
    fish: pd.DataFrame,
    rivals: Mapping[str, GrowthFit],
    birth_length: float | None,
    error: str,
    length_class: float | None,
) -> list[GrowthFit]:
    """The one curve in both its forms, since each gives the interval of its own parameter."""
    fixed = {} if birth_length is None else {"L0": birth_length}
    forms = [rivals[model] for model in (WITH_L0, WITH_T0) if model in rivals]
    for model in [WITH_L0] if fixed else [WITH_L0, WITH_T0]:
        if model not in rivals:
            with suppress(DataError):
                forms.append(
                    fit_growth(fish, model, fixed=fixed, error=error, length_class=length_class)
                )
    if forms and forms[0].model not in rivals:
        forms[0] = doubting_the_outranked({**rivals, "extra": forms[0]}, "aicc")["extra"]
    return forms


def best_limits(forms: list[GrowthFit], level: float) -> pd.DataFrame:
    """Each parameter with the interval that covers best, or with none if there is no such one."""
    first = forms[0]
    estimates = {"Linf": first.Linf, "k": first.k, "L0": first.L0, **first.params}
    if first.model.startswith(WITH_L0):
        estimates["t0"] = first.t0
    table = pd.DataFrame({"estimate": estimates, "lower": np.nan, "upper": np.nan})
    if unknown_in(first):
        table.loc[table.index.isin([*unknown_in(first), "t0"]), "estimate"] = np.nan
        return table
    for fit in forms:
        # The second form adds only its own parameter, L0 or t0.
        only = None if fit is first else MODELS[fit.model].third
        with suppress(DataError):
            found = (
                fit.intervals(level) if fit.is_jackknifed else fit.profile_intervals(level, only)
            )
            table.update(found.drop(list(fit.fixed), errors="ignore"), overwrite=False)
    return table


def about_rivals(
    study: Study, fit: GrowthFit, limits: pd.DataFrame, rivals: Iterable[GrowthFit]
) -> str:
    """An interval holds only for its own curve. Names any better one whose L∞ goes beyond it."""
    if unknown_in(fit) or len(study.odd_among(fit.data)):  # an odd fish can favour any curve
        return ""
    ours = limits.loc["Linf"]
    found = {}
    for rival in (rival for rival in rivals if rival.aicc < fit.aicc):
        curve = f"the {MODELS[rival.model].title} curve"
        if not rival.asymptote_identified:
            found[curve] = f"{curve} does not level off"
        elif rival.Linf < ours.lower or rival.Linf > ours.upper:
            theirs = best_limits([rival], study.confidence).loc["Linf"]
            found[curve] = f"{curve} gives {stated(theirs, study.unit)}"
    if not found:
        return ""
    return f"That L∞ depends on the choice of curve: with a lower AICc, {listed(found.values())}."


def _cells(fit: GrowthFit, limits: pd.DataFrame, unit: str, with_t0: bool) -> dict[str, str]:
    birth = in_a_cell(limits.loc["L0"])
    return {
        with_unit("L∞", unit): in_a_cell(limits.loc["Linf"]),
        "k (per year)": in_a_cell(limits.loc["k"]),
        with_unit("L0", unit): f"{birth}\n(fixed)" if "L0" in fit.fixed else birth,
        "t0 (years)": in_a_cell(limits.loc["t0"]) if with_t0 else "",
        **other_cells(limits),
    }


def _leading(section: Section, groups: Iterable[str]) -> list[str]:
    """Those that the answer is about."""
    groups = list(groups)
    leading = [group for group in groups if (group == "all") != section.groups_differ] or groups
    return leading if len(leading) <= MOST_NAMED else []


def _give_the_lines(section: Section, lines: Mapping[str, GrowthFit]) -> None:
    study = section.study
    for group in _leading(section, lines):
        fit = lines[group]
        curve = f"The von Bertalanffy curve for {study.name(group)}"
        if unknown_in(fit):
            section.remarks.append(f"{curve} is not given, since its k cannot be estimated.")
            continue
        birth = joined(rounded(fit.L0), study.unit)
        section.remarks.append(
            f"{curve} is {fit.equation}, with L0 = {birth} and t0 = {rounded(fit.t0, 3)} years."
        )
        if fit.is_doubted("outranked") and fit is not section.fits["chosen"][group]:
            section.remarks.append("Another curve fits those fish far better.")
