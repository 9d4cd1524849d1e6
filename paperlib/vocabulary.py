"""The words people write for a sex, for maturity and for nothing at all, in lower case."""

MISSING = frozenset([
    "", "na", "n/a", "n.a.", "n.a", "nan", "null", "none", "nil", "nd", "n.d.", "n/d", "<na>",
    "missing", "unknown", "unk", "not recorded", "no data", "#n/a", r"\n",
    "-", "--", "---", "–", "—", "−", ".", "?", "??",
])  # fmt: skip

SEXES = {
    **dict.fromkeys(["f", "fem", "female", "females", "♀", "femelle", "fêmea", "hembra"], "F"),
    **dict.fromkeys(["m", "male", "males", "♂", "mâle", "macho"], "M"),
}

UNSEXED = frozenset([
    "u", "un", "i", "j", "x", "juv", "juvenile", "immature", "indet", "indeterminate",
    "undetermined", "unsexed", "unidentified", "embryo", "neonate",
])  # fmt: skip

MATURITY = {
    **dict.fromkeys(["0", "false", "no", "n", "immature", "imm", "juvenile", "not mature"], 0.0),
    **dict.fromkeys(["1", "true", "yes", "y", "mature", "mat", "adult"], 1.0),
}

SEX_NAMES = {"F": "females", "M": "males"}


def word(value: object) -> str:
    """A cell as a word to look up, so that 1, 1.0 and ' 1 ' are the same."""
    text = " ".join(str(value).split()).lower()
    whole, point, fraction = text.replace(",", ".").partition(".")
    return whole if point and whole.isdigit() and not fraction.strip("0") else text
