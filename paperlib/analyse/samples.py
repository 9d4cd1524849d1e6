"""Splitting and describing a sample."""

import numpy as np
import pandas as pd

from paperlib.analyse.inputs import column


def by_sex(data: pd.DataFrame, *, share_unsexed: bool = False) -> dict[str, pd.DataFrame]:
    """The whole sample as "all", then "F" and "M" where there are any.

    Unsexed fish stay in "all". They are often the youngest, which both curves need, so
    `share_unsexed=True` deals them to the two sexes in turn, in order of age and length.
    """
    if "sex" not in data:
        return {"all": data}
    sex = data.sex.astype(object).to_numpy(copy=True)
    if share_unsexed:
        unsexed = data.reset_index(drop=True)[~data.sex.isin(["F", "M"]).to_numpy()]
        order = unsexed.sort_values([name for name in ("age", "length") if name in data]).index
        sex[order] = np.resize(["F", "M"], len(order))
    labelled = data.assign(sex=sex)
    return {"all": data} | {
        s: labelled[labelled.sex == s] for s in "FM" if (labelled.sex == s).any()
    }


def describe(data: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """n, mean, SD, SE and range of each column, pooled and by sex."""
    rows = [
        {"group": group, "measure": name, "n": int(values.count())}
        | values.agg(
            {"mean": "mean", "sd": "std", "se": "sem", "min": "min", "max": "max"}
        ).to_dict()
        for name in columns
        for group, fish in by_sex(data).items()
        if (values := column(fish, name).astype(float)).notna().any()
    ]
    names = ["measure", "group", "n", "mean", "sd", "se", "min", "max"]
    return pd.DataFrame(rows, columns=names).set_index(["measure", "group"])
