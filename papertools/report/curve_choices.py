"""The report's two choices about growth: the kind of error, and the curve that leads."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from paperlib.cautions.caution import Caution
from paperlib.curves import MODELS
from paperlib.errors import DataError, attempt_each
from paperlib.growth import ERRORS
from paperlib.growth_models import doubting_the_outranked
from papertools.report.cautions import effect_of
from papertools.report.results import Results
from papertools.report.study import Study, apart
from papertools.report.what_if import Change

Samples = Mapping[str, pd.DataFrame]
Rivals = dict[str, dict[str, Any]]  # fits by group, and then by model
CLEARLY = 4  # in AICc. L∞ and k belong to a curve, so a change of curve for less would mislead.
MOST = 0.8  # of the fish; if fewer are in a group, the pooled fish choose
OWN_MEANINGS = (
    "Each growth curve defines L∞ and k in its own way, so their values cannot be compared between "
    "curves."
)
OTHER_CURVE = "other_curve"
SCORES = {"aicc": "AICc", "aic": "AIC", "looic": "LOOIC"}


@dataclass(frozen=True)
class Choice:
    chosen: str
    scores: Mapping[str, float]  # of each candidate; it is empty if they cannot be ranked
    criterion: str = "aicc"
    groups: tuple[str, ...] = ()  # whose scores were summed

    @property
    def runner_up(self) -> str:
        """The best of the others. The two forms of one curve count as one."""
        curve = self.chosen.removesuffix("_t0")
        others = [name for name in self.scores if name.removesuffix("_t0") != curve]
        return min(others, key=self.scores.__getitem__, default="")

    @property
    def lead(self) -> float:
        """Over the runner-up. It is negative if that scored better."""
        return self.scores[self.runner_up] - self.scores[self.chosen] if self.runner_up else np.inf

    @property
    def is_close(self) -> bool:
        return self.lead <= CLEARLY


def fit_rivals(
    samples: Samples, models: Sequence[str], fit: Callable[..., Any], criterion: str = "aicc"
) -> Rivals:
    """Each model for each group, where it can be fitted. `fit` takes the fish and the model."""
    found = {
        group: attempt_each({model: model for model in models}, partial(fit, fish))[0]
        for group, fish in samples.items()
    }
    return {g: doubting_the_outranked(fits, criterion) for g, fits in found.items() if fits}


def deciding(samples: Samples) -> Samples:
    """In a pool of unlike groups, the gap between their curves passes for another shape."""
    parts = apart(dict(samples))
    if sum(map(len, parts.values())) < MOST * len(samples.get("all", [])):
        return {"all": samples["all"]}
    return parts


def summed(rivals: Rivals, criterion: str) -> tuple[dict[str, float], str]:
    """Each model's score over the groups, and its name. It is AIC if there are too few for AICc."""
    shared = [m for m in next(iter(rivals.values())) if all(m in fits for fits in rivals.values())]
    scores = {m: [getattr(fits[m], criterion) for fits in rivals.values()] for m in shared}
    if criterion == "aicc" and np.isposinf(list(scores.values())).any():
        return summed(rivals, "aic")
    totals = {model: round(float(np.sum(each)), 6) for model, each in scores.items()}
    return {model: total for model, total in totals.items() if not np.isnan(total)}, criterion


def choose_error(
    study: Study, samples: Samples, models: Sequence[str], fit: Callable[..., Any]
) -> Choice:
    """The kind with the lower AICc. `fit` takes the fish, the model and the `error`."""
    if study.length_class or study.has_means:
        return Choice("additive", {})
    found = {it: fit_rivals(deciding(samples), models, partial(fit, error=it)) for it in ERRORS}
    groups = tuple(group for group in found["additive"] if group in found["lognormal"])
    if not groups:
        return Choice("additive", {})
    scores = {}
    for error, rivals in found.items():
        totals, criterion = summed({group: rivals[group] for group in groups}, "aicc")
        scores[error] = min(totals.values(), default=np.nan)
    if np.isnan(scores["additive"] - scores["lognormal"]):
        return Choice("additive", {})
    return Choice(min(scores, key=scores.__getitem__), scores, criterion, groups)


def choose_curve(rivals: Rivals, groups: Sequence[str], criterion: str = "aicc") -> Choice:
    """The first model that fits every group, unless another is clearly better for `groups`."""
    shared = [m for m in next(iter(rivals.values())) if all(m in fits for fits in rivals.values())]
    if not shared:
        raise DataError("No one of the curves can be fitted to every group. Try a simpler one.")
    groups = [group for group in groups if group in rivals] or list(rivals)
    scores, criterion = summed({g: {m: rivals[g][m] for m in shared} for g in groups}, criterion)
    best = min(scores, key=scores.__getitem__, default=shared[0])
    is_clear = bool(scores) and scores[shared[0]] - scores[best] > CLEARLY
    return Choice(best if is_clear else shared[0], scores, criterion, tuple(groups))


def outranked_in(rivals: Rivals) -> dict[tuple[str, str], tuple[Caution, ...]]:
    """The caution on each group's fit that another of its fits leaves far behind."""
    return {
        (group, model): tuple(it for it in fit.warnings if it.kind == "outranked")
        for group, fits in rivals.items()
        for model, fit in fits.items()
    }


def close_choices(curve: Choice, error: Choice | None = None) -> list[Change]:
    """A change for each choice that could have gone the other way."""
    changes = []
    if curve.is_close:
        title = MODELS[curve.runner_up].title
        changes.append(
            Change(
                name=f"Use the {title} curve",
                opening=f"With the {title} curve",
                caution=Caution(OTHER_CURVE, f"The {title} curve fits about as well."),
                settings={"model": curve.runner_up},
                is_news=lambda result, *_: result.quantity.is_a_verdict,
                expected=lambda _: OWN_MEANINGS,
            )
        )
    if error and error.is_close:
        other = error.runner_up
        changes.append(
            Change(
                name=f"Use {other} error",
                opening=f"With {other} error",
                caution=Caution(
                    "close_error",
                    f"{other.capitalize()} error fits about as well, and gives another result.",
                ),
                settings={"error": other},
            )
        )
    return changes


def about_the_curve(study: Study, choice: Choice, n_models: int) -> str:
    """Which curve leads, and why."""
    curve = f"The {MODELS[choice.chosen].title} curve"
    if n_models == 1 or (choice.scores and not choice.runner_up):
        return f"{curve} was the only one fitted."
    if not choice.scores:
        return f"{curve} is reported as the first model, since AICc cannot rank such fits."
    other = f"the {MODELS[choice.runner_up].title} curve"
    gap = f"{abs(choice.lead):.1f} in {_score(study, choice)}"
    if choice.lead < 0:
        return f"{curve} is reported, since {other} was better by only {gap}."
    return f"{curve} fitted best, ahead of {other} by {gap}."


def about_the_runner_up(study: Study, choice: Choice, results: Results) -> str:
    """An interval holds only for its own curve. Names a better one whose L∞ goes beyond it."""
    shifts = [
        (result, shift)
        for result in results.of("Linf").values()
        for shift in result.shifts
        if result.is_quoted and result.is_given and shift.moved
        if shift.change.caution.kind == OTHER_CURVE
    ]
    if choice.lead >= 0 or not shifts:
        return ""
    return f"L∞ depends on the choice of curve. {effect_of(study, shifts)}"


def about_the_error(choice: Choice | None) -> str:
    if choice is None:
        return ""
    if not choice.scores:
        return "The error was taken as additive, since AICc cannot choose one for such fits."
    gap = (
        f", by {choice.lead:.1f} in {SCORES[choice.criterion]}" if np.isfinite(choice.lead) else ""
    )
    return f"{choice.chosen.capitalize()} error fitted better than {choice.runner_up} error{gap}."


def _score(study: Study, choice: Choice) -> str:
    over = f", summed over {study.between}" if len(choice.groups) > 1 else ""
    return SCORES[choice.criterion] + over
