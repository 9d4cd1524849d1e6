"""What each aged fish stands for, when a few of each length class were aged."""

from collections.abc import Iterator
from numbers import Real

import numpy as np
import pandas as pd

from paperlib.cautions.caution import Caution, as_a_list
from paperlib.errors import DataError, first_few
from paperlib.specimens.inputs import column, complete_rows, numbers, require_positive

OLDEST = 1000  # years
NOTHING_TO_WEIGHT = Caution(
    "nothing_to_weight",
    "Every measured fish has an age, so the weights change no estimate. If the fish were chosen "
    "by length, the results are still biased.",
    brief="No fish was weighted, since none is unaged.",
    advice="Add a row for each fish that was measured and not aged, with its age blank.",
)


def measured_fish(data: pd.DataFrame, width: float) -> pd.DataFrame:
    """Each fish's age and length, and where its length class starts."""
    if isinstance(width, bool) or not (isinstance(width, Real) and 0 < width < np.inf):
        raise DataError(f"length_class is the width of a class, such as 10, and not {width!r}.")
    columns = {name: numbers(column(data, name), name) for name in ("age", "length")}
    fish = pd.DataFrame(columns, index=data.index).dropna(subset="length")
    require_positive(fish.length)
    require_positive(fish.age, or_zero=True)
    widths = (fish.length / width).round(9)  # or 0.3 / 0.1 would fall just short of 3
    return fish.assign(length_class=widths // 1 * width)


def aged_fish(data: pd.DataFrame, width: float) -> pd.DataFrame:
    """The same for the aged fish, and how many of the measured fish each one `stands_for`."""
    fish = measured_fish(data, width)
    in_its_class = fish.groupby("length_class")
    measured = in_its_class.length.transform("count")
    aged = in_its_class.age.transform("count")
    return fish.assign(stands_for=measured / aged).dropna(subset="age")


@as_a_list
def about_the_classes(data: pd.DataFrame, width: float) -> Iterator[Caution]:
    """A caution, if some fish have no aged one to stand for them, or no fish needs one."""
    fish = measured_fish(data, width)
    left_out = fish[fish.groupby("length_class").age.transform("count") == 0]
    if fish.age.notna().all():
        yield NOTHING_TO_WEIGHT
    elif len(left_out):
        starts = first_few(f"{start:g}" for start in sorted(set(left_out.length_class)))
        count = f"{len(left_out):,} of the {len(fish):,} measured fish"
        yield Caution(
            "unaged_classes",
            f"The results leave out {count}, since none was aged in their length classes, which "
            f"start at {starts}.",
            brief=f"The results leave out {count}, whose classes have no aged fish.",
            advice="Age some of them, or use a wider length_class.",
        )


def usual_width(lengths: pd.Series) -> float:
    """A round width that gives about 10 to 25 classes, for when the real one is not known."""
    widest = max(lengths.quantile(0.99) - lengths.quantile(0.01), lengths.max() / 100) / 10
    widths = 10 ** np.floor(np.log10(widest)) * np.array([1, 2, 5])
    return float(widths[widths <= widest].max())


def catch_by_age(data: pd.DataFrame, width: float | None) -> pd.DataFrame:
    """For every whole year of age: the `fish`, those `aged`, and the `squares` of their weights."""
    aged = aged_fish(data, width) if width is not None else complete_rows(data, "age")
    require_positive(aged.age, or_zero=True)
    if aged.empty or aged.age.max() > OLDEST:
        raise DataError("A catch at each age needs some fish with an age, in years. Check them.")
    weights = aged.get("stands_for", 1.0)
    rows = aged.assign(fish=weights, aged=1, squares=weights**2)[["fish", "aged", "squares"]]
    catch = rows.groupby(np.floor(aged.age.round(6)).astype(int).to_numpy()).sum()
    ages = pd.RangeIndex(catch.index[0], catch.index[-1] + 1, name="age")
    return catch.reindex(ages, fill_value=0)
