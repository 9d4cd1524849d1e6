"""The three notebooks, run for real, against the papers and the committed results."""

import json
import re
import shutil

import nbformat
import pandas as pd
import pytest
from PIL import Image
from pytest import approx
from support import PAPERS, ROOT, build, paperlib, paperlib_process, snapshot, working_copy

from papertools.check.findings import NOT_RUN
from papertools.check.published import Paper
from papertools.run import runner
from papertools.run.freshness import same_picture, stale_cells, stale_files
from papertools.run.home import STAGING
from papertools.run.publish import checksum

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
    "crocodile_shark": "claim.male_maturity claim.below_lessa claim.area* *.males_per_female "
    "longevity.* claim.bowker_size claim.best_r2 table_3.*.Linf.lower",
    "whitecheek_shark": "reads.bowker.p claim.ks_significant claim.all_fitted claim.years "
    "text.M.largest_Linf",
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


@pytest.mark.parametrize("paper", PAPERS)
def test_a_run_gives_the_same_tables_as_the_committed_ones(reproduced, paper):
    """Unlike the figures, they should not depend on the versions of the libraries."""
    tables = (reproduced / "tables" / paper).glob("*.csv")
    files = {f"tables/{paper}/{path.name}": path.read_bytes() for path in tables}
    assert len(files) > 10 and stale_files(ROOT, files) == []


@pytest.mark.parametrize("paper", [*PAPERS, "own_data"])
def test_committed_results_are_fresh(reproduced, paper, tmp_path):
    if paper == "own_data":
        # As `make lessons` runs it. From the command line, its advice names -p options.
        runner.carry_out(runner.prepare(paper, {}), tmp_path)
        reproduced = tmp_path
    for kind in ["tables", "figures"]:
        names = [{p.name for p in (top / kind / paper).iterdir()} for top in (reproduced, ROOT)]
        assert names[0] == names[1], "Run `make` and `make lessons`."
    paths = [*reproduced.glob(f"tables/{paper}/*.csv"), *reproduced.glob(f"figures/{paper}/*")]
    files = {path.relative_to(reproduced).as_posix(): path.read_bytes() for path in paths}
    assert stale_files(ROOT, files) == []
    fresh = nbformat.read(reproduced / "notebooks" / f"{paper}.ipynb", 4)
    fresh.cells = [
        c for c in fresh.cells if "injected-parameters" not in c.metadata.get("tags", [])
    ]
    assert stale_cells(fresh, committed(paper)) == []


def test_make_replaces_only_what_is_stale(reproduced, tmp_path, monkeypatch):
    paper = "smooth_hammerhead"
    monkeypatch.chdir(working_copy(tmp_path))
    shutil.copytree(ROOT / "figures", tmp_path / "figures")
    table = tmp_path / "tables" / paper / "table_2.csv"
    record = tmp_path / "tables" / paper / "run.json"
    figure = tmp_path / "figures" / paper / "growth.png"
    notebook = tmp_path / "notebooks" / f"{paper}.ipynb"

    def make():
        runner.carry_out(runner.prepare(paper, {}), tmp_path / "results", refresh=True)
        shutil.rmtree(tmp_path / "results")

    def execute_in(kernel, source, name, parameters, meanwhile):
        """The shared run, in place of another just like it."""
        shutil.copytree(reproduced, kernel.kernel_spec.env[STAGING], dirs_exist_ok=True)
        ran = committed(paper)
        ran.cells[0].source = source.cells[0].source
        return ran

    monkeypatch.setattr("papertools.run.execute.execute_in", execute_in)

    # As if another machine had made them: a sixth digit, a pixel, and another numpy.
    assert b"333.644," in table.read_bytes()
    table.write_bytes(table.read_bytes().replace(b"333.644,", b"333.645,"))
    picture = Image.open(figure)
    picture.putpixel((0, 0), (250, 250, 250, 255))
    picture.save(figure)
    notebook.write_bytes(re.sub(rb"numpy \d", b"numpy 9", notebook.read_bytes()))
    written = json.loads(record.read_bytes())
    written["versions"]["numpy"] = "9"
    written["files"] = {name: checksum((tmp_path / name).read_bytes()) for name in written["files"]}
    record.write_bytes(json.dumps(written, indent=1).encode() + b"\n")
    before = snapshot(tmp_path)
    make()
    assert snapshot(tmp_path) == before

    table.write_bytes(table.read_bytes().replace(b"333.645,", b"333.745,"))
    source = notebook.with_suffix(".py")
    source.write_bytes(source.read_bytes().replace(b"grows slowly", b"grows very slowly"))
    make()
    changed = {path for path, content in snapshot(tmp_path).items() if content != before[path]}
    assert changed == {table, record, source, notebook} and b"333.64" in table.read_bytes()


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
    paperlib_process("reproduce", "whitecheek_shark", "--out", tmp_path)
    first, second = (
        json.loads((out / "tables/whitecheek_shark/run.json").read_text())
        for out in (reproduced, tmp_path)
    )
    assert first == second and "notebooks/whitecheek_shark.ipynb" in first["files"]
    assert first["parameters"]["n_bootstrap"] == 10_000


def test_the_stand_ins_are_what_their_code_builds(tmp_path):
    build(ROOT / "data/synthetic/build.py", tmp_path)
    committed = sorted((ROOT / "data" / "synthetic").glob("*.csv"))
    assert [path.name for path in committed] == sorted(path.name for path in tmp_path.iterdir())
    for path in committed:
        table = pd.read_csv(path)
        assert (table.source == "synthetic").all()
        pd.testing.assert_frame_equal(
            table, pd.read_csv(tmp_path / path.name), rtol=1e-3, atol=0.01
        )
