"""What stands around the sections: the summary above them, and the methods below."""

import re
from collections.abc import Sequence
from html import escape

import pandas as pd

from paperlib import __version__, _released
from paperlib.cautions.caution import Caution
from papertools import references
from papertools.output import joined
from papertools.present import page
from papertools.read.account import what_was_used
from papertools.report.sample import head_count
from papertools.report.section import Role, Section
from papertools.report.verdicts import verdict_sentence

__getattr__ = _released.former_names(__name__)

REFERENCES = {key: source["where"] for key, source in references.SOURCES.items()}
SOFTWARE = (
    f"The analysis used paperlib {__version__}, with lmfit "
    "(Newville et al. 2025) and statsmodels (Seabold and Perktold 2010)."
)


def summary(
    file_name: str, file: Section, sections: Sequence[Section]
) -> dict[str, str | list[str]]:
    """What stands above the life-history table, as paragraphs and lists under their leads."""
    study = (sections or [file])[-1].study
    columns = file.tables["columns"].to_dict("records")
    synthetic = ""
    if study.origin.get("evidence") == "synthetic":
        synthetic = "SYNTHETIC data, not real fish: "
    return {
        "What was read.": joined(*file.answer),
        "What was used.": joined(what_was_used(columns), *file.remarks),
        "Check these first": file.findings,
        "Data.": f"{synthetic}{file_name}, with {head_count(study)}.",
    }


def closing(sections: Sequence[Section]) -> dict[str, str | list[str]]:
    """What follows the life-history table: the verdicts, the cautions and what was skipped."""
    verdicts = [
        verdict_sentence(section.study, result)
        for section in sections
        for result in section.results
        if result.quantity.is_a_verdict and result.is_given and result.source.is_of_groups
    ]
    cautions = [
        joined(f"{section.title}.", caution.brief)
        for section in sections
        for caution in map(Caution.of, [*section.answer, *section.cautions, *section.remarks])
        if caution in section.cautions or caution in section.for_the_terminal
    ]
    skipped = {title: why for section in sections for title, why in section.skipped.items()}
    reasons = {
        why: [title for title in skipped if skipped[title] == why] for why in skipped.values()
    }
    return {
        "Tests between groups": verdicts,
        "Cautions": cautions,
        "Skipped": [f"{'; '.join(titles)}. {why}" for why, titles in reasons.items()],
    }


def for_the_terminal(sections: Sequence[Section]) -> list[str]:
    """The cautions on the file in full, and those on the quoted numbers in brief."""
    lines = dict.fromkeys(said for section in sections for said in section.for_the_terminal)
    advised = set()
    found = []
    for caution in map(Caution.of, lines):
        found.append(caution.statement if caution.advice in advised else str(caution))
        advised.add(caution.advice)
    return found


def in_page_order(sections: Sequence[Section]) -> list[Section]:
    places = {Role.RESULT: 0, Role.TO_CHECK: 1}
    return sorted(sections, key=lambda section: places.get(section.role, 2))


def methods_of(sections: Sequence[Section]) -> list[tuple[str, list[str]]]:
    """A paragraph for each section, with its equations. Nothing is said twice."""
    said: set[str] = set()
    paragraphs: list[tuple[str, list[str]]] = []
    for section in sections:
        sentences = [text for text in dict.fromkeys(section.methods) if text not in said]
        equations = [text for text in dict.fromkeys(section.equations) if text not in said]
        said |= {*sentences, *equations}
        if sentences:
            paragraphs.append((joined(*sentences), equations))
    if assumed := dict.fromkeys(text for section in sections for text in section.assumptions):
        paragraphs.append((joined(*assumed), []))
    return [*paragraphs, (SOFTWARE, [])]


def references_of(sections: Sequence[Section]) -> list[str]:
    return references.cited_in(" ".join(text for text, _ in methods_of(sections)))


def pieces(equation: str) -> list[tuple[str, str]]:
    """An equation's runs of text, each with "sub", "sup" or "" for where it stands."""
    parts = re.split(r"([_^]\{.*?\})", equation)
    places = {"_{": "sub", "^{": "sup"}
    return [(part[2:-1], places[part[:2]]) if part[:2] in places else (part, "") for part in parts]


def methods_section(sections: Sequence[Section]) -> Section:
    section = Section("Methods", sections[0].study)
    for text, equations in methods_of(sections):
        section.say(text)
        for equation in equations:
            html = "".join(
                f"<{place}>{escape(run)}</{place}>" if place else escape(run)
                for run, place in pieces(equation)
            )
            section._emit(page.bundle(f'<p class="formula">{html}</p>', equation))
    section._emit(page.sections({"References": references_of(sections)}))
    return section


def warnings_table(sections: Sequence[Section]) -> pd.DataFrame:
    rows = [row for section in sections for row in section.warnings]
    return pd.DataFrame(rows, columns=["about", "warning"])
