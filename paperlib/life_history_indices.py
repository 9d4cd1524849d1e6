"""Indices that follow from a growth curve."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from paperlib.allometry import LengthWeight
from paperlib.curves import Curve
from paperlib.errors import DataError
from paperlib.growth import CurveFit
from paperlib.inputs import require_choice
from paperlib.results import Result, Values

# Authors disagree on whose name goes with which, so each goes by its formula.
LONGEVITY = {"5 ln 2 / k": 5 * np.log(2), "7 ln 2 / k": 7 * np.log(2), "3 / k": 3.0}
CENTIMETRES = {"mm": 0.1, "cm": 1.0, "m": 100.0, "in": 2.54}


def longevity(k: ArrayLike, formula: str = "5 ln 2 / k") -> Any:
    """Years to close most of the gap to L∞: by "5 ln 2 / k", "7 ln 2 / k" or "3 / k"."""
    require_choice(formula, LONGEVITY, "longevity formula")
    return LONGEVITY[formula] / _positive(k, "k")


def phi_prime(Linf: ArrayLike, k: ArrayLike) -> Any:
    """The growth performance index, log10 k + 2 log10 L∞, with L∞ in cm."""
    return np.log10(_positive(k, "k")) + 2 * np.log10(_positive(Linf, "Linf"))


def pauly_t0(Linf: ArrayLike, k: ArrayLike) -> Any:
    """Pauly's empirical t0, with L∞ in cm. His equation gives log10(−t0)."""
    log_linf, log_k = np.log10(_positive(Linf, "Linf")), np.log10(_positive(k, "k"))
    return -(10 ** (-0.3922 - 0.2752 * log_linf - 1.038 * log_k))


def weight_at_age(curve: Curve | CurveFit, ages: ArrayLike, a: float, b: float) -> Any:
    """a L(t)^b, in the units that `a` was fitted in. An age of ∞ gives W∞."""
    return a * np.maximum(curve.predict(ages), 0) ** b


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class LifeHistory(Result):
    values: Values
    source: str

    def table(self) -> pd.DataFrame:
        """A row for each index."""
        return pd.DataFrame({"value": dict(self.values)}).rename_axis("index")

    def _lines(self) -> list[str]:
        return [f"Life-history indices from the {self.source} curve"]


def life_history(
    fit: CurveFit,
    *,
    length_unit: str | None = None,
    length_weight: LengthWeight | None = None,
    length_at_maturity: float | None = None,
) -> LifeHistory:
    """Every index that the inputs allow, carrying the fit's warnings.

    φ′ and Pauly's t0 are defined for centimetres, so they need `length_unit`.
    """
    if not fit.asymptote_identified:
        raise DataError(
            "Growth does not level off in these data, so longevity and the other indices would be "
            "extrapolations from an unknown L∞. Add older fish, or fix L0."
        )
    if not fit.k_identified:
        raise DataError("k cannot be estimated from these fish. Add some that are still growing.")
    curve, warnings = fit.curve, list(fit.warnings)
    values = {f"longevity, {formula}": longevity(curve.k, formula) for formula in LONGEVITY}
    if curve.Linf > curve.L0:
        values["age at 95% of L∞"] = curve.age_at(0.95 * curve.Linf)
    if length_unit is not None:
        require_choice(length_unit, CENTIMETRES, "unit of length")
        linf = curve.Linf * CENTIMETRES[length_unit]
        values |= {"φ′": phi_prime(linf, curve.k), "Pauly's t0": pauly_t0(linf, curve.k)}
    if length_weight is not None:
        values["W∞"] = length_weight.predict(curve.Linf)
    if length_at_maturity is not None and curve.L0 < length_at_maturity < curve.Linf:
        values["age at maturity"] = curve.age_at(length_at_maturity)
    elif length_at_maturity is not None:
        warnings.append(
            f"The curve never passes the length at maturity ({length_at_maturity:.4g}), so it "
            "gives no age at maturity. Check that both use the same kind of length."
        )
    if not fit.model.startswith("von_bertalanffy"):
        warnings.append(
            "The formulas with k were made for the von Bertalanffy k. This curve's k is another "
            "quantity, so do not compare those indices with published ones."
        )
    return LifeHistory(
        values=Values(values), source=fit.name, warnings=tuple(warnings), origin=fit.origin
    )


def _positive(values: ArrayLike, name: str) -> Any:
    array = np.asarray(values, dtype=float)
    if (array <= 0).any():
        raise DataError(f"{name} must be above zero. Check the fit's warnings.")
    return array
