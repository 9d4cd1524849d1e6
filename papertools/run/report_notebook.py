"""The `report` object of the own-data notebook: it reads the file, and saves the sections."""

from collections.abc import MutableMapping
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import display

from paperlib.errors import DataError
from papertools.present import page
from papertools.present.tables import ranges
from papertools.report import summary
from papertools.report.sample import file_section
from papertools.report.section import Section
from papertools.report.study import Study
from papertools.run import parameters
from papertools.run.home import OWN_DATA, home, locate
from papertools.run.notebook_run import Run
from papertools.run.web import slug, web_page

TITLE = "Age, growth and maturity report"
EXAMPLE = "data/synthetic/example_sheet.csv"


class ReportNotebook:
    """Gathers the sections. Adding one again replaces it, so any cell can be run twice."""

    def __init__(self, namespace: MutableMapping[str, Any]) -> None:
        self._namespace = namespace
        self._run = Run(OWN_DATA, parameters.resolve(OWN_DATA, {}))
        self._sections: dict[str, Section] = {}
        self._settings: dict[str, dict[str, Any]] = {}  # as they were when each section was added

    def read(self) -> Study:
        """Read `data_file` with the settings above, and show how it was read."""
        values = self._settle()
        path = locate(values["data_file"]) if values["data_file"] else home() / EXAMPLE
        self._run._out()
        self._run._inputs.clear()
        reading = self._run._read(path, values["read_options"] | {"by": values["by"]})
        fish = reading.specimens.set_axis(pd.Index(reading.rows, name="row"))
        if unknown := set(values["exclude_rows"]) - set(fish.index):
            raise DataError(f"exclude_rows has row {ranges(unknown)}, which holds no specimen.")
        shared = {name: values[name] for name in ("confidence", "n_bootstrap", "seed")}
        study = Study(
            fish.drop(values["exclude_rows"]),
            reading.group or "sex",
            unused=reading.unused,
            **shared,
        )
        self.add(file_section(study, reading, values["exclude_rows"]))
        return study

    def add(self, section: Section) -> None:
        """Show a section, and keep it for the report."""
        self._sections[section.title] = section
        self._settings[section.title] = self._settle()
        display(section)

    def finish(self) -> None:
        """Fill in the summary, and write the report's page, tables and figures."""
        run = self._run
        values = self._settle()
        if not self._sections:
            raise DataError("There is nothing to report yet. Run all the cells, from the top.")
        file, *sections = (section for section in self._sections.values() if section._outputs)
        for title, settings in self._settings.items():
            if any(settings[name] != values[name] for name in run._settings()):
                raise DataError(
                    f"The settings changed after '{title}' was made, so nothing was saved. Run all "
                    "the cells again."
                )
        methods = summary.methods_section([file, *sections])
        display(methods)
        run._files.clear()
        for section in [file, *sections]:
            for name, table in section.tables.items():
                run.save(name, table, section.study.fish)
            for name, picture in section.figures.items():
                run._keep(f"figures/{OWN_DATA}/{name}", picture)
        run.save("warnings", summary.warnings_table([file, *sections]), file.study.fish)
        parts = summary.summary(Path(values["data_file"] or EXAMPLE).name, file, sections)
        contents = {slug(section.title): section for section in [file, *sections, methods]}
        body = [f"<h1>{TITLE}</h1>", page.sections(parts)["text/html"]]
        body += [f'<h2 id="{id}">{escape(s.title)}</h2>\n{s.html()}' for id, s in contents.items()]
        body.append(page.sections(run._closing())["text/html"])
        html = web_page(TITLE, "\n".join(body), {id: s.title for id, s in contents.items()}, {})
        run._keep(f"notebooks/{OWN_DATA}.html", html.encode())
        run.finish(parts)

    def _settle(self) -> dict[str, Any]:
        self._run.values = parameters.in_notebook(OWN_DATA, self._namespace)
        return self._run.values
