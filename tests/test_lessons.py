import re

import nbformat
import pytest
from freshness import stale_cells
from support import ROOT, paperlib

from paperlib.run.execute import execute, read_source
from paperlib.teaching.samples import sample_for

LESSONS = sorted((ROOT / "notebooks" / "lessons").glob("*.py"))
each_lesson = pytest.mark.parametrize("source", LESSONS, ids=lambda path: path.stem)


def marks(notebook):
    checks = [cell for cell in notebook.cells if cell.source.startswith("lesson.check(")]
    assert len(checks) >= 5
    return [cell.outputs[0].data["text/plain"] for cell in checks]


@pytest.fixture(scope="module")
def copies(tmp_path_factory):
    out = tmp_path_factory.mktemp("class")
    paperlib("lessons", "--out", out, "--student", "Student 1", "--student", "Student 2")
    return out


@each_lesson
@pytest.mark.parametrize("student", ["", "Student 1"])
def test_the_solutions_pass_every_check(source, student):
    notebook = execute(read_source(source), source.stem, {"student": student} if student else {})
    assert all(mark.startswith("Correct") for mark in marks(notebook)), marks(notebook)
    if not student:
        assert stale_cells(notebook, nbformat.read(source.with_suffix(".ipynb"), 4)) == []
    assert not [
        o for c in notebook.cells for o in c.get("outputs", []) if o.get("name") == "stderr"
    ]


@each_lesson
def test_a_student_copy_runs_says_not_yet_and_rejects_wrong_answers(source, copies, monkeypatch):
    monkeypatch.chdir(copies)
    notebook = nbformat.read(copies / "Student_1" / f"{source.stem}.ipynb", 4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    solutions = [c for c in read_source(source).cells if "solution" in c.metadata.get("tags", [])]
    assert not {c.source.splitlines()[-1] for c in solutions} & {
        c.source.splitlines()[-1] for c in code
    }
    assert not any(cell.outputs for cell in code) and "'Student 1'" in code[0].source
    checks = [cell.source for cell in code if cell.source.startswith("lesson.check(")]
    wrong = [
        re.sub(r", \w+\)", f", {answer})", check) for check in checks for answer in (-77.7, "'x'")
    ]
    notebook.cells += [nbformat.v4.new_code_cell(check) for check in wrong]
    found = marks(execute(notebook, source.stem))
    assert all(mark.startswith("Not yet") for mark in found[: len(checks)])
    assert all(mark.startswith("Not quite") and len(mark) > 40 for mark in found[len(checks) :])


@pytest.mark.parametrize("lesson", [1, 2, 3, 4])
def test_each_student_has_a_sample_of_their_own(lesson):
    first, again, other = (sample_for(lesson, name) for name in ["a", "a", "b"])
    assert first.equals(again) and not first.equals(other)


def test_writing_copies_again_keeps_a_students_work(tmp_path):
    paperlib("lessons", "--out", tmp_path)
    (tmp_path / "4_maturity.ipynb").write_text("my work")
    paperlib("lessons", "--out", tmp_path)
    assert (tmp_path / "4_maturity.kept-1.ipynb").read_text() == "my work"
