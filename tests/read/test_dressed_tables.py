"""Any table of fish, dressed as people dress them, is read as those fish or else is doubted."""

import ast
import csv
import datetime as dt
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

import openpyxl
import pandas as pd
from hypothesis import given, note
from hypothesis import strategies as st
from pytest import approx

import paperlib as pl
import papertools as pt

NAMES = {
    "tag": ["Tag", "ID", "Fish no", "Code"],
    "site": ["Site", "Bay"],
    "date": ["Date", "Capture date"],
    "sex": ["Sex", "Sexo"],
    "length": ["TL", "Length", "Length (cm)", "Fork length", "Lenght", "Length on deck"],
    "weight": ["Weight", "Weight (kg)", "WEIGT"],
    "age": ["Age", "Edad", "Vertebral age"],
    "mature": ["Mature", "Maturity"],
}
UNDER = {
    "sex": ["", "F/M", "text"],
    "length": ["cm", "centimeters (cm)", "numeric"],
    "weight": ["kg"],
    "mature": ["0/1", "flag"],
}
READ = ["sex", "length", "weight", "age", "mature"]
TITLES = [
    [],
    ["Survey of 2019"],
    ["Age and length"],
    ["Sharks", "", "checked by Ana"],
    ["Trip", 12],
]
SIDE_TABLES = [
    [["Key"], ["F", "female"], ["M", "male"]],
    [["Sex", "n"], ["F", 12], ["M", 9]],
    [["Age", "Mean length"], [1, 52.5], [2, 70.25]],
    [["R1", "R2", "Both"], [17, 14, 12], [0.85, 0.7, 0.6]],
]
OFFER = re.compile(r"\b(\w+)=('[^']*'|\d+)")


@dataclass
class Sheet:
    fish: pd.DataFrame  # the truth
    rows: list[list]
    delimiter: str  # or "xlsx"

    def saved(self, folder):
        if self.delimiter == "xlsx":
            book = openpyxl.Workbook()
            for row in self.rows:
                book.active.append([None if cell == "" else cell for cell in row])
            book.save(folder / "fish.xlsx")
            return folder / "fish.xlsx"
        width = max(map(len, self.rows))
        with (folder / "fish.csv").open("w", newline="", encoding="utf-8") as file:
            for row in self.rows:
                cells = [self.typed(cell) for cell in row] + [""] * (width - len(row))
                csv.writer(file, delimiter=self.delimiter).writerow(cells)
        return folder / "fish.csv"

    def typed(self, cell):
        if isinstance(cell, dt.date):
            return cell.strftime("%d/%m/%Y" if self.delimiter == ";" else "%Y-%m-%d")
        if isinstance(cell, float):
            return f"{cell:g}".replace(".", "," if self.delimiter == ";" else ".")
        return cell


@st.composite
def one_fish(draw, number):
    age = draw(st.integers(0, 15))
    length = round(150 - 100 * 0.8**age + draw(st.integers(-80, 80)) / 10, 1)
    fish = {
        "tag": f"S{number}",
        "site": draw(st.sampled_from(["North", "South"])),
        "date": dt.date(2020, 1, 1) + dt.timedelta(draw(st.integers(0, 700))),
        "sex": draw(st.sampled_from("FM")),
        "length": length,
        "weight": round(4e-6 * length**3, 2),
        "age": age,
        "mature": int(length > 110),
    }
    if draw(st.integers(0, 7)) == 7:  # an odd one
        oddities = {
            "tag": f"LG_{number}_x",
            "site": "Lone Rock",
            "sex": "",
            "date": "",
            "weight": "",
        }
        oddities |= {"age": "", "mature": "", "length": round(length + 0.05, 2)}
        fish |= {name: oddities[name] for name in draw(st.sets(st.sampled_from(list(oddities))))}
    return fish


def footer(draw, fish):
    """Rows of totals, a tally or a note."""
    numbers = fish.reindex(columns=["length", "weight", "age"]).apply(
        pd.to_numeric, errors="coerce"
    )
    rows = []
    for label, name in draw(
        st.lists(st.sampled_from([("Mean", "mean"), ("Total", "sum"), ("", "mean")]), max_size=2)
    ):
        values = numbers.agg(name).dropna().round(3)
        rows.append([float(values[c]) if c in values else "" for c in fish])
        rows[-1][0] = rows[-1][0] or label
    if "sex" in fish and (tally := fish.sex[fish.sex != ""].value_counts()).min() > 1:
        rows += [[], *map(list, tally.items())] * (len(tally) > 1 and draw(st.booleans()))
    if draw(st.booleans()):
        rows.append(["Measured on deck, by the observers"])
    if len(fish.columns) > 2 and draw(st.booleans()):
        rows += [[], [*[""] * (len(fish.columns) - 2), "Share ripe", 0.7119]]
    return rows


@st.composite
def sheets(draw):
    present = {"length", *draw(st.sets(st.sampled_from(list(NAMES)), min_size=2))}
    columns = [name for name in NAMES if name in present]
    fish = pd.DataFrame(
        [draw(one_fish(i)) for i in range(1, draw(st.integers(12, 25)))], dtype=object
    )
    fish = fish[columns]
    header = [draw(st.sampled_from(NAMES[name])) for name in columns]
    body = fish.to_numpy().tolist()
    for at in draw(st.lists(st.integers(1, len(body) - 1), max_size=2)):
        body.insert(at, draw(st.sampled_from([[], header])))
    units = [[draw(st.sampled_from(UNDER.get(name, [""]))) for name in columns]]
    table = [header, *units * draw(st.integers(0, 1)), *body]
    table += [[]] * draw(st.integers(0, 2)) + footer(draw, fish)
    if side := draw(st.sampled_from([None, *SIDE_TABLES])):
        for at, beside in enumerate(side, draw(st.integers(0, 2))):
            table[at] = [*table[at], *[""] * (len(header) + 1 - len(table[at])), *beside]
    titles = draw(st.lists(st.sampled_from(TITLES), max_size=2))
    return Sheet(fish, [*titles, *table], draw(st.sampled_from([",", ";", "\t", "xlsx"])))


@st.composite
def sheets_of_several_rows(draw):
    """A row for each band or each read, with the fish's own cells on all, the first or the last."""
    own = [name for name in ("tag", "sex", "weight") if draw(st.booleans())] + ["length"]
    fish = pd.DataFrame([draw(one_fish(i)) for i in range(1, draw(st.integers(12, 25)))])
    fish["tag"] = [f"S{i}" if i != 7 else "" for i in fish.index]
    fish["length"] += fish.index  # fish that are alike in every way cannot be told apart
    are_bands = draw(st.booleans())
    names = [["Reader", "Age"], ["Initials", "Age"]]
    if are_bands:
        names = [["Band", "Band radius"], ["Ring", "Distance"], ["Year", "Distance"]]
    rows = [[NAMES[name][0] for name in own] + draw(st.sampled_from(names))]
    zero = 2000 if "Year" in rows[0] else 0
    way = draw(st.sampled_from([1, -1]))
    named = draw(st.sampled_from([slice(None), slice(1), slice(-1, None)]))
    for i, cells in enumerate(fish[own].to_numpy().tolist()):
        bands = [[zero + band, 2.5 + band + i / 100] for band in range(1, 2 + i % 6)][::way]
        parts = bands if are_bands else [["AB", i % 9], ["JS", i % 8]]
        rows += [[*(cells if part in parts[named] else [""] * len(own)), *part] for part in parts]
    return Sheet(fish, rows, draw(st.sampled_from([",", ";", "xlsx"])))


def read(sheet, **options):
    """The reading, or the stop. Any error but a DataError fails the test."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            return pt.read_report(sheet.saved(Path(folder)), **options)
        except pl.DataError as stop:
            return stop


def as_values(fish):
    return fish.astype(object).where(fish.notna() & (fish != ""), None).to_numpy().tolist()


@given(sheets())
def test_the_fish_are_read_exactly_or_there_is_a_stop_or_a_warning(sheet):
    reading = read(sheet)
    note(reading)
    if isinstance(reading, pl.DataError):
        return
    doubted = {caution.kind for caution in reading.warnings}
    # A warning about one column excuses no other.
    if doubted <= {*READ, "reads"} - {"length"}:
        truth = sheet.fish.filter(READ).drop(columns=doubted, errors="ignore")
        if "WEIGT" in set(reading.columns.column):  # the table of columns points that one out
            truth = truth.drop(columns="weight")
        assert as_values(reading.specimens.reindex(columns=list(truth))) == as_values(truth)


@given(sheets_of_several_rows())
def test_a_fish_that_fills_several_rows_counts_once_at_least_after_the_advice(sheet):
    reading = read(sheet)
    said = str(reading) if isinstance(reading, pl.DataError) else " ".join(reading.warnings)
    if offer := re.search(r"band='(\w+)'", said):
        reading = read(sheet, band=offer[1])
    note(reading)
    assert list(reading.specimens.length) == approx(list(sheet.fish.length))
    if "read_1" in reading.specimens:
        assert list(reading.specimens.read_1) == list(sheet.fish.index % 9)


@given(sheets() | sheets_of_several_rows())
def test_every_answer_that_is_offered_is_accepted_and_ends_its_question(sheet):
    first = read(sheet)
    is_a_stop = isinstance(first, pl.DataError)
    asked = str(first).split("\n\n")[:-1] or [str(first)] if is_a_stop else first.warnings
    for question in asked:
        for name, value in OFFER.findall(question):
            if not re.search("_'|_,|COLUMN|LETTER|1=", value):  # those are for the user to fill in
                again = read(sheet, **{name: ast.literal_eval(value)})
                note(f"{question}\n{name}={value}\n{again}")
                assert question.lstrip("0123456789. ") not in str(again)
                assert "There is no column" not in str(again)


@given(
    st.lists(
        st.lists(st.text('0123456789.,;-+ "AgeTLSx\t\x00é', max_size=6), max_size=5), max_size=8
    )
)
def test_rubbish_under_a_header_raises_nothing_but_a_data_error(rows):
    found = read(Sheet(pd.DataFrame(), [["Tag", "Date", "TL", "Age", "Mature"], *rows], ","))
    assert isinstance(found, pl.DataError) or len(found.specimens) > 0
