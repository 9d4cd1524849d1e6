"""Numbers rounded as a paper would round them, and the HTML that results show themselves in."""

import math
import re
from collections.abc import Iterable
from html import escape
from typing import Any

import numpy as np
import pandas as pd


def rounded(value: Any, digits: int = 4) -> str:
    """A number to so many significant digits, never losing digits before the point."""
    if value is None or value is pd.NA:
        return ""
    if not isinstance(value, float | np.floating):
        return str(value)
    value = float(value)
    if math.isnan(value):
        return ""
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if abs(value) < 1e-12:  # rounding noise, which differs between machines
        return "0"
    if not 1e-4 <= abs(value) < 1e9:
        return f"{value:.{digits - 1}e}".replace("-", "−")
    places = 0 if value == round(value) else digits - 1 - math.floor(math.log10(abs(value)))
    return f"{value:.{max(places, 0)}f}".replace("-", "−")


def p_value(p: float) -> str:
    return "< 0.001" if p < 0.001 else "" if math.isnan(p) else f"{p:.3f}"


def inert(html: str) -> str:
    """A block in which Jupyter will not take a dollar sign for the start of an equation."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>'


def table_html(table: pd.DataFrame, caption: str = "") -> str:
    """A rounded table that scrolls sideways on a narrow screen. A named index is shown."""
    if any(table.index.names):
        table = table.reset_index()
    titles = [WORDS.get(name, str(name).replace("_", " ")) for name in table.columns]
    head = "".join(f"<th>{escape(title)}</th>" for title in titles)
    body = "".join(
        "<tr>" + "".join(map(_cell, table.columns, row)) + "</tr>\n"
        for row in table.itertuples(index=False)
    )
    title = f'<p class="caption"><strong>{escape(caption)}</strong></p>' if caption else ""
    return (
        f'{title}<div class="scroll" style="overflow-x:auto" tabindex="0"><table>\n'
        f"<thead><tr>{head}</tr></thead>\n<tbody>\n{body}</tbody></table></div>"
    )


def warnings_html(warnings: Iterable[str]) -> str:
    style = "border-left:4px solid #D55E00;padding-left:.7em"
    return "".join(
        f'<p class="warning" style="{style}"><strong>Caution.</strong> {escape(warning)}</p>'
        for warning in warnings
    )


def cell_text(column: object, value: Any) -> str:
    """A value as its column should show it."""
    if isinstance(value, float) and column == "p":
        return p_value(value)
    if isinstance(value, float) and column in FIXED_PLACES and math.isfinite(value):
        return f"{value:.{FIXED_PLACES[str(column)]}f}".replace("-", "−")
    return rounded(value, 3 if column == "se" else 4)


def _cell(column: object, value: Any) -> str:
    words = isinstance(value, str) and not re.fullmatch(r"[−\d.<> \xa0\[\]]*", value)
    kind = "text long" if words and len(value) > 40 else "text"
    opening = f'<td class="{kind}" style="text-align:left">' if words else "<td>"
    return f"{opening}{escape(cell_text(column, value))}</td>"


# These are read by their differences, so significant digits would hide what matters.
FIXED_PLACES = {"aic": 2, "aicc": 2, "bic": 2, "delta": 2, "akaike_weight": 3, "chi2": 2}
# Keys, as a reader would write them.
WORDS = {
    "se": "SE", "sd": "SD", "aic": "AIC", "aicc": "AICc", "bic": "BIC", "delta": "Δ", "r2": "r²",
    "akaike_weight": "Akaike weight", "chi2": "χ²", "rss": "RSS", "cv": "CV", "ape": "APE",
    "n_parameters": "parameters", "Linf": "L∞", "phi_prime": "φ′",
    "von_bertalanffy": "von Bertalanffy", "von_bertalanffy_t0": "von Bertalanffy (t0 form)",
    "gompertz": "Gompertz", "mcnemar": "McNemar", "evans_hoenig": "Evans–Hoenig",
    "bowker": "Bowker",
}  # fmt: skip
