"""An offline website, from the executed notebooks and their tables."""

from html import escape
from pathlib import Path
from typing import Any

import matplotlib
import nbformat
import pandas as pd

from paperlib import style
from paperlib.errors import DataError
from papertools.check.declared import Formulas
from papertools.check.published import Paper
from papertools.present import page, species
from papertools.run.export import notebook_page
from papertools.run.home import home, lessons, papers, published_file, require_outside_compendium
from papertools.run.publish import publish
from papertools.run.web import template, web_page

TITLE = "Shark age, growth and maturity: three papers, redone"
MAIN_TABLES = ("table_", "checks", "findings")
CAVEAT = (
    "A language model transcribed the printed values from machine-extracted text, so look at the "
    "paper itself before you quote a difference."
)


def build_site(out: Path) -> list[str]:
    require_outside_compendium(out)
    matplotlib.use("agg")
    style.use_theme()
    published = {name: Paper(published_file(name)) for name in papers()}
    links = {"Home": "index.html"}
    links |= {paper.about["name"]: f"{name}.html" for name, paper in published.items()}
    links |= {f"Lesson {i}": f"{source.stem}.html" for i, source in enumerate(lessons(), 1)}
    files = {}
    titles = {}
    for source in [*(home() / "notebooks" / f"{name}.py" for name in published), *lessons()]:
        notebook = _executed(source)
        is_paper = source.stem in published
        lead = _lead(source.stem, published[source.stem]) if is_paper else ""
        html = notebook_page(
            notebook, code="folded" if is_paper else "open", links=links, lead=lead
        )
        files[f"{source.stem}.html"] = html.encode()
        if not is_paper:
            titles[f"{source.stem}.html"] = notebook.cells[0].source.splitlines()[0].lstrip("# ")
    limits = species.shared_limits(list(published.values()))
    cards = []
    for name, paper in published.items():
        figure = page.figure_of(species.plot_headline(paper, *limits))
        files[f"{name}.png"] = page.rendered(figure, dpi=200)
        files |= {f"tables/{name}/{path.name}": path.read_bytes() for path in _tables(name)}
        cards.append(_card(name, paper))
    body = template("front.html.j2").render(title=TITLE, caveat=CAVEAT, cards=cards, lessons=titles)
    files["index.html"] = web_page(TITLE, body, {}, links).encode()
    return [*publish(out, files, ".site.json", {}), f"Open {out / 'index.html'} in a browser."]


def _executed(source: Path) -> nbformat.NotebookNode:
    path = source.with_suffix(".ipynb")
    notebook = nbformat.read(path, as_version=4) if path.is_file() else None
    if notebook is None or not any(cell.get("outputs") for cell in notebook.cells):
        raise DataError(f"{path.name} has not been run. Run `make` and `make lessons` first.")
    return notebook


def _tables(name: str) -> list[Path]:
    """A paper's CSV files, with the numbered tables and the checks first."""
    paths = sorted((home() / "tables" / name).glob("*.csv"))
    return sorted(paths, key=lambda path: not path.stem.startswith(MAIN_TABLES))


def _downloads(name: str, paths: list[Path]) -> str:
    links = (
        f'<a href="tables/{escape(name)}/{escape(p.name)}" download>{escape(p.name)}</a>'
        for p in paths
    )
    return f"Download {', '.join(links)}."


def _lead(name: str, paper: Paper) -> str:
    doi = escape(paper.about["doi"])
    article = f'The paper is at <a href="https://doi.org/{doi}">doi:{doi}</a>. {CAVEAT}'
    return f'<div class="downloads"><p>{article}</p><p>{_downloads(name, _tables(name))}</p></div>'


def _card(name: str, paper: Paper) -> dict[str, Any]:
    # A copy of release 0.1 has neither these words nor a table of findings.
    words = paper.about.get("found", {})
    path = home() / "tables" / name / "findings.csv"
    main = (
        pd.read_csv(path).query("main").text
        if path.is_file()
        else ["They open the paper's own page."]
    )
    return paper.about | {
        "key": name,
        "found": {topic: Formulas(paper).filled(text, {}) for topic, text in words.items()},
        "findings": [page.verdict_first(text) for text in main],
        "downloads": _downloads(name, [p for p in _tables(name) if p.stem.startswith(MAIN_TABLES)]),
    }
