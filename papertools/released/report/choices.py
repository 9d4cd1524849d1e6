"""The report's two choices about growth: the kind of error, and the curve that leads."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from paperlib.curves import MODELS
from paperlib.errors import DataError, attempt_each
from paperlib.growth import ERRORS
from papertools.report.study import Study, apart

Rivals = Mapping[str, Any]  # the fits to one group, by model
CLEARLY = 4  # in AICc. L∞ and k belong to a curve, so a change of curve for less would mislead.
MOST = 0.8  # of the fish; if fewer are in a group, the pooled fish choose the error


def deciding(groups: Mapping[str, Any]) -> dict[str, Any]:
    """The groups that a choice for them all is made on: the pooled fish, or else every species."""
    return {"all": groups["all"]} if "all" in groups else dict(groups)


def scores(fits: Mapping[str, Rivals], criterion: str = "aicc") -> pd.Series:
    """Each model's score, summed over the groups. It is the AIC if there are too few for AICc."""
    table = pd.DataFrame(
        {
            group: {model: getattr(fit, criterion) for model, fit in rivals.items()}
            for group, rivals in fits.items()
        }
    )
    if criterion == "aicc" and np.isposinf(table).any(axis=None):
        return scores(fits, "aic")
    return table.dropna().sum(axis=1).round(6)


def choose_error(
    study: Study, groups: Mapping[str, pd.DataFrame], fit_models: Callable[..., Rivals]
) -> tuple[str, str]:
    """The kind of error with the lower AICc, and a sentence that says so.

    `fit_models` takes some fish, and the `error`.
    """
    # In a pool of unlike groups, the gap between their curves passes for a growing scatter.
    parts = apart(dict(groups))
    if sum(map(len, parts.values())) < MOST * len(groups.get("all", [])):
        parts = deciding(groups)
    gain = np.nan if study.length_class or study.has_means else _gain(parts, fit_models)
    if np.isnan(gain):
        return "additive", "The error is additive, since AICc cannot choose one for such data."
    proviso = ""
    if any(len(study.odd_among(fish)) for fish in parts.values()):
        again = _gain({g: study.without_suspects(fish) for g, fish in parts.items()}, fit_models)
        if again * gain < 0:
            gain, proviso = again, " without the specimens to re-check"
    better, worse = ("lognormal", "additive") if gain > 0 else ERRORS
    if abs(gain) < 2 or np.isinf(gain):
        return better, f"The error is {better}, though {worse} error fits about as well{proviso}."
    lead = f"{abs(gain):.0f} in AICc{proviso}"
    return better, f"The error is {better}, which beats {worse} error by {lead}."


def _gain(groups: Mapping[str, pd.DataFrame], fit_models: Callable[..., Rivals]) -> float:
    """How much lower the AICc is with lognormal error, over the groups that both kinds can fit."""
    found = [attempt_each(groups, partial(fit_models, error=error))[0] for error in ERRORS]
    shared = found[0].keys() & found[1].keys()
    if not shared:
        return np.nan
    additive, lognormal = (scores({group: fits[group] for group in shared}) for fits in found)
    return additive.min() - lognormal.min()


def choose_curve(fits: Mapping[str, Rivals], criterion: str = "aicc") -> tuple[str, str]:
    """The first model unless another is clearly better, and the words that say why."""
    shared = [
        model for model in next(iter(fits.values())) if all(model in r for r in fits.values())
    ]
    if not shared:
        raise DataError("No one of the curves can be fitted to every group. Try a simpler one.")
    first = shared[0]
    if len(shared) == 1:
        return first, "was the only one fitted"
    score = scores(deciding(fits), criterion).reindex(shared)
    if score.isna().all():
        return first, "is the first of the models, since AICc cannot rank them for such data"
    best = str(score.idxmin())
    behind = score[first] - score[best]
    measure = "AICc" if criterion == "aicc" else "the leave-one-out score"
    if behind > CLEARLY:
        return best, f"beats the {MODELS[first].title} curve by {behind:.0f} in {measure}"
    if behind > 0:
        return first, f"no other beats by more than {CLEARLY} in {measure}"
    close = {model.removesuffix("_t0") for model in score.index[score < score[best] + 2]}
    return first, "fits best overall" + (", though not clearly" if len(close) > 1 else "")
