"""The one bibliography. Run as a program, it prints the manual's page of references."""

import sys
import tomllib
from pathlib import Path

SOURCES: dict[str, dict[str, str]] = tomllib.loads(
    Path(__file__).with_suffix(".toml").read_text(encoding="utf-8")
)


def in_full(key: str) -> str:
    """The reference for a citation such as "Kimura 1980"."""
    source = SOURCES[key]
    said = f"{source['authors']} ({key[-4:]}). {source['title']}. {source['where']}."
    if "doi" in source:
        said += f" doi:{source['doi']}"
    return said


def cited_in(text: str) -> list[str]:
    """The references of whatever the text cites, in alphabetical order."""
    return [in_full(key) for key in sorted(SOURCES) if key in text]


def manual_page() -> str:
    lines = [
        "# References",
        "",
        "These are the sources that the manual, the site and the report cite. A language model",
        "transcribed them, and a DOI is given only where it was seen at a source. To add one, edit",
        "`papertools/references.toml`.",
        "",
    ]
    for key in sorted(SOURCES):
        doi = SOURCES[key].get("doi")
        lines.append(
            "- " + in_full(key).replace(f"doi:{doi}", f"[doi:{doi}](https://doi.org/{doi})")
        )
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    sys.stdout.buffer.write(manual_page().encode())
