"""Columns of codes: sex, and maturity or its stages."""

import re

import pandas as pd

from paperlib.errors import DataError, first_few
from paperlib.results.formatting import listed
from paperlib.specimens.vocabulary import MATURITY, MISSING, SEXES, UNSEXED, word
from papertools.read.columns import Columns
from papertools.read.headers import Header, Roles, ambiguity
from papertools.read.options import BLANK, IGNORE, Question, as_mappings, option
from papertools.read.reshaping import is_a_share, possible_counts
from papertools.read.selection import labels

PLAIN = {"": {code: str(int(value)) for code, value in MATURITY.items()}}  # needing no stages


def sexes_of(sheet: Columns, header: Header) -> dict[str, str]:
    """What each known code means: "F", "M", or "" for unsexed."""
    words = sheet.words(header)
    known = dict.fromkeys(UNSEXED, "") | SEXES
    present = set(words.dropna())
    # H and M are hembra and macho. Beside an F, an H is a hermaphrodite.
    if word(header.name).startswith("sexo") and "f" not in present:
        known["h"] = "F"
    for text in present - set(known):  # as in "Fêmea (F)" or "1 - male"
        meant = {known[part] for part in re.findall(r"\w+", text) if part in known}
        if len(meant) == 1 and re.fullmatch(r"\w+ ?(\(\w+\)|[-=:] ?\w+)", text):
            known[text] = meant.pop()
    if sheet.options.sex_codes is not None:
        for codes in as_mappings(sheet.options.sex_codes, "sex_codes", "1=_,2=_").values():
            if not set(codes.values()) <= {*SEXES, *UNSEXED, *MISSING}:
                raise DataError("In sex_codes, each code must mean F, M or U (unknown).")
            known |= {code: SEXES.get(meaning, "") for code, meaning in codes.items()}
    return known


def read_sex(sheet: Columns, header: Header) -> pd.Series:
    words = sheet.words(header)
    known = sexes_of(sheet, header)
    strange = words[words.notna() & ~words.isin(known)]
    unknown = sorted(strange.unique())
    given = as_mappings(sheet.options.sex_codes or {}, "sex_codes", "").get("", {})
    codes = {code: sex.upper() for code, sex in given.items()} | dict.fromkeys(unknown[:20], "_")
    blanks = ",".join(f"{code}={sex}" for code, sex in codes.items())
    how = f"Write F, M or U (unknown) for each _ in {option('sex_codes', blanks)}"
    if any(map(str.isdigit, unknown)) or len(strange) > max(2, len(words) / 10):
        raise Question(
            f"Column '{header.name}' gives sex as {first_few(unknown)}, and it is not clear which "
            f"is which. {how}, or ignore the column with {option('sex', 'none')}.",
            blanks={"sex_codes": blanks},
            meanwhile={"sex": IGNORE},
        )
    if unknown:
        sheet.doubt(
            "sex_codes",
            f"Sex '{first_few(unknown)}' is not known, so the fish in row "
            f"{first_few(strange.index, 20)} count as unsexed.",
            advice=f"{how}, or correct the cells.",
        )
    return words.map({code: sex for code, sex in known.items() if sex})


def require_one_maturity(sheet: Columns, roles: Roles) -> None:
    """The same question asks for the stages of each column that would need them."""
    found = roles.get("mature", [])
    if len(found) < 2 or sheet.options.mature is not None:
        return
    question = ambiguity("mature", found)
    staged = [header for header in found if _unknown(sheet, [header], PLAIN, None)]
    if staged and sheet.options.stages is None:
        stages = _blank_stages(sheet, staged, by_column=True)
        question = Question(
            f"{question} If you choose {' or '.join(repr(it.name) for it in staged)}, write 0 "
            f"(immature), 1 (mature) or NA for each _ in {option('stages', stages)}. If not, leave "
            "out stages.",
            {"mature": BLANK, "stages": stages},
            {"mature": IGNORE},
        )
    raise question


def stages_of(sheet: Columns, primary: list[Header], staged: list[Header]) -> dict[str, dict]:
    """What each stage means, under its column, its sex, or "" for any."""
    if sheet.options.stages is None:
        return PLAIN
    mappings = as_mappings(sheet.options.stages, "stages", "1=_,2=_,3=_")
    if not all(m in MATURITY or m in MISSING for v in mappings.values() for m in v.values()):
        raise DataError("In stages, each stage must mean 0 (immature), 1 (mature) or NA.")
    # A column's letter may stand for its name. F and M are the sexes.
    by_letter = {h.letter.lower(): word(h.name) for h in primary + staged}
    mappings = {
        scope if scope in SEXES else by_letter.get(scope, scope): mapping
        for scope, mapping in mappings.items()
    }
    # Stages for one column say nothing of another, whose words may be plain.
    if sheet.options.mature is not None and {"", *SEXES}.isdisjoint(mappings):
        return {word(header.name): PLAIN[""] for header in primary} | mappings
    return mappings


def read_maturity(sheet: Columns, roles: Roles, sex: pd.Series | None) -> pd.Series | None:
    """0 or 1 from the maturity column, or from stage columns and their mapping.

    Leaves in `roles["mature"]` the columns that were used.
    """
    primary = roles.pop("mature", [])
    staged = roles.pop("stage", [])
    mappings = stages_of(sheet, primary, staged)
    if sheet.options.mature is None:
        named = [h for h in primary + staged if word(h.name) in mappings]
        is_mapped = sheet.options.stages is not None and staged
        if named or (is_mapped and (not primary or _unknown(sheet, primary, mappings, sex))):
            primary = named or staged
        elif not primary and staged:
            if len(staged) > 1 or _unknown(sheet, staged, mappings, sex):
                sheet.doubt("stages", "Maturity was not read.", advice=_how_to_map(sheet, staged))
                return None
            primary = staged
    if not primary:
        return None
    roles["mature"] = primary
    unknown = _unknown(sheet, primary, mappings, sex)
    meanings = pd.concat([_meanings(sheet, h, mappings, sex) for h in primary], axis=1)
    if unknown and not _are_slips(sheet, primary, meanings, unknown):
        raise _about_stages(sheet, primary, unknown)
    for header, (_, meaning) in zip(primary, meanings.items(), strict=True):
        rows = meaning.index[meaning.isna() & sheet.words(header).notna()]
        sheet.report(header, rows, "is not a known state of maturity")
    states = meanings.apply(lambda meaning: meaning.map(MATURITY)).astype(float)
    if sheet.options.stages is not None:
        by_sex = sex if set(mappings) & set(SEXES) else None
        for header, (_, state) in zip(primary, states.items(), strict=True):
            sheet.choices += _as_counted(sheet, header, state, by_sex)
        if left_out := (meanings.isin(MISSING).any(axis=1) & states.isna().all(axis=1)).sum():
            sheet.notes.append(f"As asked, stages left {left_out:,} fish out of the ogives.")
    conflict = states.min(axis=1) < states.max(axis=1)
    sheet.report(primary[0], states.index[conflict], "disagrees with the other maturity column")
    return states.max(axis=1).mask(conflict)


def _as_counted(
    sheet: Columns, header: Header, states: pd.Series, sex: pd.Series | None
) -> list[str]:
    """Which stages counted as which, for a report's methods. `sex` gives a sentence to each."""
    fish = pd.DataFrame({"stage": labels(sheet.layout, header), "state": states, "whose": ""})
    if sex is not None:
        fish["whose"] = sex.map({"F": " for females", "M": " for males"}).fillna(" for the unsexed")
    sentences = []
    for whose, rows in fish.dropna().groupby("whose"):
        parts = [
            f"{listed(sorted(set(stages)))} as {'mature' if state else 'immature'}"
            for state, stages in rows.groupby("state").stage
        ]
        sentences.append(f"In '{header.name}'{whose}, we counted {', and '.join(parts)}.")
    return sentences


def _about_stages(sheet: Columns, headers: list[Header], unknown: set[str]) -> Question:
    """Numbers that we do not know are stages, unless each row may stand for several fish."""
    name = headers[0].name
    values = pd.to_numeric(sheet.words(headers[0]).str.rstrip("% "), errors="coerce")
    counts = possible_counts(sheet)
    meanwhile = {"mature": IGNORE}
    if sheet.options.stages is sheet.options.count is None and is_a_share(headers[0], values):
        example = counts[0].name if counts else "COLUMN"
        return Question(
            f"'{name}' seems to be the share of each row's fish that are mature. Name the column "
            f"that says how many fish there are, as in {option('count', example)}.",
            {"count": BLANK},
            meanwhile,
        )
    unclear = f"It is not known whether stage {first_few(sorted(unknown))} is mature."
    if counts and values.notna().any() and all(map(str.isdigit, unknown)):
        total = counts[0].name
        unclear += (
            f" If '{name}' is how many of each row's '{total}' fish are mature, use "
            f"{option('count', total)}, and leave out stages."
        )
    said = f"{unclear} {_how_to_map(sheet, headers)}"
    if sheet.words(headers[0]).nunique() == 1:
        said += f" If another column holds the maturity, use {option('mature', 'COLUMN')}."
    return Question(said, {"stages": _blank_stages(sheet, headers)}, meanwhile)


def _are_slips(
    sheet: Columns, headers: list[Header], meanings: pd.DataFrame, unknown: set[str]
) -> bool:
    """A stray word or two among many understood cells is a typing slip, not a stage."""
    filled = sum(int(sheet.words(header).notna().sum()) for header in headers)
    strays = filled - int(meanings.notna().sum().sum())
    plain = sheet.options.stages is None and not any(map(str.isdigit, unknown))
    return plain and strays <= min(2, filled / 10)


def _meanings(sheet: Columns, header: Header, mappings: dict, sex: pd.Series | None) -> pd.Series:
    words = sheet.words(header)
    meanings = words.map(mappings.get("", {}) | mappings.get(word(header.name), {}))
    for scope, mapping in mappings.items():
        if scope in SEXES and sex is not None:
            meanings = meanings.astype(object).mask(sex == SEXES[scope], words.map(mapping))
    return meanings.astype(object)


def _unknown(
    sheet: Columns, headers: list[Header], mappings: dict, sex: pd.Series | None
) -> set[str]:
    words = pd.concat(sheet.words(h)[_meanings(sheet, h, mappings, sex).isna()] for h in headers)
    return set(words.dropna())


def _stages(sheet: Columns, header: Header) -> list[str]:
    return sorted(sheet.text(header).dropna().unique())[:20]


def _blank_stages(sheet: Columns, headers: list[Header], by_column: bool = False) -> str:
    parts = []
    for header in headers:
        pairs = ",".join(f"{stage}={BLANK}" for stage in _stages(sheet, header))
        parts.append(f"{header.name}: {pairs}" if by_column or len(headers) > 1 else pairs)
    return "; ".join(parts)


def _how_to_map(sheet: Columns, headers: list[Header]) -> str:
    found = [f"'{h.name}' holds {first_few(_stages(sheet, h), 20)}" for h in headers]
    return (
        f"{'; '.join(found)}. Say which are mature by writing 0 (immature), 1 (mature) or NA "
        f"for each _ in {option('stages', _blank_stages(sheet, headers))}."
    )
