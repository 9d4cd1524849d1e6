"""A paper's headline curves, for setting the species side by side."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from paperlib.analyse.curves import MODELS, growth_curve
from paperlib.compare.published import Paper
from paperlib.present import style
from paperlib.present.plots import plot_growth


def plot_headline(paper: Paper, oldest: float, longest: float) -> Axes:
    """The printed curves up to the paper's oldest fish, on axes that species can share."""
    curves = {
        group: growth_curve(model, **paper.estimates(id))
        for group, model, id in paper.about["headline"]
    }
    ax = plot_growth(curves, oldest=paper[paper.about["oldest"]])
    ax.set(xlim=(0, oldest), ylim=(0, longest))
    ax.set_ylabel(f"{paper.about['length_type'].capitalize()} (cm)")
    figure = ax.get_figure(root=True)
    assert figure is not None
    figure.set_size_inches(4.4, 3.3)
    style.stamp(figure, "printed", changed=False)
    return ax


def headline_parameters(paper: Paper) -> pd.DataFrame:
    rows = [
        {"group": style.SEX_LABELS[group].lower(), "curve": MODELS[model].title.split(" (")[0]}
        | {
            name: paper.printed[f"{id}.{name}.estimate"].text.replace("-", "−")
            for name in paper.estimates(id)
        }
        for group, model, id in paper.about["headline"]
    ]
    return pd.DataFrame(rows).filter(["group", "curve", "Linf", "k", "L0", "t0"])


def shared_limits(papers: list[Paper]) -> tuple[float, float]:
    """The oldest age and the greatest length that any of their curves is drawn to."""
    ends = [
        (
            age := paper[paper.about["oldest"]],
            growth_curve(model, **paper.estimates(id)).predict(age),
        )
        for paper in papers
        for _, model, id in paper.about["headline"]
    ]
    oldest, longest = np.max(ends, axis=0)
    return float(oldest) + 1, 1.05 * float(longest)
