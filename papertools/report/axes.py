"""A mistyped value must not squeeze the other fish into a corner of their figure."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from paperlib.errors import first_few
from papertools.report.changes import corrected
from papertools.report.study import Study

FAR = 1.3  # times the greatest value of the other fish


def off_the_axes(study: Study, *columns: str) -> tuple[pd.DataFrame, str]:
    """Which cells are far above those of the fish that need no re-check, and a sentence on them."""
    fish = study.fish[list(columns)].astype(float)
    greatest = corrected(study).fish[list(columns)].dropna().max()
    is_far = (fish > FAR * greatest) & fish.notna().all(axis=1).to_numpy()[:, None]
    values = [
        f"{name.replace('_', ' ')} {value:g}" for name in fish for value in fish[name][is_far[name]]
    ]
    return is_far, f"Off the axes, and listed for a re-check: {first_few(values, 4)}." * bool(
        values
    )


def suit_the_axes(study: Study, ax: Axes, x: str, y: str, residuals: Axes | None = None) -> str:
    """Fit the axes to the other fish, and return that sentence. `residuals` is a second panel."""
    is_far, said = off_the_axes(study, x, y)
    others = study.fish[[x, y]][~is_far.any(axis=1).to_numpy()].dropna()
    if is_far[x].any():
        least, greatest = others[x].min(), others[x].max()
        for panel in filter(None, [ax, residuals]):
            panel.set_xlim(least - 0.05 * (greatest - least), greatest + 0.05 * (greatest - least))
    if said and y != "mature":
        ax.set_ylim(0, 1.15 * others[y].max())
    if is_far[y].any() and residuals:
        points = np.concatenate([dots.get_offsets() for dots in residuals.collections])
        sizes = np.sort(np.abs(points[:, 1]))
        reach = 1.2 * sizes[max(len(sizes) - is_far[y].sum() - 1, 0)]
        residuals.set_ylim(-reach, reach)
    return said
