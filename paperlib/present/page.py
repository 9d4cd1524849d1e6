"""What a notebook shows. Text given to these functions stays text, whoever wrote it."""

import base64
import io
from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

import matplotlib.pyplot as plt
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from paperlib.formatting import inert

SCREEN_DPI = 130


def bundle(html: str, plain: str) -> dict[str, str]:
    return {"text/html": inert(html), "text/plain": plain}


def show(html: str, plain: str) -> None:
    display(bundle(html, plain), raw=True)


def paragraph(text: str, lead: str = "") -> str:
    opening = f"<strong>{escape(lead)}</strong> " if lead else ""
    return f"<p>{opening}{escape(text, quote=False)}</p>"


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
            bullets = "".join(f"<li>{escape(item, quote=False)}</li>" for item in items)
            html.append(f"{paragraph('', lead)}<ul>{bullets}</ul>")
        plain += [lead, *items] if any(items) else []
    return bundle("\n".join(html), "\n".join(plain))


def figure_of(drawing: Any) -> Figure:
    """The figure behind an axis, or a list of axes."""
    first = drawing[0] if isinstance(drawing, list) else drawing
    figure = first.get_figure(root=True) if isinstance(first, Axes) else first
    assert isinstance(figure, Figure)
    return figure


def rendered(figure: Figure, kind: str = "png", dpi: int = SCREEN_DPI) -> bytes:
    """The same bytes on every run: no date, and no version."""
    buffer = io.BytesIO()
    metadata = {"Software": None} if kind == "png" else {"Date": None, "Creator": None}
    figure.savefig(buffer, format=kind, dpi=dpi, metadata=metadata)
    return buffer.getvalue()


def show_figure(drawing: Any, caption: str) -> bytes:
    """Show a figure with its caption, which is also its alt text, and close it. Returns the PNG."""
    figure = figure_of(drawing)
    png = rendered(figure)
    plt.close(figure)
    display(
        {"image/png": base64.b64encode(png).decode(), "text/plain": caption},
        metadata={"image/png": {"width": round(figure.get_figwidth() * 100), "alt": caption}},
        raw=True,
    )
    show(f'<p class="legend"><em>{escape(caption, quote=False)}</em></p>', "")
    return png
