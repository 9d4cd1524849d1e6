"""What must hold in any printed table of growth curves.

A false alarm is worse than a miss. So each rule tries every usual convention, and a conflict that
some legitimate method could explain is not judged.
"""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np
from scipy import stats

from paperlib.formatting import rounded
from paperlib.life_history_indices import LONGEVITY
from papertools.check.printed_curves import PARAMETERS, PrintedCurve
from papertools.check.published import Paper, Printed
from papertools.check.ranking_rules import criteria_agree, ranking
from papertools.check.verdicts import Formula, Lookup, Verdict, Verdicts, can_reach, follows

# How far a profile or bootstrap interval that happens to be symmetric may be from t × SE: in a
# table whose intervals are all symmetric, and in one where some are not.
WIDTH = 4 / 3
LOPSIDED_WIDTH = 2.5
APART = 0.015  # of length. Additive and lognormal fits to one sample can lie this far apart.
FAR = 0.06  # the median gap allowed between curves
ALIKE = 4.0  # the Δ up to which that holds
OGIVE = 0.15  # how far an A50 from an ogive by age may be from the curve's

Found = Iterator[tuple[str, Verdict]]


def growth_rules(paper: Paper, curves: list[PrintedCurve]) -> Verdicts:
    found = dict(_intervals(paper, curves))
    for group in dict.fromkeys(curve.group for curve in curves):
        rivals = [curve for curve in curves if curve.group == group]
        found |= ranking(paper, rivals) | dict(_one_sample(paper, rivals))
        for curve in rivals:
            found |= criteria_agree(paper, curve)
            found |= dict(_derived(paper, curve, rivals)) | dict(_remarks(paper, curve))
    return found


def _intervals(paper: Paper, curves: list[PrintedCurve]) -> Found:
    limited = [
        (curve, name)
        for curve in curves
        for name in PARAMETERS
        if all(key in curve for key in (name, f"{name}_lower", f"{name}_upper"))
    ]
    outside = dict(found for curve, name in limited for found in _outside(paper, curve, name))
    symmetric = [_symmetric(paper, curve, name) for curve, name in limited]
    for (curve, name), even in zip(limited, symmetric, strict=True):
        if f"{name}_se" in curve:
            yield from _against_se(
                paper, curve, name, even, WIDTH if all(symmetric) else LOPSIDED_WIDTH
            )
    yield from outside.items()
    if limited and not outside:
        curve, name = limited[0]
        estimate, lower, upper = (
            paper.shown(curve[name + end]) for end in ("", "_lower", "_upper")
        )
        said = f"{paper.phrase(curve[name])} is {estimate}, in an interval of {lower} to {upper}."
        claim = _claim(paper, "inside_intervals", curve[name], "Estimates lie in their intervals")
        yield claim.id, Verdict(paper[curve[name]], "arithmetic", "agrees", said, "inside", claim)


def _outside(paper: Paper, curve: PrintedCurve, name: str) -> Found:
    estimate = paper.printed[curve[name]]
    # Negative limits are sometimes printed in order of size.
    low, high = sorted((curve[f"{name}_lower"], curve[f"{name}_upper"]), key=paper.__getitem__)
    under = estimate.span[1] < paper.printed[low].span[0]
    over = estimate.span[0] > paper.printed[high].span[1]
    if under or over:
        said = (
            f"{paper.phrase(estimate.id)} is {paper.shown(estimate.id)}, but its interval is "
            f"{paper.shown(low)} to {paper.shown(high)}."
        )
        yield (
            low if under else high,
            Verdict(estimate.value, "arithmetic", "differs", said, "inside"),
        )


def _symmetric(paper: Paper, curve: PrintedCurve, name: str) -> bool:
    def lean(v: Lookup) -> float:
        return v(curve[f"{name}_lower"]) + v(curve[f"{name}_upper"]) - 2 * v(curve[name])

    return can_reach(paper, lean, 0, 0)


def _against_se(paper: Paper, curve: PrintedCurve, name: str, even: bool, room: float) -> Found:
    estimate = curve[name]
    se = curve[f"{name}_se"]
    z = stats.norm.ppf(0.975)
    ends = sorted((curve[f"{name}_lower"], curve[f"{name}_upper"]), key=paper.__getitem__)
    spare = [paper[curve["n"]] - p for p in curve.free] if "n" in curve else []
    multiples = {float(stats.t.ppf(0.975, df)): "t" for df in spare if df > 0}
    multiples |= {z: "z", 1.96: "1.96", 2.0: "2"}

    def judged(multiple: float, **why: Any) -> Verdicts:
        return {
            id: follows(
                paper, id, [(by, _limit(estimate, se, side * multiple))], "intervals", **why
            )
            for id, side in zip(ends, (-1, 1), strict=True)
            for by in [f"the estimate {'−+'[side > 0]} {multiples[multiple]} × SE is"]
        }

    def reaches(multiple: float) -> bool:
        return all(row.outcome == "agrees" for row in judged(multiple).values())

    def width(v: Lookup) -> float:
        return np.divide(v(ends[1]) - v(ends[0]), 2 * max(v(se), 1e-300))

    if (multiple := next(filter(reaches, multiples), None)) is not None:
        yield from judged(multiple).items()
        return
    usual = next(iter(multiples))
    if even and not can_reach(paper, width, z / room, max(multiples) * room):
        rows = judged(usual, cause="The interval is symmetric, so it should match its SE.")
    elif even:
        rows = judged(usual, assumes="A bootstrap, or another level, could give these limits.")
    else:
        rows = judged(
            usual, assumes="The interval is lopsided, as a profile or bootstrap's may be."
        )
    yield from ((id, row) for id, row in rows.items() if row.outcome != "agrees")


def _limit(estimate: str, se: str, multiple: float) -> Formula:
    return lambda v: v(estimate) + multiple * v(se)


def _derived(paper: Paper, own: PrintedCurve, rivals: list[PrintedCurve]) -> Found:
    """φ′, longevity, age at maturity and t0."""

    def sources(name: str, id: str) -> list[PrintedCurve]:
        # One value may be given for the whole group, whichever curve it came from.
        given = {paper.printed[other[name]].text for other in rivals if name in other}
        shared = len(given) == 1 and id.startswith(f"{own.id}.")
        return [
            curve for curve in (rivals if shared else [own]) if "k" in curve and "Linf" in curve
        ]

    def doubt(curves: list[PrintedCurve]) -> str:
        sure = all(curve.certain for curve in curves)
        return "" if sure else "The table does not give enough of the curve to be sure."

    for id in own.ids.get("phi_prime", []):
        readings = [r for curve in sources("phi_prime", id) for r in _phi_prime(curve)]
        if readings:
            yield id, follows(paper, id, readings, "phi_prime", standard=True)
    for id in own.ids.get("longevity", []):
        curves = sources("longevity", id)
        readings = [r for curve in curves for r in _longevity(curve)]
        # Without t0, the formulas that use it can only be bracketed.
        near = any(2 < paper[id] * paper[curve["k"]] < 8 for curve in curves)
        if readings:
            cause = "No usual formula comes nearer."
            yield (
                id,
                follows(
                    paper, id, readings, "longevity", assumes=doubt(curves) * near, cause=cause
                ),
            )
    for id, length in zip(own.ids.get("A50", []), own.ids.get("L50", []), strict=False):
        curves = [curve for curve in sources("A50", id) if curve.drawable]
        by = f"the curve reaches {paper.shown(length)} at age"
        readings = [(by, _age_at(curve, length)) for curve in curves]
        band = paper[id] / (1 + OGIVE), paper[id] * (1 + OGIVE)
        near = any(can_reach(paper, formula, *band) for _, formula in readings)
        if readings:
            why = "It may come from an ogive by age." if near else doubt(curves)
            yield id, follows(paper, id, readings, "maturity", assumes=why)
    if own.model == "von_bertalanffy" and "L0" in own and "t0" in own:
        by_birth = [("L∞, k and L0 give", lambda v: own.curve(v).t0)]
        yield own["t0"], follows(paper, own["t0"], by_birth, "t0")


def _phi_prime(curve: PrintedCurve) -> Iterator[tuple[str, Formula]]:
    def index(log: Any, scale: float) -> Formula:
        return lambda v: log(v(curve["k"])) + 2 * log(scale * v(curve["Linf"]))

    yield "log10 k + 2 log10 L∞ is", index(np.log10, 1)
    for scale in (0.1, 10, 100):
        yield f"log10 k + 2 log10 ({scale:g} L∞), a change of unit, is", index(np.log10, scale)
    yield "ln k + 2 ln L∞ is", index(np.log, 1)


def _longevity(curve: PrintedCurve) -> Iterator[tuple[str, Formula]]:
    def over_k(constant: float, from_t0: bool) -> Formula:
        return lambda v: constant / v(curve["k"]) + (curve.curve(v).t0 if from_t0 else 0)

    def age_at(share: float) -> Formula:
        return lambda v: float(curve.curve(v)._ages_at(np.array(share * v(curve["Linf"]))))

    for name, constant in (
        LONGEVITY | {"ln 20 / k": np.log(20), "ln 100 / k": np.log(100)}
    ).items():
        yield f"{name} is", over_k(constant, False)
        if curve.drawable and curve.model == "von_bertalanffy":
            yield f"t0 + {name} is", over_k(constant, True)
    for share in (0.95, 0.99) if curve.drawable else ():
        yield f"the age at {share:.0%} of L∞ is", age_at(share)
    if "oldest" in curve:
        yield "the oldest fish is", lambda v: v(curve["oldest"])


def _age_at(curve: PrintedCurve, length: str) -> Formula:
    return lambda v: float(
        np.nan_to_num(curve.curve(v)._ages_at(np.array(v(length))), nan=np.inf, posinf=np.inf)
    )


def _one_sample(paper: Paper, rivals: list[PrintedCurve]) -> Found:
    """Fits to one sample all pass through its middle, so they cross, and good ones stay close."""
    curves = [curve for curve in rivals if curve.certain and "oldest" in curve]
    pairs = [
        (one, two)
        for one, two in combinations(curves, 2)
        if "n" not in one or "n" not in two or paper[one["n"]] == paper[two["n"]]
    ]
    if not pairs:
        return
    first = curves[0]
    ages = np.linspace(
        paper[first["youngest"]] if "youngest" in first else 0, paper[first["oldest"]], 41
    )
    middle = round(ages[20])

    def at_middle(pair: tuple[PrintedCurve, PrintedCurve]) -> list[float]:
        return [curve.curve(paper.__getitem__).predict(middle) for curve in pair]

    faults = {i: fault for i, pair in enumerate(pairs) if (fault := _apart(paper, *pair, ages))}
    worst = max(faults or range(len(pairs)), key=lambda i: np.ptp(at_middle(pairs[i])))
    one, two = pairs[worst]
    this, that = at_middle(pairs[worst])
    names = [", ".join(filter(None, map(paper.name, c.id.split(".")))) for c in (one, two)]
    said = (
        f"at age {middle} one curve ({names[0]}) gives {rounded(this)}, "
        f"{'but' if faults else 'and'} another ({names[1]}) gives {rounded(that)}. "
        + faults.get(worst, "No two are further apart at that age.")
    )
    key = ".".join(filter(None, ["one_sample", first.group]))
    claim = _claim(paper, key, one["Linf"], "The curves can be fits to one sample", rounded(this))
    outcome = "differs" if faults else "agrees"
    yield claim.id, Verdict(that, "arithmetic", outcome, said, "one_sample", claim)


def _apart(paper: Paper, one: PrintedCurve, two: PrintedCurve, ages: np.ndarray) -> str:
    def gaps(v: Lookup) -> np.ndarray:
        this = one.curve(v).predict(ages)
        that = two.curve(v).predict(ages)
        return (this - that) / np.maximum(np.abs(this), np.abs(that)).clip(min=1e-9)

    sign = np.sign(gaps(paper.__getitem__)[len(ages) // 2])
    if not can_reach(paper, lambda v: np.min(sign * gaps(v)), -np.inf, APART):
        return f"They never meet from age {ages[0]:g} to {ages[-1]:g}, as fits to one sample must."
    score = next(
        (name for name in ("delta", "aicc", "aic", "bic") if name in one and name in two), ""
    )
    alike = score and "youngest" in one and abs(paper[one[score]] - paper[two[score]]) <= ALIKE
    if alike and not can_reach(paper, lambda v: np.median(np.abs(gaps(v))), 0, FAR):
        return "Curves that fit one sample about equally well lie closer than that."
    return ""


def _remarks(paper: Paper, curve: PrintedCurve) -> Found:
    subjects = {}
    if curve.drawable and "birth_length" in curve:
        start = curve.curve(paper.__getitem__).L0
        subjects["birth_length"] = "starts at", start, "the size at birth", 0.75, 4 / 3
    if "Linf" in curve and "longest" in curve:
        subjects["longest"] = "levels off at", paper[curve["Linf"]], "the longest fish", 0.85, 1.5
    name = ", ".join(filter(None, map(paper.name, curve.id.split("."))))
    for key, (verb, value, other, low, high) in subjects.items():
        sizes = [paper[id] for id in curve.ids[key]]
        if not low * min(sizes) <= value <= high * max(sizes):
            known = " to ".join(map(paper.shown, curve.ids[key]))
            said = f"one curve ({name}) {verb} {rounded(value)}, and {other} is {known}."
            claim = _claim(paper, f"{key}.{curve.id}", curve[key], f"The curve against {other}")
            yield claim.id, Verdict(value, "arithmetic", "remark", said, key, claim)


def _claim(paper: Paper, key: str, about: str, says: str, text: str = "") -> Printed:
    number = paper.printed[about]
    return Printed(f"claim.{key}", text or number.text, number.where, says, "")
