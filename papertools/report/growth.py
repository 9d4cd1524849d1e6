"""The section on growth."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from paperlib.between_groups import kimura_test
from paperlib.comparison import average_models, compare_models
from paperlib.curves import MODELS
from paperlib.fits import stack
from paperlib.growth_fit import GrowthFit
from paperlib.growth_models import fit_growth_models
from paperlib.plots import plot_growth, plot_residuals
from paperlib.style import panels
from papertools.read.options import option
from papertools.report.section import Section, stated
from papertools.report.study import Study, apart

Models = dict[str, dict[str, GrowthFit]]  # by group, then by model


def growth_section(
    study: Study,
    models: Sequence[str] = ("von_bertalanffy", "gompertz", "logistic"),
    *,
    birth_length: float | None = None,
    error: str = "additive",
    share_unsexed: bool = False,
) -> Section:
    """Each model fitted to each group, and the groups compared under one of them.

    `.fits["chosen"]` has each group's fit of that model, and `.fits["models"]` has them all.
    """
    section, fish = Section("Growth", study), study.fish
    with section.attempt("Growth"):
        groups = study.groups("age", "length", share_unsexed=share_unsexed)
        fits: Models = section.each(
            "Growth",
            groups,
            lambda rows: dict(
                fit_growth_models(rows, models, fixed={"L0": birth_length}, error=error)
            ),
        )
        if not fits:
            return section
        model = _rank(section, fits)
        chosen = {group: rivals[model] for group, rivals in fits.items()}
        section.fits = {"models": fits, "chosen": chosen}
        section.methods.append(
            "Growth curves "
            f"({', '.join(MODELS[name].title for name in next(iter(fits.values())))}) were fitted "
            f"by least squares with {error} error"
            + (f" and L0 fixed at {birth_length:g}" if birth_length else "")
            + ", with unsexed fish shared evenly between the sexes" * share_unsexed
            + ", and were ranked and averaged by Akaike weights (Burnham and Anderson 2001)."
        )
        _parameters(section, fits)
        _figures(section, fits, chosen)
        _intervals(section, chosen)
        first = next(iter(chosen.values()))
        if section.compare(
            "growth",
            "Growth",
            {group: groups[group] for group in fits},
            lambda both: kimura_test(both, model, by=study.by, fixed=first.fixed, error=error),
        ):
            section.methods.append(
                f"The curves of {study.between} were compared by likelihood ratio (Kimura 1980)."
            )
        if (
            study.by == "sex"
            and "sex" in fish
            and not share_unsexed
            and (unsexed := fish.sex.isna().sum())
        ):
            section.say(
                f"The {unsexed:,} unsexed fish count in the pooled fits only. If they are young,",
                "sharing them between the sexes helps both curves: use "
                f"{option('share_unsexed', True)}.",
            )
    return section


def _rank(section: Section, fits: Models) -> str:
    """The one model for every group: the best for all the fish, or over all the species."""
    enough = all(np.isfinite(fit.aicc) for rivals in fits.values() for fit in rivals.values())
    tables, deltas = {}, {}
    for group, rivals in fits.items():
        own = "aicc" if all(np.isfinite(fit.aicc) for fit in rivals.values()) else "aic"
        tables[group] = compare_models(rivals.values(), own)
        deltas[group] = {model: tables[group].delta[fit.name] for model, fit in rivals.items()}
    caption = (
        f"The models ranked by AICc{'' if enough else ', or by AIC for too few fish'}. Within a Δ "
        "of 2, the data cannot choose."
    )
    section.table("growth_models", stack(tables, "group"), caption)
    behind = pd.DataFrame(deltas)
    overall = (behind["all"] if "all" in behind else behind.sum(axis=1)).round(6).sort_index()
    model = str(overall.idxmin())
    curves = {name.removesuffix("_t0") for name in overall.index[overall < overall.min() + 2]}
    why = (
        "fits best" + ", though not clearly" * (len(curves) > 1)
        if len(behind) > 1
        else "was the only one fitted"
    )
    said = f"Growth is given for every group under the {MODELS[model].title} curve, which {why}."
    if birth := next(iter(fits.values()))[model].fixed.get("L0"):
        said += f" Its length at birth was fixed at {f'{birth:g} {section.study.unit}'.strip()}."
    if others := [section.study.name(group) for group in behind if behind[group][model] > 2]:
        said += (
            f" Another curve fits better for {' and '.join(others)}, but its k would not be "
            "comparable."
        )
    section.findings.append(said)
    return model


def _parameters(section: Section, fits: Models) -> None:
    study, tables = section.study, {}
    for group, rivals in fits.items():
        for model, fit in rivals.items():
            tables[group, model] = fit.intervals(study.confidence).assign(n=fit.n)
            tables[group, model].loc[_unknown(fit), "estimate":"upper"] = np.nan
    caption = (
        f"Growth parameters with {study.level} t intervals. Those that the data cannot give are "
        "blank."
    )
    section.table("growth_parameters", stack(tables, "group", "model"), caption)
    section.caution(
        "Growth", {(group, fit.name): fit for group in fits for fit in fits[group].values()}
    )
    averaged = {}
    for group, rivals in fits.items():
        oldest = next(iter(rivals.values())).data.age.max()
        ages = np.unique(np.linspace(0, oldest, 8).round(0 if oldest > 3 else 2))
        with section.attempt(f"Model-averaged lengths, {study.name(group)}"):
            averaged[group] = average_models(rivals.values(), ages, study.confidence).set_index(
                "age"
            )
    if averaged:
        caption = f"Length at age, averaged over the models, with {study.level} intervals."
        section.table("growth_averaged", stack(averaged, "group"), caption)


def _unknown(fit: GrowthFit) -> list[str]:
    """The parameters whose estimates mean nothing."""
    return ["Linf", "k"] if not fit.asymptote_identified else [] if fit.k_identified else ["k"]


def _figures(section: Section, fits: Models, chosen: dict[str, GrowthFit]) -> None:
    study, shown = section.study, apart(chosen)
    level, mark = study.confidence, study.marked("growth")
    band = "prediction" if len(shown) < 3 else "confidence"
    drawing = plot_growth(shown, study.by_sex, band=band, level=level, mark=mark)
    bands = (
        "for the curve (dark) and for one fish (pale)" if band == "prediction" else "for each curve"
    )
    section.figure("growth", drawing, f"Growth, with {study.level} bands {bands}.")
    group = next(iter(fits))
    left, right = panels(2)
    fish = study.groups()[group]
    plot_growth(list(fits[group].values()), fish, band=None, ax=left, mark=mark)
    plot_residuals(chosen[group], fish, ax=right)
    caption = (
        f"Every curve for {study.name(group)}, and the chosen one's residuals. A bend in them "
        f"means the wrong curve, and a funnel calls for {option('error', 'lognormal')}."
    )
    section.figure("growth_models", left, caption)


def _intervals(section: Section, chosen: dict[str, GrowthFit]) -> None:
    """Profile and bootstrap intervals. The summary quotes the profile's, which cover best."""
    study, tables, resampled = section.study, {}, {}
    for group, fit in chosen.items():
        limits, name, unknown = fit.intervals(study.confidence), study.name(group), _unknown(fit)
        if not unknown:
            with section.attempt(f"Profile and bootstrap intervals for growth, {name}"):
                limits = tables[group, fit.model, "profile"] = fit.profile_intervals(
                    study.confidence
                )
                resampled[group] = study.bootstrap(fit)
                tables[group, fit.model, "bootstrap"] = resampled[group].intervals(study.confidence)
            section.say(fit.equation, lead=f"The curve for {name}:")
        k = "k cannot be estimated" if unknown else f"k is {stated(limits.loc['k'], 'per year')}"
        numbers = f"L∞ is {stated(limits.loc['Linf'], study.unit)}, and {k}."
        if "Linf" in unknown:
            numbers = "growth does not level off, so L∞ and k cannot be estimated."
        doubt = " This fit carries a caution." * bool(fit.warnings)
        section.findings.append(f"For {name} (n = {fit.n:,}), {numbers}{doubt}")
    if tables:
        caption = (
            f"Other {study.level} intervals for the chosen curve. The summary gives the profile's."
        )
        section.table(
            "growth_intervals",
            stack(tables, "group", "model", "method").drop(columns="se"),
            caption,
        )
        section.caution("Growth bootstrap", resampled)
        section.methods.append("Intervals for growth are by profile likelihood.")
    if resampled:
        section.methods.append(study.resampling)
