"""Every kind of page that we write, as a PDF from Chromium."""

import re
import unicodedata
from collections import Counter

import pytest
from support import ROOT

MARGIN = 14 / 25.4 * 72  # in points, as page.css has it
# Each caption of a table, with the first cell of the table's body that has any text.
CAPTIONS = """[...document.querySelectorAll('.caption')].filter(c => c.checkVisibility()).map(c => [
    c.innerText,
    [...c.nextElementSibling.querySelectorAll('td')].find(td => td.innerText.trim())?.innerText,
])"""
LABELS = "all => all.map(label => getComputedStyle(label).color)"


@pytest.fixture(scope="module")
def pages(once, example_report):
    """Ask for these before the browser, whose event loop would get in papermill's way."""
    folders = [
        once("site", "site"),
        example_report,
        once("varied", "reproduce", "smooth_hammerhead", "--vary", "bands_per_year", 1, 2, 3, 4, 5),
        once("checked", "check", ROOT / "data/lessons/crocodile_table_3.csv"),
        once("class", "lessons", "--student", "Student 1", "--student", "Student 2", "--lecturer"),
    ]
    found = [page for folder in folders for page in sorted(folder.rglob("*.html"))]
    return [page for page in found if not re.search(r"run_[1345]", str(page))]


def packed(text):
    return re.sub(r"[\s\x02\ufffe-]", "", text)  # a line may break at a space or a hyphen


def printed(tab, paper):
    """The text of each sheet that lies within its margins."""
    import pypdfium2

    sheets = []
    for sheet in pypdfium2.PdfDocument(tab.pdf(format=paper)):
        inside = {"left": MARGIN - 1, "right": sheet.get_width() - MARGIN + 1}
        sheets.append(packed(sheet.get_textpage().get_text_bounded(**inside)))
    return sheets


@pytest.mark.parametrize(("paper", "millimetres"), [("A4", 210), ("Letter", 215.9)])
def test_every_page_prints_whole(pages, browser, paper, millimetres):
    width = int((millimetres / 25.4 - 2 * MARGIN / 72) * 96)
    tab = browser.new_page(viewport={"width": width, "height": 900})
    tab.emulate_media(media="print")
    assert {"own_data", "varied", "check", "lecturer", "index"} <= {page.stem for page in pages}
    for page in pages:
        tab.goto(page.as_uri())
        tab.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
        # Chromium would shrink a page that is too wide, and then cut what still does not fit.
        assert tab.evaluate("document.documentElement.scrollWidth") <= width, page.name
        sheets = printed(tab, paper)
        on_screen = Counter(re.findall("[0-9a-zA-Z]", tab.inner_text("main")))
        lost = on_screen - Counter(unicodedata.normalize("NFKC", "".join(sheets)))
        assert lost == {}, page.name
        for caption, first_cell in tab.evaluate(CAPTIONS):
            last_words = packed(caption)[-25:]
            under = [sheet.partition(last_words)[2] for sheet in sheets if last_words in sheet]
            assert any(packed(first_cell or "")[:3] in text for text in under), (page.name, caption)
        assert set(tab.eval_on_selector_all(".verdict", LABELS)) <= {"rgb(0, 0, 0)"}


def test_the_print_owns_up_to_its_folded_tables_and_one_switch_opens_them(example_report, browser):
    tab = browser.new_page()
    tab.goto((example_report / "notebooks/own_data.html").as_uri())
    folded, note = packed("Standard errors, and 95% normal intervals"), packed("and not printed")
    closed = "".join(printed(tab, "A4"))
    assert note in closed and folded not in closed
    tab.get_by_label("Open every folded part").check()
    opened = "".join(printed(tab, "A4"))
    assert folded in opened and note not in opened
