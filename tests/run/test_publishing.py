"""Putting results in place: what is kept of the last run, and what Windows may refuse."""

import json
import os
import shutil
import stat
from pathlib import Path

import pytest
from support import FIELD_FILES, ROOT, paperlib, snapshot

from paperlib import DataError
from papertools.run import runner
from papertools.run.publish import checksum, publish

RECORD = "tables/run.json"

CHANGED = "a.csv has changed since the last run, and these results replace that run's."


def report(out, path, content="fish"):
    """Publish a small report on a file, and return the notes."""
    files = {"report.docx": f"{path} {content}".encode(), f"tables/{Path(path).stem}.csv": b"1"}
    record = {"data_path": path, "input_sha256": {Path(path).name: checksum(content.encode())}}
    return publish(out, files, RECORD, record)


def reports(out):
    return {
        path.parent.relative_to(out).as_posix(): path.read_text() for path in out.rglob("*.docx")
    }


def test_each_file_has_one_report_and_the_newest_is_on_top(tmp_path):
    assert report(tmp_path, "/a.csv") == report(tmp_path, "/a.csv") == []
    assert report(tmp_path, "/a.csv", "corrected") == [CHANGED]
    assert report(tmp_path, "/b.csv") == [
        f"The earlier results, from a.csv, are in {tmp_path / 'earlier' / 'a'}."
    ]
    assert reports(tmp_path) == {".": "/b.csv fish", "earlier/a": "/a.csv corrected"}
    report(tmp_path, "/a.csv", "again")
    assert reports(tmp_path) == {".": "/a.csv again", "earlier/b": "/b.csv fish"}
    assert [path.name for path in (tmp_path / "earlier").iterdir()] == ["b"]


def test_files_of_one_name_are_told_apart_unless_they_are_copies(tmp_path):
    for year in [2023, 2024, 2025]:
        report(tmp_path, f"/{year}/a.csv", str(year))
    assert report(tmp_path, "/moved/a.csv", "2025") == []
    assert reports(tmp_path) == {
        ".": "/moved/a.csv 2025",
        "earlier/a": "/2023/a.csv 2023",
        "earlier/a-2": "/2024/a.csv 2024",
    }


def test_an_edited_word_file_goes_with_its_report_and_is_never_removed(tmp_path):
    report(tmp_path, "/a.csv")
    (tmp_path / "report.docx").write_text("my chapter")
    for path in ["/b.csv", "/a.csv", "/b.csv"]:
        report(tmp_path, path)
    assert reports(tmp_path) == {
        ".": "/b.csv fish",
        "earlier/a": "my chapter",
        "earlier/a-2": "/a.csv fish",
    }
    assert (tmp_path / "earlier/a/tables/a.csv").is_file()


def test_results_that_an_earlier_release_wrote_are_kept_too(tmp_path):
    old = {"parameters": {"data_file": r"C:\fish\old.xlsx"}, "input_sha256": {"old.xlsx": "1"}}
    publish(tmp_path, {"report.docx": b"old"}, RECORD, old)
    report(tmp_path, "/a.csv")
    assert reports(tmp_path) == {".": "/a.csv fish", "earlier/old": "old"}


def test_the_terminal_keeps_the_first_report_whole_and_says_where(example_report, tmp_path):
    out = shutil.copytree(example_report, tmp_path / "results")
    before = {path.relative_to(out): content for path, content in snapshot(out).items()}
    said = paperlib("analyse", FIELD_FILES / "clean.csv", "-p", "n_bootstrap", 20, cwd=tmp_path)
    kept = Path("results/earlier/example_sheet")
    assert f"from example_sheet.csv, are in {kept}" in said.stdout
    assert snapshot(tmp_path / kept) == {tmp_path / kept / name: it for name, it in before.items()}
    record = json.loads((out / "tables/own_data/run.json").read_text())
    assert list(record["input_sha256"]) == ["clean.csv"]


def test_a_second_checked_table_keeps_the_first_ones_page(tmp_path):
    for name in ["one.csv", "two.csv"]:
        shutil.copy(ROOT / "data/check_template.csv", tmp_path / name)
        paperlib("check", name, cwd=tmp_path)
    assert "one.csv" in (tmp_path / "results/earlier/one/check.html").read_text(encoding="utf-8")


def hold_open(monkeypatch, name):
    """Windows refuses to rename a file that Word has open."""
    replace = os.replace

    def refusing(source, target):
        if Path(source).name == name:
            raise PermissionError(13, "It is in use", str(source))
        replace(source, target)

    monkeypatch.setattr(os, "replace", refusing)


def test_an_open_word_file_is_named_before_the_run(example_report, tmp_path, monkeypatch):
    shutil.copytree(example_report, tmp_path / "results")
    hold_open(monkeypatch, "own_data.docx")
    monkeypatch.setattr(runner, "carry_out", lambda *_: pytest.fail("the run began"))
    said = paperlib("analyse", FIELD_FILES / "clean.csv", cwd=tmp_path, ok=False).stderr
    assert "own_data.docx' is open" in said


def test_if_a_report_cannot_be_set_aside_it_stays_whole(tmp_path, monkeypatch):
    report(tmp_path, "/a.csv")
    before = snapshot(tmp_path)
    hold_open(monkeypatch, "a.csv")
    with pytest.raises(DataError, match=r"a\.csv' is open"):
        report(tmp_path, "/b.csv")
    assert snapshot(tmp_path) == before


def test_results_are_written_in_a_folder_as_open_as_any_other(tmp_path, monkeypatch):
    """On Windows, a file keeps the permissions of the folder in which it was made."""
    modes, replace = [], os.replace
    monkeypatch.setattr(os, "replace", lambda a, b: (modes.append(a.parent.stat()), replace(a, b)))
    report(tmp_path, "/a.csv")
    usual = (tmp_path / "tables").stat()
    assert {stat.S_IMODE(mode.st_mode) for mode in modes} == {stat.S_IMODE(usual.st_mode)}


def test_a_scratch_folder_that_cannot_be_deleted_is_no_failure(tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError(13, "It is in use")

    report(tmp_path, "/a.csv")
    monkeypatch.setattr(os, "unlink", refuse)
    assert report(tmp_path, "/a.csv", "corrected") == [CHANGED]
    assert reports(tmp_path) == {".": "/a.csv corrected"}


def test_publishing_removes_only_its_own_stale_files(tmp_path):
    publish(tmp_path, {"t/old.csv": b"1", "t/edited.csv": b"2"}, "t/run.json", {})
    for name in ["mine.csv", "edited.csv", "new.csv"]:
        (tmp_path / "t" / name).write_text(f"my {name}")
    notes = publish(tmp_path, {"t/new.csv": b"3"}, "t/run.json", {})
    left = {
        path.name: content for path, content in snapshot(tmp_path).items() if path.suffix == ".csv"
    }
    assert left == {
        "mine.csv": b"my mine.csv",
        "edited.kept-1.csv": b"my edited.csv",
        "new.kept-1.csv": b"my new.csv",
        "new.csv": b"3",
    }
    assert len(notes) == 2


def test_publishing_is_undone_if_a_file_is_locked(tmp_path, monkeypatch):
    publish(tmp_path, {"a.csv": b"1", "b.csv": b"1"}, "run.json", {})
    before, replace = snapshot(tmp_path), os.replace

    def locked(source, target):
        if source.name == "b.csv":
            raise PermissionError(13, "in use")
        replace(source, target)

    monkeypatch.setattr(os, "replace", locked)
    with pytest.raises(DataError, match="in use"):
        publish(tmp_path, {"a.csv": b"2", "b.csv": b"2"}, "run.json", {})
    assert snapshot(tmp_path) == before


def test_a_record_of_format_1_opens_and_reaches_nothing_outside(tmp_path):
    out, digest = tmp_path / "out", checksum(b"x")
    out.mkdir()
    for path in [out / "stale.csv", tmp_path / "outside.csv"]:
        path.write_bytes(b"x")
    files = {"stale.csv": digest, "../outside.csv": digest}
    (out / "run.json").write_text(json.dumps({"format": 1, "files": files}))
    publish(out, {}, "run.json", {})
    assert [path.name for path in snapshot(tmp_path)] == ["run.json", "outside.csv"]


def test_another_sheet_of_a_workbook_is_another_file(tmp_path):
    for sheet in ["2019", "2020", "2020"]:
        record = {"data_path": "/a.xlsx", "parameters": {"read_options": {"sheet": sheet}}}
        publish(tmp_path, {"report.docx": sheet.encode()}, RECORD, record)
    assert reports(tmp_path) == {".": "2020", "earlier/a 2019": "2019"}


def test_a_word_file_that_was_kept_beside_a_report_moves_with_it(tmp_path):
    report(tmp_path, "/a.csv")
    (tmp_path / "report.docx").write_text("my chapter")
    report(tmp_path, "/a.csv")
    report(tmp_path, "/b.csv")
    assert [path.parent.name for path in tmp_path.rglob("*.kept-1.docx")] == ["a"]


def test_a_report_on_other_rows_that_the_form_chose_is_kept(tmp_path):
    for species in ("alpha", "beta"):
        record = {"data_path": "/a.csv", "answers": {"where": {"Species": species}}}
        publish(tmp_path, {"report.docx": species.encode()}, RECORD, record)
    assert reports(tmp_path) == {".": "beta", "earlier/a": "alpha"}
