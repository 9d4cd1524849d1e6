"""What a notebook shows. Text given to these functions stays text, whoever wrote it."""

import base64
import io
import re
from collections.abc import Callable, Iterable, Mapping
from html import escape
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from paperlib.formatting import in_words, inert, table_html
from paperlib.results import Result
from papertools.present import tables

SCREEN_DPI = 130
LONGEST_SHOWN = 200  # rows; the CSV has them all


def bundle(html: str, plain: str) -> dict[str, str]:
    return {"text/html": inert(html), "text/plain": plain}


def show(html: str, plain: str) -> None:
    display(bundle(html, plain), raw=True)


def paragraph(text: str, lead: str = "") -> str:
    opening = f"<strong>{escape(lead)}</strong> " if lead else ""
    return f"<p>{opening}{escape(text, quote=False)}</p>"


def verdict_first(text: str) -> str:
    """Text as HTML, with any opening verdict in bold."""
    lead = "^(Agrees|Differs|Not judged|Remark):"
    return re.sub(lead, r"<strong>\g<0></strong>", escape(text, quote=False))


def say(*sentences: str, lead: str = "") -> None:
    """Show a paragraph whose numbers come from the code."""
    text = " ".join(filter(None, sentences))
    if text:
        show(paragraph(text, lead), f"{lead} {text}".strip())


def sections(parts: Mapping[str, str | Iterable[str]]) -> dict[str, str]:
    """Paragraphs and bulleted lists, each under a bold lead. Empty ones are dropped."""
    html, plain = [], []
    for lead, content in parts.items():
        items = [content] if isinstance(content, str) else list(content)
        if isinstance(content, str) and content:
            html.append(paragraph(content, lead))
        elif any(items):
            bullets = "".join(f"<li>{verdict_first(item)}</li>" for item in items)
            html.append(f"{paragraph('', lead)}<ul>{bullets}</ul>")
        plain += [lead, *items] if any(items) else []
    return bundle("\n".join(html), "\n".join(plain))


def show_sections(parts: Mapping[str, str | Iterable[str]]) -> None:
    display(sections(parts), raw=True)


def show_table(content: pd.DataFrame | Result, caption: str, name: Callable[[str], str]) -> None:
    """Show a table or a result. `name` spells out the keys in a table's index."""
    if isinstance(content, Result):
        return show(content._repr_html_() + _legend(caption), f"{content!r}\n{caption}")
    display(table_bundle(content, caption, name), raw=True)


def table_bundle(
    table: pd.DataFrame, caption: str, name: Callable[[str], str] = in_words
) -> dict[str, str]:
    shown = tables.with_printed_in_brackets(tables.in_words(table.head(LONGEST_SHOWN), name))
    if len(table) > LONGEST_SHOWN:
        caption += f" The first {LONGEST_SHOWN} of {len(table):,} rows; the CSV has them all."
    return bundle(table_html(shown, caption), caption)


def _legend(caption: str) -> str:
    return f'<p class="legend"><em>{escape(caption, quote=False)}</em></p>'


def figure_of(drawing: Any) -> Figure:
    """The figure behind an axis, or a list of axes."""
    first = drawing[0] if isinstance(drawing, list) else drawing
    figure = first.figure if isinstance(first, Axes) else first
    assert isinstance(figure, Figure)
    return figure


def rendered(figure: Figure, kind: str = "png", dpi: int = SCREEN_DPI) -> bytes:
    """The same bytes on every run: no date, and no version."""
    buffer = io.BytesIO()
    metadata = {"Software": None} if kind == "png" else {"Date": None, "Creator": None}
    figure.savefig(buffer, format=kind, dpi=dpi, metadata=metadata)
    return buffer.getvalue()


def show_figure(drawing: Any, caption: str, live: Mapping[str, Any] | None = None) -> bytes:
    """Show a figure with its caption, which is also its alt text, and close it. Returns the PNG.

    `live` is a widget's view, which takes the picture's place wherever it can run.
    """
    figure = figure_of(drawing)
    png = rendered(figure)
    plt.close(figure)
    for data, metadata in figure_bundles(figure, png, caption):
        display(data | (dict(live or {}) if metadata else {}), metadata=metadata, raw=True)
    return png


def figure_bundles(
    figure: Figure, png: bytes, caption: str
) -> list[tuple[dict[str, str], dict[str, Any]]]:
    """A picture and its caption, each with its metadata."""
    picture = {"image/png": base64.b64encode(png).decode(), "text/plain": caption}
    look = {"image/png": {"width": round(figure.get_figwidth() * 100), "alt": caption}}
    return [(picture, look), (bundle(_legend(caption), ""), {})]
