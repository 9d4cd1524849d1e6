import datetime
import zipfile
from itertools import product

import numpy as np
import openpyxl
import pandas as pd
import pytest

import paperlib as pl
import papertools as pt
from papertools.read import grid

CLEAN = (
    "tag,sex,age,length,weight,mature\né1,F,3,987.5,4.25,0\nb2,M,10,1234.5,12.5,1\nc3,,0,400,,\n"
)
EXPECTED = pd.DataFrame(
    {
        "specimen": ["é1", "b2", "c3"],
        "sex": ["F", "M", None],
        "age": [3.0, 10, 0],
        "length": [987.5, 1234.5, 400],
        "weight": [4.25, 12.5, np.nan],
        "mature": [0, 1, np.nan],
    }
)
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def save(tmp_path):
    def write(content, name="fish.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def workbook(tmp_path):
    def write(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "fish.xlsx")
        return tmp_path / "fish.xlsx"

    return write


SAVED = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": EUROPEAN,
    "thousands dot": EUROPEAN.replace("1234,5", "1.234,5"),
    "thousands space": EUROPEAN.replace("1234,5", "1\xa0234,5"),
    "thousands comma": CLEAN.replace("1234.5", '"1,234.5"'),
    "declared separator": "sep=;\n" + EUROPEAN,
    **{name: CLEAN.encode(name) for name in ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"]},
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "title": "Age survey, 2020\n\n" + CLEAN,
    "empty rows and columns": "," + CLEAN.replace("\n", ",\n,,,\n,"),
    "spaces and case": CLEAN.replace(",", " , ").replace("length", "LENGTH").replace("F", "f"),
    "field names": CLEAN.replace("length,weight,mature", "FL (mm),Wgt [kg],Mat"),
    "missing marks": CLEAN.replace(",,0,400,,", ",?,0,400,N/A,-"),
    "words": CLEAN.replace("F,3", "Female,3+")
    .replace(",0\n", ",no\n")
    .replace(",1\n", ",Mature\n"),
    "units row": CLEAN.replace("mature\n", "mature\n,,years,mm,kg,\n"),
    "typed units": CLEAN.replace("987.5", "987.5 mm"),
}


@pytest.mark.parametrize("name", SAVED)
def test_the_same_fish_however_they_are_saved(save, name):
    pd.testing.assert_frame_equal(pt.read_specimens(save(SAVED[name])), EXPECTED)


def test_a_workbook_and_its_sheets(workbook):
    rows = [
        ["Survey"],
        [],
        list(EXPECTED),
        *EXPECTED.astype(object).where(EXPECTED.notna(), None).values.tolist(),
    ]
    pd.testing.assert_frame_equal(
        pt.read_specimens(workbook(Notes=[["hello"]], Fish=rows)), EXPECTED
    )
    path = workbook(Spring=rows, Autumn=rows[:-1])
    with pytest.raises(pl.DataError, match=r"Spring.*Autumn.*sheet='Spring'"):
        pt.read_specimens(path)
    assert (
        len(pt.read_specimens(path, sheet="autumn")) == len(pt.read_specimens(path, sheet=2)) == 2
    )


@pytest.mark.parametrize("cell", [datetime.date(2020, 3, 4), "=1+1", "#DIV/0!", True])
def test_a_workbook_cell_that_is_not_a_number(workbook, cell):
    with pytest.raises(pl.DataError, match=r"row 3, column B \(length\)"):
        pt.read_specimens(workbook(Fish=[["age", "length"], [1, 50], [2, cell]]))


@pytest.mark.parametrize(
    ("text", "message", "remedy", "column", "values"),
    [
        ("FL,STL\n80,100\n", "length='STL'", {"length": "STL"}, "length", [100]),
        ("sex,age\n1,3\n2,4\n", "sex_codes=", {"sex_codes": "1=M,2=F"}, "sex", ["M", "F"]),
        ("age,maturity\n3,1\n9,2\n", "stages=", {"stages": "1=0,2=1"}, "mature", [0, 1]),
        ("age;length\n3;1.234\n", "decimal=", {"decimal": ","}, "length", [1234]),
        ("age\tlength\n3\t1,234\n", "decimal=", {"decimal": ","}, "length", [1.234]),
        ("age,length\n3,-999\n4,80\n", "missing=", {"missing": "-999"}, "age", [3, 4]),
        ("a,b\n3,4\n", "reads='COLUMN", {"reads": "a,b"}, "read_2", [4]),
    ],
)
def test_doubt_stops_with_the_option_that_settles_it(save, text, message, remedy, column, values):
    with pytest.raises(pl.DataError, match=message):
        pt.read_specimens(save(text))
    assert list(pt.read_specimens(save(text), **remedy)[column]) == values


def test_stage_is_not_age(save):
    with pytest.warns(UserWarning, match="stages='1=_,2=_'"):
        fish = pt.read_specimens(save("Stage,Age,TL\n1,5,80\n2,9,120\n"))
    assert list(fish.age) == [5, 9] and "mature" not in fish


@pytest.mark.parametrize(
    "stages",
    [
        "Uterus stage: 1=0,2=1; Clasper stage: 1=0,2=0",
        "F: 1=0,2=1; M: 1=0,2=0",
        {"female": {1: 0, 2: 1}, "male": {1: 0, 2: 0}},
    ],
)
def test_the_sexes_can_have_their_own_stages(save, stages):
    path = save("sex,TL,Uterus stage,Clasper stage\nF,80,1,\nF,90,2,\nM,85,,2\n")
    assert list(pt.read_specimens(path, stages=stages).mature) == [0, 1, 0]


def test_bad_cells_are_reported_by_row_and_column_or_skipped(save):
    path = save("Title\n\nage,TL\n3,8o\n-1,90\n4,0\n5,95\n")
    with pytest.raises(pl.DataError) as error:
        pt.read_specimens(path)
    for place in ["row 4, column B (TL): '8o' is not", "row 5, column A (age)", "row 6, column B"]:
        assert place in str(error.value)
    reading = pt.read_report(path, bad_cells="skip")
    assert list(reading.left_out.row) == [1, 4, 5, 6] and len(reading.specimens.dropna()) == 1


def test_every_row_is_a_specimen_or_is_accounted_for(save):
    path = save(
        "tag,age,TL\na,3,80\n\ntag,age,TL\nb,4,90\nc,NA,NA\nMean,3.5,85\nMeasured on deck\n"
    )
    reading = pt.read_report(path)
    assert list(reading.rows) == [2, 5] and list(reading.left_out.row) == [3, 4, 6, 7, 8]
    with pytest.warns(UserWarning, match="row 7, a summary row"):
        pt.read_specimens(path)


def test_units_and_reads(save):
    fish = pt.read_specimens(
        save("Reader2,Reader1,Age (months),Fork length (cm),Wt_g\n2,1,18,80,9\n")
    )
    assert fish.attrs == {"length_unit": "cm", "weight_unit": "g", "length_type": "fork length"}
    assert (fish.age[0], fish.read_1[0], fish.read_2[0]) == (1.5, 1, 2)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("age,length\n", "no specimens"),
        ("age,length\n3,80,5\n", "Row 2 has 3 cells"),
        ('age,length,note\n3,80,"big\n4,90,x\n5,95,y\n', "Row 2 has a quotation mark"),
        ("age,length,length\n3,80,81\n", "Rename or remove"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0 old", "save it as xlsx"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not a workbook"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(save, content, message):
    with pytest.raises(pl.DataError, match=message):
        pt.read_specimens(save(content))


def test_limits(save, workbook, monkeypatch):
    with pytest.raises(pl.DataError, match="limit of 1,000,000 rows"):
        pt.read_specimens(save("age,length\n" + "1,2\n" * 1_000_001))
    path = workbook(Fish=[["age", "length"]] + [[1, 2]] * 20)
    monkeypatch.setattr(grid, "MAX_ROWS", 10)
    with pytest.raises(pl.DataError, match="limit of 10 rows"):
        pt.read_specimens(path)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * 2_000_000)
    monkeypatch.setattr(grid, "MAX_BYTES", 1_000_000)
    with pytest.raises(pl.DataError, match="bytes unpacked"):
        pt.read_specimens(path)


@pytest.mark.parametrize(
    ("cell", "encoding"),
    [
        *product(
            ["Sí", "é", "25°C", "3½"], ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le"]
        ),
        *product(["✓", "−1", "L∞", "ж"], ["utf-8", "utf-8-sig", "utf-16", "utf-32"]),
    ],
)
def test_a_column_full_of_accents(save, encoding, cell):
    text = "TL,Note\n" + "".join(f"{length},{cell}\n" for length in range(50, 90))
    assert set(pt.read_specimens(save(text.encode(encoding)), keep="Note").Note) == {cell}


@pytest.mark.parametrize(
    ("encoding", "site"),
    [("cp1250", "Łódź"), ("windows-1251", "Сочи"), ("Shift-JIS", "東京"), ("utf-8-sig", "Ré")],
)
def test_an_encoding_that_is_named(save, encoding, site):
    path = save(f"TL,Site\n50,{site}\n60,{site}\n".encode(encoding))
    assert set(pt.read_specimens(path, keep="Site", encoding=encoding).Site) == {site}
    with pytest.raises(pl.DataError, match="known encoding"):
        pt.read_specimens(path, encoding="no such thing")


def test_a_title_and_ragged_rows_do_not_hide_the_delimiter(save):
    path = save("Sharks, rays, and skates\nTL;Age;Note\n50;1\n60;2;big, old\n70\n")
    assert list(pt.read_specimens(path).length) == [50, 60, 70]


def test_a_date_that_starts_with_its_year_is_never_turned_round(save):
    path = save("TL,Date\n50,2020-03-04\n60,25/03/2020\n70,4/3/2020\n")
    assert list(pt.read_specimens(path, date_order="day_first").month) == [3, 3, 3]
