"""How often the numbers that the report leads with hold the truth, on samples as they come."""

import numpy as np
import pandas as pd
from simulation import CURVE, L50, TRUTH, chance_of_maturity, covers, run

import paperlib as pl

# isort: split
from report_support import report_on

FEMALES = {"Linf": 280, "k": 0.11, "L0": 60}
MALES = {"Linf": 230, "k": 0.15, "L0": 60}


def catch(rng, n, power=1.0, ages=None):
    """Mostly young fish. The SD is 7% at a length of 170 cm, and grows by this power of length."""
    age = 25 * rng.beta(1, 2.5, n) if ages is None else ages
    mean = CURVE.predict(age)
    length = rng.normal(mean, 0.07 * 170 * (mean / 170) ** power).clip(5)
    return pd.DataFrame({"age": age, "length": length})


def by_length_class(rng):
    fish = catch(rng, 2000)
    return fish.assign(age=fish.age.where(fish.groupby(fish.length // 10).cumcount() < 5))


def all_year(rng):
    """Born in the middle of March, give or take two weeks, and aged in birthdays passed."""
    fish = catch(rng, 150)
    fish["mature"] = 1.0 * (rng.random(150) < chance_of_maturity(fish.length))
    years_from_1_march = fish.age + rng.uniform(0, 1 / 12, 150)
    month = (2 + np.floor(12 * years_from_1_march)) % 12 + 1
    return fish.assign(age=np.floor(years_from_1_march), month=month)


def mistyped(rng):
    fish = catch(rng, 150)
    fish.loc[0, "length"] *= 10
    return fish


def misread(rng, cv=0.1, short_by=0.0):
    """`short_by` is the share of the bands after the tenth that a reader cannot see."""
    fish = catch(rng, 150)
    seen = fish.age - short_by * (fish.age - 10).clip(0)
    return fish.assign(age=seen * rng.normal(1, cv, 150).clip(0))


def through_gear(rng, chance):
    fish = catch(rng, 3000)
    return fish[rng.random(3000) < chance(fish.length)].head(150)


def designs(rng):
    yield "150 fish, constant scatter", catch(rng, 150, power=0), {}
    yield "150, scatter as the root of length", catch(rng, 150, power=0.5), {}
    yield "150, scatter in proportion", catch(rng, 150), {}
    yield "40, the same", catch(rng, 40), {}
    fish = by_length_class(rng)
    yield "5 of each 10 cm class, with length_class", fish, {"length_class": 10}
    yield "The same, without it", fish, {}
    fish = all_year(rng)
    yield "Whole years, with birth_month", pl.add_part_year(fish, birth_month=3), {}
    yield "The same, with age_offset", pl.add_part_year(fish, age_offset=0.5), {}
    yield "The same, with neither", fish, {}
    yield "One length ten times too long", mistyped(rng), {}
    yield "Ages with a CV of 10%", misread(rng), {}
    yield "Half of the bands after the tenth missed", misread(rng, cv=0, short_by=0.5), {}
    yield "Gear that misses small fish", through_gear(rng, rising), {}
    yield "Gear that misses small and large fish", through_gear(rng, dome), {}


def rising(length):
    return 1 / (1 + 19.0 ** -((length - 120) / 20))


def dome(length):
    return np.exp(-(((length - 150) / 35) ** 2) / 2)


def led_with(fish, options, truth=TRUTH, group="all"):
    """Whether each quoted interval holds the truth. A result that is not given does not."""
    report = report_on(fish, n_bootstrap=500 if "mature" in fish else 10, **options)
    table = report.results.set_index(["group", "quantity"])
    table = table.loc[group if group in report["Growth"].results.quoted_groups("k") else "all"]
    truth = truth | ({"age_at_L50": CURVE.age_at(L50)} if "mature" in fish else {})
    fixed = ["L0"] if "birth_length" in options else []
    held = covers(table, {name: value for name, value in truth.items() if name not in fixed})
    marked = {
        f"{name} held or marked": held[name] or table.status[name] != "given"
        for name in ("Linf", "k")
    }
    return held | marked | {"cautioned": bool(report["Growth"].for_the_terminal)}


def few_old_females(rng):
    """90 females to age 10, and 90 males to 19, which are smaller."""
    sexes = []
    for sex, oldest, curve in [("F", 10, FEMALES), ("M", 19, MALES)]:
        age = rng.uniform(0, oldest, 90)
        length = pl.growth_curve("von_bertalanffy", **curve).predict(age) * rng.lognormal(
            0, 0.06, 90
        )
        sexes.append(pd.DataFrame({"sex": sex, "age": age, "length": length}))
    return pd.concat(sexes, ignore_index=True)


def whole_years(rng, n):
    fish = catch(rng, n)
    return fish.assign(age=np.floor(fish.age))


def by_sex_or_from_birth(rng):
    yield "Few old females: the females", few_old_females(rng), {}, FEMALES, "F"
    fixed = {"birth_length": TRUTH["L0"]}
    for n in (150, 40):
        yield f"Whole years with L0 fixed, {n} fish", whole_years(rng, n), fixed, TRUTH, "all"
    fish = pl.add_part_year(whole_years(rng, 150), age_offset=0.5)
    yield "The same, 150, with age_offset", fish, fixed, TRUTH, "all"


def steep_ogive(rng, n):
    """L95 is 5 cm above L50, so small samples often have no overlap."""
    length = catch(rng, n).length
    mature = 1.0 * (rng.random(n) < 1 / (1 + 19.0 ** -((length - L50) / 5)))
    ogive = pl.fit_maturity(pd.DataFrame({"length": length, "mature": mature}))
    held = covers(ogive.profile_intervals(), {"x50": L50})
    if not ogive.estimated:
        return {
            "L50, with no overlap": held["x50"],
            "the gap": ogive.bracket[0] <= L50 <= ogive.bracket[1],
        }
    band = ogive.band([L50 + 2.5]).iloc[0]
    return {"L50": held["x50"], "band": band.lower <= 1 / (1 + 19**-0.5) <= band.upper}


def trial(seed):
    rng = np.random.default_rng(seed)
    found = {row: led_with(fish, options) for row, fish, options in designs(rng)}
    found |= {f"A steep ogive, {n} fish": steep_ogive(rng, n) for n in (60, 150)}
    found |= {row: led_with(*sample) for row, *sample in by_sex_or_from_birth(rng)}
    return {(row, column): hit for row, hits in found.items() for column, hit in hits.items()}


if __name__ == "__main__":
    run(trial, __doc__, samples=100)
