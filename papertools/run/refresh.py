"""What `make` runs: `python -m papertools.run.refresh [lessons]` rewrites the committed results."""

import sys
from pathlib import Path

from paperlib.errors import DataError
from papertools.run import runner
from papertools.run.execute import execute, notebook_bytes, read_source
from papertools.run.freshness import stale_files
from papertools.run.home import OWN_DATA, home, lessons, papers


def refresh_papers() -> None:
    jobs = [runner.prepare(name, {}) for name in papers()]
    outcomes = [runner.carry_out(job, Path("results"), refresh=True) for job in jobs]
    print("", *(line for lines in outcomes for line in lines), sep="\n")
    print("The copies in notebooks/, tables/ and figures/ are up to date.")


def refresh_lessons() -> None:
    runner.carry_out(runner.prepare(OWN_DATA, {}), Path("results"), refresh=True)
    for source in lessons():
        notebook = execute(read_source(source), source.stem)
        name = f"{source.stem}.ipynb"
        if stale_files(source.parent, {name: notebook_bytes(notebook)}):
            (source.parent / name).write_bytes(notebook_bytes(notebook))
    print(f"The lessons and {OWN_DATA} in {home().name}/notebooks are up to date.")


if __name__ == "__main__":
    try:
        if sys.argv[1:] == ["lessons"]:
            refresh_lessons()
        else:
            refresh_papers()
    except DataError as problem:
        sys.exit(f"paperlib: {problem}")
