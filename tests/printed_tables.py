"""Simulated tables of growth fits, printed in the usual conventions, and slips to plant in them."""

import numpy as np
import pandas as pd
from scipy import stats
from support import EQUATIONS, MODELS

import paperlib as pl
import papertools as pt

LONGEVITY = [
    lambda fit: 5 * np.log(2) / fit.k,
    lambda fit: 7 * np.log(2) / fit.k,
    lambda fit: 3 / fit.k + (fit.t0 if np.isfinite(fit.t0) else 0),
    lambda fit: 2.996 / fit.k + (fit.t0 if np.isfinite(fit.t0) else 0),
    lambda fit: fit.age_at(0.95 * fit.Linf),
    lambda fit: fit.age_at(0.99 * fit.Linf),
]


def sample(rng):
    linf, k, n = rng.uniform(70, 350), rng.uniform(0.07, 0.4), rng.integers(40, 400)
    birth, oldest = linf * rng.uniform(0.15, 0.35), rng.uniform(2, 4) / k
    shape = rng.choice([1, 2]), rng.choice([1, 2, 4])
    youngest = rng.choice([0, 0, 0.15]) * oldest
    age = np.round(youngest + (oldest - youngest) * rng.beta(*shape, n))
    mean = EQUATIONS[rng.choice(MODELS[:2])](age, linf, k, birth)
    cv = rng.uniform(0.03, 0.1)
    length = rng.normal(mean, cv * (mean if rng.random() < 0.5 else mean.mean()))
    return pd.DataFrame({"age": age, "length": length.clip(1)}), birth


def right_table(seed, intervals=None):
    """A table with no slip in it, as text, in conventions that the seed chooses."""
    rng, fits = np.random.default_rng(seed), {}
    while not fits or not all(fit.asymptote_identified for fit in fits.values()):
        fish, birth = sample(rng)
        first = rng.choice(["von_bertalanffy", "von_bertalanffy_t0"])
        if fish.age.nunique() > 4:
            fits = {"VBGF": pl.fit_growth(fish, str(first))}
            fits |= {model.title(): pl.fit_growth(fish, model) for model in MODELS[1:]}
            fits["2-VBGF"] = pl.fit_growth(fish, fixed={"L0": round(birth, 1)})
    n, constant, variance = len(fish), rng.integers(2), rng.integers(2)
    intervals = intervals or rng.choice(["t", "z", "profile", "bootstrap"])
    longevity, rows = LONGEVITY[rng.integers(len(LONGEVITY))], []
    for label, fit in fits.items():
        k = 3 - len(fit.fixed) + variance
        base = n * np.log(fit.rss / n) + constant * n * (np.log(2 * np.pi) + 1)
        row = {"model": label, "aic": base + 2 * k, "bic": base + k * np.log(n)}
        row["aicc"] = row["aic"] + 2 * k * (k + 1) / (n - k - 1)
        limits = fit.profile_intervals() if intervals == "profile" else None
        limits = fit.bootstrap(500, seed).intervals() if intervals == "bootstrap" else limits
        for name, value in fit.params.items():
            row[name] = value
            if name not in fit.fixed:
                half = fit.stderr[name] * (stats.t.ppf(0.975, fit.df) if intervals == "t" else 1.96)
                ends = value - half, value + half
                ends = ends if limits is None else limits.loc[name, ["lower", "upper"]]
                row[f"{name}_se"] = fit.stderr[name]
                row[f"{name}_lower"], row[f"{name}_upper"] = ends
        l50 = round(0.7 * min(other.Linf for other in fits.values()), 1)
        row |= {"phi_prime": np.log10(fit.k * fit.Linf**2), "longevity": longevity(fit)}
        rows.append(row | {"L50": l50, "A50": fit.age_at(l50)})
    table = pd.DataFrame(rows).set_index("model")
    criterion = rng.choice(["aic", "aicc", "bic"])
    table["delta"] = table[criterion] - table[criterion].min()
    percent = rng.integers(2)
    table["weight"] = np.exp(-table.delta / 2) / np.exp(-table.delta / 2).sum() * 100**percent
    places = {"Linf": rng.integers(1, 3), "L0": rng.integers(1, 3), "k": rng.integers(2, 4)}
    places |= dict.fromkeys(["aic", "aicc", "bic", "delta"], rng.integers(1, 3))
    places |= {"weight": 1 if percent else 2, "longevity": 1, "L50": 1, "A50": 1}
    text = table.apply(
        lambda values: values.map(
            lambda x: f"{x:.{places.get(values.name.split('_')[0], 2)}f}" if np.isfinite(x) else ""
        )
    )
    ends = {"youngest": int(fish.age.min()), "oldest": int(fish.age.max())}
    return text.reset_index().assign(group="all", n=n, longest=round(fish.length.max()), **ends)


# The column, and what a slip does to its number.
SLIPS = {
    "L∞ 15% too large": ("Linf", lambda x: 1.15 * x),
    "k ten times too large": ("k", lambda x: 10 * x),
    "SE of L∞ doubled": ("Linf_se", lambda x: 2 * x),
    "upper limit under the estimate": ("Linf_upper", lambda x: x / 10),
    "AICc out by 3": ("aicc", lambda x: x + 3),
    "BIC out by 10": ("bic", lambda x: x - 10),
    "Δ out by 1": ("delta", lambda x: x + 1),
    "the best weight a fifth too small": ("weight", lambda x: 0.8 * x),
    "φ′ out by 0.2": ("phi_prime", lambda x: x + 0.2),
    "longevity halved": ("longevity", lambda x: x / 2),
    "A50 half as large again": ("A50", lambda x: 1.5 * x),
}


def with_slip(table, slip):
    name, change = SLIPS[slip]
    table = table.copy()
    row = table.weight.astype(float).idxmax() if name == "weight" else 0
    text = table.loc[row, name]
    table.loc[row, name] = f"{change(float(text or 1e3)):.{len(text.partition('.')[2])}f}"
    return table


def checker(folder):
    """A function that checks a table given as text."""

    def check(text, **options):
        (folder / "table.csv").write_text(text, encoding="utf-8")
        return pt.check_paper(folder / "table.csv", **options)

    return check


def differing(result):
    table = result.table()
    return list(table.id[table.verdict == "differs"])


def row_of(result, id):
    return result.table().set_index("id").loc[id]


def differences(table, folder):
    table.to_csv(folder / "table.csv", index=False)
    checks = pt.check_paper(folder / "table.csv").table()
    return checks[checks.verdict == "differs"]
