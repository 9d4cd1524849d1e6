"""Sentences that say when a growth fit should not be taken at face value."""

from collections.abc import Mapping

import numpy as np

from paperlib.numerics.growth_solver import LINF_CAP, Solution

FEW_FISH = 20
UNIDENTIFIED = 3.0  # L∞ over the longest fish
EXTRAPOLATED = 1.5
LOOSE_LINF = 0.2  # SE over the estimate
LOOSE_K = 0.5
FINISHED = 7.0  # k × years, after which under 0.1% of growth is left
NO_YOUNG = 1 / 6  # the youngest age over the oldest
NO_SCATTER = (
    "These lengths are means, and the scatter among the fish is unknown, so there are no standard "
    "errors or intervals. Add a column named SD, and use additive error."
)


def asymptote_identified(solution: Solution, params: Mapping[str, float]) -> bool:
    if solution.capped or not params["k"] > 0:
        return False
    longest = solution.problem.lengths.max()
    return "Linf" in solution.problem.fixed or bool(params["Linf"] <= UNIDENTIFIED * longest)


def k_identified(solution: Solution) -> bool:
    """False if the curve has all but finished growing by the second age: any larger k fits too."""
    problem = solution.problem
    if solution.capped or "k" in problem.fixed:
        return not solution.capped
    later = np.abs(problem.scaled_age(problem.ages))
    return bool(solution.theta[2] * later[later > 0].min() < FINISHED)


def doubts(
    solution: Solution,
    params: Mapping[str, float],
    stderr: Mapping[str, float],
    fixed: Mapping[str, float],
    n_fish: int,
) -> list[str]:
    ages, lengths = solution.problem.ages, solution.problem.lengths
    anchored = "L0" in fixed or "t0" in fixed
    remedy = "Add older fish" if anchored else "Add older or younger fish, or fix L0 at birth size"
    found = []
    youngest, oldest = solution.problem.curve(solution.theta).predict([ages.min(), ages.max()])
    if oldest - youngest <= 1e-6 * lengths.max():
        found.append(
            "Length does not rise with age in these data, so L∞ and k do not describe growth. "
            "Check the age and length columns, and any fixed values."
        )
    if solution.capped:
        found.append(
            "Growth does not level off in these data, so the asymptote cannot be estimated. L∞ is "
            f"held at {LINF_CAP} times the longest fish only to draw a curve: it is an "
            f"extrapolation, and neither it, k nor a longevity should be reported. {remedy}."
        )
    elif not asymptote_identified(solution, params):
        found.append(
            f"Growth barely levels off in these data: the asymptote L∞ ({params['Linf']:.4g}) is "
            f"an extrapolation far beyond the longest fish ({lengths.max():.4g}). Do not report "
            f"it, k or a longevity. {remedy}."
        )
    elif not k_identified(solution):
        found.append(
            "k cannot be estimated: the fish are either the youngest or fully grown, and any large "
            "k fits as well. Do not report it or a longevity. Add fish of the ages between."
        )
    else:
        found += _loose_parameters(params, stderr, fixed, lengths.max(), remedy)
    if not anchored and ages.min() > NO_YOUNG * ages.max():
        found.append(
            f"No fish is younger than {ages.min():g}, so the data cannot pin down L0 (or t0), and "
            "k describes only the ages sampled. If the size at birth is known, fix L0 at it."
        )
    if "L0" not in fixed and params.get("L0", 0) < 0:
        found.append(
            f"L0 is negative ({params['L0']:.4g}). That is ordinary when the youngest fish are "
            "missing, as in bony fish sampled as adults: L0 is only where the curve crosses age "
            "zero, not a size at birth. Do not use the curve below the ages sampled."
        )
    if n_fish < FEW_FISH:
        found.append(
            f"Only {n_fish} points were fitted, so the estimates and their intervals are rough."
            + ("" if anchored else " Fixing L0 at the size at birth would steady them.")
        )
    return found


def _loose_parameters(
    params: Mapping[str, float],
    stderr: Mapping[str, float],
    fixed: Mapping[str, float],
    longest: float,
    remedy: str,
) -> list[str]:
    found = []
    linf, k = params["Linf"], params["k"]
    if "Linf" not in fixed and (
        linf > EXTRAPOLATED * longest or stderr["Linf"] > LOOSE_LINF * linf
    ):
        found.append(
            f"The asymptote L∞ ({linf:.4g}, SE {stderr['Linf']:.3g}) is an extrapolation that the "
            f"data cannot pin down: the longest fish is {longest:.4g}. The same goes for a "
            f"longevity from this curve. {remedy}."
        )
    if "k" not in fixed and not stderr["k"] <= LOOSE_K * k:
        se = f"SE {stderr['k']:.3g}" if np.isfinite(stderr["k"]) else "no SE can be computed"
        found.append(f"The data cannot pin down k ({k:.3g}, {se}). {remedy}.")
    return found
