"""Invented files that were misread without a warning, or that got a harmful one."""

import datetime as dt
import re

import openpyxl
import pandas as pd
import pytest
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
