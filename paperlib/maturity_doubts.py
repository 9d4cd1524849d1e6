"""Sentences that say when an ogive cannot be fitted, or should not be taken at face value."""

import math
from collections.abc import Mapping

import pandas as pd

FEW_OF_A_KIND = 5


def no_curve(rows: pd.DataFrame, x: str, bracket: tuple[float, float]) -> str:
    immature, mature = bracket
    if math.isnan(immature):
        return (
            f"All {len(rows)} fish are mature, so no ogive can be fitted. Maturity comes below the "
            f"smallest {x}, {mature:g}. Add immature fish."
        )
    if math.isnan(mature):
        return (
            f"All {len(rows)} fish are immature, so no ogive can be fitted. Maturity comes above "
            f"the largest {x}, {immature:g}. Add mature fish."
        )
    ending = "No slope or standard error can be estimated (separation). Add fish near that size."
    if immature < mature:
        return (
            f"Immature and mature fish do not overlap in {x}: maturity comes between {immature:g} "
            f"(the largest immature) and {mature:g} (the smallest mature). {ending}"
        )
    if immature == mature:
        return f"Immature and mature fish touch only at {x} {mature:g}, with no overlap. {ending}"
    largest, smallest = rows[x][rows.mature == 1].max(), rows[x][rows.mature == 0].min()
    if largest <= smallest:
        return (
            f"Maturity falls with {x}, with no overlap: the largest mature fish is {largest:g} and "
            f"the smallest immature {smallest:g}. Check that 1 means mature and 0 immature."
        )
    return f"The proportion mature jumps to its ceiling in one step, near {x} {mature:g}. {ending}"


def doubts(
    rows: pd.DataFrame,
    x: str,
    params: Mapping[str, float],
    stderr: Mapping[str, float],
    slope_is_clear: bool,
) -> list[str]:
    low, high, found = rows[x].min(), rows[x].max(), []
    if params["x95"] < params["x50"]:
        found.append(f"Maturity falls with {x}. Check that 1 means mature and 0 immature.")
    if not low <= params["x50"] <= high:
        found.append(
            f"The {x} at 50% maturity ({params['x50']:.4g}) is outside the data ({low:g} to "
            f"{high:g}), so it is an extrapolation. Add fish on both sides of it."
        )
    elif not stderr["x50"] < (high - low) / 4:
        found.append(f"The data cannot pin down the {x} at 50% maturity. Add fish near it.")
    if not slope_is_clear:
        found.append(
            "The data cannot pin down how steep the ogive is, so x95 and the intervals are rough. "
            f"Add fish of each {x} at which some are mature and some are not."
        )
    rarer = int(min(rows.mature.sum(), (1 - rows.mature).sum()))
    if rarer < FEW_OF_A_KIND:
        kind = "mature" if rarer == rows.mature.sum() else "immature"
        found.append(f"The ogive rests on only {rarer} {kind} fish, so its intervals are rough.")
    if "pmax" in stderr and math.isnan(stderr["pmax"]):
        found.append("Pmax is estimated at its ceiling of 1, where it has no SE. Fix it at 1.")
    return found
