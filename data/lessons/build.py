"""Write the lessons' files: `python data/lessons/build.py [FOLDER]`."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from papertools.check.published import Paper

HERE = Path(__file__).parent


def messy_sheet(n: int = 140) -> str:
    """Invented smoothhounds from two sites, with the faults that field sheets usually have."""
    rng = np.random.default_rng(1)
    offshore, male, months = rng.random(n) < 0.5, rng.random(n) < 0.5, rng.integers(3, 170, n)
    linf = np.where(offshore, 132, 124)
    length = (linf - (linf - 35) * np.exp(-0.2 * months / 12)) * rng.lognormal(0, 0.05, n)
    mature = rng.logistic(np.where(offshore, 98, 88), 4) < length
    weight = (3e-6 * length**3.05 * rng.lognormal(0, 0.07, n)).round(2)
    clasper = (15 + 85 / (1 + np.exp((90 - length) / 8))) * rng.lognormal(0, 0.08, n)
    sheet = pd.DataFrame({
        "Tag": [f"M{number:03}" for number in range(1, n + 1)],
        "Site": np.where(offshore, "Offshore", "Bay"),
        "Species": np.where(np.arange(n) % 23 == 5, "Dogfish", "Smoothhound"),
        "Sex": np.where(male, 1, 2),
        "TL (cm)": length.round(1),
        "Weight (kg)": np.where(np.arange(n) % 31 == 3, -999, weight),
        "Age (months)": months,
        "Mature": np.where(mature, "yes", "no"),
        "Clasper (mm)": np.where(male, clasper.round(), np.nan),
    })  # fmt: skip
    oldest = sheet[(sheet.Species == "Smoothhound") & (sheet["Weight (kg)"] > 0)][
        "Age (months)"
    ].idxmax()
    sheet.loc[oldest, "TL (cm)"] = round(sheet["TL (cm)"][oldest] - 100, 1)  # a 1 was left off
    table = sheet.to_csv(index=False, float_format="%g", lineterminator="\n")
    footer = f"Mean,,,,{sheet['TL (cm)'].mean():.1f},,{months.mean():.1f},,\n"
    return f"SYNTHETIC survey: these fish never existed,,,,,,,,\n{table}{footer}"


def crocodile_table() -> str:
    paper, rows = Paper(HERE.parent / "published" / "crocodile_shark.toml"), []
    for model in ["von_bertalanffy", "von_bertalanffy_fixed", "logistic", "gompertz"]:
        ids = {name: f"table_3.{model}.{name}.estimate" for name in ["Linf", "k", "L0"]}
        ids |= {name: f"table_3.{model}.{name}" for name in ["aicc", "delta"]}
        ids |= {
            "weight": f"table_3.{model}.percent",
            "youngest": "aged.M.age.min",
            "oldest": "aged.M.age.max",
        }
        numbers = {name: paper.printed[id].text for name, id in ({"n": "aged.n"} | ids).items()}
        rows.append({"group": "both sexes", "model": paper.name(model), **numbers})
    return pd.DataFrame(rows).to_csv(index=False, lineterminator="\n")


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else HERE
    (folder / "messy_sheet.csv").write_bytes(messy_sheet().encode())
    (folder / "crocodile_table_3.csv").write_bytes(crocodile_table().encode())
