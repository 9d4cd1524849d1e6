"""The `lesson` object: a student's sample, the marking, and the sliders."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import ipywidgets
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from paperlib.analyse.results import Result
from paperlib.errors import DataError, suggest
from paperlib.formatting import SOURCES, WORDS
from paperlib.present import page, style
from paperlib.teaching import exercises
from paperlib.teaching.samples import sample_for

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def start_lesson(number: int, student: str = "") -> "Lesson":
    """Begin a lesson. Each `student` name gives its own sample, and so its own answers."""
    if number not in exercises.LESSONS:
        raise DataError(f"There is no lesson {number}. {suggest(number, exercises.LESSONS)}")
    style.use_theme()
    return Lesson(number, str(student or ""))


class Lesson:
    say = staticmethod(page.say)
    paper = staticmethod(exercises.paper)

    def __init__(self, number: int, student: str) -> None:
        self._number, self._sample = number, sample_for(number, student)
        self._evidence = self._sample.attrs.get("evidence", "printed")

    @property
    def sample(self) -> pd.DataFrame:
        """A fresh copy, so that changing it cannot change the marking."""
        return self._sample.copy()

    @cached_property
    def _exercises(self) -> dict[str, exercises.Exercise]:
        return exercises.LESSONS[self._number](self.sample)

    def check(self, name: str, answer: Any) -> None:
        """Say whether an answer is right, with a hint if it is not. Never stops the notebook."""
        if name not in self._exercises:
            raise DataError(f"There is no exercise '{name}'. {suggest(name, self._exercises)}")
        lead, text = _mark(self._exercises[name], answer)
        self.say(text, lead=lead)

    def show(self, content: pd.DataFrame | Result, caption: str) -> None:
        page.show_table(content, self._caption(caption), lambda key: WORDS.get(key, key))

    def figure(self, drawing: Any, caption: str, evidence: str | None = None) -> None:
        """`evidence` is "" for a figure that shows no data."""
        evidence = self._evidence if evidence is None else evidence
        style.stamp(page.figure_of(drawing), evidence, changed=False)
        page.show_figure(drawing, self._caption(caption, evidence))

    def sliders(self, draw: Callable[..., Any], caption: str, **ranges: tuple[float, ...]) -> None:
        """A figure that follows sliders, each given as (start, lowest, highest, step)."""
        controls = {
            name: ipywidgets.FloatSlider(
                value=start, min=low, max=high, step=step, description=WORDS.get(name, name),
                continuous_update=False, readout_format=".3g",
            )
            for name, (start, low, high, step) in ranges.items()
        }  # fmt: skip
        picture = ipywidgets.Image(width=640)

        def drawn() -> Any:
            figure = page.figure_of(draw(**{name: c.value for name, c in controls.items()}))
            style.stamp(figure, self._evidence, changed=False)
            return figure

        def redraw(_: Any) -> None:
            figure = drawn()
            picture.value = page.rendered(figure)
            plt.close(figure)

        for control in controls.values():
            control.observe(redraw, "value")
        box = ipywidgets.VBox([*controls.values(), picture])
        view = {WIDGET_VIEW: {"version_major": 2, "version_minor": 0, "model_id": box.model_id}}
        picture.value = page.show_figure(drawn(), self._caption(caption), view)

    def _caption(self, caption: str, evidence: str | None = None) -> str:
        source = SOURCES.get(self._evidence if evidence is None else evidence, "")
        return f"{caption} {source}".strip()


def _mark(exercise: exercises.Exercise, answer: Any) -> tuple[str, str]:
    if answer is ... or answer is None:
        return "Not yet.", "Put your answer in place of the three dots, and run both cells again."
    if isinstance(exercise.answer, str):
        right = str(answer).strip().lower() == exercise.answer
        return ("Correct.", "Well done.") if right else ("Not quite.", exercise.hint)
    try:
        value = float(np.asarray(answer, dtype=float).item())
    except (TypeError, ValueError):
        return "Not quite.", f"The answer is a single number. {exercise.hint}"

    def near(target: Any) -> bool:
        return abs(value - target) <= exercise.within * abs(target) + 1e-12

    if math.isfinite(value) and near(exercise.answer):
        return "Correct.", "Well done."
    slips = (hint for slip, hint in exercise.slips.items() if near(slip))
    return "Not quite.", f"You got {value:.4g}. {next(slips, exercise.hint)}"
