"""Numbers rounded as a paper would round them, and the HTML that results show themselves in."""

import math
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


def text_html(text: object) -> str:
    """Text that stays text: a lone dollar sign in a span cannot open an equation."""
    return escape(str(text)).replace("$", "<span>$</span>")


def table_html(table: pd.DataFrame, caption: str = "") -> str:
    """A rounded table that scrolls sideways on a narrow screen. A named index is shown."""
    if any(table.index.names):
        table = table.reset_index()
    head = "".join(f"<th>{text_html(name)}</th>" for name in table.columns)
    body = "".join(
        "<tr>" + "".join(map(_cell, table.columns, row)) + "</tr>\n"
        for row in table.itertuples(index=False)
    )
    title = f'<p class="caption"><strong>{text_html(caption)}</strong></p>' if caption else ""
    return (
        f'{title}<div class="scroll" style="overflow-x:auto" tabindex="0"><table>\n'
        f"<thead><tr>{head}</tr></thead>\n<tbody>\n{body}</tbody></table></div>"
    )


def warnings_html(warnings: Iterable[str]) -> str:
    style = "border-left:4px solid #D55E00;padding-left:.7em"
    return "".join(
        f'<p class="warning" style="{style}"><strong>Caution.</strong> {text_html(warning)}</p>'
        for warning in warnings
    )


def _cell(column: object, value: Any) -> str:
    if isinstance(value, str):
        return f'<td class="text" style="text-align:left">{text_html(value)}</td>'
    if isinstance(value, float) and column == "p":
        return f"<td>{escape(p_value(value))}</td>"
    if isinstance(value, float) and column in FIXED_PLACES and math.isfinite(value):
        return f"<td>{value:.{FIXED_PLACES[str(column)]}f}</td>".replace("-", "−")
    return f"<td>{text_html(rounded(value, 3 if column == 'se' else 4))}</td>"


# These are read by their differences, so significant digits would hide what matters.
FIXED_PLACES = {"aic": 2, "aicc": 2, "bic": 2, "delta": 2, "akaike_weight": 3, "chi2": 2}
