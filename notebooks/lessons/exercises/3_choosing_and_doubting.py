"""Lesson 3's answers, their meanings and their hints, for one student's sample.

Students hold copies of earlier lessons, so an exercise stays here after the lesson drops it.
"""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

import paperlib as pl
from papertools.teach.exercises import Exercises, looked_up, up_or_down
from papertools.teach.marking import Exercise
from papertools.teach.samples import sample_for


@cache
def between_the_sexes(which: str) -> Exercise:
    """The test needs every shark, so it is the same for each student. `which` is "p" or "p_f"."""
    everyone = sample_for(3, "")
    free = getattr(pl.kimura_test(everyone), which)
    return Exercise(
        getattr(pl.kimura_test(everyone, fixed={"L0": 39}), which),
        f"p is {{}}, against {free:.3f} with L0 free. The same sharks now give the opposite "
        "conclusion, so always say which model a test used.",
        "The test takes a fixed value in the same way as a fit does.",
        f'Use pl.kimura_test(everyone, fixed={{"L0": 39}}).{which}.',
        within=0.05,
        is_p=True,
        proportion=True,
    )


def exercises(sharks: pd.DataFrame) -> Exercises:
    free = pl.fit_growth(sharks)
    fixed = pl.fit_growth(sharks, fixed={"L0": 39})
    males = sharks[sharks.sex == "M"]
    moved = pl.fit_growth(
        males.assign(age=males.age.mask(males.index == males.length.idxmax(), 21))
    )
    weight = 1 / (1 + math.exp(-1.5))
    profile = free.profile_intervals().loc["Linf"]
    t = free.intervals().loc["Linf"]
    young = pl.fit_growth(sharks[sharks.age < 13], fixed={"L0": 39})
    p_sexes = looked_up(
        pl.kimura_test(sharks, fixed={"L0": 39}).p,
        "p",
        'pl.kimura_test(sharks, fixed={"L0": 39}).p',
        0.05,
    )
    return {
        "weight": Exercise(
            weight,
            "The better model has a weight of {}. It is the likelier, but the other is not ruled "
            "out.",
            "Give each model its score, and then find the better one's share of the total.",
            "Use 1 / (1 + np.exp(-3 / 2)).",
            {1 - weight: "That is the worse model's weight."},
            proportion=True,
        ),
        "fixed_Linf": Exercise(
            fixed.Linf,
            f"L∞ is {{}} cm, against {free.Linf:.0f} with L0 free. Whether L0 is fixed matters far "
            "more than where.",
            "Adapt the cell that made `anchored`.",
            'Use pl.fit_growth(sharks, fixed={"L0": 39}).Linf.',
            {free.Linf: "That is the free curve's. Fix L0 at 39."},
        ),
        "Linf_will_go": Exercise(
            up_or_down(fixed.Linf, young.Linf),
            f"L∞ goes {{}}, from {fixed.Linf:.0f} to {young.Linf:.0f} cm. The few oldest sharks "
            "lie above the curve, and were holding it up.",
            "In the figure, are the oldest sharks above the anchored curve or below it? The "
            'answer is "up" or "down".',
            'Try pl.fit_growth(sharks[sharks.age < 13], fixed={"L0": 39}).Linf.',
        ),
        "profile_lower": Exercise(
            profile.lower,
            f"The profile's lower limit is {{}} cm, against {t.lower:.0f} for the t interval. Its "
            f"upper limit is {'infinite' if np.isinf(profile.upper) else f'{profile.upper:.0f}'}, "
            f"against {t.upper:.0f}. The doubt lies mostly on the large side.",
            "Pick the same column and row as for the t limit, from the other table.",
            'Use free.profile_intervals().lower["Linf"].',
            {t.lower: "That is the t interval's limit, not the profile's."},
        ),
        "p_with_birth": between_the_sexes("p"),
        "p_of_f": between_the_sexes("p_f"),
        "moved_Linf": Exercise(
            moved.Linf,
            f"L∞ is now {{}} cm, and it was {pl.fit_growth(males).Linf:.0f}. An estimate that one "
            "fish can move so far should not be leant on.",
            "Fit the changed table, and not the one above.",
            "Use pl.fit_growth(moved).Linf.",
            {free.Linf: "That is for both sexes. Fit `moved`."},
        ),
        "free_L0": looked_up(free.L0, "The newborn's length, in cm,", 'free.params["L0"]'),
        "p_sexes": replace(p_sexes, is_p=True),
    }
