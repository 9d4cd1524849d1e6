"""A fish's earlier lengths, from the radii of its growth bands."""

import warnings

import numpy as np
import pandas as pd

from paperlib.errors import DataError, MissingColumn, first_few
from paperlib.formatting import rounded
from paperlib.inputs import Array, complete_rows, numbers, require_choice, require_positive
from paperlib.origin import attrs_of

METHODS = {
    "dahl_lea": "Dahl–Lea",
    "fraser_lee": "Fraser–Lee",
    "body_proportional": "linear body-proportional",
    "body_proportional_quadratic": "quadratic body-proportional",
    "biological_intercept": "biological-intercept",
}
MEASURES = r"^(radius|read)(_\d+)?$|_length$|^(age|length|weight|mature|clasper|specimen)$"
# A sample whose shortest fish is over this share of its longest says little about the young, and
# an intercept that is then over the second share of the longest is not to be trusted.
ADULTS, LARGE_INTERCEPT = 0.4, 0.15


def back_calculate(
    data: pd.DataFrame,
    method: str = "fraser_lee",
    *,
    birth_length: float | None = None,
    birth_radius: float | None = None,
) -> pd.DataFrame:
    """A row for each band, with the `specimen`, and its `age` and `length` when the band formed.

    The data need `length`, the edge's `radius`, and `radius_1`, `radius_2` and so on. A birth mark
    is `radius_0`. `method` is "dahl_lea", "fraser_lee", "body_proportional",
    "body_proportional_quadratic" or "biological_intercept". The last needs `birth_length`, and
    `birth_radius` unless there are birth marks; the others use it only to check their newborns.

    `fit_growth` knows that these rows are not independent, and resamples whole fish.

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
    birth = _birth(radii, birth_length, birth_radius) if method == "biological_intercept" else None
    lengths, intercept = _lengths(method, caught, radii, birth)
    long = lengths.stack().dropna().rename("length").rename_axis(["fish", "age"]).reset_index()
    if long.empty:
        raise DataError(" ".join(["No fish has a length, a radius and usable bands.", *doubts]))
    carried = fish.drop(columns=fish.filter(regex=MEASURES).columns).loc[long.fish]
    bands = pd.DataFrame(
        {"specimen": names[long.fish], "age": long.age.astype(float), "length": long.length}
    )
    bands = bands.join(carried.reset_index(drop=True))
    if (impossible := ~(bands.length > 0)).any():
        doubts.append(
            f"{impossible.sum():,} bands came out at no length or less, and were left out. Try "
            "another method."
        )
    doubts += _absurd(method, intercept, caught.length, bands, birth_length)
    bands = bands[~impossible].reset_index(drop=True)
    bands.attrs = attrs_of(data) | {"back_calculated": method}
    return bands, doubts


def _names(data: pd.DataFrame) -> Array:
    """A name for each fish: its own where every one has a different name, or else its row."""
    if "specimen" in data and data.specimen.notna().all() and data.specimen.is_unique:
        return data.specimen.to_numpy()
    return data.index.to_numpy() if data.index.is_unique else np.arange(len(data))


def _radii(
    fish: pd.DataFrame, caught: pd.DataFrame, names: Array
) -> tuple[pd.DataFrame, list[str]]:
    """The usable fish's radii, with a column for each age."""
    columns = {int(name[7:]): name for name in fish.filter(regex=r"^radius_\d+$")}
    if not columns:
        raise MissingColumn(
            "The data have no radii of bands: radius_1, radius_2 and so on.", "radii"
        )
    radii = pd.DataFrame(
        {age: numbers(fish[columns[age]], columns[age]) for age in sorted(columns)}
    )
    measured, edge = radii.notna().any(axis=1), caught.radius.reindex(radii.index)
    faults = {
        "lack a length or the edge's radius": measured & edge.isna(),
        "have radii that shrink, or are not above zero": (radii < radii.cummax(axis=1)).any(axis=1)
        | (radii <= 0).any(axis=1),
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


def _birth(radii: pd.DataFrame, length: float | None, radius: float | None) -> tuple[float, float]:
    radius = radii[0].mean() if radius is None and 0 in radii else radius
    if length is None or radius is None or np.isnan(radius):
        raise DataError(
            "The biological intercept needs birth_length, and either a birth mark (radius_0) or "
            "birth_radius. Give them, or choose another method."
        )
    return length, radius


@np.errstate(all="ignore")
def _lengths(
    method: str, caught: pd.DataFrame, radii: pd.DataFrame, birth: tuple[float, float] | None
) -> tuple[pd.DataFrame, float]:
    """Length at each band, and the regression's intercept if the method has one."""
    length, edge = caught.loc[radii.index].to_numpy().T[:, :, None]
    if birth:
        # A newborn's edge is its birth mark, so it has no line to be read along.
        slope = np.where(
            (edge > birth[1]) & (length > birth[0]), (length - birth[0]) / (edge - birth[1]), np.nan
        )
        return length + (radii - edge) * slope, np.nan
    if method == "dahl_lea":
        return radii * (length / edge), np.nan
    degree = 2 if method.endswith("quadratic") else 1
    if caught.radius.nunique() <= degree + 1:
        raise DataError(
            f"The {METHODS[method]} method regresses length on radius, so it needs more fish."
        )
    line = np.polynomial.Polynomial.fit(caught.radius, caught.length, degree)
    if method == "fraser_lee":
        return line(0) + (length - line(0)) * (radii / edge), line(0)
    return radii.apply(lambda band: line(band)) * (length / line(edge)), line(0)


def _absurd(
    method: str,
    intercept: float,
    lengths: pd.Series,
    bands: pd.DataFrame,
    birth_length: float | None,
) -> list[str]:
    youngest = bands.age.min()
    first = bands.length[bands.age == youngest].mean()
    adults = lengths.min() > ADULTS * lengths.max()
    wild = intercept > lengths.min() or (
        adults and abs(intercept) > LARGE_INTERCEPT * lengths.max()
    )
    off = birth_length is not None and youngest == 0 and not 0.75 < first / birth_length < 4 / 3
    if not (wild or off):
        return []
    cause = (
        f"The regression's intercept, {rounded(intercept, 3)}, is far from credible: it is an "
        f"extrapolation from fish of {lengths.min():g} and over. "
    )
    known = f", against a size at birth of {birth_length:g}" if birth_length else ""
    return [
        f"{cause if wild else ''}The {METHODS[method]} method gives a length of "
        f"{rounded(first, 3)} at age {youngest:g}{known}. Do not trust its early lengths. Use the "
        "biological intercept, or add young fish."
    ]
