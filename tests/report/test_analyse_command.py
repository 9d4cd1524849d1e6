import copy
import json
import re
import shutil

import pandas as pd
import pytest
from bs4 import BeautifulSoup
from PIL import Image
from pytest import approx
from support import EXAMPLE, ROOT, paperlib, simulate, snapshot

from papertools.run.execute import execute, read_source, tidy

FIELD = ROOT / "tests" / "field_files"
STAGES = "A=0,B=0,C=1,D=1,E=1,F=1,n=0,p=0,y=1"


class Report:
    def __init__(self, out, file=None, **options):
        """Runs a report on the file, or reads the one that is already in `out`."""
        if file:
            flags = [word for pair in options.items() for word in ("-p", *pair)]
            self.said = paperlib("analyse", file, "--out", out, *flags)
        self.tables, self.figures = out / "tables/own_data", out / "figures/own_data"
        html = (out / "notebooks/own_data.html").read_text(encoding="utf-8")
        self.page = BeautifulSoup(html, "html.parser")
        self.text = self.page.main.get_text()

    def __getitem__(self, name):
        return pd.read_csv(self.tables / f"{name}.csv")


def test_blacktip_gives_its_published_values(reference, tmp_path):
    report = Report(tmp_path, reference / "blacktip_harry2019.csv", length="STL")
    growth, maturity = report["growth_parameters"], report["maturity"]
    assert list(growth) == ["group", "model", "parameter", "estimate", "se", "lower", "upper", "n"]
    assert list(maturity) == ["group", "x", "parameter", "estimate", "se", "lower", "upper", "n"]
    x50 = maturity.query("group == 'all' and parameter == 'x50'").set_index("x").estimate
    assert (round(x50["length"], 1), round(x50["age"], 3)) == (200.2, 8.334)
    summary = report.text.partition("How the file was read")[0]
    assert all(
        value in summary
        for value in ["(L50) was 200.2 (95% CI 197.1–203.1; n = 457)", "(A50) was 8.3 years"]
    )
    assert float(re.search(r"b was ([\d.]+)", summary)[1]) == approx(3.06, abs=0.005)
    assert "intercept together" in summary and "p = 0.238" in summary  # from R
    assert "Skipped" not in report.text and "Kimura 1980" in report.text


def test_the_uncorrected_blacktips_are_found(reference, tmp_path):
    file = reference / "blacktip_harry2019_uncorrected.csv"
    report = Report(tmp_path, file, length="STL", stages=STAGES)
    known = {"189", "173", "178", "DW240309-25", "EB020609-9", "PS120509-3", "PS120609-2"}
    listed = report["recheck"]
    assert known <= set(listed.specimen) and len(listed) < 0.05 * 477
    effect = report["recheck_effect"].set_index(["analysis", "parameter"])
    assert effect.loc[("maturity by age", "x50"), "with"] == approx(10.2, abs=0.05)
    assert effect.loc[("maturity by age", "x50"), "without"] == approx(8.334, abs=0.26)


@pytest.mark.parametrize(
    ("file", "table", "words"),
    [
        ("silky_grant2018.csv", "maturity", "a column for sex"),
        (
            "sandbar_harry2024.csv",
            "maturity",
            "a column for age: if there is one, name it with -p age COLUMN",
        ),
        ("hake_kimura1980.csv", "growth_by_sex", "Only 11 points"),
        ("readers/WhitefishLC.csv", "precision", "a column for length"),
        ("growth/FWDrumLE1.csv", "warnings", "is an extrapolation"),
    ],
)
def test_other_files_get_what_their_columns_allow(reference, tmp_path, file, table, words):
    report = Report(tmp_path, reference / file, n_bootstrap=200)
    assert len(report[table]) and words in report.text
    assert "could not be fitted" not in report.text


def test_the_example_is_labelled_and_its_slip_is_kept_until_excluded(example_report, tmp_path):
    report = Report(shutil.copytree(example_report, tmp_path, dirs_exist_ok=True))
    assert "SYNTHETIC" in report.text.partition("How the file was read")[0]
    assert all(
        "synthetic" in path.read_text(encoding="utf-8") for path in report.tables.glob("*.csv")
    )
    for png in report.figures.glob("*.png"):
        assert Image.open(png).info["dpi"][0] == approx(300, abs=1)
        assert "SYNTHETIC" in png.with_suffix(".svg").read_text(encoding="utf-8")
    assert "Re-check" not in (report.figures / "length_weight.svg").read_text(encoding="utf-8")
    row = report["recheck"].query("reason.str.startswith('weight')").row.item()
    assert report["length_weight"].n[0] == 120
    report = Report(tmp_path, EXAMPLE, exclude_rows=row, clasper="none", n_bootstrap=200)
    assert report["length_weight"].n[0] == 119 and list(report["rows_left_out"].row) == [row]
    assert not (report.tables / "clasper.csv").exists() and "sigmoid" not in report.text


def test_one_part_that_cannot_be_fitted_does_not_stop_the_rest(tmp_path):
    fish = simulate(n=40).assign(sex=["M"] * 2 + ["F"] * 38, mature=1, weight=5.0)
    fish.to_csv(tmp_path / "fish.csv", index=False)
    report = Report(tmp_path, tmp_path / "fish.csv", error="lognormal", birth_length=50)
    assert set(report["growth_parameters"].group) == {"all", "F"}
    assert report["maturity"].estimate.isna().all() and "All 40 fish are mature" in report.text
    assert "Skipped: Growth, males" in report.text and "Skipped: Length–weight" in report.text
    assert "lognormal error and L0 fixed at 50" in report.text and "Froese" not in report.text


def test_a_users_text_stays_text(tmp_path):
    nasty = "<script>alert(1)</script> $\\frac{a$ **b** {{x}}"
    fish = simulate(n=60).assign(tag="ok", **{nasty: "x"})
    fish["weight"] = fish.length**3 * ([1.0, 1.1] * 29 + [30, 40])
    fish.loc[58:, "tag"] = ["=HYPERLINK(1)", nasty]
    file = tmp_path / "é $b$ & {c}.csv"
    fish.to_csv(file, index=False)
    report = Report(tmp_path / "out {d}", file, length_type=nasty, n_bootstrap=200)
    assert not report.page.select("script, math") and report.text.count(nasty) >= 3
    assert file.name in report.text and str(tmp_path) not in str(report.page)
    assert list(report["recheck"].specimen) == ["'=HYPERLINK(1)", nasty]
    assert "$\\frac{a$" in (report.figures / "growth.svg").read_text(encoding="utf-8")
    assert json.loads((report.tables / "run.json").read_text())["parameters"]["read_options"]


def test_an_ambiguous_file_gets_a_plain_message_and_no_results(tmp_path):
    (tmp_path / "fish.csv").write_text("age,FL,STL\n1,50,60\n")
    assert "-p length STL" in paperlib("analyse", "fish.csv", cwd=tmp_path, ok=False).stderr
    assert not (tmp_path / "results").exists()


def test_what_changed_the_data_comes_first_and_reaches_the_terminal(tmp_path):
    text = (FIELD / "footer.csv").read_text().replace("Age", "Age (months)", 1)
    (tmp_path / "fish.csv").write_text(
        text.replace("Weight (kg)", "Number", 1).replace("Tag", "ID")
    )
    report = Report(tmp_path, tmp_path / "fish.csv", n_bootstrap=200)
    first = report.text.partition("Data.")[0]
    assert all(
        words in first for words in ["from months to years", "26–28", "may be a number of fish"]
    )
    assert "-p count Number" in report.said.stdout and len(report["warnings"])


def test_the_summary_is_in_a_biologists_words(example_report):
    report = Report(example_report)
    results = report.text.partition("How the file was read")[0]
    results = re.sub(r"t0 = \S+ years", "", results)  # it is a parameter, and has more digits
    assert not re.search(r"\bx(50|95)\b|\blo\b|\d\.\d\d+ years", results)
    assert "A95" in report.text and not re.search(r"\bx95\b", report.text)
    fish = pd.read_csv(EXAMPLE)
    lacking = report["rows_not_used"].set_index("analysis").rows_not_used["claspers"]
    assert {fish.Sex[int(row) - 2] for row in re.findall(r"\d+", lacking)} == {"M"}


def test_sites_are_compared_and_counted_rows_are_fish(tmp_path):
    report = Report(tmp_path, FIELD / "sites.csv", by="site", n_bootstrap=200)
    assert set(report["growth_parameters"].group) == {"all", "Min River", "Max Bay", "Total Point"}
    assert report["growth_by_site"].df.iloc[-1] == 6 and report["length_weight_by_site"].df[0] == 2
    report = Report(tmp_path, FIELD / "binned_maturity.csv", count="total", n_bootstrap=200)
    assert report["maturity"].estimate[0] == approx(55.505, abs=5e-4)
    assert list(report["warnings"]) == ["about", "warning"]


def test_in_jupyter_it_writes_the_page_and_a_cell_run_twice_changes_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    settings = {"data_file": str(FIELD / "clean.csv"), "n_bootstrap": 200}
    notebook = read_source(ROOT / "notebooks" / "own_data.py")
    execute(notebook, "once", settings)
    once = snapshot(tmp_path)
    page = once[tmp_path / "results/notebooks/own_data.html"].decode()
    assert "mature=&#x27;COLUMN" in page.replace("'", "&#x27;") and " -p " not in page
    notebook.cells += [
        copy.deepcopy(c)
        for c in notebook.cells
        if "report.add(" in c.source or "finish" in c.source
    ]
    execute(tidy(notebook), "twice", settings)
    assert snapshot(tmp_path) == once


def test_a_column_that_explains_the_scatter_is_named_in_the_terminal_and_the_summary(tmp_path):
    report = Report(tmp_path, FIELD / "one_year_in_grams.csv")
    summary = report.text.partition("How the file was read")[0]
    for said in [report.said.stdout, summary, " ".join(report["warnings"].warning)]:
        assert "The fits ignore the column 'Year'" in said
