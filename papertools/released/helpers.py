"""Helpers that an earlier release had, and that nothing here calls any more."""

import re

import pandas as pd

from paperlib.allometry import Relation
from paperlib.bootstrap import Bootstrap
from paperlib.curves import MODELS
from paperlib.growth import CurveFit
from paperlib.maturity import Ogive
from paperlib.style import SEX_LABELS
from papertools.check.published import Paper

SUMMARY = re.compile(
    r"(grand |sub-?)?(totals?|sum|mean|average|median|min(imum)?|max(imum)?|count|st?dev)\b[^\d]*",
    re.IGNORECASE,
)


def headline_parameters(paper: Paper) -> pd.DataFrame:
    rows = []
    for group, model, id in paper.about["headline"]:
        row = {"group": SEX_LABELS[group].lower(), "curve": MODELS[model].title.split(" (")[0]}
        for name in paper.estimates(id):
            row[name] = paper.printed[f"{id}.{name}.estimate"].text.replace("-", "−")
        rows.append(row)
    return pd.DataFrame(rows).filter(["group", "curve", "Linf", "k", "L0", "t0"])


PLOTS = {
    CurveFit: "plot_growth",
    Ogive: "plot_maturity",
    Relation: "plot_relation",
    Bootstrap: "plot_bootstrap",
}
