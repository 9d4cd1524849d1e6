"""Answers that are saved beside a file, and apply to that file alone."""

import json
import shutil
import tomllib
from pathlib import Path

import openpyxl
import pytest
from support import FIELD_FILES, paperlib, working_copy

import paperlib as pl
import papertools as pt
from papertools.read.specimens import remember

SHEET = "Sex,TL,TL,GI\n1,50,51,1\n2,60,61,2\n1,70,71,3\n"
ANSWERS = 'format = 1\nlength = "B"\nage = "GI"\nsex_codes = {1 = "M", 2 = "F"}\n'


@pytest.fixture
def file(tmp_path):
    (tmp_path / "fish.csv").write_text(SHEET)
    return tmp_path / "fish.csv"


def beside(file, text=None, encoding="utf-8"):
    answers = Path(f"{file}.toml")
    if text is not None:
        answers.write_text(text, encoding=encoding)
    return answers


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_saved_answers_are_used_aloud_and_an_option_wins(file, encoding):
    beside(file, f"# José's\n{ANSWERS}", encoding)
    with pytest.warns(UserWarning) as caught:
        fish = pt.read_specimens(file)
    assert "The answers saved in fish.csv.toml were used: length = 'B'" in str(caught[0].message)
    assert fish[["sex", "age", "length"]].to_numpy().tolist() == [
        ["M", 1, 50],
        ["F", 2, 60],
        ["M", 3, 70],
    ]
    reading = pt.read_report(file, length="C", age="none")
    assert list(reading.specimens.length) == [51, 61, 71] and "age" not in reading.specimens
    assert list(reading.answers) == ["sex_codes"]


def test_another_file_has_none_of_them(file):
    beside(file, ANSWERS)
    with pytest.raises(pl.DataError, match="could be the length"):
        pt.read_report(shutil.copy(file, file.with_name("fish.txt")))


def test_reading_writes_nothing(file):
    pt.read_report(file, length="B", sex="none")
    assert list(file.parent.iterdir()) == [file]


def test_saving_again_keeps_comments_and_other_answers(file):
    beside(file, ANSWERS.replace('"GI"', '"GI"  # growth increments'))
    remember(file, {"length": "C", "length_unit": "cm"})
    text = beside(file).read_text(encoding="utf-8")
    assert "# growth increments" in text and file.read_text() == SHEET
    assert tomllib.loads(text) == tomllib.loads(ANSWERS) | {
        "length": "C",
        "length_unit": "cm",
        "sheet_had": {"length": "'TL' in column C"},
    }


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("format = 1\nlength = B\n", "line 2"),
        ("length = 'B'\n", "needs the line format = 1"),
        ("", "needs the line format = 1"),
        ("format = 2\n", "a later version"),
        ("format = 1\nlenght = 'B'\n", "Did you mean 'length'"),
        ("format = 1\nlast_row = 'ten'\n", "last_row is a row number"),
        ("format = 1\nlength = 'B'\nlength = 'C'\n", "already exists"),
        ("format = 1\nsheet_had = 3\n", "must be a table"),
        ("format = 1\n\0\0\1\1", "(nor text|line 1)"),
        pytest.param("#" * 1_000_001, "limit of 1,000,000 bytes", id="huge"),
    ],
)
def test_a_damaged_file_is_a_stop_and_is_never_overwritten(file, text, cause):
    beside(file, text)
    for attempt in (lambda: pt.read_report(file), lambda: remember(file, {"length": "B"})):
        with pytest.raises(pl.DataError, match=f"fish.csv.toml' cannot be used.*{cause}"):
            attempt()
    assert beside(file).read_text(encoding="utf-8") == text


PLAIN = "Title\nTL,Age,Note\n50,1,a\n60,2,b\n70,3,c\n"


@pytest.mark.parametrize(
    ("answers", "before", "after", "cause"),
    [
        ({"age": "Age"}, "Age", "Years", "no column 'Age'"),
        ({"age": "B"}, "Age,Note", "Note,Age", "had 'Age' in column B, and it now has 'Note'"),
        ({"last_row": 4}, "c\n", "c\n80,4,d\n", "had 5 filled rows, and it now has 6"),
        ({"header_row": 2}, "Title\n", "", "had 'TL' first in row 2, and it now has '50'"),
        ({"first_row": 4}, "Title\n", "Title\nMore\n", "had '50' first in row 3"),
        ({"header_row": 0, "first_row": 3, "length": "A"}, "a\n", "a,x\n", "had 3 columns"),
        ({"header_row": 0, "first_row": 3, "age": "B"}, "50,1", "1,50", "had '1' in column B"),
        ({"length_unit": "cm"}, "TL", "TL (mm)", "is in mm"),
        ({"where": {"Note": "b"}}, "b\n", "x\n", "No row has 'b'"),
    ],
)
def test_an_answer_that_no_longer_fits_is_a_stop(file, answers, before, after, cause):
    file.write_text(PLAIN)
    remember(file, answers)
    assert pt.read_report(file).answers == answers
    file.write_text(PLAIN.replace(before, after))
    with pytest.raises(pl.DataError, match=f"saved in fish.csv.toml(.|\n)*{cause}"):
        pt.read_report(file)


def test_new_fish_and_corrected_cells_still_fit(file):
    file.write_text(PLAIN)
    remember(file, {"age": "B", "header_row": 2, "length": "TL"})
    file.write_text(PLAIN.replace("60", "61").replace("Note", "Remark") + "80,4,d\n")
    assert list(pt.read_report(file).specimens.length) == [50, 61, 70, 80]


def test_a_sheet_that_was_given_by_its_number_must_stay_there(tmp_path):
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("Later")):
        sheet.append(["TL"])
        sheet.append([50])
    book.save(tmp_path / "fish.xlsx")
    remember(tmp_path / "fish.xlsx", {"sheet": "2"})
    book.move_sheet("Later", -1)
    book.save(tmp_path / "fish.xlsx")
    with pytest.raises(pl.DataError, match="had 'Later' as sheet 2"):
        pt.read_report(tmp_path / "fish.xlsx")


def test_a_folder_that_cannot_be_written_keeps_the_answers_for_this_run(file, monkeypatch):
    def refuse(*_):  # permissions alone would not stop root
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(Path, "write_bytes", refuse)
    said = remember(file, {"length": "C", "sex": "none"})
    assert "Permission denied" in said and "only for this run" in said
    assert list(pt.read_report(file).specimens.length) == [51, 61, 71]
    assert list(file.parent.iterdir()) == [file]


def test_the_command_remembers_only_when_asked_and_then_says_so(tmp_path):
    shutil.copy(FIELD_FILES / "padded_codes.csv", tmp_path / "fish.csv")
    command = ["analyse", "fish.csv", "-p", "n_bootstrap", 20]
    stop = paperlib(*command, "--remember", cwd=tmp_path, ok=False).stderr
    assert "--remember" in stop and not beside(tmp_path / "fish.csv").exists()
    said = paperlib(*command, "-p", "sex_codes", "1=M,2=F", "--remember", cwd=tmp_path).stdout
    assert "Settings: sex_codes = '1=M,2=F'; n_bootstrap = 20" in said
    assert "saved in fish.csv.toml" in said and "give these again: n_bootstrap." in said
    results = (tmp_path / "results/tables/own_data/results.csv").read_bytes()

    with (tmp_path / "fish.csv").open("a") as more:
        more.write("\n")
    said = paperlib(*command, cwd=tmp_path).stdout
    assert "Answers saved in fish.csv.toml: sex_codes = '1=M,2=F'" in said
    assert "= male (12)" in said and "fish.csv has changed since the last run" in said
    assert (tmp_path / "results/tables/own_data/results.csv").read_bytes() == results
    record = json.loads((tmp_path / "results/tables/own_data/run.json").read_bytes())
    assert record["answers"] == {"sex_codes": "1=M,2=F"}


@pytest.mark.parametrize(("theirs", "apply"), [("a.csv", True), ("b.csv", False), ("", False)])
def test_settings_in_the_notebook_apply_only_to_the_file_that_it_names(tmp_path, theirs, apply):
    notebook = working_copy(tmp_path) / "notebooks/own_data.py"
    lines = f"age_offset = 0.5\nbirth_length = 20 * 2\nexclude_rows = [3]\ndata_file = '{theirs}'"
    notebook.write_text(notebook.read_text("utf-8").replace('data_file = ""', lines), "utf-8")
    shutil.copy(FIELD_FILES / "clean.csv", tmp_path / "notebooks/a.csv")
    said = paperlib("analyse", "notebooks/a.csv", "-p", "n_bootstrap", 20, cwd=tmp_path).stdout
    named = "age_offset = 0.5; n_bootstrap = 20; birth_length = 40; exclude_rows = [3]"
    assert f"Settings: {named if apply else 'n_bootstrap = 20'}\n" in said
    assert f"gave {23 if apply else 24} fish" in said
