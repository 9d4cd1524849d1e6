"""Several growth models fitted to several groups, in one call."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from paperlib.comparison import CRITERIA, compare_models, kimura_test
from paperlib.curves import check_parameters
from paperlib.groups import Fits, each, merged
from paperlib.growth import ERRORS, GrowthFit, fit_growth
from paperlib.inputs import complete_rows, require_choice
from paperlib.origin import made_from, origin_of
from paperlib.plots import plot_growth
from paperlib.samples import split
from paperlib.style import panels, panels_for

Form = tuple[str, dict[str, float]]  # a model, and what is fixed in it


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class GrowthModels(Fits):
    """Growth fits under their model, as `curves["gompertz"]`, or as `curves["F", "gompertz"]`."""

    criterion: str
    _data: pd.DataFrame
    _groups: Mapping[str, pd.DataFrame]

    def ranking(self) -> pd.DataFrame:
        """Each group's models, best first, with their AIC, AICc, BIC, Δ and Akaike weight."""
        tables = {}
        for group, fits in self._by_group().items():
            enough = all(np.isfinite(getattr(fit, self.criterion)) for fit in fits.values())
            table = compare_models(fits.values(), self.criterion if enough else "aic")
            tables[group] = table.rename({fit.name: form for form, fit in fits.items()})
        ranked = pd.concat(tables, names=["group"]) if len(self.names) > 1 else tables["all"]
        return made_from(ranked, self)

    @property
    def best(self) -> Fits:
        """The best-ranked fit of each group, as in `curves.best["F"]` or `curves.best["all"]`."""
        fits: dict[str, GrowthFit] = {}
        for key in self.ranking().index:
            fits.setdefault(key[0] if isinstance(key, tuple) else "all", self[key])
        return Fits(
            title=f"The best growth curves: {'; '.join(fit.name for fit in fits.values())}",
            names=("group",),
            origin=self.origin,
            warnings=merged({group: fit.warnings for group, fit in fits.items()}),
            _results=fits,
        )

    def table(self) -> pd.DataFrame:
        """A row for each fit, best first in each group, with its estimates and its ranking."""
        estimates = self._stack(
            lambda fit: pd.DataFrame([{"Linf": fit.Linf, "k": fit.k, "L0": fit.L0}])
        ).droplevel(-1)
        if any(fit.n_fish < fit.n for fit in self.values()):  # bands cannot be ranked
            return made_from(estimates, self)
        scores = self.ranking()[["n", self.criterion, "delta", "akaike_weight"]]
        return made_from(scores[["n"]].join([estimates, scores.drop(columns="n")]), self)

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Every estimated parameter, with its standard error and t interval."""
        return self._stack(lambda fit: fit.intervals(level).drop(list(fit.fixed)))

    def kimura_test(self, by: str = "sex") -> Fits:
        """Kimura's test of whether the groups of `by` grow alike, under each of the models."""
        forms = {form: fit for fits in self._by_group().values() for form, fit in fits.items()}
        tests = each(
            forms,
            lambda fit: kimura_test(self._data, fit.model, by=by, fixed=fit.fixed, error=fit.error),
        )
        title = f"Kimura's test: one curve against one for each {by}"
        return Fits(title=title, names=("model",), origin=self.origin, **tests)

    def plot(self, *, beside: Mapping[Any, Any] | None = None, **options: Any) -> Any:
        """Draw every model over the fish, with a panel for each group.

        `beside` holds a paper's curves, under keys like these fits'. The other options are those
        of `plot_growth`. Returns the axis, or a list of them.
        """
        groups = self._by_group()
        shown = [group for group in groups if group != "all"] or ["all"]
        if "ax" in options or len(shown) == 1:
            axes = [options.pop("ax", None) or panels()[0]] * len(shown)
        else:
            axes = panels_for(shown, sharex=True, sharey=True)
        for group, ax in zip(shown, axes, strict=True):
            theirs = {
                key[-1] if isinstance(key, tuple) else key: curve
                for key, curve in (beside or {}).items()
                if not isinstance(key, tuple) or key[0] == group
            }
            fish = self._groups[group]
            plot_growth(groups[group], fish, beside=theirs, ax=ax, **options)
        return axes if len(set(axes)) > 1 else axes[0]

    def _by_group(self) -> dict[str, dict[str, GrowthFit]]:
        groups: dict[str, dict[str, GrowthFit]] = {}
        for key, fit in self.items():
            group, form = key if isinstance(key, tuple) else ("all", key)
            groups.setdefault(group, {})[form] = fit
        return groups


def fit_growth_models(
    data: pd.DataFrame,
    models: str | Sequence[str] = ("von_bertalanffy", "gompertz", "logistic"),
    *,
    by: str | None = None,
    pooled: bool = True,
    birth_length: float | Sequence[float] | Mapping[str, float] | None = None,
    fixed: Mapping[str, float | None] | None = None,
    error: str = "additive",
    criterion: str = "aicc",
) -> GrowthModels:
    """Fit each model to all the fish (unless `pooled` is False), and to each group of `by`.

    `birth_length` adds a second fit of each model with L0 held there. It may be several lengths,
    or name the models that it is for, as in {"von_bertalanffy": 39.5}. `fixed` holds parameters in
    every fit; a value of None leaves one free. `criterion` ranks them: "aicc", "aic" or "bic".

    >>> curves = pl.fit_growth_models(sharks, ["gompertz"], by="sex", birth_length=55)
    >>> list(curves.ranking().index.unique("group"))
    ['all', 'F', 'M']
    >>> curves["F", "gompertz_L0_55"].L0
    55.0
    >>> axes = curves.plot()
    """
    require_choice(criterion, CRITERIA, "criterion")
    require_choice(error, ERRORS, "kind of error")
    complete_rows(data, "age", "length")
    held = {name: value for name, value in (fixed or {}).items() if value is not None}
    forms = _forms([models] if isinstance(models, str) else models, held, birth_length)
    groups = ({"all": data} if pooled or not by else {}) | (split(data, by) if by else {})
    jobs = {
        (group, name) if by else name: (rows, *form)
        for group, rows in groups.items()
        for name, form in forms.items()
    }
    return GrowthModels(
        title="Growth models" + (f", by {by}" if by else ""),
        names=("group", "model") if by else ("model",),
        criterion=criterion,
        origin=origin_of(data),
        _data=data.copy(),
        _groups={group: rows.copy() for group, rows in groups.items()},
        **each(jobs, lambda job: fit_growth(job[0], job[1], fixed=job[2], error=error)),
    )


def _forms(models: Sequence[str], held: dict[str, float], births: Any) -> dict[str, Form]:
    # A curve that starts at a known length has no t0 left to estimate.
    bases = {model: str(model).removesuffix("_t0") for model in models}
    forms = {name: (name, held) for name in (bases.values() if "L0" in held else bases)}
    if not isinstance(births, Mapping):
        births = dict.fromkeys(bases.values(), [] if births is None else births)
    for model, lengths in births.items():
        for length in np.atleast_1d(lengths).tolist():
            check_parameters(model, {"L0": length})
            forms[f"{model}_L0_{length:g}"] = model, held | {"L0": length}
    for model, values in forms.values():
        check_parameters(model, values)
    return forms
