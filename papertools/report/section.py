"""One section of a report: what it shows, what it saves, and what it adds to the summary."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from html import escape
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from IPython.display import display

from paperlib import style
from paperlib.between_groups import GroupTest
from paperlib.errors import DataError, MissingColumn
from paperlib.fits import merged
from paperlib.formatting import SOURCES, p_is, warnings_html
from papertools.present import page
from papertools.read.options import how_to_supply
from papertools.report.study import Study, apart


@dataclass(repr=False, eq=False)
class Section:
    """`tables` and `figures` are by file name, and `findings` are sentences for the summary."""

    title: str
    study: Study
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    figures: dict[str, bytes] = field(default_factory=dict)
    fits: dict[str, Any] = field(default_factory=dict)
    findings: list[str] = field(default_factory=list)
    methods: list[str] = field(default_factory=list)
    warnings: list[tuple[str, str]] = field(default_factory=list)  # a subject, and a sentence
    skipped: dict[str, str] = field(default_factory=dict)
    _outputs: list[tuple[dict[str, str], dict[str, Any]]] = field(default_factory=list)

    def say(self, *sentences: str, lead: str = "") -> None:
        if text := " ".join(filter(None, sentences)):
            self._outputs.append(
                (page.bundle(page.paragraph(text, lead), f"{lead} {text}".strip()), {})
            )

    def table(
        self, name: str, table: pd.DataFrame, caption: str, shown: pd.DataFrame | None = None
    ) -> None:
        """Keep a table. `shown` is the same in a reader's words, if those differ."""
        self.tables[name], caption = table, self._caption(caption)
        shown = table if shown is None else shown
        self._outputs.append((page.table_bundle(shown, caption), {}))

    def figure(self, name: str, drawing: Any, caption: str) -> None:
        figure, caption = page.figure_of(drawing), self._caption(caption)
        style.stamp(figure, self.study.origin.get("evidence", ""), changed=False)
        self._outputs += page.figure_bundles(figure, page.rendered(figure), caption)
        self.figures |= {
            f"{name}.{kind}": page.rendered(figure, kind, 300) for kind in ("png", "svg")
        }
        plt.close(figure)

    def caution(self, about: str, results: Mapping[Any, Any]) -> None:
        """The warnings of several results, each shown once."""
        said = {key: getattr(result, "warnings", result) for key, result in results.items()}
        for key, sentences in said.items():
            whose = ", ".join(filter(None, [about, *(key if isinstance(key, tuple) else [key])]))
            self.warnings += [(whose, sentence) for sentence in sentences]
        if shown := said.get("") or merged(said):
            self._outputs.append((page.bundle(warnings_html(shown), "\n".join(shown)), {}))

    @contextmanager
    def attempt(self, title: str) -> Iterator[None]:
        """A part that the data may not allow. Any other error is a bug, and is not hidden."""
        try:
            yield
        except DataError as problem:
            self.skipped[title] = str(problem)
            if isinstance(problem, MissingColumn):
                self.skipped[title] = how_to_supply(problem.column)
            self.say(self.skipped[title], lead=f"Skipped: {title}.")

    def each(
        self, title: str, groups: Mapping[str, Any], analyse: Callable[[Any], Any]
    ) -> dict[str, Any]:
        """Analyse every group that can be, and say why any cannot."""
        results = {}
        for group, subject in groups.items():
            with self.attempt(f"{title}, {self.study.name(group)}"):
                results[group] = analyse(subject)
        return results

    def compare(
        self,
        name: str,
        topic: str,
        groups: Mapping[str, pd.DataFrame],
        test: Callable[[pd.DataFrame], Any],
    ) -> Any:
        """Test for a difference between these groups, and say how it came out."""
        study, title = self.study, f"{topic} compared between {self.study.between}"
        with self.attempt(title):
            if study.by not in study.fish:
                raise MissingColumn("", study.by)
            if len(parts := apart(dict(groups))) < 2:
                raise DataError("A comparison needs two or more groups that can be fitted.")
            fish = pd.concat(parts.values(), ignore_index=True)
            result = test(fish)
            table = result.table() if isinstance(result, GroupTest) else result
            file = re.sub(r"\W+", "_", study.by.lower(), flags=re.ASCII).strip("_")[:40] or "group"
            names = ", ".join(map(study.name, parts))
            self.table(
                f"{name}_by_{file}",
                table,
                f"{topic} compared: {names}. A small p means a difference.",
            )
            self.caution(title, {"": getattr(result, "warnings", ())})
            if isinstance(result, GroupTest):
                decision = "differs" if result.p < 0.05 else "does not clearly differ"
                self.findings.append(
                    f"{topic} {decision} between {study.between} ({p_is(result.p)})."
                )
            return result
        return None

    def html(self) -> str:
        """The section as part of a page."""
        parts = []
        for data, metadata in self._outputs:
            if "image/png" in data:
                look = metadata["image/png"]
                source = f"data:image/png;base64,{data['image/png']}"
                parts.append(
                    f'<img src="{source}" alt="{escape(look["alt"])}" width="{look["width"]}">'
                )
            else:
                parts.append(data["text/html"])
        return "\n".join(parts)

    def _caption(self, caption: str) -> str:
        return f"{caption} {SOURCES.get(self.study.origin.get('evidence', ''), '')}".strip()

    def _ipython_display_(self) -> None:
        for data, metadata in self._outputs:
            display(data, metadata=metadata, raw=True)

    def __repr__(self) -> str:
        return "\n".join(
            [self.title, *self.findings, *(f"Caution. {text}" for _, text in self.warnings)]
        )


def stated(row: pd.Series, unit: str = "") -> str:
    """An estimate and its interval, as "142.7 cm (135.2 to 150.1)", rounded as a paper would."""
    steps = (1000, 1 if unit == "years" else 10, 1)
    places = sum(not abs(row.estimate) >= step for step in steps)
    estimate, lower, upper = (
        f"{value:.{places}f}".replace("-", "−") for value in (row.estimate, row.lower, row.upper)
    )
    limits = {
        (True, True): f" ({lower} to {upper})",
        (True, False): f" (at least {lower})",
        (False, True): f" (at most {upper})",
        (False, False): "" if math.isnan(row.lower) else " (with no limits)",
    }
    return f"{estimate} {unit}".strip() + limits[math.isfinite(row.lower), math.isfinite(row.upper)]
