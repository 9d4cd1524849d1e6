"""Growth with priors on L∞ and on size at birth, after Smart and Grammer (2021)."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from paperlib.bayes_fit import BayesFit, Priors
from paperlib.curves import MODELS, unchecked_curve
from paperlib.errors import DataError
from paperlib.formatting import in_words, rounded
from paperlib.growth import ERRORS
from paperlib.inputs import require_choice, require_positive
from paperlib.numerics.growth_solver import LINF_CAP, Problem
from paperlib.numerics.posterior import Posterior
from paperlib.observations import require_independent, single_fish
from paperlib.origin import origin_of
from paperlib.results import Values

WITH_PRIORS = ("Linf", "L0")
CONFLICT = 3.0  # SDs between a prior and the data
ROUGH = 0.02  # the error of a mean, in posterior SDs
FEW_EFFECTIVE = 1000  # points
FEWEST = 5  # fish; with fewer, a flat prior on the scatter leaves it no mean or SD
EXAMPLE = 'priors={"Linf": (288, 30), "L0": (39, 3)}'
COMPROMISE = (
    "The result is a compromise that suits neither, and its intervals may be too narrow. Check "
    "the prior's source, unit and type of length. If it is right, try another model, and "
    "report the fits with and without it."
)


def fit_growth_bayes(
    data: pd.DataFrame,
    model: str = "von_bertalanffy",
    priors: Priors | None = None,
    *,
    error: str = "additive",
    k_max: float | None = None,
) -> BayesFit:
    """Fit a growth curve with what is already known of L∞ and of the size at birth.

    Parameters
    ----------
    data : DataFrame
        Single fish with an `age` in years and a `length`.
    model : str
        "von_bertalanffy", "gompertz" or "logistic". `fit_growth` gives their equations.
    priors : dict
        A mean and an SD for each of Linf and L0, as in {"Linf": (288, 30), "L0": (39, 3)}.
    error : "additive" or "lognormal"
        Whether the scatter is the same at every length, or grows in proportion to it.
    k_max : float, optional
        The largest k allowed. By default it is 3 per year, or 30 over the oldest age if that is
        more.

    Returns
    -------
    BayesFit
        Its `warnings` say when a prior and the data conflict. `compare_models` ranks such fits.

    Notes
    -----
    The priors on L∞ and L0 are normal, and cut at zero. Those on k and on the scatter are flat.
    Nothing is random, so the answer is the same every time.

    References
    ----------
    Smart and Grammer 2021, PLoS ONE 16, e0246734.

    Examples
    --------
    >>> fit = pl.fit_growth_bayes(sharks, "gompertz", priors={"Linf": (180, 20), "L0": (55, 5)})
    >>> list(fit.derive(age=lambda curve: curve.age_at(130)).intervals().index)
    ['Linf', 'k', 'L0', 'sigma', 'age']
    >>> axes = fit.plot_priors()
    """
    with_birth = [name for name, form in MODELS.items() if "L0" in form.parameters]
    require_choice(model, with_birth, "model with an L0")
    require_choice(error, ERRORS, "kind of error")
    priors = _checked(priors)
    rows = _enough(data)
    if k_max is None:
        k_max = max(3, 30 / rows.age.max())
    if not (isinstance(k_max, int | float) and 0 < k_max < np.inf):
        raise DataError(f"k_max must be a number above zero, not {k_max!r}.")

    ages, lengths = rows.sort_values(["age", "length"]).to_numpy().T
    problem = Problem(model, {}, error == "lognormal", ages, lengths)
    posterior = Posterior(problem, np.array(list(priors.values())), float(k_max))
    draws = posterior.draws()
    if not np.isfinite(list(draws.means.values())).all():
        raise DataError("No curve suits both these priors and these fish. Check the priors' units.")

    params = {name: draws.means[name] for name in MODELS[model].parameters}
    chance_of_large_k = draws.weights @ (draws.values["k"] > k_max / 2)
    title = MODELS[model].title
    fit = BayesFit(
        name=f"{title}, lognormal" if error == "lognormal" else title,
        model=model,
        error=error,
        priors=priors,
        params=Values(params),
        stderr=Values({name: draws.sds[name] for name in params}),
        sigma=draws.means["sigma"],
        curve=unchecked_curve(model, **params),
        asymptote_identified=True,
        k_identified=bool(chance_of_large_k < 0.005),
        numerical_error=draws.error,
        n=len(rows),
        n_missing=len(data) - len(rows),
        origin=origin_of(rows),
        _rows=rows,
        _posterior=posterior,
        _draws=draws,
    )
    return replace(fit, warnings=(*_conflicts(fit), *_doubts(fit)))


def _enough(data: pd.DataFrame) -> pd.DataFrame:
    rows = single_fish(data, "age", "length")
    require_positive(rows.age, or_zero=True)
    require_positive(rows.length)
    require_independent(data, "A fit with priors")
    if len(rows) < FEWEST or not rows.age.max() > 0 or rows.length.nunique() < 2:
        raise DataError(
            f"A fit with priors needs {FEWEST} or more fish with an age and a length, not all "
            f"newborn or of one length. There are {len(rows)}. Add fish."
        )
    return rows


def _checked(priors: Any) -> dict[str, tuple[float, float]]:
    if not isinstance(priors, Mapping) or set(priors) != set(WITH_PRIORS):
        raise DataError(
            f"Give a mean and an SD for Linf and for L0, and no others, as in {EXAMPLE}."
        )
    for name, pair in priors.items():
        if not _is_mean_and_sd(pair):
            raise DataError(
                f"The prior on {name} must be a mean of zero or more and an SD above zero, not "
                f"{pair!r}. To hold it at one value, give a very small SD."
            )
    if priors["L0"][0] >= priors["Linf"][0]:
        raise DataError(
            "The prior on L0 must lie below that on Linf. Check that both have one unit."
        )
    return {name: (float(priors[name][0]), float(priors[name][1])) for name in WITH_PRIORS}


def _is_mean_and_sd(pair: Any) -> bool:
    if not isinstance(pair, tuple | list | np.ndarray):
        return False
    values = np.asarray(pair)
    if values.shape != (2,) or values.dtype.kind not in "iuf":
        return False
    mean, sd = values
    return bool(0 <= mean < np.inf and 0 < sd < np.inf)


def _conflicts(fit: BayesFit) -> list[str]:
    """A prior conflicts if heeding it spoils the fit, or if the data drag the posterior from it."""
    strains, from_data_alone = fit._posterior.strain(fit._draws)
    found = []
    for i, (name, (mean, sd)) in enumerate(fit.priors.items()):
        shift = abs(fit.params[name] - mean) / sd
        if strains[i] > CONFLICT**2 or shift > CONFLICT:
            found.append(_conflict(fit, name, shift, from_data_alone[i]))

    under_both = strains[-1]
    if not found and under_both > stats.chi2.isf(2 * stats.norm.sf(CONFLICT), 2):
        found.append(
            "The priors on L∞ and L0 together conflict with the data, though neither does alone. "
            f"{COMPROMISE}"
        )
    return found


def _conflict(fit: BayesFit, name: str, shift: float, from_data_alone: float) -> str:
    mean, sd = fit.priors[name]
    longest = fit._rows.length.max()
    if from_data_alone > LINF_CAP * longest:
        favoured = "no upper limit"
    elif from_data_alone > 1e-3 * longest:
        favoured = rounded(from_data_alone, 3)
    else:
        favoured = "0"
    moved = f", {shift:.0f} of the prior's SDs away" if shift > CONFLICT else ""
    sentences = [
        f"The prior on {in_words(name)} ({mean:g}, SD {sd:g}) conflicts with the data.",
        f"Alone they favour {favoured}, and with the priors it is "
        f"{rounded(fit.params[name])}{moved}.",
    ]
    if name == "L0" and fit.Linf < longest:
        sentences.append(
            f"L∞ comes out at {rounded(fit.Linf)}, under the longest fish ({rounded(longest)})."
        )
    return " ".join([*sentences, COMPROMISE])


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
