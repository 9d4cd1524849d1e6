"""Columns of codes: sex, and maturity or its stages."""

import re

import pandas as pd

from paperlib.errors import DataError, first_few
from paperlib.vocabulary import MATURITY, MISSING, SEXES, UNSEXED, word
from papertools.read.columns import Columns
from papertools.read.headers import Header
from papertools.read.options import as_mappings, option
from papertools.read.reshaping import possible_counts


def read_sex(sheet: Columns, header: Header) -> pd.Series:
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
    strange = words[words.notna() & ~words.isin(known)]
    labels = sorted(strange.unique())
    given = as_mappings(sheet.options.sex_codes or {}, "sex_codes", "").get("", {})
    codes = {code: sex.upper() for code, sex in given.items()} | dict.fromkeys(labels[:20], "_")
    blanks = option("sex_codes", ",".join(f"{code}={sex}" for code, sex in codes.items()))
    how = f"Write F, M or U (unknown) for each _ in {blanks}"
    if any(map(str.isdigit, labels)) or len(strange) > max(2, len(words) / 10):
        raise DataError(
            f"Column '{header.name}' gives sex as {first_few(labels)}, and it is not clear which "
            f"is which. {how}, or ignore the column with {option('sex', 'none')}."
        )
    if labels:
        sheet.cautions.append(
            f"Sex '{first_few(labels)}' is not known, so the fish in row "
            f"{first_few(strange.index, 20)} count as unsexed. {how}, or correct the cells."
        )
    return words.map({code: sex for code, sex in known.items() if sex})


def read_maturity(
    sheet: Columns, roles: dict[str, list[Header]], sex: pd.Series | None
) -> pd.Series | None:
    """0 or 1 from the maturity column, or from stage columns and their mapping.

    Leaves in `roles["mature"]` the columns that were used.
    """
    primary = roles.pop("mature", [])
    staged = roles.pop("stage", [])
    mappings = {"": {code: str(int(value)) for code, value in MATURITY.items()}}
    if sheet.options.stages is not None:
        mappings = as_mappings(sheet.options.stages, "stages", "1=_,2=_,3=_")
        if not all(m in MATURITY or m in MISSING for v in mappings.values() for m in v.values()):
            raise DataError("In stages, each stage must mean 0 (immature), 1 (mature) or NA.")
    if sheet.options.mature is None:
        mapped = sheet.options.stages is not None
        named = [h for h in primary + staged if word(h.name) in mappings]
        if named or (
            mapped and staged and (not primary or _unknown(sheet, primary, mappings, sex))
        ):
            primary = named or staged
        elif not primary and staged:
            if len(staged) > 1 or _unknown(sheet, staged, mappings, sex):
                sheet.cautions.append(f"Maturity was not read. {_how_to_map(sheet, staged)}")
                return None
            primary = staged
    if not primary:
        return None
    roles["mature"] = primary
    unknown = _unknown(sheet, primary, mappings, sex)
    meanings = pd.concat([_meanings(sheet, h, mappings, sex) for h in primary], axis=1)
    if unknown and not _are_slips(sheet, primary, meanings, unknown):
        counted = [
            f"If '{primary[0].name}' is how many of each row's '{header.name}' fish are mature, "
            f"use {option('count', header.name)}."
            for header in possible_counts(sheet)
            if all(map(str.isdigit, unknown))
        ]
        unclear = f"It is not known whether stage {first_few(sorted(unknown))} is mature."
        raise DataError(" ".join([unclear, *counted, _how_to_map(sheet, primary)]))
    for header, (_, meaning) in zip(primary, meanings.items(), strict=True):
        rows = meaning.index[meaning.isna() & sheet.words(header).notna()]
        sheet.report(header, rows, "is not a known state of maturity")
    states = meanings.apply(lambda meaning: meaning.map(MATURITY)).astype(float)
    conflict = states.min(axis=1) < states.max(axis=1)
    sheet.report(primary[0], states.index[conflict], "disagrees with the other maturity column")
    return states.max(axis=1).mask(conflict)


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
    return {
        stage
        for header in headers
        for stage in sheet.words(header)[_meanings(sheet, header, mappings, sex).isna()].dropna()
    }


def _how_to_map(sheet: Columns, headers: list[Header]) -> str:
    found = []
    parts = []
    for header in headers:
        stages = sorted(sheet.text(header).dropna().unique())[:20]
        found.append(f"'{header.name}' holds {first_few(stages, 20)}")
        pairs = ",".join(f"{stage}=_" for stage in stages)
        parts.append(f"{header.name}: {pairs}" if len(headers) > 1 else pairs)
    return (
        f"{'; '.join(found)}. Say which are mature by writing 0 (immature), 1 (mature) or NA "
        f"for each _ in {option('stages', '; '.join(parts))}."
    )
