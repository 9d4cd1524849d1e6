"""Tests between groups, and what the report says of them."""

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats
from scipy.optimize import minimize
from scipy.special import expit, xlogy
from support import field_file, simulate

import paperlib as pl
import papertools as pt
from paperlib.numerics.ogive_solver import deviance_of_step


def two_alike(seed, n=12):
    fish = simulate(n=2 * n, sd=8, seed=seed)
    return fish.assign(sex=["F", "M"] * n)


def test_the_f_test_follows_from_the_likelihood_ratios_that_r_finds(reference):
    wanted = json.loads((reference / "expected.json").read_text())["hake_kimura1980"]
    hake = pt.read_specimens(reference / "hake_kimura1980.csv")
    test = pl.kimura_test(hake, "von_bertalanffy_t0")
    left = len(hake) - 6
    for shared, key, df in [("k", "shared_k", 1), ("all", "shared_Linf_k_t0", 3)]:
        f = (np.exp(wanted[key]["chi2"] / len(hake)) - 1) * left / df
        row = test.table().loc[shared]
        assert [row.f, row.p_f] == approx([f, stats.f.sf(f, df, left)], rel=1e-3)
    assert (test.f, test.p_f) == (row.f, row.p_f)


def test_a_fixed_parameter_gives_its_degrees_of_freedom_back():
    test = pl.kimura_test(two_alike(1), fixed={"L0": 50})
    assert test.f == approx((np.exp(test.chi2 / 24) - 1) * (24 - 4) / 2)
    assert test.p_f == approx(stats.f.sf(test.f, 2, 20))


def test_where_the_two_tests_disagree_our_sentences_follow_f():
    fish = two_alike(1)
    males = fish.sex == "M"
    while (test := pl.kimura_test(fish)).p > 0.05:  # until χ² just tells them apart
        fish.loc[males, "length"] += 1
    assert not test.differ
    assert f"cannot be told apart at the 5% level (F test, p = {test.p_f:.3f})" in repr(test)
    section = pt.growth_section(pt.Study(fish, n_bootstrap=20), "von_bertalanffy")
    assert section.answer[0].startswith("Growth did not clearly differ")


def test_a_site_without_overlap_is_compared_with_the_rest():
    fish = field_file("three_sites", by="Site")
    test = pl.compare_maturity(fish, by="Site")
    assert (test.chi2, test.df) == (approx(53.30, abs=0.005), 4)  # from R
    assert "included as a step" in test.warnings[0]
    section = pt.maturity_section(pt.Study(fish, by="Site", n_bootstrap=20))
    grounds = "(likelihood-ratio test, χ² = 53.30, df = 4, p < 0.001)"
    assert f"differed between the groups of Site {grounds}" in section.findings[0]


@pytest.mark.parametrize("pmax", [1, 0.6, None])
@pytest.mark.parametrize(
    "states", ["00001111", "00010111", "11110000", "11111111", "00000000", "00011111"]
)
def test_a_step_is_the_limit_of_ever_steeper_ogives(states, pmax):
    sizes = np.array([1, 2, 3, 4, 4, 5, 6, 7.0])
    mature = np.array(list(states), dtype=float)

    def deviance(values):
        a, b, top = values
        p = ((pmax or expit(top)) * expit(a + b * (sizes - 4))).clip(1e-12, 1 - 1e-12)
        return -2 * np.sum(xlogy(mature, p) + xlogy(1 - mature, 1 - p))

    starts = [[a, b, 1] for a in (-9, 0, 9) for b in (-9, 0, 9)]
    least = min(minimize(deviance, start, method="Nelder-Mead").fun for start in starts)
    assert deviance_of_step(sizes, mature, pmax) == approx(least, abs=0.01)


@pytest.mark.parametrize(
    ("states", "expected"),
    [
        ("00110100", -2 * 6 * np.log(0.5)),  # those on the step join those above it
        ("00011110", -2 * (2 * np.log(0.5) + 3 * np.log(0.75) + np.log(0.25))),
    ],
)
def test_fish_on_a_step_are_never_above_its_estimated_ceiling(states, expected):
    sizes = np.array([1, 2, 4, 4, 5, 6, 7, 8.0])
    found = deviance_of_step(sizes, np.array(list(states), dtype=float), None)
    assert found == approx(expected)


def test_the_sentence_names_a_group_that_the_test_leaves_out():
    lone = pd.DataFrame({"Site": ["West"], "length": [150.0], "mature": [1.0]})
    fish = pd.concat([field_file("three_sites", by="Site"), lone], ignore_index=True)
    section = pt.maturity_section(pt.Study(fish, by="Site", n_bootstrap=20))
    assert "That test left out West" in section.findings[0]
    with pytest.raises(pl.DataError, match="In group West"):
        pl.compare_maturity(fish, by="Site")


def test_groups_that_differ_lead_and_the_pooled_value_follows():
    findings = pt.maturity_section(pt.Study(field_file("pooled_ogive"), n_bootstrap=20)).findings
    openings = ["Maturity by length differed", "For females", "For males", "For all fish"]
    assert all(map(str.startswith, findings, openings)) and len(findings) == 4
    assert "should be quoted separately" in findings[-1]


def test_an_estimated_ceiling_is_in_the_summary():
    (finding,) = pt.maturity_section(pt.Study(field_file("ceiling"), n_bootstrap=20), None).findings
    assert "(L50) was 97.5 (" in finding and "ceiling, which was 0.467 (" in finding  # from R


def test_a_group_of_only_immature_fish_is_described_as_that():
    young = pd.DataFrame({"Site": "West", "length": [50.0, 60, 70], "mature": 0.0})
    fish = pd.concat([field_file("three_sites", by="Site"), young])
    assert "only immature fish in group West" in pl.compare_maturity(fish, by="Site").warnings[0]


@pytest.mark.parametrize(
    ("copies", "shift", "is_hint"), [(1, 11, True), (6, 4, False), (1, 0, False)]
)
def test_a_borderline_difference_in_maturity_is_a_hint_if_few_fish_are_near_it(
    copies, shift, is_hint
):
    length = np.tile(np.arange(80.0, 120, 2), copies)
    mature = np.tile([0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 1, 1, 0, 1, 1, 1, 1, 1, 1, 1], copies)
    females = pd.DataFrame({"sex": "F", "length": length, "mature": mature})
    test = pl.compare_maturity(pd.concat([females, females.assign(sex="M", length=length + shift)]))
    assert (0.005 < test.p < 0.05) == (shift > 0)
    assert ("as a hint" in " ".join(test.warnings)) == is_hint


def firth_deviance(groups, scale):
    """The least deviance of one line for these groups, each with Jeffreys's penalty."""

    def deviance(line):
        total = 0
        for fish in groups:
            design = np.column_stack([np.ones(len(fish)), (fish.length - 100) / scale])
            p = expit(design @ line)
            total -= 2 * np.sum(xlogy(fish.mature, p) + xlogy(1 - fish.mature, 1 - p))
            total -= np.linalg.slogdet(design.T * (p * (1 - p)) @ design)[1]
        return total

    return minimize(deviance, [0, 1], method="Nelder-Mead").fun


def test_a_borderline_difference_in_maturity_is_decided_with_firths_penalty():
    mature = [0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 1, 1, 0, 1, 1, 1, 1, 1, 1, 1]
    females = pd.DataFrame({"sex": "F", "length": np.arange(80.0, 120, 2), "mature": mature})
    males = females.assign(sex="M", length=females.length + 11)
    fish = pd.concat([females, males], ignore_index=True)
    chi2 = firth_deviance([females, males], 10) - 2 * firth_deviance([females], 10)
    test = pl.compare_maturity(fish)
    assert test.chi2_penalised == approx(chi2, abs=0.01) and chi2 < test.chi2
    assert test.p_penalised == approx(np.exp(-chi2 / 2), abs=0.001)
    said = " ".join(pt.maturity_section(pt.Study(fish, n_bootstrap=50)).answer)
    assert "with Firth's penalty" in said
    assert ("did not clearly differ" in said) == (np.exp(-chi2 / 2) >= 0.05)


def test_kimuras_test_of_all_the_parameters_can_be_made_alone():
    fish = simulate(n=60).assign(sex=["F", "M"] * 30)
    alone = pl.kimura_test(fish, each_parameter=False).table()
    assert alone.equals(pl.kimura_test(fish).table().loc[["all"]])


def test_groups_of_only_mature_fish_get_no_p_value():
    fish = pd.DataFrame({"length": range(100, 120), "mature": 1, "sex": ["F", "M"] * 10})
    with pytest.raises(pl.DataError, match="both immature and mature"):
        pl.compare_maturity(fish)
