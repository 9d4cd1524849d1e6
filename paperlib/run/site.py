"""An offline website, from the executed notebooks and their tables."""

from pathlib import Path
from typing import Any

import matplotlib
import nbformat
import pandas as pd

from paperlib.compare.published import Paper
from paperlib.errors import DataError
from paperlib.formatting import table_html
from paperlib.present import page, species, style
from paperlib.present.verdicts import verdict_counts
from paperlib.run.export import notebook_page, template, web_page
from paperlib.run.home import home, lessons, papers, published_file, require_outside_compendium
from paperlib.run.publish import publish

TITLE = "Shark age, growth and maturity: three papers, redone"


def build_site(out: Path) -> list[str]:
    require_outside_compendium(out)
    matplotlib.use("agg")
    style.use_theme()
    published = {name: Paper(published_file(name)) for name in papers()}
    links = {"Home": "index.html"}
    links |= {paper.about["name"]: f"{name}.html" for name, paper in published.items()}
    links |= {f"Lesson {i}": f"{source.stem}.html" for i, source in enumerate(lessons(), 1)}
    files, titles = {}, {}
    for source in [*(home() / "notebooks" / f"{name}.py" for name in published), *lessons()]:
        notebook = _executed(source)
        is_paper = source.stem in published
        html = notebook_page(notebook, code="folded" if is_paper else "open", links=links)
        files[f"{source.stem}.html"] = html.encode()
        if not is_paper:
            titles[f"{source.stem}.html"] = notebook.cells[0].source.splitlines()[0].lstrip("# ")
    limits, cards = species.shared_limits(list(published.values())), []
    for name, paper in published.items():
        figure = page.figure_of(species.plot_headline(paper, *limits))
        files[f"{name}.png"] = page.rendered(figure, dpi=200)
        cards.append(_card(name, paper))
    body = template("front.html.j2").render(title=TITLE, cards=cards, lessons=titles)
    files["index.html"] = web_page(TITLE, body, {}, links).encode()
    return [*publish(out, files, ".site.json", {}), f"Open {out / 'index.html'} in a browser."]


def _executed(source: Path) -> nbformat.NotebookNode:
    path = source.with_suffix(".ipynb")
    notebook = nbformat.read(path, as_version=4) if path.is_file() else None
    if notebook is None or not any(cell.get("outputs") for cell in notebook.cells):
        raise DataError(f"{path.name} has not been run. Run `make` and `make lessons` first.")
    return notebook


def _card(name: str, paper: Paper) -> dict[str, Any]:
    counts = verdict_counts(pd.read_csv(home() / "tables" / name / "checks.csv"))
    counts = counts.T.rename(index=lambda verdict: verdict.replace("_", " ")).rename_axis("verdict")
    return paper.about | {
        "key": name,
        "parameters": table_html(species.headline_parameters(paper), "As printed"),
        "verdicts": table_html(counts, "Our checks, by kind of evidence"),
    }
