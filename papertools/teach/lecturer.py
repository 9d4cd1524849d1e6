"""The lecturer's sheet: each student's answers, and notes on the questions for discussion."""

import re
from collections.abc import Sequence
from html import escape
from pathlib import Path

import pandas as pd

from paperlib.formatting import table_html
from papertools.present.page import paragraph
from papertools.present.tables import csv_bytes
from papertools.run.execute import read_source
from papertools.run.home import lessons
from papertools.run.publish import publish
from papertools.run.web import slug, web_page
from papertools.teach.exercises import exercises_of
from papertools.teach.samples import sample_for

TITLE = "The lecturer's sheet"


def write_lecturer_sheet(folder: Path, students: Sequence[str] = ()) -> list[str]:
    """Write each student's answers, and notes on the questions for discussion.

    Parameters
    ----------
    folder : Path
        Where `answers.csv` and `lecturer.html` go.
    students : list of str
        The names that the students give their lessons. With none, it uses all the fish.

    Returns
    -------
    list of str
        Sentences that say what was written.
    """
    rows = []
    body = [f"<h1>{TITLE}</h1>"]
    contents = {}
    for source in lessons():
        number = int(source.stem.split("_")[0])
        cells = read_source(source).cells
        names = [
            name for cell in cells for name in re.findall(r'^lesson.check\("(\w+)"', cell.source)
        ]
        found = {
            student: exercises_of(number)(sample_for(number, student))
            for student in students or [""]
        }
        rows += [
            (student, number, i, name, exercises[name].value, exercises[name].explained)
            for student, exercises in found.items()
            for i, name in enumerate(names, 1)
        ]
        title = cells[0].source.splitlines()[0].lstrip("# ")
        contents[slug(title)] = title
        answers = pd.DataFrame(
            {
                f"{i}. {name}": {s or "everyone": e[name].value for s, e in found.items()}
                for i, name in enumerate(names, 1)
            }
        )
        body += [
            f'<h2 id="{slug(title)}">{escape(title)}</h2>',
            table_html(answers.rename_axis("student")),
        ]
        for cell in cells:
            if found_text := re.search(
                r"\*\*(To discuss\.|For the lecturer\.)\*\*(.*)", cell.source, re.S
            ):
                body.append(paragraph(" ".join(found_text[2].split()), found_text[1]))
    table = pd.DataFrame(
        rows, columns=["student", "lesson", "exercise", "name", "answer", "meaning"]
    )
    files = {
        "answers.csv": csv_bytes(table),
        "lecturer.html": web_page(TITLE, "\n".join(body), contents, {}).encode(),
    }
    notes = publish(folder, files, ".lecturer.json", {})
    return [*notes, f"The answers and notes are in {folder}. Do not hand that folder out."]
