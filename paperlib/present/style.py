"""One look for every figure."""

import matplotlib.pyplot as plt
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Okabe and Ito's palette, which stays distinct in the common kinds of colour blindness.
SEX_COLOURS = {"F": "#D55E00", "M": "#0072B2", "all": "#333333", "unsexed": "#999999"}
SEX_MARKERS = {"F": "o", "M": "^", "all": "o", "unsexed": "s"}
SEX_LABELS = {"F": "Females", "M": "Males", "all": "All", "unsexed": "Unsexed"}
OTHER_COLOURS = ("#000000", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
DASHES = ("-", "--", "-.", ":", (0, (6, 1, 1, 1, 1, 1)))

STAMPS = {
    "synthetic": "SYNTHETIC data: not real fish, and no evidence",
    "digitised": "Points digitised from a published figure",
    "printed": "Drawn from the paper's printed values",
}


def use_theme() -> None:
    settings = {
        "axes.spines.top": False,
        "axes.spines.right": False,
        "legend.frameon": False,
        "font.sans-serif": ["DejaVu Sans"],  # ships with matplotlib, so figures repeat anywhere
        "svg.hashsalt": "paperlib",
        "svg.fonttype": "none",
    }
    sns.set_theme(context="paper", style="ticks", font_scale=1.1, rc=settings)


def panels(
    columns: int = 1, rows: int = 1, *, sharex: bool = False, sharey: bool = False
) -> list[Axes]:
    """The axes of a new figure, left to right and top to bottom."""
    size = (6.4, 4.0) if columns == rows == 1 else (min(4.2 * columns, 9.6), 0.6 + 2.9 * rows)
    figure = plt.figure(figsize=size, layout="constrained")
    return list(figure.subplots(rows, columns, squeeze=False, sharex=sharex, sharey=sharey).flat)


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


def stamp(figure: Figure, evidence: str, changed: bool) -> None:
    """Write on the figure what it was made from, so that a copy of it still says so."""
    parts = [STAMPS.get(evidence), "Changed run: not the paper's analysis" if changed else None]
    if any(parts):
        loud = evidence == "synthetic" or changed
        figure.suptitle(
            ". ".join(filter(None, parts)),
            x=0.995,
            ha="right",
            fontsize=8,
            fontweight="bold" if loud else "normal",
            color="#A02000" if loud else "#555555",
        )
