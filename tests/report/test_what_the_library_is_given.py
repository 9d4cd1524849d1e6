"""The report hands the library the right fish and the right numbers. Answers are by algebra."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import brentq
from support import about_a_curve

import paperlib as pl
import papertools as pt

pytestmark = pytest.mark.usefixtures("no_figures")
CURVE = {"Linf": 200, "k": 0.2, "L0": 50}


def study(fish, **options):
    return pt.Study(fish, n_bootstrap=20, **options)


def test_without_a50_rmax_takes_the_age_at_which_the_curve_reaches_l50():
    # The staged fish mirror each other about 140 cm, so that is their L50.
    lengths = np.repeat([120, 130, 140, 150, 160], 10)
    mature = np.concatenate([np.arange(10) < n for n in (1, 3, 5, 7, 9)])
    staged = pd.DataFrame({"length": lengths, "mature": 1.0 * mature})
    fish = pd.concat(
        [about_a_curve("von_bertalanffy", (0, 20), **CURVE), staged], ignore_index=True
    )
    both = study(fish)
    parts = pt.growth_section(both, error="additive"), pt.maturity_section(both)
    section = pt.mortality_section(*parts, tmax=25, litter_size=8, years_between_litters=2)

    alpha = np.log((200 - 50) / (200 - 140)) / 0.2
    M = 2 / (25 + alpha)
    rate = brentq(
        lambda r: np.exp(r * alpha) - np.exp(-M + r * (alpha - 1)) - 2 * np.exp(-M * alpha), 0, 1
    )
    found = section.tables["rmax"].value["all"]
    assert [found["age_at_maturity"], found["rmax"]] == approx([alpha, rate], rel=1e-5)


def test_the_sexes_are_compared_with_their_weights():
    # Both sexes have one catch. Every female is aged, but only one of each male's copies is.
    ages = np.repeat(np.arange(13.0), 4)
    lengths = 200 - 150 * np.exp(-0.2 * ages) + np.tile([-15, -5, 5, 15], 13)
    once = pd.DataFrame({"age": ages, "length": lengths})
    caught = once.loc[once.index.repeat(np.where(once.length < 160, 6, 1))]
    males = caught.assign(sex="M", age=caught.age.mask(caught.index.duplicated()))
    fish = pd.concat([caught.assign(sex="F"), males], ignore_index=True)
    assert pl.kimura_test(fish).chi2 > 1
    test = pt.growth_section(study(fish, length_class=10)).tables["growth_by_sex"]
    assert test.chi2["all"] == approx(0, abs=1e-6)


def test_an_odd_fish_does_not_choose_the_curve():
    fish = about_a_curve("von_bertalanffy", (0, 8), **CURVE)
    fish.loc[len(fish)] = 30, 150  # two ages with a digit too many
    fish.loc[len(fish)] = 28, 150
    assert pl.fit_growth(fish).aicc - pl.fit_growth(fish, "logistic").aicc > 4
    section = pt.growth_section(study(fish), error="additive")
    assert section.fits["chosen"]["all"].model == "von_bertalanffy"


def test_the_interval_for_z_has_two_degrees_of_freedom_fewer_than_there_are_ages():
    fish = pd.DataFrame({"age": np.repeat(np.arange(1.0, 7), [320, 160, 80, 40, 20, 10])})
    both = study(fish)
    parts = pt.growth_section(both), pt.maturity_section(both)
    section = pt.mortality_section(*parts, random_catch=True, first_age=1)
    z = section.tables["total_mortality"].loc["all", "Z"]
    assert (z.upper - z.estimate) / z.se == approx(2.776445)  # R's qt(0.975, 4)
