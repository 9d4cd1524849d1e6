"""The `paper` object of a paper's notebook: its specimens, its tables, and our findings."""

from collections.abc import Mapping, MutableMapping
from pathlib import Path
from typing import Any

import pandas as pd

from paperlib import style
from paperlib.curves import MODELS
from paperlib.errors import DataError, suggest
from paperlib.formatting import table_html
from paperlib.growth_models import GrowthModels
from paperlib.origin import Origin, origin_of, seal
from paperlib.results import Result
from papertools.check import findings, layouts, refits
from papertools.check.printed_curves import Curves, printed_curves
from papertools.check.published import Paper
from papertools.check.verdicts import Verdicts
from papertools.present import page, tables
from papertools.present.verdicts import plot_verdicts
from papertools.run import parameters
from papertools.run.home import locate, published_file
from papertools.run.notebook_run import Run
from papertools.run.skipping import Skipping


class SpecimensRun(Run):
    """A run on a paper's specimens, or on a user's file in their place."""

    def __init__(self, name: str, values: dict[str, Any]) -> None:
        super().__init__(name, values)
        self.changed = parameters.changes(name, values)
        self.paper = Paper(published_file(name))
        self._supplied: tuple[Any, pd.DataFrame] | None = None

    def specimens(self, shipped: str, **keywords: Any) -> pd.DataFrame:
        """The specimens in the user's `data_file` if there is one, or else in this file."""
        if not self.values["data_file"]:
            return self.read_shipped(shipped, **keywords).specimens
        path = locate(self.values["data_file"])
        options = self.values["read_options"]
        # Described once, however many parts it stands in for.
        state = path, options, path.is_file() and path.stat().st_mtime_ns
        if self._supplied is None or self._supplied[0] != state:
            self._supplied = state, self._read_supplied(path, options)
        return self._supplied[1].copy()

    def _read_supplied(self, path: Path, options: Mapping[str, Any]) -> pd.DataFrame:
        reading = self._read(path, options)
        self.show(reading.columns, "How the supplied file was read.", "")
        if len(reading.left_out):
            Run.table(self, "rows_left_out", reading.left_out, "Rows left out.", "")
        attrs = reading.specimens.attrs
        wanted = self.paper.about["length_type"]
        if (attrs.get("length_type"), attrs.get("length_unit")) != (wanted, "cm"):
            self.caution(
                f"The paper measures {wanted} in cm, and so do its parameters, such as length "
                "at birth. The supplied file does not say that it does; nothing was converted."
            )
        self.caution(*reading.warnings, *reading.notes)
        return reading.specimens

    def _name(self, key: str) -> str:
        return self.paper.name(key)


class PaperNotebook:
    """Shows results beside a paper's numbers, and saves them all when `finish` is called.

    `paper["table_2.F.gompertz.aic"]` is a printed number, by its id in `checks.csv`.
    """

    def __init__(self, name: str, namespace: MutableMapping[str, Any]) -> None:
        self._namespace = namespace
        self._run = SpecimensRun(name, parameters.resolve(name, {}))
        self._paper = self._run.paper
        self._arithmetic = findings.by_arithmetic(self._paper)
        self._from_tables: dict[str, Verdicts] = {}
        self._edited: dict[str, bool] = {}
        self._skipping = Skipping(namespace, lambda problem: self._run._skip("", problem))
        self._skipping.off()
        self._run._summarise({"Our main findings": self._main(self._findings())})

    def __getitem__(self, id: str) -> float:
        return self._paper[self._paper.ids(id)[0]]

    def specimens(self, file: str, **options: Any) -> pd.DataFrame:
        """The sharks in this file of `data/`, or those in `data_file` if you have set one."""
        self._settle()
        self._skipping.off()  # a file that cannot be read stops the notebook
        self._run._out()
        supplied = self._run.values["data_file"]
        fish = self._run.specimens(file) if supplied else self.shipped(file, **options)
        self._skipping.on()
        return fish

    def shipped(self, file: str, **options: Any) -> pd.DataFrame:
        """The rows in this file of `data/`, whatever `data_file` is."""
        recipe = dict(self._paper.recipes.get("files", {}).get(file, {}))
        places = recipe.pop("round", {})
        return seal(self._run.read_shipped(file, **recipe | options).specimens.round(places))

    def curves(self, table: str | None = None) -> Curves:
        """The printed curves of a table, by model or by group and model.

        With no table, they are the curves that the paper prefers, by group.
        """
        printed = {
            curve.id: curve.curve(self._paper.__getitem__) for curve in printed_curves(self._paper)
        }
        if table is None:
            found = Curves({group: printed[id] for group, _, id in self._paper.about["headline"]})
        else:
            self._paper.ids(f"{table}.*.Linf.estimate")
            keys = {id: tuple(id.split(".")[1:]) for id in printed if id.startswith(f"{table}.")}
            # In the order of our own fits, so that a model has one colour in both.
            order = sorted(keys, key=lambda id: [*MODELS, keys[id][-1]].index(keys[id][-1]))
            found = Curves({keys[id] if keys[id][1:] else keys[id][0]: printed[id] for id in order})
        kind = self._paper.about["length_type"]
        found.attrs = {"evidence": "printed", "length_type": kind, "length_unit": "cm"}
        return found

    def printed(self, table: str) -> pd.DataFrame:
        """A table as the paper prints it, with its numbers as text."""
        rows: dict[str, dict[str, Any]] = {}
        for id in self._paper.ids(f"{table}.*.*"):
            _, row, column = id.split(".", 2)
            dates = self._paper.records.get("trips", {}).get(row, {})
            rows.setdefault(row, dict(dates))[column] = self._paper.printed[id].text
        found = pd.DataFrame.from_dict(rows, "index")
        found.attrs = {"evidence": "printed"}
        return found

    def table(self, name: str, result: Any, *, limits: Any = None, source: Any = None) -> None:
        """Show a result beside the printed values, and save it as `<name>.csv`.

        `limits` is a bootstrap whose intervals to use. `source` names the specimens behind a table
        that you built yourself, or is "printed"; a result knows its own.
        """
        self._settle()
        layout = self._paper.recipes.get("tables", {}).get(name, {})
        origin = (
            {"evidence": source}
            if isinstance(source, str)
            else origin_of(result if source is None else source)
        )
        parts = layouts.laid_out(result, layout, self._run.values["confidence"], limits)
        prefix = layout.get("printed", name)
        verdicts = self._judge(result, parts, layout, prefix, origin)
        self._from_tables[name] = verdicts
        self._edited[name] = bool(origin.get("edited"))
        first, *scores = [self._paper.beside(prefix, part) for part in parts]
        self._run.save(name, first.join(scores[0]) if scores else first, origin)
        if "refits" in layout and origin.get("evidence") == "digitised":
            first["verdict"] = [
                self._word(verdicts, layouts.cell_id(prefix, row, "estimate"))
                for row in first.index
            ]
        caption = self._caption(layout.get("caption", f"{name}."))
        if isinstance(result, Result) and not isinstance(result, Mapping):
            self._run.say(*[line.rstrip(".") + "." for line in result._lines()[1:]])
        if not layout.get("hidden"):
            self._show(first, caption, origin)
        for part in scores:
            self._show(part, "The same fits, scored.", origin)
        self._run.caution(*getattr(result, "warnings", ()), *getattr(limits, "warnings", ()))

    def figure(self, name: str, drawing: Any, caption: str, *, source: Any = None) -> None:
        """Show a figure, given its axis or axes, and save it as `<name>.png`.

        `source` names the specimens behind a figure of values that you computed yourself.
        """
        self._settle()
        style.show_origin(page.figure_of(drawing).axes[-1], origin_of(source))
        origins = style.origins(page.figure_of(drawing))
        kinds = {origin.get("evidence") for origin in origins}
        # Each panel is stamped with its own source. The caption warns if any is synthetic.
        if "synthetic" in kinds:
            kinds = {"synthetic"}
        kind = kinds.pop() if len(kinds) == 1 else ""
        edited = self._edited[f"figure {name}"] = any(origin.get("edited") for origin in origins)
        self._run.figure(
            name, drawing, self._caption(caption), {"evidence": kind, "edited": edited}
        )

    def general_rules(self) -> None:
        """Show what the rules that hold for any paper find in this one."""
        texts = [
            found.text
            for found in findings.findings(self._paper, self._arithmetic)
            if found.general
        ]
        page.show_sections({"By the general rules": texts})

    def finding(self, *keys: str) -> None:
        """Show findings by name, as in the `finding` column of `checks.csv`."""
        told = {found["key"] for found in self._paper.recipes["findings"]}
        texts = {found.key: found.text for found in self._findings()}
        for key in keys:
            if key not in told | texts.keys():
                raise DataError(f"There is no finding '{key}'. {suggest(key, texts)}")
            text = texts.get(
                key, f"Not judged: this run does not bear on '{key.replace('_', ' ')}'."
            )
            page.show(f"<blockquote><p>{page.verdict_first(text)}</p></blockquote>", text)

    def finish(self) -> None:
        """Bring the opening summary up to date, and write every table and figure."""
        self._settle()
        self._skipping.off()  # results that cannot be written are no skip
        run = self._run
        found = self._findings()
        checks = findings.checks_table(self._paper, self._verdicts(), found)
        run.save("checks", checks, "")
        run.save("findings", findings.findings_table(found), "")
        order = {finding.key: i for i, finding in enumerate(found)}
        marks = checks[checks.finding != ""].sort_values(
            "finding", key=lambda keys: keys.map(order), kind="stable"
        )
        drawing = plot_verdicts(
            marks.assign(finding=marks.finding.str.replace("_", " ")), by="finding"
        )
        run.figure(
            "checks", drawing, "Each finding, with a mark for each number that it rests on.", ""
        )
        changes = self._changes()
        if changes and not run.changed:  # the record of a changed run must name something
            run.changed = {"specimens": "edited"}
        run.skipped.clear()
        run.finish({
            "Changed run:": changes,
            "Our main findings": self._main(found),
            "In all.": f"{findings.tally(found)} They are under “Checking the printed numbers”.",
        })  # fmt: skip

    def _settle(self) -> None:
        """Take up the parameters as they are now, so that the record is of what ran."""
        try:
            values = parameters.in_notebook(self._run.name, self._namespace)
        except DataError:
            self._skipping.off()
            raise
        if values["data_file"] != self._run.values["data_file"]:
            self._run._inputs.clear()
        self._run.values = values
        self._run.changed = parameters.changes(self._run.name, values)

    def _judge(
        self,
        result: Any,
        parts: list[pd.DataFrame],
        layout: Mapping[str, Any],
        prefix: str,
        origin: Origin,
    ) -> Verdicts:
        values = {id: value for part in parts for id, value in layouts.cells(prefix, part).items()}
        values |= {
            id: values[cell] for id, cell in layout.get("shows", {}).items() if cell in values
        }
        verdicts = refits.beside(self._paper, values, origin, layout.get("why", ""))
        if (
            "refits" in layout
            and isinstance(result, GrowthModels)
            and origin.get("evidence") == "digitised"
        ):
            shipped = self.shipped(layout["refits"])
            for curve in printed_curves(self._paper):
                fit = result.get(tuple(curve.id.split(".")[1:]))
                if fit is not None and refits.is_the_papers(fit, curve, shipped):
                    verdicts |= refits.refitted(self._paper, curve, fit)
        return verdicts

    @staticmethod
    def _word(verdicts: Verdicts, id: str) -> str:
        judged = id in verdicts and verdicts[id].rule == "refit"
        return verdicts[id].outcome.replace("illustrative", "cannot tell") if judged else ""

    def _show(self, table: pd.DataFrame, caption: str, origin: Origin) -> None:
        spelt = table if table.index.name == "shared" else tables.spelt_out(table, self._paper.name)
        shown = tables.with_printed_first(spelt)
        if shown.shape[1] < table.shape[1]:
            caption += " The paper's values come first, and ours are in brackets."
        caption = self._run._caption(caption, origin)
        page.show(table_html(shown.rename(columns=self._paper.names), caption), caption)

    def _caption(self, caption: str) -> str:
        return caption.replace("{level}", f"{100 * self._run.values['confidence']:g}%")

    def _verdicts(self) -> Verdicts:
        return refits.strongest(self._arithmetic, *self._from_tables.values())

    def _findings(self) -> list[findings.Finding]:
        return findings.findings(self._paper, self._verdicts())

    @staticmethod
    def _main(found: list[findings.Finding]) -> list[str]:
        return [finding.text for finding in found if finding.main]

    def _changes(self) -> str:
        changes = [
            f"{key} = {Path(value).name if key == 'data_file' else value}"
            for key, value in self._run.changed.items()
        ]
        if any(self._edited.values()):
            changes.append("the specimens were edited")
        listed = "; ".join(changes)
        return listed and (
            f"{listed}. The tables and figures are from this run, and the text describes the "
            "paper. Verdicts by arithmetic stand. A fit has a verdict only if it is the paper's "
            "model on the points that we ship."
        )
