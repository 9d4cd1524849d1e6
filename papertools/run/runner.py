"""One notebook from its parameters to its published results."""

import csv
import io
import json
import tempfile
import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from paperlib.errors import DataError
from papertools.run import parameters
from papertools.run.home import OWN_DATA, STAGING, home, locate
from papertools.run.publish import publish, record_of

ABOUT_THE_FILE = ("Reading the file", "An unused column")  # subjects in warnings.csv


@dataclass(frozen=True)
class Job:
    name: str
    changes: dict[str, Any]


def prepare(name: str, given: Mapping[str, Any]) -> Job:
    """Find whatever is wrong with the parameters or the file, before a kernel starts."""
    if "output_dir" in given:
        raise DataError("On the command line, choose the folder for results with --out DIR.")
    values = parameters.resolve(name, given)
    if values["data_file"]:
        from papertools.read.specimens import read_report

        path = locate(values["data_file"]).resolve()
        reading = read_report(path, by=values.get("by"), **values["read_options"])
        found = reading.specimens
        if unknown := sorted(set(values.get("exclude_rows", [])) - set(reading.rows)):
            raise DataError(f"exclude_rows has row {unknown[0]}, which holds no specimen.")
        missing = [column for column in ("age", "length") if column not in found]
        missing = [column for column in missing if column != "age" or "read_2" not in found]
        if missing and name != OWN_DATA:
            raise DataError(
                f"{name} needs the {missing[0]} of each fish, and '{path.name}' has no such column."
                f" Name it with -p {missing[0]} COLUMN, or use `paperlib analyse`."
            )
        values["data_file"] = str(path)
    # Whatever was given is passed on, in case the parameters cell has been edited.
    changes = parameters.changes(name, values)
    return Job(name, {key: values[key] for key in values if key in changes or key in given})


def carry_out(job: Job, out: Path, *, refresh: bool = False) -> list[str]:
    """Run the notebook and publish its results. With `refresh`, the committed copies as well."""
    files, record = results_of(job, refresh=refresh)
    notes = publish(out, files, record_of(job.name), record)
    report = f"  Read it in {out / 'notebooks' / job.name}.html"
    return [*_outcome(job.name, files, record), report, *notes]


def results_of(job: Job, *, refresh: bool = False) -> tuple[dict[str, bytes], dict[str, Any]]:
    """Run the notebook. Returns each of its files by its path, and the record of the run."""
    from papertools.run.execute import execute, notebook_bytes, read_source, tidy
    from papertools.run.export import DEFAULT_RUN, notebook_page, without

    record_name = record_of(job.name)
    notebook_name = f"notebooks/{job.name}.ipynb"
    with tempfile.TemporaryDirectory() as staging:
        source = read_source(home() / "notebooks" / f"{job.name}.py")
        notebook = execute(source, job.name, job.changes, {STAGING: staging})
        if not Path(staging, record_name).is_file():
            raise DataError(f"{job.name} did not finish its run. Keep its last cell.")
        record = json.loads(Path(staging, record_name).read_bytes())
        files = {name: Path(staging, name).read_bytes() for name in record.pop("files")}
    if refresh:
        _refresh(job.name, files | {notebook_name: notebook_bytes(notebook)}, record)
    if record["changed"]:
        notebook = without(notebook, DEFAULT_RUN)
    files[notebook_name] = notebook_bytes(tidy(notebook))
    if (page := f"notebooks/{job.name}.html") not in files:  # the report writes its own
        code = "none" if job.name == OWN_DATA else "folded"
        files[page] = notebook_page(notebook, code=code).encode()
    return files, record


def _refresh(name: str, files: Mapping[str, bytes], record: dict[str, Any]) -> None:
    """Replace those of the committed files that are stale."""
    from papertools.run import freshness

    if record["changed"]:
        raise DataError(
            f"The parameters cell of notebooks/{name}.py no longer has the paper's "
            f"{', '.join(record['changed'])}, so the committed results were left alone. Undo the "
            "edit, or run it with `paperlib reproduce`."
        )
    files = {path: content for path, content in files.items() if not path.endswith(".html")}
    if not freshness.stale_files(home(), files):
        # The files stay, and so does the record of what made them.
        record = record | freshness.recorded_versions(home() / record_of(name))
    publish(home(), freshness.keeping_fresh(home(), files), record_of(name), record, overwrite=True)


def _outcome(name: str, files: Mapping[str, bytes], record: Mapping[str, Any]) -> list[str]:
    """What changed and what was skipped, any doubts about the file, and the main findings."""

    def rows(table: str) -> Iterable[dict[str, str]]:
        text = files.get(f"tables/{name}/{table}.csv", b"").decode("utf-8-sig")
        return csv.DictReader(io.StringIO(text))

    main = [row["text"] for row in rows("findings") if row["main"] == "True"]
    doubts = [row["warning"] for row in rows("warnings") if row["about"] in ABOUT_THE_FILE]
    if any(row["about"] not in ABOUT_THE_FILE for row in rows("warnings")):
        doubts.append("Some results are in doubt. Read the page's cautions before you quote them.")
    if record["changed"]:
        lines = [
            f"{name}: a changed run ({', '.join(record['changed'])}).",
            *_compared(name, files),
        ]
    else:
        lines = [f"{name}: done."]
    if name != OWN_DATA:  # the report's parts are all optional, and its page lists them
        lines += skips(record)
    lines += [f"  Caution. {doubt}" for doubt in doubts]
    if main and record["changed"]:
        lines.append("  Our main findings on the paper:")
    return [*lines, *map(bullet, main)]


def _compared(name: str, files: Mapping[str, bytes]) -> list[str]:
    from papertools.run import headlines

    if headlines.file_of(name) not in files:  # an earlier release's notebook names none
        return []
    results = headlines.read(files[headlines.file_of(name)])
    runs = headlines.with_default(name, {"This run": results})
    return [f"  {line}" for line in headlines.as_text(runs)]


def skips(record: Mapping[str, Any]) -> list[str]:
    return [f"  Skipped: {what}. {why}" for what, why in record.get("skipped", {}).items()]


def bullet(text: str) -> str:
    return textwrap.fill(text, 96, initial_indent="  - ", subsequent_indent="    ")
