"""What the report leads with, and what it says, on samples as they are really collected."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support import (
    FIELD_FILES,
    a_few_of_each_class,
    about_a_curve,
    catch,
    field_file,
    hammerheads,
    paperlib,
    simulate,
)

import paperlib as pl
import papertools as pt

pytestmark = pytest.mark.usefixtures("no_figures")


def study(fish, **options):
    return pt.Study(fish, n_bootstrap=200, **options)


def fitted(fish, **options):
    chosen = study(fish, **options)
    return pt.growth_section(chosen), pt.weight_section(chosen), pt.maturity_section(chosen)


def analyse(fish, folder, **options):
    """What the terminal says, and the pooled von Bertalanffy estimates."""
    fish.to_csv(folder / "fish.csv", index=False)
    flags = [word for pair in options.items() for word in ("-p", *pair)]
    said = paperlib("analyse", "fish.csv", "-p", "n_bootstrap", 200, *flags, cwd=folder).stdout
    table = pd.read_csv(folder / "results/tables/own_data/growth_parameters.csv")
    table = table.query("group == 'all' and model == 'von_bertalanffy'")
    return " ".join(said.split()), table.set_index("parameter")


# The error and the curve


def test_the_snapper_get_lognormal_error_unless_told(reference):
    snapper = study(pt.read_specimens(reference / "growth/SnapperHG1.csv"))
    chosen = " ".join(pt.growth_section(snapper, "von_bertalanffy").answer)
    assert "L∞ was 55.9 (95% CI 53.7–58.5;" in chosen  # from R
    assert "Lognormal error fitted better than additive error" in chosen
    told = pt.growth_section(snapper, "von_bertalanffy", error="additive")
    assert "L∞ was 61.7 (95% CI 58.8–65.1;" in " ".join(told.answer)
    assert "other_error" in [caution.kind for caution in told.cautions]


@pytest.mark.parametrize(
    ("fish", "error"), [(catch(300), "lognormal"), (simulate(n=300, sd=8), "additive")]
)
def test_every_group_gets_the_error_that_the_fish_have(fish, error):
    section = pt.growth_section(study(fish))
    assert {fit.error for fit in section.fits["chosen"].values()} == {error}


@pytest.mark.parametrize(("oldest", "leads"), [(12, "von_bertalanffy"), (25, "gompertz")])
def test_the_first_curve_leads_unless_it_is_clearly_beaten(oldest, leads):
    fish = about_a_curve("gompertz", (0, oldest), Linf=10 * oldest + 30, k=0.25, L0=50)
    gain = pl.fit_growth(fish).aicc - pl.fit_growth(fish, "gompertz").aicc
    assert gain > 0 and (gain > 4) == (leads == "gompertz")
    assert pt.growth_section(study(fish), error="additive").fits["chosen"]["all"].model == leads
    swapped = pt.growth_section(study(fish), ["gompertz", "von_bertalanffy"], error="additive")
    assert swapped.fits["chosen"]["all"].model == "gompertz"


def test_the_gap_between_unlike_sexes_is_not_taken_for_a_growing_scatter():
    females = simulate(n=150, sd=6).assign(sex="F")
    males = simulate(n=150, sd=6, seed=2, Linf=160, k=0.2, L0=50).assign(sex="M")
    fish = pd.concat([females, males], ignore_index=True)
    assert pl.fit_growth(fish, error="lognormal").aicc < pl.fit_growth(fish).aicc
    section = pt.growth_section(study(fish))
    assert section.fits["chosen"]["M"].error == "additive" and not section.cautions


def test_one_typo_does_not_choose_the_error():
    fish = catch(200, cv=0.06)
    fish.loc[fish.age.idxmax(), "length"] /= 10
    assert pl.fit_growth(fish).aicc < pl.fit_growth(fish, error="lognormal").aicc
    section = pt.growth_section(study(fish))
    assert "Lognormal error fitted better" in section.answer[1]
    assert "without the specimens to re-check" in section.answer[1]
    assert [caution.kind for caution in section.cautions] == ["odd_fish"]


# Length classes and dates


def test_length_class_weights_the_report_and_its_absence_is_cautioned(tmp_path):
    fish = a_few_of_each_class(catch(2000))
    said, _ = analyse(fish, tmp_path)
    assert "not a fair sample" in said and "length_class" in said
    said, table = analyse(fish, tmp_path, length_class=10)
    assert "fair sample" not in said
    assert table.lower.Linf < 250 < table.upper.Linf and set(table.n) == {fish.age.count()}
    direct = pt.growth_section(study(fish), length_class=10).fits["chosen"]["all"]
    assert direct.Linf == approx(table.estimate.Linf, rel=1e-5)


def test_whole_years_from_all_year_round_are_cautioned_until_the_birthday_is_given(tmp_path):
    months = np.tile(np.arange(12), 15)
    years = np.repeat(np.arange(15), 12)
    length = 200 - 150 * np.exp(-0.2 * (years + months / 12)) + np.tile([-2, 2, 2, -2], 45)
    fish = pd.DataFrame({"age": years, "length": length, "month": (months + 2) % 12 + 1})
    said, table = analyse(fish, tmp_path)
    assert "birth_month" in said and table.lower.L0 > 50
    said, table = analyse(fish, tmp_path, birth_month=3)
    assert "Caution" not in said and approx(50, abs=0.5) == table.estimate.L0


# One fish must not make a finding


def test_one_typo_is_named_beside_the_test_and_no_column_is_blamed():
    reading = pt.read_report(FIELD_FILES / "one_typo.csv")
    growth, weights, maturity = fitted(reading.specimens, unused=reading.unused)
    turned = [part.cautions[0] for part in (growth, weights) if " differed " in repr(part)]
    assert turned and all("would not clearly differ" in it and "row 28" in it for it in turned)
    assert not (weights.groups_differ or growth.groups_differ)
    assert not any("Site" in said for part in (growth, weights) for _, said in part.warnings)
    assert "b would be 2.972" in " ".join(weights.cautions)
    assert 28 in pt.recheck_section(growth, weights, maturity).tables["recheck"].index


def test_swapped_digits_in_an_age_are_listed_and_the_oldest_age_says_so():
    parts = fitted(field_file("swapped_digits_in_age"))
    assert 39 in pt.recheck_section(*parts).tables["recheck"].index
    said = " ".join(pt.life_history_section(*parts).cautions)
    assert "the oldest age would be 17 years. Check row 39" in said


def test_a_mistyped_clasper_is_named_beside_the_estimate():
    length = np.linspace(60, 200, 60)
    clasper = 2 + 12 / (1 + np.exp(-(length - 130) / 8)) + np.tile([-0.3, 0.3], 30)
    males = pd.DataFrame({"length": length, "clasper": clasper})
    assert not pt.clasper_section(study(males)).cautions
    males.loc[40, "clasper"] *= 10
    assert "Check the fish at index 40" in pt.clasper_section(study(males)).cautions[0]


def test_a_late_maturer_is_not_named_beside_a_weight():
    fish = simulate(n=120)
    fish["weight"] = 1e-5 * fish.length**3 * np.tile([0.95, 1.05], 60)
    fish["mature"] = 1.0 * (fish.length > np.tile([140, 160], 60))
    late = fish.length.idxmax()
    fish.loc[late, "mature"] = 0
    fish.loc[fish.length.idxmin(), "weight"] *= 1000
    assert late in study(fish).suspects.index
    (caution,) = pt.weight_section(study(fish)).cautions
    assert f"at index {fish.length.idxmin()} first" in caution


def test_a_study_of_a_reading_lists_spreadsheet_rows(tmp_path):
    fish = simulate(n=60).round(1)
    fish.loc[0, "length"] *= 10
    fish.to_csv(tmp_path / "fish.csv", index=False)
    section = pt.recheck_section(*fitted(pt.read_report(tmp_path / "fish.csv").specimens))
    assert section.tables["recheck"].reason[2].startswith("length 1747")
    assert "exclude_rows" in section.html()
    section = pt.recheck_section(*fitted(fish))
    assert "index 0" in section.answer[0] and "exclude_rows" not in section.html()


# Cautions


def test_a_doubt_that_every_group_shares_is_said_once():
    fish = catch(600)
    fish.loc[fish.sex == "F", "length"] *= 1.2
    section = pt.growth_section(study(fish[fish.age >= 5]))
    (caution,) = [caution for caution in section.cautions if "L0 is extrapolated" in caution.brief]
    assert caution.startswith("For females and males:")
    assert "No fish is younger" not in section.main_table.content.to_csv()


def test_a_doubt_about_a_model_that_lost_stays_with_its_table():
    section = pt.growth_section(study(simulate(n=400, sd=2)))
    assert any("logistic" in about for about, _ in section.warnings)
    assert not section.cautions and not section.for_the_terminal


def test_a_doubt_about_a_pool_of_unlike_groups_is_only_saved():
    section = pt.maturity_section(study(field_file("pooled_ogive")))
    assert section.groups_differ and not section.for_the_terminal
    assert list(section.main_table.content.Group) == ["Females", "Males"]
    assert any("all" in about and "in doubt" in said for about, said in section.warnings)


def test_life_history_keeps_the_weighted_curve_since_priors_cannot_be_weighted():
    fish = a_few_of_each_class(catch(2000)).drop(columns="sex")
    parts = fitted(fish, length_class=10)
    priors = pt.priors_section(parts[0].study, {"Linf": (250, 30), "L0": (60, 5)})
    assert set(priors.main_table.content.Note) == {"†"}
    assert "priors" not in pt.life_history_section(*parts, priors).answer[0]


def test_life_history_follows_the_priors_and_says_so():
    chosen = study(hammerheads())
    priors = pt.priors_section(chosen, {"Linf": (350, 10), "L0": (50, 3)}, "von_bertalanffy")
    section = pt.life_history_section(*fitted(hammerheads()), priors)
    years = 5 * np.log(2) / priors.fits["F"].k
    said = " ".join(section.answer)
    assert "curve with priors" in said and f"longevity was {years:.1f} years" in said
    assert years < 0.8 * 5 * np.log(2) / pl.fit_growth(hammerheads()).k
