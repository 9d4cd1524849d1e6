"""Whether committed results are what a fresh run gives. The last digit may differ by machine."""

import base64
import io
import re

import numpy as np
from PIL import Image

NUMBER = r"-?\d+\.?\d*(?:e[+−-]?\d+)?"


def same_text(fresh, old):
    """The same words, and numbers that differ by no more than one in a fifth or later digit."""
    pairs = zip(re.findall(NUMBER, fresh), re.findall(NUMBER, old), strict=False)
    return re.sub(NUMBER, "#", fresh) == re.sub(NUMBER, "#", old) and all(
        np.isclose(*(float(x.replace("−", "-")) for x in pair), rtol=3e-5, atol=1e-7)
        for pair in pairs
    )


def same_picture(fresh, old):
    """Smoothing may vary with the machine, but no pixel may change much."""
    one, two = (np.asarray(Image.open(io.BytesIO(png)).convert("RGB"), int) for png in (fresh, old))
    return one.shape == two.shape and np.abs(one - two).max() < 64


def stale_cells(fresh, old):
    def shown(cell):
        outputs = [o.get("data") or {"text/plain": o.text} for o in cell.get("outputs", [])]
        # Versions may differ, and run.json has them.
        return [
            (kind, re.sub(r"(?s)Versions\..*", "", value))
            for data in outputs
            for kind, value in sorted(data.items())
        ]

    def same(one, two):
        if one[0] == two[0] == "image/png":
            return same_picture(base64.b64decode(one[1]), base64.b64decode(two[1]))
        return one[0] == two[0] and same_text(one[1], two[1])

    return [
        theirs.source
        for ours, theirs in zip(fresh.cells, old.cells, strict=True)
        if len(shown(ours)) != len(shown(theirs)) or not all(map(same, shown(ours), shown(theirs)))
    ]
