"""Where the results from a user's file are kept, once a run on other data takes their place."""

import itertools
import re
from collections.abc import Iterable, Mapping
from pathlib import Path, PureWindowsPath
from typing import Any

FOLDER = "earlier"


def source_of(record: Mapping[str, Any]) -> str:
    """The user's file behind a run. It is empty for our own data, which can be run again."""
    # An earlier release recorded the file only as it was typed.
    return str(record.get("data_path") or record.get("parameters", {}).get("data_file", ""))


def file_name(record: Mapping[str, Any]) -> str:
    return PureWindowsPath(source_of(record)).name  # which knows both kinds of slash


def _sheet(record: Mapping[str, Any]) -> str:
    options = record.get("answers", {}) | record.get("parameters", {}).get("read_options", {})
    return str(options.get("sheet", ""))


def in_words(record: Mapping[str, Any]) -> str:
    return f"sheet {_sheet(record)} of {file_name(record)}" if _sheet(record) else file_name(record)


def of_one_file(record: Mapping[str, Any], other: Mapping[str, Any]) -> bool:
    """Whether both runs read the same sheet of the file at one path, or of copies of it."""
    if _sheet(record).lower() != _sheet(other).lower():
        return False
    # The form leads a user to take one species at a time, and has no other folder to offer.
    if record.get("answers", {}).get("where") != other.get("answers", {}).get("where"):
        return False
    if source_of(record) == source_of(other):
        return True
    ours, theirs = (run.get("input_sha256", {}).get(file_name(run)) for run in (record, other))
    return bool(ours) and ours == theirs and file_name(record) == file_name(other)


def has_changed(record: Mapping[str, Any], other: Mapping[str, Any]) -> bool:
    """Whether the file that both runs read held something else the second time."""
    ours, theirs = (run.get("input_sha256", {}).get(file_name(run)) for run in (record, other))
    return bool(ours and theirs and ours != theirs)


def free_folder(out: Path, record: Mapping[str, Any], names: Iterable[str]) -> Path:
    """A folder under the file's name, in which none of these names is taken."""
    sheet = re.sub(r"\W+", "_", _sheet(record))
    stem = f"{Path(file_name(record)).stem} {sheet}".strip(" .") or "file"
    wanted = list(names)
    numbered = (f"{stem}-{n}" for n in itertools.count(2))
    folders = (out / FOLDER / name for name in itertools.chain([stem], numbered))
    return next(
        folder
        for folder in folders
        if not folder.is_file() and not any((folder / name).exists() for name in wanted)
    )
