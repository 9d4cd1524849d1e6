"""What specimens count as. It travels in their `attrs`, and from there into every result."""

from typing import Any

import pandas as pd

# "evidence", such as "synthetic"; "edited", which is True or says how the rows were changed; and
# "reading" and "settings", by which a notebook knows what the rows were read from, and with.
Origin = dict[str, Any]
LABELS = ("evidence", "edited", "reading", "settings")
AVERAGED = "averaged"


def seal(data: pd.DataFrame) -> pd.DataFrame:
    """Note the present values, so that `origin_of` can tell when they have been changed."""
    data.attrs["sealed"] = {name: _digest(values) for name, values in data.items()}
    return data


def origin_of(source: Any) -> Origin:
    """The origin of specimens, a column of them, or a result. Empty if nothing is known."""
    if not isinstance(source, pd.DataFrame | pd.Series):
        return dict(getattr(source, "origin", {}))
    found = {key: source.attrs[key] for key in LABELS if key in source.attrs}
    sealed = source.attrs.get("sealed", {})
    columns = pd.DataFrame(source).items() if sealed else ()
    if any(name in sealed and sealed[name] != _digest(values) for name, values in columns):
        found["edited"] = True
    return found


def evidence_of(source: pd.DataFrame | Origin | str) -> str:
    """What specimens count as. A name such as "printed" stands for itself."""
    if isinstance(source, str):
        return source
    labels = source if isinstance(source, dict) else source.attrs
    return labels.get("evidence", "supplied")


def attrs_of(data: pd.DataFrame) -> dict[Any, Any]:
    """The units and origin that rows taken from `data` should carry."""
    return {key: value for key, value in data.attrs.items() if key != "sealed"} | origin_of(data)


def taken_from(rows: pd.DataFrame, data: pd.DataFrame) -> pd.DataFrame:
    """The rows, with the units and origin of `data`. To take or to group fish is no edit."""
    rows.attrs = attrs_of(data)
    return rows


def made_from(table: pd.DataFrame, source: Any) -> pd.DataFrame:
    """The table, marked with the origin of the specimens or result behind it."""
    table.attrs = origin_of(source)
    return table


def _digest(values: pd.Series) -> int:
    """The same for the same values under the same labels, in any order."""
    present = values.dropna()
    plain = present.astype(float if pd.api.types.is_numeric_dtype(present) else str)
    return int(pd.util.hash_pandas_object(plain).sum())
