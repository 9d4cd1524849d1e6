"""The report and the papers, in a real kernel, run on past an error or with a cell left out."""

import json
import re
from urllib.parse import unquote

import pandas as pd
import pytest
from bs4 import BeautifulSoup
from pytest import approx
from support import ROOT, code_cells, simulate, snapshot

REPORT = "own_data"
PAPER = "smooth_hammerhead"
CROCODILE = "crocodile_shark"
READS = r"report\.read\(|paper\.specimens\("
either = pytest.mark.parametrize("name", [REPORT, PAPER])


@pytest.fixture(autouse=True)
def files(tmp_path):
    small = simulate(n=40, Linf=100, k=0.2, L0=30, sd=2).assign(sex=["F", "M"] * 20)
    large = simulate(n=40, Linf=300, k=0.2, L0=60, sd=2).assign(sex=["F", "M"] * 20)
    small["radius"] = small.length / 10 + small.index % 3
    small.assign(weight=small.radius**3).to_csv(tmp_path / "small.csv", index=False)
    large.to_csv(tmp_path / "large.csv", index=False)
    large.assign(sex=[1, 2] * 20).to_csv(tmp_path / "coded.csv", index=False)


def cells(name, file, **settings):
    notebook = ROOT / "notebooks" / f"{name}.py"
    few = {"n_bootstrap": 20, "models": ["von_bertalanffy"]}
    return code_cells(notebook, data_file=file, **few, **settings)


def errors(shown):
    return [cell.error for cell in shown if cell.error]


def saved_linf(out, name):
    table = "growth_parameters" if name == REPORT else "table_2"
    return pd.read_csv(out / "tables" / name / f"{table}.csv").estimate[0]


def position(code, text):
    return next(i for i, cell in enumerate(code) if text in cell)


@either
def test_after_a_failed_or_skipped_read_nothing_is_saved(name, kernel, tmp_path):
    assert errors(kernel.run_all(cells(name, "small.csv"))) == []
    before = snapshot(tmp_path / "results")
    failing = cells(name, "coded.csv")
    unread = [cell for cell in cells(name, "large.csv") if not re.search(READS, cell)]
    for code in [failing[1:], failing, unread[1:], unread]:
        assert "not saved" in kernel.run_all(code)[-1].error
        assert snapshot(tmp_path / "results") == before


@either
def test_a_file_that_was_spoilt_since_is_not_reported_from_memory(name, kernel, tmp_path):
    code = cells(name, "small.csv")
    kernel.run_all(code)
    before = snapshot(tmp_path / "results")
    (tmp_path / "coded.csv").replace(tmp_path / "small.csv")
    assert "not saved" in kernel.run_all(code[1:])[-1].error
    assert snapshot(tmp_path / "results") == before


@pytest.mark.parametrize(
    ("name", "left_out"),
    [(REPORT, "pt.growth_section("), (REPORT, "pt.weight_section("), (PAPER, "curves = pl.fit")],
)
def test_a_result_that_is_left_over_from_another_file_is_refused(name, left_out, kernel, tmp_path):
    kernel.run_all(cells(name, "small.csv"))
    code = cells(name, "large.csv")
    del code[position(code, left_out)]
    assert "all the cells again" in errors(kernel.run_all(code))[0]
    tables = tmp_path / "results/tables" / name
    assert not (tables / "life_history.csv").exists() and not (tables / "table_2.csv").exists()
    assert list(json.loads((tables / "run.json").read_text())["input_sha256"]) == ["large.csv"]


@either
def test_a_second_file_leaves_no_table_of_the_first_and_keeps_its_results(name, kernel, tmp_path):
    out = tmp_path / "results"
    kernel.run_all(cells(name, "small.csv"))
    shown = kernel.run_all(cells(name, "large.csv")[1:])
    assert errors(shown) == [] and not (out / "tables" / name / "radius.csv").exists()
    assert saved_linf(out, name) == approx(300, abs=3)
    assert saved_linf(out / "earlier/small", name) == approx(100, abs=3)
    assert "from small.csv, are in results/earlier/small" in shown[-1].text.replace("\\", "/")
    links = BeautifulSoup(shown[-1].html, "html.parser").select("a")
    assert len(links) > 10 and all((tmp_path / unquote(a["href"])).is_file() for a in links)
    downloads = {a["download"]: tmp_path / a["href"] for a in links if a.has_attr("download")}
    assert list(downloads) == ["large.docx"] * (name == REPORT)
    for copy in downloads.values():
        assert copy.read_bytes() == (out / "notebooks/own_data.docx").read_bytes()


@either
def test_the_lines_that_a_stop_offers_work_where_it_says(name, kernel, tmp_path):
    code = cells(name, "coded.csv")
    said = kernel.run_all(code[:3])[-1].error
    assert "very end of the cell of settings" in said and "pt.read_" not in said
    answers = iter("FM")
    code[1] += "\n" + re.sub(r"(?<==)_", lambda _: next(answers), said.rpartition("\n\n")[2])
    assert errors(kernel.run_all(code)) == []
    assert saved_linf(tmp_path / "results", name) == approx(300, abs=3)


def test_an_answer_typed_under_the_files_name_is_not_overwritten(kernel):
    code = code_cells(ROOT / "notebooks" / f"{REPORT}.py")[:3]
    code[1] = code[1].replace('data_file = ""', 'data_file = "coded.csv"\nsex_codes = "1=F,2=M"')
    assert errors(kernel.run_all(code)) == []
    assert kernel.run("print(sorted(set(study.fish.sex)))").text == "['F', 'M']\n"


@either
def test_a_windows_path_or_a_name_without_quotes_gets_a_hint(name, kernel):
    start, _, read = cells(name, "")[:3]
    kernel.run(start)
    assert "needs an r" in kernel.run(r'data_file = "C:\Users\Ana\fish.csv"').text
    assert "quotation marks" in kernel.run("data_file = fish.csv").text
    kernel.run(r'data_file = "C:\temp\new.csv"')
    assert "needs an r" in kernel.run(read).error


def test_fish_that_a_cell_brings_in_do_not_pass_for_the_named_files(kernel, tmp_path):
    code = cells(PAPER, "small.csv")
    code.insert(3, 'sharks = pt.read_specimens("large.csv")')
    assert "the specimens were edited" in kernel.run_all(code)[-1].text


@pytest.mark.parametrize(
    ("name", "change", "first"),
    [
        (PAPER, "birth_length = [50, 60]", "largest L0"),
        (CROCODILE, "bands_subtracted = 1", "watch"),
    ],
)
def test_a_setting_is_not_called_idle_until_the_cells_have_run_with_it(name, change, first, kernel):
    code = code_cells(ROOT / "notebooks" / f"{name}.py")
    kernel.run_all(code)
    said = kernel.run_all([change, *code[position(code, first) :]])[-1].text
    assert "have not run since the settings changed" in said and "do not depend" not in said


@pytest.mark.parametrize(
    ("name", "left_out", "table"),
    [
        (CROCODILE, "by_sex = ", "increments_by_sex"),
        ("whitecheek_shark", "best = {", "indices"),
        ("whitecheek_shark", "best = {", "weight_at_age"),
    ],
)
def test_a_table_built_by_hand_from_the_stand_in_is_not_saved_as_yours(
    name, left_out, table, kernel, tmp_path
):
    kernel.run_all(cells(name, ""))
    code = cells(name, "small.csv")
    del code[position(code, left_out)]
    assert "not saved" in errors(kernel.run_all(code))[0]
    assert not (tmp_path / "results/tables" / name / f"{table}.csv").exists()


@either
@pytest.mark.parametrize("slip", ["large.csv", r'"C:\Users\large.csv"'])
def test_after_a_slip_in_the_settings_the_last_file_is_not_used(name, slip, kernel, tmp_path):
    code = cells(name, "small.csv")
    kernel.run_all(code[:3])
    code[1] = code[1].replace("'small.csv'", slip)
    assert "not saved" in kernel.run_all(code)[-1].error and not (tmp_path / "results").exists()
