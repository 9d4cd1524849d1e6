"""The fish in each lesson. A named student gets a repeatable share of them."""

import zlib

import numpy as np
import pandas as pd

from paperlib.read.specimens import read_specimens
from paperlib.run.home import home

SHARE = 0.85


def sample_for(lesson: int, student: str) -> pd.DataFrame:
    fish = _everyone(lesson)
    if not student or fish.empty:
        return fish
    rng = np.random.default_rng([lesson, zlib.crc32(student.encode())])
    kept = rng.random(len(fish)) < SHARE
    if "age" in fish:
        # The lessons turn on the ends of the age range, so every student gets the fish there.
        ages = fish.groupby(fish.get("sex", lambda _: "all")).age
        kept |= ((ages.rank("min") <= 3) | (ages.rank("min", ascending=False) <= 3)).to_numpy()
    return fish[kept].reset_index(drop=True)


def _everyone(lesson: int) -> pd.DataFrame:
    data = home() / "data"
    if lesson == 1:
        fish = read_specimens(data / "synthetic/crocodile_shark.csv")
        fish = fish.filter(like="read_").dropna(how="all")
    elif lesson == 2:
        fish = read_specimens(data / "digitised/crocodile_shark_lessa2016.csv")
    elif lesson == 3:
        figure_5 = data / "digitised/smooth_hammerhead_coelho2011_fig5.csv"
        fish = read_specimens(figure_5, age="age_as_digitised")
        fish["age"] = fish.age.round()
    elif lesson == 4:
        catch = data / "synthetic/whitecheek_shark_catch.csv"
        fish = read_specimens(catch, mature="none", weight="none").round(1)
        fish = fish.assign(stage=pd.read_csv(catch).stage).query("sex == 'M'")
    else:
        return pd.DataFrame()
    fish.attrs["evidence"] = "digitised" if lesson in (2, 3) else "synthetic"
    return fish.reset_index(drop=True)
