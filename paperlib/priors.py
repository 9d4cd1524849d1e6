"""Growth with priors on L∞ and on size at birth, after Smart and Grammer (2021)."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats
from scipy.special import logsumexp, ndtri

from paperlib.curves import MODELS, Curve
from paperlib.errors import DataError
from paperlib.formatting import WORDS, rounded
from paperlib.growth import ERRORS, CurveFit
from paperlib.inputs import (
    Array,
    complete_rows,
    require_choice,
    require_independent,
    require_positive,
    require_single_fish,
    upper_tail,
)
from paperlib.interval_plots import plot_priors
from paperlib.numerics.growth_solver import LINF_CAP, Problem
from paperlib.numerics.posterior import BLOCK, Draws, Posterior
from paperlib.origin import made_from, origin_of
from paperlib.results import Values

Priors = Mapping[str, tuple[float, float]]
WITH_PRIORS = ("Linf", "L0")
CONFLICT = 3.0  # SDs between a prior and the data
ROUGH, FEW_EFFECTIVE = 0.02, 1000  # the error of a mean, in posterior SDs; and effective points
FEWEST = 5  # fish; with fewer, a flat prior on the scatter leaves it no mean or SD
THINNED = 4000
SWAYED, MOST_REFITS = 300, 30  # effective points without a fish, below which we refit without it
EXAMPLE = 'priors={"Linf": (288, 30), "L0": (39, 3)}'


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class BayesFit(CurveFit):
    """`params` are posterior means, and `stderr` posterior SDs. `curve` is drawn from the means."""

    name: str
    priors: Priors
    sigma: float
    numerical_error: float  # of the means, in posterior SDs
    _posterior: Posterior
    _draws: Draws
    _derived: Mapping[str, Array] = field(default_factory=dict)

    @property
    def samples(self) -> pd.DataFrame:
        """4,000 equally weighted draws from the posterior, in no random order."""
        return pd.DataFrame(replace(self._draws, values=self._all).thinned(THINNED))

    @property
    def _all(self) -> dict[str, Array]:
        return {**self._draws.values, **self._derived}

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Posterior means, SDs and equal-tailed credible intervals, with the scatter as `sigma`.

        A derived value has its median as the estimate, since its mean may not exist.
        """
        high, draws, rows = upper_tail(level), self._draws, {}
        for name, values in self._all.items():
            median, lower, upper = draws.quantiles(values, 0.5, 1 - high, high)
            rows[name] = draws.means.get(name, median), draws.sds.get(name, np.nan), lower, upper
        table = pd.DataFrame.from_dict(rows, "index", columns=["estimate", "se", "lower", "upper"])
        return made_from(table.rename_axis("parameter"), self)

    @np.errstate(all="ignore")
    def derive(self, **quantities: Callable[[Curve], Any]) -> "BayesFit":
        """Add quantities computed from each draw: `derive(age=lambda c: c.age_at(80))`."""
        curves = self._curves(self._draws.values)
        derived = {name: np.asarray(compute(curves), float) for name, compute in quantities.items()}
        return replace(self, _derived={**self._derived, **derived})

    def band(self, ages: ArrayLike, level: float = 0.95, kind: str = "confidence") -> pd.DataFrame:
        """Where the curve lies ("confidence") or a new fish would ("prediction")."""
        require_choice(kind, ("confidence", "prediction"), "kind of band")
        at, high = np.atleast_1d(np.asarray(ages, dtype=float)), upper_tail(level)
        points = self._draws.thinned(THINNED)
        lengths = self._curves(points).predict(at[:, None])
        mean = lengths.mean(axis=1)
        if kind == "prediction":
            # Multiples of the golden ratio spread evenly, and owe nothing to the points' order.
            noise = points["sigma"] * ndtri((np.arange(THINNED) + 0.5) * (5**0.5 - 1) / 2 % 1)
            lengths = lengths * np.exp(noise) if self.error == "lognormal" else lengths + noise
        lower, upper = np.quantile(lengths, [1 - high, high], axis=1)
        columns = {"length": mean, "se": lengths.std(axis=1), "lower": lower, "upper": upper}
        return pd.DataFrame({"age": at, **columns})

    def plot_priors(self) -> Any:
        """Draw each parameter's posterior over its prior. Returns the axes."""
        return plot_priors(self)

    @property
    def looic(self) -> float:
        """The leave-one-out information criterion. Lower is better."""
        return float(-2 * self.loo.sum())

    @cached_property
    def loo(self) -> pd.Series:
        """Each fish's log density, as predicted from all the others."""
        ages, lengths = self._rows.to_numpy().T
        found, effective = np.empty((2, self.n))
        with np.errstate(divide="ignore"):
            log_weights = np.log(self._draws.weights)
        size = max(BLOCK // len(log_weights), 1)
        for fish in (slice(i, i + size) for i in range(0, self.n, size)):
            without = log_weights - self._log_density(self._draws, ages[fish], lengths[fish])
            total = logsumexp(np.nan_to_num(without, nan=-np.inf), axis=1)
            found[fish] = -total
            effective[fish] = 1 / np.nansum(np.exp(2 * (without - total[:, None])), axis=1)
        # Reweighting fails for a fish that sways the curve, so the fit is done again without it.
        if len(swaying := np.flatnonzero(effective < SWAYED)) > MOST_REFITS:
            raise DataError("Leave-one-out cannot be worked out reliably. See the fit's warnings.")
        for i in swaying:
            rest = replace(
                self._posterior.problem, ages=np.delete(ages, i), lengths=np.delete(lengths, i)
            )
            draws = replace(self._posterior, problem=rest).draws()
            density = self._log_density(draws, ages[[i]], lengths[[i]])[0]
            found[i] = logsumexp(np.nan_to_num(density, nan=-np.inf), b=draws.weights)
        return pd.Series(found, self._rows.index)

    @np.errstate(all="ignore")
    def _log_density(self, draws: Draws, ages: Array, lengths: Array) -> Array:
        fitted, sigma = self._curves(draws.values).predict(ages[:, None]), draws.values["sigma"]
        seen, jacobian = lengths[:, None], np.zeros(1)
        if self.error == "lognormal":
            fitted, seen, jacobian = np.log(fitted), np.log(seen), np.log(seen)
        return -(((seen - fitted) / sigma) ** 2 + np.log(2 * np.pi * sigma**2)) / 2 - jacobian

    def _curves(self, values: Mapping[str, Array]) -> Curve:
        return Curve(self.model, values["Linf"], values["k"], 0.0, values["L0"])

    def _lines(self) -> list[str]:
        priors = " and ".join(
            f"{WORDS.get(n, n)} {m:g} (SD {s:g})" for n, (m, s) in self.priors.items()
        )
        facts = f"{self._sample_size()}; priors {priors}. The table gives posterior means and SDs."
        return [f"Growth with priors: {self.name}", self.equation, facts]


def fit_growth_bayes(
    data: pd.DataFrame,
    model: str = "von_bertalanffy",
    priors: Priors | None = None,
    *,
    error: str = "additive",
    k_max: float | None = None,
) -> BayesFit:
    """Fit a growth curve with what is known of L∞ and of size at birth, each as (mean, SD).

    Those priors are normal and cut at zero. The priors on k and on the scatter are flat, k's up to
    `k_max`: by default 3 per year, or 30 over the oldest age if that is more. Read `.warnings`,
    which says when a prior and the data conflict. `compare_models` ranks such fits.

    >>> fit = pl.fit_growth_bayes(sharks, "gompertz", priors={"Linf": (180, 20), "L0": (55, 5)})
    >>> list(fit.derive(age=lambda curve: curve.age_at(130)).intervals().index)
    ['Linf', 'k', 'L0', 'sigma', 'age']
    >>> axes = fit.plot_priors()
    """
    require_choice(
        model, [name for name in MODELS if MODELS[name].third == "L0"], "model with an L0"
    )
    require_choice(error, ERRORS, "kind of error")
    pairs = _checked(priors)
    rows = complete_rows(data, "age", "length")
    require_positive(rows.age, or_zero=True)
    require_positive(rows.length)
    require_single_fish(rows)
    require_independent(data, "A fit with priors")
    if len(rows) < FEWEST or not rows.age.max() > 0 or rows.length.nunique() < 2:
        raise DataError(
            f"A fit with priors needs {FEWEST} or more fish with an age and a length, not all "
            f"newborn or of one length. There are {len(rows)}. Add fish."
        )
    k_max = max(3, 30 / rows.age.max()) if k_max is None else k_max
    if not (isinstance(k_max, int | float) and 0 < k_max < np.inf):
        raise DataError(f"k_max must be a number above zero, not {k_max!r}.")
    ages, lengths = rows.sort_values(["age", "length"]).to_numpy().T
    problem = Problem(model, {}, error == "lognormal", ages, lengths)
    posterior = Posterior(problem, np.array([*pairs.values()]), float(k_max))
    draws = posterior.draws()
    if not np.isfinite([*draws.means.values()]).all():
        raise DataError("No curve suits both these priors and these fish. Check the priors' units.")
    params = {name: draws.means[name] for name in MODELS[model].parameters}
    fit = BayesFit(
        name=MODELS[model].title + ", lognormal" * (error == "lognormal"),
        model=model,
        error=error,
        priors=pairs,
        params=Values(params),
        stderr=Values({name: draws.sds[name] for name in params}),
        sigma=draws.means["sigma"],
        curve=Curve(model, params["Linf"], params["k"], 0.0, params["L0"]),
        asymptote_identified=True,
        k_identified=bool(draws.weights @ (draws.values["k"] > k_max / 2) < 0.005),
        numerical_error=draws.error,
        n=len(rows),
        n_missing=len(data) - len(rows),
        origin=origin_of(rows),
        _rows=rows,
        _posterior=posterior,
        _draws=draws,
    )
    return replace(fit, warnings=(*_conflicts(fit), *_doubts(fit)))


def _checked(priors: Any) -> dict[str, tuple[float, float]]:
    if not isinstance(priors, Mapping) or set(priors) != set(WITH_PRIORS):
        raise DataError(
            f"Give a mean and an SD for Linf and for L0, and no others, as in {EXAMPLE}."
        )
    for name, pair in priors.items():
        values = np.asarray(pair if isinstance(pair, tuple | list | np.ndarray) else [])
        if (
            values.shape != (2,)
            or values.dtype.kind not in "iuf"
            or not (0 <= values[0] < np.inf and 0 < values[1] < np.inf)
        ):
            raise DataError(
                f"The prior on {name} must be a mean of zero or more and an SD above zero, not "
                f"{pair!r}. To hold it at one value, give a very small SD."
            )
    if priors["L0"][0] >= priors["Linf"][0]:
        raise DataError(
            "The prior on L0 must lie below that on Linf. Check that both have one unit."
        )
    return {name: (float(priors[name][0]), float(priors[name][1])) for name in WITH_PRIORS}


def _conflicts(fit: BayesFit) -> list[str]:
    """A prior conflicts if heeding it spoils the fit, or if the data drag the posterior from it."""
    (*strains, joint), alone = fit._posterior.strain(fit._draws)
    longest, found = fit._rows.length.max(), []
    under = f" L∞ comes out at {rounded(fit.Linf)}, under the longest fish ({rounded(longest)})."
    advice = (
        "The result is a compromise that suits neither, and its intervals may be too narrow. Check "
        "the prior's source, unit and type of length. If it is right, try another model, and "
        "report the fits with and without it."
    )
    for (name, (mean, sd)), strain, own in zip(fit.priors.items(), strains, alone, strict=True):
        shift = abs(fit.params[name] - mean) / sd
        if strain > CONFLICT**2 or shift > CONFLICT:
            favoured = (
                "no upper limit"
                if own > LINF_CAP * longest
                else rounded(own if own > 1e-3 * longest else 0.0, 3)
            )
            moved = f", {shift:.0f} of the prior's SDs away" if shift > CONFLICT else ""
            dragged = under if name == "L0" and fit.Linf < longest else ""
            found.append(
                f"The prior on {WORDS.get(name, name)} ({mean:g}, SD {sd:g}) conflicts with the "
                f"data. Alone they favour {favoured}, and with the priors it is "
                f"{rounded(fit.params[name])}{moved}.{dragged} {advice}"
            )
    if not found and joint > stats.chi2.isf(2 * stats.norm.sf(CONFLICT), 2):
        found.append(
            "The priors on L∞ and L0 together conflict with the data, though neither does alone. "
            f"{advice}"
        )
    return found


def _doubts(fit: BayesFit) -> list[str]:
    found = []
    if not (fit.numerical_error < ROUGH and fit._draws.effective > FEW_EFFECTIVE):
        found.append(
            "The posterior could not be computed accurately: its means may be out by "
            f"{fit.numerical_error:.0%} of an SD, or more. Do not report it. Check the priors, or "
            "narrow any that is very wide."
        )
    if not fit.k_identified:
        found.append(
            "The data put no upper limit on k, so its posterior depends on k_max "
            f"({fit._posterior.k_max:g}). Add younger fish, or set k_max to the largest k that is "
            "credible for the species."
        )
    band = fit.band(np.quantile(fit._rows.age, [0, 0.5, 1]))
    if (abs(fit.predict(band.age) - band.length) > band.se).any():
        found.append(
            "The posterior is so lopsided that the curve drawn from its means strays from the "
            "average curve. Take lengths at age from .band(), and not from the equation."
        )
    return found
