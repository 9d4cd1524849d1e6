"""A caution whenever the model is wrong, and none when it is right."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats
from scipy.special import expit
from support import EQUATIONS, FIELD_FILES, MISLEADING, MODELS, field_file, simulate

import paperlib as pl
import papertools as pt
from paperlib.cautions import misfit
from paperlib.cautions.other_columns import explained_by


def with_class_moved(factor, per_age=60, sd=1):
    """Fish of 0 to 19 on a von Bertalanffy curve, but for the ten-year-olds."""
    age = np.repeat(np.arange(20.0), per_age)
    scatter = sd * np.resize([-1, 1], len(age))
    length = EQUATIONS["von_bertalanffy"](age, 200, 0.2, 50) * np.where(age == 10, factor, 1)
    return pd.DataFrame({"age": age, "length": length + scatter})


@pytest.mark.parametrize("error", ["additive", "lognormal"])
@pytest.mark.parametrize(("factor", "way"), [(1.12, "longer"), (0.88, "shorter")])
def test_the_caution_says_which_fish_are_missed_and_by_how_much(factor, way, error):
    fish = with_class_moved(factor)
    fit = pl.fit_growth(fish, error=error)
    miss = abs(fish.length[fish.age == 10].mean() / fit.predict(10) - 1)
    assert f"aged 10: those 60 are on average {miss:.0%} {way}" in fit.misfit
    assert fit.misfit in fit.warnings and "Try another model" in fit.misfit


def test_a_miss_must_be_both_large_and_clear():
    assert not pl.fit_growth(with_class_moved(1.04)).misfit  # clear, and small
    assert pl.fit_growth(with_class_moved(1.07)).misfit
    assert not pl.fit_growth(with_class_moved(1.12, per_age=8, sd=20)).misfit  # large, and unclear
    assert not pl.fit_growth(with_class_moved(1.12, per_age=2).query("age % 2 == 0")).misfit


@pytest.mark.parametrize("n", [30, 300, 10_000])
@pytest.mark.parametrize("model", MODELS)
def test_the_right_curve_is_not_doubted_for_uneven_ages_or_scatter(model, n):
    rng = np.random.default_rng(n)
    age = np.floor(25 * rng.beta(1, 3, n))
    length = EQUATIONS[model](age, 200, 0.25, 30) * rng.lognormal(0, 0.12, n)
    assert not pl.fit_growth(pd.DataFrame({"age": age, "length": length}), model).misfit


def test_a_wrong_fixed_value_or_prior_is_suspected():
    fish = simulate(n=300)
    assert "with nothing fixed" in pl.fit_growth(fish, fixed={"L0": 30}).misfit
    informed = pl.fit_growth_bayes(fish, priors={"Linf": (200, 20), "L0": (30, 0.1)})
    assert "aged 0" in informed.misfit and "wider priors" in informed.misfit


def test_means_are_judged_by_the_scatter_of_their_fish():
    def means(sd):
        return with_class_moved(1.12, per_age=10, sd=0).assign(length_is_mean=True, length_sd=sd)

    assert "aged 10" in pl.fit_growth(means(3)).misfit
    assert not pl.fit_growth(means(40)).misfit
    assert not pl.fit_growth(means(np.nan)).misfit


def test_a_class_of_bands_needs_eight_fish_and_not_eight_rows():
    def bands(n_fish):
        rows = with_class_moved(1.15, per_age=n_fish, sd=0)
        fish = np.resize(np.arange(n_fish), len(rows))
        return rows.assign(specimen=fish, length=rows.length + fish / 5, back_calculated=True)

    assert "aged 10: those 9 " in pl.fit_growth(bands(9)).misfit
    assert not pl.fit_growth(bands(7)).misfit


def test_whatever_is_derived_from_a_rejected_curve_is_doubted():
    fish = field_file("longevity_rejected_curve")
    curves = pl.fit_growth_models(fish)
    rejected = curves["von_bertalanffy"]
    assert "(logistic) fits these fish far better, by 141 in AICc" in rejected.warnings[-1]
    assert rejected.misfit and not curves["logistic"].warnings
    resampled = rejected.bootstrap(200).derive(longevity=lambda curve: pl.longevity(curve.k))
    for derived in [pl.life_history(rejected), resampled, curves.bootstrap(200)["von_bertalanffy"]]:
        assert set(rejected.warnings) <= set(derived.warnings)
    with pytest.warns(UserWarning, match="leans on von Bertalanffy"):
        pl.average_models([rejected], [5])
    assert (
        "misses some" in pl.kimura_test(pd.concat([fish.assign(sex=s) for s in "FM"])).warnings[-1]
    )

    study = pt.Study(fish, n_bootstrap=200)
    sections = pt.growth_section(study), pt.weight_section(study), pt.maturity_section(study)
    said = [warning for _, warning in pt.life_history_section(*sections).warnings]
    assert all(any(it in theirs for theirs in said) for it in rejected.warnings)
    assert "carry over to longevity" in said[-1]


def test_a_curve_is_outranked_only_within_its_group_and_by_over_ten():
    fish = pd.concat([simulate(n=n, sd=5).assign(sex=sex) for sex, n in [("F", 200), ("M", 25)]])
    curves = pl.fit_growth_models(fish, by="sex", criterion="bic")
    delta = curves.ranking().delta
    assert delta.between(2, 10).any() and (delta > 10).any()
    for key, fit in curves.items():
        is_said = f"far better, by {delta[key]:.0f} in BIC" in " ".join(fit.warnings)
        assert is_said == (delta[key] > 10)


def test_an_ogive_that_never_reaches_one_names_pmax():
    fish = field_file("ceiling")
    ogive = pl.fit_maturity(fish)
    assert "levels off at about 0.47" in ogive.misfit and "pmax" in ogive.misfit
    assert ogive.misfit in ogive.bootstrap(200).warnings
    assert ogive.misfit in pt.maturity_section(pt.Study(fish, n_bootstrap=200)).cautions[0]
    free = pl.fit_maturity(fish, pmax=None)
    assert (free.x50, free.pmax) == approx((97.54, 0.4665), rel=2e-4)  # from R
    assert not free.warnings and not pl.fit_maturity(fish, pmax=0.5).misfit
    assert "made to level off at 0.25" in pl.fit_maturity(fish, pmax=0.25).misfit


def test_an_ogive_that_misses_a_class_says_which():
    length = np.repeat(np.arange(50.0, 150, 5), 40)
    share = np.where(length == 70, 0.5, expit((length - 100) / 5))
    mature = np.resize(np.arange(40) + 0.5, len(length)) < 40 * share
    ogive = pl.fit_maturity(pd.DataFrame({"length": length, "mature": mature}))
    expected = f"length 70: 50% of those 40 are mature, and it says {ogive.predict(70):.0%}"
    assert expected in ogive.misfit


@pytest.mark.parametrize(("factor", "found"), [(1.08, ""), (1.3, "heavier"), (0.7, "lighter")])
def test_a_weight_line_that_misses_a_class_says_which(factor, found):
    length = np.repeat(np.arange(50.0, 150, 5), 20)
    weight = 1e-5 * length**3 * np.where(length == 100, factor, 1) * np.resize([0.97, 1.03], 400)
    line = pl.fit_length_weight(pd.DataFrame({"length": length, "weight": weight}))
    if not found:
        assert not line.warnings
        return
    miss = abs(1e-5 * 100**3 * factor / line.predict(100) - 1)
    assert f"length 100: those 20 are on average {miss:.0%} {found}" in line.misfit
    indices = pl.life_history(pl.fit_growth(simulate()), length_weight=line)
    assert line.misfit in indices.warnings[0]


def study_of(path, **options):
    reading = pt.read_report(path, **options)
    fish = reading.specimens.set_axis(reading.rows)
    return pt.Study(fish, reading.group or "sex", n_bootstrap=20, unused=reading.unused)


def test_a_year_that_was_weighed_in_grams_is_named():
    section = pt.weight_section(study_of(FIELD_FILES / "one_year_in_grams.csv"))
    assert section.cautions[0].startswith("The fits ignore the column 'Year'")
    assert section.divided_by == "Year" and section.cautions[0] in [
        warning for _, warning in section.warnings
    ]
    apart = pt.weight_section(study_of(FIELD_FILES / "one_year_in_grams.csv", by="Year"))
    assert "ignore the column" not in " ".join(apart.findings)


@pytest.mark.parametrize("name", ["species_common_name", "Grp", "Animal"])
def test_species_under_any_name_are_noticed(name, tmp_path):
    text = (FIELD_FILES / "species_unknown_name.csv").read_text()
    (tmp_path / "fish.csv").write_text(text.replace("species_common_name", name))
    pooled = pt.growth_section(study_of(tmp_path / "fish.csv", species="none"), "von_bertalanffy")
    assert f"The fits ignore the column '{name}'" in pooled.cautions[0]
    study = pooled.study
    indices = pt.life_history_section(pooled, pt.weight_section(study), pt.maturity_section(study))
    assert "carry over to longevity" in indices.cautions[-1]
    fish = pt.read_report(tmp_path / "fish.csv", by=name).specimens
    found = sorted(fit.Linf for fit in pl.by_group(fish, name, pl.fit_growth).values())
    assert found == approx([69.881, 137.40], rel=5e-5)  # from R


def test_a_column_that_divides_the_ogive_is_named_and_one_of_stages_is_not():
    fish = field_file("pooled_ogive").rename(columns={"sex": "Grp"})
    fish["Stage"] = np.where(fish.mature == 1, "III", "I")
    finding = pt.maturity_section(pt.Study(fish, n_bootstrap=20)).cautions[0]
    assert (
        "the column 'Grp'" in finding and "'M' mature sooner" in finding and "Stage" not in finding
    )


def test_columns_that_explain_little_or_only_repeat_the_sex_are_not_named():
    females = simulate(n=80).assign(sex="F", claspers="no")
    males = simulate(n=80, seed=2, Linf=150, k=0.2, L0=50).assign(sex="M", claspers="yes")
    fish = pd.concat([females, males])
    fish = fish.assign(Year=np.resize([2019, 2020, 2021], 160), Class=fish.length // 25)
    section = pt.growth_section(pt.Study(fish, n_bootstrap=20), "von_bertalanffy")
    assert "ignore the column" not in " ".join(section.findings)
    assert "Choosing them by length" in " ".join(section.assumptions)


def test_species_whose_curves_cross_are_noticed_and_classes_of_adults_are_not():
    slow = simulate(Linf=220, k=0.1, L0=50).assign(Beast="a")
    fast = simulate(seed=2, Linf=160, k=0.35, L0=50).assign(Beast="b")
    fish = pd.concat([slow, fast])
    offsets = explained_by(pl.fit_growth(fish), fish, "Beast").offsets
    assert offsets["a"] == approx(offsets["b"], rel=0.05)  # so an average alone would not show it
    adults = simulate(ages=(12, 25), sd=15)
    adults["Class"] = adults.length // 10
    assert explained_by(pl.fit_growth(adults), adults, "Class") is None


def test_an_average_names_the_curve_that_it_leans_on():
    young = simulate(n=150, ages=(0, 6), Linf=100, k=0.5, L0=35)
    old = simulate(n=150, ages=(7, 25), Linf=300, k=0.08, L0=80)
    curves = pl.fit_growth_models(pd.concat([young, old]))
    assert all(fit.misfit for fit in curves.values())
    assert curves.best["all"].name != "von Bertalanffy"
    with pytest.warns(UserWarning, match=f"leans on {curves.best['all'].name}"):
        pl.average_models(curves, [5])


def test_a_test_between_weight_lines_is_doubted_if_a_line_misses_its_fish():
    fish = simulate(n=600).assign(sex=["F", "M"] * 300).query("sex == 'F' or length < 150")
    scatter = np.resize([0.97, 1, 1.03], len(fish))
    fish["weight"] = fish.length**3 * np.where(fish.length > 150, 1.5, 1) * scatter
    assert "this test is in doubt" in pt.weight_section(pt.Study(fish)).cautions[-1]


def test_a_class_is_tested_as_a_t_test_would_be_if_the_curve_is_certain():
    members = pd.DataFrame({"residual": [1.0, 3, -1, 4, 2, 0, 5, 2]})
    assert misfit._p_of_mean(members, 0) == approx(stats.ttest_1samp(members.residual, 0).pvalue)


def test_a_ceiling_is_not_advised_where_it_would_give_no_curve():
    fish = pd.read_csv(MISLEADING / "ceiling_dead_end.csv")
    assert not pl.fit_maturity(fish, "age", pmax=None).estimated
    misfit = pl.fit_maturity(fish, "age").misfit
    assert "14 of the 18" in misfit and "pmax" not in misfit


def test_the_same_length_in_another_unit_is_not_blamed(no_figures):
    study = study_of(MISLEADING / "rejected_length_blamed.csv", length="Length")
    assert "Length In" in study.other_columns and not pt.growth_section(study).divided_by
