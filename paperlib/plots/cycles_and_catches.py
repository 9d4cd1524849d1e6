"""Figures of the bands' margins through the year, and of the catch at each age."""

import calendar
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullFormatter

from paperlib.plots import style

INK = style.SEX_COLOURS["all"]
LINE = style.SEX_COLOURS["M"]
PALE = style.SEX_COLOURS["unsexed"]


def plot_band_cycle(cycle: Any, ax: Axes | None) -> Axes:
    ax = ax or style.panels()[0]
    table = cycle.by_month
    ax.errorbar(table.index, table["mean"], table.se, fmt="o", color=INK, label="Mean ± SE")
    if cycle.bands_per_year:
        months = np.linspace(0.5, 12.5, 200)
        ax.plot(
            months, cycle.predict(months), color=LINE, label=cycle.table().index[0].capitalize()
        )
    ticks = [f"{calendar.month_abbr[month][0]}\n{table.n.get(month, 0)}" for month in range(1, 13)]
    ax.set_xticks(range(1, 13), ticks)
    ax.set(xlim=(0.5, 12.5), xlabel="Month of capture, over its number of fish")
    ax.set_ylabel(style.literal(cycle.measure.partition(" (")[0].capitalize()))
    ax.legend(frameon=False)
    style.show_origin(ax, cycle.origin)
    return ax


def plot_catch_curve(curve: Any, ax: Axes | None) -> Axes:
    ax = ax or style.panels()[0]
    catch = curve.catch[curve.catch > 0]
    used = catch.loc[curve.first_age :]
    if len(young := catch.drop(used.index)):
        ax.plot(young, "o", color=PALE, fillstyle="none", label="Too young to use")
    ax.plot(used, "o", color=INK, label="Used")
    ages = np.array([curve.first_age, catch.index[-1]])
    expected = used.sum() * (1 - np.exp(-curve.Z)) * np.exp(-curve.Z * (ages - ages[0]))
    ax.plot(ages, expected, color=LINE, label=f"Chapman–Robson, Z = {curve.Z:.3f}")
    ax.set(yscale="log", xlabel="Age (years)", ylabel="Number of fish, on a log scale")
    # Panels may share this axis, so leave room for the points of those that are already drawn.
    highest = max(panel.dataLim.y1 for panel in ax.get_shared_y_axes().get_siblings(ax))
    ax.set_ylim(min(catch.min(), 1) / 2, 1.3 * highest)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    ax.yaxis.set(major_formatter="{x:,g}", minor_formatter=NullFormatter())
    ax.legend(frameon=False)
    style.show_origin(ax, curve.origin)
    return ax
