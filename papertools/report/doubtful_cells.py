"""Which cells of the specimens to re-check are in doubt, so that the rest can still be used."""

from collections.abc import Mapping

import pandas as pd

Cells = Mapping[str, pd.Index]  # the rows, under each column


def doubtful_cells(fish: pd.DataFrame, suspects: pd.DataFrame) -> Cells:
    """A screen sets one cell against the length, so either may be wrong.

    The length is in doubt if most of the fish's screens fail, and it alone if several do.
    """
    against_length = ["weight", "clasper", "age", *fish.filter(regex="_length$")]
    measured = fish.filter(against_length).notna().sum(axis=1).groupby(level=0).max()
    cells: dict[str, list[object]] = {}
    for row, screens in suspects.screen.groupby(level=0).unique().items():
        failed = [{"growth": "age"}.get(it, it) for it in screens if it != "age"]
        failed = [name for name in failed if name in against_length]
        columns = set(failed)
        if 2 * len(failed) > measured[row]:
            columns = {"length"} if len(failed) > 1 else {"length", *failed}
        if "age" in screens:
            columns.add("age")
        if "reads" in screens:
            columns.update(fish.filter(regex=r"^read_\d+$"))
        if "length" not in columns and "maturity by length" in screens:
            columns.add("mature")
        if "age" not in columns and "maturity by age" in screens:
            columns.add("mature")
        for name in columns:
            cells.setdefault(name, []).append(row)
    return {name: pd.Index(rows) for name, rows in sorted(cells.items())}


def without_cells(fish: pd.DataFrame, cells: Cells) -> pd.DataFrame:
    blanked = {
        name: fish[name].astype(float).mask(fish.index.isin(rows)) for name, rows in cells.items()
    }
    return fish.assign(**blanked)
