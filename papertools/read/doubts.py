"""Checks on the values that were read, which catch what no list of names can."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd

from paperlib.cautions.caution import Caution
from paperlib.errors import first_few
from paperlib.results.formatting import plural
from paperlib.specimens.observations import IS_BAND
from paperlib.specimens.vocabulary import MATURITY, MISSING, word
from papertools.read import reshaping
from papertools.read.columns import PER_YEAR, UNLIKELY, Columns
from papertools.read.grid import Grid
from papertools.read.headers import UNITS, Header, Roles, tidy
from papertools.read.layout import BLOCK_TITLE
from papertools.read.offers import offers
from papertools.read.options import BLANK, Question, option
from papertools.read.workbook import UNCALCULATED

UNIT_JUMP = 6  # between fish of one age, or between one length and the next
SAME_FISH = 0.9  # the least correlation of two lengths that were taken from the same fish


def require_an_age(sheet: Columns, roles: Roles) -> None:
    """An age rises with the reads. A column that does not, such as a flag, loses that role."""
    reads = [header for header in roles.get("reads", []) if header not in roles.get("age", [])]
    if "age" not in roles or not reads:
        return
    header = roles["age"][0]
    words = sheet.words(header).dropna()
    ages = sheet.as_numbers(header)
    counts = sheet.as_numbers(reads[0])
    is_a_flag = words.isin(MATURITY).all() and counts.quantile(0.75) > 2 and not ages.gt(1).any()
    pairs = pd.concat([ages, counts], axis=1).dropna()
    can_tell = len(pairs) >= 10 and pairs.nunique().min() > 1 and (ages - counts).abs().median() > 2
    is_unrelated = can_tell and pairs.corr("spearman").iloc[0, 1] < 0.3
    if not (is_a_flag or is_unrelated):
        return
    said = f"'{header.name}' does not agree with the reads in '{reads[0].name}'"
    if sheet.options.age is None:
        del roles["age"]
        advice = f"To fit growth, name the column of ages, as in {option('age', reads[0].name)}."
        sheet.doubt("age", f"{said}, so it was not taken for the age.", advice)
    else:
        said += ", but was used as the age, as you asked."
        sheet.doubt("odd_ages", said, advice="Check both columns.")


def set_aside_other_fish(sheet: Columns, roles: Roles) -> None:
    """A second column of the same length may belong to a second table, beside the first."""
    if "length" not in roles:
        return
    own = roles["length"][0]
    for other in sheet.layout.headers:
        is_alike = other.role == "length" and other.length_type == own.length_type
        is_another = other.position != own.position and sheet.words(other).notna().any()
        if not (is_alike and (other.unit, other.rank) == (own.unit, own.rank) and is_another):
            continue
        sheet.doubt(
            "second_table",
            f"Columns {own.letter} and {other.letter} both hold lengths of one kind, and the "
            f"results are for those in {own.letter}. If {other.letter} has other fish, such "
            "as the other sex, they are left out.",
            advice="To use them, put the tables under each other, beside a column that gives "
            "the sex or site.",
        )
        lengths = pd.concat([sheet.as_numbers(own), sheet.as_numbers(other)], axis=1)
        role = str(other.length_type).replace(" ", "_")
        if lengths.corr().iloc[0, 1] < SAME_FISH and roles.get(role) == [other]:
            del roles[role]


def stop_at_bad_cells(sheet: Columns) -> None:
    if not sheet.bad or sheet.options.bad_cells == "skip":
        return
    lines = [f"  row {row}, {problem}" for row, problem in sheet.problems()]
    lines[20:] = [f"  and {len(lines) - 20:,} more"] if len(lines) > 20 else []
    remedy = (
        "Correct each cell in your spreadsheet, and save it. Or blank them all with "
        f"{option('bad_cells', 'skip')}."
    )
    texts = Counter((header.name, text) for _, header, text, _ in sheet.bad)
    marks = [(name, text) for (name, text), _ in texts.most_common() if _may_be_a_mark(text)]
    blanks = {}
    if any(text.endswith(UNCALCULATED) for _, text in texts):
        lines = lines[:3]
        remedy = "Open the file in a spreadsheet, recalculate it, and save it."
    elif not any(text for _, text in texts):
        remedy = f"Fill them in, or leave those rows out with {option('bad_cells', 'skip')}."
        blanks = {"bad_cells": BLANK}
    elif marks:
        name, text = marks[0]
        # A mark such as 0 may be a true value in another column.
        mark = f"{name}: {text}" if text[:1].isdigit() else text
        earlier = sheet.options.missing
        before = f"{earlier}; " if isinstance(earlier, str | int | float) else ""
        remedy += f" If '{text}' marks a missing value, use {option('missing', before + mark)}."
        is_the_only_one = len({text for _, text in texts}) == 1
        blanks = {"missing": before + BLANK} if is_the_only_one else {"bad_cells": BLANK}
    raise Question(
        "\n".join(["Some cells cannot be used:", *lines, remedy]),
        blanks=blanks,
        meanwhile={"bad_cells": "skip"},
    )


def _may_be_a_mark(text: str) -> bool:
    """A word, a zero, a negative number or a row of nines. "7o.5" is a slip of the finger."""
    return bool(re.fullmatch(r"\D+|[-−]\d[\d.,]*|0[0.,]*|9[9.,]+0*|#.*", text))


def what_missing_blanked(sheet: Columns, used: list[Header]) -> Iterator[str]:
    """A mark may also be some fish's true value."""
    for header in dict.fromkeys(used) if sheet.options.missing is not None else ():
        cells = sheet.layout.column(header).map(tidy)[sheet.words(header).isna()]
        if len(marked := cells[~cells.map(word).isin(MISSING)]):
            yield (
                f"As asked, {len(marked):,} {plural('cell', len(marked))} with "
                f"{first_few(map(repr, marked.unique()))} in '{header.name}' counted as missing "
                f"({plural('row', len(marked))} {first_few(marked.index)})."
            )


def about(
    sheet: Columns, roles: Roles, fish: pd.DataFrame, grid: Grid, is_counted: bool
) -> Iterator[Caution]:
    """What may be right as it stands, and would spoil the results if it is not."""
    if unseen := sorted(set(grid.hidden) & set(fish.index)):
        yield Caution(
            "hidden_rows",
            f"{len(unseen):,} rows are hidden or filtered out in the sheet "
            f"({first_few(unseen)}), and were used.",
            advice="To leave them out, delete them, or choose rows with "
            f"{option('where', 'COLUMN=VALUE')}.",
        )
    used = [header for found in roles.values() for header in found]
    counts = [] if is_counted else reshaping.possible_counts(sheet)
    yield from (reshaping.count_advice(header) for header in counts if header not in used)
    yield from _about_blocks(sheet, grid)
    if "mature" in fish:
        is_blank = pd.concat(map(sheet.words, roles["mature"]), axis=1).isna().all(axis=1)
        is_meant = fish.mature.isna() & ~is_blank[fish.index].to_numpy()  # as by `stages`
        yield from _about_blank_maturity(fish[~is_meant])
    is_in_years = "age" in fish and not sheet.units.get(roles["age"][0].position)
    if is_in_years and not fish.age.max() > UNLIKELY:  # or that has been said
        yield from _about_the_title(sheet, grid)
    if fish.attrs.get("means"):
        name = roles["length"][0].name
        yield Caution("means", f"The lengths in '{name}' are means, not those of single fish.")
        if "length_sd" not in roles and any(h.role == "sd" for h in sheet.layout.headers):
            yield Caution(
                "no_sd",
                "No SD was used.",
                advice="That of length must come after the mean length, with no other "
                "measurement between them, and be in the same unit.",
            )
    if not {"length", "mature", "read_2"} & set(fish) and sheet.options.length is None:
        yield Caution(
            "length",
            "No column was taken for the length, so there is little to analyse.",
            advice=f"Name one with {option('length', 'COLUMN')}. If each sex or site has its "
            "own column of lengths, put them under each other in one column, beside one that "
            "gives the sex or site.",
        )
    yield from reshaping.unnamed_fish(fish, sheet, used)
    yield from offers(sheet, fish, used)
    if IS_BAND in fish and fish[IS_BAND].any():
        yield Caution(
            "bands",
            "These rows are back-calculated bands, several from each fish. A growth curve "
            "allows for that, but any count of fish is a count of rows.",
        )
    if "length" in fish and fish.length.count() > 5:
        sizes = np.sort(fish.length.dropna())
        aged = fish.query("age >= 1").groupby("age").length if "age" in fish else None
        mixed = aged is not None and (aged.max() / aged.min() > UNIT_JUMP).sum() > 1
        if mixed or np.max(sizes[3:-1] / sizes[2:-2]) > UNIT_JUMP:
            yield Caution(
                "mixed_units",
                f"Some lengths in '{roles['length'][0].name}' are over {UNIT_JUMP} times "
                "those of similar fish.",
                advice="Check that they are all in one unit.",
            )


def _about_blocks(sheet: Columns, grid: Grid) -> Iterator[Caution]:
    rows = [row for row, why in sheet.layout.left_out.items() if why == BLOCK_TITLE]
    titles = [f"'{''.join(map(tidy, grid.rows[row - 1]))}' in row {row}" for row in rows]
    if titles:
        yield Caution(
            "blocks",
            f"The table starts again under a title ({first_few(titles)}), and all its blocks "
            "were pooled.",
            advice="If the titles give the sex, site or species, put that in a column.",
        )


def _about_blank_maturity(fish: pd.DataFrame) -> Iterator[Caution]:
    """Some sheets tick the mature fish, and leave the immature ones blank."""
    size = next((name for name in ("length", "age") if name in fish), None)
    if size is None:
        return
    if "sex" in fish:  # many studies stage only one sex
        staged = fish.sex[fish.mature.notna()].value_counts(normalize=True, dropna=False)
        fish = fish[fish.sex.isin(staged.index[staged > 0.1])]
    blank = fish[size][fish.mature.isna()].dropna()
    mature = fish[size][fish.mature == 1]
    immature = (fish.mature == 0).sum()
    if len(blank) > immature and blank.median() < mature.quantile(0.25):
        yield Caution(
            "blank_maturity",
            f"Maturity is blank for {len(blank):,} fish, and they are left out of the ogives. "
            f"They are mostly {'smaller' if size == 'length' else 'younger'} than the mature "
            "fish, and outnumber those marked immature.",
            advice="If a blank means immature, fill it in, or maturity will seem to come too "
            "early.",
        )


def _about_the_title(sheet: Columns, grid: Grid) -> Iterator[Caution]:
    above = [n for n, why in sheet.layout.left_out.items() if why == "above the header"]
    title = word(" ".join(str(cell) for n in above for cell in grid.rows[n - 1]))
    found = re.search(r"\b(ages?|edad|idade)\b\W*(\w+ ){0,2}?(in|en|em) (\w+)", title)
    if found and (unit := UNITS.get(found[4])) in PER_YEAR:
        yield Caution(
            "age_unit",
            f"The title says that ages are in {unit}, but they were taken to be in years.",
            advice=f"If the title is right, use {option('age_unit', unit)}.",
        )
