"""The part of the section on mortality that gives rmax."""

from dataclasses import replace

import pandas as pd

from paperlib.cautions.caution import Caution
from paperlib.errors import DataError
from paperlib.mortality import rmax
from paperlib.results.fits import stack
from papertools.report import wording
from papertools.report.derived import curve_of
from papertools.report.results import NOT_THEIRS, Quantity, Result, Results, not_given
from papertools.report.section import Section
from papertools.report.study import Study

RMAX = Quantity(
    "rmax", "rmax", "Greatest rate of increase, rmax", "per year", places=2, is_positive=False
)
EQUATION = "e^{rα} − e^{−M} e^{r(α − 1)} = b e^{−Mα}, with M = 2 / (t_{max} + α)"
FROM_L50 = "the age at which the growth curve reaches L50"
TOO_LOW = (
    "The oldest age was the sample's own. Fishing removes the oldest fish, so in a fished sample "
    "that age makes rmax too low."
)
CANNOT_PERSIST = Caution(
    "negative_rmax",
    "With a negative rmax the females could not replace themselves, so an input is wrong.",
    advice="Check the litter size, the years between litters and the oldest age.",
)


def analyse(
    study: Study,
    mortality: Results,
    curves: Results,
    maturity: Results,
    litter_size: float,
    years_between_litters: float,
) -> list[Result]:
    """rmax for the females, or for all the fish if the sexes are not the groups."""
    groups = study.group_names
    group = "F" if study.by == "sex" and "F" in groups else "all"
    oldest = mortality.of("tmax")[group]
    daughters = litter_size / 2 / years_between_litters
    result = Result(quantity=RMAX, group=group, topic="rmax")
    try:
        sexes = set(study.fish.get("sex", []))
        if "M" in sexes and "F" not in sexes:
            raise DataError("It needs the age at which females mature, and these fish have none.")
        age, inputs = _age_at_maturity(curve_of(curves, group), maturity, group)
        if oldest.lacking:
            result = replace(result, lacking=oldest.lacking)
        else:
            rate = rmax(age_at_maturity=age, tmax=oldest.estimate, daughters=daughters)
            used = {"age_at_maturity": age, "tmax": oldest.estimate, "daughters": daughters}
            result = replace(
                result,
                estimate=rate,
                n=inputs[-1].n,
                method=f"Euler–Lotka equation, with maturity at {age:.3g} years, tmax "
                f"{oldest.estimate:.3g} and {daughters:.3g} daughters a year",
                source=used,
                inputs=(*inputs, oldest),
                cautions=(CANNOT_PERSIST,) if rate < 0 else (),
                remark=TOO_LOW if oldest.method == "observed" else "",
            )
    except DataError as problem:
        (result,) = not_given([RMAX], problem, group=group, topic="rmax")
    why = Caution(NOT_THEIRS, f"rmax is worked out only for {study.name(group)}.")
    others = [it for it in groups if it != group]
    rest = [not_given([RMAX], why, group=it, topic="rmax", is_quoted=False)[0] for it in others]
    return [result, *rest]


def _age_at_maturity(
    curve: list[Result], maturity: Results, group: str
) -> tuple[float, list[Result]]:
    """The age, and the results that it came from. A50 is the more direct, so it comes first."""
    if a50 := maturity.given("A50", group):
        return a50.estimate, [a50]
    l50, fit = maturity.given("L50", group), curve[0].source if curve else None
    if not (l50 and fit and fit.L0 < l50.estimate < fit.Linf):
        raise DataError("It needs the females' age at maturity, and their ogives give none.")
    return float(fit.age_at(l50.estimate)), [*curve[:2], l50]


def write(section: Section, litter_size: float, years_between_litters: float) -> None:
    study = section.study
    for result in (it for it in section.results.of("rmax").values() if it.is_quoted):
        if not result.is_given:
            section.write([*section.answer, wording.sentence(study, [result])], section.findings)
            return
        used, tmax = result.source, wording.number(result.inputs[-1])
        said = (
            f"The greatest rate of increase, rmax, was about {wording.with_unit(study, result)}, "
            f"if females mature at {used['age_at_maturity']:.1f} years, live to "
            f"{tmax}, and have {used['daughters']:.3g} daughters a year."
        )
        if not result.inputs[0].is_quoted and result.group != "all":
            said += " That age at maturity is the females' own, and not that of the pooled fish."
        if result.group == "all" and set(study.fish.get("sex", [])) != {"F"}:
            said += " Those ages are of all the fish, and not of the females alone."
        section.write([*section.answer, said], section.findings)

        values = pd.Series(used | {"rmax": result.estimate}).to_frame("value")
        table = stack({result.group: values.rename_axis("quantity")}, "group")
        section.table("rmax", table, "The greatest rate of increase, and what it follows from.")
        section.fits["rmax"] = {result.group: result.estimate}
        source = "A50" if result.inputs[0].name == "A50" else FROM_L50
        section.methods.append(
            f"The greatest rate of increase, r, solved the last equation (Pardo et al. 2016). The "
            f"age at maturity α was {source}. The daughters a year, b, were half of a litter of "
            f"{litter_size:g}, divided by the years between litters ({years_between_litters:g})."
        )
        section.equations.append(EQUATION)
        section.assumptions.append(
            "For rmax, half of the pups were taken to be female, and to die at the adults' rate."
        )
