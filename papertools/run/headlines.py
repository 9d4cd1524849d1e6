"""A paper's few headline results, by which one run is compared with another."""

import io
import os
from collections.abc import Mapping
from contextlib import suppress
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from paperlib.errors import DataError
from paperlib.fits import Fits, spelt
from paperlib.formatting import framed_table, p_value, rounded
from paperlib.origin import origin_of
from papertools.output import without_advice
from papertools.present import page
from papertools.run.home import REFRESHING, home

LENGTHS = ("Linf", "L0", "x50", "x95")
DATA = {
    "digitised": "digitised points",
    "synthetic": "SYNTHETIC stand-in",
    "supplied": "your file",
}
INTERVALS = {"profile": "profile likelihood", "bootstrap": "the bootstrap"}
NOT_MADE = "not made"


def rows(label: str, result: Any, name: str, unit: str, level: float) -> pd.DataFrame:
    """The rows of `headline.csv` for one estimate: one for each group, if the result has groups."""
    results = {label: result}
    if isinstance(result, Fits):
        results = {f"{label}, {spelt(group)}": fit for group, fit in result.items()}
    return pd.DataFrame([_row(text, fit, name, unit, level) for text, fit in results.items()])


def _row(label: str, result: Any, name: str, unit: str, level: float) -> dict[str, Any]:
    evidence = origin_of(result).get("evidence", "supplied")
    estimate = _estimate(result, name, level)
    caution = " ".join(result.warnings)
    if unit == "years" and estimate["estimate"] < 0:
        caution = f"An age below zero means nothing: the curve starts above that length. {caution}"
    if name in LENGTHS:
        unit = result.data.attrs.get("length_unit") or ""
    elif name == "k":
        unit = "per year"
    return {
        "result": label,
        "unit": unit,
        **estimate,
        "level": level,
        "model": result.name if hasattr(result, "asymptote_identified") else "",
        "evidence": evidence,
        "caution": caution.strip() if evidence == "supplied" else without_advice(caution),
    }


def _estimate(result: Any, name: str, level: float) -> dict[str, Any]:
    found = {"estimate": np.nan, "lower": np.nan, "upper": np.nan, "interval": ""}
    if not getattr(result, "asymptote_identified", True):
        return found  # its L∞ and k only draw a curve
    if hasattr(result, "profile_intervals"):
        found["estimate"] = result.params[name]
        with suppress(DataError):  # such as an ogive with no overlap
            found |= _limits(result.profile_intervals(level), name, "profile")
    elif hasattr(result, "samples"):
        found |= _limits(result.intervals(level), name, "bootstrap")
    else:
        found["estimate"] = getattr(result, name)
    return found


def _limits(intervals: pd.DataFrame, name: str, method: str) -> dict[str, Any]:
    return {**intervals.loc[name, ["estimate", "lower", "upper"]], "interval": method}


def read(content: bytes) -> pd.DataFrame:
    """The table in a `headline.csv`."""
    table = pd.read_csv(io.BytesIO(content), encoding="utf-8-sig")
    words = ["unit", "interval", "model", "caution"]
    return table.astype(dict.fromkeys(words, object)).fillna(dict.fromkeys(words, ""))


def file_of(paper: str) -> str:
    return f"tables/{paper}/headline.csv"


def with_default(paper: str, runs: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """These runs, after the default run, whose results `make` has kept."""
    path = home() / file_of(paper)
    if path.is_file():
        return {"Default run": read(path.read_bytes()), **runs}
    return dict(runs)


def other_results(paper: str, files: Mapping[str, bytes]) -> list[str]:
    """The tables whose estimates are not the default run's, as after an edit to a cell."""
    if REFRESHING in os.environ or not (home() / file_of(paper)).is_file():
        return []  # this is the new default, or it is an earlier release's, since corrected
    return [
        Path(name).name
        for name, content in files.items()
        if name.endswith(".csv")
        and (home() / name).is_file()
        and not _same_estimates(content, (home() / name).read_bytes())
    ]


def _same_estimates(fresh: bytes, old: bytes) -> bool:
    """Within 1%. Intervals are passed over, since another NumPy may draw other resamples."""
    try:
        one, two = (pd.read_csv(io.BytesIO(t)).filter(["estimate", "chi2"]) for t in (fresh, old))
        return one.shape == two.shape and np.allclose(one, two, rtol=0.01, equal_nan=True)
    except (TypeError, ValueError):  # the default's copy is damaged, and so tells nothing
        return True


def _source(results: pd.DataFrame) -> str:
    return " and ".join(DATA[kind] for kind in results.evidence.unique())


def _value(row: Any) -> str:
    if np.isnan(row.estimate):
        return "cannot be estimated"
    if row.result.startswith("p "):
        return p_value(row.estimate)
    return f"{_rounded(row.estimate)} {row.unit}".strip()


def _rounded(value: float) -> str:
    return rounded(float(value), 4 if abs(value) >= 10 else 3)


def _by_result(runs: Mapping[str, pd.DataFrame]) -> dict[str, list[Any]]:
    """Each result's row in every run, or None where a run lacks it."""
    indexed = [{row.result: row for row in results.itertuples()} for results in runs.values()]
    labels = dict.fromkeys(label for run in indexed for label in run)
    return {label: [run.get(label) for run in indexed] for label in labels}


def _models(found: list[Any]) -> set[str]:
    return {row.model for row in found if row and row.model}


def _small(*remarks: str) -> str:
    return "".join(f"<br><small>{escape(remark)}</small>" for remark in remarks if remark)


def _cell(row: Any, name_the_model: bool) -> str:
    """A value, over its interval and its model."""
    if row is None:
        return NOT_MADE
    interval = ""
    if not (np.isnan(row.lower) or np.isnan(row.upper)):
        interval = f"{_rounded(row.lower)} to {_rounded(row.upper)}"
    doubt = "in doubt" if row.caution else ""
    return escape(_value(row)) + _small(interval, row.model if name_the_model else "", doubt)


def _key(runs: Mapping[str, pd.DataFrame]) -> str:
    """What the ranges and the doubts mean."""
    everything = pd.concat(runs.values())
    levels = [f"{100 * results.level.iloc[0]:g}%" for results in runs.values()]
    methods = [words for method, words in INTERVALS.items() if method in set(everything.interval)]
    said = ""
    if methods and len(set(levels)) == 1:
        said = f"Ranges are {levels[0]} intervals, by {' or '.join(methods)}."
    elif methods:
        said = (
            f"Ranges are intervals by {' or '.join(methods)}: {', '.join(levels)}, in that order."
        )
    if (everything.caution != "").any():
        said += (
            " A result is in doubt if its fit has a caution, which is in that run's headline.csv."
        )
    return said.strip()


def as_html(runs: Mapping[str, pd.DataFrame]) -> str:
    """A row for each result, and a column for each run."""
    titles = [f"<th>{escape(run)}{_small(_source(results))}</th>" for run, results in runs.items()]
    body = ""
    for label, found in _by_result(runs).items():
        models = _models(found)
        shared = _small(*models) if len(models) == 1 else ""
        cells = "".join(f"<td>{_cell(row, len(models) > 1)}</td>" for row in found)
        body += f'<tr><td class="text" style="text-align:left">{escape(label)}{shared}</td>'
        body += f"{cells}</tr>\n"
    table = framed_table(f"<tr><th></th>{''.join(titles)}</tr>", body, "The headline results.")
    return f'{table}<p class="legend">{escape(_key(runs))}</p>'


def as_text(runs: Mapping[str, pd.DataFrame]) -> list[str]:
    """The same for a terminal, which has no room for the intervals."""
    lines = [["", *runs], ["", *(f"({_source(results)})" for results in runs.values())]]
    for label, found in _by_result(runs).items():
        values = [_value(row) + (" *" if row.caution else "") if row else NOT_MADE for row in found]
        lines.append([label, *values])
        if len(_models(found)) > 1:
            lines.append(["", *(row.model if row else "" for row in found)])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    padded = ["   ".join(map(str.ljust, line, widths)).rstrip() for line in lines]
    if any((results.caution != "").any() for results in runs.values()):
        padded.append("* In doubt: its fit has a caution, which is in that run's headline.csv.")
    return padded


def opening(paper: str, changes: list[str], results: pd.DataFrame | None) -> dict[str, str]:
    """What a changed run shows first: what was changed, and what that did."""
    notice = (
        f"{'; '.join(changes)}. The tables and figures are from this run. Verdicts by arithmetic "
        "stand. A fit has a verdict only if it is the paper's model on the points that we ship."
    )
    html = page.paragraph(notice, "Changed run:")
    plain = [f"Changed run: {notice}"]
    if results is not None:
        runs = with_default(paper, {"This run": results})
        html += as_html(runs)
        plain += as_text(runs)
    return page.bundle(f'<div class="changed-run">{html}</div>', "\n".join(plain))
