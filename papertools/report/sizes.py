"""The sections on one measurement against another."""

from collections.abc import Callable
from functools import partial

import pandas as pd

from paperlib.allometry import (
    ancova,
    fit_clasper,
    fit_length_weight,
    fit_relation,
)
from paperlib.between_groups import about_misfits
from paperlib.fits import stack
from paperlib.plots import plot_relation
from paperlib.relation import Relation
from papertools.report.other_columns import check_other_columns
from papertools.report.section import Section, doubt_about, stated
from papertools.report.study import Study, apart

CLASPER = {
    "lo": "clasper length in the young",
    "hi": "clasper length in adults",
    "x50": "body length when half grown",
    "x95": "body length when 95% grown",
}


def weight_section(study: Study) -> Section:
    """Report weight on length for each group, and lines that convert other measures to length.

    Parameters
    ----------
    study : Study
        The fish, and their groups.

    Returns
    -------
    Section
        `.fits` has each group's length–weight fit.

    Examples
    --------
    >>> list(pt.weight_section(pt.Study(sharks)).fits)
    ['all', 'F', 'M']
    """
    section = Section("Length and weight", study)
    fish = study.fish
    level = study.confidence
    with section.attempt("Length–weight"):
        groups = study.groups("length", "weight")
        section.fits = section.each("Length–weight", groups, fit_length_weight)
    if fits := section.fits:
        tables = {group: fit.intervals(level).assign(n=fit.n) for group, fit in fits.items()}
        units = {
            key: fish.attrs.get(key) or "not stated"
            for key in ["length_type", "length_unit", "weight_unit"]
        }
        table = stack(tables, "group")
        section.table(
            "length_weight",
            table.assign(**units),
            f"ln W = ln a + b ln L, with {study.level} intervals.",
            table,
        )
        section.caution("Length–weight", fits)
        drawing = plot_relation(apart(fits), study.by_sex, level=level, mark=study.marked("weight"))
        section.figure("length_weight", drawing, "Weight on length.")
        findings = {
            group: f"For {study.name(group)}, {fit.equation}. The exponent b is "
            f"{stated(tables[group].loc['b'])}.{doubt_about(fit)}"
            for group, fit in fits.items()
        }
        section.methods.append(
            "W = aL^b was fitted by linear regression of logarithms (Froese 2006)."
        )
        compared = {group: groups[group] for group in fits}
        test = partial(ancova, x="length", y="weight", by=study.by, log=True)
        doubts = about_misfits(apart(fits))
        tests = section.compare("length_weight", "Length–weight", compared, test, findings, doubts)
        if tests is not None:
            section.methods.append(f"The lines of {study.between} were compared by ANCOVA.")
        check_other_columns(section, "weight at length", groups, fits)
    for other in [name for name in fish if name.endswith("_length") or name == "radius"]:
        _conversion(section, other)
    return section


def _conversion(section: Section, other: str) -> None:
    study = section.study
    words = other.replace("_", " ")
    with section.attempt(f"Length on {words}"):
        lines = _pooled_unless_species(
            section, f"Length on {words}", other, lambda rows: fit_relation(rows, other, "length")
        )
        if lines:
            fit = "; ".join(f"n = {line.n:,}, r² = {line.r2:.3f}" for line in lines.values())
            section.table(
                f"length_on_{other}", _intervals(study, lines), f"Length = a + b × {words} ({fit})."
            )
            drawing = plot_relation(
                lines, study.by_sex, level=study.confidence, mark=study.marked(other)
            )
            section.figure(f"length_on_{other}", drawing, f"Length on {words}.")
            section.methods.append(f"Length was regressed on {words}.")


def clasper_section(study: Study) -> Section:
    """Report the sigmoid of clasper length on body length.

    Parameters
    ----------
    study : Study
        The fish, and their groups.

    Returns
    -------
    Section

    Examples
    --------
    >>> list(pt.clasper_section(pt.Study(sharks)).tables)
    ['clasper']
    """
    section = Section("Clasper growth", study)
    with section.attempt(section.title):
        section.fits = _pooled_unless_species(section, section.title, "clasper", fit_clasper)
    if fits := section.fits:
        table = _intervals(study, fits, with_n=True)
        section.table(
            "clasper",
            table,
            f"Clasper growth, with {study.level} intervals.",
            table.rename(index=CLASPER),
        )
        section.caution("Claspers", fits)
        drawing = plot_relation(
            fits, study.by_sex, level=study.confidence, mark=study.marked("clasper")
        )
        section.figure("clasper", drawing, "Clasper length on body length.")
        section.methods.append(
            "A four-parameter sigmoid was fitted to clasper length on body length."
        )
    return section


def _pooled_unless_species(
    section: Section, title: str, other: str, fit: Callable[[pd.DataFrame], Relation]
) -> dict[str, Relation]:
    groups = section.study.groups("length", other)
    return {"all": fit(groups["all"])} if "all" in groups else section.each(title, groups, fit)


def _intervals(study: Study, fits: dict[str, Relation], with_n: bool = False) -> pd.DataFrame:
    tables = {
        g: fit.intervals(study.confidence).assign(**{"n": fit.n} if with_n else {})
        for g, fit in fits.items()
    }
    return tables["all"] if "all" in tables else stack(tables, "group")
