"""How a paper, a report and a lesson show words, tables and figures, and skip what they must."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from IPython.display import display

from paperlib import _released
from paperlib.errors import DataError, MissingColumn
from paperlib.plots import style
from paperlib.results.base import Result
from paperlib.results.formatting import SOURCES, in_words, warnings_html
from papertools.present import page, rendering
from papertools.read.options import NAMES, option

__getattr__ = _released.former_names(__name__)


class Output:
    """Each piece goes through `_emit`, which shows it at once. A report's section keeps it."""

    def __init__(self) -> None:
        self.skipped: dict[str, str] = {}  # the reason, under each title

    def _emit(self, data: dict[str, Any], metadata: dict[str, Any] | None = None) -> None:
        display(data, metadata=metadata, raw=True)

    def say(self, *sentences: str, lead: str = "") -> None:
        """Show a paragraph.

        Parameters
        ----------
        *sentences : str
            Empty ones are left out.
        lead : str
            Words to open it with, in bold.
        """
        text = joined(*sentences)
        if text:
            self._emit(page.bundle(page.paragraph(text, lead), joined(lead, text)))

    def _show_warnings(self, warnings: Sequence[str]) -> None:
        if warnings:
            self._emit(page.bundle(warnings_html(warnings), "\n".join(warnings)))

    def _show_table(
        self, content: pd.DataFrame | Result, caption: str, name: Callable[[str], str] = in_words
    ) -> None:
        """`name` spells out the keys in a table's index."""
        if isinstance(content, Result):
            self._emit(page.result_bundle(content, caption))
        else:
            self._emit(page.table_bundle(content, caption, name))

    def _show_figure(
        self,
        drawing: Any,
        caption: str,
        live: Mapping[str, Any] | None = None,
        meanwhile: Callable[[], None] = lambda: None,
    ) -> bytes:
        """Show a figure with its caption, and close it. Returns the PNG, fit for print.

        `live` is a widget's view, which takes the picture's place wherever it can run.
        `meanwhile` is called once the figure is laid out, while its PNG is being packed.
        """
        figure = page.figure_of(drawing)
        style.letter_panels(figure)
        plt.close(figure)
        png, for_screen = rendering.for_print_and_screen(figure, meanwhile)
        (picture, look), (legend, _) = page.figure_bundles(figure, for_screen, caption)
        self._emit(picture | dict(live or {}), look)
        self._emit(legend)
        return png

    @contextmanager
    def _skippable(self, title: str) -> Iterator[None]:
        """A part that the data may not allow. Any other error is a bug, and is not hidden."""
        self.skipped.pop(title, None)
        try:
            yield
        except DataError as problem:
            self._skip(title, problem)

    def _skip(self, title: str, problem: DataError) -> None:
        reason = str(problem)
        if isinstance(problem, MissingColumn):
            reason = how_to_supply(problem.column)
        self.skipped[title] = reason
        self.say(reason, lead=f"Skipped: {title}." if title else "Skipped.")


def how_to_supply(column: str) -> str:
    """What to do about a column that an analysis lacks."""
    if column.startswith("read_"):
        return (
            "It needs two or more columns of reads: name them with "
            f"{option('reads', 'COLUMN,COLUMN')}."
        )
    if column.endswith(("_left", "_right")):
        organ = column.rpartition("_")[0]
        return f"It needs columns named {organ}_left and {organ}_right."
    if column == "radii":
        return (
            "It needs the radius of each band: name the columns with "
            f"{option('radii', 'COLUMN,COLUMN')}."
        )
    if column.endswith("_length"):
        return f"It needs a column for {column.replace('_', ' ')}, besides the main length."
    name = "maturity" if column == "mature" else column.replace("_", " ")
    how = f": if there is one, name it with {option(column, 'COLUMN')}" if column in NAMES else ""
    return f"It needs a column for {name}{how}."


def joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def with_source(caption: str, evidence: str | None) -> str:
    """A caption that says so if the data behind it are synthetic, digitised or printed."""
    return joined(caption, SOURCES.get(evidence or "", ""))
