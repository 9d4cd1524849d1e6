"""The lessons without their solutions."""

import ast
import re
from collections.abc import Sequence
from pathlib import Path

from nbformat import NotebookNode

from paperlib.errors import DataError
from papertools.run.execute import notebook_bytes, read_source, tidy
from papertools.run.home import lessons
from papertools.run.publish import publish
from papertools.teach.lecturer import write_lecturer_sheet

LECTURER = "lecturer"


def student_copy(source: Path, student: str = "") -> NotebookNode:
    """A solution cell keeps its comments, and the name that it assigns last."""
    notebook = tidy(read_source(source))
    notebook.cells = [c for c in notebook.cells if "lecturer" not in c.metadata.get("tags", [])]
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        if "solution" in tags:
            last = ast.parse(cell.source).body[-1]
            if not isinstance(last, ast.Assign):
                raise DataError(f"In {source.name}, a solution cell must end by naming its answer.")
            comments = [line for line in cell.source.splitlines() if line.startswith("#")]
            cell.source = "\n".join([*comments, f"{ast.unparse(last.targets[0])} = ..."])
            cell.metadata.tags = ["exercise"]
        elif "parameters" in tags and student:
            cell.source = cell.source.replace('student = ""', f"student = {student!r}")
    return notebook


def write_student_copies(out: Path, students: Sequence[str], lecturer: bool = False) -> list[str]:
    if any(out.resolve() == source.parent.resolve() for source in lessons()):
        raise DataError(f"'{out}' holds the lessons with their solutions. Choose another folder.")
    folders = {student: re.sub(r"[^\w-]+", "_", student).strip("_") for student in students}
    if "" in folders.values() or len({name.lower() for name in folders.values()}) < len(folders):
        raise DataError("Each student needs a different name, with a letter or a digit in it.")
    if lecturer and LECTURER in map(str.lower, folders.values()):
        raise DataError(
            f"The folder '{LECTURER}' is for the answers. Give that student another name."
        )
    lines = write_lecturer_sheet(out / LECTURER, students) if lecturer else []
    for student, folder in (folders or {"": ""}).items():
        files = {f"{s.stem}.ipynb": notebook_bytes(student_copy(s, student)) for s in lessons()}
        lines += publish(out / folder, files, ".lessons.json", {"student": student})
        lines.append(f"{len(files)} lessons without solutions are in {out / folder}.")
    return lines
