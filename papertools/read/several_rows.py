"""Which rows are one fish, when a fish fills several, with or without a tag."""

from dataclasses import replace
from functools import partial

import pandas as pd

from paperlib.cautions.caution import Caution
from paperlib.specimens.vocabulary import word
from papertools.read.headers import Header, having, tidy
from papertools.read.layout import Layout
from papertools.read.options import IGNORE, Options, option

MOSTLY = 0.9
SAMPLE = 2000  # rows, which are enough to show how a file is laid out


def filled_down(layout: Layout, options: Options, notes: list[str]) -> Layout:
    """Some sheets give a fish's tag, sex or sizes in only one of its bands or reads."""
    columns = partial(having, layout.headers, options)
    often_blank = [h for h in layout.headers if 0.3 < (layout.column(h, SAMPLE) == "").mean() < 1]
    lacks_sizes = any(header in often_blank for header in columns("length"))
    own = columns("specimen", "sex", *["length", "weight"] * lacks_sizes)
    cells = pd.DataFrame({h: layout.column(h) for h in own if h in often_blank}, dtype=object)
    if cells.empty or options.band == IGNORE:
        return layout
    is_named = (cells != "").any(axis=1)
    upward = is_named.shift(fill_value=True).cumsum()  # if the fish is named in its last row
    is_upward = not is_named.iloc[0] or _counter(layout, options, upward)
    fish = upward if is_upward else is_named.cumsum()
    for tag in (layout.column(h) for h in columns("specimen") if h not in often_blank):
        fish = (tag != tag.shift()).cumsum()
    counter = _counter(layout, options, fish)
    is_next = fish.duplicated()
    labels = map(layout.column, columns("reader", "band"))
    is_labelled = any((label != label.shift())[is_next].mean() > MOSTLY for label in labels)
    lengths = (layout.column(header).where(lambda it: it != "") for header in columns("length"))
    has_one_length = all(it.groupby(fish).nunique().le(1).mean() > MOSTLY for it in lengths)
    # A row with a length of its own may be a pup or the next hook, unless its age counts up.
    if (counter or is_labelled) if has_one_length else counter in columns("age", "band"):
        notes.append(f"A row with no '{cells.columns[0].name}' took that of its fish's other rows.")
        table = pd.DataFrame({header: layout.column(header) for header in layout.headers})
        table.update(cells.mask(cells == "").groupby(fish).transform("first"))
        return replace(layout, rows=dict(zip(table.index, table.to_numpy().tolist(), strict=True)))
    if lacks_sizes and is_next.groupby(fish).any().mean() > MOSTLY and fish.max() > 5:
        said = "The rows with a length seldom stand together, so each fish may fill several rows."
        advice = f"If so, fill in all its rows. If a row is a fish, use {option('band', IGNORE)}."
        notes.append(Caution("band", f"{said} Each was taken for a fish.", advice=advice))
    return layout


def fish_of_rows(layout: Layout, options: Options) -> tuple[pd.Series, Header | None]:
    """Each row's fish, by its tag and its sizes; and any column that counts up within a fish."""
    own = having(layout.headers, options, "length", "weight", "sex")
    sizes = pd.DataFrame({h.position: layout.column(h) for h in own}, index=list(layout.rows))
    runs = (sizes != sizes.shift()).any(axis=1).cumsum()
    if tags := [layout.column(h).map(tidy) for h in having(layout.headers, options, "specimen")]:
        tag = max(tags, key=lambda cells: cells.nunique())
        tag = tag.mask(tag == "", runs.map("untagged {}".format))
        sizes = sizes.mask(sizes == "").groupby(tag).ffill()
        # Numbers may start again in each haul, so a tag with several sizes is several fish.
        is_reused = (sizes.groupby(tag).nunique().max(axis=1) > 1).mean() > 0.3
        sizes = sizes.assign(tag=tag) if is_reused else tag.to_frame("tag")
    alike = sizes.assign(every=0).astype(str).groupby([*sizes, "every"], dropna=False).ngroup()
    if tags:
        return alike, _counter(layout, options, alike)
    for fish in (runs, alike):
        if counter := _counter(layout, options, fish):
            # Two untagged fish of one size each have a first band.
            again = fish.groupby([fish, layout.column(counter).map(word)]).cumcount()
            again = again.groupby(fish).cummax() if fish is runs else again
            return fish + again * (fish.max() + 1), counter
    return runs, None


def _counter(layout: Layout, options: Options, fish: pd.Series) -> Header | None:
    """The column that starts at 0 or 1 in each fish, and goes up by one in each of its rows."""
    is_next = fish.head(SAMPLE).duplicated()
    columns = having(layout.headers, options, "band") + layout.headers
    for header in columns if is_next.mean() > 0.2 else ():
        numbers = pd.to_numeric(layout.column(header, SAMPLE).map(word), errors="coerce")
        steps = numbers.groupby(fish).diff()[is_next].dropna()
        regular = min(steps.eq(1).mean(), numbers[~is_next].dropna().le(1).mean())
        if len(steps) > 4 and numbers.max() > 2 and regular > MOSTLY:
            return header
    return None
