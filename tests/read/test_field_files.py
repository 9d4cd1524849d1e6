"""Invented files, each shaped like a real one that was misread. The numbers are R's."""

import ast
import io
import re
import shlex
import warnings
import zipfile
from types import SimpleNamespace

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx
from support import ROOT, simulate

import paperlib as pl
import papertools as pt
from papertools import cli
from papertools.read import grid, workbook
from papertools.run import runner

FILES = ROOT / "tests" / "field_files"
CLEAN = (FILES / "clean.csv").read_text(encoding="utf-8")


def read(name, **options):
    return pt.read_report(FILES / name, **options)


def fish(name, **options):
    return read(name, **options).specimens


@pytest.fixture
def text(tmp_path):
    def read_text(content, **options):
        (tmp_path / "fish.csv").write_text(content, encoding="utf-8")
        return pt.read_report(tmp_path / "fish.csv", **options)

    return read_text


@pytest.mark.parametrize(
    "name",
    [
        *["clean.csv", "footer.csv", "sites.csv", "unit_in_a_remark.csv", "merged_ages.xlsx"],
        *["formatted_far_cell.xlsx", "filtered_rows.xlsx"],
        *["merged_and_hidden.xls", "merged_and_hidden.ods"],
    ],
)
def test_as_clean(name):
    found = fish(name)
    fit = pl.fit_growth(found)
    assert (fit.n, found.attrs["length_unit"]) == (24, "cm")
    expected = approx([142.69, 44.112, 0.22495, 3.0812], rel=5e-5)
    assert [fit.Linf, fit.L0, fit.k, pl.fit_length_weight(found).b] == expected


@pytest.mark.parametrize(
    ("name", "n", "columns"),
    [
        ("espanol.csv", 30, "sex age length"),
        ("portugues.csv", 30, "sex age length"),
        ("francais.csv", 30, "sex age length"),
        ("disc_width.csv", 30, "sex age length"),
        ("survey_names.csv", 30, "sex age length mature"),
        ("consensus.csv", 30, "age length read_1 read_2"),
        ("age_and_age2.csv", 30, "age length read_1 read_2"),
        ("two_row_header.xlsx", 30, "specimen age read_1 read_2"),
        ("space_aligned.txt", 30, "specimen age length"),
        ("sample_year.csv", 30, "age length"),
        ("one_row_per_read.csv", 12, "specimen length read_1 read_2 read_3"),
    ],
)
def test_read_with_no_option_and_no_warning(name, n, columns):
    reading = read(name)
    assert (len(reading.specimens), list(reading.specimens)) == (n, columns.split())
    assert reading.warnings == ()
    if "sex" in columns:
        assert list(reading.specimens.sex[:2]) == ["F", "M"]
        assert (reading.specimens.sex == "F").sum() == 15


@pytest.mark.parametrize(
    ("name", "ape"),
    [
        ("reader_initials.csv", 3.0440),
        ("numeric_id_reads.csv", 6.1996),
        ("one_row_per_read.csv", 9.3761),
    ],
)
def test_precision(name, ape):
    assert pl.reader_precision(fish(name)).ape == approx(ape, abs=5e-5)


def test_precision_comes_from_the_reads_that_each_fish_has():
    assert pl.reader_precision(fish("readers_partial.csv")).n == 30
    assert (
        pt.reads_section(pt.Study(fish("readers_partial.csv"))).tables["precision"].n["all"] == 30
    )
    assert "min_reads=2" in pl.reader_precision([[1, 1, np.nan], [1, 2, 2]]).warnings[0]


def test_an_initial_is_no_unit():
    assert pl.fit_growth(fish("reader_initials_age.csv")).k == approx(0.1862, abs=5e-5)


@pytest.mark.parametrize(
    ("header", "cell", "years"),
    [
        ("Age (months)", "18", 1.5),
        ("Age_mths", "18", 1.5),
        ("Age in mos", "18", 1.5),
        ("Edad (meses)", "18", 1.5),
        ("Age (weeks)", "521.7857", 10),
        ("Age [d]", "730.5", 2),
        ("Âge (jours)", "730.5", 2),
        ("Age", "18 months", 1.5),
        ("Age (yr)", "18", 18),
        ("Age (read by D. Day)", "18", 18),
    ],
)
def test_every_conversion_of_age(text, header, cell, years):
    assert text(f"TL,{header}\n50,{cell}\n").specimens.age[0] == approx(years)


def test_units_in_a_column_or_an_upper_row_are_converted_too(text):
    assert text("TL,Age,Age unit\n50,18,months\n").specimens.age[0] == 1.5
    reads = text("Tag,Age (months),\n,Reader 1,Reader 2\na1,18,6\n").specimens
    assert (reads.read_1[0], reads.read_2[0]) == (1.5, 0.5)
    assert fish("age_in_weeks.csv").age[2] == approx(52 * 7 / 365.25)


@pytest.mark.parametrize(
    ("unit", "centimetres"), [("mm", 0.1), ("cm", 1), ("m", 100), ("in", 2.54)]
)
def test_every_conversion_of_length(unit, centimetres):
    fit = pl.fit_growth(simulate(sd=0, Linf=100 / centimetres, k=0.2, L0=30 / centimetres))
    values = pl.life_history(fit, length_unit=unit).values
    assert (values["φ′"], values["Pauly's t0"]) == approx((np.log10(2000), -0.607), abs=5e-4)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("filtered_rows.xlsx", "12 rows are hidden"),
        ("merged_and_hidden.xls", "2 rows are hidden"),
        ("merged_and_hidden.ods", r"2 rows are hidden or filtered out in the sheet \(4, 5\)"),
        ("length_frequency.csv", "count='freq'"),
        ("count_column_maturity.csv", "count='Count'"),
        ("mean_length_at_age.csv", "are means"),
    ],
)
def test_what_may_be_right_goes_on_with_a_warning(name, words):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        pt.read_specimens(FILES / name)
    assert any(re.search(words, str(warning.message)) for warning in caught)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("TL,Age (moons)\n50,3\n", "not one that we know"),
        ("TL,Age\n50,3\n60,4\n70,99\n", "missing='Age: 99'"),
        ("TL\n50\n51\n52\n53\n540\n550\n560\n", "all in one unit"),
    ],
)
def test_other_doubts(text, content, words):
    assert words in text(content).warnings[0]


STOPS = {
    "two_species.csv": (r"Raja alpha \(28\), Raja beta \(28\)", 28),
    "mixed_length_units.csv": ("'LngtCode'", 20),
    "mixed_length_type.csv": ("'length_type'", 15),
    "binned_maturity.csv": ("how many", 140),
    "several_sheets.xlsx": ("Main", 24),
    "datras_blocks.csv": ("several tables, and another starts at row 32", 30),
    "zero_weight_age0.csv": ("Weight", 30),
    "missing_minus9_decimals.csv": ("-9", 30),
}


@pytest.mark.parametrize("name", STOPS)
def test_the_first_advice_works_in_python_and_in_a_terminal(name, monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)
    message, n = STOPS[name]
    with pytest.raises(pl.DataError, match=message) as error:
        read(name)
    keyword, value = re.search(r"\b([a-z_]+)=('[^']*'|\d+)", str(error.value)).groups()
    assert (
        "-p " not in str(error.value) and len(fish(name, **{keyword: ast.literal_eval(value)})) == n
    )
    assert cli.main(["analyse", str(FILES / name)]) == 1
    monkeypatch.setattr(runner, "carry_out", lambda job, _: runner._check_the_file(job) or [])
    advice = re.search(r'-p \w+ ("[^"]*"|[\w.-]*\w)', capsys.readouterr().err)[0]
    assert cli.main(["analyse", str(FILES / name), *shlex.split(advice)]) == 0


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("sex_codes_012.csv", "sex_codes='0=_,1=_,2=_'"),
        ("uncalculated_formulas.xlsx", "Open the file in a spreadsheet"),
        (
            "long_headers.csv",
            r"> Sexo', .*> Comprimento total \(cm\)', .*> Idade'.*length='COLUMN'",
        ),
    ],
)
def test_a_suggestion_fills_in_no_meaning(name, message):
    with pytest.raises(pl.DataError, match=message) as error:
        read(name)
    assert not any("File " in line for line in error.value._render_traceback_())


def test_species(text):
    found = [
        pl.fit_growth(fish("two_species.csv", where={"species": f" RAJA  {s}"})).Linf
        for s in ("alpha", "beta")
    ]
    assert found == approx([147.32, 79.742], rel=5e-5)
    assert len(fish("two_species.csv", species="none")) == 56
    assert (
        len(fish("two_species.csv", where="Species=Raja alpha,Raja beta; Sex=F", species="none"))
        == 28
    )
    assert len(text("Sp,TL\nRaja alpha,50\n raja  Alpha,60\n").specimens) == 2
    with pytest.raises(pl.DataError, match="'Animal' has several species"):
        text("Animal,TL\nray,50\nshark,60\n", species="Animal")
    with pytest.raises(pl.DataError, match=r"No row has 'Raja gamma'.*Raja alpha"):
        read("two_species.csv", where="Species=Raja gamma")


def test_look_alikes_do_not_trigger(text):
    head = "No,SAMPLE_FREQ,TARGET_SPECIES_CODE,Latitud,Longitud,DW (g),Unit,Talla"
    rows = "".join(f"{i},{2 * i},{i % 2},41,{i},30,{'NS'[i % 2]},{50 + i}\n" for i in range(1, 6))
    reading = text(f"{head}\n{rows}")
    assert list(reading.specimens) == ["length"] and reading.specimens.length[0] == 51
    assert reading.warnings == ()


def test_a_name_from_the_first_release_still_wins(text):
    assert text("DW,TL,Age,Consensus\n30,50,3,4\n").specimens.iloc[0].to_dict() == {
        "age": 3,
        "length": 50,
    }


def test_counts():
    lengths = fish("length_frequency.csv", count="freq").length
    assert (len(lengths), lengths.mean()) == (178, approx(37.191, abs=5e-4))
    assert read("length_frequency.csv", count="none").warnings == ()
    for name, count, expected in [
        ("count_column_maturity.csv", "Count", (243, 77.977, 1.352)),
        ("binned_maturity.csv", "total", (140, 55.505, 0.9265)),
    ]:
        ogive = pl.fit_maturity(fish(name, count=count))
        assert (ogive.n, ogive.x50, ogive.stderr["x50"]) == approx(expected, abs=5e-4)


def test_means_are_weighted_and_no_se_ignores_the_scatter_within_ages(text):
    means = pl.fit_growth(fish("mean_length_at_age.csv", count="n"))
    assert (means.Linf, means.k) == approx((87.947, 0.29542), rel=5e-5)
    with pytest.raises(pl.DataError, match="no single fish"):
        means.bootstrap(100)
    # A mean, an SD and a count at each age are all that least squares takes from the fish.
    single = simulate()
    table = single.groupby("age").length.agg(**{"Mean length": "mean", "SD": "std", "n": "size"})
    fit = pl.fit_growth(text(table.to_csv(), count="n").specimens)
    assert dict(fit.stderr) == approx(dict(pl.fit_growth(single).stderr), rel=1e-5)
    fit = pl.fit_growth(text(table.drop(columns="SD").to_csv(), count="n").specimens)
    assert np.isnan(list(fit.stderr.values())).all() and "scatter" in fit.warnings[0]


def test_marks_for_a_missing_value(text):
    assert fish("missing_minus9_decimals.csv", missing=-9).weight.isna().sum() == 2
    for mark in ["Weight (kg): 0", {"weight": 0}]:
        found = fish("zero_weight_age0.csv", missing=mark)
        assert (found.weight.count(), (found.age == 0).sum()) == (27, 2)
    assert "blanks any age of 0" in read("zero_weight_age0.csv", missing=0).warnings[0]
    counted = read("zero_weight_age0.csv", bad_cells="skip").columns.set_index("read_as")["values"]
    assert counted["weight"] == 27
    found = text("TL;Age\n99,9;9\n99;3\n", missing="99,9").specimens
    assert (list(found.age), found.length.count()) == ([9, 3], 1)


def test_keep():
    assert fish("sites.csv", keep="Site").Site.nunique() == 3 and "Site" not in fish("sites.csv")


@pytest.mark.parametrize(
    "footer",
    [
        ",,104.7,6.935,5.5\n",
        ",,2513.9,166.44,132\n",
        "Mittelwert,,104.7,6.9,5.5\nStandardabw.,,28.6,4.2,3.5\nAnzahl,,24,24,24\n",
        "\nMin,,45.0,0.44,0\nMax,,139.5,13.98,11\nCV (%),,27.3,60.4,64.1\n",
        "Total,,24,,\n",
        "Gemiddelde,F,{F}\nGemiddelde,M,{M}\n",
    ],
)
def test_a_footer_is_known_by_its_numbers(text, footer):
    totals = pd.read_csv(FILES / "clean.csv").sum(numeric_only=True)
    footer = footer.replace("2513.9,166.44", f"{totals.iloc[0]:.1f},{totals.iloc[1]:.2f}")
    means = pd.read_csv(FILES / "clean.csv").groupby("Sex").mean(numeric_only=True).round(2)
    footer = footer.format(**means.astype(str).agg(",".join, axis=1))
    assert len(text(CLEAN + footer).specimens) == 24


def test_a_footer_with_no_tags_to_go_by_and_subtotals_between_groups(text):
    body = "TL,Age\n50,1\n61,2\n70,3\n78,5\n"
    assert len(text(body + "64.75,2.75\n").specimens) == 4
    # These are filled in like the fish above, so they are kept.
    total, mean = text(body + "259,11\n"), text(body + "65,3\n")
    assert len(total.specimens) == len(mean.specimens) == 5
    assert "last_row=5" in total.warnings[0] and mean.warnings == ()
    block = "a1,F,50,1\na2,M,61,2\na3,F,70,4\nMedia,,60.3,2.3\n"
    assert len(text(f"Tag,Sex,TL,Age\n{block}{block.replace('a', 'b', 3)}").specimens) == 6


def test_a_fish_is_a_fish_whatever_its_first_word(text):
    rows = "".join(
        f"{site},T{i},F,{50 + i},{i}\n"
        for i, site in enumerate(["Total", "Mean", "SD", "N", "Max"])
    )
    assert len(text(f"Site,Tag,Sex,TL,Age\n{rows}").specimens) == 5


def test_an_unexplained_footer_stops(text):
    with pytest.raises(pl.DataError, match=r"from 27 on look like a footer.*last_row=25"):
        text(CLEAN + "\nAt maturity,,85.3,4.1,3\n")
    assert len(text(CLEAN + "\nAt maturity,,85.3,4.1,3\n", last_row=25).specimens) == 24


def test_a_footer_is_no_fish_for_having_a_digit_in_its_name(text):
    with pytest.raises(pl.DataError, match="from 27 on look like a footer"):
        text(CLEAN + "\nL50,,85.3,,\n")
    tag = re.sub(r"\d+", "99", CLEAN.splitlines()[1].split(",")[0])
    assert len(text(CLEAN + f"\n{tag},,85.3,,\n").specimens) == 25


def test_ordinary_last_rows_are_not_taken_for_footers(text):
    for seed in range(150):
        sample = simulate(n=12 + seed % 30, ages=(0, 8), seed=seed).round(seed % 2)
        if seed % 3:
            sample["sex"] = ["F", "M"] * 5 + ["F"] * (len(sample) - 12) + ["", ""]
        assert len(text(sample.to_csv(index=False)).specimens) == len(sample), seed


def test_rows_that_repeat_each_fish_stop(text):
    rows = "".join(f"{i},{50 + i},{year}\n" for i in range(6) for year in (1, 2, 3))
    with pytest.raises(pl.DataError, match="18 rows have only 6 specimen names"):
        text(f"ID,TL,Age\n{rows}")
    assert len(text(f"ID,TL,Age\n{rows}", specimen="none").specimens) == 18


def test_a_column_of_units_is_known_by_its_values(text):
    with pytest.raises(pl.DataError, match=r"'Medida'.*TL \(2\), FL \(1\)"):
        text("Length,Medida\n50,TL\n60,TL\n55,FL\n")
    assert text("Length,Units\n50,mm\n60,mm\n").specimens.attrs["length_unit"] == "mm"


def test_a_space_aligned_file(text):
    assert text("Fork length  Age\n50.5         .\n61           2\n").specimens.age.count() == 1
    with pytest.raises(pl.DataError, match="row 3 does not have 3 values"):
        text("ID  Length  Age\n1   50      1\n2           2\n3   70      3\n")


def test_k_cannot_be_estimated_from_newborns_and_adults():
    section = pt.growth_section(pt.Study(fish("newborns_and_adults.csv"), n_bootstrap=200))
    assert "k could not be estimated" in section.findings[1] and "(fixed)" not in section.html()
    assert section.tables["growth_parameters"].estimate.xs("k", level="parameter").isna().all()


def test_memory_follows_the_cells_that_hold_data(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    for row in [["age", "length"], *[[i % 9, 50 + i % 70] for i in range(2000)]]:
        book.active.append(row)
        book.active.cell(book.active.max_row, 16384).number_format = "0.0"
    book.save(tmp_path / "fish.xlsx")
    monkeypatch.setattr(grid, "MAX_CELLS", 5000)
    assert len(pt.read_specimens(tmp_path / "fish.xlsx")) == 2000
    book.active["XFD2001"] = "stray"
    book.save(tmp_path / "fish.xlsx")
    with pytest.raises(pl.DataError, match="row 2,001 and column XFD"):
        pt.read_specimens(tmp_path / "fish.xlsx")
    (tmp_path / "fish.csv").write_text("age,length,c\n" + "1,2,3\n" * 2000)
    with pytest.raises(pl.DataError, match="limit of 5,000 cells"):
        pt.read_specimens(tmp_path / "fish.csv")


def test_an_error_from_a_new_excel_on_another_sheet_is_no_damage(monkeypatch):
    """python-calamine 0.6 refuses a sheet with #SPILL!, so that is imitated for later versions."""
    from_filelike = workbook.CalamineWorkbook.from_filelike

    class Older:
        def __init__(self, file):
            self.unknown = b't="e"' in zipfile.ZipFile(file).read("xl/worksheets/sheet2.xml")
            self.book = from_filelike(io.BytesIO(file.getvalue()))
            self.sheets_metadata = self.book.sheets_metadata

        def get_sheet_by_name(self, name):
            if self.unknown and name == "Lookup":
                raise workbook.CalamineError("Unsupported cell error value '#SPILL!'")
            return self.book.get_sheet_by_name(name)

    assert len(read("new_excel_error.xlsx").specimens) == 40
    monkeypatch.setattr(workbook, "CalamineWorkbook", SimpleNamespace(from_filelike=Older))
    assert len(read("new_excel_error.xlsx").specimens) == 40


def test_the_blanks_of_a_sex_that_was_hardly_staged_are_not_taken_for_immature(tmp_path):
    rows = [f"M,{length},{int(length > 100)}" for length in range(83, 120)]
    rows += ["F,90,0", *(f"F,{length}," for length in range(40, 95))]
    (tmp_path / "fish.csv").write_text("\n".join(["Sex,TL,Mature", *rows]))
    assert not pt.read_report(tmp_path / "fish.csv").warnings
