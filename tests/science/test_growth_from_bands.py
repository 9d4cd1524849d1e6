"""The uncertainty of growth that is fitted to several rows of each fish."""

import re
from functools import partial

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats
from support import (
    FIELD_FILES,
    field_file,
    jackknife,
    refits_without_each,
    simulate,
    vertebrae,
)

import paperlib as pl
import papertools as pt
from paperlib.back_calculation import METHODS


def unmarked(bands):
    return pd.DataFrame(bands[["specimen", "age", "length"]].to_dict())


@pytest.mark.parametrize("error", ["additive", "lognormal"])
@pytest.mark.parametrize("method", METHODS)
def test_the_errors_are_those_of_back_calculating_without_each_fish(method, error):
    fish = vertebrae(14)
    bands_of = partial(pl.back_calculate, method=method, birth_length=50)
    expected = jackknife(fish, bands_of, log=error == "lognormal")
    assert list(pl.fit_growth(bands_of(fish), error=error).stderr.values()) == approx(
        expected, 2e-3
    )


def test_the_interval_has_the_degrees_of_freedom_of_the_least_sure_error():
    fish = vertebrae()
    kurtosis = stats.kurtosis(refits_without_each(fish, pl.back_calculate), fisher=False)
    df = 2 * 25 / (kurtosis.max() - 1)
    table = pl.fit_growth(pl.back_calculate(fish)).intervals(0.9)
    assert df < 24
    assert list((table.upper - table.estimate) / table.se) == approx(
        [stats.t.ppf(0.95, df)] * 3, 1e-3
    )


def test_each_resample_redoes_the_back_calculation():
    fit = pl.fit_growth(pl.back_calculate(vertebrae(60)))
    resampled = fit.bootstrap(2000).intervals().se
    assert dict(resampled) == approx(dict(fit.stderr), rel=0.15)
    assert fit.band(0).se[0] == approx(fit.stderr["L0"], rel=0.01)


def test_without_its_records_a_fit_says_what_its_errors_leave_out():
    bands = pl.back_calculate(vertebrae(60))
    whole = pl.fit_growth(bands)
    assert not whole.warnings
    for rows in [unmarked(bands), bands.drop(columns="band_radius")]:
        fit = pl.fit_growth(rows)
        assert "leave out that line's error" in fit.warnings[0]
        assert fit.stderr["L0"] < whole.stderr["L0"] / 2


def test_a_change_of_unit_carries_the_errors_with_it():
    bands = pl.back_calculate(vertebrae())
    in_mm = pl.fit_growth(bands.assign(length=10 * bands.length))
    assert in_mm.stderr["L0"] == approx(10 * pl.fit_growth(bands).stderr["L0"])


def test_some_of_the_fish_have_the_error_of_the_line_that_all_of_them_gave():
    fish = vertebrae(240)

    def of_a_third(sample):
        return pl.back_calculate(sample).query("specimen < 80")

    # An SE from 80 fish is itself uncertain by 1 / √160, or 8%.
    assert pl.fit_growth(of_a_third(fish)).stderr["L0"] == approx(
        jackknife(fish, of_a_third)[2], 0.2
    )


def test_two_samples_keep_their_own_lines():
    def apart(fish):
        return pd.concat(pl.back_calculate(half) for _, half in fish.groupby(fish.specimen % 2))

    fish = vertebrae(24)
    assert list(pl.fit_growth(apart(fish)).stderr.values()) == approx(jackknife(fish, apart), 2e-3)


def test_a_birth_radius_that_is_given_is_not_estimated_again():
    bands_of = partial(
        pl.back_calculate, method="biological_intercept", birth_length=50, birth_radius=3
    )
    fish = vertebrae(12)
    assert list(pl.fit_growth(bands_of(fish)).stderr.values()) == approx(
        jackknife(fish, bands_of), 2e-3
    )


def test_many_fish_are_left_out_in_groups():
    fit = pl.fit_growth(pl.back_calculate(vertebrae(700)))
    assert dict(fit.stderr) == approx(dict(fit.bootstrap(500).intervals().se), rel=0.2)


def test_bands_with_part_year_ages_are_25_fish():
    reading = pt.read_report(FIELD_FILES / "bands_part_years.csv")
    assert "225 rows are 25 fish" in reading.warnings[0] and "twice" not in reading.warnings[0]
    fit = pl.fit_growth(reading.specimens)
    assert (fit.n_fish, fit.stderr["Linf"]) == (25, approx(16.8, abs=0.05))  # from R

    section = pt.growth_section(pt.Study(reading.specimens, n_bootstrap=20))
    row = section.tables["growth_parameters"].loc["all", "von_bertalanffy", "Linf"]
    assert (row.n, row.se) == (25, approx(16.8, abs=0.05))
    assert "n = 25)" in section.findings[2] and "jackknife" in " ".join(section.methods)


@pytest.mark.parametrize(
    "change",
    [
        lambda bands, fish: bands.assign(age=bands.age + 0.7),
        lambda bands, fish: bands.assign(age=bands.age / 2),
        lambda bands, fish: bands[bands.age % 2 == 0],
        lambda bands, fish: bands.sample(frac=0.4, random_state=1),
        lambda bands, fish: pd.concat([bands, unmarked(fish)]),
        lambda bands, fish: pd.concat([bands, unmarked(fish).assign(age=fish.age // 1)]),
        lambda bands, fish: pd.concat([bands.groupby("specimen").nth(2), unmarked(fish)]),
    ],
    ids=["part years", "half years", "even", "gaps", "captures", "same age", "recaptures"],
)
def test_a_specimen_that_recurs_at_several_ages_is_one_fish(change):
    fish = vertebrae(60)
    rows = change(unmarked(pl.back_calculate(fish)), fish)
    assert pl.fit_growth(rows).n_fish == rows.specimen.nunique()


def test_numbers_that_restart_in_each_haul_are_different_fish():
    fit = pl.fit_growth(field_file("id_within_haul"))
    assert fit.n_fish == fit.n and np.isfinite(fit.aic)


@pytest.mark.parametrize("hauls", [2, 3, 8, 30])
@pytest.mark.parametrize("oldest", [3, 20])
def test_no_number_of_hauls_passes_for_bands(hauls, oldest):
    for seed in range(5):
        fish = simulate(n=120, ages=(0, oldest), seed=seed)
        assert pl.fit_growth(fish.assign(specimen=fish.index // hauls)).n_fish == 120


def test_bands_whose_numbers_restart_are_questioned():
    bands = unmarked(pl.back_calculate(vertebrae(60)))
    assert (
        "cannot all be one fish"
        in pl.fit_growth(bands.assign(specimen=bands.specimen % 30)).warnings[0]
    )


def test_other_fits_say_that_they_count_each_row_as_a_fish():
    bands = pl.back_calculate(vertebrae())
    bands = bands.assign(mature=bands.age > 4, weight=bands.length**3 * (1 + bands.specimen / 99))
    for fit in [pl.fit_maturity(bands), pl.fit_length_weight(bands)]:
        assert any("rows come from 25 fish" in warning for warning in fit.warnings)


def test_a_weight_or_a_stage_that_was_copied_to_every_band_is_refused():
    fish = vertebrae()
    at_capture = fish[["specimen"]].assign(weight=fish.length**3, mature=fish.length > 150)
    bands = pl.back_calculate(fish).merge(at_capture)
    for analysis in [pl.fit_maturity, pl.fit_length_weight]:
        with pytest.raises(pl.DataError, match="recorded at capture"):
            analysis(bands)


def test_a_doubt_about_the_line_reaches_the_fit_even_through_a_file(tmp_path):
    with pytest.warns(UserWarning, match="Do not trust"):
        bands = pl.back_calculate(vertebrae(), "dahl_lea", birth_length=70)
    bands.to_csv(tmp_path / "bands.csv", index=False)
    fit = pl.fit_growth(pt.read_report(tmp_path / "bands.csv").specimens)
    assert "cannot be trusted" in pl.life_history(fit).warnings[0]


def test_fish_that_are_named_in_an_unknown_column_are_pointed_out(tmp_path):
    bands = unmarked(pl.back_calculate(vertebrae())).rename(columns={"specimen": "Vertebra"})
    bands.assign(Month=bands.index % 12).to_csv(tmp_path / "bands.csv", index=False)
    (warning,) = pt.read_report(tmp_path / "bands.csv").warnings
    assert "specimen='Vertebra'" in warning


def test_a_regression_that_scatter_has_flattened_is_doubted():
    radius = np.tile([5.0, 9, 13, 17], 10)
    fish = pd.DataFrame({"length": 10 * radius, "radius": radius + np.repeat([-2, 2], 20)})
    # The radii vary by 20 + 4, of which length explains 20. The line runs through (11, 110).
    first = 110 - 200 / 24 * (11 - 2)
    with pytest.warns(UserWarning, match=r"r² 0.83.*too large by about") as caught:
        bands = pl.back_calculate(fish.assign(radius_1=2), "body_proportional")
    said = float(re.search(r"about (\d+)", str(caught[0].message))[1])
    assert said == approx((110 - first) / 6, abs=1)
    assert bands.line_doubted.all()
