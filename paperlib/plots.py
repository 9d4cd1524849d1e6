"""Figures of data and fits. Each function draws on `ax`, or on a new figure, and returns it.

`mark` rings the rows with those index labels. A mapping's keys label its curves, and the keys
"F" and "M" take that sex's colour.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike
from scipy.special import ndtr

from paperlib import drawing, style
from paperlib.ageing import age_bias, paired_reads
from paperlib.allometry import Relation
from paperlib.bootstrap import Bootstrap
from paperlib.errors import DataError
from paperlib.growth import CurveFit
from paperlib.inputs import column, require_choice
from paperlib.maturity import Ogive
from paperlib.origin import origin_of
from paperlib.priors import BayesFit
from paperlib.style import SEX_COLOURS, label, literal, panels

SYMBOLS = {"Linf": "L∞", "k": "k (per year)", "t0": "t0 (years)"}
LENGTHS = ("Linf", "L0")


def plot_frequency(
    data: pd.DataFrame,
    x: str = "length",
    *,
    width: float | None = None,
    by: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """How many fish of each sex fall in each class of `x`. `by` splits each sex into shades."""
    values = column(data, x).dropna()
    ax = ax or panels()[0]
    if values.empty:
        return ax
    if width is None or np.ptp(values) / width > 150:
        ticks = MaxNLocator(24, steps=[1, 2, 5, 10]).tick_values(values.min(), values.max())
        width = 1.0 if x == "age" and 4 <= np.ptp(values) <= 40 else float(ticks[1] - ticks[0])
    edges = width * np.arange(values.min() // width, values.max() // width + 2)
    # A class of whole years is centred on its age.
    shift = 0.5 if x == "age" and width == 1 and (values % 1 == 0).all() else 0.0
    colours, parts = {}, []
    shades = list(column(data, by).dropna().unique()) if by else [None]
    for sex, fish in drawing.sexes(data.dropna(subset=[x])):
        for i, shade in enumerate(shades):
            name = style.group_label(sex if shade is None else (sex, shade))
            colours[name] = tuple(1 - (1 - np.array(to_rgb(SEX_COLOURS[sex]))) * 0.45**i)
            rows = fish[fish[by] == shade] if by else fish
            parts.append(pd.DataFrame({x: rows[x].to_numpy(float), "group": name}))
    sns.histplot(
        pd.concat(parts, ignore_index=True), x=x, hue="group", palette=colours, ax=ax,
        bins=list(edges - shift), multiple="dodge", shrink=0.85, alpha=0.9, linewidth=0,
        legend=len(colours) > 1,
    )  # fmt: skip
    if ax.get_legend():
        look = {"ncols": 2 if by else 3, "columnspacing": 1, "handlelength": 1, "frameon": False}
        sns.move_legend(ax, "upper right", title="", **look)
        ax.set_ylim(0, (1 + 0.15 * len(shades)) * ax.dataLim.ymax)
    style.mark(ax, origin_of(data))
    if shift:
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.yaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    ax.set(xlabel=label(data, x), ylabel="Number of fish")
    return ax


def plot_growth(
    curves: Any,
    data: pd.DataFrame | None = None,
    *,
    band: str | None = "confidence",
    level: float = 0.95,
    oldest: float = 15,
    beside: Mapping[Any, Any] | None = None,
    points: bool = True,
    mark: Iterable[Any] = (),
    ax: Axes | None = None,
) -> Axes:
    """A fit or curve, or a list or mapping of them, over the fish (unless `points` is False).

    `band` may also be "prediction" or None. With no fish, curves are drawn up to age `oldest`.
    `beside` holds a paper's curves, which are dotted in the colour of the fit with the same key.
    """
    if band is not None:
        require_choice(band, ("confidence", "prediction"), "kind of band")
    ax, labelled = ax or panels()[0], drawing.labelled(curves)
    fits = {key: fit for key, fit in labelled.items() if isinstance(fit, CurveFit)}
    fish = drawing.fish_under(ax if points else None, fits, data, "age", "length", mark)
    banded = drawing.banded(fits) if band else []
    looks: dict[Any, dict[str, Any]] = {}
    for key, (curve, look) in zip(labelled, drawing.looks(labelled), strict=True):
        aged = curve.data if key in fits else fish
        ages = np.linspace(0, aged.age.max() * 1.03 if len(aged) else oldest, 120)
        looks[key] = look | ({"linestyle": "-", "linewidth": 1.2} if beside else {})
        ax.plot(ages, curve.predict(ages), **looks[key])
        if key in banded:
            if band == "prediction":
                drawing.shade(ax, curve.band(ages, level, "prediction"), look, 0.08)
            drawing.shade(ax, curve.band(ages, level), look, 0.16)
    for key, curve in (beside or {}).items():
        ages = np.linspace(0, fish.age.max() * 1.03 if len(fish) else oldest, 120)
        dots: dict[str, Any] = {"linestyle": (0, (1, 1.6)), "linewidth": 2.6, "zorder": 3}
        ax.plot(ages, curve.predict(ages), color=looks.get(key, {}).get("color", "#777777"), **dots)
    if beside:
        ax.plot([], [], color="#777777", label="As printed in the paper", **dots)
    if len(fish):  # a wild band must not squeeze the fish
        ax.set_ylim(0, 1.15 * fish.length.max())
        ax.set_xlim(left=-0.03 * fish.age.max())
    else:
        fish.attrs = getattr(curves, "attrs", {})
    return drawing.finish(ax, fish, "age", "length", "lower right")


def plot_residuals(
    fit: CurveFit, data: pd.DataFrame | None = None, *, ax: Axes | None = None
) -> Axes:
    """Residuals by age. A bend means the wrong curve, and a funnel the wrong kind of error."""
    ax, rows = ax or panels()[0], fit.residuals()
    if data is not None and "sex" in data and data.index.is_unique:
        rows["sex"] = data.sex
    drawing.points(ax, rows, "age", "residual")
    ax.axhline(0, color="black", linewidth=0.8)
    drawing.finish(ax, rows, "age", "residual")
    unit = "log scale" if fit.error == "lognormal" else rows.attrs.get("length_unit")
    ax.set_ylabel("Residual" + (f" ({unit})" if unit else ""))
    return ax


def plot_bootstrap(
    bootstraps: Bootstrap | Mapping[str, Bootstrap],
    parameter: str | None = None,
    *,
    level: float = 0.95,
    unit: str | None = None,
    ax: Axes | None = None,
) -> Any:
    """The resampled estimates of one parameter, with dashes at the limits of the interval.

    With no `parameter`, each has a panel, in a row for each bootstrap, and the axes are returned.
    `unit` is that of the parameter, or of the lengths among them.
    """
    drawn = list(drawing.looks(drawing.labelled(bootstraps)))
    if parameter is not None:
        ax = ax or panels()[0]
        for bootstrap, look in drawn:
            _resamples(ax, bootstrap, parameter, level, unit, look)
        drawing.legend(ax, "lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False)
        return ax
    varying = [[name for name, v in b.samples.items() if v.nunique() > 1] for b, _ in drawn]
    width = max(1, *map(len, varying))
    axes = panels(width, len(drawn))
    for row, ((bootstrap, look), names) in enumerate(zip(drawn, varying, strict=True)):
        for name, panel in zip(names, axes[row * width :], strict=False):
            _resamples(panel, bootstrap, name, level, unit if name in LENGTHS else None, look)
            panel.set_title(look["label"], pad=style.TITLE_PAD)
    return axes


def _resamples(
    ax: Axes, bootstrap: Bootstrap, name: str, level: float, unit: str | None, look: dict[str, Any]
) -> None:
    values = column(bootstrap.samples, name)
    limits = bootstrap.intervals(level).loc[name, ["lower", "upper"]]
    values = values[np.isfinite(values)]
    # A few wild resamples would squeeze the rest into one bar.
    values = values[values.between(*values.quantile([0.002, 0.998]))]
    sns.histplot(
        x=values, bins=40, element="step", alpha=0.35, color=look["color"], label=look["label"],
        ax=ax,
    )  # fmt: skip
    for limit in limits[np.isfinite(limits)]:
        ax.axvline(limit, color=look["color"], linestyle="--", linewidth=0.9)
    ax.set(xlabel=_symbol(name, unit), ylabel="Resamples")
    ax.xaxis.set_major_locator(MaxNLocator(4))
    style.mark(ax, bootstrap.origin)


def plot_priors(fit: BayesFit) -> list[Axes]:
    """Each parameter's posterior over its prior. Two that hardly overlap are in conflict."""
    axes, unit, samples = panels(3), fit.data.attrs.get("length_unit"), fit.samples
    for name, ax in zip(fit.params, axes, strict=True):
        values = samples[name]
        low, high = values.quantile([0.001, 0.999])
        look: dict[str, Any] = {"color": style.OTHER_COLOURS[1], "alpha": 0.6, "label": "Posterior"}
        heights = ax.hist(values, bins=30, range=(low, high), density=True, lw=0, **look)[0]
        tallest = np.max(heights)
        if name in fit.priors:
            mean, sd = fit.priors[name]
            x = np.linspace(max(min(low, mean - 3.5 * sd), 0), max(high, mean + 3.5 * sd), 400)
            density = np.exp(-(((x - mean) / sd) ** 2) / 2) / (
                sd * np.sqrt(2 * np.pi) * ndtr(mean / sd)
            )
            ax.plot(x, density, "k--", label="Prior")
            tallest = max(tallest, density.max())
        ax.set(
            xlabel=_symbol(name, unit if name in LENGTHS else None)
            + ", with a flat prior" * (name == "k"),
            yticks=[],
            ylim=(0, 1.35 * tallest),
        )
    axes[0].set_ylabel("Density")
    drawing.legend(axes[0], "upper right", ncols=2)
    style.mark(axes[-1], fit.origin)
    return axes


def plot_intervals(intervals: pd.DataFrame, unit: str | None = None) -> list[Axes]:
    """A row of panels for each fit in a table of intervals, such as `fits.profile_intervals()`."""
    if intervals.index.nlevels < 2:
        raise DataError("plot_intervals compares several fits. Join their tables with stack.")
    table = intervals.dropna(subset=["lower", "upper"])
    fits = {key: table.loc[key] for key in table.index.droplevel(-1).unique()}
    width = max(map(len, fits.values()), default=1)
    axes = panels(width, len(fits) or 1, height=1.2)
    for i, (rows, look) in enumerate(drawing.looks(fits)):
        for (name, row), ax in zip(rows.iterrows(), axes[i * width :], strict=False):
            ax.plot([row.lower, row.upper], [0, 0], "|-", color=look["color"], markersize=9)
            ax.plot(row.estimate, 0, "o", color=look["color"])
            endless = ", with no upper limit" if np.isinf(row.upper) else ""
            ax.set(xlabel=_symbol(name, unit if name in LENGTHS else None) + endless, yticks=[])
            ax.spines["left"].set_visible(False)
        axes[i * width].set_ylabel(look["label"])
    style.mark(axes[width - 1], origin_of(intervals))
    return axes


def _symbol(name: str, unit: str | None) -> str:
    return literal(SYMBOLS.get(name, name.replace("_", " ")) + (f" ({unit})" if unit else ""))


def plot_maturity(
    ogives: Ogive | Mapping[str, Ogive],
    *,
    level: float = 0.95,
    mark: Iterable[Any] = (),
    ax: Axes | None = None,
) -> Axes:
    """Ogives over the observed proportions, with a tick for each fish."""
    ax, marked = ax or panels()[0], list(mark)
    for i, (ogive, look) in enumerate(drawing.looks(drawing.labelled(ogives))):
        rows, x, colour = ogive.data, ogive.x, look["color"]
        few = rows[x].nunique() <= 25
        classes = rows.groupby(rows[x] if few else pd.cut(rows[x], 20), observed=True)
        means = classes[[x, "mature"]].mean()
        sizes = 10 + 60 * classes.size() / classes.size().max()
        ax.scatter(means[x], means.mature, s=sizes, color=colour, alpha=0.6, linewidths=0)
        rug = rows.assign(mature=np.where(rows.mature == 1, 1.05 + 0.04 * i, -0.05 - 0.04 * i))
        ticks = rug.drop_duplicates()
        ax.plot(ticks[x], ticks.mature, "|", color=colour, alpha=0.5, markersize=5)
        drawing.ring(ax, rug, x, "mature", marked)
        if ogive.estimated:
            grid = np.linspace(rows[x].min(), rows[x].max(), 200)
            band = ogive.band(grid, level)
            # With an unknown slope the band covers the whole plot, and hides the other curves.
            if (band.upper - band.lower).median() > 0.9:
                look["label"] = f"{look['label'] or 'All'} (too uncertain for a band)"
            else:
                drawing.shade(ax, band, look, 0.18)
            ax.plot(grid, ogive.predict(grid), **look)
        else:
            ax.plot([], [], color=colour, label=f"{look['label'] or 'All'} (no curve)")
    late = ogive.x50 > np.mean(ax.get_xlim())
    drawing.finish(ax, rows, x, "mature", "center left" if late else "center right")
    ax.set(ylabel="Proportion mature", yticks=[0, 0.25, 0.5, 0.75, 1])
    return ax


def plot_relation(
    relations: Relation | Mapping[str, Relation],
    data: pd.DataFrame | None = None,
    *,
    level: float | None = 0.95,
    mark: Iterable[Any] = (),
    ax: Axes | None = None,
) -> Axes:
    """Fitted relations over the fish, with confidence bands unless `level` is None."""
    ax, relations = ax or panels()[0], drawing.labelled(relations)
    first = next(iter(relations.values()))
    fish, banded = (
        drawing.fish_under(ax, relations, data, first.x, first.y, mark),
        drawing.banded(relations),
    )
    for key, (relation, look) in zip(relations, drawing.looks(relations), strict=True):
        grid = np.linspace(relation.data[relation.x].min(), relation.data[relation.x].max(), 120)
        ax.plot(grid, relation.predict(grid), **look)
        if level and key in banded:
            limits = ax.get_ylim()
            drawing.shade(ax, relation.band(grid, level), look, 0.16)
            ax.set_ylim(limits)
    return drawing.finish(ax, fish, first.x, first.y, "upper left")


def plot_points(data: pd.DataFrame, x: str, y: str, *, ax: Axes | None = None) -> Axes:
    """One measurement against another, with mature and immature fish told apart if known."""
    ax, rows = ax or panels()[0], data[column(data, x).notna() & column(data, y).notna()]
    states = rows.get("mature", pd.Series(np.nan, index=rows.index))
    names = states.map({0: "Immature", 1: "Mature"}).fillna("Maturity unknown")
    colours = {"Immature": "#E69F00", "Mature": "#009E73", "Maturity unknown": "#999999"}
    sns.scatterplot(x=rows[x], y=rows[y], hue=names, style=names, palette=colours, ax=ax)
    return drawing.finish(ax, data, x, y, "upper left")


def plot_weight_at_age(
    weights: Mapping[str, pd.DataFrame], unit: str | None = None, *, ax: Axes | None = None
) -> Axes:
    """For each group, a table indexed by age with one column of weights for each line."""
    if not weights:
        raise DataError("There is no curve to draw weight at age from. Check the growth fits.")
    ax = ax or panels()[0]
    for table, look in drawing.looks(weights):
        for (name, line), dashes in zip(table.items(), style.DASHES, strict=False):
            ax.plot(line, color=look["color"], linestyle=dashes, label=f"{look['label']}, {name}")
    drawing.finish(ax, table, "age", "weight", "lower right")
    ax.set(ylabel="Weight" + (f" ({unit})" if unit else ""), ylim=(0, None))
    return ax


def plot_age_bias(
    first: Any,
    second: ArrayLike | None = None,
    *,
    level: float = 0.95,
    unit: str = "years",
    margins: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """The mean difference between two reads at each age, with its range, interval and n.

    Give two columns of reads, or the specimens. `unit` is what was counted, "years" or "bands".
    `margins` adds histograms of the first read and of the differences.
    """
    table = age_bias(first, second, level)
    ax, sure = ax or panels()[0], table[table.n >= 3]
    ax.axhline(0, color="black", linewidth=0.8, linestyle="--")
    ax.vlines(table.index, table.smallest, table.largest, "#BBBBBB", linewidth=5, label="Range")
    ax.vlines(sure.index, sure.lower, sure.upper, "black", label=f"{100 * level:g}% interval")
    ax.plot(table.index, table.difference, "o", color="black", label="Mean")
    ax.margins(y=0.15)
    along: dict[str, Any] = {"transform": ax.get_xaxis_transform(), "va": "top", "fontsize": 7}
    for age, n in table.n.items():
        ax.text(age, 0.99, str(n), ha="center", rotation=90 * (len(table) > 25), **along)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.set(
        xlabel=f"First read ({unit}), with the number of fish above",
        ylabel=f"Second read − first read ({unit})",
    )
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.16), ncols=3, frameon=False)
    top = None
    if margins:
        one, two = paired_reads(first, second)
        gaps = pd.Series(np.round(two - one)).value_counts()
        top = ax.inset_axes((0, 1.03, 1, 0.2), sharex=ax)
        side = ax.inset_axes((1.03, 0, 0.15, 1), sharey=ax)
        top.bar(table.index, table.n, color="#BBBBBB")
        side.bar_label(side.barh(gaps.index, gaps, 0.6, color="#BBBBBB"), fontsize=7, padding=2)
        top.set_ylim(0, 1.5 * table.n.max())
        top.set_axis_off()
        side.set_axis_off()
    style.mark(ax, origin_of(first), above=top)
    return ax
