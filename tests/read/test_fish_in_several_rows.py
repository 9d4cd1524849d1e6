"""One rule finds a fish that fills several rows, and leaves strangers of one size apart."""

import numpy as np
import pandas as pd
import pytest

import paperlib as pl
import papertools as pt

RANDOM = np.random.default_rng(0)
AGES = RANDOM.integers(1, 12, 30)
FISH = pd.DataFrame({"Tag": [f"S{i}" for i in range(30)], "Age": AGES})
FISH["TL"] = (150 - 100 * 0.8**AGES + RANDOM.normal(0, 4, 30)).round(2)
BANDS = FISH.loc[FISH.index.repeat(AGES)].reset_index(drop=True)
BAND = BANDS.groupby("Tag").cumcount() + 1
LAYOUTS = {
    "Year": BANDS.assign(Year=2015 - BANDS.Age + BAND),
    "Mark": BANDS.assign(Mark="R" + BAND.astype(str)),
    "Ring": BANDS.assign(Ring=BAND, Age=BAND),
    "Age": BANDS.assign(Age=BAND)[::-1],
    "Tissue": FISH.merge(pd.DataFrame({"Tissue": ["liver", "muscle"]}), how="cross"),
}


@pytest.fixture
def read(tmp_path):
    def read_table(table, **options):
        table.to_csv(tmp_path / "fish.csv", index=False)
        return pt.read_report(tmp_path / "fish.csv", **options)

    return read_table


def pairs(fish):
    return sorted(zip(fish.length, fish.age, strict=True))


@pytest.mark.parametrize("column", LAYOUTS)
def test_the_column_that_tells_the_rows_apart_is_offered_and_gives_the_fish(read, column):
    tagged = LAYOUTS[column]
    untagged = tagged.drop(columns="Tag")
    with pytest.raises(pl.DataError, match=f"band='{column}'"):
        read(tagged)
    [caution] = read(untagged).warnings
    assert f"band='{column}'" in caution.advice
    for table in (tagged, untagged):
        reading = read(table, band=column)
        assert pairs(reading.specimens) == sorted(zip(FISH.TL, AGES, strict=True))
        assert not reading.warnings
        assert len(read(table, band="none").specimens) == len(table)


def test_bands_with_neither_a_tag_nor_a_number_are_noticed(read):
    table = BANDS.drop(columns="Tag").assign(Width=BAND + BANDS.index / 1000)
    assert "band='Width'" in read(table).warnings[0]
    assert len(read(table, band="Width").specimens) == 30


def test_a_column_that_numbers_the_rows_is_no_count_and_hides_no_bands(read):
    table = LAYOUTS["Year"].drop(columns="Tag").assign(No=BANDS.index + 1)
    assert "band='Year'" in read(table).warnings[0]


@pytest.mark.parametrize("stacked", [False, True])
def test_untagged_reads_are_gathered_under_any_name(read, stacked):
    table = pd.concat([FISH.assign(Reader="AB"), FISH.assign(Reader="JS", Age=AGES + AGES % 2)[3:]])
    table = table.drop(columns="Tag") if stacked else table.drop(columns="Tag").sort_index()
    renamed = table.rename(columns={"Reader": "Initials"})
    assert "band='Initials'" in read(renamed).warnings[0]
    for fish in (read(table).specimens, read(renamed, band="Initials").specimens):
        assert list(fish.read_1) == list(AGES)
        assert list(fish.read_2.dropna()) == list(AGES + AGES % 2)[3:]


@pytest.mark.parametrize("order", [["Haul"], ["TL", "Age"], ["Haul", "TL"], ["Age", "TL"]])
@pytest.mark.parametrize("number", ["Hook", "ID"])
def test_many_strangers_of_one_size_stay_apart_however_they_are_sorted(read, order, number):
    random = np.random.default_rng(1)
    table = pd.DataFrame({"Haul": random.integers(1, 60, 900), "Age": random.integers(0, 5, 900)})
    table["TL"] = (30 - 20 * 0.7**table.Age + random.normal(0, 1.5, 900)).round()
    table["Reader"] = random.choice(["AB", "JS"], 900)
    table = table.sort_values(order)
    table[number] = table.groupby("Haul").cumcount() + 1
    reading = read(table)
    assert len(reading.specimens) == 900
    assert "band" not in [caution.kind for caution in reading.warnings]


def test_neighbours_of_one_length_do_not_hide_the_reads(read):
    fish = FISH.head(12).assign(TL=[*FISH.TL[:11], FISH.TL[10]]).drop(columns="Tag")
    table = fish.merge(pd.DataFrame({"Reader": ["AB", "JS"]}), how="cross")
    assert list(read(table).specimens.read_2) == list(AGES[:12])


def test_a_long_file_that_is_sorted_by_band_keeps_its_radii(read):
    fish = pd.DataFrame({"Tag": range(3000), "TL": 50 + np.arange(3000) % 70, "Radius": 9})
    bands = fish.merge(pd.DataFrame({"Band": [1, 2], "Band radius": [3, 5]}), how="cross")
    found = read(bands.sort_values("Band")).specimens
    assert (len(found), found.radius_2.mean()) == (3000, 5)


def test_copies_of_a_fish_can_be_counted_once_by_their_tag(read):
    with pytest.raises(pl.DataError, match="band='Tag'"):
        read(pd.concat([FISH, FISH]))
    assert read(pd.concat([FISH, FISH]), band="Tag").specimens.equals(read(FISH).specimens)


TISSUES = LAYOUTS["Tissue"].drop(columns="Tag")
HIDDEN = {
    "a tag for each row": TISSUES.assign(ID=[f"L{i}" for i in TISSUES.index]),
    "a weight for each row": TISSUES.assign(Mass=TISSUES.index + 1),
    "two columns": TISSUES.merge(pd.DataFrame({"Metal": ["Hg", "Cd", "Pb"]}), how="cross"),
    "blocks, in whole units": TISSUES.round(-1).assign(Age=1).sort_values("Tissue", kind="stable"),
}


@pytest.mark.parametrize("layout", HIDDEN)
def test_nothing_else_in_the_rows_hides_a_fish_that_fills_several(read, layout):
    assert "band='Tissue'" in read(HIDDEN[layout]).warnings[0]
    assert len(read(HIDDEN[layout], band="Tissue").specimens) == 30


def test_recaptures_that_grew_are_not_said_to_keep_one_length(read):
    again = FISH.head(9).assign(Age=FISH.Age + 2, TL=FISH.TL + 9)
    assert len(read(pd.concat([FISH, again])).specimens) == 39


def test_the_advice_to_keep_one_read_keeps_the_rows_that_were_chosen(read):
    table = FISH.merge(pd.DataFrame({"Reader": ["A", "A", "B"], "Read": [1, 2, 1]}), how="cross")
    assert "where='Reader=A; Read=1'" in read(table, where="Reader=A").notes[0]
