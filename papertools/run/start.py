"""The first call in a notebook."""

import os
from collections.abc import MutableMapping
from typing import TYPE_CHECKING, Any

from paperlib.plots import style
from papertools import stops
from papertools.present import rendering
from papertools.run.home import STAGING

if TYPE_CHECKING:  # each is slow to import, and a notebook needs only one
    from papertools.run.paper_notebook import PaperNotebook
    from papertools.run.report_notebook import ReportNotebook


def start_paper(name: str, namespace: MutableMapping[str, Any]) -> "PaperNotebook":
    """Begin a paper's notebook, and show our main findings.

    Parameters
    ----------
    name : str
        The paper, such as "crocodile_shark".
    namespace : dict
        The notebook's `globals()`, where its parameters are looked up as each cell runs.

    Returns
    -------
    PaperNotebook
        It gives the specimens, shows each result beside the paper's, and saves them at `finish`.
    """
    from papertools.run.paper_notebook import PaperNotebook

    style.use_theme()
    stops.on("post_run_cell", stops.explain)
    return PaperNotebook(name, namespace)


def start_report(namespace: MutableMapping[str, Any]) -> "ReportNotebook":
    """Begin the notebook that reports on your own file.

    Parameters
    ----------
    namespace : dict
        The notebook's `globals()`, where its parameters are looked up as each cell runs.

    Returns
    -------
    ReportNotebook
        It can `read` the file, `add` each section, and write the report at `finish`.
    """
    from papertools.run.report_notebook import ReportNotebook

    if STAGING in os.environ:
        rendering.second_process = rendering.second_process or rendering.SecondProcess()
    style.use_theme()
    stops.on("post_run_cell", stops.explain)
    return ReportNotebook(namespace)
