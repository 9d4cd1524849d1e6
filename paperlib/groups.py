"""One analysis repeated, for several groups or in several forms, as one result."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from paperlib.allometry import fit_relation
from paperlib.comparison import compare_models
from paperlib.errors import DataError, suggest
from paperlib.formatting import in_words
from paperlib.origin import made_from, origin_of
from paperlib.results import Result
from paperlib.samples import split
from paperlib.vocabulary import SEX_NAMES


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Fits(Result, Mapping[Any, Any]):
    """Several results, each under its key, as in `fits["F"]`.

    `skipped` gives the reason for each one that the data did not allow.
    """

    title: str
    names: tuple[str, ...]  # what the parts of a key stand for
    skipped: Mapping[Any, str] = field(default_factory=dict)
    _results: Mapping[Any, Any]

    def __getitem__(self, key: Any) -> Any:
        if key not in self._results:
            raise KeyError(self.skipped.get(key) or f"No {key!r}. {suggest(key, self._results)}")
        return self._results[key]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def table(self) -> pd.DataFrame:
        """A row of the main numbers for each result."""
        return self._stack(lambda result: pd.DataFrame([result._row()])).droplevel(-1)

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Every estimate, with its standard error and interval."""
        return self._stack(lambda result: result.intervals(level))

    def profile_intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Every estimate, with its profile-likelihood interval."""
        return self._stack(lambda fit: fit.profile_intervals(level))

    def increments(self, ages: Sequence[float]) -> pd.DataFrame:
        """For growth fits: length at each age, and the growth over the year that follows."""
        return self._stack(lambda fit: fit.increments(ages))

    def bootstrap(self, n_resamples: int = 10_000, seed: int = 1) -> "Fits":
        """A bootstrap of each fit."""
        resampled = each(self, lambda fit: fit.bootstrap(n_resamples, seed))
        return Fits(title="Case bootstraps", names=self.names, origin=self.origin, **resampled)

    def plot(self, *arguments: Any, **options: Any) -> Any:
        """Draw them together. The options are those of the `plot_` function for their kind."""
        first = next(iter(self.values()))
        return first._plot_several(self, *arguments, **options)

    def _stack(self, table: Callable[[Any], pd.DataFrame]) -> pd.DataFrame:
        tables = {key: table(result) for key, result in self.items()}
        return made_from(pd.concat(tables, names=list(self.names)), self)

    def _lines(self) -> list[str]:
        return [self.title]


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Relations(Fits):
    """Several forms of one relation."""

    def table(self) -> pd.DataFrame:
        """Each form's estimates and r², with its AICc, Δ and Akaike weight."""
        ranking = compare_models(self)[["aicc", "delta", "akaike_weight"]]
        return made_from(super().table().join(ranking), self)


def by_group(data: pd.DataFrame, by: str, analysis: Callable[..., Any], **options: Any) -> Fits:
    """Repeat an analysis for each value of the column `by`. The options are passed on to it.

    >>> ogives = pl.by_group(sharks, "sex", pl.fit_maturity, x="age")
    >>> list(ogives)
    ['F', 'M']
    >>> ax = ogives.plot()
    """
    found = each(split(data, by), lambda rows: analysis(rows, **options))
    first = next(iter(found["_results"].values()))
    if not isinstance(first, Result):
        raise DataError("by_group repeats a fit or reader_precision. For tables, use groupby.")
    title = f"{first._lines()[0]}, for each {by.replace('_', ' ')}"
    return Fits(title=title, names=(by,), origin=origin_of(data), **found)


def fit_relations(
    data: pd.DataFrame, x: str, y: str, forms: Sequence[str] = ("linear", "exponential", "power")
) -> Relations:
    """Fit several forms of `fit_relation` to the same fish, and rank them by AICc."""
    found = each({form: form for form in forms}, lambda form: fit_relation(data, x, y, form))
    return Relations(title=f"{y} on {x}", names=("model",), origin=origin_of(data), **found)


def stack(tables: Mapping[Any, pd.DataFrame], *names: str) -> pd.DataFrame:
    """Tables one under another, with their keys as the leading columns of the index."""
    return pd.concat(tables, names=list(names))


def each(subjects: Mapping[Any, Any], analyse: Callable[[Any], Any]) -> dict[str, Any]:
    """The fields of a `Fits`. One subject that cannot be analysed does not stop the others."""
    results, problems = {}, {}
    for key, subject in subjects.items():
        try:
            results[key] = analyse(subject)
        except DataError as problem:
            problems[key] = problem
    if not results:
        raise next(iter(problems.values()), DataError("There is nothing to fit. Name a model."))
    skipped = {key: str(problem) for key, problem in problems.items()}
    said = {key: getattr(result, "warnings", ()) for key, result in results.items()}
    warnings = merged(said | {key: [f"There is no result. {why}"] for key, why in skipped.items()})
    return {"_results": results, "skipped": skipped, "warnings": warnings}


def merged(warnings: Mapping[Any, Sequence[str]]) -> tuple[str, ...]:
    """Each warning once, with the keys that it applies to."""
    whose: dict[str, list[str]] = {}
    for key, sentences in warnings.items():
        for sentence in sentences:
            whose.setdefault(sentence, []).append(spelt(key))
    return tuple(f"For {'; '.join(keys)}: {sentence}" for sentence, keys in whose.items())


def spelt(key: Any) -> str:
    parts = key if isinstance(key, tuple) else (key,)
    return ", ".join(
        (SEX_NAMES | {"all": "all fish"}).get(part) or in_words(part) for part in parts
    )
