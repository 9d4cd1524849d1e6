"""Right tables in unusual conventions raise no alarm, and slips beside them are still found."""

import pandas as pd
import pytest
from printed_tables import checker, differing, row_of
from support import ROOT

import paperlib as pl
import papertools as pt

FILES = ROOT / "tests" / "printed_table_files"
HEAD = "group,model,n,Linf,k,L0"


@pytest.fixture
def check(tmp_path):
    return checker(tmp_path)


def ranked(columns, *rows):
    """A group of curves that has only these columns to check."""
    lines = [f"all,VB,100,250,0.15,{row}" for row in rows]
    return "\n".join([f"group,model,n,Linf,k,{columns}", *lines])


def verdicts(result, column):
    table = result.table()
    return list(table.verdict[table.id.str.endswith(f".{column}")])


@pytest.mark.parametrize("path", sorted(FILES.glob("right_*.csv")), ids=lambda path: path.stem)
def test_a_right_file_raises_no_alarm(path):
    result = pt.check_paper(path)
    assert differing(result) == []
    assert {finding.verdict for finding in result.findings} <= {"agrees", "unchecked"}


@pytest.mark.parametrize(
    ("name", "id", "convention"),
    [
        ("n_is_fish_not_points", "aicc", "back-calculated"),
        ("pauly_t0_beside_L0", "t0.estimate", "Pauly"),
        ("k_per_month", "phi_prime", "per month"),
        ("k_per_month", "longevity", "per month"),
        ("interval_80pc", "Linf.lower", "80%"),
        ("longevity_5_over_k", "longevity", "5 / k is 36.0"),
        ("posterior_mean_longevity", "longevity", "posterior"),
    ],
)
def test_a_convention_that_would_explain_a_conflict_is_named(name, id, convention):
    result = pt.check_paper(FILES / f"right_{name}.csv")
    row = row_of(result, f"row_2.{id}")
    assert row.verdict == "unchecked" and convention in row.note
    assert convention in repr(result) and "not judged" in result.tally


def test_a_curve_with_no_linf_is_kept(check):
    assert "for lack of L∞" in repr(pt.check_paper(FILES / "right_gompertz_with_G.csv"))
    head = f"{HEAD},phi_prime,L50,A50,oldest,longest,birth_length,t0"
    result = check(f"{head}\nF,Gompertz,90,,0.09,88,3.1,200,9,20,300,80,2.0\n")
    assert result.findings == () and result.plot() == []


def test_each_impossible_group_is_flagged():
    found = pt.check_paper(FILES / "wrong_impossible.csv").findings
    flagged = {
        "positive t0": "remark",
        "L0 above Linf": "differs",
        "L50 above Linf": "differs",
        "weights sum to 1.5": "differs",
    }
    for group, verdict in flagged.items():
        assert [finding.verdict for finding in found if group in finding.text] == [verdict]
    # 364 (1 − exp(0.123 × 1.18)) = −56.9
    assert "−56.9 at age 0" in found[-1].text


def test_a_little_below_zero_or_above_linf_is_no_fault(check):
    assert check("group,model,n,Linf,k,t0\nF,VB,90,60,0.20,0.10\n").findings == ()
    (finding,) = check(f"{HEAD},L50\nF,VB,90,100,0.2,30,104\n").findings
    assert finding.verdict == "remark"
    assert check(f"{HEAD},L50\nF,VB,90,130,0.2,30,120\nF,Log,90,100,0.4,32,\n").findings == ()


def test_weights_of_1_and_0_need_a_large_gap(check):
    result = pt.check_paper(FILES / "wrong_weight_1_is_0.5.csv")
    assert differing(result) == ["row_2.weight", "row_3.weight"]
    assert verdicts(check(ranked("aic,weight", "700,1", "730,0")), "weight") == ["agrees"] * 2
    # In per cent, a 1 can be 0.6: Δ = 10.2 gives 99.4 and 0.6.
    assert differing(check(ranked("aic,weight", "700.0,99", "710.2,1"))) == []


# Δ = 2 gives weights of 0.73 and 0.27, and Δ = 4 gives 0.88 and 0.12.
FIRST = ["700.0,0.0,0.73", "702.0,2.0,0.27"]
SECOND = ["710.0,0.0,0.88", "714.0,4.0,0.12"]


@pytest.mark.parametrize(
    "rows",
    [
        FIRST + SECOND,
        FIRST[::-1] + SECOND[::-1],
        [FIRST[0], SECOND[0], FIRST[1], SECOND[1]],
        [row.replace(",0.0,", ",–,") for row in FIRST + SECOND],
        ["700.0,0.0,0.42", "700.0,0.0,0.42", "702.0,2.0,0.16"],
    ],
    ids=["blocks", "best last", "interleaved", "dashes", "a tie"],
)
def test_a_group_may_hold_several_rankings(check, rows):
    assert set(verdicts(check(ranked("aicc,delta,weight", *rows)), "weight")) == {"agrees"}


def test_a_slip_in_the_second_ranking_is_found(check):
    rows = [*FIRST, SECOND[0], "714.0,5.0,0.12"]
    assert differing(check(ranked("aicc,delta,weight", *rows))) == ["row_5.delta"]


def test_a_stray_zero_starts_no_ranking_if_the_weights_are_shared(check):
    result = check(ranked("aicc,delta,weight", FIRST[0], "702.0,0.0,0.27"))
    assert differing(result) == ["row_3.delta"]


def test_weights_alone_cannot_tell_two_rankings_apart(check):
    result = check(ranked("aicc,weight", "700.0,0.73", "702.0,0.27", "710.0,0.88", "714.0,0.12"))
    assert differing(result) == [] and "2 rankings" in repr(result)


def test_a_dash_is_zero_only_for_the_best_model(check):
    best = check(ranked("delta,weight", "—,0.73", "2.0,0.27"))
    assert verdicts(best, "weight") == ["agrees", "agrees"]
    unranked = check(ranked("aic,delta", "700.0,0.0", "702.0,2.0", "300.0,-"))
    assert verdicts(unranked, "delta") == ["unchecked", "agrees"]


@pytest.mark.parametrize("criterion", ["DIC", "LOOIC", "WAIC"])
def test_a_bayesian_criterion_ranks_the_models(check, criterion):
    right = check(ranked(f"{criterion},delta,weight", *FIRST))
    assert right.warnings == () and f"the {criterion} values give" in repr(right)
    wrong = check(ranked(f"{criterion},delta", "700.0,0.0", "702.0,3.0"))
    assert differing(wrong) == ["row_3.delta"]


def test_stacking_weights_are_not_judged(check):
    result = check(ranked("looic,weight", "700.0,0.55", "702.0,0.45"))
    assert differing(result) == [] and "Stacking" in repr(result)


def test_agreements_beside_a_slip_are_counted(check):
    result = check(ranked("phi_prime", *["3.97"] * 6, "3.50"))
    assert result.tally == "The findings are 1 agreement, 1 difference and no remarks."
    result = check(f"{HEAD}\nF,VB,90,280 (237–263),0.15 (0.12–0.18),70\n")
    assert [finding.verdict for finding in result.findings] == ["differs", "agrees"]


# With four parameters, AICc − AIC is 40 / (n − 5): 0.42 for 100 fish, and 4.00 for 15 means.
def test_another_n_must_explain_every_row(check):
    means = check(ranked("aic,aicc", "60.00,64.00", "62.00,66.00"))
    assert differing(means) == [] and "mean length for each age" in repr(means)
    assert differing(check(ranked("aic,aicc", "60.00,64.00", "62.00,62.42"))) == ["row_2.aicc"]
    assert differing(check(ranked("aic,aicc", "60.00,60.05", "62.00,62.42"))) == ["row_2.aicc"]


@pytest.mark.parametrize(("level", "z"), [("80%", 1.282), ("90%", 1.645), ("99%", 2.576)])
def test_another_level_is_named_and_hides_no_slip(check, level, z):
    row = f"250.0 ± {{}} ({250 - 10 * z:.1f}–{250 + 10 * z:.1f}),0.15,70"
    rows = "".join(f"{group},VB,100,{row}\n" for group in "ABC")
    right = check(f"{HEAD}\n" + rows.format("10.0", "10.0", "10.0"))
    assert differing(right) == [] and f"a level of {level}" in repr(right)
    wrong = check(f"{HEAD}\n" + rows.format("10.0", "10.0", "30.0"))
    assert differing(wrong) == ["row_4.Linf.lower", "row_4.Linf.upper"]


# With L∞ = 60, L0 = 10 and k = 0.48 a year, φ′ is 3.24, t0 is −0.38, 40 is reached at age 1.91,
# and 3 / k is 6.25.
@pytest.mark.parametrize(("k", "unit"), [("0.0400", "month"), ("0.001314", "day")])
def test_k_may_be_for_a_shorter_time(check, k, unit):
    head = f"{HEAD},phi_prime,t0,L50,A50,longevity"
    result = check(f"{head}\nall,VB,100,60.0,{k},10.0,3.24,-0.38,40.0,1.91,6.25\n")
    assert [finding.verdict for finding in result.findings] == ["unchecked"] * 4
    assert all(f"k is per {unit}" in finding.text for finding in result.findings)


def test_curves_with_a_monthly_k_are_not_held_to_yearly_ages(check):
    rows = "F,VB,90,60.0,0.040,10.0,6\nF,Gompertz,90,57.0,0.062,14.0,\n"
    result = check(f"{HEAD},oldest\n{rows}")
    assert differing(result) == [] and "per month" in repr(result)


def test_a_t0_that_no_convention_explains_differs(check):
    assert differing(check(f"{HEAD},t0\nF,VB,100,126.7,0.245,27.1,-1.98\n")) == [
        "row_2.t0.estimate"
    ]
    in_mm = check(f"{HEAD},t0\nF,VB,100,1267,0.245,271,-0.46\n")
    assert "Pauly" in row_of(in_mm, "row_2.t0.estimate").note


# With k = 0.139, 5 / k is 36.0 and 5 ln 2 / k is 24.9. t0 is −1.31, so t0 + 3 / k is 20.3.
@pytest.mark.parametrize(
    ("longevity", "formula", "verdict"),
    [
        ("36.0", "5/k", "agrees"),
        ("24.9", "5·ln(2)/K", "agrees"),
        ("20.3", "3/k + t0", "agrees"),
        ("20.2", "age at 95% of L∞", "agrees"),
        ("36.0", "5 ln 2 / k", "differs"),
        ("25.5", "5 ln 2 / k", "unchecked"),
        ("24.9", "oldest", "unchecked"),
        ("24.9", "", "unchecked"),
        ("28.7", "", "unchecked"),
        ("12.5", "", "differs"),
        ("72.5", "", "differs"),
        ("12", "", "unchecked"),
    ],
)
def test_longevity_agrees_only_with_a_stated_formula(check, longevity, formula, verdict):
    text = f"{HEAD},longevity,longevity_formula\nF,VB,90,300.0,0.139,50.0,{longevity},{formula}\n"
    assert row_of(check(text), "row_2.longevity").verdict == verdict


def test_an_unknown_formula_is_refused_with_the_choices(check):
    with pytest.raises(pl.DataError, match=r"row 2.*'Hoenig'.*5 ln 2 / k"):
        check(f"{HEAD},longevity,longevity_formula\nF,VB,90,300,0.139,50,30,Hoenig\n")


def test_values_derived_from_an_unknown_curve_never_differ(check):
    assert differing(check(f"{HEAD},phi_prime,longevity\nF,Schnute,90,300,0.9,50,3.1,30.5\n")) == []


def test_a_slip_in_k_is_judged_on_its_own_row_and_reads_as_one_slip():
    first, *rest = map(str, pt.check_paper(FILES / "slip_in_k.csv").findings)
    assert first.startswith("Remark: one cell explains all 4 differences")
    assert "k (invented females, von Bertalanffy) were about 0.150, and not 0.510" in first
    said = " ".join(rest)
    assert "is 23.1, but 5 ln 2 / k is 6.8." in said  # 3.466 / 0.510
    assert "at age 1.7. Another curve (invented females, Gompertz) could give it" in said
    assert "in the other groups, the curves can be fits to one sample" in said


def test_one_cell_is_found_with_no_interval_to_go_by_and_is_not_blamed_for_two_slips(tmp_path):
    table = pd.read_csv(FILES / "slip_in_k.csv", dtype=str).drop(columns=["k_lower", "k_upper"])
    table.to_csv(tmp_path / "one.csv", index=False)
    said = pt.check_paper(tmp_path / "one.csv").findings[0].text
    assert "were about 0.149" in said or "were about 0.150" in said  # both fit the rounding
    table.loc[0, ["k", "phi_prime", "longevity"]] = "0.150", "3.17", "32.1"
    table.to_csv(tmp_path / "two.csv", index=False)
    verdicts = [finding.verdict for finding in pt.check_paper(tmp_path / "two.csv").findings]
    assert verdicts[:2] == ["differs", "differs"]


def test_a_slip_in_each_of_two_groups_gets_its_own_remark(tmp_path):
    table = pd.read_csv(FILES / "slip_in_k.csv", dtype=str)
    table.loc[2, "k"] = (
        "0.021"  # for 0.201. Here no other curve gives the A50, so that differs too.
    )
    table.to_csv(tmp_path / "two.csv", index=False)
    females, males, third, *_ = map(str, pt.check_paper(tmp_path / "two.csv").findings)
    assert "explains 4 of the differences" in females and "0.150, and not 0.510" in females
    assert "explains 5 of the differences" in males and "0.201, and not 0.021" in males
    assert "one cell" not in third


def test_an_n_that_another_row_would_mend_cites_that_row(tmp_path):
    table = pd.read_csv(FILES / "slip_in_k.csv", dtype=str).tail(2).assign(n=["90", "60"])
    table.to_csv(tmp_path / "n.csv", index=False)
    said = str(pt.check_paper(tmp_path / "n.csv").findings[0])
    assert said.startswith("Not judged") and "fewer points" not in said
    assert "the n of 60 in another row (invented males, Gompertz)" in said


def test_a_longevity_from_another_rows_k_differs_and_names_that_row():
    first = pt.check_paper(FILES / "longevity_of_another_row.csv").findings[0]
    assert first.verdict == "differs"
    assert (
        "is 16.0, but 5 ln 2 / k is 23.1. Another curve (invented females, Gompertz)" in first.text
    )


@pytest.mark.parametrize(
    ("row", "cell", "typed", "right"),
    [(0, "k", "1.50", "0.150"), (0, "L0", "550", "55.0"), (1, "aicc", "404.02", "400.42")],
)
def test_a_usual_slip_is_named_with_the_very_number_that_was_meant(
    tmp_path, row, cell, typed, right
):
    table = pd.read_csv(FILES / "slip_in_k.csv", dtype=str).head(2).replace("0.510", "0.150")
    table = table.drop(columns=["aic", "bic", "k_lower", "k_upper"])
    table.loc[row, cell] = typed
    table.to_csv(tmp_path / "slip.csv", index=False)
    said = pt.check_paper(tmp_path / "slip.csv").findings[0].text
    assert "one cell explains" in said and f"about {right}, and not {typed}" in said


def test_a_criterion_that_differs_is_given_with_and_without_the_variance(check):
    said = check(f"{HEAD},aic,aicc\nF,VB,67,264.0,0.157,59.8,496.15,469.79\n").findings[0].text
    assert "give 496.53" in said and "they give 496.80" in said  # 24 / 63 and 40 / 62 above AIC


def test_an_estimate_outside_its_interval_is_not_excused_as_lopsided(check):
    found = check(f"{HEAD},k_se,k_lower,k_upper\nF,VB,67,264.0,0.557,59.8,0.009,0.139,0.175\n")
    assert differing(found) and "lopsided" not in " ".join(map(str, found.findings))


THREE_CURVES = """group,model,n,Linf,k,t0,aic,delta,L50,A50
F,VB,112,249.6,0.139,-2.11,888.03,1.84,175.0,6.6
F,Gompertz,112,241.0,0.198,0.88,886.19,0.00,,
F,Logistic,112,236.3,0.259,2.63,886.59,0.40,,
"""


def test_a_curve_that_cannot_be_judged_is_not_said_to_give_any_age(check):
    first = check(THREE_CURVES.replace(",6.6", ",16.6")).findings[0]
    assert first.verdict == "differs" and "Another curve" not in first.text  # they all give 6.6


@pytest.mark.parametrize(
    ("right", "typed"), [("175.0", "275.0"), ("886.19", "896.19"), ("886.59", "868.59")]
)
def test_a_wrong_digit_is_traced_to_its_cell(check, right, typed):
    said = check(THREE_CURVES.replace(right, typed)).findings[0].text
    assert f"about {right}, and not {typed}" in said
