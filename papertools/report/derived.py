"""The sections that build on the others' fits: life history, and specimens to re-check."""

from typing import Any

import numpy as np
import pandas as pd

from paperlib.allometry import fit_length_weight
from paperlib.errors import DataError
from paperlib.fits import stack
from paperlib.formatting import WORDS, plural
from paperlib.growth import fit_growth
from paperlib.growth_fit import GrowthFit
from paperlib.life_history_indices import age_at_estimated_length, life_history, longevity
from paperlib.maturity import fit_maturity
from papertools.present.tables import ranges
from papertools.read.options import option
from papertools.report.maturity import in_letters
from papertools.report.section import Section, beyond
from papertools.report.study import Study


def life_history_section(growth: Section, weights: Section, maturity: Section) -> Section:
    """Report longevity, age at maturity and the other indices.

    Parameters
    ----------
    growth, weights, maturity : Section
        From `growth_section`, `weight_section` and `maturity_section`.

    Returns
    -------
    Section

    Examples
    --------
    >>> study = pt.Study(sharks.drop(columns=["sex", "weight", "mature"]), n_bootstrap=200)
    >>> parts = pt.growth_section(study), pt.weight_section(study), pt.maturity_section(study)
    >>> list(pt.life_history_section(*parts).tables)
    ['life_history']
    """
    study = growth.study
    section = Section("Life history", study)

    def indices(group: str) -> pd.DataFrame:
        # The formulas were made for the von Bertalanffy curve, so it is used if it was fitted.
        rivals: dict[str, GrowthFit] = growth.fits["models"][group]
        fit = next(
            (f for m, f in rivals.items() if "bertalanffy" in m), growth.fits["chosen"][group]
        )
        ogive = maturity.fits.get("length", {}).get(group)
        x50 = ogive.x50 if ogive and ogive.estimated else None
        history = life_history(
            fit,
            length_unit=study.unit or None,
            length_weight=weights.fits.get(group),
            length_at_maturity=x50,
        )
        if ogive and "age at maturity" in history.values:
            lead = "The age at maturity rests on a doubtful ogive."
            history = history._doubted(*(f"{lead} {warning}" for warning in ogive.warnings))
        section.fits[group] = history
        table = history.table().assign(lower=np.nan, upper=np.nan)
        derived = {"longevity, 5 ln 2 / k": lambda curve: longevity(curve.k)}
        if ogive and "age at maturity" in history.values:
            derived["age at maturity"] = lambda curve: age_at_estimated_length(
                curve, ogive.x50, ogive.stderr["x50"], study.seed
            )
        with section.attempt(f"Intervals for life history, {study.name(group)}"):
            refits = study.bootstrap(fit).derive(**derived)
            table.update(refits.intervals(study.confidence))
            if fit is not growth.fits["chosen"][group]:
                section.caution("Bootstrap of indices", {group: beyond(fit, refits)})
        return table.assign(curve=fit.name)

    with section.attempt(section.title):
        study.groups("age", "length")
        if not growth.fits:
            raise DataError("It needs a growth curve.")
        if tables := section.each(
            section.title, {group: group for group in growth.fits["chosen"]}, indices
        ):
            caption = f"Indices, with {study.level} bootstrap intervals that include L50's error."
            section.table("life_history", stack(tables, "group"), caption)
            section.caution("Life history", section.fits)
            inherited = [
                f"The fits of '{part.title}' mix fish that differ by '{part.divided_by}', so the "
                "indices that come from them are in doubt too."
                for part in (growth, weights, maturity)
                if part.divided_by
            ]
            section.caution("Life history", {"": inherited})
            section.say("" if study.unit else "φ′ and Pauly's t0 need the unit of length.")
            pauly = " An empirical t0 is also given (Pauly 1980)." if study.unit else ""
            section.methods.append(f"Longevity is given by each formula, named as written.{pauly}")
    return section


def recheck_section(growth: Section, weights: Section, maturity: Section) -> Section:
    """List the fish that lie far from a curve, and how far the estimates would move without them.

    Parameters
    ----------
    growth, weights, maturity : Section
        From `growth_section`, `weight_section` and `maturity_section`.

    Returns
    -------
    Section

    Examples
    --------
    >>> study = pt.Study(sharks.drop(columns=["sex", "weight", "mature"]), n_bootstrap=200)
    >>> parts = pt.growth_section(study), pt.weight_section(study), pt.maturity_section(study)
    >>> pt.recheck_section(*parts).title
    'Specimens to re-check'
    """
    study = growth.study
    section = Section("Specimens to re-check", study)
    suspects = study.suspects
    if suspects.empty:
        section.say("No specimen stands out.")
        return section
    listed = suspects.groupby(level=0).reason.agg(lambda reasons: "; ".join(dict.fromkeys(reasons)))
    known = study.fish.filter(["specimen", "sex"])
    table = known[~known.index.duplicated()].join(listed, how="right")
    section.say(
        "These fish lie far from a curve, or are improbable under an ogive, and are ringed in the",
        "figures. An odd fish may be a real one, so they are all still in the results above. Check",
        "each against its record. To leave one out, give its row, as in",
        f"{option('exclude_rows', int(table.index[0]))}.",
    )
    section.table("recheck", table, "Specimens to re-check, by spreadsheet row.")
    noun = plural("row", len(table))
    rows = f" ({noun} {ranges(table.index)})" if len(table) < 9 else ""
    section.findings.append(f"Specimens to re-check: {len(table):,}{rows}. None was removed.")
    section.methods.append("Outlying specimens were listed and kept.")
    with section.attempt("Estimates without the specimens to re-check"):
        _effect(section, _refits(study, growth, weights, maturity))
    return section


def _refits(
    study: Study, growth: Section, weights: Section, maturity: Section
) -> dict[str, tuple[Any, Any]]:
    """Each pooled fit, and the same without the suspects."""
    rest = study.fish.drop(study.suspects.index)
    pairs: dict[str, tuple[Any, Any]] = {}
    if (fit := growth.fits.get("chosen", {}).get("all")) and fit.asymptote_identified:
        pairs["growth"] = fit, fit_growth(rest, fit.model, fixed=fit.fixed, error=fit.error)
    if "all" in weights.fits:
        pairs["length–weight"] = weights.fits["all"], fit_length_weight(rest)
    for x, fits in maturity.fits.items():
        if ogive := fits.get("all"):
            pairs[f"maturity by {x}"] = ogive, fit_maturity(rest, x, pmax=ogive._pmax)
    return pairs


def _effect(section: Section, pairs: dict[str, tuple[Any, Any]]) -> None:
    tables = {
        name: pd.DataFrame({"with": dict(before.params), "without": dict(after.params)})
        for name, (before, after) in pairs.items()
    }
    if not tables:
        return
    table = stack(tables, "analysis", "parameter")
    table["change (%)"] = 100 * (table.without - table["with"]) / table["with"].abs()
    names = [
        in_letters(analysis.split()[-1], name) if "maturity" in analysis else WORDS.get(name, name)
        for analysis, name in table.index
    ]
    shown = table.set_axis(pd.Index(names, name="estimate"))
    section.table("recheck_effect", table, "Pooled estimates with and without them.", shown)
    if len(shifts := shown["change (%)"].drop(["L0", "t0", "ln a"], errors="ignore").dropna()):
        name, shift = max(shifts.items(), key=lambda pair: abs(pair[1]))
        way = "rises" if shift > 0 else "falls"
        section.findings[-1] += (
            f" Without them, the pooled {name} moves most: it {way} by {abs(shift):.1f}%."
        )
    section.caution(
        "Without the specimens to re-check", {name: after for name, (_, after) in pairs.items()}
    )
