"""The case bootstrap: draw fish with replacement, refit, and read intervals off the refits."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from tqdm import tqdm

import paperlib
from paperlib.analyse.inputs import Array, require_count, upper_tail
from paperlib.analyse.origin import Origin, made_from
from paperlib.analyse.results import Result, Values

CHUNK = 60_000  # fish drawn at a time: few enough to stay in the processor's cache
PATIENCE = 2.0  # seconds before a progress bar appears
SHIFT = 0.05  # failures matter when they could move a limit by this share of the interval


def resample_indices(n: int, n_resamples: int, seed: int) -> Iterator[Array]:
    """Blocks of resamples, each a row of `n` positions in the sample."""
    require_count(n_resamples, "The number of resamples", 2)
    require_count(seed, "The seed", 0)
    rng, size = np.random.default_rng(seed), max(CHUNK // n, 1)
    with tqdm(total=n_resamples, desc="Resampling", delay=PATIENCE, leave=False) as progress:
        for done in range(0, n_resamples, size):
            block = rng.integers(n, size=(min(size, n_resamples - done), n))
            yield block
            progress.update(len(block))


def resampled_totals(
    x: Array, y: Array, n_resamples: int, seed: int
) -> Iterator[tuple[Array, Array, Array]]:
    """Blocks of resamples, collapsed to a count and a sum of y at each distinct x, and Σy²."""
    distinct, which = np.unique(x, return_inverse=True)
    for block in resample_indices(len(x), n_resamples, seed):
        shape = len(block), len(distinct)
        cells = which[block]
        cells += np.arange(shape[0])[:, None] * shape[1]
        drawn = y[block]
        counts = np.bincount(cells.ravel(), minlength=shape[0] * shape[1]).astype(float)
        sums = np.bincount(cells.ravel(), drawn.ravel(), minlength=shape[0] * shape[1])
        yield counts.reshape(shape), sums.reshape(shape), np.vecdot(drawn, drawn)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Bootstrap(Result):
    """Estimates from resamples. Those that failed are counted, and left out of the intervals."""

    estimates: Values
    n_resamples: int
    seed: int
    _samples: pd.DataFrame  # indexed by resample, without the failures
    _cause: str
    _subject: Callable[..., Any]  # parameters to the curve that `derive` hands out
    _names: tuple[str, ...]

    @property
    def samples(self) -> pd.DataFrame:
        """One row for each resample that could be fitted."""
        return self._samples.copy()

    @property
    def n_failed(self) -> int:
        """How many resamples gave no estimate."""
        return self.n_resamples - len(self._samples)

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Percentile intervals. `se` is the standard deviation of the resampled estimates."""
        high = upper_tail(level)
        rows = {
            name: [self.estimates[name], _spread(values), *_quantiles(values, 1 - high, high)]
            for name, values in self._samples.items()
        }
        columns = ["estimate", "se", "lower", "upper"]
        table = pd.DataFrame.from_dict(rows, "index", columns=columns)
        return made_from(table.rename_axis("parameter"), self)

    def plot(self, parameter: str | None = None, **options: Any) -> Any:
        """Draw the resampled estimates of one parameter, or of each. See `plot_bootstrap`."""
        return paperlib.plot_bootstrap(self, parameter, **options)

    def derive(self, **quantities: Callable[[Any], Any]) -> "Bootstrap":
        """Add quantities computed from each refit: `derive(age=lambda c: c.age_at(80))`."""
        original = self._subject(**{name: self.estimates[name] for name in self._names})
        refits = self._subject(**{name: self._samples[name].to_numpy() for name in self._names})
        estimates = {name: compute(original) for name, compute in quantities.items()}
        columns = {name: compute(refits) for name, compute in quantities.items()}
        samples = self._samples.assign(**columns)
        return replace(self, estimates=Values({**self.estimates, **estimates}), _samples=samples)

    def table(self) -> pd.DataFrame:
        """The estimates, with 95% percentile intervals."""
        return self.intervals().rename(columns={"lower": "lower 95%", "upper": "upper 95%"})

    def _row(self) -> dict[str, Any]:
        return {**self.estimates, "failed": self.n_failed}

    def _lines(self) -> list[str]:
        failed = f"; {self.n_failed:,} {self._cause}" if self.n_failed else "; none failed"
        return ["Case bootstrap", f"{self.n_resamples:,} resamples, seed {self.seed}{failed}"]


def summarise(
    samples: pd.DataFrame,
    estimates: Mapping[str, float],
    *,
    seed: int,
    origin: Origin,
    cause: str,
    subject: Callable[..., Any],
    inherited: tuple[str, ...],
) -> Bootstrap:
    """A `Bootstrap` from a table of refits in which a failure is a row that is not finite."""
    good = samples[np.isfinite(samples).all(axis=1)]
    failed = 1 - len(good) / len(samples)
    warnings = list(inherited)
    if failed and _could_move(good, failed):
        warnings.append(
            f"{len(samples) - len(good):,} of {len(samples):,} resamples {cause} and were left "
            "out. That is enough to move the limits, so the true interval may be wider."
        )
    if len(samples) < 200:
        warnings.append(f"{len(samples)} resamples give rough limits. Use 1,000 or more.")
    return Bootstrap(
        estimates=Values(estimates),
        n_resamples=len(samples),
        seed=seed,
        origin=origin,
        warnings=tuple(warnings),
        _samples=good,
        _cause=cause,
        _subject=subject,
        _names=tuple(estimates),
    )


def _could_move(good: pd.DataFrame, failed: float) -> bool:
    """Would a 95% limit shift if every failure belonged beyond it?"""
    tail = 0.025
    if failed >= tail:
        return True
    worst = (tail - failed) / (1 - failed)
    outer_low, low, high, outer_high = good.quantile([worst, tail, 1 - tail, 1 - worst]).to_numpy()
    return bool(np.any(np.maximum(low - outer_low, outer_high - high) > SHIFT * (high - low)))


@np.errstate(all="ignore")
def _spread(values: pd.Series) -> float:
    return float(values.std()) if np.isfinite(values).all() else np.nan


def _quantiles(values: pd.Series, *levels: float) -> list[float]:
    if values.empty:
        return [np.nan] * len(levels)
    # An infinite value has a rank, but nothing can be interpolated towards it.
    if np.isinf(values).any():
        return list(np.quantile(values, levels, method="nearest"))
    return list(np.quantile(values, levels))
