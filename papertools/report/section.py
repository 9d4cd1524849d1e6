"""One section of a report: what it shows, what it saves, and what it adds to the summary."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from html import escape
from typing import Any

import pandas as pd
from IPython.display import display

from paperlib import style
from paperlib.between_groups import GroupTest
from paperlib.errors import DataError, MissingColumn, attempt_each
from paperlib.fits import merged
from paperlib.formatting import p_is
from papertools.output import Output, joined, with_source
from papertools.present import page
from papertools.report.study import Study, apart


@dataclass(repr=False, eq=False)
class Section(Output):
    """One part of a report. It shows itself in a notebook. Each `_section` function makes one.

    Attributes
    ----------
    tables, figures : dict
        What the report saves, under its file name.
    fits : dict
        The results behind them.
    findings, methods : list of str
        Sentences for the report's summary, and for its methods.
    warnings : list of tuple
        Each caution, as its subject and its sentence.
    skipped : dict
        The reason for each part that the data did not allow.
    divided_by : str
        The unused column that explains most of the scatter about its fits, if there is one.
    """

    title: str
    study: Study
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    figures: dict[str, bytes] = field(default_factory=dict)
    fits: dict[str, Any] = field(default_factory=dict)
    findings: list[str] = field(default_factory=list)
    methods: list[str] = field(default_factory=list)
    warnings: list[tuple[str, str]] = field(default_factory=list)
    skipped: dict[str, str] = field(default_factory=dict)
    _outputs: list[tuple[dict[str, str], dict[str, Any]]] = field(default_factory=list)
    divided_by: str = ""

    def _emit(self, data: dict[str, Any], metadata: dict[str, Any] | None = None) -> None:
        self._outputs.append((data, metadata or {}))

    def table(
        self, name: str, table: pd.DataFrame, caption: str, shown: pd.DataFrame | None = None
    ) -> None:
        """Keep a table. `shown` is the same in a reader's words, if those differ."""
        self.tables[name] = table
        self._show_table(table if shown is None else shown, self._caption(caption))

    def figure(self, name: str, drawing: Any, caption: str) -> None:
        """Keep a figure, with copies that are fit to print."""
        figure = page.figure_of(drawing)
        style.stamp(figure, self.study.origin.get("evidence", ""), changed=False)
        self._show_figure(figure, self._caption(caption))
        figure.set_layout_engine(None)  # it has been laid out, which is half the cost of a copy
        for kind in ("png", "svg"):
            self.figures[f"{name}.{kind}"] = page.rendered(figure, kind, dpi=300)

    def caution(self, about: str, results: Mapping[Any, Any]) -> None:
        """Keep the warnings of several results, and show each once."""
        said = {key: getattr(result, "warnings", result) for key, result in results.items()}
        for key, sentences in said.items():
            parts = key if isinstance(key, tuple) else (key,)
            whose = ", ".join(filter(None, [about, *parts]))
            self.warnings += [(whose, sentence) for sentence in sentences]
        self._show_warnings(said.get("") or merged(said))

    def attempt(self, title: str) -> AbstractContextManager[None]:
        """A part that the data may not allow. If so, say why, and let the rest go on."""
        return self._skippable(title)

    def each(
        self, title: str, groups: Mapping[str, Any], analyse: Callable[[Any], Any]
    ) -> dict[str, Any]:
        """Analyse every group that can be, and say why any cannot."""
        results, problems = attempt_each(groups, analyse)
        for group, problem in problems.items():
            self._skip(f"{title}, {self.study.name(group)}", problem)
        return results

    def compare(
        self,
        name: str,
        topic: str,
        groups: Mapping[str, pd.DataFrame],
        test: Callable[[pd.DataFrame], Any],
        findings: Mapping[str, str] | None = None,
        doubts: Sequence[str] = (),
    ) -> Any:
        """Test for a difference between these groups, and say how it came out.

        `findings` has each group's sentence. If the groups differ they lead, and "all" follows.
        `doubts` are the warnings for a test that gives only a table.
        """
        study = self.study
        title = f"{topic} compared between {study.between}"
        said = dict(findings or {})
        result = None
        with self.attempt(title):
            if study.by not in study.fish:
                raise MissingColumn("", study.by)
            parts = apart(dict(groups))
            if len(parts) < 2:
                raise DataError("A comparison needs two or more groups that can be fitted.")
            result = test(pd.concat(parts.values(), ignore_index=True))
        if result is None:
            self.findings += said.values()
            return None

        is_test = isinstance(result, GroupTest)
        file = re.sub(r"\W+", "_", study.by.lower(), flags=re.ASCII).strip("_")[:40] or "group"
        names = ", ".join(map(study.name, parts))
        which = "p of F" if is_test and result.p_f is not None else "p"
        caption = f"{topic} compared: {names}. A small {which} means a difference."
        self.table(f"{name}_by_{file}", result.table() if is_test else result, caption)
        doubts = result.warnings if is_test else doubts
        self.caution(title, {"": doubts})

        differ, decision, grounds = _outcome(result)
        verdict = f"{topic} {decision} between {study.between} ({grounds})."
        left_out = [study.name(group) for group in apart(study.groups()) if group not in parts]
        if left_out:
            verdict += f" That test leaves out {' and '.join(left_out)}, which could not be fitted."
        verdict = joined(verdict, *doubts)
        if not differ:
            self.findings += [*said.values(), verdict]
            return result
        pooled = said.pop("all", None)
        self.findings += [verdict, *said.values()]
        if pooled:
            self.findings.append(f"{pooled} That mixes groups which differ, so quote theirs.")
        return result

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
        return with_source(caption, self.study.origin.get("evidence"))

    def _ipython_display_(self) -> None:
        for data, metadata in self._outputs:
            display(data, metadata=metadata, raw=True)

    def __repr__(self) -> str:
        return "\n".join(
            [self.title, *self.findings, *(f"Caution. {text}" for _, text in self.warnings)]
        )


def _outcome(result: GroupTest | pd.DataFrame) -> tuple[bool, str, str]:
    """Whether the groups differ, in words too, and the p-value. A table is an ANCOVA's."""
    if isinstance(result, GroupTest):
        decision = "differs" if result.differ else "does not clearly differ"
        return result.differ, decision, result._grounds
    part = "slope" if result.p["slope"] < 0.05 else "intercept"
    differ = bool(result.p[part] < 0.05)
    decision = f"differs in {part}" if differ else "does not clearly differ"
    return differ, decision, p_is(result.p[part])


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


def doubt_about(fit: Any) -> str:
    """What should follow a fit's numbers. That the model is wrong is said in full."""
    wrong_model = joined(fit.misfit, getattr(fit, "_outranked", ""))
    if wrong_model:
        return f" {wrong_model}"
    return " This fit carries a caution." if fit.warnings else ""


def beyond(fit: Any, derived: Any) -> list[str]:
    """The warnings of a bootstrap that its fit, which is shown beside it, does not already give."""
    return [warning for warning in derived.warnings if warning not in fit.warnings]
