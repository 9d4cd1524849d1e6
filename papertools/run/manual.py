"""The manual, as pages of the site."""

import re
from collections.abc import Mapping
from pathlib import Path

from nbformat import v4

from papertools.run.export import notebook_page
from papertools.run.home import shipped

# The pages that a newcomer needs first. The rest follow by name.
FIRST = ("install", "reruns", "own-data", "check-a-paper", "teaching", "evidence", "methods")
LOCAL_LINK = re.compile(r"\[([^]]+)\]\((?!https?:)([^)#]+)(#[^)]*)?\)")


def sources() -> dict[str, Path]:
    """Each page's Markdown file, under its address in the site."""
    docs = {path.stem: path for path in sorted((shipped() / "docs").glob("*.md"))}
    docs["data"] = shipped() / "data" / "README.md"
    return {f"manual-{name}.html": docs[name] for name in dict.fromkeys([*FIRST, *docs])}


def title_of(source: Path) -> str:
    return source.read_text(encoding="utf-8").splitlines()[0].lstrip("# ")


def attachments(source: Path) -> dict[str, Path]:
    """The files that a page shows or links to, such as the example sheet, under their addresses."""
    links = LOCAL_LINK.findall(source.read_text(encoding="utf-8"))
    paths = [(source.parent / target).resolve() for _, target, _ in links]
    return {
        f"files/{p.name}": p for p in paths if p.suffix in (".csv", ".toml", ".png") and p.is_file()
    }


def manual_page(source: Path, links: Mapping[str, str]) -> str:
    """`links` are labels and addresses for the top bar."""
    pages = sources() | attachments(source)
    addresses = {path.resolve(): address for address, path in pages.items()}

    def within_the_site(link: re.Match[str]) -> str:
        words, target, fragment = link.groups("")
        address = addresses.get((source.parent / target).resolve())
        return f"[{words}]({address}{fragment})" if address else words

    text = LOCAL_LINK.sub(within_the_site, source.read_text(encoding="utf-8"))
    notebook = v4.new_notebook(cells=[v4.new_markdown_cell(text)])
    return notebook_page(notebook, code="none", links=links)
