"""Each column's role, and its values as they were understood."""

import pytest
from support import FIELD_FILES

import paperlib as pl
import papertools as pt


def shown(tmp_path, content, **options):
    (tmp_path / "fish.csv").write_text(content, encoding="utf-8")
    return pt.read_report(tmp_path / "fish.csv", **options).columns.set_index("letter")


def test_values_are_shown_as_they_were_understood(tmp_path):
    content = (
        "Sex;TL (cm);Age (months);Stage;Date;Site;Empty\n"
        "1;50,5;6;I;25/3/2020;North;\n2;1.200,5;18;III;4/3/2021;South;\n2;NA;24;II;;north;\n"
    )
    table = shown(tmp_path, content, sex_codes="1=M,2=F", stages="I=0,II=NA,III=1")
    assert list(table.filled) == [3, 2, 3, 3, 2, 3, 0]
    assert list(table.holds) == [
        "1 = male (1), 2 = female (2)",
        "50.5 to 1200.5 cm",
        "0.5 to 2 years",
        "I = immature (1), II = left out (1), III = mature (1)",
        "2020-03-25 to 2021-03-04",
        "North (2), South (1)",
        "",
    ]
    assert list(table.role) == ["sex", "length", "age", "mature", "date", "", ""]


def test_an_unread_column_shows_its_range_and_what_it_may_be(tmp_path):
    rows = "".join(f"{50 + i},{i},{weight}\n" for i, weight in enumerate([9, 10, 2, 3, 4, 5, "x"]))
    weight = shown(tmp_path, f"TL,Age,WEIGT\n{rows}").loc["C"]
    assert list(weight[["read_as", "holds", "perhaps"]]) == [
        "not used",
        "2 to 10; also x (1)",
        "weight",
    ]


def test_columns_whose_rows_were_gathered_are_still_listed():
    path = FIELD_FILES / "header_spaces_rows_tabs.txt"
    table = pt.read_report(path, band="ring").columns
    assert list(table.letter.unique()) == list("ABCDEF") and set(table.filled) == {48}
    assert list(table.read_as[-2:]) == ["band", "not used"]


def test_a_stop_shows_every_column_and_keeps_a_rows_values_together(tmp_path):
    with pytest.raises(pl.DataError) as stop:
        shown(tmp_path, "Sex,TL,FL,Note\nM,50,45,\nM,60,55,\nF,70,65,gravid\n")
    assert "(blank) | (blank) | gravid" in str(stop.value)
    with pytest.raises(pl.DataError, match=r"Maturity .* U \(50\)\n.* Visual_maturity .* 0 \(14\)"):
        pt.read_report(FIELD_FILES / "placeholder_maturity.csv")
