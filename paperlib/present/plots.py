"""Figures of data and fits. Each function draws on `ax`, or on a new figure, and returns it.

`mark` rings the rows with those index labels. A mapping's keys label its curves, and the keys
"F" and "M" take that sex's colour.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from paperlib.analyse.ageing import age_bias
from paperlib.analyse.allometry import Relation
from paperlib.analyse.growth import GrowthFit
from paperlib.analyse.inputs import column, require_choice
from paperlib.analyse.maturity import Ogive
from paperlib.analyse.resampling import Bootstrap
from paperlib.present import style
from paperlib.present.style import SEX_COLOURS, SEX_LABELS, label, literal, panels

MANY_POINTS = 5_000  # above this, points are drawn as an image even in a vector figure
SYMBOLS = {"Linf": "L∞", "k": "k (per year)", "t0": "t0 (years)"}


def plot_frequency(
    data: pd.DataFrame, x: str = "length", *, width: float | None = None, ax: Axes | None = None
) -> Axes:
    """How many fish of each sex fall in each class of `x`."""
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
    sexes = {SEX_LABELS[sex]: SEX_COLOURS[sex] for sex, _ in _sexes(data.dropna(subset=[x]))}
    long = pd.concat(
        pd.DataFrame({x: rows[x].astype(float), "sex": SEX_LABELS[sex]})
        for sex, rows in _sexes(data)
    )
    sns.histplot(
        long.dropna().reset_index(drop=True), x=x, hue="sex", palette=sexes, ax=ax,
        bins=list(edges - shift), multiple="dodge", shrink=0.85, alpha=0.9, linewidth=0,
        legend=len(sexes) > 1,
    )  # fmt: skip
    if ax.get_legend():
        sns.move_legend(ax, "upper right", title="", ncols=3, columnspacing=1, handlelength=1)
        ax.set_ylim(0, 1.15 * ax.dataLim.ymax)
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
    mark: Iterable[Any] = (),
    ax: Axes | None = None,
) -> Axes:
    """A fit or curve, or a list or mapping of them, over the fish.

    `band` may also be "prediction" or None. With no fish, curves are drawn up to age `oldest`.
    """
    if band is not None:
        require_choice(band, ("confidence", "prediction"), "kind of band")
    ax, curves = ax or panels()[0], _labelled(curves)
    fits = [curve for curve in curves.values() if isinstance(curve, GrowthFit)]
    data = pd.concat([fit.data for fit in fits]) if data is None and fits else data
    if data is not None:
        data = data.dropna(subset=["age", "length"])
        _points(ax, data, "age", "length", mark)
    for curve, look in _looks(curves):
        aged = curve.data if isinstance(curve, GrowthFit) else data
        ages = np.linspace(0, oldest if aged is None else aged.age.max() * 1.03, 120)
        ax.plot(ages, curve.predict(ages), **look)
        if band and isinstance(curve, GrowthFit):
            if band == "prediction":
                _shade(ax, curve.band(ages, level, "prediction"), look, 0.08)
            _shade(ax, curve.band(ages, level), look, _shading(curves))
    if data is not None:  # a wild band must not squeeze the fish
        ax.set_ylim(0, 1.15 * data.length.max())
        ax.set_xlim(left=-0.03 * data.age.max())
    return _finish(ax, pd.DataFrame() if data is None else data, "age", "length", "lower right")


def plot_residuals(
    fit: GrowthFit, data: pd.DataFrame | None = None, *, ax: Axes | None = None
) -> Axes:
    """Residuals by age. A bend means the wrong curve, and a funnel the wrong kind of error."""
    ax, rows = ax or panels()[0], fit.residuals()
    if data is not None and "sex" in data and data.index.is_unique:
        rows["sex"] = data.sex
    _points(ax, rows, "age", "residual")
    ax.axhline(0, color="black", linewidth=0.8)
    _finish(ax, rows, "age", "residual")
    unit = "log scale" if fit.error == "lognormal" else rows.attrs.get("length_unit")
    ax.set_ylabel("Residual" + (f" ({unit})" if unit else ""))
    return ax


def plot_bootstrap(
    bootstraps: Bootstrap | Mapping[str, Bootstrap],
    parameter: str,
    *,
    level: float = 0.95,
    unit: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The resampled estimates of one parameter, with dashes at the limits of the interval."""
    ax = ax or panels()[0]
    for bootstrap, look in _looks(_labelled(bootstraps)):
        values = column(bootstrap.samples, parameter)
        limits = bootstrap.intervals(level).loc[parameter, ["lower", "upper"]]
        values = values[np.isfinite(values)]
        # A few wild resamples would squeeze the rest into one bar.
        values = values[values.between(*values.quantile([0.002, 0.998]))]
        sns.histplot(
            x=values, bins=40, element="step", alpha=0.35, color=look["color"], label=look["label"],
            ax=ax,
        )  # fmt: skip
        for limit in limits[np.isfinite(limits)]:
            ax.axvline(limit, color=look["color"], linestyle="--", linewidth=0.9)
    name = SYMBOLS.get(parameter, parameter.replace("_", " "))
    ax.set(xlabel=literal(name + (f" ({unit})" if unit else "")), ylabel="Resamples")
    ax.set_ylim(0, 1.3 * ax.dataLim.ymax)
    _legend(ax, "upper right", frameon=True, framealpha=1, edgecolor="white")
    return ax


def plot_maturity(
    ogives: Ogive | Mapping[str, Ogive],
    *,
    level: float = 0.95,
    mark: Iterable[Any] = (),
    ax: Axes | None = None,
) -> Axes:
    """Ogives over the observed proportions, with a tick for each fish."""
    ax, marked = ax or panels()[0], list(mark)
    for i, (ogive, look) in enumerate(_looks(_labelled(ogives))):
        rows, x, colour = ogive.data, ogive.x, look["color"]
        few = rows[x].nunique() <= 25
        classes = rows.groupby(rows[x] if few else pd.cut(rows[x], 20), observed=True)
        means = classes[[x, "mature"]].mean()
        sizes = 10 + 60 * classes.size() / classes.size().max()
        ax.scatter(means[x], means.mature, s=sizes, color=colour, alpha=0.6, linewidths=0)
        rug = rows.assign(mature=np.where(rows.mature == 1, 1.05 + 0.04 * i, -0.05 - 0.04 * i))
        ticks = rug.drop_duplicates()
        ax.plot(ticks[x], ticks.mature, "|", color=colour, alpha=0.5, markersize=5)
        _ring(ax, rug, x, "mature", marked)
        if ogive.estimated:
            grid = np.linspace(rows[x].min(), rows[x].max(), 200)
            band = ogive.band(grid, level)
            # With an unknown slope the band covers the whole plot, and hides the other curves.
            if (band.upper - band.lower).median() > 0.9:
                look["label"] = f"{look['label'] or 'All'} (too uncertain for a band)"
            else:
                _shade(ax, band, look, 0.18)
            ax.plot(grid, ogive.predict(grid), **look)
        else:
            ax.plot([], [], color=colour, label=f"{look['label'] or 'All'} (no curve)")
    late = ogive.x50 > np.mean(ax.get_xlim())
    _finish(ax, rows, x, "mature", "center left" if late else "center right")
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
    ax, relations = ax or panels()[0], _labelled(relations)
    first = next(iter(relations.values()))
    data = pd.concat([r.data for r in relations.values()]) if data is None else data
    _points(ax, data, first.x, first.y, mark)
    for relation, look in _looks(relations):
        grid = np.linspace(relation.data[relation.x].min(), relation.data[relation.x].max(), 120)
        ax.plot(grid, relation.predict(grid), **look)
        if level:
            limits = ax.get_ylim()
            _shade(ax, relation.band(grid, level), look, _shading(relations))
            ax.set_ylim(limits)
    return _finish(ax, data, first.x, first.y, "upper left")


def plot_points(data: pd.DataFrame, x: str, y: str, *, ax: Axes | None = None) -> Axes:
    """One measurement against another, with mature and immature fish told apart if known."""
    ax, rows = ax or panels()[0], data[column(data, x).notna() & column(data, y).notna()]
    states = rows.get("mature", pd.Series(np.nan, index=rows.index))
    names = states.map({0: "Immature", 1: "Mature"}).fillna("Maturity unknown")
    colours = {"Immature": "#E69F00", "Mature": "#009E73", "Maturity unknown": "#999999"}
    sns.scatterplot(x=rows[x], y=rows[y], hue=names, style=names, palette=colours, ax=ax)
    return _finish(ax, data, x, y, "upper left")


def plot_weight_at_age(
    weights: Mapping[str, pd.DataFrame], unit: str | None = None, *, ax: Axes | None = None
) -> Axes:
    """For each group, a table indexed by age with one column of weights for each line."""
    ax = ax or panels()[0]
    for table, look in _looks(weights):
        for (name, line), dashes in zip(table.items(), style.DASHES, strict=False):
            ax.plot(line, color=look["color"], linestyle=dashes, label=f"{look['label']}, {name}")
    _finish(ax, pd.DataFrame(), "age", "weight", "lower right")
    ax.set(ylabel="Weight" + (f" ({unit})" if unit else ""), ylim=(0, None))
    return ax


def plot_age_bias(
    first: ArrayLike, second: ArrayLike, *, level: float = 0.95, ax: Axes | None = None
) -> Axes:
    """The mean difference between two reads at each age, with its range and its interval."""
    table = age_bias(first, second, level)
    ax, sure = ax or panels()[0], table[table.n >= 3]
    ax.axhline(0, color="black", linewidth=0.8, linestyle="--")
    ax.vlines(table.index, table.smallest, table.largest, "#BBBBBB", linewidth=5, label="Range")
    ax.vlines(sure.index, sure.lower, sure.upper, "black", label=f"{100 * level:g}% interval")
    ax.plot(table.index, table.difference, "o", color="black", label="Mean")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set(xlabel="First read (years or bands)", ylabel="Second read − first read")
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)
    return ax


def _labelled(things: Any) -> Mapping[str, Any]:
    if isinstance(things, list | tuple):
        return {getattr(thing, "name", repr(thing)): thing for thing in things}
    return things if isinstance(things, Mapping) else {"": things}


def _looks(things: Mapping[str, Any]) -> Iterator[tuple[Any, dict[str, Any]]]:
    for i, (name, thing) in enumerate(things.items()):
        colour = SEX_COLOURS.get(name, style.OTHER_COLOURS[i % len(style.OTHER_COLOURS)])
        dashes = "-" if name in SEX_COLOURS else style.DASHES[i % len(style.DASHES)]
        text = literal(SEX_LABELS.get(name, name))
        yield thing, {"color": colour, "linestyle": dashes, "label": text, "linewidth": 1.6}


def _sexes(data: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    if "sex" not in data or not data.sex.isin(["F", "M"]).any():
        yield "all", data
        return
    for sex, rows in data.groupby(
        data.sex.astype(object).where(data.sex.isin(["F", "M"]), "unsexed")
    ):
        yield str(sex), rows


def _points(ax: Axes, data: pd.DataFrame, x: str, y: str, mark: Iterable[Any] = ()) -> None:
    for sex, rows in _sexes(data.dropna(subset=[x, y])):
        sns.scatterplot(
            x=rows[x].to_numpy(), y=rows[y].to_numpy(), color=SEX_COLOURS[sex], s=18, alpha=0.5,
            marker=style.SEX_MARKERS[sex], linewidth=0, rasterized=len(data) > MANY_POINTS,
            label=None if sex == "all" else SEX_LABELS[sex], legend=False, ax=ax,
        )  # fmt: skip
    _ring(ax, data, x, y, mark)


def _ring(ax: Axes, data: pd.DataFrame, x: str, y: str, mark: Iterable[Any]) -> None:
    rows = data.loc[data.index.isin(list(mark)), [x, y]].dropna()
    if len(rows):
        ax.scatter(rows[x], rows[y], s=90, facecolors="none", edgecolors="black", label="Re-check")


def _shading(curves: Mapping[str, Any]) -> float:
    """Many bands lie over one another, so each must be paler."""
    return 0.18 if len(curves) <= 2 else 0.09


def _shade(ax: Axes, band: pd.DataFrame, look: dict[str, Any], alpha: float) -> None:
    ax.fill_between(band.iloc[:, 0], band.lower, band.upper, color=look["color"], alpha=alpha, lw=0)


def _legend(ax: Axes, place: Any, **look: Any) -> None:
    """One entry for each label, so that a sex's points and its curve share one."""
    entries: dict[str, list[Any]] = {}
    for handle, text in zip(*ax.get_legend_handles_labels(), strict=True):
        entries.setdefault(text, []).append(handle)
    if entries:
        handles = [tuple(group) for group in entries.values()]
        ax.legend(handles, list(entries), loc=place, **look)


def _finish(ax: Axes, data: pd.DataFrame, x: str, y: str, legend: str = "best") -> Axes:
    ax.set(xlabel=label(data, x), ylabel=label(data, y))
    if x == "age" and ax.get_xlim()[1] > 4:
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    _legend(ax, legend)
    return ax
