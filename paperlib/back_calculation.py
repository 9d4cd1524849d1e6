"""A fish's earlier lengths, from the radii of its growth bands."""

import warnings

import numpy as np
import pandas as pd
from numpy.polynomial import Polynomial

from paperlib.errors import DataError, MissingColumn, first_few
from paperlib.formatting import rounded
from paperlib.inputs import Array, complete_rows, numbers, require_choice, require_positive
from paperlib.observations import IS_BAND
from paperlib.origin import attrs_of

METHODS = {
    "dahl_lea": "Dahl–Lea",
    "fraser_lee": "Fraser–Lee",
    "body_proportional": "linear body-proportional",
    "body_proportional_quadratic": "quadratic body-proportional",
    "biological_intercept": "biological-intercept",
}
MEASURES = r"^(radius|read)(_\d+)?$|_length$|^(age|length|weight|mature|clasper|specimen)$"
ADULTS = 0.4  # the shortest fish over the longest, above which a sample says little of the young
LARGE_INTERCEPT = 0.15  # of the longest fish; in such a sample, a larger one is not to be trusted


def back_calculate(
    data: pd.DataFrame,
    method: str = "fraser_lee",
    *,
    birth_length: float | None = None,
    birth_radius: float | None = None,
) -> pd.DataFrame:
    """Work out each fish's length when each of its bands formed.

    Parameters
    ----------
    data : DataFrame
        Fish with a `length`, the `radius` of the edge, and `radius_1`, `radius_2` and so on. A
        birth mark is `radius_0`.
    method : str
        One of those below.
    birth_length : float, optional
        The biological intercept needs it. The other methods use it only to check their newborns.
    birth_radius : float, optional
        The biological intercept needs it, unless there are birth marks.

    Returns
    -------
    DataFrame
        A row for each band, with its `specimen`, `age` and `length`. The `back_calculated` column
        tells `fit_growth` that the rows of one fish are not independent.

    Notes
    -----
    A fish of length L and radius R had this length when its radius was r. The function f is the
    sample's regression of length on radius, and (R0, L0) is the point of birth::

        dahl_lea                       L r / R
        fraser_lee                     f(0) + (L − f(0)) r / R
        body_proportional              L f(r) / f(R), with f a straight line
        body_proportional_quadratic    L f(r) / f(R), with f a quadratic
        biological_intercept           L + (r − R) (L − L0) / (R − R0)

    References
    ----------
    Francis 1990, Journal of Fish Biology 36, 883–902.

    Examples
    --------
    >>> fish = pd.DataFrame({"length": [120], "radius": [8], "radius_1": [4], "radius_2": [6]})
    >>> list(pl.back_calculate(fish, "dahl_lea").length)
    [60.0, 90.0]
    """
    bands, doubts = back_calculated(data, method, birth_length, birth_radius)
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=2)
    return bands


def back_calculated(
    data: pd.DataFrame, method: str, birth_length: float | None, birth_radius: float | None = None
) -> tuple[pd.DataFrame, list[str]]:
    """The bands, and the doubts about them."""
    require_choice(method, METHODS, "method of back-calculation")
    for name, value in {"birth_length": birth_length, "birth_radius": birth_radius}.items():
        if value is not None and not numbers([value], name)[0] > 0:
            raise DataError(f"{name} must be above zero, not {value}.")
    fish = data.reset_index(drop=True)
    caught = complete_rows(fish, "length", "radius")
    require_positive(caught.length)
    require_positive(caught.radius)
    names = _names(data)
    radii, doubts = _radii(fish, caught, names)
    intercept = np.nan
    if method == "dahl_lea":
        lengths = _dahl_lea(caught, radii)
    elif method == "biological_intercept":
        lengths = _biological_intercept(caught, radii, birth_length, birth_radius)
    else:
        line = _length_on_radius(caught, method)
        intercept = line(0)
        formula = _fraser_lee if method == "fraser_lee" else _body_proportional
        lengths = formula(caught, radii, line)

    bands = _row_for_each_band(lengths, fish, names)
    if bands.empty:
        raise DataError(" ".join(["No fish has a length, a radius and usable bands.", *doubts]))
    impossible = ~(bands.length > 0)
    if impossible.any():
        doubts.append(
            f"{impossible.sum():,} bands came out at no length or less, and were left out. Try "
            "another method."
        )
    doubts += _absurd(method, intercept, caught.length, bands, birth_length)
    bands = bands[~impossible].reset_index(drop=True)
    bands.attrs = attrs_of(data) | {"back_calculated": method}
    return bands, doubts


def _at_capture(caught: pd.DataFrame, radii: pd.DataFrame) -> tuple[Array, Array]:
    """The length and the edge's radius of each fish in `radii`, as columns that span its bands."""
    fish = caught.loc[radii.index]
    return fish[["length"]].to_numpy(), fish[["radius"]].to_numpy()


def _dahl_lea(caught: pd.DataFrame, radii: pd.DataFrame) -> pd.DataFrame:
    length, edge = _at_capture(caught, radii)
    return radii * (length / edge)


def _fraser_lee(caught: pd.DataFrame, radii: pd.DataFrame, line: Polynomial) -> pd.DataFrame:
    length, edge = _at_capture(caught, radii)
    return line(0) + (length - line(0)) * (radii / edge)


def _body_proportional(caught: pd.DataFrame, radii: pd.DataFrame, line: Polynomial) -> pd.DataFrame:
    length, edge = _at_capture(caught, radii)
    return radii.apply(lambda band: line(band)) * (length / line(edge))


@np.errstate(all="ignore")
def _biological_intercept(
    caught: pd.DataFrame,
    radii: pd.DataFrame,
    birth_length: float | None,
    birth_radius: float | None,
) -> pd.DataFrame:
    if birth_radius is None and 0 in radii:
        birth_radius = radii[0].mean()
    if birth_length is None or birth_radius is None or np.isnan(birth_radius):
        raise DataError(
            "The biological intercept needs birth_length, and either a birth mark (radius_0) or "
            "birth_radius. Give them, or choose another method."
        )
    length, edge = _at_capture(caught, radii)
    # A newborn's edge is its birth mark, so it has no line to be read along.
    has_grown = (edge > birth_radius) & (length > birth_length)
    slope = np.where(has_grown, (length - birth_length) / (edge - birth_radius), np.nan)
    return length + (radii - edge) * slope


def _length_on_radius(caught: pd.DataFrame, method: str) -> Polynomial:
    degree = 2 if method.endswith("quadratic") else 1
    if caught.radius.nunique() <= degree + 1:
        raise DataError(
            f"The {METHODS[method]} method regresses length on radius, so it needs more fish."
        )
    return Polynomial.fit(caught.radius, caught.length, degree)


def _row_for_each_band(lengths: pd.DataFrame, fish: pd.DataFrame, names: Array) -> pd.DataFrame:
    """Each band keeps its fish's sex, site and the like, but none of its measurements."""
    long = lengths.stack().dropna().rename("length").rename_axis(["fish", "age"]).reset_index()
    bands = pd.DataFrame(
        {"specimen": names[long.fish], "age": long.age.astype(float), "length": long.length}
    )
    carried = fish.drop(columns=fish.filter(regex=MEASURES).columns).loc[long.fish]
    return bands.join(carried.reset_index(drop=True)).assign(**{IS_BAND: True})


def _names(data: pd.DataFrame) -> Array:
    """A name for each fish: its own, or its row if it has none that is its alone."""
    rows = data.index.to_numpy() if data.index.is_unique else np.arange(len(data))
    if "specimen" not in data:
        return rows
    own = data.specimen.notna() & ~data.specimen.duplicated(keep=False)
    if own.all():
        return data.specimen.to_numpy()
    return np.where(own, data.specimen.astype(object), [f"row {row}" for row in rows])


def _radii(
    fish: pd.DataFrame, caught: pd.DataFrame, names: Array
) -> tuple[pd.DataFrame, list[str]]:
    """The usable fish's radii, with a column for each age."""
    columns = {
        int(name.removeprefix("radius_")): name for name in fish.filter(regex=r"^radius_\d+$")
    }
    if not columns:
        raise MissingColumn(
            "The data have no radii of bands: radius_1, radius_2 and so on.", "radii"
        )
    radii = pd.DataFrame(
        {age: numbers(fish[columns[age]], columns[age]) for age in sorted(columns)}
    )
    edge = caught.radius.reindex(radii.index)
    measured = radii.notna().any(axis=1)
    shrink = (radii < radii.cummax(axis=1)).any(axis=1)
    faults = {
        "lack a length or the edge's radius": measured & edge.isna(),
        "have radii that shrink, or are not above zero": shrink | (radii <= 0).any(axis=1),
        "have a band beyond the edge": radii.gt(edge * (1 + 1e-9), axis=0).any(axis=1),
    }
    doubts = [
        f"{faulty.sum():,} fish {fault}, and were left out: {first_few(names[faulty], 20)}. Check "
        "that each radius is measured from the centre, in one unit."
        for fault, faulty in faults.items()
        if faulty.any()
    ]
    if "age" in fish:  # some programs record the edge as one more band
        beyond = radii.columns.to_numpy() > numbers(fish.age, "age")[:, None]
        radii = radii.mask(beyond & radii.eq(edge, axis=0))
    return radii[~pd.DataFrame(faults).any(axis=1) & edge.notna()], doubts


def _absurd(
    method: str,
    intercept: float,
    lengths: pd.Series,
    bands: pd.DataFrame,
    birth_length: float | None,
) -> list[str]:
    """A caution, if the earliest lengths cannot be believed."""
    youngest = bands.age.min()
    first = bands.length[bands.age == youngest].mean()
    only_adults = lengths.min() > ADULTS * lengths.max()
    large_intercept = abs(intercept) > LARGE_INTERCEPT * lengths.max()
    wild_intercept = intercept > lengths.min() or (only_adults and large_intercept)
    wrong_at_birth = False
    if birth_length is not None and youngest == 0:
        wrong_at_birth = not 0.75 < first / birth_length < 4 / 3
    if not (wild_intercept or wrong_at_birth):
        return []

    cause = ""
    if wild_intercept:
        cause = (
            f"The regression's intercept, {rounded(intercept, 3)}, is far from credible: it is an "
            f"extrapolation from fish of {lengths.min():g} and over. "
        )
    known = f", against a size at birth of {birth_length:g}" if birth_length else ""
    return [
        f"{cause}The {METHODS[method]} method gives a length of {rounded(first, 3)} at age "
        f"{youngest:g}{known}. Do not trust its early lengths. Use the biological intercept, or "
        "add young fish."
    ]
