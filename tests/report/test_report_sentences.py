"""A report's sentences, captions and methods are true of the fish and of what ran."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support import about_a_curve, hammerheads, paperlib, simulate

import paperlib as pl
import papertools as pt


def study(fish, **options):
    return pt.Study(fish, n_bootstrap=200, **options)


def with_indices(fish, *models, **options):
    chosen = study(fish, **options)
    growth = pt.growth_section(chosen, *models)
    others = pt.weight_section(chosen), pt.maturity_section(chosen)
    return growth, pt.life_history_section(growth, *others)


def everything(*sections):
    parts = []
    for section in sections:
        exhibits = [section.main_table, *section.main_figures]
        parts += [*section.methods, *section.answer, *section.remarks, *section.cautions]
        parts += [exhibit.caption for exhibit in exhibits if exhibit]
    return " ".join(parts)


@pytest.mark.parametrize(("third_is_higher_by", "is_biased"), [(0, False), (1, True)])
def test_a_third_reader_is_tested_too(third_is_higher_by, is_biased):
    ages = np.repeat(np.arange(2, 12), 6)
    wobble = np.tile([0, 1, -1], 20)
    reads = {"read_1": ages, "read_2": ages + wobble, "read_3": ages + third_is_higher_by}
    section = pt.reads_section(study(pd.DataFrame(reads)))
    assert "no sign of bias between the first two" in section.answer[0]
    named = "bias between reads 1 and 3 (Evans–Hoenig test, χ² = 60.00, df = 1, p < 0.001)"
    assert (named in section.answer[0]) == is_biased
    assert ("No other pair" in section.answer[0]) != is_biased
    # If all 60 differ the same way, χ² is 60² / 60.
    assert section.tables["symmetry_of_other_reads"].chi2.iloc[0] == 60 * third_is_higher_by


def test_one_fish_that_is_off_keeps_agreement_below_100_per_cent():
    reads = pd.DataFrame({"read_1": np.full(400, 5), "read_2": [9] + [5] * 399})
    row = pt.reads_section(study(reads)).main_table.content.iloc[0]
    assert row["Exact agreement (%)"] == row["Within one band (%)"] == "over 99"


def test_reads_in_months_are_years_and_not_bands(tmp_path):
    (tmp_path / "fish.csv").write_text("Read1 (months),Read2 (months)\n12,13\n24,24\n30,29\n")
    section = pt.reads_section(study(pt.read_specimens(tmp_path / "fish.csv")))
    assert "Within one year (%)" in section.main_table.content


def test_means_without_an_sd_claim_no_interval():
    means = simulate(n=200).groupby("age").length.transform("mean")
    fish = simulate(n=200).assign(length=means, length_is_mean=True)
    said = everything(*with_indices(fish), pt.sample_section(study(fish)))
    assert "fitted to mean lengths" in said and "each mean" in said
    assert not any(word in said for word in ["95%", "profile", "ootstrap", "Frequencies of length"])


def test_one_model_is_not_said_to_be_ranked():
    said = everything(*with_indices(simulate(), "gompertz"))
    assert "ranked by" not in said and "the only one fitted" in said


def test_the_answer_says_when_a_better_curve_has_another_asymptote():
    fish = about_a_curve("gompertz", (0, 12), Linf=150, k=0.25, L0=50)
    section = pt.growth_section(study(fish), error="additive")
    assert "The von Bertalanffy curve is reported" in section.answer[0]
    assert "With the Gompertz curve, L∞ would be 150" in section.answer[-1] and not section.cautions
    fish = about_a_curve("von_bertalanffy", (0, 12), Linf=150, k=0.25, L0=50)
    assert "depends on the choice" not in " ".join(pt.growth_section(study(fish)).answer)


def test_longevity_takes_its_limits_from_k():
    _, indices = with_indices(hammerheads(), confidence=0.9)
    table = indices.main_table.content.set_index("Group")["Longevity (years)"]
    k = pl.fit_growth(hammerheads()).profile_intervals(0.9).loc["k"]
    limits = table["All fish"].split("(")[1].rstrip(")").split("–")
    assert list(map(float, limits)) == approx([3.4657 / k.upper, 3.4657 / k.lower], abs=0.06)
    _, indices = with_indices(about_a_curve("von_bertalanffy", (0, 7), Linf=130, k=0.05, L0=56))
    assert "longevity was 69.3 years (95% CI at least " in indices.answer[1]  # 5 ln 2 / 0.05


def test_a_site_called_f_is_not_the_females():
    sites = [
        simulate(n=10).assign(Site="F"),
        simulate(n=60, seed=2, Linf=150, k=0.2, L0=50).assign(Site="M"),
    ]
    section = pt.growth_section(study(pd.concat(sites, ignore_index=True), by="Site"))
    assert "For Site F: Only 10" in everything(section)
    assert "males" not in section.html().lower()
    assert b"emales" not in section.figures["growth.svg"]


def test_an_ogive_that_is_not_drawn_is_not_described():
    fish = pd.DataFrame({"length": [31, 40, 67, 121], "mature": [0, 0, 0, 1]})
    section = pt.maturity_section(study(fish))
    assert "L50 and L95 could not be estimated" in section.answer[0] and "∞" not in everything(
        section
    )
    assert "diamond" not in everything(section) and "band" not in everything(section)


def test_a_row_that_where_leaves_out_may_also_be_excluded(tmp_path):
    simulate(n=60).assign(Site=["North", "South"] * 30).to_csv(tmp_path / "a.csv", index=False)
    options = ["-p", "where", "Site=North", "-p", "n_bootstrap", 200, "-p", "exclude_rows"]
    paperlib("analyse", "a.csv", *options, "2,3", cwd=tmp_path)
    growth = pd.read_csv(tmp_path / "results/tables/own_data/growth_parameters.csv")
    assert set(growth.n) == {29}
    assert "holds no" in paperlib("analyse", "a.csv", *options, 99, cwd=tmp_path, ok=False).stderr


@pytest.mark.parametrize(("k", "is_outlived"), [(0.6, True), (0.08, False)])
def test_a_longevity_that_the_fish_outlive_says_so(k, is_outlived):
    ages = np.repeat(np.arange(1.0, 41), 2)
    lengths = 300 - 250 * np.exp(-k * ages) + np.tile([-4, 4], 40)
    _, indices = with_indices(pd.DataFrame({"age": ages, "length": lengths}))
    assert indices.main_table.content["Oldest age (years)"].item() == "40"
    assert ("outlive the longevity" in " ".join(indices.for_the_terminal)) == is_outlived
    # 5 ln 2 / 0.6 is 5.78, and 35 of the 40 ages are above it.
    assert ("88% of the ages" in everything(indices)) == is_outlived


def test_a_fish_that_moves_the_results_is_named_in_the_summary(tmp_path):
    fish = about_a_curve("von_bertalanffy", (0, 12), Linf=200, k=0.2, L0=50).round(1)
    oldest = fish.age.idxmax()
    fish.loc[oldest, "length"] *= 10
    fish.to_csv(tmp_path / "fish.csv", index=False)
    said = " ".join(paperlib("analyse", "fish.csv", cwd=tmp_path).stdout.split())
    named = "Without the specimens to re-check, L∞ would be"
    assert named in said and f"Check row {oldest + 2} first" in said
    page = (tmp_path / "results/notebooks/own_data.html").read_text(encoding="utf-8")
    assert page.index(named) < page.index("<h2")


def test_a_bias_has_its_direction_and_size():
    ages = np.repeat(np.arange(2, 12), 6)
    reads = pd.DataFrame({"read_1": ages, "read_2": ages - np.tile([0, 1], 30)})
    assert "the second was 0.50 bands lower" in pt.reads_section(study(reads)).answer[0]


def test_reads_without_an_age_say_how_to_get_growth(tmp_path):
    (tmp_path / "fish.csv").write_text("TL,Reader1,Reader2\n60,1,1\n80,2,3\n95,4,4\n")
    said = " ".join(paperlib("analyse", "fish.csv", cwd=tmp_path).stdout.split())
    assert "no growth curve was fitted" in said and "-p age Reader1" in said


@pytest.mark.parametrize("mixed", [1, 20])
def test_even_a_steep_ogive_has_the_band_that_its_caption_names(mixed):
    mature = [0] * 30 + [1, 0] * mixed + [1] * 30
    fish = pd.DataFrame({"length": 50.0 + np.arange(len(mature)), "mature": mature})
    section = pt.maturity_section(study(fish))
    assert "Shading" in section.main_figures[0].caption
    assert b"PolyCollection" in section.figures["maturity_by_length.svg"]
