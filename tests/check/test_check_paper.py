"""Checking any paper's printed table."""

import openpyxl
import pandas as pd
import pytest
from printed_tables import SLIPS, checker, differences, differing, right_table, with_slip
from support import ROOT, paperlib

import paperlib as pl
import papertools as pt

HEAD = "group,model,n,Linf,k,L0"


@pytest.fixture
def check(tmp_path):
    return checker(tmp_path)


@pytest.mark.parametrize("seed", range(30))
def test_a_right_table_passes_in_every_convention(seed, tmp_path):
    assert list(differences(right_table(seed), tmp_path).note) == []


@pytest.mark.parametrize("seed", range(3))
def test_planted_slips_are_found(seed, tmp_path):
    table = right_table(seed, "t")
    assert [s for s in SLIPS if differences(with_slip(table, s), tmp_path).empty] == []


# log10 k + 2 log10 100 is 3.29 to 3.31 for k = 0.20, and 3.18 to 3.40 for k = 0.2.
@pytest.mark.parametrize(("k", "found"), [("0.20", ["row_2.phi_prime"]), ("0.2", [])])
def test_the_printed_precision_is_kept(check, k, found):
    assert differing(check(f"{HEAD},phi_prime\nall,VB,90,100.0,{k},30.0,3.35\n")) == found


def test_a_workbook_keeps_the_places_that_its_cells_show(tmp_path):
    book = openpyxl.Workbook()
    book.active.append([*HEAD.split(","), "aic", "weight"])
    book.active.append(["F", "VB", 90, 100, 0.2, 30, 10.0, 0.731059])
    book.active.append([None, "Gompertz", 90, 95, 0.3, 32, 12.0, 0.268941])
    for cell, look in [("E2", "0.00"), ("H2", "0.0%"), ("H3", "0.0%")]:
        book.active[cell].number_format = look
    book.save(tmp_path / "table.xlsx")
    table = pt.check_paper(tmp_path / "table.xlsx").table().set_index("id")
    assert list(table.published[["row_2.k.estimate", "row_2.weight"]]) == ["0.20", "73.1"]
    assert table.verdict["row_3.weight"] == "agrees"


def test_a_verdict_comes_first_with_both_numbers(check):
    result = check(f"{HEAD},aic,bic\nfemales,Gompertz,100,121.32,0.385,29.73,26.58,23.92\n")
    row = result.table().set_index("id").loc["row_2.bic"]
    assert row.note.startswith(
        "Differs: BIC (females, Gompertz) is 23.92, but its AIC and n give 34.40."
    )
    assert [finding.key for finding in result.findings] == [row.finding]
    assert list(result.table()) == list(pd.read_csv(ROOT / "tables/crocodile_shark/checks.csv"))


def test_far_from_birth_or_from_the_longest_fish_is_only_a_remark(check):
    result = check("group,model,n,Linf,k,t0,birth_length,longest\nM,VB,74,400,0.06,-9.4,39,230\n")
    assert [finding.verdict for finding in result.findings] == ["remark", "remark"]
    assert differing(result) == []


def test_curves_that_cannot_share_a_sample_differ(check):
    rows = "all,VB,114,107.8,0.18,41.34,446.81,2,11\nall,logistic,114,92.3,0.29,46.39,447.69,,\n"
    head = f"{HEAD},aicc,youngest,oldest\n"
    assert differing(check(head + rows)) == ["claim.one_sample.all"]
    assert differing(check(head + rows.replace("107.8", "97.8"))) == []


def test_models_left_out_of_a_table_raise_no_alarm(check):
    # The best of three models, with an AIC of 100 and a weight of 0.506, is not shown.
    rows = "F,VB,90,100,0.2,30,101.0,1.0,0.307\nF,other: Richards,90,,,,102.0,2.0,0.186\n"
    assert differing(check(f"{HEAD},aic,delta,weight\n{rows}")) == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{HEAD}\nF,VB,90,1O0,0.2,30\n", r"row 2, column D \(Linf\): '1O0' is not a number"),
        (f"{HEAD}\n\nF,,90,100,0.2,30\n", r"row 3, column B \(model\): it is blank"),
        (f"{HEAD}\nF,VB,90.5,100,0.2,30\n", r"row 2, column C \(n\)"),
        (f"{HEAD}\nF,VB,90,100,,30\n", r"row 2, column E \(k\): it is blank"),
        (f"{HEAD}\nF,VB,90,100,0,2,30\n", "row 2, column G: there are more cells"),
        ("group,model,n,k\nF,VB,90,0.2\n", "row 1 has no column Linf"),
        (f"{HEAD},k\n", "row 1, column G"),
        (f"{HEAD}\n", "one in each row"),
        (f"{HEAD},weight\nF,VB,90,100,0.2,30,-0.2\n", "cannot be negative"),
        (f"{HEAD},youngest,oldest\nF,VB,90,100,0.2,30,18,2\n", "above the age of the oldest"),
        ("", "empty"),
    ],
)
def test_a_malformed_file_gets_its_row_and_column(check, text, message):
    with pytest.raises(pl.DataError, match=message):
        check(text)


def test_a_misspelt_column_is_named(check):
    result = check(f"{HEAD},longevty\nF,VB,90,100,0.2,30,17\n")
    assert "column G, 'longevty' was not used. Did you mean 'longevity'" in result.warnings[0]


def test_the_command_writes_a_template_that_passes_and_a_page(tmp_path):
    paperlib("check", "--template", "mine.csv", cwd=tmp_path)
    assert (
        "already there"
        in paperlib("check", "--template", "mine.csv", cwd=tmp_path, ok=False).stderr
    )
    said = paperlib("check", "mine.csv", "--out", "out", cwd=tmp_path).stdout
    assert "no differences" in said and "Agrees: weights follow" in said
    assert "Agrees: longevity follows" in said
    page = (tmp_path / "out/check.html").read_text(encoding="utf-8")
    assert "<strong>Agrees:</strong>" in page and "data:image/png" in page
    assert len(pd.read_csv(tmp_path / "out/checks.csv")) > 50


def test_a_guessed_encoding_is_said(tmp_path):
    path = tmp_path / "table.csv"
    path.write_bytes("group,model,n,Linf,k\nfêmeas,VBGF,50,120,0.2\n".encode("cp1252"))
    assert "Windows-1252" in pt.check_paper(path).warnings[0]
