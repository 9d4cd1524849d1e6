"""Which rows are one fish, when a fish fills several, with or without a tag.

Its rows share its tag or its sizes, and one column tells them apart, such as the number of the
band, its year, or the reader. Strangers of one size would often agree in that column.
"""

from functools import partial

import numpy as np
import pandas as pd
from scipy.special import bdtr

from paperlib.errors import first_few
from paperlib.specimens.vocabulary import MISSING, word
from papertools.read.headers import Header, having, tidy
from papertools.read.layout import Layout
from papertools.read.options import IGNORE, Options, Question, option

MOSTLY = 0.9
SAMPLE = 2000  # rows, which are enough to show how a file is laid out
CHANCE = 0.001
FEW = 4
KNOWN = ("band", "reader", "age")


def filled_down(layout: Layout, options: Options, notes: list[str]) -> Layout:
    """Some sheets give a fish's tag, sex or sizes in only the first or the last of its rows."""
    columns = partial(having, layout.headers, options)
    often_blank = [h for h in layout.headers if 0.3 < (layout.column(h, SAMPLE) == "").mean() < 1]
    sizes = ["length", "weight"] if set(columns("length")) & set(often_blank) else []
    own = [header for header in columns("specimen", "sex", *sizes) if header in often_blank]
    if not own or options.band == IGNORE:
        return layout
    table = layout.table()
    is_named = table[own].notna().any(axis=1)
    fish = is_named.cumsum()
    parts = _parts(layout, fish, layout.headers, columns("band", "reader"))
    # A named row is its fish's last if it carries on from the row above, and not into the next.
    goes_on = pd.to_numeric(table[parts or own[0]], errors="coerce").diff().abs() == 1
    is_last = goes_on[is_named].sum() > goes_on[is_named.shift(fill_value=False)].sum()
    if is_named.iloc[-1] and (is_last or not is_named.iloc[0]):
        fish = is_named.shift(fill_value=True).cumsum()
    if tags := [header for header in columns("specimen") if header not in own]:
        fish = _runs(*(table[tag] for tag in (tags if options.specimen else tags[-1:])))
    if (table[columns("length")].groupby(fish).nunique().le(1).mean() > MOSTLY).all():
        parts = _parts(layout, fish, layout.headers, columns("band", "reader"))
    else:  # a row with its own length may be a pup or the next hook, unless it has its own age
        parts = _parts(layout, fish, columns("band", "age"), [])
    if parts is None:
        return layout
    notes.append(f"A row with no '{own[0].name}' took that of its fish's other rows.")
    return layout.holding(table.fillna(table[own].groupby(fish).transform("first")))


def joined_tags(columns: list[pd.Series]) -> pd.Series:
    """One name for a fish that several columns identify. It is blank if any of those is."""
    first, *others = (column.fillna("").astype(str) for column in columns)
    is_whole = pd.concat([first, *others], axis=1).ne("").all(axis=1)
    return first.str.cat(others, sep=" / ").where(is_whole, "") if others else first


def require_one_length(layout: Layout, options: Options, fish: pd.Series) -> None:
    """Rows that are about to become one fish must agree on its length at capture."""
    for header in having(layout.headers, options, "length")[:1]:
        cells = layout.column(header).map(word)[fish.index]
        cells = cells[~cells.isin(MISSING)]
        differ = cells.groupby(fish).transform("nunique") > 1
        if not differ.any():
            return
        first = cells[differ][fish[differ[differ].index] == fish[differ.idxmax()]]
        tags = [it.name for it in having(layout.headers, options, "specimen")]
        both = option("specimen", ",".join([*tags, header.name]))
        raise Question(
            f"Rows {first_few(first.index, 12)} seem to be one fish, but '{header.name}' gives it "
            f"the lengths {first_few(first.unique())}. If that is a slip, correct it. If they are "
            f"different fish, give each its own tag, or tell them apart with {both}.",
            meanwhile={"specimen": ",".join([*tags, header.name])},
        )


def fish_of_rows(layout: Layout, options: Options) -> tuple[pd.Series, Header | None]:
    """A number for each row's fish, and any column that tells the rows of one fish apart."""
    columns = partial(having, layout.headers, options)
    named = columns("band") if options.band else []
    sizes = [*map(layout.column, columns("length", "weight", "sex", "technique"))]
    fish = pd.Series(list(layout.rows), layout.rows)
    tags = [layout.column(header).map(tidy) for header in columns("specimen")]
    if options.specimen and tags:
        tags = [joined_tags(tags)]
    if not (tag := max(tags, key=pd.Series.nunique, default=fish)).is_unique:
        tag = tag.mask(tag == "", _runs(tag, *sizes).map("untagged {}".format))
        again = tag[tag.duplicated(keep=False)]
        # Numbers may start again in each haul, so a tag with several sizes is several fish.
        if any(_differs(size[size != ""], again) for size in sizes):
            sizes.append(tag)
        else:
            fish = _alike(tag)
            parts = _parts(layout, fish, named or layout.headers, columns("band", "age"))
            are_copies = len(again) > max(0.8 * len(tag), 5) or (named and len(again))
            if parts or are_copies:
                return fish, parts or (named or columns("specimen"))[0]
    found = _by_sizes(layout, sizes, named, columns("band", "age")) if columns("length") else None
    return found or (fish, None)


def _by_sizes(
    layout: Layout, sizes: list[pd.Series], named: list[Header], known: list[Header]
) -> tuple[pd.Series, Header] | None:
    """For rows with no tags, or with a tag for each row. The first of the sizes is the length."""
    runs = _runs(*sizes)
    by_length = _runs(sizes[0])
    repeats = by_length.duplicated()
    is_clear = repeats.mean() >= 0.5 and _are_jumbled(sizes[0][~repeats])
    # A survey may take one fish of each length from every haul. So rows that stand apart are one
    # fish only by a band, an age, or a column with few values, such as the readers.
    few = [header for header in layout.headers if layout.column(header, SAMPLE).nunique() <= FEW]
    for fish, possible in [(runs, layout.headers), (_alike(*sizes), known + few)]:
        if parts := _parts(layout, fish, named or possible, named):
            # Two untagged fish of one size each have a first band.
            cells = layout.column(parts).map(word)
            again = fish.groupby([fish, cells]).cumcount()
            if not is_clear or (again.mean() < 0.3 and cells.nunique() < len(cells) / 3):
                return _alike(fish, again.groupby(fish).cummax() if fish is runs else again), parts
    for header in _known_first(named or few + layout.headers) if is_clear else ():
        if _runs(by_length, layout.column(header)).max() > 1.5 * by_length.max():
            return by_length, header
    return None


def _differs(size: pd.Series, tags: pd.Series) -> bool:
    of_each = size.groupby(tags)
    return bool((of_each.nunique() > 1).sum() > 0.3 * (of_each.size() > 1).sum())


def _runs(*columns: pd.Series) -> pd.Series:
    alike = _alike(*columns)
    return (alike != alike.shift()).cumsum()


def _alike(first: pd.Series, *others: pd.Series) -> pd.Series:
    return first.groupby([first, *others], dropna=False, sort=False).ngroup()


def _are_jumbled(lengths: pd.Series) -> bool:
    """Whether they go up and down by long steps, so that neighbours would seldom be equal."""
    steps = pd.to_numeric(lengths.head(SAMPLE).map(word), errors="coerce").diff().dropna()
    are_long = steps.abs().median() > 4 * steps.abs().min()
    return bool(are_long and np.sign(steps).diff().abs().mean() > 1)


def _known_first(headers: list[Header]) -> list[Header]:
    return sorted(headers, key=lambda h: KNOWN.index(h.role) if h.role in KNOWN else len(KNOWN))


def _parts(
    layout: Layout, fish: pd.Series, possible: list[Header], likely: list[Header]
) -> Header | None:
    """The column in which a fish's rows seldom agree. It must beat chance, or be `likely`."""
    fish = fish[fish.isin(fish.unique()[: SAMPLE // 4])].head(2 * SAMPLE)
    is_next = fish.duplicated()
    for header in _known_first(possible) if is_next.mean() > 0.2 else ():
        cells = pd.Series({row: word(header.cell(layout.rows[row])) for row in fish.index})
        if pd.to_numeric(cells, errors="coerce").diff()[~is_next].eq(1).mean() > 0.5:
            continue  # it numbers all the rows, and not one fish's alone
        cells = cells[cells != ""]
        pairs = _pairs(fish[cells.index])
        agreeing = _pairs(_alike(fish[cells.index], cells))
        usual = _pairs(cells) / max(_pairs(cells.notna()), 1)
        is_no_chance = header in likely or bdtr(agreeing, pairs, usual) < CHANCE
        is_seldom = 2 * pairs > is_next.sum() and agreeing <= pairs * usual / 3 and is_no_chance
        # Or each of its few values has the very same fish.
        is_even = 1 < cells.nunique() <= FEW and pd.crosstab(fish, cells).nunique(axis=1).max() == 1
        if is_seldom or (is_even and fish.nunique() > 2):
            return header
    return None


def _pairs(values: pd.Series) -> int:
    """How many pairs of rows have the same value."""
    counts = values.value_counts()
    return int((counts * (counts - 1) // 2).sum())
