"""The three notebooks, run for real, against the papers and the committed results."""

import json
import re
import subprocess
import sys

import nbformat
import pandas as pd
import pytest
from freshness import same_picture, same_text, stale_cells
from pytest import approx
from support import PAPERS, ROOT, paperlib, working_copy

from papertools.check.findings import NOT_RUN
from papertools.check.published import Paper
from papertools.run import runner

PINNED = ["id", "published", "evidence", "verdict"]


def checks(out, paper):
    return pd.read_csv(out / "tables" / paper / "checks.csv", dtype={"published": str})


def pinned(paper):
    return pd.read_csv(ROOT / "tests" / "expected" / f"{paper}_verdicts.csv", dtype=str)


def committed(paper):
    return nbformat.read(ROOT / "notebooks" / f"{paper}.ipynb", 4)


@pytest.mark.parametrize("paper", PAPERS)
def test_every_verdict_is_as_pinned(reproduced, paper):
    pd.testing.assert_frame_equal(checks(reproduced, paper)[PINNED], pinned(paper))


@pytest.mark.parametrize("paper", PAPERS)
def test_the_rules_of_evidence_hold(reproduced, paper):
    table, printed = checks(reproduced, paper), Paper(ROOT / "data" / "published" / f"{paper}.toml")
    assert {*printed.printed, *printed.claims} <= set(table.id) and table.id.is_unique
    allowed = {
        "arithmetic": {"agrees", "differs", "unchecked"},
        "digitised": {"agrees", "differs", "illustrative"},
        "synthetic": {"built_in", "illustrative"},
        "none": {"unchecked"},
    }
    assert all(row.verdict in allowed[row.evidence] for row in table.itertuples())
    assert table.note.str.match("(Agrees|Differs|Not judged|Built in|Remark): ").all()
    assert not table.note.str.contains(NOT_RUN).any(), "Check each number, or say why it cannot be."
    judged = table[table.verdict.isin(["agrees", "differs"])]
    assert judged.finding.notna().all() and judged.computed.notna().all()
    assert all(len(re.findall(r"\d[\d.]*", note)) >= 2 for note in judged.note)


@pytest.mark.parametrize("paper", PAPERS)
def test_a_notebook_opens_with_findings_and_shows_every_one(reproduced, paper):
    found = pd.read_csv(reproduced / "tables" / paper / "findings.csv")
    told = Paper(ROOT / "data" / "published" / f"{paper}.toml").recipes["findings"]
    assert {finding["key"] for finding in told} <= set(found.finding)
    cells = committed(paper).cells
    opening, *rest = (
        " ".join(o.get("data", {}).get("text/plain", "") for o in cell.get("outputs", []))
        for cell in cells[1:]
    )
    assert 3 <= found.main.sum() <= 5 and all(text in opening for text in found.text[found.main])
    assert [text for text in found.text if text not in " ".join(rest)] == []
    assert not re.search(
        r"Skipped|-p \w|misquot|evidently", " ".join([*rest, *(c.source for c in cells)])
    )
    assert "language model" in " ".join(cells[0].source.split())
    assert ("manuscript" in cells[0].source) == (paper == "whitecheek_shark")


UNFAIR = {
    "smooth_hammerhead": "*M.von_bertalanffy_t0.Linf.estimate kimura.chi2 claim.under_reference",
    "crocodile_shark": "longevity.* claim.bowker_size claim.best_r2 table_3.*.Linf.lower",
    "whitecheek_shark": "claim.ks_significant claim.all_fitted claim.years text.M.largest_Linf",
}


@pytest.mark.parametrize("paper", PAPERS)
def test_what_needs_an_assumption_of_ours_is_not_judged(reproduced, paper):
    ids = Paper(ROOT / "data" / "published" / f"{paper}.toml").ids(*UNFAIR[paper].split())
    rows = checks(reproduced, paper).set_index("id").loc[ids]
    assert set(rows.verdict) <= {"unchecked", "illustrative"} and rows.computed.notna().all()


# Worked out apart from paperlib, from the papers' printed numbers.
@pytest.mark.parametrize(
    ("paper", "id", "value", "verdict"),
    [
        ("smooth_hammerhead", "table_2.all.von_bertalanffy_t0.Linf.estimate", 300.18, "agrees"),
        ("smooth_hammerhead", "table_2.F.von_bertalanffy_L0_29.Linf.estimate", 228.95, "agrees"),
        ("smooth_hammerhead", "table_2.M.von_bertalanffy_t0.Linf.estimate", 333.64, "illustrative"),
        ("smooth_hammerhead", "kimura.chi2", 6.15, "illustrative"),
        ("smooth_hammerhead", "birth.fl.smallest", 12.72 + 0.84 * 50, "differs"),
        ("smooth_hammerhead", "table_1.crystal_violet.cv", 5.8 * 1.299, "differs"),
        ("crocodile_shark", "claim.one_sample", 78.6, "differs"),
        ("crocodile_shark", "maturity.M.age", 4.550, "agrees"),
        ("crocodile_shark", "maturity.F.age", 5.919, "agrees"),
        ("crocodile_shark", "longevity.F", 19.25, "unchecked"),
        ("crocodile_shark", "table_3.von_bertalanffy.percent", 33.0, "differs"),
        ("crocodile_shark", "table_2.linear.akaike_weight", 0.948, "differs"),
        ("crocodile_shark", "table_3.von_bertalanffy.Linf.estimate", 107.8, "built_in"),
        ("whitecheek_shark", "phi_prime.F.worked", 3.753, "agrees"),
        ("whitecheek_shark", "phi_prime.M.sentence", 3.861, "differs"),
        ("whitecheek_shark", "table_2.F.gompertz.bic", 26.58 + 7.816, "differs"),
        ("whitecheek_shark", "table_2.F.gompertz.Linf.estimate", 119.84, "illustrative"),
        ("whitecheek_shark", "maturity.F.x50", 64.17, "built_in"),
    ],
)
def test_headline_numbers(reproduced, paper, id, value, verdict):
    row = checks(reproduced, paper).set_index("id").loc[id]
    assert (row.computed, row.verdict) == (approx(value, rel=1e-3), verdict)


def test_changing_a_printed_value_changes_its_verdict(tmp_path):
    path = working_copy(tmp_path) / "data" / "published" / "smooth_hammerhead.toml"
    text = path.read_text(encoding="utf-8")
    path.write_text(text.replace('"277.7"', '"177.7"').replace('"0.008"', '"0.02"'), "utf-8")
    paperlib("reproduce", "smooth_hammerhead", cwd=tmp_path)
    now = checks(tmp_path / "results", "smooth_hammerhead")
    flipped = set(now.id[now.verdict == "differs"])
    assert {"table_2.all.von_bertalanffy_t0.Linf.estimate", "kimura.p"} <= flipped
    page = (tmp_path / "results/notebooks/smooth_hammerhead.html").read_text(encoding="utf-8")
    assert "give back its growth curves" not in page and "points reject an estimate" in page


@pytest.mark.parametrize("paper", [*PAPERS, "own_data"])
def test_committed_results_are_fresh(reproduced, paper):
    if paper == "own_data":
        # As `make lessons` runs it. From the command line, its advice names -p options.
        runner.carry_out(runner.prepare(paper, {}), reproduced)
    for kind in ["tables", "figures"]:
        names = [{p.name for p in (top / kind / paper).iterdir()} for top in (reproduced, ROOT)]
        assert names[0] == names[1], "Run `make` and `make lessons`."
    for path in (reproduced / "tables" / paper).glob("*.csv"):
        pair = (p.read_text(encoding="utf-8") for p in (path, ROOT / "tables" / paper / path.name))
        assert same_text(*pair), f"{path.name} is stale."
    for path in (reproduced / "figures" / paper).glob("*.png"):
        old = ROOT / "figures" / paper / path.name
        assert same_picture(path.read_bytes(), old.read_bytes()), f"{path.name} is stale."
    fresh = nbformat.read(reproduced / "notebooks" / f"{paper}.ipynb", 4)
    fresh.cells = [
        c for c in fresh.cells if "injected-parameters" not in c.metadata.get("tags", [])
    ]
    assert stale_cells(fresh, committed(paper)) == []


def test_a_wrong_number_or_picture_in_an_output_is_noticed():
    notebook = committed("smooth_hammerhead")
    text = nbformat.writes(notebook)
    assert "300.2" in text
    assert stale_cells(notebook, nbformat.reads(text.replace("300.2", "300.3", 1), 4))
    one, two = (
        (ROOT / f"figures/smooth_hammerhead/{name}.png").read_bytes()
        for name in ("growth", "frequencies")
    )
    assert not same_picture(one, two)


@pytest.mark.parametrize(("paper", "count"), list(zip(PAPERS, [3, 2, 2], strict=True)))
def test_each_numbered_table_says_its_source_and_stands_beside_the_printed(
    reproduced, paper, count
):
    for number in range(1, count + 1):
        table = pd.read_csv(reproduced / "tables" / paper / f"table_{number}.csv")
        assert table.evidence.nunique() == 1
        assert table.evidence[0] == "printed" or len(table.filter(like="_printed").columns) >= 3


def test_a_second_run_repeats_byte_for_byte(reproduced, tmp_path):
    paperlib("reproduce", "whitecheek_shark", "--out", tmp_path)
    first, second = (
        json.loads((out / "tables/whitecheek_shark/run.json").read_text())
        for out in (reproduced, tmp_path)
    )
    assert first == second and "notebooks/whitecheek_shark.ipynb" in first["files"]
    assert first["parameters"]["n_bootstrap"] == 10_000


def test_the_stand_ins_are_what_their_code_builds(tmp_path):
    subprocess.run([sys.executable, ROOT / "data/synthetic/build.py", tmp_path], check=True)
    committed = sorted((ROOT / "data" / "synthetic").glob("*.csv"))
    assert [path.name for path in committed] == sorted(path.name for path in tmp_path.iterdir())
    for path in committed:
        table = pd.read_csv(path)
        assert (table.source == "synthetic").all()
        pd.testing.assert_frame_equal(
            table, pd.read_csv(tmp_path / path.name), rtol=1e-3, atol=0.01
        )
