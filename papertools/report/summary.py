"""What stands around the sections: the summary above them, and the methods below."""

from collections.abc import Sequence

import pandas as pd

from paperlib import __version__
from papertools.report.sample import head_count
from papertools.report.section import Section

REFERENCES = {
    "Beamish and Fournier 1981": "Can. J. Fish. Aquat. Sci. 38, 982–983",
    "Burnham and Anderson 2001": "Wildl. Res. 28, 111–119",
    "Chang 1982": "Can. J. Fish. Aquat. Sci. 39, 1208–1210",
    "Evans and Hoenig 1998": "Biometrics 54, 620–629",
    "Firth 1993": "Biometrika 80, 27–38",
    "Francis 1990": "J. Fish Biol. 36, 883–902",
    "Froese 2006": "J. Appl. Ichthyol. 22, 241–253",
    "Kimura 1980": "Fish. Bull. 77, 765–776",
    "Pauly 1980": "ICES J. Mar. Sci. 39, 175–192",
    "Smart and Grammer 2021": "PLoS ONE 16, e0246734",
    "Walker 2005": "in Reproductive Biology and Phylogeny of Chondrichthyes, 81–127",
}


def summary(
    file_name: str, file: Section, sections: Sequence[Section]
) -> dict[str, str | list[str]]:
    """Paragraphs and lists under their leads. Whatever changed the data comes first."""
    study = (sections or [file])[-1].study
    synthetic = ""
    if study.origin.get("evidence") == "synthetic":
        synthetic = "SYNTHETIC data, not real fish: "
    parts: dict[str, str | list[str]] = {
        "Check these first": file.findings,
        "Data.": f"{synthetic}{file_name}, with {head_count(study)}. Brackets hold {study.level} "
        "intervals.",
    }
    parts |= {section.title: section.findings for section in sections}
    if any(section.warnings for section in sections):
        parts["Cautions."] = (
            "Read those below before you quote a number. They are also in warnings.csv."
        )
    skipped = {title: why for section in sections for title, why in section.skipped.items()}
    reasons = {
        why: [title for title in skipped if skipped[title] == why] for why in skipped.values()
    }
    return parts | {"Skipped": [f"{'; '.join(titles)}. {why}" for why, titles in reasons.items()]}


def methods_section(sections: Sequence[Section]) -> Section:
    section = Section("Methods", sections[0].study)
    sentences = [sentence for part in sections for sentence in part.methods]
    text = " ".join(
        dict.fromkeys([f"The data were analysed with paperlib {__version__}.", *sentences])
    )
    section.say(text)
    section.say(
        *[f"{key}, {where}." for key, where in REFERENCES.items() if key in text],
        lead="References.",
    )
    return section


def warnings_table(sections: Sequence[Section]) -> pd.DataFrame:
    rows = [row for section in sections for row in section.warnings]
    return pd.DataFrame(rows, columns=["about", "warning"])
