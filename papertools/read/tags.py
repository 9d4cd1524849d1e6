"""What it means when rows share a tag: one fish caught again, or numbers that start again."""

import numpy as np
import pandas as pd

from paperlib import _released
from paperlib.cautions.caution import Caution
from paperlib.errors import first_few
from papertools.read.options import IGNORE, option

__getattr__ = _released.former_names(__name__)

SAME = 0.01  # of all the variance in age
ALIKE = 0.3  # of all the variance in log length, the most that one fish's own rows have


def about_repeats(tags: pd.Series, again: pd.Series) -> Caution:
    return Caution(
        "repeated_tags",
        f"{tags.nunique():,} tags fill {tags.count():,} rows, so some fish may appear more than "
        f"once, as recaptures do (rows {first_few(tags.index[again], 12)}). Each row was "
        "counted as a fish, which would then make the intervals too narrow.",
        advice="If the rows are different fish, name the columns that together identify one, as in "
        f"{option('specimen', 'COLUMN,COLUMN')}, or use {option('specimen', IGNORE)}.",
    )


def may_be_one_fish_each(fish: pd.DataFrame) -> bool:
    """Strangers share a tag when numbers start again in each haul, or when it names a landing."""
    return "length" not in fish or _have_alike_lengths(fish, fish.specimen) or have_one_age(fish)


def grow_at_one_age(fish: pd.DataFrame) -> bool:
    """As lengths at earlier bands do, beside the age at capture."""
    if "length" not in fish or not have_one_age(fish):
        return False
    return bool((fish.length.groupby(fish.specimen).nunique() > 1).mean() > 0.5)


def have_one_age(fish: pd.DataFrame) -> bool:
    """Whether the rows of each tag agree on the age, as strangers would seldom do."""
    if "age" not in fish:
        return False
    return bool(fish.age.groupby(fish.specimen).var().mean() < SAME * fish.age.var())


def are_recaptures(fish: pd.DataFrame, names: pd.Series) -> bool:
    """Whether a column of unknown meaning has codes like tags, which recur on fish of one size."""
    present = names.dropna()
    many_repeat = len(fish) / 10 < present.nunique() < 0.9 * len(present)
    like_tags = present.str.fullmatch(r"[a-z]+\W?\d[\w-]*|\d{5,}[a-z]*")
    return bool(many_repeat and like_tags.mean() > 0.9 and _have_alike_lengths(fish, names))


def _have_alike_lengths(fish: pd.DataFrame, names: pd.Series) -> bool:
    if "length" not in fish:
        return False
    lengths = np.log(fish.length)
    return bool(lengths.groupby(names).var().mean() < ALIKE * lengths.var())
