"""How often a report on faultless fish has a caution, and how often one on a fault names it."""

import numpy as np
from simulation import run, sharks

# isort: split
from report_support import report_on


def faultless(rng, n, **options):
    """Sexed, weighed, staged and read twice, with nothing to tell the sexes or the sites apart."""
    fish = sharks(rng, n, **options)
    fish["sex"] = rng.choice(["F", "M"], n)
    fish["site"] = rng.choice(["North", "South", "West"], n)
    for read in ("read_1", "read_2"):
        fish[read] = (fish.age + rng.normal(0, 0.3 + 0.05 * fish.age).round()).clip(0)
    return fish


def unlike_sexes(rng, n):
    """As in most sharks, the females are longer at each age, and longer when they mature."""
    fish = faultless(rng, n, cv=0.07)
    larger = np.where(fish.sex == "F", 1.2, 1)
    return fish.assign(length=fish.length * larger, weight=fish.weight * larger**3)


def heard(fish):
    """The cautions in the terminal, which are also those in the summary."""
    return report_on(fish).terminal


def marks(row, fish):
    report = report_on(fish)
    return {
        (row, "a caution"): bool(report.terminal),
        (row, "a mark in the table"): (report.results.status == "in_doubt").any(),
    }


def faults(rng):
    """Each sample, and the words that would name its fault."""
    fish = faultless(rng, 150, cv=0.07)
    yield "No fish under 5", fish[fish.age >= 5], "L0 is extrapolated"
    yield "A ceiling of 0.5", faultless(rng, 500, cv=0.07, pmax=0.5), "levels off at about"
    smaller = fish.assign(length=fish.length * np.where(fish.site == "West", 0.8, 1))
    yield "One site's fish a fifth shorter", smaller, "'site'"
    misstaged = fish.copy()
    misstaged.loc[fish.length.idxmin(), "mature"] = 1
    yield "The smallest fish staged as mature", misstaged, "specimens to re-check"
    mistyped = fish.copy()
    mistyped.loc[7, "length"] *= 10
    yield "One length ten times too long", mistyped, "specimens to re-check"


def trial(seed):
    rng = np.random.default_rng(seed)
    found = {}
    for n in (150, 500):
        for scatter, options in [("constant", {"sd": 10}), ("growing", {"cv": 0.07})]:
            found |= marks(f"{n} faultless fish, {scatter} scatter", faultless(rng, n, **options))
        found |= marks(f"{n} faultless fish, unlike sexes", unlike_sexes(rng, n))
    if seed % 4 == 0:  # these rates are far from their limits, so fewer samples serve
        for fault, fish, words in faults(rng):
            found[fault, "named"] = words in heard(fish)
    return found


if __name__ == "__main__":
    run(trial, __doc__, samples=100)
