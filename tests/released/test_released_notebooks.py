"""The notebooks and data of each release, as `paperlib copy` gave them, on today's library."""

import json

import pandas as pd
import pytest
from support import RELEASES, ROOT, build, paperlib, released

from papertools.run.execute import execute, read_source

PAPERS = ["crocodile_shark", "smooth_hammerhead", "whitecheek_shark"]  # those that were released
LESSONS = {"23db6a5": 5, "d808aa6": 7, "ef7fd1d": 7, "2dc8693": 10}


@pytest.fixture(scope="module")
def copies(tmp_path_factory):
    top = tmp_path_factory.mktemp("released")
    return {
        commit: released(commit, top / commit, "notebooks", "data", "tables") for commit in RELEASES
    }


@pytest.fixture(params=RELEASES)
def copy(copies, request):
    return copies[request.param]


def assert_same_columns(old, new):
    for path in old.glob("*.csv"):
        before, now = (list(pd.read_csv(p)) for p in (path, new / path.name))
        assert now[: len(before)] == before, path


# The columns that docs/upgrading.md lists as changed since d808aa6.
CORRECTED = {
    ("whitecheek_shark", "table_2"): ["se", "lower", "upper"],
    ("whitecheek_shark", "checks"): ["computed"],
    ("smooth_hammerhead", "with_priors"): ["estimate", "se", "lower", "upper"],
}
# The verdicts that it lists as changed, which an old copy's own files now give too.
FAIRER = {"sample.reproduction.males_per_female": "unchecked", "reads.bowker.p": "unchecked"}
FAIRER |= {"claim.one_sample.F": "unchecked", "claim.one_sample.M": "unchecked"}


def assert_same_numbers(old, new, commit):
    for path in set(old.glob("*.csv")) - {old / "findings.csv"}:
        corrected = CORRECTED.get((old.name, path.stem), []) if commit == "d808aa6" else []
        if (old.name, path.stem) == ("smooth_hammerhead", "headline"):
            corrected = ["caution"]  # a fixed L0 with whole years now has a caution
        if path.stem == "checks":  # its verdicts are compared on their own
            corrected = [*corrected, "verdict", "note", "finding"]
        before = pd.read_csv(path).drop(columns=corrected, errors="ignore")
        now = pd.read_csv(new / path.name)[list(before)]
        pd.testing.assert_frame_equal(now, before, rtol=3e-5, atol=1e-7, obj=str(path))


def test_the_papers_run_and_give_the_verdicts_that_they_gave(copy):
    paperlib("reproduce", cwd=copy)
    for name in PAPERS:
        old, new = copy / "tables" / name, copy / "results/tables" / name
        assert_same_columns(old, new)
        before, now = (pd.read_csv(f / "checks.csv", index_col="id").verdict for f in (old, new))
        assert now[now != before].to_dict().items() <= FAIRER.items()
        if copy.name != "23db6a5":
            assert_same_numbers(old, new, copy.name)
    paperlib("site", cwd=copy)
    paperlib("lessons", cwd=copy)


def test_the_report_runs(copy):
    paperlib("analyse", "data/synthetic/example_sheet.csv", "-p", "weight_unit", "kg", cwd=copy)
    assert_same_columns(copy / "tables/own_data", copy / "results/tables/own_data")


@pytest.mark.parametrize(
    ("commit", "number"), [(commit, n + 1) for commit in RELEASES for n in range(LESSONS[commit])]
)
def test_the_lessons_mark_their_solutions_right(copies, commit, number, monkeypatch):
    (source,) = (copies[commit] / "notebooks/lessons").glob(f"{number}_*.py")
    monkeypatch.chdir(copies[commit] if number % 2 else ROOT)  # a student has no data beside it
    cells = execute(read_source(source), source.stem).cells
    marks = [c.outputs[0].data["text/plain"] for c in cells if c.source.startswith("lesson.check(")]
    assert len(marks) == source.read_text(encoding="utf-8").count("\nlesson.check(") >= 5
    assert all(mark.startswith("Correct") for mark in marks)


@pytest.mark.parametrize("name", PAPERS)
def test_a_notebook_kept_without_its_data_runs_on_todays(copy, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    execute(read_source(copy / "notebooks" / f"{name}.py"), name)
    assert (tmp_path / "results/tables" / name / "checks.csv").is_file()


def test_the_build_scripts_give_the_files_that_they_gave(copy, tmp_path):
    scripts = list(copy.glob("data/*/build.py"))
    assert scripts
    for script in scripts:
        out = tmp_path / script.parent.name
        out.mkdir()
        build(script, out)
        assert list(out.iterdir())
        for path in out.iterdir():
            old = script.parent / path.name
            if script.parent.name == "lessons":
                assert path.read_bytes() == old.read_bytes()
            else:
                built = pd.read_csv(path)
                pd.testing.assert_frame_equal(built, pd.read_csv(old), rtol=1e-3, atol=0.01)


@pytest.mark.parametrize("name", [*PAPERS, "own_data"])
def test_every_file_and_column_is_still_written(copy, name):
    assert_same_columns(copy / "tables" / name, ROOT / "tables" / name)
    old, new = (
        json.loads((top / "tables" / name / "run.json").read_text()) for top in (copy, ROOT)
    )
    assert set(old["files"]) <= set(new["files"]) and new["format"] == 1
    assert set(old["parameters"]) <= set(new["parameters"])
