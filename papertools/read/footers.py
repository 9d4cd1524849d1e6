"""Where the fish end, and the rows among them that are called a total.

A row above the last fish is a fish, whatever its values, unless it is called a total or the like.
Only the rows of another shape at the end are compared with the statistics of those above.
"""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from paperlib import _released
from paperlib.cautions.caution import Caution
from paperlib.specimens.vocabulary import MISSING, SEXES, UNSEXED, word
from papertools.read.headers import Header, for_each, tidy
from papertools.read.options import BLANK, Options, Question, option

__getattr__ = _released.former_names(__name__)

# A row that is called just this is a summary, even if its numbers are out of date.
LABELS = re.compile(
    r"(grand |sub-?|\w+ \d+ )?(totals?|totaux|sum|suma|soma|somme|mean|average|avg|promedio"
    r"|moyenne|median?|all|minimum|maximum|count|st ?\.?dev)( of \w+)?\W*(\(.*\))?"
)
# These may also be part of a site's name, so their row must be odd in another way too.
LOOSE_LABELS = re.compile(r"\b(?:total|mean|average|avg)\b", re.IGNORECASE)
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
    cells = {h.position: [str(h.cell(row)) for row in rows.values()] for h in headers}
    text = pd.DataFrame(cells, list(rows), dtype=object).apply(for_each, work=tidy)
    measured = text[[header.position for header in measures]].apply(for_each, work=word)
    numbers = measured.apply(pd.to_numeric, errors="coerce")
    shape = _shapes(text, numbers, headers)
    found = {at: f"a summary row ('{label}')" for at, label in shape.label[shape.is_called].items()}
    shape, text, numbers = (it.drop(list(found)) for it in (shape, text, numbers))
    for start in () if options.last_row else shape.tail(TAIL).query("is_apart").index:
        _ask_about_a_tally(text, numbers, start)

    last_fish = max(shape.index[shape.unlike == 0], default=0)
    for at, row in shape.loc[last_fish + 1 :].tail(TAIL).iterrows():
        name = _statistic(at, text, numbers)
        is_set_off = row.is_apart or row.before in found
        is_odd = row.unlike + is_set_off > 1
        is_no_chance = name and (name == "sum" or numbers.loc[at].count() > 1)
        if is_odd and ((name and row.label) or (is_no_chance and name in STATISTICS)):
            found[at] = f"a summary row ({repr(row.label) if row.label else f'the {name} above'})"
        elif row.is_a_remark or (row.before in found and not row.is_like_a_fish):
            found[at] = "in the footer, below the fish"
        elif is_odd and (is_set_off or row.is_misplaced or is_no_chance) and not options.last_row:
            raise _stray_footer(at, row.before, max(rows))
        numbers = numbers.drop(list(found), errors="ignore")

    for at, row in shape.loc[numbers.index[-1:]].iterrows():
        name = _statistic(at, text, numbers)
        is_doubted = name == "sum" or (row.unlike and name in STATISTICS)
        if is_doubted and notes is not None and not options.last_row:
            said = f"Row {at} was kept as a fish, but it equals the {name} of the rows above."
            advice = f"If it is no fish, leave it out with {option('last_row', row.before)}."
            notes.append(Caution("last_row", said, advice=advice))
    return found


def _shapes(text: pd.DataFrame, numbers: pd.DataFrame, headers: list[Header]) -> pd.DataFrame:
    """For each row: in how many ways it is `unlike` the others, and what else sets it apart."""
    unusual = text.apply(lambda column: _are_unusual(column, column.name in numbers))
    tags = [header.position for header in headers if header.role == "specimen"]
    is_tagged = (text[tags].apply(for_each, work=_is_like_a_tag) & ~unusual[tags]).any(axis=1)
    is_blank = (text[numbers.columns] == "").all(axis=1)
    is_blank &= is_blank.mean() < 0.3
    first = pd.Series([next(filter(None, row), "") for row in text.to_numpy()], text.index, object)
    is_rare = first.map(first.value_counts()) < max(len(text) / 3, 2)
    label = for_each(first.where(is_rare & ~is_tagged, ""), _as_a_label)
    others = text.drop(columns=[*tags, *numbers.columns])
    has_sex = others.apply(for_each, work=lambda cell: word(cell) in SEXES).any(axis=1)

    shape = pd.DataFrame({"label": label})
    shape["unlike"] = (unusual.sum(axis=1) + is_blank).mask(is_tagged, 0)
    shape["before"] = text.index.to_series().shift(fill_value=text.index[0])
    shape["is_apart"] = text.index - shape.before > 1  # it follows an empty row
    shape["is_like_a_fish"] = has_sex & numbers.notna().any(axis=1)
    is_unexplained = shape.is_apart | (~has_sex & (is_blank | (label != "")))
    shape["is_a_remark"] = numbers.isna().all(axis=1) & is_unexplained
    # The label stands where a tag, a sex or a number should.
    known = [header.position for header in headers if header.role]
    shape["is_misplaced"] = (unusual & text.eq(label, axis=0))[known].any(axis=1) & (label != "")

    words = for_each(label, word)
    is_headed = (label != "") & (shape.is_misplaced | (shape.unlike > 1))
    is_loosely = words.str.contains(LOOSE_LABELS) & is_headed
    is_called = (words.str.fullmatch(LABELS) | is_loosely) & (shape.is_misplaced | ~has_sex)
    goes_on = is_headed & ~has_sex & ~is_called  # as "St. dev." does, under "Mean"
    return shape.assign(is_called=is_called.groupby((~goes_on).cumsum()).transform("first"))


def _are_unusual(column: pd.Series, is_measured: bool) -> pd.Series:
    """A measurement is, if it is a word or has many decimals. Any other cell is, by its pattern."""
    if is_measured:
        places = for_each(column, _places)
        usual = places[: len(column) // 2 + 1].quantile(0.9, interpolation="lower")
        is_a_word = for_each(column, lambda cell: cell.isalpha() and word(cell) not in MISSING)
        return (places > usual) | is_a_word
    pattern = for_each(column, lambda cell: re.sub(r"\d+", "0", cell.lower()))
    is_usual = pattern.map(pattern.value_counts()) > 2
    # Names and remarks have no pattern, so among those only a blank stands out.
    stands_out = (column == "") | (~is_usual & (is_usual.mean() > 0.5))
    return stands_out & ((column != "").mean() > 0.7)


def _is_like_a_tag(cell: str) -> bool:
    return bool(re.search(r"\d", cell)) and not cell.isdigit() and not LOOSE_LABELS.search(cell)


def _as_a_label(cell: str) -> str:
    is_a_word = cell[:1].isalpha() or "% " in cell
    return cell if is_a_word and word(cell) not in (*SEXES, *UNSEXED, *MISSING) else ""


def _statistic(at: int, text: pd.DataFrame, numbers: pd.DataFrame) -> str:
    """What the row's numbers are of the fish above, or of one sex."""
    own = numbers.loc[at].dropna()
    above = numbers.loc[: at - 1, own.index]
    samples = [above]
    for column, cell in text.loc[at].items():
        if word(cell) in SEXES:
            samples.append(above[text.loc[above.index, column] == cell])
    half = [0.5 * 10.0 ** -_places(cell) for cell in text.loc[at, own.index]]
    for name, statistic in (STATISTICS | ORDER_STATISTICS).items():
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
    are_means = all(_statistic(at, text, numbers) == "mean" for at in pair.index)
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


def _places(text: str) -> int:
    return len(re.sub(r"^[^.,]*$|.*[.,]", "", text).rstrip("0"))
