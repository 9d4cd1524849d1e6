"""Whole-year ages, from fish that were caught all year."""

import numpy as np
import pandas as pd
import pytest
from support import MISLEADING, REFERENCE, catch, need, simulate, vertebrae

import paperlib as pl


def in_whole_years(fish, months):
    staged = fish.assign(mature=(fish.length + np.resize([-15, 15], len(fish)) > 150) * 1.0)
    return staged.assign(age=np.floor(fish.age), month=np.resize(months, len(fish)))


def test_the_ages_are_those_that_the_blacktips_authors_made():
    need(REFERENCE.is_dir(), "needs ../shared/reference")
    sharks = pd.read_csv(REFERENCE / "blacktip_ages.csv")
    found = pl.add_part_year(sharks.assign(age=sharks.bands), birth_month=11)
    assert list(found.age) == pytest.approx(list(sharks.age))


def test_a_date_counts_its_days_and_the_birth_month_adds_no_year():
    dates = pd.to_datetime(["2020-11-01", "2020-11-16", "2021-10-01", None])
    fish = pd.DataFrame({"age": 2, "date": dates})
    added = pl.add_part_year(fish, birth_month=11, age_offset=1).age - 3
    assert list(added) == pytest.approx([0, 0.5 / 12, 11 / 12, 11.5 / 36])
    assert list(fish.age) == [2] * 4


@pytest.mark.parametrize(
    ("fish", "options", "said"),
    [
        ({"age": [1, 2.4]}, {"age_offset": 0.5}, "already have a fraction"),
        ({"age": [1], "month": [3]}, {"birth_month": 13}, "from 1 to 12"),
        ({"age": [1], "month": [0]}, {"birth_month": 1}, "from 1 to 12"),
        ({"age": [1]}, {"birth_month": 1}, "needs the date or the month"),
        ({"age": [1], "date": ["3/4/2020"]}, {"birth_month": 1}, "must hold dates"),
        ({"age": [0]}, {"age_offset": -0.5}, "negative"),
        ({"age": [0]}, {"age_offset": "half"}, "in years"),
    ],
)
def test_what_cannot_be_added_is_refused(fish, options, said):
    with pytest.raises(pl.DataError, match=said):
        pl.add_part_year(pd.DataFrame(fish), **options)


def test_fits_are_doubted_only_if_the_year_is_spanned_and_nothing_was_added():
    all_year = in_whole_years(catch(200), range(1, 13))
    one_season = in_whole_years(catch(200), [11, 12, 1, 2])
    fits = [pl.fit_growth, lambda fish: pl.fit_maturity(fish, "age")]
    for fit in fits:
        assert fit(all_year).is_doubted("whole_years")
        assert not fit(one_season).is_doubted("whole_years")
        assert not fit(pl.add_part_year(all_year, birth_month=3)).is_doubted("whole_years")
        assert not fit(pl.add_part_year(all_year, age_offset=0)).is_doubted("whole_years")
    assert not pl.fit_maturity(all_year, "length").is_doubted("whole_years")


def test_a_fixed_l0_is_cautioned_if_half_a_year_would_move_k():
    fish = pd.read_csv(MISLEADING / "fixed_L0_whole_years.csv").rename(
        columns={"TL (cm)": "length"}
    )

    def is_cautioned(fish, **options):
        return pl.fit_growth(fish, error="lognormal", **options).is_doubted("whole_years")

    held = {"fixed": {"L0": 60}}
    assert is_cautioned(fish, **held) and not is_cautioned(fish)
    for offset in (0, 0.5):
        assert not is_cautioned(pl.add_part_year(fish, age_offset=offset), **held)


def test_a_fixed_l0_is_not_cautioned_for_bands_or_for_fish_caught_on_their_birthdays():
    bands = pl.back_calculate(vertebrae(), "biological_intercept", birth_length=50)
    for fish in (bands, simulate()):
        assert not pl.fit_growth(fish, fixed={"L0": 50}).is_doubted("whole_years")
