"""Marking an answer as a patient teacher would."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from paperlib.formatting import rounded


@dataclass(frozen=True)
class Exercise:
    """`means` says what the answer means, with {} for its value. The `nudge` gives no code."""

    answer: float | str
    means: str
    nudge: str
    code: str
    slips: Mapping[float, str] = field(default_factory=dict)  # likely wrong answers, and why
    within: float = 0.005  # as a share of the answer: three significant digits pass
    proportion: bool = False

    @property
    def value(self) -> str:
        return self.answer if isinstance(self.answer, str) else rounded(float(self.answer), 3)

    @property
    def explained(self) -> str:
        return self.means.format(self.value)

    def matches(self, value: float, target: float) -> bool:
        """Close to the target, or the target rounded to two or more significant digits."""
        digits = len(re.sub(r"\D", "", f"{value:.10e}".partition("e")[0]).strip("0"))
        if self.within and float(f"{target:.{max(digits, 2)}g}") == value:
            return True
        return abs(value - target) <= self.within * abs(target) + 1e-12


def mark(exercise: Exercise, answer: Any) -> tuple[bool, str]:
    """Whether the answer is right, and what to say. A wrong one may leave only a hint to give."""
    if isinstance(exercise.answer, str):
        right = str(answer).strip(" .").lower() == exercise.answer.lower()
        return right, exercise.explained if right else ""
    value, remark = _number(answer)
    if not math.isfinite(value):
        return False, "The answer is a single number."
    if exercise.matches(value, exercise.answer):
        return True, f"{exercise.explained} {remark}".strip()
    if exercise.proportion and exercise.matches(value, 100 * exercise.answer):
        return (
            True,
            f"{exercise.explained} You gave it as a percentage, which is 100 times the proportion.",
        )
    slips = [why for slip, why in exercise.slips.items() if exercise.matches(value, slip)]
    if not slips and exercise.within and float(f"{exercise.answer:.1g}") == value:
        slips = ["That is close, but rounded too far. Give two or three digits."]
    return False, " ".join([f"You got {value:.4g}.", *slips[:1]])


def _number(answer: Any) -> tuple[float, str]:
    # Python takes 0,15 for two numbers.
    if isinstance(answer, tuple) and len(answer) == 2 and all(type(part) is int for part in answer):
        answer = f"{answer[0]},{answer[1]}"
    comma = isinstance(answer, str) and "," in answer
    try:
        plain = answer.replace(",", ".").strip("% ") if isinstance(answer, str) else answer
        value = float(np.asarray(plain, dtype=float).item())
    except (TypeError, ValueError):
        return math.nan, ""
    if comma:
        return value, "Python needs a decimal point, and not a comma, so use one in calculations."
    return value, ""
