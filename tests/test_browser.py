"""The site, a report and JupyterLab, in headless Chromium."""

import os
import re
import secrets
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import unquote, urlparse

import pytest
import yaml
from support import PAPERS, ROOT, working_copy

# How far each table that scrolls has moved its first column, once it is scrolled to its end.
FIRST_COLUMN_MOVES = """[...document.querySelectorAll('.scroll')]
    .filter(box => box.scrollWidth > box.clientWidth + 1)
    .filter(box => box.querySelector('td.text:first-child'))
    .map(box => {
        const cell = box.querySelector('td'), before = cell.getBoundingClientRect().left;
        box.scrollLeft = box.scrollWidth;
        return Math.abs(cell.getBoundingClientRect().left - before);
    })"""


@pytest.fixture(scope="module")
def pages(once, example_report):
    """Ask for these before the browser, whose event loop would get in papermill's way."""
    return sorted([*once("site", "site").rglob("*.html"), *example_report.rglob("*.html")])


@pytest.mark.parametrize("width", [375, 390])
def test_every_page_stands_alone_and_fits_a_phone(pages, browser, width):
    manual = len(list(ROOT.glob("docs/*.md"))) + 1
    assert len(pages) == 1 + 3 + 7 + manual + 1
    tab, requests = browser.new_page(viewport={"width": width, "height": 700}), []
    tab.on("request", lambda request: requests.append(request.url))
    tab.route(re.compile("^https?:"), lambda route: route.abort())
    for path in pages:
        tab.goto(path.as_uri())
        for link in map(urlparse, tab.eval_on_selector_all("a", "all => all.map(a => a.href)")):
            if link.netloc in ("doi.org", "github.com"):
                continue
            assert link.scheme == "file" and Path(unquote(link.path)).is_file(), link
            if link.fragment:
                target = Path(unquote(link.path)).read_text(encoding="utf-8")
                assert f'id="{unquote(link.fragment)}"' in target, link
        assert tab.evaluate("[...document.images].every(i => i.naturalWidth && i.alt.length > 12)")
        assert tab.evaluate("document.documentElement.scrollWidth") <= width, path.name
        moves = tab.evaluate(FIRST_COLUMN_MOVES)
        assert max(moves, default=0) < 1 and (moves or path.stem not in PAPERS), path.name
        if path.stem.startswith("manual"):
            continue
        assert tab.locator("nav.contents").count() == (path.stem != "index")
        if path.stem not in ("index", "own_data"):
            assert tab.locator("math").first.bounding_box()["width"] > 0
        tab.evaluate("document.querySelectorAll('details, .code').forEach(cell => cell.remove())")
        assert not re.findall(r"\$|\\[a-zA-Z]+|[_^]\{|\ue000", tab.inner_text("main")), path.name
    assert all(url.startswith(("file:", "data:")) for url in requests)


def test_code_folds_and_the_front_page_compares_the_species(pages, browser):
    tab = browser.new_page(viewport={"width": 1300, "height": 800})
    tab.goto(next(path for path in pages if path.stem == "index").as_uri())
    assert len({image.bounding_box()["y"] for image in tab.locator(".species img").all()}) == 1
    assert all(
        text in tab.inner_text("main") for text in ["107.8", "285.2", "121.32", "arithmetic"]
    )
    tab.click("main >> text=Crocodile shark")
    code = tab.locator(".code pre").first
    assert not code.is_visible()
    tab.click("#fold")
    assert code.is_visible() and tab.locator("summary:text-is('Code')").count() == 0


def test_the_front_page_is_brief_and_can_be_cited(pages, browser):
    tab = browser.new_page()
    tab.goto(next(path for path in pages if path.stem == "index").as_uri())
    assert [card.locator("li").count() for card in tab.locator(".species > section").all()] == [
        3
    ] * 3
    cff = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    facts = [cff["title"], cff["version"], cff["license"], cff["authors"][0]["name"]]
    assert all(fact in tab.inner_text("main") for fact in facts)
    assert tab.locator("a[href$='.ipynb']").count() == 3
    look = "all => all.map(word => [word.innerText, getComputedStyle(word).backgroundColor])"
    colours = dict(tab.eval_on_selector_all(".verdict", look))
    assert len(set(colours.values())) == len(colours) == 3


def test_no_page_of_a_notebook_has_a_bare_number_or_asks_for_a_cell_to_be_run(pages, browser):
    tab = browser.new_page()
    for path in [path for path in pages if path.stem in PAPERS or path.stem[0].isdecimal()]:
        tab.goto(path.as_uri())
        assert not re.search(r"(?i)Shift\+Enter|run (all |each |the )+cell", tab.inner_text("main"))
        assert all(
            re.search("[a-zA-Z]", text) for text in tab.locator("main > pre").all_inner_texts()
        )


def test_each_paper_has_its_caveat_its_doi_and_its_tables(pages, browser):
    tab = browser.new_page()
    for path in [path for path in pages if path.stem in ["index", *PAPERS]]:
        tab.goto(path.as_uri())
        papers = 3 if path.stem == "index" else 1
        assert "transcri" in tab.inner_text("main")
        assert tab.locator("a[href^='https://doi.org/10.']").count() >= papers
        assert tab.locator("a[href$='checks.csv']").count() >= papers


@pytest.fixture
def lab(tmp_path):
    """The address of a JupyterLab server on a copy of the notebooks."""
    folder, token = working_copy(tmp_path / "work"), secrets.token_hex()
    # As after `make` or a clone, the executed notebook is newer than its source.
    for source in folder.rglob("*.py"):
        os.utime(source, (time.time() - 3600,) * 2)
    private = {
        f"JUPYTER{name}_DIR": str(tmp_path / name) for name in ["_CONFIG", "_RUNTIME", "_DATA"]
    }
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"]
    offline = ["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]
    offline += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    log = tmp_path / "lab.log"
    with log.open("w") as stream:
        server = subprocess.Popen(
            [*command, *offline, f"--IdentityProvider.token={token}"],
            cwd=folder, env=os.environ | private, stderr=stream,
        )  # fmt: skip
    try:
        address = wait_for(lambda: re.search(r"http://127.0.0.1:\d+/lab", log.read_text()))[0]
        yield folder, f"{address}/tree/{{}}?token={token}"
    finally:
        server.terminate()
        server.wait()


def wait_for(condition, seen=str):
    for _ in range(600):
        if found := condition():
            return found
        time.sleep(0.2)
    pytest.fail(f"gave up waiting\n{seen()}")


def test_jupyterlab_runs_a_lesson_moves_a_slider_and_keeps_the_pair_in_step(browser, lab):
    folder, address = lab
    tab = browser.new_page(viewport={"width": 1300, "height": 12000})
    tab.set_default_timeout(120_000)
    tab.goto(address.format("notebooks/lessons/2_growth_curves.ipynb"))
    tab.wait_for_selector("text=| Idle")
    tab.click(".lm-MenuBar-itemLabel:text-is('Run')")
    tab.click(".lm-Menu-itemLabel:text-is('Run All Cells')")
    picture = tab.locator("img.widget-image")
    before = picture.get_attribute("src")
    tab.locator(".noUi-handle").first.press("ArrowRight")
    tab.wait_for_selector(f"img.widget-image:not([src='{before}'])")
    assert tab.locator(".widget-readout").first.inner_text() == "121"
    tab.wait_for_selector("text=| Idle")
    editor = tab.locator(".cm-content:has-text('student = ')").first
    editor.click()
    tab.wait_for_selector(".cm-focused:has-text('student = ')")
    editor.press("Control+End")
    editor.press_sequentially("  # edited here")
    edited = 'student = ""  # edited here'
    wait_for(lambda: edited in editor.inner_text(), seen=editor.inner_text)
    editor.press("Control+s")
    source = folder / "notebooks/lessons/2_growth_curves.py"
    wait_for(
        lambda: edited in source.read_text(encoding="utf-8"),
        seen=lambda: [
            tab.locator(".jp-Dialog").all_inner_texts(),
            (folder.parent / "lab.log").read_text(),
        ],
    )
    assert 'tags=["parameters"]' in source.read_text(encoding="utf-8")
