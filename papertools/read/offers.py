"""A column whose name only resembles one that we know is offered, and never taken unasked."""

import difflib
from collections.abc import Iterator

import pandas as pd

from paperlib.cautions.caution import Caution
from paperlib.results.formatting import listed
from paperlib.specimens.vocabulary import SEXES
from papertools.read.columns import Columns
from papertools.read.headers import ORGANS, Header, tokens
from papertools.read.numbers import is_number
from papertools.read.options import IGNORE, option

# A name that has the words of two roles, such as "Reader 1 age", goes to the first.
WORDS = {
    "reads": ["reader", "read", "ager"],
    "clasper": ["clasper"],
    "species": ["species"],
    "weight": ["weight", "mass"],
    "age": ["age", "ages", "yrs", "annuli"],
    "length": ["length"],
    "radius": ["radius"],
    "sex": ["sex", "gender"],
    "mature": ["maturity", "mature"],
    "count": ["frequency", "count", "abundance", "individuals"],
}
NOT_THE_FISH = {*ORGANS, "prey", "bait", "target", "egg", "eggs", "litter", "pup", "band", "ring"}
NEARLY = 0.82  # "lenght" is this near to "length", and "specimen" is not to "species"


def resembles(header: Header) -> str | None:
    """The role that a column of unknown meaning may have."""
    words = tokens(header.name) if header.role is None else []
    for role, known in WORDS.items():
        if role in ("weight", "length", "count", "species") and NOT_THE_FISH & set(words):
            continue
        for name in known:
            alike = [word for word in words if word[0] == name[0] and len(name) > 4]
            if name in words or difflib.get_close_matches(name, alike, cutoff=NEARLY):
                return role
    return None


def _may_be(role: str, header: Header, sheet: Columns) -> bool:
    """By its name. Females and males show in the values too, whatever the column is called."""
    if resembles(header) != role and (role != "sex" or header.role or not header.name):
        return False
    values = sheet.words(header).dropna().head(200)
    if resembles(header) != role:
        return values.map(SEXES).nunique() == 2 and values.isin(SEXES).mean() > 0.8
    return len(values) > 0 and (role in ("sex", "mature") or values.map(is_number).mean() > 0.8)


def offers(sheet: Columns, fish: pd.DataFrame, used: list[Header]) -> Iterator[Caution]:
    """For each measurement that the fish lack. A count and a species are asked about elsewhere."""
    for role in [role for role in WORDS if role not in ("count", "species")]:
        if {role, "read_1" if role == "reads" else role} & set(fish):
            continue
        found = [h.name for h in sheet.layout.headers if h not in used and _may_be(role, h, sheet)]
        if getattr(sheet.options, role) is None and len(found) > (role == "reads"):
            answers = [",".join(found)] if role == "reads" else found
            yield Caution(
                role,
                f"{listed(map(repr, found))} may be the {role.replace('mature', 'maturity')}, and "
                f"{'was' if len(found) == 1 else 'were'} not read.",
                advice=f"If so, use {' or '.join(option(role, name) for name in answers)}. If not, "
                f"{option(role, IGNORE)} ends this caution.",
            )
