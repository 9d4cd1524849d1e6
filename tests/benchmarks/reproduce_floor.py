"""Time `paperlib reproduce` beside three notebooks that only import the libraries."""

import subprocess
import sys
import tempfile
import time
from statistics import median

IMPORTS = "import lmfit, matplotlib.pyplot, numpy, pandas, scipy.stats, seaborn, statsmodels.api"
# The same runner as paperlib's, in one process, so that only the notebooks' work differs.
FLOOR = f"""
import nbformat
from papertools.run.execute import execute
for _ in range(3):
    execute(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell({IMPORTS!r})]), "floor")
"""


def seconds(*arguments):
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    return time.perf_counter() - start


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as out:
        pairs = [
            (seconds("-c", FLOOR), seconds("-m", "paperlib", "reproduce", "--out", out))
            for _ in range(3)
        ]
    floor, whole = map(median, zip(*pairs, strict=True))
    print(f"imports only {floor:.1f} s, reproduce {whole:.1f} s, ratio {whole / floor:.2f}")
