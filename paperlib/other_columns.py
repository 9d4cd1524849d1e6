"""Whether a column that a fit ignored, such as a species or a year, explains its scatter."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from paperlib.between_groups import compare_maturity
from paperlib.errors import DataError
from paperlib.groups import group_of, split
from paperlib.growth_fit import CurveFit
from paperlib.observations import fish_of_bands
from paperlib.ogive import Ogive

MOST_VALUES = 30
MOST = 0.5  # of the scatter
MUCH = 1 / 3  # of an ogive's deviance, of which no grouping can explain nearly all
CHANCE = 0.001


@dataclass(frozen=True)
class Explanation:
    """`offsets` has each value's fish over the curve; or for an ogive, less the curve."""

    share: float
    offsets: Mapping[str, float]


def explained_by(fit: Any, fish: pd.DataFrame, name: str) -> Explanation | None:
    """For a growth curve, length–weight line or ogive, and the fish that it was fitted to."""
    fish = fish.assign(**{name: group_of(fish, name)}).dropna(subset=name).reset_index(drop=True)
    if not 2 <= fish[name].nunique() <= MOST_VALUES:
        return None
    if isinstance(fit, Ogive):
        return _of_maturity(fit, fish, name)
    if isinstance(fit, CurveFit):
        return _of_scatter(fish.length / fit.predict(fish.age), fish, name)
    return _of_scatter(fish.weight / fit.predict(fish.length), fish, name)


def _of_scatter(ratios: pd.Series, fish: pd.DataFrame, name: str) -> Explanation | None:
    """An analysis of variance of the residuals, on logarithms so that size does not matter."""
    rows = pd.DataFrame({"residual": np.log(ratios.where(ratios > 0)), "value": fish[name]})
    if "specimen" in fish and (whose := fish_of_bands(fish)) is not None:
        rows = rows.groupby(whose).agg({"residual": "mean", "value": "first"})
    parts = {value: part.residual for value, part in split(rows.dropna(), "value").items()}
    n = sum(map(len, parts.values()))
    if len(parts) < 2 or n < 3 * len(parts):
        return None
    within = sum(np.sum((part - part.mean()) ** 2) for part in parts.values()) / (n - len(parts))
    share = 1 - within / max(rows.residual.var(), 1e-12)
    if share < MOST or not stats.f_oneway(*parts.values()).pvalue < CHANCE:
        return None
    return Explanation(share, {value: np.exp(part.mean()) for value, part in parts.items()})


def _of_maturity(ogive: Ogive, fish: pd.DataFrame, name: str) -> Explanation | None:
    """Each value must hold both kinds of fish, or a column of stages would explain it all."""
    parts = {value: part for value, part in split(fish, name).items() if len(part) >= 10}
    if not ogive.estimated or len(parts) < 2 or any(p.mature.nunique() < 2 for p in parts.values()):
        return None
    with suppress(DataError):
        test = compare_maturity(pd.concat(parts.values()), ogive.x, by=name, pmax=ogive._pmax)
        share = (test.chi2 - test.df) / ogive.deviance
        if share > MUCH and test.p < CHANCE:
            offsets = {
                value: np.mean(part.mature - ogive.predict(part[ogive.x]))
                for value, part in parts.items()
            }
            return Explanation(share, offsets)
    return None
