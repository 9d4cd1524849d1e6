"""The first call in a notebook."""

from collections.abc import MutableMapping
from typing import Any

from paperlib import style
from papertools.released.paper_run import PaperRun
from papertools.run import parameters
from papertools.run.home import OWN_DATA
from papertools.run.notebook_run import Run
from papertools.run.paper_notebook import PaperNotebook
from papertools.run.report_notebook import ReportNotebook


def start_paper(name: str, namespace: MutableMapping[str, Any]) -> PaperNotebook:
    """Begin a paper's notebook, and show our main findings.

    `namespace` is the notebook's `globals()`, where its parameters are looked up as each cell runs.
    """
    style.use_theme()
    return PaperNotebook(name, namespace)


def start_report(namespace: MutableMapping[str, Any]) -> ReportNotebook:
    """Begin the notebook that reports on your own file. `namespace` is its `globals()`."""
    style.use_theme()
    return ReportNotebook(namespace)


def start_run(name: str, namespace: MutableMapping[str, Any]) -> Run:
    """Begin a notebook of release 0.1: check its parameters, and hold a place for its summary.

    `namespace` is the notebook's `globals()`. Parameters in it are put into their proper types.
    """
    values = parameters.in_notebook(name, namespace)
    style.use_theme()
    run = Run(name, values) if name == OWN_DATA else PaperRun(name, values)
    run._out()
    return run
