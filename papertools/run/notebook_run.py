"""The `run` object of a notebook: its parameters, its data, and what it shows and saves."""

import os
import platform
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeAlias

import matplotlib.pyplot as plt
import pandas as pd
from IPython.display import display

from paperlib import __version__, style
from paperlib.errors import DataError, MissingColumn, first_few
from paperlib.fits import merged
from paperlib.formatting import SOURCES, WORDS, warnings_html
from paperlib.inputs import column
from paperlib.origin import Origin, evidence_of
from paperlib.results import Result
from papertools.present import page, tables
from papertools.read import options
from papertools.read.specimens import Reading, read_report
from papertools.run.home import (
    OWN_DATA,
    STAGING,
    home,
    locate,
    require_outside_compendium,
    working_home,
)
from papertools.run.publish import checksum, publish, record_of

PACKAGES = (
    "numpy",
    "scipy",
    "pandas",
    "lmfit",
    "statsmodels",
    "matplotlib",
    "seaborn",
    "papermill",
)

Source: TypeAlias = pd.DataFrame | Origin | str  # what is behind an output, or "printed"


class Run:
    """Tables and figures are shown at once, and saved together by `finish`."""

    say = staticmethod(page.say)

    def __init__(self, name: str, values: dict[str, Any]) -> None:
        self.name, self.values = name, values
        self._made_with: dict[str, dict[str, Any]] = {}  # the parameters behind each file
        self.changed: dict[str, Any] = {}
        self.skipped: dict[str, str] = {}
        self._files: dict[str, bytes] = {}
        self._inputs: dict[str, str] = {}
        waiting = page.sections({"Summary.": "It appears here once every cell has run."})
        self._summary = display(waiting, raw=True, display_id=True)

    def _out(self) -> Path:
        out, top = self.values["output_dir"], working_home() or Path()
        folder = Path(os.environ.get(STAGING) or (top / out if out == "results" else out))
        require_outside_compendium(folder)
        return folder

    def _keep(self, path: str, content: bytes) -> None:
        self._files[path], self._made_with[path] = content, self.values

    def read(self, shipped: str, **keywords: Any) -> Reading:
        """The user's `data_file` if there is one, or else this file from `data/`."""
        if self.values["data_file"]:
            return self._read(locate(self.values["data_file"]), self.values["read_options"])
        return self.read_shipped(shipped, **keywords | self.values["read_options"])

    def read_shipped(self, file: str, **keywords: Any) -> Reading:
        reading = self._read(home() / "data" / file, keywords)
        reading.specimens.attrs["evidence"] = Path(file).parent.name
        return reading

    def _read(self, path: Path, keywords: Mapping[str, Any]) -> Reading:
        reading = read_report(path, **keywords)
        reading.specimens.attrs["evidence"] = "synthetic" if reading.synthetic else "supplied"
        self._inputs[path.name] = checksum(path.read_bytes())
        return reading

    @contextmanager
    def section(self, title: str) -> Iterator[None]:
        """A part that the data may not allow. If so, say why, and let the rest go on."""
        self.skipped.pop(title, None)
        try:
            yield
        except DataError as problem:
            self._skip(title, problem)

    def _skip(self, title: str, problem: DataError) -> None:
        plt.close("all")
        reason = str(problem)
        if isinstance(problem, MissingColumn):
            reason = options.how_to_supply(problem.column)
        self.skipped[title] = reason
        self.say(reason, lead=f"Skipped: {title}." if title else "Skipped.")

    @staticmethod
    def require(data: pd.DataFrame, *columns: str) -> None:
        """Stop the section, naming the column, unless the data have each of these."""
        for name in columns:
            column(data, name)

    def cautions(self, results: Mapping[str, Result]) -> None:
        """The warnings of several results, each said once with the names it applies to."""
        self.caution(*merged({tuple(key.split(", ")): r.warnings for key, r in results.items()}))

    def caution(self, *warnings: str) -> None:
        if warnings:
            page.show(warnings_html(warnings), "\n".join(warnings))

    def save(self, name: str, table: pd.DataFrame, source: Source) -> None:
        """Keep a table as `tables/<notebook>/<name>.csv`, saying what it was made from."""
        evidence = evidence_of(source)
        if evidence in SOURCES and "evidence" not in table:
            table = table.assign(evidence=evidence)
        table = table.assign(run="changed") if self._is_changed(source) else table
        self._keep(f"tables/{self.name}/{name}.csv", tables.csv_bytes(table))

    def show(self, content: pd.DataFrame | Result, caption: str, source: Source) -> None:
        page.show_table(content, self._caption(caption, source), self._name)

    def table(
        self, name: str, content: pd.DataFrame | Result, caption: str, source: Source
    ) -> None:
        """Show a table or a result, and save it."""
        self.save(name, content.table() if isinstance(content, Result) else content, source)
        self.show(content, caption, source)

    def figure(self, name: str, drawing: Any, caption: str, source: Source) -> None:
        """Show a figure, given its axis or axes, and save it under `figures/<notebook>/`."""
        figure, path = page.figure_of(drawing), f"figures/{self.name}/{name}"
        style.stamp(figure, evidence_of(source), self._is_changed(source))
        self._keep(f"{path}.png", page.show_figure(figure, self._caption(caption, source)))
        if self.name == OWN_DATA:
            self._keep(f"{path}.png", page.rendered(figure, dpi=300))
            self._keep(f"{path}.svg", page.rendered(figure, "svg", dpi=300))

    def finish(self, summary: Mapping[str, Any]) -> None:
        """Fill in the summary at the top, record the run, and write every table and figure."""
        skipped = [f"{title}. {reason}" for title, reason in self.skipped.items()]
        self._summarise({**summary, "Skipped": skipped})
        settings = self._settings()
        record = {
            "notebook": self.name,
            "changed": sorted(self.changed),
            "parameters": settings,
            "input_sha256": self._inputs,
            "versions": _versions(),
        }
        differing = {
            path: {key: values[key] for key in settings if values[key] != settings[key]}
            for path, values in self._made_with.items()
        }
        earlier = {path: was for path, was in differing.items() if was and path in self._files}
        if earlier:
            record["made_with_other_parameters"] = earlier
            self.caution(
                f"The parameters were changed after these were made: {first_few(earlier, 20)}. "
                "Run all the cells again. Until then, run.json gives the values that each had."
            )
        self.caution(*publish(self._out(), self._files, record_of(self.name), record))
        page.show_sections(self._closing())
        if STAGING not in os.environ:
            self.say(f"The results are in {self._out().resolve()}.")

    def _settings(self) -> dict[str, Any]:
        return {key: value for key, value in self.values.items() if key != "output_dir"}

    def _closing(self) -> dict[str, str]:
        settings = self._settings()
        del settings["data_file"]  # its name is among the inputs, and its folder is private
        return {
            "Parameters.": "; ".join(f"{key} = {value}" for key, value in settings.items()) + ".",
            "Inputs (SHA-256).": "; ".join(f"{k} {v[:16]}…" for k, v in self._inputs.items()),
            "Versions.": ", ".join(f"{name} {number}" for name, number in _versions().items())
            + ".",
        }

    def _summarise(self, parts: Mapping[str, Any]) -> None:
        if self._summary is not None:
            self._summary.update(page.sections(parts), raw=True)

    def _is_changed(self, source: Source) -> bool:
        return bool(self.changed or (isinstance(source, dict) and source.get("edited")))

    def _caption(self, caption: str, source: Source) -> str:
        marks = [SOURCES.get(evidence_of(source)), "Changed run." * self._is_changed(source)]
        return " ".join(filter(None, [caption, *marks]))

    def _name(self, key: str) -> str:
        return WORDS.get(key, key)


def _versions() -> dict[str, str]:
    own = {"paperlib": __version__, "python": platform.python_version()}
    return own | {name: version(name) for name in PACKAGES}
