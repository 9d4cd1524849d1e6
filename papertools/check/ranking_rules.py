"""What must hold among the AIC, AICc, BIC, Δ and weights of rival models."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from paperlib.comparison import akaike_weights
from papertools.check.printed_curves import PrintedCurve
from papertools.check.published import Paper
from papertools.check.verdicts import Formula, Lookup, Verdicts, follows

Scores = Callable[[Lookup], np.ndarray]
NAMES = {"aic": "AIC", "aicc": "AICc", "bic": "BIC", "delta": "Δ"}


def _penalty(criterion: str, k: int, n: float) -> float:
    if criterion == "bic":
        return k * np.log(n)
    return 2 * k + (np.divide(2 * k * (k + 1), n - k - 1) if criterion == "aicc" else 0)


def criteria_agree(paper: Paper, row: PrintedCurve) -> Verdicts:
    """They differ only in their penalties, so a constant left out of all does not matter."""
    base, *others = [name for name in ("aic", "aicc", "bic") if name in row] or [""]
    if "n" not in row:
        return {}
    n = paper[row["n"]]
    counts = [p + variance for p in row.free for variance in (0, 1)]

    def converted(name: str, k: int) -> tuple[str, Formula]:
        shift = _penalty(name, k, n) - _penalty(base, k, n)
        return f"its {NAMES[base]} and n give", lambda v: v(row[base]) + shift

    return {
        row[name]: follows(
            paper, row[name], [converted(name, k) for k in counts], "criteria", standard=True
        )
        for name in others
    }


def ranking(paper: Paper, rows: list[PrintedCurve]) -> Verdicts:
    """Δ and weights, by whichever criterion suits them best."""
    found: Verdicts = {}
    for column, judge in [("delta", _deltas), ("weight", _weights)]:
        tries = [
            verdicts
            for name, ranked, scores in _scores(paper, rows)
            if name != NAMES.get(column) and len(ranked) > 1
            for verdicts in judge(paper, ranked, f"the {name} values give", scores)
        ]
        found.update(*sorted(filter(None, tries), key=_misses)[:1])
    return found


def _misses(verdicts: Verdicts) -> int:
    return sum(row.outcome == "differs" for row in verdicts.values())


def _scores(
    paper: Paper, rows: list[PrintedCurve]
) -> Iterator[tuple[str, list[PrintedCurve], Scores]]:
    def printed(name: str, ranked: list[PrintedCurve], added: list[float]) -> Scores:
        return lambda v: np.array([v(row[name]) for row in ranked]) + added

    for name in ("aicc", "aic", "bic", "delta"):
        ranked = [row for row in rows if name in row]
        yield NAMES[name], ranked, printed(name, ranked, [0.0] * len(ranked))
    # A table may print AIC, and rank by AICc.
    ranked = [row for row in rows if "aic" in row and "n" in row and "aicc" not in row]
    for variance in (0, 1):
        sizes = [(row.free[0] + variance, paper[row["n"]]) for row in ranked]
        added = [_penalty("aicc", k, n) - 2 * k for k, n in sizes]
        yield "corrected AIC", ranked, printed("aic", ranked, added)


def _deltas(paper: Paper, rows: list[PrintedCurve], by: str, scores: Scores) -> Iterator[Verdicts]:
    listed = {i: row["delta"] for i, row in enumerate(rows) if "delta" in row}
    best = min(listed.values(), key=paper.__getitem__, default="")
    # The best model may be one that the table leaves out.
    floor = best if len(listed) == len(rows) and paper[best] > 0 else ""

    def delta(i: int) -> Formula:
        return lambda v: scores(v)[i] - scores(v).min() + (v(floor) if floor else 0)

    found = {id: follows(paper, id, [(by, delta(i))], "deltas") for i, id in listed.items()}
    if best and found[best].outcome == "agrees":
        said = "the best model's Δ is where the others are counted from, so it cannot fail."
        found[best] = replace(found[best], outcome="unchecked", sentence=said, rule="")
    yield found


def _weights(paper: Paper, rows: list[PrintedCurve], by: str, scores: Scores) -> Iterator[Verdicts]:
    listed = {i: row["weight"] for i, row in enumerate(rows) if "weight" in row}
    total = sum(paper[id] for id in listed.values())

    def shares(whole: Formula) -> Verdicts:
        def weight(i: int) -> Formula:
            return lambda v: whole(v) * akaike_weights(scores(v))[i]

        return {id: follows(paper, id, [(by, weight(i))], "weights") for i, id in listed.items()}

    scale = 100 if total > 5 else 1
    yield shares(lambda _: scale)
    # Models left out of the table keep some weight. Then only the ratios can be checked.
    telling = sum(paper[id] > 10 * paper.printed[id].rounding for id in listed.values())
    if telling > 1 and total < scale and len(listed) == len(rows):
        partial = shares(lambda v: sum(map(v, listed.values())))
        if not _misses(partial):
            yield partial
