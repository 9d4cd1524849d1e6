"""The report as a thesis needs it: its layout, its Word file, and cells that a user adds."""

import io
import re
import zipfile

import docx
import nbformat
import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from pytest import approx
from support import EXAMPLE, ROOT, field_file, hammerheads, paperlib, simulate

import paperlib as pl
import papertools as pt
from papertools.report.document import word_file
from papertools.report.sample import file_section
from papertools.report.section import Section
from papertools.run.execute import execute, read_source


def study(fish, **options):
    return pt.Study(fish, n_bootstrap=200, **options)


def word(out):
    return docx.Document(out / "notebooks/own_data.docx")


def test_a_section_is_its_answer_its_figure_and_its_tables():
    section = pt.growth_section(study(pt.read_specimens(EXAMPLE)))
    page = BeautifulSoup(section.html(), "html.parser")
    folded = page.details.extract()
    assert [part.name for part in page.select("img, table")] == ["img", "table", "table"]
    assert page.contents[0].get_text().startswith("Growth differed between the sexes")
    assert len(folded.select("table")) == len(section.tables)
    assert list(section.main_table.content.Group.unique()) == ["Females", "Males"]
    assert list(section.more_tables[0].content)[1:] == ["von Bertalanffy", "Gompertz", "logistic"]
    assert "all fish" not in " ".join(section.answer)


def test_the_main_table_has_profile_intervals():
    section = pt.growth_section(study(hammerheads(), confidence=0.9), "von_bertalanffy")
    row = section.main_table.content.set_index("Group").loc["All fish"]
    fish = hammerheads()
    for title, name in [("L∞", "Linf"), ("t0", "t0")]:
        shown = row.filter(like=title).item().replace("−", "-")
        _, _, lower, upper = map(float, re.findall(r"-?[\d.]+", shown))
        # By definition, holding a parameter at its limit raises the RSS by 1 + t² / df.
        free = pl.fit_growth(fish, "von_bertalanffy_t0")
        for limit in (lower, upper):
            held = pl.fit_growth(fish, "von_bertalanffy_t0", fixed={name: limit})
            assert (held.rss / free.rss - 1) * 114 == approx(1.658**2, abs=0.1)


def test_the_von_bertalanffy_curve_is_given_unasked():
    section = pt.growth_section(study(hammerheads()), "gompertz", error="additive")
    assert f"L∞ was {pl.fit_growth(hammerheads()).Linf:.1f} cm" in " ".join(section.remarks)


def test_one_parameter_can_be_profiled_alone():
    whole = pl.fit_growth(hammerheads()).profile_intervals(0.8)
    fit = pl.fit_growth(hammerheads())
    fit.profile_intervals(0.95, "k")
    assert fit.profile_intervals(0.8, "k").equals(whole.loc[["k"]])
    with pytest.raises(pl.DataError, match="Did you mean 'Linf'"):
        fit.profile_intervals(parameter="linf")


def test_a_caution_stands_once_under_its_answer_and_marks_its_row():
    section = pt.maturity_section(study(field_file("ceiling")))
    page = BeautifulSoup(section.html(), "html.parser")
    page.details.extract()
    (caution,) = section.cautions
    assert "pmax" in caution and page.get_text().count(caution) == 1
    assert page.get_text().index(caution) < page.get_text().index(section.main_table.caption)
    assert list(section.main_table.content.Note) == ["†"]


def test_the_ogive_marks_its_l50():
    ogive = pl.fit_maturity(pt.read_specimens(EXAMPLE))
    marks = [line for line in ogive.plot().lines if line.get_marker() == "D"]
    points = [point for mark in marks for point in mark.get_xydata().tolist()]
    assert points == [approx([ogive.x50, 0.5])]


def test_reads_that_are_far_apart_are_to_be_rechecked():
    ages = np.repeat(np.arange(1, 21), 5)
    reads = pd.DataFrame({"read_1": ages, "read_2": ages + np.tile([0, 1, 0, -1, 0], 20)})
    assert pl.specimens_to_recheck(reads).empty
    reads.loc[7] = 0, 22
    assert pl.specimens_to_recheck(reads).reason.to_dict() == {7: "read as 0 and as 22"}


def test_the_word_file_has_the_parts_of_a_chapter(example_report):
    document = word(example_report)
    texts = [paragraph.text for paragraph in document.paragraphs]
    headings = [p.text for p in document.paragraphs if p.style.name == "Heading 1"]
    assert headings == ["Methods", "Results", "Cautions", "References"]
    assert "SYNTHETIC" in texts[1] and len(document.tables) >= 3
    for kind, shown in [("Table", document.tables), ("Figure", document.inline_shapes)]:
        numbers = [int(found[1]) for text in texts if (found := re.match(rf"{kind} (\d+)\.", text))]
        assert numbers == list(range(1, len(shown) + 1)) and numbers

    end = texts.index("References")
    cited = re.findall(r"(?:\(|; )([A-Z]\w+)[^();]* (\d{4})(?=[);])", " ".join(texts[:end]))
    listed = [re.match(r"(\w+).*?\((\d{4})\)", text).groups() for text in texts[end + 1 :]]
    assert set(cited) == set(listed) >= {("Newville", "2025"), ("Seabold", "2010")}

    html = (example_report / "notebooks/own_data.html").read_text(encoding="utf-8")
    on_the_page = [
        ["".join(cell.get_text().split()) for cell in table.select("td")]
        for table in BeautifulSoup(html, "html.parser").select(".journal table")
        if "Read as" not in table.thead.get_text()  # the table of columns is no part of a chapter
    ]
    in_word = [
        [
            "".join(cell.xpath("string()").split())
            for row in table.rows[1:]
            for cell in row._tr.tc_lst
        ]
        for table in document.tables
    ]
    assert sorted(in_word) == sorted(on_the_page)


def test_the_methods_own_up_to_their_assumptions_in_one_paragraph(example_report):
    texts = [paragraph.text for paragraph in word(example_report).paragraphs]
    (assumed,) = [text for text in texts if "taken to be annual" in text]
    assert texts.index(assumed) < texts.index("Results")
    assert "without error" in assumed and "gear" in assumed and "staged correctly" in assumed


def test_the_results_name_each_test_and_give_no_advice_on_software(example_report):
    texts = [paragraph.text for paragraph in word(example_report).paragraphs]
    results = " ".join(texts[texts.index("Results") : texts.index("Cautions")])
    for test in ["Kimura's test, F", "intercept together, F", "likelihood-ratio test, χ²"]:
        assert re.search(rf"{test} = [\d.]+, df = \d", results), test
    assert "ratio of females to males" in results and "Akaike weight" in results
    assert "total length" in results
    assert not re.search(r"-p |\w_\w|pmax", results)
    assert any(re.match(r"Table \d+\. Specimens to re-check", text) for text in texts)


def test_every_table_is_kept_and_numbered_by_a_field(no_figures):
    section = pt.sample_section(study(simulate()))
    saved = word_file("Report", "fish.csv", section, [section] * 11)
    xml = zipfile.ZipFile(io.BytesIO(saved)).read("word/document.xml").decode()
    assert len(docx.Document(io.BytesIO(saved)).tables) == xml.count("SEQ Table") == 11
    bookmarks = re.findall(r'w:name="(_Ref\d+)"', xml)
    assert re.findall(r" REF (\w+)", xml) == bookmarks and len(set(bookmarks)) == 11


def test_a_users_text_stays_text_in_the_word_file(tmp_path):
    nasty = '</w:t><w:fldSimple w:instr="DDE"/> & _{x} {INCLUDETEXT a}'
    fish = simulate(n=60).assign(Site=[nasty, "Bay\x7f"] * 30, **{"odd\x0bname": 1})
    fish.to_csv(tmp_path / "a&b.csv", index=False)
    paperlib("analyse", "a&b.csv", "-p", "by", "Site", "-p", "n_bootstrap", 200, cwd=tmp_path)
    document = word(tmp_path / "results")
    assert nasty in [cell.text for cell in document.tables[1].columns[0].cells]
    assert "a&b.csv" in " ".join(paragraph.text for paragraph in document.paragraphs)
    saved = (tmp_path / "results/notebooks/own_data.docx").read_bytes()
    xml = zipfile.ZipFile(io.BytesIO(saved)).read("word/document.xml").decode()
    assert not re.search("<w:(fldSimple|hyperlink)", xml)
    assert set(re.findall(r"<w:instrText[^>]*> (\w+)", xml)) == {"SEQ", "REF"}


def test_the_summary_opens_with_what_was_used_and_what_was_not(tmp_path):
    file = ROOT / "tests/field_files/unread_columns.csv"
    said = paperlib("analyse", file, "-p", "n_bootstrap", 200, "--out", tmp_path).stdout
    html = (tmp_path / "notebooks/own_data.html").read_text(encoding="utf-8")
    count, opening = (p.get_text() for p in BeautifulSoup(html, "html.parser").main("p")[:2])
    rows = "The header is row 1. Rows 2 to 81 gave 80 fish: "
    assert count.startswith(f"What was read. {rows}") and f"What was read: {rows}" in said
    assert opening.startswith("What was used.")
    table = BeautifulSoup(html, "html.parser").find("th", string="Read as").find_parent("table")
    for text in (opening, " ".join(said.split()), table.get_text()):
        assert all(name in text for name in pd.read_csv(file))


def test_cells_that_a_user_adds_are_harmless(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    notebook = read_source(ROOT / "notebooks" / "own_data.py")
    own = "age = study.fish.age\ncount = len(age)\nerror = 0.1\nmodels = {}\nseed = 'x'"
    after = next(i for i, cell in enumerate(notebook.cells) if "report.read()" in cell.source) + 1
    notebook.cells.insert(after, nbformat.v4.new_code_cell(own))
    settings = {"data_file": str(ROOT / "tests/field_files/clean.csv"), "n_bootstrap": 200}
    execute(notebook, "own cells", settings | {"error": "additive"})
    growth = pd.read_csv(tmp_path / "results/tables/own_data/growth_parameters.csv")
    assert growth.estimate[0] == approx(142.69, abs=0.005)  # from R


def test_a_cell_that_changes_the_specimens_is_owned_up_to(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    notebook = read_source(ROOT / "notebooks" / "own_data.py")
    for after, own in [
        ("report.read()", "study.fish['decade'] = study.fish.age // 10"),
        ("pt.sample_section", "study.fish['length'] *= 10"),
    ]:
        at = next(i for i, cell in enumerate(notebook.cells) if after in cell.source)
        notebook.cells.insert(at + 1, nbformat.v4.new_code_cell(own))
    settings = {"data_file": str(ROOT / "tests/field_files/clean.csv"), "n_bootstrap": 200}
    execute(notebook, "own cells", settings)
    texts = [paragraph.text for paragraph in word(tmp_path / "results").paragraphs]
    assert "not as the file has them" in texts[texts.index("Growth") + 1]
    assert "not as the file has them" not in texts[texts.index("The sample") + 1]


def test_a_caution_in_a_word_table_has_its_own_line_under_its_numbers():
    fish = simulate()
    section = Section("Mine", study(fish), answer=["An answer."])
    section.lead_with([{"Group": "All fish", "n": "120", "Caution": "A doubt."}], "Mine.")
    saved = word_file("Report", "fish.csv", pt.sample_section(study(fish)), [section])
    heading, numbers, caution, *_ = docx.Document(io.BytesIO(saved)).tables[0].rows
    assert "Caution" not in [cell.text for cell in heading.cells]
    assert numbers.cells[0].text == section.main_table.content.Group[0]
    assert caution.cells[0].grid_span == len(heading.cells)
    assert caution.cells[0].text == f"Caution. {section.main_table.content.Caution[0]}"


@pytest.mark.parametrize(
    ("stages", "said"),
    [
        ("I=0,II=1,III=1", "In 'Stage', we counted I as immature, and II and III as mature."),
        (
            "F: I=0,II=0,III=1; M: I=0,II=1,III=NA",
            "In 'Stage' for females, we counted I and II as immature, and III as mature. "
            "In 'Stage' for males, we counted I as immature, and II as mature.",
        ),
    ],
)
def test_the_methods_give_the_rows_and_stages_that_were_chosen(tmp_path, stages, said):
    rows = [
        f"{site},{sex},{length},{stage}"
        for site in ("North", "South")
        for sex in "FM"
        for length, stage in [(60, "I"), (80, "II"), (100, "III")]
    ]
    (tmp_path / "fish.csv").write_text("\n".join(["Site,Sex,TL,Stage", *rows]), encoding="utf-8")
    reading = pt.read_report(tmp_path / "fish.csv", where="Site=North", stages=stages)
    saved = word_file("Report", "fish.csv", file_section(study(reading.specimens), reading), [])
    _, _, sample, choices, *_ = (part.text for part in docx.Document(io.BytesIO(saved)).paragraphs)
    assert sample.startswith("From fish.csv, we analysed 6 fish")
    assert choices == f"We used only the fish with North in column 'Site'. {said}"


@pytest.mark.parametrize(
    ("where", "sites"),
    [
        ({"Site": "Bay, north"}, "Bay, north"),
        ("A=reef", "Reef"),
        ("Site=Reef,Cape", "Reef or Cape"),
    ],
)
def test_the_methods_name_the_chosen_rows_as_the_file_does(tmp_path, where, sites):
    content = 'Site,TL\n"Bay, north",60\nReef,70\nCape,80\n'
    (tmp_path / "fish.csv").write_text(content, encoding="utf-8")
    reading = pt.read_report(tmp_path / "fish.csv", where=where)
    assert reading.choices == (f"We used only the fish with {sites} in column 'Site'.",)
