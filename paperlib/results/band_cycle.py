"""What `band_cycle` returns."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from paperlib.plots.cycles_and_catches import plot_band_cycle
from paperlib.results.base import Result
from paperlib.specimens.inputs import Array
from paperlib.specimens.origin import made_from

CYCLES = ("no cycle", "one cycle a year", "two cycles a year")


def waves(months: ArrayLike, per_year: int) -> Array:
    """The terms of a regression: a constant, and the sine and cosine of any cycle."""
    angle = 2 * np.pi * per_year * np.atleast_1d(months) / 12
    terms = np.column_stack([np.ones(len(angle)), np.sin(angle), np.cos(angle)])
    return terms if per_year else terms[:, :1]


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class BandCycle(Result):
    """How the edge of the vertebra or otolith changes through the year. `band_cycle` makes one.

    Attributes
    ----------
    bands_per_year : 1, 2 or None
        None means that these fish do not show which, and not that the bands are not annual.
    in_older_fish : bool
        Whether the fish above the median age show that cycle on their own.
    measure : str
        What was set against the month.
    n : int
        The fish that have it, and a month.
    """

    bands_per_year: int | None
    in_older_fish: bool
    measure: str
    n: int
    _fish: pd.DataFrame
    _aic: pd.Series  # by the number of cycles in a year, with the best first
    _best: Any  # the regression that has the lowest AIC

    @property
    def by_month(self) -> pd.DataFrame:
        """The number of fish in each month, and their mean with its SE."""
        states = self._fish.state.groupby(self._fish.month.astype(int).to_numpy())
        return made_from(states.agg(n="count", mean="mean", se="sem").rename_axis("month"), self)

    @property
    def ages(self) -> tuple[float, float]:
        """The youngest and the oldest of the fish. They are NaN if none has an age."""
        return float(self._fish.age.min()), float(self._fish.age.max())

    @property
    def band_month(self) -> int | None:
        """The month in which margins start again from nothing, if they do so once a year.

        It is None for types of edge, which do not show when a reader first counts a new band.
        """
        months, margins = self._fish.month, self._fish.state
        if self.bands_per_year != 1 or margins.isin([0, 1]).all():
            return None
        return max(range(1, 13), key=lambda first: margins.corr((months - first) % 12))

    @property
    def verdict(self) -> str:
        """What the fish show, and which ages that rests on."""
        best, second = self.table().index[:2]
        lead = self.table().delta.iloc[1]
        said = f"The {self.measure} cannot say how many bands form in a year."
        if self.bands_per_year:
            said = f"The {self.measure} follows {best}, which beats {second} by {lead:.0f} in AIC."
        elif not self.is_doubted("months_missing"):
            said = f"The {self.measure} shows no clear cycle, of either one or two a year."
        ages = np.floor(self._fish.age.dropna())
        if ages.empty:
            return f"{said} That rests on {self.n:,} fish of unknown age."
        said += f" That rests on {self.n:,} fish aged {ages.min():.0f} to {ages.max():.0f}"
        most = ages.quantile(0.9, interpolation="higher")
        said += f", of which nine in ten are {most:.0f} or younger." if most < ages.max() else "."
        if self.bands_per_year and ages.median() < ages.max():
            shows = "show it too" if self.in_older_fish else "do not show it on their own"
            said += f" Those older than {self._fish.age.median():.2g} {shows}."
        return said

    def table(self) -> pd.DataFrame:
        """The three models, ranked by AIC."""
        table = pd.DataFrame({"aic": self._aic, "delta": self._aic - self._aic.min()})
        return made_from(table.rename(dict(enumerate(CYCLES))).rename_axis("model"), self)

    def predict(self, months: ArrayLike) -> Array:
        """The best model's mean in each month.

        Parameters
        ----------
        months : float, or a list of them
            From 1 for January.
        """
        return self._best.predict(waves(months, self._aic.index[0]))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the mean of each month, and the cycle if one was named.

        Parameters
        ----------
        ax : Axes, optional
            The panel to draw on.
        """
        return plot_band_cycle(self, ax)

    def _row(self) -> dict[str, Any]:
        return {"n": self.n, "bands_per_year": self.bands_per_year}

    def _lines(self) -> list[str]:
        limit = ["A cycle in these fish does not validate other ages."] * bool(self.bands_per_year)
        return ["Bands through the year", self.verdict, *limit]
