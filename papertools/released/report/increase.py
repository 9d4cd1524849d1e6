"""The part of the section on mortality that gives rmax."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from paperlib.errors import DataError
from paperlib.mortality import rmax
from paperlib.results.fits import stack
from papertools.read.options import option
from papertools.released.report.names import ogive_by_length
from papertools.report.rmax import EQUATION
from papertools.report.section import Section


def add_rmax(
    section: Section,
    maturity: Section,
    curves: Mapping[str, Any],
    oldest: Mapping[str, float],
    litter_size: float,
    years_between_litters: float,
) -> None:
    """It is the females', if they were fitted apart. `oldest` has each tmax that is known."""
    study = section.study
    group = "F" if study.by == "sex" and "F" in study.groups() else "all"
    sexes = set(study.fish.get("sex", []))
    daughters = litter_size / 2 / years_between_litters
    with section.attempt("rmax"):
        if "M" in sexes and "F" not in sexes:
            raise DataError("It needs the age at which females mature, and these fish have none.")
        if group not in oldest:
            raise DataError(
                "It needs the oldest age, which these fish cannot show. If it is known, give it, "
                f"as in {option('tmax', 25)}."
            )
        ages, source = _age_at_maturity(maturity, curves, group)
        tmax = oldest[group]
        rate = rmax(age_at_maturity=ages.estimate, tmax=tmax, daughters=daughters)
        row = {"age_at_maturity": ages.estimate, "tmax": tmax, "daughters": daughters, "rmax": rate}
        table = stack({group: pd.Series(row).to_frame("value").rename_axis("quantity")}, "group")
        section.table("rmax", table, "The greatest rate of increase, and what it follows from.")
        section.fits["rmax"] = {group: rate}

        section.answer.append(
            f"The greatest rate of increase, rmax, is about {_rate(rate)} per year, if females "
            f"mature at {ages.estimate:.1f} years, live to {tmax:.3g}, and have {daughters:.3g} "
            "daughters a year."
        )
        if group == "all" and sexes != {"F"}:
            section.answer.append("Those ages are of all the fish, and not of the females alone.")
        if rate < 0:
            section.answer.append("They could not then replace themselves, so an input is wrong.")
        if 0 < ages.lower < ages.upper <= tmax:
            within = np.linspace(ages.lower, ages.upper, 20)
            rates = rmax(age_at_maturity=within, tmax=tmax, daughters=daughters)
            section.remarks.append(
                f"Over the interval for A50, rmax runs from {_rate(rates.min())} to "
                f"{_rate(rates.max())}. That allows for none of its other doubts."
            )
        if maturity.cautions:
            section.answer.append("The doubts about maturity carry over to rmax.")
        section.methods.append(
            f"The greatest rate of increase, r, solved the equation below (Pardo et al. 2016). The "
            f"age at maturity α was {source}. The daughters a year, b, were half of a litter of "
            f"{litter_size:g}, divided by the years between litters ({years_between_litters:g})."
        )
        section.equations.append(EQUATION)
        section.assumptions.append(
            "For rmax, half of the pups were taken to be female, and to die at the adults' rate."
        )


def _age_at_maturity(
    maturity: Section, curves: Mapping[str, Any], group: str
) -> tuple[pd.Series, str]:
    """A50 is the more direct estimate, so it comes first."""
    by_age = maturity.fits.get("age", {}).get(group)
    if by_age and by_age.estimated:
        return by_age.profile_intervals(maturity.study.confidence).loc["x50"], "A50"
    by_length, curve = ogive_by_length(maturity, group), curves.get(group)
    if not (by_length and curve and curve.L0 < by_length.x50 < curve.Linf):
        raise DataError("It needs the females' age at maturity, and their ogives give none.")
    limits = {"estimate": curve.age_at(by_length.x50), "lower": np.nan, "upper": np.nan}
    return pd.Series(limits), "the age at which the growth curve reaches L50"


def _rate(value: float) -> str:
    return f"{value:z.2f}".replace("-", "−")
