"""What `natural_mortality` and `catch_curve` return."""

from dataclasses import dataclass
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from scipy import stats

from paperlib.plots.cycles_and_catches import plot_catch_curve
from paperlib.results.base import Fit, Result, Values
from paperlib.specimens.inputs import upper_tail
from paperlib.specimens.origin import made_from

ASSUMPTIONS = "a random catch, steady recruitment, and gear that takes old fish as readily as young"


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class NaturalMortality(Result):
    """M per year, by several rules. `natural_mortality` makes one.

    Attributes
    ----------
    values : dict
        Each rule's M, under the name of its source.
    """

    values: Values

    @property
    def range(self) -> tuple[float, float]:
        """The lowest M and the highest. The true one may be outside them."""
        return min(self.values.values()), max(self.values.values())

    def table(self) -> pd.DataFrame:
        """A row for each rule."""
        return made_from(pd.DataFrame({"M": dict(self.values)}).rename_axis("estimator"), self)

    def _row(self) -> dict[str, Any]:
        return dict(self.values)

    def _lines(self) -> list[str]:
        lowest, highest = self.range
        spread = f"They run from {lowest:.3f} to {highest:.3f}, and the true M may be outside that."
        title = "Natural mortality per year, by rules that were made from other species"
        return [title, spread] if len(self.values) > 1 else [title]


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class CatchCurve(Fit):
    """Total mortality per year, from the catch at each age. `catch_curve` makes one.

    Attributes
    ----------
    first_age : int
        The youngest age that was used. `n` is the aged fish from there on.
    """

    first_age: int
    _df: tuple[float, float]

    @property
    def catch(self) -> pd.Series:
        """The number of fish at every age, used or not."""
        return self._rows.fish.rename("catch")

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Each estimate ± t × SE. A lower limit stops at zero, as mortality does.

        Parameters
        ----------
        level : float
            The confidence level.
        """
        table = super().intervals(level)
        table["lower"] = table.lower.clip(lower=table.estimate.clip(upper=0))
        return table

    @property
    def method(self) -> str:
        """How Z was estimated."""
        return f"Chapman–Robson catch curve from age {self.first_age}"

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the catch at each age on a scale of logarithms, with the line that Z gives.

        Parameters
        ----------
        ax : Axes, optional
            The panel to draw on.
        """
        return plot_catch_curve(self, ax)

    def _quantile(self, level: float) -> Any:
        return stats.t.ppf(upper_tail(level), self._df)

    def _lines(self) -> list[str]:
        return [
            "Catch curve: total mortality per year, by Chapman–Robson and by regression",
            f"n = {self.n:,} fish, aged {self.first_age} to {self.catch.index[-1]}",
            f"It assumes {ASSUMPTIONS}.",
        ]
