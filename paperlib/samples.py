"""Splitting and describing a sample."""

import numpy as np
import pandas as pd
from scipy import stats

from paperlib.errors import DataError
from paperlib.inputs import column, complete_rows, groups
from paperlib.origin import attrs_of, made_from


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
    labelled.attrs = attrs_of(data)  # taking one sex is no edit
    return {"all": data} | {
        s: labelled[labelled.sex == s] for s in "FM" if (labelled.sex == s).any()
    }


def split(data: pd.DataFrame, by: str) -> dict[str, pd.DataFrame]:
    """The fish of each value of `by`. Without any, as when no fish was sexed, they are "all"."""
    if by == "sex" and len(sexes := by_sex(data)) > 1:
        return {sex: rows for sex, rows in sexes.items() if sex != "all"}
    if by not in data and by in ("sex", "technique"):
        return {"all": data}
    whole = data.copy(deep=False)
    whole.attrs = attrs_of(data)
    labels = column(whole, by)
    parts = whole.groupby(labels, observed=True, sort=by != "technique")
    return {_label(value, by): rows for value, rows in parts} or {"all": data}


def _label(value: object, by: str) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return f"{by} all" if value == "all" else str(value)  # "all" is taken by the pooled sample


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
    table = pd.DataFrame(rows, columns=names)
    if data.attrs.get("means"):  # their spread is not that of the fish
        table.loc[table.measure == "length", ["sd", "se"]] = np.nan
    return made_from(table.set_index(["measure", "group"]), data)


def mean_at_age(data: pd.DataFrame) -> pd.DataFrame:
    """One row for each sex and whole year of age, with its mean age and mean length."""
    rows = complete_rows(data, "age", "length")
    classes = [*([data.sex] if "sex" in data else []), (rows.age // 1).rename("year")]
    means = rows.groupby(classes, dropna=False).mean().reset_index().drop(columns="year")
    means.attrs = rows.attrs | {"edited": True}
    return means


def sex_ratio(data: pd.DataFrame) -> pd.DataFrame:
    """The numbers of females and males, with a binomial test against an even ratio."""
    females, males = (int((column(data, "sex") == sex).sum()) for sex in "FM")
    if not females + males:
        raise DataError("No fish is sexed as F or M, so there is no sex ratio.")
    p = stats.binomtest(males, males + females).pvalue
    return made_from(pd.DataFrame({"females": [females], "males": [males], "p": [p]}), data)


def compare_lengths(data: pd.DataFrame, by: str = "sex") -> pd.DataFrame:
    """The Kolmogorov–Smirnov test of whether two groups have the same distribution of lengths."""
    lengths = [column(rows, "length").dropna() for _, rows in groups(data, by)]
    if len(lengths) != 2 or not min(map(len, lengths)):
        raise DataError(f"The test needs lengths from exactly two groups in '{by}'.")
    test = stats.ks_2samp(*lengths)
    scaled = test.statistic / np.sqrt(sum(1 / len(values) for values in lengths))
    table = pd.DataFrame({"D": [test.statistic], "scaled D": [scaled], "p": [test.pvalue]})
    return made_from(table, data)


def paired_test(data: pd.DataFrame, first: str, second: str) -> pd.DataFrame:
    """A paired t-test of two measurements of the same fish, such as its left and right uterus."""
    pairs = complete_rows(data, first, second)
    if (pairs[first] - pairs[second]).nunique() < 2:
        raise DataError(
            f"The test needs fish whose {first} and {second} differ by varying amounts."
        )
    test = stats.ttest_rel(pairs[first], pairs[second])
    table = pd.DataFrame({"n": [len(pairs)], "t": [test.statistic], "p": [test.pvalue]})
    return made_from(table, data)
