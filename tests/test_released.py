"""The notebooks and data of the first release, as `paperlib copy` gave them, on today's library."""

import io
import json
import shutil
import subprocess
import zipfile

import pandas as pd
import pytest
from support import PAPERS, ROOT, need, paperlib

from papertools.run.execute import execute, read_source

RELEASE = "23db6a5"


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    command = ["git", "archive", "--format=zip", RELEASE, "notebooks", "data", "tables"]
    archive = shutil.which("git") and subprocess.run(command, cwd=ROOT, capture_output=True).stdout
    need(archive, f"needs git, and a clone that has commit {RELEASE}")
    folder = tmp_path_factory.mktemp("released")
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
    return folder


def assert_same_columns(old, new):
    for path in old.glob("*.csv"):
        before, now = (list(pd.read_csv(p)) for p in (path, new / path.name))
        assert now[: len(before)] == before, path


def test_the_papers_run_and_give_the_verdicts_that_they_gave(copy):
    paperlib("reproduce", cwd=copy)
    for name in PAPERS:
        old, new = copy / "tables" / name, copy / "results/tables" / name
        assert_same_columns(old, new)
        assert pd.read_csv(new / "checks.csv").verdict.equals(
            pd.read_csv(old / "checks.csv").verdict
        )
    paperlib("site", cwd=copy)
    paperlib("lessons", cwd=copy)


def test_the_report_runs(copy):
    paperlib("analyse", "data/synthetic/example_sheet.csv", "-p", "weight_unit", "kg", cwd=copy)
    assert_same_columns(copy / "tables/own_data", copy / "results/tables/own_data")


@pytest.mark.parametrize("number", range(1, 6))
def test_the_lessons_mark_their_solutions_right(copy, number, monkeypatch):
    (source,) = (copy / "notebooks/lessons").glob(f"{number}_*.py")
    monkeypatch.chdir(copy if number % 2 else ROOT)  # a student's copy has no data beside it
    cells = execute(read_source(source), source.stem).cells
    marks = [c.outputs[0].data["text/plain"] for c in cells if c.source.startswith("lesson.check(")]
    assert len(marks) == 6 and all(mark.startswith("Correct") for mark in marks)


@pytest.mark.parametrize("name", PAPERS)
def test_a_notebook_kept_without_its_data_runs_on_todays(copy, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    execute(read_source(copy / "notebooks" / f"{name}.py"), name)
    assert (tmp_path / "results/tables" / name / "checks.csv").is_file()


@pytest.mark.parametrize("name", [*PAPERS, "own_data"])
def test_every_file_and_column_is_still_written(copy, name):
    assert_same_columns(copy / "tables" / name, ROOT / "tables" / name)
    old, new = (
        json.loads((top / "tables" / name / "run.json").read_text()) for top in (copy, ROOT)
    )
    assert set(old["files"]) <= set(new["files"]) and new["format"] == 1
    assert set(old["parameters"]) <= set(new["parameters"])
