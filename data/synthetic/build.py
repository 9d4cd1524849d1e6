"""Write the synthetic files: `python data/synthetic/build.py [FOLDER]`.

None of these fish existed. data/README.md lists what each file matches and what was assumed.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.random import Generator

import paperlib as pl
from papertools.check import stand_ins
from papertools.check.published import Paper

HERE = Path(__file__).parent
SEED = 1
HAMMERHEAD, CROCODILE, WHITECHEEK = (
    Paper(HERE.parent / "published" / f"{name}.toml")
    for name in ("smooth_hammerhead", "crocodile_shark", "whitecheek_shark")
)


def hammerhead_reads(rng: Generator) -> pd.DataFrame:
    """Three reads of each vertebra by each technique, disturbed until Table 1's APE is met."""
    n, trials = int(HAMMERHEAD["table_1.n"]), []
    ages = rng.integers(6, 16, n)
    for technique in ("crystal_violet", "alizarin_red", "no_staining"):
        accepted = round(n * HAMMERHEAD[f"table_1.{technique}.accepted"] / 100)
        target, reads = HAMMERHEAD[f"table_1.{technique}.ape"], np.column_stack([ages] * 3)
        reads[accepted:] += [-1, 0, 1]
        while (miss := abs(pl.reader_precision(reads).ape - target)) > 0.04:
            trial, fish = reads.copy(), rng.integers(accepted)
            trial[fish] = ages[fish] + rng.permutation([0, 0, rng.integers(-3, 4)])
            reads = trial if abs(pl.reader_precision(trial).ape - target) < miss else reads
        columns = {f"read_{i + 1}": read for i, read in enumerate(rng.permuted(reads, axis=1).T)}
        trials.append(pd.DataFrame({"technique": technique, **columns}))
    return pd.concat(trials)


def hammerhead_radius(rng: Generator) -> pd.DataFrame:
    keys = ("mean", "sd", "min", "max")
    lengths = {
        sex: stand_ins.with_moments(
            rng.normal(size=int(HAMMERHEAD[f"sample.{sex}.n"])),
            *(HAMMERHEAD[f"sample.{sex}.length.{key}"] for key in keys),
        )
        for sex in "FM"
    }
    fish = pd.concat(pd.DataFrame({"sex": s, "FL (cm)": v}) for s, v in lengths.items())
    line = HAMMERHEAD.estimates("radius") | {"r2": HAMMERHEAD["radius.r2"]}
    draws = rng.normal(size=len(fish))
    fish["radius (mm)"] = stand_ins.predictor(draws, fish["FL (cm)"].to_numpy(), **line)
    return fish


def hammerhead_lengths(rng: Generator) -> pd.DataFrame:
    n, keys = int(HAMMERHEAD["tl_to_fl.n"]), ("min", "max")
    mean = np.mean([HAMMERHEAD[f"sample.{sex}.length.mean"] for sex in "FM"])
    sd = np.mean([HAMMERHEAD[f"sample.{sex}.length.sd"] for sex in "FM"])
    limits = [HAMMERHEAD[f"sample.all.length.{key}"] for key in keys]
    fork = stand_ins.with_moments(rng.normal(size=n), mean, sd, *limits)
    line = HAMMERHEAD.estimates("tl_to_fl") | {"r2": HAMMERHEAD["tl_to_fl.r2"]}
    line["a"] = -line["a"]  # the sign that gives the paper's own sizes at birth
    total = stand_ins.predictor(rng.normal(size=n), fork, **line)
    return pd.DataFrame({"FL (cm)": fork, "TL (cm)": total})


def crocodile_aged(rng: Generator) -> pd.DataFrame:
    """Lengths within each sex's printed range that return the three-parameter curve."""
    paper, params = CROCODILE, CROCODILE.estimates("table_3.von_bertalanffy")
    parts = []
    for sex in "FM":
        youngest, oldest = (paper[f"aged.{sex}.age.{end}"] for end in ("min", "max"))
        low, high = (paper[f"aged.{sex}.length.{end}"] for end in ("min", "max"))
        ages = np.sort(rng.normal(6.3, 1.4, int(paper[f"aged.{sex}.n"])).round())
        ages = np.r_[youngest, ages[1:-1].clip(youngest, oldest), oldest]
        part = pd.DataFrame({"sex": sex, "age": ages, "low": low, "high": high})
        part.loc[0, "high"], part.loc[len(part) - 1, "low"] = low, high
        parts.append(part)
    fish = pd.concat(parts, ignore_index=True)
    n, ages = len(fish), fish.age.to_numpy()
    # The paper's AICc = n ln σ² + 2k + 2k(k + 1) / (n − k − 1), with k = 4.
    variance = np.exp((paper["table_3.von_bertalanffy.aicc"] - 8 - 40 / (n - 5)) / n)
    curve = pl.growth_curve("von_bertalanffy", **params).predict(ages)
    basis = np.linalg.qr(stand_ins.growth_jacobian("von_bertalanffy", params, ages))[0]
    lengths = stand_ins.nearest_matching(
        curve + rng.normal(0, np.sqrt(variance), n),
        lambda y: np.append(basis.T @ (y - curve), np.mean((y - curve) ** 2) - variance),
        fish.low.to_numpy(),
        fish.high.to_numpy(),
    )
    line = {key: paper[f"table_2.linear.{key}"] for key in ("a", "b", "r2")}
    radius = stand_ins.predictor(rng.normal(size=n), lengths, **line)
    return fish[["sex", "age"]].assign(length=lengths, radius=radius)


def crocodile(rng: Generator) -> pd.DataFrame:
    paper, aged = CROCODILE, crocodile_aged(rng)
    n = len(aged)
    bands = aged.pop("age") + paper["quoted.lessa.bands_subtracted"]
    recounted = rng.permutation(n) >= paper["reads.agreeing"]
    slip, second_slipped = recounted * rng.choice([-1, 1], n), rng.random(n) < 0.5
    aged["read_1"], aged["read_2"] = bands + slip * ~second_slipped, bands + slip * second_slipped
    aged["read_3"] = bands.where(recounted)
    rejected = int(paper["sample.vertebrae.n"]) - n
    first = rng.integers(7, 10, rejected)
    unread = pd.DataFrame({"sex": np.resize(["F", "M"], rejected), "read_1": first})
    unread["read_2"] = first + rng.choice([-2, 2], rejected)
    total, ratio = paper["sample.reproduction.n"], paper["sample.reproduction.males_per_female"]
    females = round(total / (1 + ratio))
    others = pd.DataFrame({"sex": ["F"] * females + ["M"] * (int(total) - females)})
    fish = pd.concat([aged, unread, others], ignore_index=True)
    for sex, rows in fish.groupby("sex"):
        # The unaged fish make up the difference to each sex's printed mean and SD.
        known, blank = rows.length.dropna(), rows.index[rows.length.isna()]
        mean, sd = (paper[f"sample.{sex}.length.{key}"] for key in ("mean", "sd"))
        rest = (mean * len(rows) - known.sum()) / len(blank)
        squares = sd**2 * (len(rows) - 1) - ((known - mean) ** 2).sum()
        spread = np.sqrt((squares - len(blank) * (rest - mean) ** 2) / (len(blank) - 1))
        low = paper["sample.F.length.min"] if sex == "F" else paper["aged.M.length.min"]
        draws = rng.normal(size=len(blank))
        fish.loc[blank, "length"] = stand_ins.with_moments(draws, rest, spread, low, known.max())
    return fish.rename(columns={"length": "FL (cm)", "radius": "radius (mm)"})


def whitecheek_catch(rng: Generator) -> pd.DataFrame:
    paper, parts = WHITECHEEK, []
    for sex, last_stage in [("F", 7), ("M", 3)]:
        n, low, high, a, b, r2 = (
            paper[f"table_1.{sex}.{key}"] for key in ("n", "min", "max", "a", "b", "r2")
        )
        mean, se = paper[f"sample.{sex}.length.mean"], paper[f"sample.{sex}.length.se"]
        length = stand_ins.with_moments(rng.beta(1.6, 3, int(n)), mean, se * n**0.5, low, high)
        ogive = paper[f"maturity.{sex}.x50"], paper[f"maturing.{sex}.to"]
        length, mature = stand_ins.on_ogive(rng, length, *ogive)
        logs = np.log(length)
        rss = b**2 * np.sum((logs - logs.mean()) ** 2) * (1 - r2) / r2
        design = np.column_stack([np.ones(len(logs)), logs])
        scatter = stand_ins.calibrated_residuals(rng.normal(size=len(logs)), design, rss)
        maturing = rng.normal(length, 3) > ogive[0] - 8
        stages = np.where(mature, rng.integers(3, last_stage + 1, len(length)), 1 + maturing)
        weight = a * length**b * np.exp(scatter)
        parts.append(
            pd.DataFrame({"sex": sex, "TL (cm)": length, "weight (g)": weight, "stage": stages})
        )
    return pd.concat(parts)


def whitecheek_aged(rng: Generator) -> pd.DataFrame:
    paper, parts = WHITECHEEK, []
    for sex, model, id in paper.about["headline"]:
        params, classes = paper.estimates(id), np.arange(paper[f"aged.{sex}.oldest"] + 1)
        odds, n = 0.8**classes, int(paper[f"{id}.n"])
        extra = rng.choice(classes, n - 2 * len(classes), p=odds / odds.sum())
        ages = np.sort(np.r_[classes, classes, extra])
        jacobian = stand_ins.growth_jacobian(model, params, ages)
        # The scatter that makes L∞'s interval as wide as the printed one.
        se = (paper[f"{id}.Linf.upper"] - paper[f"{id}.Linf.lower"]) / (2 * 1.96)
        variance = se**2 / np.linalg.inv(jacobian.T @ jacobian)[0, 0]
        exact = pd.DataFrame(
            {"age": ages, "length": pl.growth_curve(model, **params).predict(ages)}
        )
        # Scatter that leant towards a rival curve could make that curve the best.
        rivals = [name for name in ("von_bertalanffy", "gompertz", "logistic") if name != model]
        leans = [pl.fit_growth(exact, rival).residuals().residual for rival in rivals]
        directions = np.column_stack([jacobian, *leans])
        scatter = stand_ins.calibrated_residuals(rng.normal(size=n), directions, variance * (n - 3))
        length = exact.length + scatter
        parts.append(pd.DataFrame({"sex": sex, "age": ages, "TL (cm)": length}))
    return pd.concat(parts)


def whitecheek_reads(rng: Generator) -> pd.DataFrame:
    n, odds = int(WHITECHEEK["aged.n"]), 0.8 ** np.arange(WHITECHEEK["aged.F.oldest"] + 1)
    exact, near = (round(n * WHITECHEEK[f"reads.{key}"] / 100) for key in ("exact", "within_one"))
    gaps = rng.permutation(np.repeat([0, 1, 2], [exact, near - exact, n - near]))
    lower = rng.choice(len(odds) - 2, n, p=odds[:-2] / odds[:-2].sum())
    reads = rng.permuted(np.column_stack([lower, lower + gaps]), axis=1)
    _, model, id = WHITECHEEK.about["headline"][0]
    length = pl.growth_curve(model, **WHITECHEEK.estimates(id)).predict(lower + rng.random(n))
    length = length.clip(WHITECHEEK["aged.F.min"], WHITECHEEK["aged.F.max"])
    return pd.DataFrame(reads, columns=["read_1", "read_2"]).assign(**{"TL (cm)": length.round(1)})


def example_sheet(rng: Generator, n: int = 120) -> pd.DataFrame:
    """An invented shark, with every column that the report can use and one mistyped weight."""
    sex, age = rng.choice(["F", "M"], n), rng.integers(0, 19, n)
    linf, k = np.where(sex == "F", 190, 170), np.where(sex == "F", 0.14, 0.18)
    length = pl.growth_curve("von_bertalanffy", Linf=linf, k=k, L0=55).predict(age)
    length *= rng.lognormal(0, 0.05, n)
    weight = 4e-6 * length**3.08 * rng.lognormal(0, 0.08, n)
    weight[np.argsort(length)[n // 4]] *= 10
    mature = rng.logistic(np.where(sex == "F", 138, 126), 9) < length
    clasper = (20 + 110 / (1 + np.exp((122 - length) / 9))) * rng.lognormal(0, 0.08, n)
    second = (age + rng.choice([-1, 0, 1], n, p=[0.12, 0.76, 0.12])).clip(0)
    columns = {
        "Tag": [f"S{number:03}" for number in range(1, n + 1)],
        "Sex": np.where((age == 0) & (rng.random(n) < 0.5), "", sex),
        "TL (cm)": length.round(1),
        "Weight (kg)": weight.round(2),
        "Age": age,
        "Reader1": age,
        "Reader2": second,
        "Mature": np.where(mature, "yes", "no"),
        "Clasper (mm)": np.where((sex == "M") & (age > 0), clasper.round(), np.nan),
    }
    return pd.DataFrame(columns)


FILES = {
    "smooth_hammerhead_reads": hammerhead_reads,
    "smooth_hammerhead_radius": hammerhead_radius,
    "smooth_hammerhead_lengths": hammerhead_lengths,
    "crocodile_shark": crocodile,
    "whitecheek_shark_catch": whitecheek_catch,
    "whitecheek_shark_aged": whitecheek_aged,
    "whitecheek_shark_reads": whitecheek_reads,
    "example_sheet": example_sheet,
}

if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else HERE
    for name, build in FILES.items():
        table = build(np.random.default_rng(SEED)).round(3).assign(source="synthetic")
        table.to_csv(folder / f"{name}.csv", index=False, float_format="%.9g", lineterminator="\n")
