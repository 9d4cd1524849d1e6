"""What a column's name says it holds. Whole names are matched, so `Stage` is never `Age`."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from paperlib.errors import DataError, first_few, suggest
from paperlib.read.options import Options, as_list, option

LENGTH_TYPES = {
    "TL": "total length",
    "FL": "fork length",
    "STL": "stretched total length",
    "PCL": "precaudal length",
    "SL": "standard length",
}

# Patterns for a name in lower case, with its unit, spaces and punctuation removed.
PATTERNS = {
    "TL": r"(length)?tl|lt|tot(al)?(length|len|l)(tl)?|lengthtotal",
    "FL": r"(length)?fl|lf|fork(length|len|l)?(fl)?|lengthfork",
    "STL": r"(length)?stl|stretch(ed)?(totallength|tl)(stl)?",
    "PCL": r"(length)?pcl|precaudal(length)?(pcl)?",
    "SL": r"(length)?sl|standardlength(sl)?",
    "length": r"(body)?length|len|lngth|size",
    "age": r"(agreed|final|consensus|estimated|est)?age"
    r"|age(agreed?|final|consensus|est|class|group)",
    "sex": r"sex|gender|sexo|sexe",
    "weight": r"(total|body|whole|round|wet)?(weight|wgt|wt|mass)|tw|w",
    "mature": r"(is)?mature|mat|maturity(status|state|stage)?|matstage",
    "stage": r"(gonad|repro|reproductive|life|uter|uterus|uterine|clasp|clasper)?stage"
    r"|(uterus|uterine|clasper)condition|clasp(er)?calc(ification|ified)?",
    "reads": r"(age)?(reader|reading|read|ager|count|bands?|r)[a-d]?\d|(reader|read|ager)[a-d]"
    r"|age[1-9]|otolith[1-9c]|reader\dage",
    "clasper": r"clasp(er)?(length|len)?|(inner|outer)clasper(length)?",
    "radius": r"(vertebral?|centrum)?radius|vr|cr",
    "specimen": r"(specimen|fish|shark|sample|tag|animal)(id|no|number)?|id",
    "technique": r"technique|stain",
    "uterus_left": r"uterus(width)?left|leftuterus(width)?",
    "uterus_right": r"uterus(width)?right|rightuterus(width)?",
    "oviducal_left": r"oviducal(gland)?(width)?left|leftoviducal(gland)?(width)?",
    "oviducal_right": r"oviducal(gland)?(width)?right|rightoviducal(gland)?(width)?",
}
UNIT_WORDS = {
    "mm": "mm millimetres millimeters",
    "cm": "cm centimetres centimeters",
    "m": "m metres meters",
    "in": "in inch inches",
    "g": "g grams gr",
    "kg": "kg kgs kilograms",
    "lb": "lb lbs pounds",
    "years": "y yr yrs year years",
    "months": "mo month months",
    "days": "d day days",
}
UNITS = {spelling: unit for unit, words in UNIT_WORDS.items() for spelling in words.split()}
NAMEABLE = ("length", "age", "sex", "weight", "mature", "reads", "clasper", "radius", "specimen")
MANY = ("reads", "mature")
IGNORE = "none"


@dataclass(frozen=True)
class Header:
    position: int
    name: str
    role: str | None
    unit: str | None
    length_type: str | None


def tidy(cell: Any) -> str:
    if cell is None:
        return ""
    return " ".join(re.sub("[\u200b\ufeff]", "", str(cell)).split())


@lru_cache(maxsize=4096)
def _meaning(name: str) -> tuple[str | None, str | None]:
    """A name's kind and unit. A remark in brackets is dropped if it is in the way."""
    plain = unicodedata.normalize("NFKC", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name)).lower()
    unit = None
    for text in (plain, re.sub(r"[(\[].*", "", plain)):
        first, *rest = re.findall(r"[^\W_]+", text) or [""]
        unit = unit or next((UNITS[token] for token in reversed(rest) if token in UNITS), None)
        key = first + "".join(token for token in rest if token not in UNITS)
        joined = re.fullmatch(r"(.+?)(mm|cm|kg)", key)  # as in FLcm
        tries = [
            ("".join([first, *rest]), None),
            (key, unit),
            *([joined.groups()] if joined else []),
        ]
        for candidate, its_unit in tries:
            for kind, pattern in PATTERNS.items():
                if re.fullmatch(pattern, candidate or ""):
                    return kind, its_unit or (unit if text != plain else None)
    return None, unit


def describe(row: list[Any]) -> list[Header]:
    headers = []
    for position, name in enumerate(map(tidy, row)):
        kind, unit = _meaning(name[:200])
        role = "length" if kind in LENGTH_TYPES else kind
        headers.append(Header(position, name, role, unit, LENGTH_TYPES.get(kind or "")))
    return headers


def score(row: list[Any], options: Options) -> int:
    """How many different names in the row are known, or were given in an option."""
    given = {n.lower() for role in NAMEABLE for n in as_list(getattr(options, role))}
    given |= {tidy(getattr(options, role)).lower() for role in NAMEABLE}
    names = {tidy(cell).lower() for cell in row[:1000]} - {""}
    return sum(name in given or _meaning(name[:200])[0] is not None for name in names)


def assign(headers: list[Header], filled: set[int], options: Options) -> dict[str, list[Header]]:
    """The columns for each role: those named in the options, or else the only candidate."""
    roles: dict[str, list[Header]] = {}
    for role in NAMEABLE:
        if (wanted := getattr(options, role)) is not None:
            roles[role] = _named(headers, role, wanted)
    taken = [h for role, chosen in roles.items() if role != "reads" for h in chosen]
    if twice := [header.name for header in taken if taken.count(header) > 1]:
        raise DataError(f"Column '{twice[0]}' is named in two options. Give each its own column.")
    for role in [name for name in PATTERNS if name not in LENGTH_TYPES and name not in roles]:
        found = [h for h in headers if h.role == role and h.position in filled]
        # One reader's counts may also serve as the age.
        found = [
            h for h in found if h not in taken or (role == "reads" and h in roles.get("age", []))
        ]
        if len(found) > 1 and role not in ("reads", "stage", "specimen"):
            raise DataError(_ambiguity(role, found))
        # Reader1 is the first read wherever its column stands.
        roles[role] = found[:1] if role == "specimen" else sorted(found, key=_reading_order)
    for header in headers:
        if (
            header.length_type
            and header.position in filled
            and header not in taken + roles["length"]
        ):
            roles.setdefault(header.length_type.replace(" ", "_"), [header])
    return {role: chosen for role, chosen in roles.items() if chosen}


def _reading_order(header: Header) -> str:
    return re.sub(r"\W|_", "", header.name).lower()


def _ambiguity(role: str, found: list[Header]) -> str:
    names = [header.name for header in found]
    if role not in NAMEABLE or len({name.lower() for name in names}) < len(names):
        return f"Two columns hold the {role}: {first_few(names)}. Rename or remove one."
    return (
        f"More than one column could be the {role}: {first_few(names)}. "
        f"Choose with {' or '.join(option(role, name) for name in names)}."
    )


def _named(headers: list[Header], role: str, wanted: Any) -> list[Header]:
    def matches(name: str) -> list[Header]:
        name = tidy(name).lower()
        exact = [h for h in headers if h.name.lower() == name]
        # "FL" is enough for "FL (cm)".
        bare = [h for h in headers if re.sub(r"\s*[(\[].*", "", h.name).lower() == name]
        return (exact or bare) if name else []

    if str(wanted).lower() == IGNORE and not matches(IGNORE):
        return []
    chosen = []
    for name in as_list(wanted) if role in MANY and not matches(str(wanted)) else [str(wanted)]:
        found = matches(name)
        if not found:
            names = [header.name for header in headers if header.name]
            raise DataError(f"There is no column '{name}' for the {role}. {suggest(name, names)}")
        if len(found) > 1:
            raise DataError(_ambiguity(role, found))
        chosen += found
    return chosen
