"""The tables and figures of the section on growth."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from paperlib.comparison import average_models, compare_models
from paperlib.curves import MODELS
from paperlib.errors import DataError
from paperlib.growth_models import rank
from paperlib.plots.fitted import plot_growth, plot_residuals
from paperlib.plots.style import panels
from paperlib.results.fits import stack
from paperlib.results.formatting import plural
from papertools.output import joined
from papertools.report import curves
from papertools.report.axes import suit_the_axes
from papertools.report.curve_choices import SCORES, Choice
from papertools.report.section import Section, beyond

BANDS = {
    "confidence": "Shading is the {level} band for the curve.",
    "prediction": "Shading gives {level} bands for the curve (dark) and for one fish (pale).",
}


def add_to(section: Section, curve: Choice) -> None:
    study, results = section.study, section.results
    chosen = results.sources("k")
    quoted = [group for group in results.quoted_groups("k") if group in chosen]
    if quoted:
        caption = f"Growth parameters{study.of_species}{curves.with_what(study, results)}"
        section.lead_with(curves.curve_rows(study, results), caption)
        _figures(section, chosen, quoted)
    can_rank = not next(iter(chosen.values())).is_jackknifed
    if can_rank:
        _every_ranking(section)
        add_ranking(section, quoted, curve)
    _parameters(section)
    if can_rank:
        _average(section)
    _intervals(section, chosen)


def add_ranking(section: Section, quoted: list[str], curve: Choice) -> None:
    """A small table of the curves for each quoted group. Cautions on the losers stay with it."""
    study = section.study
    of_the_losers = {
        (group, fit.name): [caution for caution in fit.warnings if caution.kind != "outranked"]
        for group, fits in section.rivals.items()
        for model, fit in fits.items()
        if model != curve.chosen
    }
    section.aside(section.title, of_the_losers)
    if not (curve.runner_up and quoted):
        return
    rows = []
    for group in quoted:
        fits = section.rivals[group]
        if curve.criterion == "looic":
            ranking = compare_models(fits)
        else:
            ranking = rank(fits, curve.criterion).rename(columns={"akaike_weight": "weight"})
        ranking = ranking.rename({fit.name: model for model, fit in fits.items()}).loc[list(fits)]
        cells = {
            MODELS[model].title: f"{row.delta:.1f} ({row.weight:.2f})"
            for model, row in ranking.iterrows()
        }
        rows.append({"Group": study.label(group), **cells})
    score = SCORES[curve.criterion]
    weight = "its weight" if curve.criterion == "looic" else "the Akaike weight"
    caption = f"Δ{score} of each growth curve, with {weight}. The best curve has a Δ of 0."
    section.more_tables.append(section.exhibit(rows, caption))


def _every_ranking(section: Section) -> None:
    named = {
        group: rank(fits, "aicc").rename({model: fit.name for model, fit in fits.items()})
        for group, fits in section.rivals.items()
    }
    table = stack(named, "group")
    by = "AICc" if np.isfinite(table.aicc).all() else "AICc, or by AIC for too few fish"
    caption = f"The models ranked by {by}. Within a Δ of 2, the data cannot choose."
    section.table("growth_models", table, caption)


def _parameters(section: Section) -> None:
    study = section.study
    tables = {}
    for group, fits in section.rivals.items():
        for model, fit in fits.items():
            tables[group, model] = fit.intervals(study.confidence).assign(n=fit.n_fish)
            tables[group, model].loc[list(fit.unknown), "estimate":"upper"] = np.nan
    caption = (
        f"Every curve, with standard errors and {study.level} t intervals, which are less "
        "reliable. What the data cannot give is blank."
    )
    section.table("growth_parameters", stack(tables, "group", "model"), caption)


def _average(section: Section) -> None:
    study = section.study
    averaged = {}
    doubts = {}
    for group, fits in section.rivals.items():
        oldest = next(iter(fits.values())).data.age.max()
        ages = np.unique(np.linspace(0, oldest, 8).round(0 if oldest > 3 else 2))
        with (
            section.folded(),
            section.attempt(f"Model-averaged lengths, {study.name(group)}"),
            warnings.catch_warnings(record=True, action="always", category=UserWarning) as caught,
        ):
            if all(np.isinf(fit.aicc) for fit in fits.values()):
                raise DataError("There are too few fish to weight the curves by AICc.")
            table = average_models(fits.values(), ages, study.confidence)
            averaged[group] = table.set_index("age")
            raised = [w.message for w in caught if isinstance(w.message, UserWarning)]
            doubts[group] = [warning.args[0] for warning in raised]
    if averaged:
        caption = f"Length at age, averaged by Akaike weights, with {study.level} intervals."
        section.table("growth_averaged", stack(averaged, "group"), caption)
        section.aside("Model-averaged lengths", doubts)


def _figures(section: Section, chosen: Mapping[str, Any], quoted: list[str]) -> None:
    study = section.study
    shown = curves.drawn(study, chosen, quoted)
    band = "prediction" if len(shown) < 3 and not study.has_means else "confidence"
    left, right = panels(2)
    plot_growth(shown, study.by_sex, band=band, level=study.confidence, ax=left)
    plot_residuals(shown, study.by_sex, ax=right)
    off = suit_the_axes(study, left, "age", "length", residuals=right)
    lengths = "Mean length" if study.has_means else "Length"
    fitted = f"{MODELS[chosen[quoted[0]].model].title} {plural('curve', len(shown))}"
    has_bands = not all(fit.is_doubted("no_scatter") for fit in shown.values())
    caption = joined(
        f"{lengths} at age{study.of_species}, with the {fitted} (A) and the residuals (B).",
        BANDS[band].format(level=study.level) if has_bands else "",
        off,
    )
    section.figure("growth", left, caption)
    group = max((it for it in quoted if it in chosen), key=lambda it: chosen[it].n)
    fish = study.groups().get(group)
    drawing = plot_growth(list(section.rivals[group].values()), fish, band=None)
    off = suit_the_axes(study, drawing, "age", "length")
    with section.folded():
        section.figure(
            "growth_models", drawing, joined(f"Every curve for {study.name(group)}.", off)
        )


def _intervals(section: Section, chosen: Mapping[str, Any]) -> None:
    """Those that cover best, and the bootstrap's."""
    study = section.study
    tables = {}
    doubts = {}
    for group, fit in chosen.items():
        if not fit.interval_method:
            continue
        tables[group, fit.model, fit.interval_method] = study.intervals(fit)
        with section.folded():
            section.say(fit.equation, lead=f"The curve for {study.name(group)}:")
            with section.attempt(f"Bootstrap intervals for growth, {study.name(group)}"):
                resampled = study.bootstrap(fit)
                tables[group, fit.model, "bootstrap"] = resampled.intervals(study.confidence)
                doubts[group] = beyond(fit, resampled)
    if tables:
        *_, best = next(iter(tables))
        caption = f"{study.level} intervals for the chosen curve. Report the {best}'s."
        table = stack(tables, "group", "model", "method").drop(columns="se")
        section.table("growth_intervals", table, caption)
        section.aside("Growth bootstrap", doubts)
