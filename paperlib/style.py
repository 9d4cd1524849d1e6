"""One look for every figure."""

import math
from collections.abc import Iterable
from typing import Any
from weakref import WeakKeyDictionary

import matplotlib.pyplot as plt
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from paperlib.formatting import in_words
from paperlib.origin import Origin

# Okabe and Ito's palette, which stays distinct in the common kinds of colour blindness.
SEX_COLOURS = {"F": "#D55E00", "M": "#0072B2", "all": "#333333", "unsexed": "#999999"}
SEX_MARKERS = {"F": "o", "M": "^", "all": "o", "unsexed": "s"}
SEX_LABELS = {"F": "Females", "M": "Males", "all": "All", "unsexed": "Unsexed"}
OTHER_COLOURS = ("#000000", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#882255", "#999933")
DASHES = ("-", "--", "-.", ":", (0, (6, 1, 1, 1, 1, 1)))

STAMPS = {
    "synthetic": "SYNTHETIC data: not real fish",
    "digitised": "Points digitised from a published figure",
    "printed": "Drawn from the paper's printed values",
}
TITLE_PAD = 15  # points: room for a stamp between a panel and its title
_ORIGINS: WeakKeyDictionary[Axes, Origin] = WeakKeyDictionary()


def use_theme() -> None:
    settings = {
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titlepad": TITLE_PAD,
        "font.sans-serif": ["DejaVu Sans"],  # ships with matplotlib, so figures repeat anywhere
        "svg.hashsalt": "paperlib",
        "svg.fonttype": "none",
    }
    sns.set_theme(context="paper", style="ticks", font_scale=1.1, rc=settings)


def panels(
    columns: int = 1,
    rows: int = 1,
    *,
    sharex: bool = False,
    sharey: bool = False,
    height: float = 2.9,
) -> list[Axes]:
    """The axes of a new figure, left to right and top to bottom. `height` is a row's."""
    size = (6.4, 4.0) if columns == rows == 1 else (min(4.2 * columns, 9.6), 0.6 + height * rows)
    figure = plt.figure(figsize=size, layout="constrained")
    return list(figure.subplots(rows, columns, squeeze=False, sharex=sharex, sharey=sharey).flat)


def panels_for(groups: Iterable[str], *, sharex: bool = False, sharey: bool = False) -> list[Axes]:
    """The axes of a new figure, with one for each group under its name."""
    names = list(groups)
    columns = 2 if len(names) == 4 else min(len(names), 3)
    axes = panels(columns, math.ceil(len(names) / columns), sharex=sharex, sharey=sharey)
    for ax, name in zip(axes, names, strict=False):
        ax.set_title(group_label(name), pad=TITLE_PAD)
    for spare in axes[len(names) :]:
        spare.remove()
    return axes[: len(names)]


def group_label(key: object) -> str:
    parts = key if isinstance(key, tuple) else (key,)
    return literal(", ".join(SEX_LABELS.get(part) or in_words(part) for part in parts))


def literal(text: object) -> str:
    """Text that matplotlib will not read as mathematics."""
    return str(text).replace("$", r"\$")


def label(data: pd.DataFrame, name: str) -> str:
    """An axis label with its unit, such as "Fork length (cm)"."""
    kind = data.attrs.get("length_type") if name == "length" else None
    words = kind or {"radius": "vertebral radius", "clasper": "clasper length"}.get(name, name)
    unit = "years" if name == "age" else data.attrs.get(f"{name}_unit")
    words = words.replace("_", " ")
    return literal(words[:1].upper() + words[1:] + (f" ({unit})" if unit else ""))


def mark(ax: Axes, origin: Origin, above: Axes | None = None) -> None:
    """Write on a panel what it was made from, so that a copy of the figure still says so."""
    if not origin or ax in _ORIGINS:
        return
    _ORIGINS[ax] = origin
    if text := STAMPS.get(origin.get("evidence", "")):
        look = _loud() if origin["evidence"] == "synthetic" else {"color": "#555555"}
        place: dict[str, Any] = {
            "xycoords": "axes fraction",
            "textcoords": "offset points",
            "ha": "right",
        }
        (above or ax).annotate(text, (1, 1), (0, -8 if above else 4), fontsize=7.5, **place, **look)


def origins(figure: Figure) -> list[Origin]:
    return [_ORIGINS[ax] for ax in figure.axes if ax in _ORIGINS]


def stamp(figure: Figure, evidence: str, changed: bool) -> None:
    """Mark a figure whose panels do not say where they came from, and one from a changed run."""
    if not origins(figure):
        mark(figure.axes[-1], {"evidence": evidence})
    if changed:
        text = "Changed run: not the paper's analysis"
        figure.suptitle(text, x=0.995, ha="right", fontsize=8, **_loud())


def _loud() -> dict[str, Any]:
    return {"color": "#A02000", "fontweight": "bold"}
