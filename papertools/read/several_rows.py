"""Which rows are one fish, when a fish fills several, with or without a tag."""

from dataclasses import replace
from functools import partial
from itertools import islice

import pandas as pd

from paperlib.specimens.vocabulary import word
from papertools.read.headers import Header, having, tidy
from papertools.read.layout import Layout
from papertools.read.options import IGNORE, Options

MOSTLY = 0.9
SAMPLE = 2000  # rows, which are enough to show how a file is laid out


def filled_down(layout: Layout, options: Options, notes: list[str]) -> Layout:
    """Some sheets give a fish's tag, sex or sizes only in the first of its bands or reads."""
    columns = partial(having, layout.headers, options)
    sample = _sample(layout)
    often_blank = [h for h in layout.headers if (sample.column(h) == "").mean() > 0.3]
    lacks_sizes = any(header in often_blank for header in columns("length"))
    own = columns("specimen", "sex", *["length", "weight"] * lacks_sizes)
    sparse = [header for header in own if header in often_blank]
    is_tagged = columns("specimen") and set(columns("specimen")).isdisjoint(sparse)
    if not sparse or is_tagged or options.band == IGNORE:
        return layout
    is_first = pd.concat([layout.column(header) != "" for header in sparse], axis=1).any(axis=1)
    fish = is_first.cumsum()
    readers = map(layout.column, columns("reader"))
    are_reads = any((who != who.shift())[~is_first].mean() > MOSTLY for who in readers)
    if not ((lacks_sizes and are_reads) or _counter(sample, options, fish)):
        return layout
    rows = {n: [*row, *[""] * (len(layout.headers) - len(row))] for n, row in layout.rows.items()}
    for header in sparse:
        for row, cell in layout.column(header).groupby(fish).transform("first").items():
            rows[row][header.position] = cell
    notes.append(f"A row with no '{sparse[0].name}' was taken to be of the fish above it.")
    return replace(layout, rows=rows)


def fish_of_rows(layout: Layout, options: Options) -> tuple[pd.Series, Header | None]:
    """Each row's fish, by its tag and its sizes; and any column that counts up within a fish."""
    own = having(layout.headers, options, "length", "weight", "sex")
    sizes = pd.DataFrame({h.position: layout.column(h) for h in own}, index=list(layout.rows))
    if tags := [layout.column(h).map(tidy) for h in having(layout.headers, options, "specimen")]:
        tag = max(tags, key=lambda cells: cells.nunique())
        tag = tag.mask(tag == "").ffill().fillna("")
        sizes = sizes.mask(sizes == "").groupby(tag).ffill()
        # Numbers may start again in each haul, so a tag with several sizes is several fish.
        is_reused = (sizes.groupby(tag).nunique().max(axis=1) > 1).mean() > 0.3
        sizes = sizes.assign(tag=tag) if is_reused else tag.to_frame("tag")
    alike = sizes.assign(every=0).astype(str).groupby([*sizes, "every"], dropna=False).ngroup()
    if tags:
        return alike, _counter(_sample(layout), options, alike)
    runs = (alike.diff() != 0).cumsum()
    for fish in (runs, alike):
        if counter := _counter(_sample(layout), options, fish):
            # Two untagged fish of one size each have a first band.
            again = fish.groupby([fish, layout.column(counter).map(word)]).cumcount()
            again = again.groupby(fish).cummax() if fish is runs else again
            return fish + again * (fish.max() + 1), counter
    return runs, None


def _counter(sample: Layout, options: Options, fish: pd.Series) -> Header | None:
    """The column that starts at 0 or 1 in each fish, and goes up by one in each of its rows."""
    is_next = fish[list(sample.rows)].duplicated()
    columns = having(sample.headers, options, "band") + sample.headers
    for header in columns if is_next.mean() > 0.2 else ():
        numbers = pd.to_numeric(sample.column(header).map(word), errors="coerce")
        steps = numbers.groupby(fish).diff()[is_next].dropna()
        regular = min(steps.eq(1).mean(), numbers[~is_next].dropna().le(1).mean())
        if len(steps) > 4 and numbers.max() > 2 and regular > MOSTLY:
            return header
    return None


def _sample(layout: Layout) -> Layout:
    return replace(layout, rows=dict(islice(layout.rows.items(), SAMPLE)))
