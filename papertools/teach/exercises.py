"""Finding a lesson's exercises, which are in `notebooks/lessons/exercises/`, and writing them."""

import runpy
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from papertools.check.published import Paper
from papertools.run.home import home, published_file, shipped
from papertools.teach.marking import Exercise

Exercises = dict[str, Exercise]
FRACTION = "That is the fraction. Multiply by 100 for a percentage."


def exercise_files() -> dict[int, Path]:
    """Each lesson's file. One in the compendium that you are working in comes before ours."""
    files = {}
    for compendium in (shipped(), home()):
        for path in sorted(compendium.glob("notebooks/lessons/exercises/[0-9]*_*.py")):
            files[int(path.stem.split("_")[0])] = path
    return files


def exercises_of(lesson: int) -> Callable[[pd.DataFrame], Exercises]:
    """The function that works out a lesson's answers from a student's sample."""
    return runpy.run_path(str(exercise_files()[lesson]))["exercises"]


def paper(name: str) -> Paper:
    """A paper's printed numbers."""
    return Paper(published_file(name))


def looked_up(answer: float, name: str, code: str, within: float = 0.005) -> Exercise:
    """An exercise whose answer is read off a result."""
    return Exercise(
        answer,
        f"{name} is {{}}.",
        "The result above already holds it.",
        f"Use {code}.",
        within=within,
    )


def up_or_down(before: float, after: float) -> str:
    return "up" if after > before else "down"
