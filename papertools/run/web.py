"""The frame of every web page that we write. It is apart from `export`, which is slow to import."""

import re
from collections.abc import Mapping
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, Template
from pygments.formatters import HtmlFormatter

TEMPLATES = Path(__file__).with_name("templates")


def slug(heading: str) -> str:
    return re.sub(r"\W+", "-", heading.lower()).strip("-")


def web_page(
    title: str,
    body: str,
    contents: Mapping[str, str],
    links: Mapping[str, str],
    has_code: bool = False,
    code_shown: bool = False,
) -> str:
    colours = HtmlFormatter(style="default").get_style_defs(".highlight")
    return template("page.html.j2").render(
        title=title,
        body=body,
        contents=contents,
        links=links,
        has_code=has_code,
        code_shown=code_shown,
        colours=colours,
    )


def template(name: str) -> Template:
    return Environment(loader=FileSystemLoader(TEMPLATES), autoescape=True).get_template(name)
