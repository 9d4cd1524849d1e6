"""Where the fish end, and the rows among them that are called a total.

A row above the last fish is a fish, whatever its values, unless it is called a total or the like.
Only the rows of another shape at the end are compared with the statistics of those above.
"""

import re
from collections.abc import Callable
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd

from paperlib import _released
from paperlib.cautions.caution import Caution
from paperlib.specimens.vocabulary import MISSING, SEXES, word
from papertools.read.headers import Header, tidy
from papertools.read.options import BLANK, Options, Question, option

__getattr__ = _released.former_names(__name__)

# A row that is called just this is a summary, even if its numbers are out of date.
LABELS = re.compile(
    r"(grand |sub-?|\w+ \d+ )?(totals?|totaux|sum|suma|soma|somme|mean|average|avg|promedio"
    r"|moyenne|median?|all|minimum|maximum|count|st ?\.?dev)( of \w+)?\W*(\(.*\))?"
)
# These may also be a site or a code, so their row must be odd in another way too.
LOOSE_LABELS = re.compile(r"(.*\b(total|mean|average|avg)|sd|se|min|max|n)\b.*")
TAIL = 15  # rows at the end that may be a footer without saying so
STATISTICS: dict[str, Callable[..., Any]] = {
    "mean": np.mean,
    "sum": np.sum,
    "count": len,
    "SD": lambda values: np.std(values, ddof=1),
    "SD over n": np.std,
    "SE": lambda values: np.std(values, ddof=1) / np.sqrt(len(values)),
    "variance": lambda values: np.var(values, ddof=1),
}
# A fish can equal these, so they count only in a row that has a label.
ORDER_STATISTICS: dict[str, Callable[..., Any]] = {
    "least": np.min,
    "greatest": np.max,
    "median": np.median,
}


def summary_rows(
    rows: dict[int, list[Any]],
    headers: list[Header],
    measures: list[Header],
    options: Options,
    notes: list[str] | None = None,
) -> dict[int, str]:
    """The summary rows, with the reason for each. Asks about a footer that nothing explains."""
    if not rows or not measures:
        return {}
    columns = zip_longest(*rows.values(), fillvalue="")
    cells = {at: pd.Series(map(str, column), rows, object) for at, column in enumerate(columns)}
    text = pd.DataFrame({at: _for_each(column, tidy) for at, column in cells.items()})
    text = text.reindex(columns=range(max(len(headers), len(cells))), fill_value="")
    measured = [header.position for header in measures]
    numbers = text[measured].apply(lambda column: pd.to_numeric(_for_each(column, word), "coerce"))
    shape = _shapes(text, measured, [h.position for h in headers if h.role == "specimen"])

    found = {at: f"a summary row ('{label}')" for at, label in shape.label[shape.is_called].items()}
    for start in () if options.last_row else shape.tail(TAIL).query("is_apart").index:
        _ask_about_a_tally(text.drop(list(found)), numbers.drop(list(found)), start)
    tail = shape.index[shape.unlike.eq(0)[::-1].cumsum()[::-1] == 0][-TAIL:]  # only odd rows follow
    for at, row in shape.loc[tail.union(shape.index[-1:]).difference(list(found))].iterrows():
        before = int(shape.index[max(shape.index.get_loc(at) - 1, 0)])
        name = _statistic(at, text, numbers.drop(list(found)), row.label)
        is_odd = at in tail and row.unlike + row.is_apart > 1
        is_measured = numbers.loc[at].notna().any()
        is_a_remark = not is_measured and (row.label or row.is_apart)
        is_sure = row.label or numbers.loc[at].count() > 1  # one number may match by chance
        may_be_a_summary = name == "sum" or (name and at in tail)
        if is_odd and name and is_sure:
            found[at] = f"a summary row ({repr(row.label) if row.label else f'the {name} above'})"
        elif at in tail and (is_a_remark or before in found):
            found[at] = "in the footer, below the fish"
        elif is_odd and is_measured and (row.is_apart or row.has_odd_tag) and not options.last_row:
            raise _stray_footer(at, before, shape.index[-1])
        elif may_be_a_summary and notes is not None and not options.last_row:
            said = f"Row {at} was kept as a fish, but it equals the {name} of the rows above."
            advice = f"If it is no fish, leave it out with {option('last_row', before)}."
            notes.append(Caution("last_row", said, advice=advice))
    return found


def _shapes(text: pd.DataFrame, measured: list[int], tags: list[int]) -> pd.DataFrame:
    """For each row: in how many columns it is `unlike` the others, and what else sets it apart."""
    unlike = pd.DataFrame(False, text.index, text.columns)
    is_tagged = pd.Series(False, text.index)
    for at, column in text.items():
        if at in measured:
            places = _for_each(column, _places)
            unlike[at] = places > places[: len(text) // 2 + 1].quantile(0.9, interpolation="lower")
            unlike[at] |= _for_each(column, lambda it: it.isalpha() and word(it) not in MISSING)
        elif (column != "").mean() > 0.7:
            pattern = _for_each(column, lambda cell: re.sub(r"\d+", "0", cell.lower()))
            is_usual = pattern.map(pattern.value_counts()) > 2
            # Names and remarks have no pattern, so among those only a blank stands out.
            unlike[at] = (column == "") | (~is_usual & (is_usual.mean() > 0.5))
            if at in tags:
                is_tagged |= ~unlike[at] & _for_each(pattern, _is_like_a_tag)
    first = pd.Series([next(filter(None, row), "") for row in text.to_numpy()], text.index, object)
    is_rare = first.map(first.value_counts()) < max(len(text) / 3, 2)
    label = _for_each(first.where(is_rare & ~is_tagged, ""), _as_a_label)
    is_called = _for_each(label, lambda cell: bool(LABELS.fullmatch(word(cell))))
    is_called |= label.str.lower().str.fullmatch(LOOSE_LABELS) & (unlike.sum(axis=1) > 1)
    has_sex = text[is_called].map(word).isin(SEXES.keys()).any(axis=1)
    has_sex = has_sex.reindex(text.index, fill_value=False)
    has_odd_tag = unlike[tags].any(axis=1) & (label != "")
    return pd.DataFrame(
        {
            "unlike": unlike.sum(axis=1).mask(is_tagged, 0),
            "label": label,
            "is_called": is_called & (~has_sex | has_odd_tag),
            "has_odd_tag": has_odd_tag,
            "is_apart": text.index.to_series().diff() > 1,  # it follows an empty row
        }
    )


def _is_like_a_tag(pattern: str) -> bool:
    return "0" in pattern and pattern != "0" and not re.search(r"\b(mean|total)\b", pattern)


def _as_a_label(cell: str) -> str:
    return cell if cell[:1].isalpha() and word(cell) not in SEXES else ""


def _statistic(at: int, text: pd.DataFrame, numbers: pd.DataFrame, label: str) -> str:
    """What the row's numbers are of the fish above, or of one sex."""
    own = numbers.loc[at].dropna()
    above = numbers.loc[: at - 1, own.index]
    samples = [above]
    for column, cell in text.loc[at].items():
        if word(cell) in SEXES:
            samples.append(above[text.loc[above.index, column] == cell])
    half = [0.5 * 10.0 ** -_places(cell) for cell in text.loc[at, own.index]]
    for name, statistic in (STATISTICS | (ORDER_STATISTICS if label else {})).items():
        for sample in samples:
            if len(own) and sample.count().min() > 2:
                values = [statistic(column.dropna().to_numpy()) for _, column in sample.items()]
                if np.isclose(own, values, rtol=1e-9, atol=half).all():
                    return name
    return ""


def _ask_about_a_tally(text: pd.DataFrame, numbers: pd.DataFrame, start: int) -> None:
    """Rows such as "F, 9" and "M, 15" look like fish, but they count or average those above."""
    above, pair = text.loc[: start - 1], text.loc[start:].head(2)
    counts = pair[0].map(above[0].value_counts()).where(lambda n: n > 1).map("{:.0f}".format)
    are_counts = pair.loc[:, 1:].eq(counts, axis=0).any(axis=1).all()
    are_means = all(_statistic(at, text, numbers, "") == "mean" for at in pair.index)
    if pair[0].nunique() == 2 and (are_counts or are_means):
        raise _stray_footer(start, above.index[-1], text.index[-1])


def _stray_footer(start: int, before: int, end: int) -> Question:
    return Question(
        f"The rows from {start} on look like a footer, not like the fish above them. Leave them "
        f"out with {option('last_row', int(before))}. If they are fish, keep them with "
        f"{option('last_row', int(end))}.",
        blanks={"last_row": BLANK},
        meanwhile={"last_row": int(before)},
    )


def _for_each(column: pd.Series, work: Callable[[str], Any]) -> pd.Series:
    """Most cells repeat, so each different one is worked on once."""
    return column.map({cell: work(cell) for cell in column.unique()})


def _places(text: str) -> int:
    return len(re.sub(r"^[^.,]*$|.*[.,]", "", text).rstrip("0"))
