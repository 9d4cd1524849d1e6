"""What the ages of a study stand for: counts of bands, whole years, or a plus group."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from paperlib.cautions.caution import Caution
from paperlib.cautions.of_mortality import piles_up_at_the_oldest
from paperlib.errors import DataError, MissingColumn, attempt_each
from paperlib.results.band_cycle import BandCycle
from paperlib.seasons import band_cycle
from paperlib.specimens.margins import measures_in
from paperlib.specimens.observations import IS_BAND, fish_of_bands

if TYPE_CHECKING:
    from papertools.report.study import Study

FEWEST_FOR_A_CYCLE = 24  # fish; fewer cannot cover the year
Cycles = dict[tuple[str, str], BandCycle]  # by group and measure


def bands_in(fish: pd.DataFrame) -> float:
    """The bands that these ages take for a year."""
    return fish.attrs.get("bands_per_year", 1)


def counted_in(fish: pd.DataFrame) -> str:
    return "year" if bands_in(fish) == 1 else "band"


def with_bands_per_year(fish: pd.DataFrame, bands: float) -> pd.DataFrame:
    """The same fish, with their ages divided by `bands`, and not by any earlier number."""
    counted = fish.copy()
    if "age" in fish and bands != bands_in(fish):
        ages = fish.age * bands_in(fish) / bands
        if fish.attrs.get("birth_month") and bands_in(fish) == 1:
            # The date fixes the part of a year, so take the age with that part nearest the count.
            count, part = np.divmod(fish.age, 1)
            ages = ((count + 0.5) / bands - part).round().clip(lower=0) + part
        counted["age"] = ages
    counted.attrs = fish.attrs | {"bands_per_year": bands}
    return counted


def are_whole_counts(fish: pd.DataFrame) -> bool:
    """Whether the ages lack the time since the last band. Those of earlier lengths need none."""
    if "age" not in fish or fish.age.isna().all() or fish.attrs.get("part_year_added"):
        return False
    if IS_BAND in fish or ("specimen" in fish and fish_of_bands(fish) is not None):
        return False
    return not ((fish.age * bands_in(fish)).round(6) % 1 > 0).any()


def about_a_plus_group(fish: pd.DataFrame) -> tuple[Caution, ...]:
    """A caution, if the top age of these fish seems to mean that age or older."""
    if "age" not in fish or fish.age.isna().all():
        return ()
    counts = np.floor((fish.age.dropna() * bands_in(fish)).round(6))
    if not (fish.attrs.get("plus_group") or piles_up_at_the_oldest(counts)):
        return ()
    top = f"{counts.max() / bands_in(fish):g}"
    at_the_top = (counts == counts.max()).sum()
    return (
        Caution(
            "plus_group",
            f"The top age of {top} looks like a plus group, and {at_the_top:,} of the "
            f"{len(counts):,} aged fish have it. If it means {top} or older, the oldest age is "
            "unknown and the growth curve is biased.",
            brief=f"The top age of {top} looks like a plus group.",
            advice="Give those fish their own ages, or leave their ages blank.",
        ),
    )


def band_cycles(study: "Study") -> tuple[Cycles, dict[str, DataError]]:
    """The cycle of each measure of the margin, and the problem with each that has none."""
    return study.once("band cycles", partial(_band_cycles, study))


def _band_cycles(study: "Study") -> tuple[Cycles, dict[str, DataError]]:
    groups = study.groups()
    groups = {"all": groups["all"]} if "all" in groups else groups
    measures = measures_in(study.fish)
    cycles: Cycles = {}
    problems: dict[str, DataError] = {}
    for measure in measures:
        title = f"The cycle of the {measure}"
        if measure == "radii" and "margin" in measures:
            continue
        found, failed = attempt_each(groups, partial(band_cycle, measure=measure))
        if measure == "radii":  # they were measured for another purpose, so they may not serve
            found = {
                group: it for group, it in found.items() if not it.is_doubted("months_missing")
            }
        elif "month" not in study.fish:
            problems[title] = MissingColumn("", "month")
            continue
        else:
            problems |= {f"{title}, {study.name(group)}": why for group, why in failed.items()}
        cycles |= {(g, measure): it for g, it in found.items() if it.n >= FEWEST_FOR_A_CYCLE}
    return cycles, problems
