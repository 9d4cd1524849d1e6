"""Invented files that were misread without a warning, or that got a harmful one."""

import datetime as dt
import re

import openpyxl
import pandas as pd
import pytest
from pytest import approx
from support import FIELD_FILES

import paperlib as pl
import papertools as pt


def read(name, **options):
    return pt.read_report(FIELD_FILES / name, **options)


def table(name, **options):
    return pd.read_csv(FIELD_FILES / name, **options)


@pytest.fixture
def text(tmp_path):
    def read_text(content, **options):
        if isinstance(content, pd.DataFrame):
            content = content.to_csv(index=False)
        (tmp_path / "fish.csv").write_text(content, encoding="utf-8")
        return pt.read_report(tmp_path / "fish.csv", **options)

    return read_text


# Dates


@pytest.mark.parametrize(
    ("name", "form", "pattern"),
    [
        ("dates_as_yymmdd.csv", "yymmdd", "%y%m%d"),
        ("dates_as_mddyy_numbers.csv", "mmddyy", "%m%d%y"),
    ],
)
def test_the_user_says_how_dates_are_written(name, form, pattern):
    written = table(name, dtype=str).rename(columns=str.lower).date.str.zfill(6)
    reading = read(name, date_order=form)
    assert list(reading.specimens.date) == list(pd.to_datetime(written, format=pattern))
    assert not reading.warnings


@pytest.mark.parametrize(
    ("form", "cells"),
    [
        ("ddmmyy", ["040300", "40300", "4032000", "04032000", "4/3/00", "2000-03-04"]),
        ("mmddyy", ["030400", "30400", "3042000", "3/4/2000"]),
        ("yymmdd", ["000304", "304", "20000304", "00/03/04", "00-Mar-04"]),
    ],
)
def test_every_way_to_run_a_date_together(text, form, cells):
    found = text(pd.DataFrame({"TL": 50, "Date": cells}), date_order=form).specimens
    assert set(found.date) == {pd.Timestamp("2000-03-04")}


def test_serial_days_are_read_with_a_caution_that_gives_their_span(text):
    content = "TL,Date\n50,43831\n60,44196\n"
    (caution,) = text(content).warnings
    assert "from 2020-01-01 to 2020-12-31" in caution and "date_order='mmddyy'" in caution
    confirmed = text(content, date_order="serial")
    assert not confirmed.warnings and list(confirmed.specimens.month) == [1, 12]
    assert "serial days" in read("dates_as_mddyy_numbers.csv").warnings[0]


def test_a_date_in_the_future_is_a_stop(text):
    with pytest.raises(pl.DataError, match=r"in the future(.|\n)*date_order='_'"):
        read("dates_as_yymmdd.csv")
    content = "TL,Date\n50,2020-01-01\n60,2120-01-01\n"
    with pytest.raises(pl.DataError, match=r"row 3, column B .* is in the future"):
        text(content)
    assert text(content, bad_cells="skip").specimens.date.count() == 1
    assert "date" not in text(content, date="none").specimens
    assert text("TL,Date\n50,25/3/65\n").specimens.date[0].year == 1965


def test_a_year_in_a_date_cell_is_a_stop_that_names_the_rows():
    rows = openpyxl.load_workbook(FIELD_FILES / "year_in_a_date_cell.xlsx").active.values
    wrong = [i for i, row in enumerate(rows, 1) if i > 1 and row[2].year == 1905]
    with pytest.raises(pl.DataError, match="only a year") as stop:
        read("year_in_a_date_cell.xlsx")
    assert [int(row) for row in re.findall(r"row (\d+), column", str(stop.value))] == wrong
    assert "missing=" not in str(stop.value)


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_serial_days_follow_a_workbooks_1904_setting(suffix):
    """Row 2 is a date cell, and row 3 is the same day as a bare number."""
    fish = pt.read_specimens(FIELD_FILES / f"dates_from_1904.{suffix}", date_order="serial")
    assert list(fish.date.dt.date) == [dt.date(2020, 3, 4)] * 2


# Cells that cannot be used


def test_a_mistyped_number_is_to_be_corrected_and_is_never_offered_as_a_mark(text):
    with pytest.raises(pl.DataError, match="Correct each cell in your spreadsheet") as stop:
        text("TL,Age\n60,1\n7o.5,2\n80,3\n")
    assert "missing" not in str(stop.value) and not stop.value.blanks


def test_the_cells_that_a_mark_blanked_are_counted(text):
    reading = text("TL,Age,Note\n70.5,1,70.5\n80,NA,\n70.50,3,\n", missing=70.5)
    assert reading.notes == (
        "As asked, 2 cells with '70.5', '70.50' in 'TL' counted as missing (rows 2, 4).",
    )


def test_a_catch_rate_is_no_count():
    with pytest.raises(pl.DataError, match="A count must be a whole number of fish") as stop:
        read("catch_rate_by_age.csv", count="CPUE")
    assert "missing" not in str(stop.value)


# Where the table ends


def test_a_second_table_below_is_asked_about():
    with pytest.raises(pl.DataError, match="Leave it out with last_row=31"):
        read("second_table_below.csv")
    assert len(read("second_table_below.csv", last_row=31).specimens) == 30


@pytest.mark.parametrize(
    "head",
    [
        "Summary by cohort\n2030,N,25,36\n",
        "Cohort,N,1,2\n",
        "",
        "Lengths at age\n\n",
    ],
)
def test_other_second_tables(text, head):
    fish = "".join(f"Weir,P{i},{30 + i},{i % 5}\n" for i in range(20))
    others = "".join(f"{2029 - i},{4 + i},25.{i},36.{i}\n" for i in range(5))
    with pytest.raises(pl.DataError, match="last_row=21"):
        text(f"Site,Fish,Length,Age\n{fish}\n\n{head}{others}")


def test_fish_that_go_on_after_an_empty_row_are_not_asked_about(text):
    blocks = ["".join(f"{site},P{site}{i},{30 + i},{i}\n" for i in range(9)) for site in "ABC"]
    assert len(text("Site,Fish,Length,Age\n" + "\n".join(blocks)).specimens) == 27


def test_names_parted_by_spaces_over_values_parted_by_tabs():
    reading = read("header_spaces_rows_tabs.txt", band="ring")
    assert len(reading.specimens) == 14 and "the 48 rows" in reading.notes[0]


def test_the_first_row_of_fish(text):
    content = "Pond survey\nK0,44.6,3\nK1,50.4,5\nK2,51,6\n"
    reading = text(content, header_row=0, first_row=2, last_row=3, length="B", age="C")
    assert list(reading.rows) == [2, 3] and reading.left_out.reason[0] == "above first_row"
    assert list(text("TL,Age\n1,1\n50,2\n", first_row=3).specimens.length) == [50]
    with pytest.raises(pl.DataError, match="can only be in rows 2 to 3"):
        text("TL,Age\n1,1\n50,2\n", first_row=9)


# Reads, radii and widths


@pytest.mark.parametrize("columns", [2, 5])
def test_lengths_at_earlier_ages_are_not_reads(text, columns):
    reading = text(table("lengths_at_age_as_reads.csv").iloc[:, : 2 + columns])
    assert list(reading.specimens) == ["specimen", "length"]


def test_a_reader_who_always_counts_one_more_is_still_a_reader(text):
    reads = pd.DataFrame({"TL": range(50, 80), "Age1": range(1, 31), "Age2": range(2, 32)})
    assert "read_2" in text(reads).specimens


def test_a_lone_read_is_offered_as_the_age():
    (caution,) = read("lone_age1.csv").warnings
    assert "age='Age1'" in caution and "RingsSeen" not in caution
    reading = read("lone_age1.csv", age="Age1")
    assert reading.specimens.age.count() == 40 and not reading.warnings


def test_a_readers_number_is_not_offered_as_a_read():
    assert not read("reader_number_offered_as_read.csv").warnings


def test_radii_under_any_names():
    sheet = table("ordinal_radii.csv")
    fish = read("ordinal_radii.csv", radii="D,E,F,G", radius="Focus to edge").specimens
    assert fish.radius_2.equals(sheet["Focus to 2nd"]) and len(pl.back_calculate(fish)) > 30


def test_widths_are_not_taken_for_radii_and_can_be_added_up():
    unaided = read("widths_not_radii.csv")
    assert "radius_1" not in unaided.specimens
    assert "widths='anu1,anu2,anu3,anu4,anu5'" in unaided.warnings[0]
    reading = read("widths_not_radii.csv", widths="anu1,anu2,anu3,anu4,anu5")
    radii = reading.specimens.filter(like="radius_")
    assert list(radii.iloc[0]) == approx([1.294, 1.824, 2.224, 2.526, 2.755])
    assert list(radii.iloc[1].dropna()) == approx([1.288, 1.815]) and not reading.warnings
    assert not read("widths_not_radii.csv", widths="none", radii="none").warnings


def test_widths_in_a_row_for_each_band(text):
    widths = {"birth": 2, 1: 1, 2: 0.5, "edge": 0.25}
    rows = [(f"S{i}", 50 + i, b, w) for i in range(9) for b, w in widths.items()]
    sheet = pd.DataFrame(rows, columns=["Tag", "TL", "Step", "Width"])
    fish = text(sheet, band="Step", widths="Width").specimens
    assert list(fish.loc[0, ["radius_0", "radius_1", "radius_2", "radius"]]) == [2, 3, 3.5, 3.75]


# Which rows are one fish


def test_rows_whose_lengths_disagree_are_never_one_fish():
    with pytest.raises(pl.DataError, match=r"lengths 54.9, 45.6, 44\b.*specimen='Tag,Length'"):
        read("three_fish_share_a_tag.csv", band="Step")
    fish = read("three_fish_share_a_tag.csv", band="Step", specimen="Tag,Length").specimens
    assert len(fish) == 16 and {54.9, 45.6, 44} <= set(fish.length)


def test_nor_are_reads_whose_lengths_disagree(text):
    rows = [(f"S{i}", 50 + i, reader, i % 7) for i in range(20) for reader in ("AB", "JS")]
    sheet = pd.DataFrame(rows, columns=["Tag", "TL", "Reader", "Age"])
    sheet.loc[5, "TL"] = 99
    with pytest.raises(pl.DataError, match="Rows 6, 7 seem to be one fish"):
        text(sheet)


@pytest.mark.parametrize("step", [1, -1])
def test_a_fish_has_the_maturity_of_its_last_band(text, step):
    sheet = table("maturity_changes_by_band.csv")
    reading = text(sheet[::step], band="Age", mature="Maturity")
    last = sheet.groupby("ID").Maturity.last() == "Mature"
    assert reading.specimens.set_index("specimen").mature.to_dict() == last.to_dict()
    assert not reading.warnings


def test_a_value_on_which_a_fishs_rows_disagree_is_blanked_aloud(text):
    sheet = table("maturity_changes_by_band.csv").assign(Sex="F")
    sheet.loc[1, "Sex"] = "M"
    reading = text(sheet, band="Age")
    assert reading.specimens.sex.count() == 17 and "1 fish disagree in 'Sex'" in reading.warnings[0]


@pytest.mark.parametrize(
    ("name", "n"), [("numbers_restart_by_two_columns.csv", 84), ("sample_no_is_a_landing.csv", 60)]
)
def test_strangers_that_share_a_tag_get_no_caution(name, n):
    reading = read(name)
    assert (len(reading.specimens), reading.warnings) == (n, ())


def test_several_columns_together_identify_a_fish():
    reading = read("numbers_restart_by_two_columns.csv", specimen="pond,year,fish")
    assert reading.specimens.specimen.is_unique and not reading.notes
    assert reading.specimens.specimen[0] == "Birch / 2031 / 2"


# Codes


@pytest.mark.parametrize("column", ["maturity", "mature"])
def test_two_columns_of_maturity_are_one_stop_whichever_is_chosen(column):
    with pytest.raises(pl.DataError) as stop:
        read("stages_asked_for_other_column.csv")
    assert stop.value.blanks == {"mature": "_", "stages": "maturity: 1=_,2=_,3=_,4=_,5=_"}
    stages = "maturity: 1=0,2=0,3=1,4=1,5=1"
    fish = read("stages_asked_for_other_column.csv", mature=column, stages=stages).specimens
    assert list(fish.mature) == list(table("stages_asked_for_other_column.csv").mature)


@pytest.mark.parametrize("other", ["non-opaque", "Not opaque", "no opaco", "nonopaque"])
def test_an_edge_that_is_not_opaque(other):
    fish = pd.DataFrame({"month": list(range(1, 13)) * 6})
    is_opaque = fish.month.between(4, 8) ^ (fish.index % 7 == 0)
    plain, negated = (
        pl.band_cycle(fish.assign(edge=is_opaque.map({True: "opaque", False: name})))
        for name in ("translucent", other)
    )
    pd.testing.assert_frame_equal(plain.table(), negated.table())


def test_two_structures_give_two_reads_and_not_the_greater_age(text):
    rows = [
        (f"S{i}", 50 + i, structure, 3 + i % 7 + gap * (-1) ** i)
        for i in range(20)
        for structure, gap in [("vertebra", 0), ("spine", 1)]
    ]
    sheet = pd.DataFrame(rows, columns=["ID", "TL", "Structure", "Age"])
    fish = text(sheet, band="Structure").specimens
    assert "age" not in fish and list(fish.read_2) == [3 + i % 7 for i in range(20)]


def test_lengths_at_each_band_beside_the_age_at_capture_are_asked_about(text):
    rows = [
        (f"S{i}", 3 + i % 8, band, round((150 + i) * (1 - 0.7 * 0.8**band), 1))
        for i in range(30)
        for band in range(1, 4 + i % 8)
    ]
    sheet = pd.DataFrame(rows, columns=["ID", "Age", "Annulus", "Length"])
    with pytest.raises(pl.DataError, match="age='Annulus'"):
        text(sheet)
    assert pl.fit_growth(text(sheet, age="Annulus").specimens).n_fish == 30
    renamed = sheet.rename(columns={"Annulus": "Step"})
    assert "30 tags fill" in text(renamed).warnings[0]


def test_dates_with_no_separators_are_not_dropped_in_silence(text):
    (caution,) = text("TL,Date\n50,25032019\n60,3012019\n").warnings
    assert "date_order='ddmmyy'" in caution
