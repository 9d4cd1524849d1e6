"""Time `fit_growth_bayes` beside JAGS, and measure its error against a fine plain grid."""

import argparse
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from speed import EQUATIONS, HERE, REFERENCE, seconds

import paperlib as pl
import papertools as pt

PRIORS = {"Linf": (2600, 100), "L0": (700, 30)}


def exact_means(fit):
    """By a grid over seven SDs each way, with the scatter integrated out."""
    axes = [
        value + fit.stderr[name] * np.linspace(-7, 7, 141) for name, value in fit.params.items()
    ]
    grid = dict(zip(fit.params, np.meshgrid(*axes, indexing="ij", sparse=True), strict=True))
    rss = sum(
        len(lengths)
        * ((EQUATIONS[fit.model](age, **grid) - lengths.mean()) ** 2 + lengths.var(ddof=0))
        for age, lengths in fit.data.groupby("age").length
    )
    log_mass = (
        -(fit.n - 1) / 2 * np.log(rss)
        - sum(((grid[n] - m) / s) ** 2 for n, (m, s) in PRIORS.items()) / 2
    )
    mass = np.exp(log_mass - log_mass.max())
    return np.array([(mass * values).sum() / mass.sum() for values in grid.values()])


def jags(fit):
    with tempfile.TemporaryDirectory() as folder:
        fit.data.to_csv(path := Path(folder, "fish.csv"), index=False)
        words = ["Rscript", HERE / "jags.R", path, *PRIORS["Linf"], *PRIORS["L0"]]
        done = subprocess.run([str(word) for word in words], capture_output=True, text=True)
    return [float(word) for word in done.stdout.split()] if done.returncode == 0 else None


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, default=REFERENCE / "blacktip_smart2015.csv")
    fish = pt.read_specimens(parser.parse_args().file)
    fit = pl.fit_growth_bayes(fish, priors=PRIORS)
    ours = seconds(lambda: pl.fit_growth_bayes(fish, priors=PRIORS).intervals(), 9)
    error = np.max(np.abs([*fit.params.values()] - exact_means(fit)) / [*fit.stderr.values()])
    print(
        f"paperlib: {ours:.3f} s; largest error of a mean {error:.5f} SD, by its own check "
        f"{fit.numerical_error:.5f}"
    )
    if theirs := shutil.which("Rscript") and jags(fit):
        print(f"JAGS: {theirs[0]:.1f} s for 10,000 effective draws, whose means err by 0.01 SD")
        print(f"paperlib is {theirs[0] / ours:.0f} times as fast. JAGS's means: {theirs[1:5]}")
    else:
        print("JAGS was left out. It needs Debian's jags and r-cran-rjags.")
