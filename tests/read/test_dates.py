"""Dates and months of capture, and the part of a year that they add to an age."""

import datetime as dt

import pandas as pd
import pytest

import paperlib as pl
import papertools as pt


@pytest.fixture
def sheet(tmp_path):
    def save(caught, name="Date", ages=(2, 3, 4)):
        table = pd.DataFrame({"TL": [90, 110, 125], "Age": ages, name: caught})
        path = tmp_path / ("fish.xlsx" if isinstance(caught[0], dt.date) else "fish.csv")
        getattr(table, "to_excel" if path.suffix == ".xlsx" else "to_csv")(path, index=False)
        return path

    return save


@pytest.mark.parametrize(
    "caught",
    [
        ["2020-04-01", "2020-11-16", "2021-10-01"],
        ["2020-04-01T08:30:00", "2020-11-16 14:05", "2021/10/01"],
        ["1/4/2020", "16/11/2020", "01/10/2021"],
        ["4/1/20", "11/16/20", "10/1/21"],
        ["01.04.2020", "16.11.2020", "01.10.2021"],
        ["1-Apr-20", "November 16th, 2020", "1 de octubre de 2021"],
        [20200401, 20201116, 20211001],
        [43922, 44151, 44470],
        [dt.date(2020, 4, 1), dt.datetime(2020, 11, 16, 14), dt.date(2021, 10, 1)],
    ],
    ids=lambda caught: str(caught[0]),
)
def test_dates_as_people_write_them(sheet, caught):
    fish = pt.read_specimens(sheet(caught, "Date of capture"), birth_month=11)
    assert list(fish.date.dt.strftime("%Y%m%d")) == ["20200401", "20201116", "20211001"]
    assert list(fish.month) == [4, 11, 10]
    assert list(fish.age) == pytest.approx([2 + 5 / 12, 3 + 0.5 / 12, 4 + 11 / 12])


@pytest.mark.parametrize(
    "caught", [[4, 11, 10], ["Apr", "novembre", "Out"], ["2020-04", "11/2020", "Oct-21"]]
)
def test_months_as_people_write_them(sheet, caught):
    reading = pt.read_report(sheet(caught, "Month"), birth_month=11, age_offset=1)
    assert list(reading.specimens.age) == pytest.approx([3 + 5 / 12, 4, 5 + 11 / 12])
    assert "from 1 November" in reading.choices[0] and "of 1 years" in reading.choices[1]
    assert list(reading.columns.read_as) == ["length", "age", "month"]


def test_an_unclear_order_is_asked_about(sheet):
    path = sheet(["1/4/2020", "2/11/2020", "3/3/2021"])
    with pytest.raises(pl.DataError, match=r"either way round, as in '1/4/2020'.*date_order"):
        pt.read_specimens(path, birth_month=1)
    for order, months in [("day_first", [4, 11, 3]), ("month_first", [1, 2, 3])]:
        assert list(pt.read_specimens(path, birth_month=1, date_order=order).month) == months
    reading = pt.read_report(path)
    assert [said.kind for said in reading.warnings] == ["date_order"]
    assert "month" not in reading.specimens


def test_dates_that_nothing_needs_never_stop_or_warn(sheet):
    assert not pt.read_report(
        sheet(["1/4/2020", "2/5/2020", "3/3/2021"], ages=[2.5, 3, 4])
    ).warnings
    reading = pt.read_report(sheet(["2020-04-01", "spring", "2021-10-01"]))
    assert not reading.warnings and reading.specimens.month.count() == 2
    assert "month" not in pt.read_specimens(sheet(["a", "b", "c"], "Data"))


def test_a_bad_date_is_named_when_it_is_needed(sheet):
    path = sheet(["2020-04-01", "2020-02-30", "2021-10-01"])
    with pytest.raises(pl.DataError, match=r"row 3, column C \(Date\): '2020-02-30' is not a date"):
        pt.read_specimens(path, birth_month=1)
    reading = pt.read_report(path, birth_month=1, bad_cells="skip")
    assert reading.specimens.age[1] == pytest.approx(3 + (3 + 9) / 24)
    assert "1 aged fish with no date" in reading.choices[1]


def test_a_column_can_be_named_or_ignored(sheet):
    path = sheet([4, 11, 10], "When")
    with pytest.raises(pl.DataError, match="month='COLUMN'"):
        pt.read_specimens(path, birth_month=4)
    assert pt.read_specimens(path, birth_month=4, month="When").age[0] == 2
    assert "date" not in pt.read_specimens(sheet(["2020-04-01"] * 3), date="none")


def test_nothing_is_added_to_ages_that_have_fractions(sheet):
    path = sheet([4, 11, 10], "Month", ages=[2.4, 3, 4.9])
    for options in [{"birth_month": 11}, {"age_offset": 0.5}]:
        with pytest.raises(pl.DataError, match="already have a fraction"):
            pt.read_specimens(path, **options)


def test_months_that_are_the_groups_keep_their_names(sheet):
    reading = pt.read_report(sheet(["Apr", "Nov", "Apr"], "month"), by="month", birth_month=4)
    assert list(reading.specimens.month) == ["Apr", "Nov", "Apr"]
    assert list(reading.specimens.age) == pytest.approx([2, 3 + 7 / 12, 4])


def test_dates_that_a_spreadsheet_half_converted_are_doubted(sheet):
    half = pt.read_report(sheet([dt.date(2020, 3, 4), "25/06/2020", dt.date(2020, 7, 1)]))
    assert "swapped their days and months" in half.warnings[0]
    assert not pt.read_report(
        sheet([dt.date(2020, 3, 14), "25/06/2020", dt.date(2020, 7, 1)])
    ).warnings


def test_dates_that_cannot_be_read_are_named_when_they_are_needed(sheet):
    with pytest.raises(pl.DataError, match="'IV' is not a month"):
        pt.read_report(sheet(["IV", "XI", "X"], "Month"), birth_month=11)


def test_a_part_of_a_year_that_is_added_twice_is_doubted(sheet):
    reading = pt.read_report(sheet([4, 11, 10], "Month"), birth_month=11, age_offset=0.5)
    assert "counts it twice" in reading.warnings[0]
