"""Which rows are one fish, when a fish fills several, with or without a tag.

Its rows share its tag or its sizes, and one column tells them apart, such as the number of the
band, its year, or the reader. Strangers of one size would often agree in that column.
"""

from functools import partial

import numpy as np
import pandas as pd
from scipy.special import bdtr

from paperlib.specimens.vocabulary import word
from papertools.read.headers import Header, having, tidy
from papertools.read.layout import Layout
from papertools.read.options import IGNORE, Options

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
    # Every fish starts with the same band or reader, so rows that vary in that are its last.
    if not is_named.iloc[0] or (parts and table[parts][is_named].nunique() > 2):
        fish = is_named.shift(fill_value=True).cumsum() if is_named.iloc[-1] else fish
    for tag in (header for header in columns("specimen") if header not in own):
        fish = _runs(table[tag])
    if (table[columns("length")].groupby(fish).nunique().le(1).mean() > MOSTLY).all():
        parts = _parts(layout, fish, layout.headers, columns("band", "reader"))
    else:  # a row with its own length may be a pup or the next hook, unless it has its own age
        parts = _parts(layout, fish, columns("band", "age"), [])
    if parts is None:
        return layout
    notes.append(f"A row with no '{own[0].name}' took that of its fish's other rows.")
    return layout.holding(table.fillna(table[own].groupby(fish).transform("first")))


def fish_of_rows(layout: Layout, options: Options) -> tuple[pd.Series, Header | None]:
    """A number for each row's fish, and any column that tells the rows of one fish apart."""
    columns = partial(having, layout.headers, options)
    named = columns("band") if options.band else []
    sizes = [*map(layout.column, columns("length", "weight", "sex", "technique"))]
    each_alone = pd.Series(list(layout.rows), layout.rows)
    if tags := [layout.column(header).map(tidy) for header in columns("specimen")]:
        tag = max(tags, key=lambda cells: cells.nunique())
        if tag.is_unique:
            return each_alone, None
        tag = tag.mask(tag == "", _runs(tag, *sizes).map("untagged {}".format))
        sizes = [size.mask(size == "").groupby(tag).ffill() for size in sizes]
        # Numbers may start again in each haul, so a tag with several sizes is several fish.
        if not any((size.groupby(tag).nunique() > 1).mean() > 0.3 for size in sizes):
            if named:
                return _alike(tag), named[0]
            are_copies = tag.duplicated(keep=False).mean() > 0.8 and len(tag) > 5
            parts = _parts(layout, tag, layout.headers, columns("band", "age"))
            return _alike(tag), parts or (columns("specimen")[0] if are_copies else None)
        sizes.append(tag)
    elif not columns("length"):
        return each_alone, None
    runs = _runs(*sizes)
    is_unsorted = runs.duplicated().mean() >= 0.5 and _turn_often(sizes[0][~runs.duplicated()])
    in_runs = (runs, layout.headers, layout.headers if is_unsorted else [])
    # A survey may take one fish of each length from every haul. So rows that stand apart are one
    # fish only by a band, an age, or a column with few values, such as the readers.
    few = [header for header in layout.headers if layout.column(header, SAMPLE).nunique() <= FEW]
    for fish, possible, likely in [in_runs, (_alike(*sizes), columns("band", "age") + few, [])]:
        if parts := _parts(layout, fish, named or possible, named or likely):
            # Two untagged fish of one size each have a first band.
            again = fish.groupby([fish, layout.column(parts).map(word)]).cumcount()
            return _alike(fish, again.groupby(fish).cummax() if fish is runs else again), parts
    return each_alone, None


def _runs(*columns: pd.Series) -> pd.Series:
    alike = _alike(*columns)
    return (alike != alike.shift()).cumsum()


def _alike(first: pd.Series, *others: pd.Series) -> pd.Series:
    return first.groupby([first, *others], dropna=False, sort=False).ngroup()


def _turn_often(lengths: pd.Series) -> bool:
    """Whether they turn from rising to falling, or back, more often than sorted lengths do."""
    steps = pd.to_numeric(lengths.head(SAMPLE).map(word), errors="coerce").diff()
    return bool(np.sign(steps).diff().abs().mean() > 1)


def _parts(
    layout: Layout, fish: pd.Series, possible: list[Header], likely: list[Header]
) -> Header | None:
    """The column in which a fish's rows seldom agree. It must beat chance, or be `likely`."""
    fish = fish[fish.isin(fish.unique()[: SAMPLE // 4])].head(2 * SAMPLE)
    is_next = fish.duplicated()
    known_first = sorted(possible, key=lambda h: KNOWN.index(h.role) if h.role in KNOWN else 3)
    for header in known_first if is_next.mean() > 0.2 else ():
        cells = pd.Series({row: word(header.cell(layout.rows[row])) for row in fish.index})
        if pd.to_numeric(cells, errors="coerce").diff()[~is_next].eq(1).mean() > 0.5:
            continue  # it numbers all the rows, and not one fish's alone
        cells = cells[cells != ""]
        pairs = _pairs(fish[cells.index])
        agreeing = _pairs(_alike(fish[cells.index], cells))
        usual = _pairs(cells) / max(_pairs(cells.notna()), 1)
        is_likely = header in likely or (is_next.mean() >= 0.5 and cells.nunique() <= FEW)
        is_no_chance = is_likely or bdtr(agreeing, pairs, usual) < CHANCE
        if 2 * pairs > is_next.sum() and agreeing <= pairs * usual / 3 and is_no_chance:
            return header
    return None


def _pairs(values: pd.Series) -> int:
    """How many pairs of rows have the same value."""
    counts = values.value_counts()
    return int((counts * (counts - 1) // 2).sum())
