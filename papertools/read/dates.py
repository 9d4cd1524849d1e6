"""When each fish was caught: from a column of dates, or one of months."""

import calendar
import datetime as dt
import re
from contextlib import suppress

import pandas as pd

from paperlib import _released
from paperlib.cautions.caution import Caution
from paperlib.errors import DataError
from paperlib.specimens.observations import fish_of_bands
from paperlib.specimens.part_year import add_part_year
from paperlib.specimens.vocabulary import word
from papertools.read import headers as names
from papertools.read.columns import Columns
from papertools.read.headers import Header
from papertools.read.options import (
    BLANK,
    DATE_ORDERS,
    IGNORE,
    RUN_TOGETHER,
    SERIAL,
    Question,
    option,
)

__getattr__ = _released.former_names(__name__)

# The start of each month's name in English, Spanish, Portuguese and French.
MONTHS = [
    "jan|ene", "feb|fev", "mar", "apr|abr|avr", "may|mai", "jun|juin",
    "jul|juil", "aug|ago|aou", "sep|set", "oct|out", "nov", "dec|dic|dez",
]  # fmt: skip
SPREADSHEET_DAYS = range(10_000, 80_000)  # since the end of 1899, so from 1927 to 2119
EARLIEST = 1910  # a year that is typed into a date cell becomes a day in 1905, or in 1909

Day = tuple[int, int, int]  # a year, a month, and a day or 0 if there is none


def read_dates(sheet: Columns, has_whole_ages: bool) -> tuple[pd.DataFrame, Header | None]:
    """Each row's `month`, with its `date` if the file has that, and the column that gave them.

    Only `birth_month` needs them. So without it, only an impossible date stops the reading.
    """
    is_needed = sheet.options.birth_month is not None
    for role in sorted(("date", "month"), key=lambda role: getattr(sheet.options, role) is None):
        if (header := _column_for(sheet, role, is_needed)) is None:
            continue
        cells = sheet.text(header).dropna()
        try:
            days = _days(cells, header, role, sheet)
        except Question as question:
            if is_needed:
                raise
            if has_whole_ages:
                said = "The ages are whole years, and the dates to check them were not used."
                sheet.doubt("date_order", said, advice=str(question))
            continue
        unread = cells.index.difference(days.index)
        if len(unread) > len(days) and getattr(sheet.options, role) is None and not is_needed:
            said = f"The numbers in '{header.name}' were not read as dates."
            if role == "date" and cells[unread].str.fullmatch(r"\d{5,8}").mean() > 0.5:
                sheet.doubt("date_order", said, _how_to_say_the_form())
            continue
        days = _possible(cells, days, header, role, sheet)
        sheet.cautions += _about_swapped_days(cells[days.index], days, header)
        if is_needed:
            sheet.report(header, unread, f"is not a {role}")
        elif len(unread):
            sheet.notes.append(f"In '{header.name}', {len(unread):,} cells are not a {role}.")
        found = days[["month"]].astype(float)
        if days.day.any():
            found.insert(0, "date", pd.to_datetime(days[days.day > 0]))
        return found.reindex(list(sheet.layout.rows)), header
    return pd.DataFrame(), None


def _possible(
    cells: pd.Series, days: pd.DataFrame, header: Header, role: str, sheet: Columns
) -> pd.DataFrame:
    """The days on which a fish can have been caught. Bare numbers may have been misread."""
    dates = pd.to_datetime(days.assign(day=days.day.clip(lower=1)))
    tomorrow = pd.Timestamp.today() + pd.Timedelta(days=1)  # it may be so already, further east
    numbers = dates[cells[days.index].map(_is_a_serial_day).astype(bool)]
    if len(numbers) and sheet.options.date_order not in (*RUN_TOGETHER, SERIAL):
        said = (
            f"In '{header.name}', numbers such as {cells[numbers.index[0]]} were taken for a "
            f"spreadsheet's serial days, which gives dates from {numbers.min():%Y-%m-%d} to "
            f"{numbers.max():%Y-%m-%d}."
        )
        advice = _how_to_say_the_form()
        if (numbers > tomorrow).mean() > 0.1:
            raise Question(
                f"{said} Some of those are in the future. {advice} Or leave the column unread, "
                f"with {option(role, IGNORE)}.",
                blanks={"date_order": BLANK},
                meanwhile={role: IGNORE, "birth_month": None},
            )
        sheet.doubt("date_order", said, f"{advice} If not, use {option('date_order', SERIAL)}.")
    too_early = days.year < EARLIEST
    sheet.report(header, dates.index[dates > tomorrow], "is in the future")
    sheet.report(header, days.index[too_early], "is too early; was only a year typed in the cell?")
    return days[(dates <= tomorrow) & ~too_early]


def _how_to_say_the_form() -> str:
    forms = " or ".join(option("date_order", form) for form in RUN_TOGETHER)
    return f"If they are dates with no separators, say how they are written, with {forms}."


def _is_a_serial_day(text: str) -> bool:
    return bool(re.fullmatch(r"0?\d{5}", text)) and int(text) in SPREADSHEET_DAYS


def _about_swapped_days(cells: pd.Series, days: pd.DataFrame, header: Header) -> list[Caution]:
    """Excel converts the dates that it can read in its own order, and leaves the others as text."""
    is_converted = cells.astype(str).str.match(r"\d{4}-")
    if is_converted.nunique() < 2 or not (is_converted == (days.day <= 12)).all():
        return []
    said = (
        f"In '{header.name}', the dates up to the 12th of a month are stored as dates, and the "
        "rest as text. A spreadsheet does that when it has swapped their days and months."
    )
    return [Caution("date_order", said, advice="Check some against your records.")]


def _column_for(sheet: Columns, role: str, is_needed: bool) -> Header | None:
    found = sheet.called(role)
    found = [header for header in found if word(header.name) != word(sheet.options.age)]
    if len(found) > 1 and is_needed:
        raise names.ambiguity(role, found)
    return found[0] if len(found) == 1 else None


def _days(cells: pd.Series, header: Header, role: str, sheet: Columns) -> pd.DataFrame:
    """The year, month and day of each cell that can be read."""
    given = sheet.options.date_order
    readings = {
        order: {text: _day(text, order, role, sheet.day_zero) for text in cells.unique()}
        for order in (DATE_ORDERS if given in (None, SERIAL) else [given])
    }
    # A file has one order, so a date such as 25/3 settles all the others.
    most = max(sum(map(bool, days.values())) for days in readings.values())
    first, *others = (days for days in readings.values() if sum(map(bool, days.values())) == most)
    for other in others:
        if unclear := [text for text in first if first[text] != other[text]]:
            either = " or ".join(option("date_order", order) for order in DATE_ORDERS)
            raise Question(
                f"In '{header.name}', the day and the month could be either way round, as in "
                f"'{unclear[0]}'. Say which, with {either}.",
                blanks={"date_order": BLANK},
                meanwhile={"date_order": DATE_ORDERS[0]},
            )
    days = cells.map(first.get).dropna()
    return pd.DataFrame(list(days), index=days.index, columns=["year", "month", "day"])


def _day(text: str, order: str, role: str, day_zero: dt.date) -> Day | None:
    text = re.sub(r"[ t]\d+:\d.*|(?<=\d)(st|nd|rd|th|er)\b|\bde\b", "", word(text))
    parts = re.findall(r"\d+|[a-z]+", text)
    if order in RUN_TOGETHER and re.fullmatch(r"\d{3,8}", text):
        parts = _apart(text, order)
    elif re.fullmatch(r"(19|20)\d{6}", text):
        parts = _apart(text, "yymmdd")
    elif _is_a_serial_day(text):
        return (day_zero + dt.timedelta(int(text))).timetuple()[:3]
    order = RUN_TOGETHER.get(order, order)
    numbers = [int(part) for part in parts if part.isdecimal()]
    words = [part for part in parts if len(part) < 10]
    named = [month for it in words for month, start in enumerate(MONTHS, 1) if re.match(start, it)]
    match numbers, named:
        case [month], [] if role == "month":
            return _checked(2000, month)
        case [] | [_], [month]:  # in "Apr-09" the number may be a day or a year
            return _checked(2000, month)
        case [_, _], [] if max(numbers) > 1000:
            return _checked(max(numbers), min(numbers))
        case [year, day], [month] if year > 1000 or order == "year_first":
            return _checked(year, month, day)
        case [day, year], [month]:
            return _checked(year, month, day)
        case [year, month, day], [] if year > 1000 or order == "year_first":
            return _checked(year, month, day)
        case [day, month, year], [] if order == "day_first":
            return _checked(year, month, day)
        case [month, day, year], []:
            return _checked(year, month, day)
    return None


def _apart(digits: str, form: str) -> list[str]:
    """A spreadsheet drops the leading zeros of 030214. The year may have four digits."""
    digits = digits.zfill(6 if len(digits) < 7 else 8)
    if form == "yymmdd":
        return [digits[:-4], digits[-4:-2], digits[-2:]]
    return [digits[:2], digits[2:4], digits[4:]]


def _checked(year: int, month: int, day: int | None = None) -> Day | None:
    if year < 100:
        year += 1900 if year >= 50 else 2000
    with suppress(ValueError, OverflowError):
        if 1800 < dt.date(year, month, 1 if day is None else day).year < 2200:
            return year, month, day or 0
    return None


def with_part_year(fish: pd.DataFrame, caught: pd.DataFrame, sheet: Columns) -> pd.DataFrame:
    """The fish with their dates, and with whatever the options add to their ages."""
    birth_month = sheet.options.birth_month
    age_offset = sheet.options.age_offset
    caught = caught.reindex(fish.index)
    dated = fish.assign(**caught)
    if birth_month is not None or age_offset is not None:
        _require_what_it_needs(dated, sheet)
        dated = add_part_year(dated, birth_month=birth_month, age_offset=age_offset)
        if birth_month is not None and (age_offset or 0) % 1:
            said = "birth_month and age_offset both added a part of a year, which counts it twice."
            sheet.doubt("age_offset", said, advice="Leave out age_offset.")
        sheet.choices += _what_was_added(dated, birth_month, age_offset)
    # A column that the user kept under one of these names stays as the file has it.
    return dated.assign(**fish.filter(list(caught)))


def _require_what_it_needs(fish: pd.DataFrame, sheet: Columns) -> None:
    if "age" not in fish:
        raise DataError(
            "birth_month and age_offset add to the ages, and no column was taken for the age. Name "
            f"one with {option('age', 'COLUMN')}."
        )
    if sheet.options.birth_month is None:
        return
    if "month" not in fish:
        raise DataError(
            "birth_month needs the date or the month of capture. Name its column with "
            f"{option('date', 'COLUMN')} or {option('month', 'COLUMN')}. If there is none, "
            f"{option('age_offset', 0.5)} in its place adds half a year to every age."
        )
    bands = fish_of_bands(fish)
    if bands is not None and fish.month.groupby(bands).nunique().max() == 1:
        raise DataError(
            "These rows are bands, which did not form on the day of capture. Leave out birth_month."
        )


def _what_was_added(
    fish: pd.DataFrame, birth_month: int | None, age_offset: float | None
) -> list[str]:
    said = []
    if birth_month is not None:
        birthday = f"1 {calendar.month_name[birth_month]}"
        said.append(
            f"Each age in whole years was taken for a number of birthdays, and the time from "
            f"{birthday} until capture was added to it."
        )
        if undated := (fish.age.notna() & fish.month.isna()).sum():
            said.append(f"The {undated:,} aged fish with no date were given the mean of that time.")
    if age_offset:
        said.append(f"A constant of {age_offset:g} years was added to every age.")
    return said
