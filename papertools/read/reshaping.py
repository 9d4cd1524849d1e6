"""Files in which a row is not one fish: a row for many fish, or several rows for one."""

import re

import numpy as np
import pandas as pd

from paperlib import _released
from paperlib.cautions.caution import Caution
from paperlib.errors import DataError, first_few
from paperlib.specimens.recurring import are_one_fish_each
from paperlib.specimens.vocabulary import MATURITY, SEXES, word
from papertools.read import grid, headers, tags
from papertools.read.columns import Columns
from papertools.read.headers import Header, Roles
from papertools.read.offers import may_count
from papertools.read.options import BLANK, IGNORE, Question, as_choices, choices_text, option
from papertools.read.several_rows import fish_of_rows, require_one_length

__getattr__ = _released.former_names(__name__)


def possible_counts(sheet: Columns) -> list[Header]:
    """Columns that may say how many fish a row stands for. One that numbers the rows does not."""
    found = []
    for header in sheet.layout.headers if sheet.options.count is None else ():
        if may_count(header, sheet):
            values = sheet.as_numbers(header)
            serial = len(values) > 2 and values.is_unique and (values.diff() == 1).mean() > 0.5
            if values.notna().all() and values.min() >= 0 and values.max() > 1 and not serial:
                found.append(header)
    return found


def count_advice(header: Header) -> Caution:
    return Caution(
        "count",
        f"Column '{header.name}' may be a number of fish.",
        advice=f"If each row stands for that many, use {option('count', header.name)}; if a "
        f"row is one fish, use {option('count', IGNORE)}.",
    )


def counts_by_state(sheet: Columns, roles: Roles) -> tuple[Header, pd.Series] | None:
    """If one column counts the immature and another the mature: the first, and their total.

    `roles` then has the second as its maturity.
    """
    if sheet.options.count is not None or sheet.options.stages is not None:
        return None
    states: dict[float, Header] = {}
    for header in sheet.layout.headers:
        name = re.sub(r"^(n|no|number)\W+|\W*\(n\)$|s$", "", word(header.name))
        if len(name) > 3 and name in MATURITY:
            numbers = sheet.as_numbers(header)
            if (numbers % 1 == 0).all() and numbers.max() > 1:
                states[MATURITY[name]] = header
    if len(states) < 2:
        return None
    roles["mature"] = [states[1]]
    sheet.notes.append(f"'{states[0].name}' and '{states[1].name}' were read as numbers of fish.")
    counts = sheet.measurements({"count": states[0], "mature": states[1]})
    return states[0], pd.DataFrame(counts).sum(axis=1).astype(int)


def read_counts(sheet: Columns) -> tuple[Header, pd.Series] | None:
    wanted = sheet.options.count
    for header in headers.named(sheet.layout.headers, "count", wanted) if wanted else ():
        counts = sheet.measurements({"count": header})["count"]
        if (counts % 1 > 0).mean() > 0.5:
            raise Question(
                f"A count must be a whole number of fish, and '{header.name}' holds fractions. A "
                "catch rate or a percentage cannot be used. Name a column of the numbers that were "
                f"sampled, or use {option('count', IGNORE)}.",
                blanks={"count": BLANK},
                meanwhile={"count": IGNORE},
            )
        is_wrong = (counts % 1 > 0) | sheet.words(header).isna()
        sheet.report(header, counts.index[is_wrong], "is not a whole number of fish")
        if counts.sum() > grid.MAX_ROWS:
            raise DataError(
                f"Column '{header.name}' adds up to {counts.sum():,.0f} fish, over the limit of "
                f"{grid.MAX_ROWS:,}. Use the numbers measured, and not numbers raised to the catch."
            )
        if header.bare in SEXES and sum(h.bare in SEXES for h in sheet.layout.headers) > 1:
            said = f"Only the fish in '{header.name}' were read, and not those of the other sex."
            sheet.doubt("one_sex", said, "To use both, stack them, beside a column of their sex.")
        return header, counts.where(counts % 1 == 0, 0).astype(int)
    return None


def numbers_mature(sheet: Columns, roles: Roles, counts: pd.Series) -> pd.Series | None:
    """How many of each row's fish are mature, if that is what the maturity column holds."""
    if "mature" not in roles or sheet.options.stages is not None:
        return None
    header = roles["mature"][0]
    values = pd.to_numeric(sheet.words(header).str.rstrip("% "), errors="coerce")
    if is_a_share(header, values):
        return _from_shares(sheet, header, values, counts)
    if not values.max() > 1:
        return None
    mature = sheet.measurements({"mature": header})["mature"]
    if sheet.options.count is None:  # it stands beside the number immature, so a blank is none
        mature = mature.fillna(0)
    advice = f"If it holds stages, fill in {option('stages', '1=_,2=_')}."
    if (wrong := (mature > counts) | (mature % 1 > 0)).any():
        raise DataError(
            f"In row {wrong.idxmax()}, '{header.name}' cannot be how many of the row's fish are "
            f"mature. {advice}"
        )
    said = f"'{header.name}' was read as the number of mature fish in each row."
    # Stages 1 to 7 would pass for counts, where every row has enough fish.
    if mature.between(1, 9).all() and sheet.options.count is not None:
        sheet.doubt("stages", said, advice)
    elif sheet.options.count is not None:
        sheet.notes.append(said)
    return mature


def is_a_share(header: Header, values: pd.Series) -> bool:
    """Whether a column of maturity holds proportions or percentages."""
    return bool((values % 1 > 0).any() or ("%" in header.name and values.max() > 1))


def _from_shares(sheet: Columns, header: Header, shares: pd.Series, counts: pd.Series) -> pd.Series:
    scale = 100 if shares.max() > 1 else 1
    mature = (shares / scale * counts).round()
    # Halfway stages such as 2.5 would pass for percentages, but would not give whole fish.
    wrong = ((shares / scale - mature / counts).abs() > 0.011) | ~shares.between(0, scale)
    wrong &= sheet.words(header).notna() & (counts > 0)
    sheet.report(header, shares.index[wrong], "is not a share that this many fish can give")
    kind = "percentage" if scale == 100 else "proportion"
    sheet.notes.append(f"'{header.name}' was read as the {kind} mature among each row's fish.")
    return mature.mask(wrong)


def repeated(fish: pd.DataFrame, counts: pd.Series, mature: pd.Series | None) -> pd.DataFrame:
    """Each row as many times as it has fish, under its own number."""
    many = fish.loc[fish.index.repeat(counts[fish.index])]
    if mature is not None:
        so_far = many.groupby(level=0).cumcount().to_numpy()
        wanted = mature[many.index].to_numpy()
        many["mature"] = np.where(np.isnan(wanted), np.nan, so_far < wanted)
    return many


def one_row_each(fish: pd.DataFrame, sheet: Columns) -> pd.DataFrame:
    """Gather the rows of a file that has one for each read, and doubt any tags that repeat."""
    readers = [h for h in sheet.layout.headers if h.role == "reader"]
    reader = pd.DataFrame({h.name: sheet.words(h)[fish.index] for h in readers}, fish.index)
    reader = reader.loc[:, reader.nunique() > 1].fillna("")
    by_reader = not reader.empty and "age" in fish and "read_1" not in fish
    is_answered = IGNORE in (sheet.options.band, sheet.options.specimen)
    if by_reader and not is_answered and fish_of_rows(sheet.layout, sheet.options)[1] in readers:
        return _gathered(fish, reader, sheet)
    if "specimen" not in fish:
        return fish
    keys = [name for name in ("specimen", "technique") if name in fish]
    again = fish.specimen.notna() & fish.duplicated(keys, keep=False)
    alike = [*keys, *fish.filter(["length", "weight", "sex"])]
    if by_reader and again.any() and fish[again].groupby(keys)[alike].nunique().max().max() == 1:
        return _gathered(fish, reader, sheet)
    n_fish = fish.specimen.nunique() + fish.specimen.isna().sum()
    bands = [header for header in sheet.layout.headers if header.role == "band"]
    if are_one_fish_each(fish):
        sheet.doubt(
            "specimen",
            f"The {len(fish):,} rows are {n_fish:,} fish, each of which may appear at several "
            "ages, as bands or recaptures do. A growth curve counts each fish once.",
            advice=f"If the rows are different fish, use {option('specimen', IGNORE)}.",
        )
    elif bands and sheet.options.age is None and again.mean() > 0.5 and tags.grow_at_one_age(fish):
        raise Question(
            f"The rows of each tag have one age, while '{bands[0].name}' and the length change. So "
            "these seem to be lengths at earlier ages, beside the age at capture. If so, "
            f"'{bands[0].name}' is the age of each length. Say so with "
            f"{option('age', bands[0].name)}. If each row is a fish, use "
            f"{option('specimen', IGNORE)}.",
            blanks={"age": BLANK},
            meanwhile={"age": bands[0].name},
        )
    elif again.any() and tags.may_be_one_fish_each(fish):
        sheet.cautions.append(tags.about_repeats(fish.specimen, again))
    elif again.any():
        sheet.notes.append(
            f"The {fish.specimen.count():,} tagged rows have {fish.specimen.nunique():,} different "
            "tags. Rows that share one are as unlike as any others, so each was taken for a fish."
        )
    return fish


def unnamed_fish(fish: pd.DataFrame, sheet: Columns, used: list[Header]) -> list[Caution]:
    """A caution, if a column that was not understood shows that fish have several rows each."""
    if "specimen" in fish or sheet.options.specimen is not None or not fish.index.is_unique:
        return []
    for header in (h for h in sheet.layout.headers if h.name and h.role is None and h not in used):
        names = sheet.words(header)[fish.index]
        if are_one_fish_each(fish.assign(specimen=names)) or tags.are_recaptures(fish, names):
            said = (
                f"Column '{header.name}' seems to hold tags. {names.nunique():,} tags fill "
                f"{names.count():,} rows, as with bands or recaptures. Each row was taken for a "
                "different fish, which would make the intervals too narrow."
            )
            advice = f"If they are tags, use {option('specimen', header.name)}."
            return [Caution("specimen", said, advice=advice)]
    return []


def _gathered(fish: pd.DataFrame, reader: pd.DataFrame, sheet: Columns) -> pd.DataFrame:
    who = reader.astype(str).agg(" ".join, axis=1).str.strip()
    whose, _ = fish_of_rows(sheet.layout, sheet.options)
    require_one_length(sheet.layout, sheet.options, whose[fish.index])
    first_row = fish.index.to_series().groupby(whose).transform("first")
    again = who.groupby([first_row, who]).cumcount()  # one who read a fish twice gives two reads
    reads = fish.age.set_axis([first_row, who, again]).unstack([1, 2]).sort_index(axis=1)
    one = as_choices(sheet.options.where) | {reader.columns[0]: reader.iloc[0, 0]}
    sheet.notes.append(
        f"The file has a row for each read. Its {len(fish):,} rows were gathered into "
        f"{len(reads):,} fish, with the reads in this order: "
        f"{first_few(name for name, _ in reads)}. A fish has no one age, so there is no growth "
        "curve. To fit one, add a column of agreed ages, or keep one reader with "
        f"{option('where', choices_text(one))}."
    )
    reads.columns = [f"read_{i}" for i in range(1, reads.shape[1] + 1)]
    return fish.drop(columns="age").groupby(first_row).first().join(reads)
