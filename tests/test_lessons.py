import re

import nbformat
import pandas as pd
import pytest
from support import ROOT, build, paperlib, working_copy

import papertools as pt
from papertools.run.execute import execute, read_source
from papertools.run.freshness import stale_cells
from papertools.teach.exercises import exercises_of
from papertools.teach.marking import Exercise, mark
from papertools.teach.samples import sample_for

LESSONS = sorted((ROOT / "notebooks" / "lessons").glob("*.py"))
each_lesson = pytest.mark.parametrize("source", LESSONS, ids=lambda path: path.stem)


def marks(notebook):
    checks = [cell for cell in notebook.cells if cell.source.startswith("lesson.check(")]
    assert len(checks) >= 5
    return [cell.outputs[0].data["text/plain"] for cell in checks]


@pytest.fixture(scope="module")
def copies(tmp_path_factory):
    out = tmp_path_factory.mktemp("class")
    paperlib(
        "lessons", "--out", out, "--student", "Student 1", "--student", "Student 2", "--lecturer"
    )
    return out


@each_lesson
@pytest.mark.parametrize("student", ["", "Student 1"])
def test_the_solutions_pass_every_check(source, student):
    notebook = execute(read_source(source), source.stem, {"student": student} if student else {})
    assert all(said.startswith("Correct") for said in marks(notebook)), marks(notebook)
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
    assert "For the lecturer" not in nbformat.writes(notebook)
    checks = [cell.source for cell in code if cell.source.startswith("lesson.check(")]
    wrong = [
        re.sub(r", \w+\)", f", {answer})", check) for check in checks for answer in (-77.7, "'x'")
    ]
    notebook.cells += [nbformat.v4.new_code_cell(check) for check in wrong]
    found = marks(execute(notebook, source.stem))
    assert all(said.startswith("Not yet") for said in found[: len(checks)])
    assert all(said.startswith("Not quite") and len(said) > 40 for said in found[len(checks) :])


@pytest.mark.parametrize("lesson", [1, 2, 3, 4, 6])
def test_each_student_has_a_sample_of_their_own(lesson):
    first, again, other = (sample_for(lesson, name) for name in ["a", "a", "b"])
    assert first.equals(again) and not first.equals(other)


def test_writing_copies_again_keeps_a_students_work(tmp_path):
    paperlib("lessons", "--out", tmp_path)
    (tmp_path / "4_maturity.ipynb").write_text("my work")
    paperlib("lessons", "--out", tmp_path)
    assert (tmp_path / "4_maturity.kept-1.ipynb").read_text() == "my work"


SHARE = Exercise(
    0.4487, "A share of {}.", "Nudge.", "Code.", {0.5513: "The rest."}, proportion=True
)


@pytest.mark.parametrize("answer", [0.4487, 0.449, 0.45, "0.45", "0,45", (0, 45), 44.9, "45%"])
def test_a_right_answer_is_known_however_it_is_written_and_is_explained(answer):
    right, said = mark(SHARE, answer)
    assert right and said.startswith("A share of 0.449.")


@pytest.mark.parametrize(
    ("answer", "why"),
    [(0.44, "You got 0.44."), (0.4, "rounded too far"), (0.55, "The rest."), ([1, 2], "single")],
)
def test_a_wrong_answer_is_told_why_where_that_is_known(answer, why):
    right, said = mark(SHARE, answer)
    assert not right and why in said and "0.449" not in said


def test_the_first_hint_nudges_and_the_second_gives_the_code(monkeypatch):
    lesson, said = pt.start_lesson(2), []
    monkeypatch.setattr(lesson, "say", lambda *text, lead: said.append(" ".join(text)))
    lesson.check("half_time", 3)
    lesson.hint("half_time")
    assert "np.log" not in said[0] and "np.log(2) / 0.15" in said[1]


@pytest.mark.parametrize(
    ("lesson", "name", "expected"),
    [(2, "k_will_go", "down"), (3, "Linf_will_go", "down"), (6, "k_will_go", "up")],
)
def test_what_a_lesson_explains_happens_to_every_student_of_a_class(lesson, name, expected):
    exercises_for = exercises_of(lesson)
    for student in range(30):
        exercises = exercises_for(sample_for(lesson, f"Student {student}"))
        assert exercises[name].answer == expected
        assert lesson != 3 or exercises["p_of_f"].answer < 0.05


def test_the_lecturer_gets_each_students_answers_and_a_note_on_each_discussion(copies):
    answers = pd.read_csv(copies / "lecturer" / "answers.csv")
    asked = sum(source.read_text(encoding="utf-8").count("\nlesson.check(") for source in LESSONS)
    assert answers.student.value_counts().to_dict() == {"Student 1": asked, "Student 2": asked}
    for student, answer in answers.query("name == 'agreement'")[["student", "answer"]].to_numpy():
        reads = sample_for(1, student)
        assert float(answer) == pytest.approx(100 * (reads.read_1 == reads.read_2).mean(), abs=0.05)
    page = (copies / "lecturer" / "lecturer.html").read_text(encoding="utf-8")
    assert page.count("To discuss.") == page.count("For the lecturer.") == len(LESSONS) == 7


def test_the_lessons_files_are_what_their_code_builds(tmp_path):
    build(ROOT / "data/lessons/build.py", tmp_path)
    for name in ["messy_sheet.csv", "crocodile_table_3.csv"]:
        assert (tmp_path / name).read_bytes() == (ROOT / "data/lessons" / name).read_bytes()


def test_a_lecturers_own_exercises_come_before_the_shipped_ones(tmp_path, monkeypatch):
    monkeypatch.chdir(working_copy(tmp_path))
    path = tmp_path / "notebooks/lessons/exercises/2_growth_curves.py"
    text = path.read_text(encoding="utf-8")
    path.write_text(text.replace("math.log(2) / 0.15", "math.log(2) / 0.3"), encoding="utf-8")
    assert exercises_of(2)(sample_for(2, ""))["half_time"].answer == pytest.approx(2.3105, abs=1e-4)
