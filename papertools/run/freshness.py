"""Whether committed results are what a fresh run gives. The last digit may differ by machine."""

import base64
import io
import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat
import numpy as np
from nbformat import NotebookNode
from PIL import Image

NUMBER = r"-?\d+\.?\d*(?:e[+−-]?\d+)?"
# The versions of Python and of other libraries may differ. Our own may not.
OTHER_VERSIONS = re.compile(r"(Versions\..*?paperlib [^,]+).*", re.S)


def stale_files(folder: Path, files: Mapping[str, bytes]) -> list[str]:
    """Which of a run's files are missing from the folder, or differ in a way that matters."""
    return [name for name in files if not _is_fresh(folder, name, files)]


def keeping_fresh(folder: Path, files: Mapping[str, bytes]) -> dict[str, bytes]:
    """A run's files, with the folder's own copy in place of each that need not change."""
    stale = stale_files(folder, files)
    return {name: files[name] if name in stale else (folder / name).read_bytes() for name in files}


def recorded_versions(record: Path) -> dict[str, Any]:
    """The versions in a `run.json`, ready to be put into another. Empty if it cannot be read."""
    try:
        return {"versions": json.loads(record.read_bytes())["versions"]}
    except (OSError, ValueError, KeyError):
        return {}


def _is_fresh(folder: Path, name: str, files: Mapping[str, bytes]) -> bool:
    try:
        fresh = files[name]
        old = (folder / name).read_bytes()
        if name.endswith(".svg"):  # it has ids that change with the last digit of any point
            return _is_fresh(folder, name.removesuffix(".svg") + ".png", files)
        if name.endswith(".png"):
            return same_picture(fresh, old)
        if name.endswith(".ipynb"):
            return same_notebook(*(nbformat.reads(text.decode(), 4) for text in (fresh, old)))
        return same_text(fresh.decode(), old.decode())
    except (OSError, ValueError):  # it is missing, or damaged
        return False


def same_text(fresh: str, old: str) -> bool:
    """The same words, and numbers that differ by no more than one in a fifth or later digit."""
    if re.sub(NUMBER, "#", fresh) != re.sub(NUMBER, "#", old):
        return False
    return bool(np.allclose(_numbers(fresh), _numbers(old), rtol=3e-5, atol=1e-7))


def _numbers(text: str) -> list[float]:
    return [float(number.replace("−", "-")) for number in re.findall(NUMBER, text)]


def same_picture(fresh: bytes, old: bytes) -> bool:
    """Smoothing may vary with the machine, but no pixel may change much."""
    one, two = (np.asarray(Image.open(io.BytesIO(png)).convert("RGB"), int) for png in (fresh, old))
    return one.shape == two.shape and bool(np.abs(one - two).max() < 64)


def same_notebook(fresh: NotebookNode, old: NotebookNode) -> bool:
    """The very same source, and outputs that differ only as machines do."""

    def without_outputs(notebook: NotebookNode) -> list[Any]:
        return [notebook.metadata, *({**cell, "outputs": None} for cell in notebook.cells)]

    return without_outputs(fresh) == without_outputs(old) and not stale_cells(fresh, old)


def stale_cells(fresh: NotebookNode, old: NotebookNode) -> list[str]:
    """The source of each cell whose output has changed."""
    pairs = zip(fresh.cells, old.cells, strict=True)
    return [theirs.source for ours, theirs in pairs if not _same_outputs(ours, theirs)]


def _same_outputs(fresh: NotebookNode, old: NotebookNode) -> bool:
    if [kind for kind, _ in _shown(fresh)] != [kind for kind, _ in _shown(old)]:
        return False
    for (kind, one), (_, two) in zip(_shown(fresh), _shown(old), strict=True):
        if kind == "image/png":
            same = same_picture(base64.b64decode(one), base64.b64decode(two))
        else:
            same = same_text(OTHER_VERSIONS.sub(r"\1", one), OTHER_VERSIONS.sub(r"\1", two))
        if not same:
            return False
    return True


def _shown(cell: NotebookNode) -> list[tuple[str, str]]:
    """The kind and the content of each of a cell's outputs."""
    shown = []
    for output in cell.get("outputs", []):
        data = output.get("data") or {"text/plain": output.get("text", "")}
        shown += sorted(data.items())
    return shown
