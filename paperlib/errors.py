"""The errors that users are meant to see."""

import difflib
from collections.abc import Iterable


class DataError(ValueError):
    """Input that cannot be analysed. The message names the cause and the remedy."""

    def _render_traceback_(self) -> list[str]:
        """In a notebook, the message is all that a user needs to see."""
        return f"DataError: {self}".splitlines()


class MissingColumn(DataError):
    """An analysis needs a column that the data lack."""

    def __init__(self, message: str, column: str = "") -> None:
        super().__init__(message)
        self.column = column


def suggest(word: object, known: Iterable[object]) -> str:
    """A sentence that offers the nearest known word, and lists them all."""
    names = [str(name) for name in known]
    lower = {name.lower(): name for name in names}
    near = difflib.get_close_matches(str(word).lower(), lower, n=1, cutoff=0.5)
    guess = f"Did you mean '{lower[near[0]]}'? " if near else ""
    return f"{guess}The choices are: {first_few(names, 40)}."


def first_few(items: Iterable[object], limit: int = 8) -> str:
    """Items for a message, cut short when there are many."""
    words = [str(item) for item in items]
    more = f" and {len(words) - limit:,} more" if len(words) > limit else ""
    return ", ".join(words[:limit]) + more
