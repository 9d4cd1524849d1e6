"""The first call in a notebook."""

import re
from collections.abc import Mapping, MutableMapping
from typing import Any

from paperlib.present import style
from paperlib.read import options
from paperlib.run import parameters
from paperlib.run.home import OWN_DATA
from paperlib.run.notebook_run import Run
from paperlib.run.paper_run import PaperRun


def start_run(name: str, namespace: MutableMapping[str, Any]) -> Run:
    """Begin a notebook: check its parameters, and hold a place for its summary.

    `namespace` is the notebook's `globals()`. Parameters in it are put into their proper types.
    """
    # Only own_data's cell lists the reading options. Elsewhere, `length` may be any variable.
    declared = [*parameters.rules(name), *(options.NAMES if name == OWN_DATA else ())]
    names = {*declared, *_injected(namespace)}
    values = parameters.resolve(name, {key: namespace[key] for key in names if key in namespace})
    # Reading options stay where they were typed, so that running this cell again is harmless.
    namespace.update({key: value for key, value in values.items() if key != "read_options"})
    style.use_theme()
    return Run(name, values) if name == OWN_DATA else PaperRun(name, values)


def _injected(namespace: Mapping[str, Any]) -> list[str]:
    """Names that papermill added. It only warns of a misspelt one."""
    cells = [cell for cell in namespace.get("In", []) if cell.startswith("# Parameters\n")]
    return re.findall(r"^(\w+) = ", cells[-1], flags=re.M) if cells else []
