"""Time `paperlib analyse`, Word file included, beside an import of the libraries."""

import os
import sys
import tempfile
from pathlib import Path
from statistics import median

from reproduce_floor import IMPORTS, seconds

BLACKTIPS = Path(__file__).resolve().parents[3] / "shared/reference/blacktip_harry2019.csv"

if __name__ == "__main__":
    # pip compiles the libraries as it installs them. Ours are compiled by the first, untimed run.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    words = sys.argv[1:] or [str(BLACKTIPS), "-p", "length", "STL"]
    with tempfile.TemporaryDirectory() as out:
        analyse = ["-m", "paperlib", "analyse", *words, "--out", out]
        seconds(*analyse)
        pairs = [(seconds("-c", IMPORTS), seconds(*analyse)) for _ in range(7)]
    floor, whole = map(median, zip(*pairs, strict=True))
    print(f"import {floor:.2f} s, analyse {whole:.2f} s, ratio {whole / floor:.2f}")
