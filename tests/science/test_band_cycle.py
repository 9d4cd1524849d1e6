"""Whether the outermost band follows the year."""

import pickle

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from statsmodels.formula.api import logit, ols
from support import MISLEADING

import paperlib as pl
import papertools as pt


def through_the_year(per_year, months=range(1, 13), each=16, seed=1):
    """A band forms `per_year` times, and the margin then grows until the next."""
    rng = np.random.default_rng(seed)
    month = np.repeat(list(months), each)
    n = len(month)
    phase = (per_year * (month + rng.normal(0, 0.5, n)) / 12) % 1 if per_year else rng.random(n)
    return pd.DataFrame(
        {
            "month": month,
            "margin": phase + rng.normal(0, 0.1, n).clip(0),
            "edge": np.where(phase < 0.4, "Opaque", "Translucent"),
            "age": np.resize([1, 2, 3, 4, 5, 6, 7, 8, 9, 9, 9, 20], n),
        }
    )


@pytest.mark.parametrize("measure", ["margin", "edge"])
@pytest.mark.parametrize("per_year", [None, 1, 2])
def test_the_true_cycle_is_named(per_year, measure):
    cycle = pl.band_cycle(through_the_year(per_year), measure)
    assert cycle.bands_per_year == per_year and not cycle.warnings
    assert "192 fish aged 1 to 20, of which nine in ten are 9 or younger" in repr(cycle)
    assert ("does not validate other ages" in repr(cycle)) == bool(per_year)
    assert pickle.loads(pickle.dumps(cycle)).verdict == cycle.verdict


def test_the_scores_are_those_of_the_plain_regressions():
    fish = through_the_year(1).assign(opaque=lambda fish: 1 * (fish.edge == "Opaque"))
    terms = "np.sin(np.pi * month / 3) + np.cos(np.pi * month / 3)"
    margin = pl.band_cycle(fish).table().aic
    assert margin["two cycles a year"] == approx(ols(f"margin ~ {terms}", fish).fit().aic + 2)
    assert margin["no cycle"] == approx(ols("margin ~ 1", fish).fit().aic + 2)
    edge = pl.band_cycle(fish, "edge").table().aic
    assert edge["two cycles a year"] == approx(logit(f"opaque ~ {terms}", fish).fit(disp=0).aic)


@pytest.mark.parametrize(
    ("months", "is_named"),
    [
        (range(1, 10), True),
        ([1, 2, 4, 5, 7, 8, 10, 11], True),
        ([1, 2, 5, 6, 9, 10], False),
        (range(3, 11), False),  # the gap runs over the new year
        ([1, 4, 7, 10], False),
    ],
)
def test_no_cycle_is_named_when_much_of_the_year_is_missing(months, is_named):
    cycle = pl.band_cycle(through_the_year(1, months))
    assert cycle.bands_per_year == (1 if is_named else None)
    assert cycle.is_doubted("months_missing") != is_named


@pytest.mark.parametrize("measure", ["margin", "edge"])
def test_the_real_blacktips_allow_no_conclusion(reference, measure):
    fish = pd.read_csv(reference / "blacktip_margins.csv").drop(columns="date")
    cycle = pl.band_cycle(fish.assign(margin=fish.mir.where(fish.mir_note == "0")), measure)
    assert cycle.bands_per_year is None and "cannot say" in cycle.verdict
    assert "July, August, September, October" in cycle.warnings[0]
    assert "unknown age" in cycle.verdict


def test_one_drop_in_a_well_sampled_season_is_not_two_cycles():
    month = np.repeat(np.arange(1, 13), [3, 3, 3, 40, 40, 40, 40, 40, 3, 3, 3, 3])
    margin = (month - 6) % 12 / 12 + np.resize([0.05, 0.1, 0.2], len(month))
    cycle = pl.band_cycle(pd.DataFrame({"month": month, "margin": margin}))
    assert cycle.table().index[0] == "two cycles a year" and cycle.bands_per_year is None


def test_a_cycle_in_the_young_is_not_claimed_for_the_old():
    young = through_the_year(1).assign(age=2)
    assert (
        "older than 6 show it too"
        in pl.band_cycle(pd.concat([young, young.assign(age=10)])).verdict
    )
    cycle = pl.band_cycle(pd.concat([young, through_the_year(None).assign(age=10)]))
    assert cycle.bands_per_year == 1 and "do not show it on their own" in cycle.verdict


def test_an_unreadable_edge_is_no_type_and_other_types_are_named():
    fish = through_the_year(None).assign(margin=np.nan)
    cycle = pl.band_cycle(fish.assign(edge=fish.edge.mask(fish.index < 50, "Unreadable")))
    assert cycle.n == len(fish) - 50
    cycle = pl.band_cycle(fish.assign(edge=fish.edge.mask(fish.index < 50, "chipped")))
    assert "(and not 'chipped', 'translucent')" in cycle.verdict


def test_a_wild_margin_is_named():
    fish = through_the_year(1)
    assert (
        "(99)"
        in pl.band_cycle(fish.assign(margin=fish.margin.mask(fish.index == 3, 99))).warnings[0]
    )


def test_the_margin_comes_from_each_fishs_last_two_bands():
    fish = pd.DataFrame(
        {
            "date": pd.to_datetime(["2020-01-05", "2020-02-05", "2020-03-05", "2020-04-05"] * 2),
            "radius": [5.5, 5.5, 3, 4] * 2,
            "radius_0": [1, 1, 1, 1] * 2,
            "radius_1": [3, 4, np.nan, 5] * 2,  # the third has no band, and the fourth's is too far
            "radius_2": [5, np.nan, np.nan, np.nan] * 2,
        }
    )
    assert pl.band_cycle(fish).by_month["mean"].to_dict() == {1: 0.5 / 2, 2: 1.5 / 3}


def test_with_no_opaque_edges_the_commonest_type_is_counted_and_named():
    fish = through_the_year(1)
    coded = fish.assign(edge=fish.edge.map({"Opaque": 1, "Translucent": 2}).mask(fish.index < 2))
    cycle = pl.band_cycle(coded, "edge")
    assert (cycle.n, cycle.bands_per_year) == (190, 1) and "of type '2'" in cycle.verdict


def test_the_plot_has_each_months_mean_and_only_a_named_cycle():
    fish = through_the_year(1)
    ax = pl.band_cycle(fish).plot()
    assert list(ax.lines[0].get_ydata()) == approx(list(fish.groupby("month").margin.mean()))
    assert "One cycle a year" in ax.get_legend_handles_labels()[1]
    assert pl.band_cycle(fish[fish.month < 7]).plot().get_legend_handles_labels()[1] == [
        "Mean ± SE"
    ]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda fish: fish.drop(columns="month"), "no 'month' column"),
        (lambda fish: fish[["month"]], "an 'edge', a 'margin'"),
        (lambda fish: fish.assign(month=fish.month - 1), "from 1 to 12"),
        (lambda fish: fish.assign(margin=0.5), "different values"),
        (lambda fish: fish.assign(margin="wide"), "must hold numbers"),
    ],
)
def test_bad_inputs(change, words):
    with pytest.raises(pl.DataError, match=words):
        pl.band_cycle(change(through_the_year(1)))


def test_of_three_types_of_edge_the_one_that_follows_the_year_is_counted():
    fish = pt.read_specimens(MISLEADING / "three_edge_types.csv")
    cycle = pl.band_cycle(fish)
    assert cycle.bands_per_year == 1 and "of type 'intermediate'" not in cycle.measure


@pytest.mark.parametrize("first", [1, 9])
def test_margins_show_the_month_in_which_a_band_forms(first):
    months = np.tile(np.arange(1, 13), 6)
    margins = (months - first) % 12 / 12 + np.repeat([0, 0.1, 0.2, 0.05, 0.15, 0.25], 12)
    fish = pd.DataFrame({"month": months, "margin": margins})
    assert pl.band_cycle(fish).band_month == first
    edges = np.where(margins < 0.5, "opaque", "translucent")
    assert pl.band_cycle(fish.assign(edge=edges), "edge").band_month is None
