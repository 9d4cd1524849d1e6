"""What a row stands for: one fish, the mean of many, or one band of a fish.

Two columns say so, because a column survives a merge, a concat and a trip through a file.

length_is_mean
    True where the length is a mean. The row is repeated once for each of its fish, and `length_sd`
    may give their SD. `read_specimens` lays out a file of means in this way.
back_calculated
    True where the row is a band. `specimen` says which fish it came from, and the columns in
    `RECORDS` say how `back_calculate` worked out its length.

`data[["age", "length"]]` drops these columns, so a label in `attrs` stands in when one is absent.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from paperlib.cautions.caution import Caution
from paperlib.errors import DataError
from paperlib.specimens.inputs import Array, column, complete_rows, numbers, require_positive
from paperlib.specimens.recurring import are_alike_by_name, are_one_fish_each
from paperlib.specimens.subsample import about_the_classes, aged_fish

IS_MEAN = "length_is_mean"
IS_BAND = "back_calculated"
RECORDS = (
    "band_radius",
    "radius_at_capture",
    "length_at_capture",
    "birth_radius",  # only for the biological intercept
    "line_method",
    "line_origin",
    "line_fish",
    "line_doubted",
)
FEWEST_WITH_BANDS = 4
NO_SCATTER = Caution(
    "no_scatter",
    "These lengths are means, and the scatter among the fish is unknown, so there are no "
    "standard errors or intervals.",
    brief="There are no intervals, since these are means with no SD.",
    advice="Add a column named SD, and use additive error.",
)
NO_RECORDS = Caution(
    "no_records",
    "Rows that share a specimen name count as one fish. If the lengths were back-calculated "
    "along a fitted line, the SEs leave out that line's error, and L0's interval may be far "
    "too narrow.",
    brief="If these lengths were back-calculated, L0's interval may be far too narrow.",
    advice="To include it, use back_calculate, and keep all its columns. If the rows are "
    "different fish, drop the column of names.",
)
DOUBTED_LINE = Caution(
    "doubted_line",
    "The line that these lengths were back-calculated along cannot be trusted for young "
    "fish. So L0 and k are in doubt, by more than their intervals show.",
    brief="L0 and k are in doubt, since the back-calculation is.",
    advice="Use the biological intercept, or add young fish.",
)


@dataclass(frozen=True)
class LengthsAtAge:
    """The rows of a growth fit, and what they stand for."""

    rows: pd.DataFrame  # age and length
    n_missing: int  # rows that lack either
    copies: Array  # True for each row of a mean but its first
    hidden: Array | None  # each row's share of its fish's squares about their mean; None if unknown
    fish: Array | None  # if the rows are bands, a number for each one's fish
    records: pd.DataFrame  # the columns in RECORDS, blank where a row has none
    cautions: tuple[Caution, ...]
    measured: pd.DataFrame = field(default_factory=pd.DataFrame)  # with the unaged fish too
    length_class: float | None = None
    weights: Array | None = None  # how many measured fish each row stands for, given that class

    @property
    def needs_a_jackknife(self) -> bool:
        """The usual SEs take the rows to be independent, and to count equally."""
        return self.are_bands or self.weights is not None

    @property
    def are_bands(self) -> bool:
        return self.fish is not None

    @property
    def are_means(self) -> bool:
        return bool(self.copies.any())

    @property
    def scatter_is_known(self) -> bool:
        return self.hidden is not None

    @property
    def within_means(self) -> float | None:
        """The fish's sum of squares about their means."""
        return None if self.hidden is None else float(self.hidden.sum())

    @property
    def observed(self) -> pd.DataFrame:
        """A mean with no SD is weighted by its fish, but is only one observation."""
        return self.rows if self.scatter_is_known else self.rows[~self.copies]

    @property
    def n_fish(self) -> int:
        return len(self.observed) if self.fish is None else int(self.fish.max()) + 1


def lengths_at_age(
    data: pd.DataFrame,
    fixed: Mapping[str, float],
    error: str,
    n_parameters: int = 3,
    length_class: float | None = None,
) -> LengthsAtAge:
    """The rows that have an age and a length, if they are enough for a curve."""
    rows = complete_rows(data, "age", "length")
    require_positive(rows.age, or_zero=True)
    require_positive(rows.length)
    complete = _having(data, "age", "length")
    if are_means(complete).any():
        rows.attrs["means"] = True
    copies = _copies_of_means(complete, rows)
    hidden = _hidden_by_means(complete, copies, error)
    fish = fish_of_bands(complete)
    records = _records(complete)

    cautions = [*_unmarked_means(complete, rows), *_about_names(complete)]
    if hidden is None:
        cautions.append(NO_SCATTER)
    if fish is not None and _lacks_records(complete, records):
        cautions.append(NO_RECORDS)
    if (records.line_doubted > 0).any():
        cautions.append(DOUBTED_LINE)
    weights = None
    if length_class is not None:
        single_fish(data, "length")
        require_independent(complete, "Weighting by length class")
        weights = aged_fish(data, length_class).stands_for.to_numpy()
        cautions += about_the_classes(data, length_class)
    sample = LengthsAtAge(
        rows,
        len(data) - len(rows),
        copies,
        hidden,
        fish,
        records,
        tuple(cautions),
        measured=data[numbers(data.length, "length") > 0],
        length_class=length_class,
        weights=weights,
    )
    _require_enough(sample.observed, fixed, n_parameters - len(fixed))
    if sample.are_bands and sample.n_fish < FEWEST_WITH_BANDS:
        raise DataError(
            f"A curve fitted to bands needs at least {FEWEST_WITH_BANDS} fish, to tell how fish "
            "differ."
        )
    return sample


def _require_enough(rows: pd.DataFrame, fixed: Mapping[str, float], free: int) -> None:
    if len(rows) <= free:
        raise DataError(
            f"Fitting {free} parameters needs at least {free + 1} fish with both an age and a "
            f"length, and there are {len(rows)}. Add fish, or fix L0."
        )
    # Fish at the age where the curve is pinned say nothing about the rest of it.
    ages = set(rows.age) - {0 if "L0" in fixed else fixed.get("t0")}
    if len(ages) < free:
        raise DataError(
            f"Fitting {free} parameters needs fish of at least {free} different ages, and there "
            f"are {len(ages)}. Add other ages, or fix a parameter such as L0."
        )
    if "t0" in fixed and fixed["t0"] >= rows.age.max():
        raise DataError("t0 is the age at length zero, so it must be below the ages of the fish.")


def _having(data: pd.DataFrame, *names: str) -> pd.DataFrame:
    has_them = np.all([column(data, name).notna().to_numpy() for name in names], axis=0)
    return data if has_them.all() else data[has_them]


def _marked(data: pd.DataFrame, name: str, label: str) -> Array:
    if name not in data:
        return np.full(len(data), bool(data.attrs.get(label)))
    return np.nan_to_num(numbers(column(data, name), name)) > 0


# Means


def are_means(data: pd.DataFrame) -> Array:
    """True for each row whose length is a mean."""
    return _marked(data, IS_MEAN, "means")


def _copies_of_means(data: pd.DataFrame, rows: pd.DataFrame) -> Array:
    is_mean = are_means(data)
    # Females and males may have the same mean by chance.
    told_apart_by = {name: data[name].to_numpy() for name in ("sex", "length_sd") if name in data}
    return is_mean & rows.assign(is_mean=is_mean, **told_apart_by).duplicated().to_numpy()


def _unmarked_means(data: pd.DataFrame, rows: pd.DataFrame) -> Iterator[Caution]:
    """A caution, if the rows look like means that have lost their mark."""
    unmarked = rows[~are_means(data)]
    mostly_copies = unmarked.duplicated().sum() > len(unmarked) * 2 / 3
    if mostly_copies and unmarked.groupby("age").length.nunique().max() <= 2:
        yield Caution(
            "unmarked_means",
            "The fish of each age have only one or two different lengths. If those are means, "
            "repeated for each fish, these SEs are far too small.",
            brief="If these lengths are means, the intervals are far too narrow.",
            advice="Read the original file again with read_specimens, and keep its "
            "length_is_mean and length_sd columns.",
        )


def _hidden_by_means(data: pd.DataFrame, copies: Array, error: str) -> Array | None:
    """A mean of n fish hides (n − 1) SD², and its row has n − 1 copies."""
    if not copies.any():
        return np.zeros(len(copies))
    if "length_sd" not in data or error != "additive":
        return None
    squares = np.where(copies, numbers(column(data, "length_sd"), "length_sd") ** 2, 0)
    return None if np.isnan(squares).any() else squares


def single_fish(data: pd.DataFrame, *names: str) -> pd.DataFrame:
    """The complete rows of these columns, for an analysis that cannot use mean lengths."""
    rows = complete_rows(data, *names)
    if "length" in names and _copies_of_means(_having(data, *names), rows).any():
        raise DataError("These lengths are means, and this analysis needs those of single fish.")
    return rows


# Bands


def fish_of_bands(data: pd.DataFrame) -> Array | None:
    """A number for each row's fish, or None if the rows are not bands."""
    if not (_marked(data, IS_BAND, "back_calculated").any() or are_one_fish_each(data)):
        return None
    if "specimen" not in data:
        raise DataError("These rows are bands, so keep the `specimen` column, which says whose.")
    fish, names = pd.factorize(column(data, "specimen"))
    unnamed = fish < 0
    fish[unnamed] = len(names) + np.arange(unnamed.sum())  # each is a fish of its own
    one_band_each = len(set(fish)) == len(fish)
    return None if one_band_each else fish


def _records(data: pd.DataFrame) -> pd.DataFrame:
    """How each length was back-calculated. A row whose record is not whole has no method."""
    if not any(name in data for name in RECORDS):
        return pd.DataFrame(np.nan, range(len(data)), RECORDS)
    records = data.reindex(columns=list(RECORDS)).reset_index(drop=True)
    for name in records.columns.drop("line_method"):
        records[name] = numbers(records[name], name)
    is_whole = records.drop(columns=["birth_radius", "line_doubted"]).notna().all(axis=1)
    return records.assign(line_method=records.line_method.astype(object).where(is_whole))


def _lacks_records(data: pd.DataFrame, records: pd.DataFrame) -> bool:
    """Rows that were added to bands, such as the lengths at capture, need none."""
    lacking = records.line_method.isna().to_numpy()
    return bool(lacking.all() or (lacking & _marked(data, IS_BAND, "back_calculated")).any())


def _about_names(data: pd.DataFrame) -> Iterator[Caution]:
    """Whether the specimens' names can be trusted to say which rows are one fish."""
    is_band = _marked(data, IS_BAND, "back_calculated")
    if not is_band.any():
        if are_alike_by_name(data) and not are_one_fish_each(data):
            yield Caution(
                "shared_names",
                "Rows that share a specimen name are alike, but cannot all be one fish, so each "
                "counts as a different fish. If some rows are one fish, the SEs are too small.",
                brief="The intervals are too narrow, if rows of one name are one fish.",
                advice="Give each fish a name that is its alone, such as its haul and its "
                "number. If the names are species or other groups, fit those apart.",
            )
        return
    bands = data[is_band].dropna(subset="specimen")
    added = data[~is_band]
    if len(added) and not added.specimen.isin(bands.specimen).any():
        yield Caution(
            "unmatched_rows",
            f"{len(added):,} rows are not bands, and share no specimen name with the bands, so "
            "they count as other fish. If they are the same fish at capture, the SEs are too "
            "small.",
            brief="The intervals are too narrow, if the added rows are the same fish.",
            advice="Give each fish its own name in a `specimen` column before you back-calculate.",
        )
    if bands.duplicated(["specimen", "age"]).any():
        yield Caution(
            "shared_names",
            "Some specimens have two bands of the same age, so different fish may share a name. "
            "They count as one fish.",
            brief="Fish that share a name were counted as one.",
            advice="Give each its own `specimen` name before you back-calculate.",
        )


def require_independent(data: pd.DataFrame, what: str) -> None:
    if fish_of_bands(data) is not None:
        raise DataError(not_for_bands(what))


def about_recurring_fish(data: pd.DataFrame, x: str, y: str) -> list[Caution]:
    """A caution for a fit of y on x, which takes each row for a different fish."""
    rows = _having(data, x, y)
    if "specimen" not in rows or (fish := fish_of_bands(rows)) is None:
        return []
    values_of_each = rows[[x, y]].groupby(fish).nunique().max()
    if values_of_each.min() == 1 < values_of_each.max():
        raise DataError(
            f"Each fish has several rows, with the same '{values_of_each.idxmin()}' in each. "
            "That was recorded at capture, and does not go with its earlier sizes and ages. Use "
            "one row for each fish, as it was caught."
        )
    return [
        Caution(
            "recurring_fish",
            f"These {len(fish):,} rows come from {fish.max() + 1:,} fish, and each row is counted "
            "as a different fish, so the intervals are too narrow.",
            brief="The intervals are too narrow, since each fish has several rows.",
            advice="Keep one row of each, as it was caught.",
        )
    ]


def not_for_bands(what: str) -> str:
    return (
        f"{what} needs independent fish, and these rows are bands or recaptures, several of "
        "each. Go by the intervals of each growth fit, which count each fish once; or keep one "
        "row of each."
    )


def not_for_weights(what: str) -> str:
    return (
        f"{what} takes every fish to count equally, and these are weighted by length class. Go by "
        "the intervals of each growth fit, which allow for the weights."
    )
