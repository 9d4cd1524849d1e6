"""How often `check_paper` faults a right table, and how often it finds a planted slip."""

import argparse
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pandas as pd

sys.path.insert(0, str(Path(__file__).parents[1]))
from printed_tables import SLIPS, differences, right_table, with_slip


def one_table(seed):
    table = right_table(seed)
    with tempfile.TemporaryDirectory() as folder:
        alarms = differences(table, Path(folder))
        for note in alarms.note:
            print(f"False alarm, seed {seed}: {note}")
        slips = SLIPS if seed % 5 == 0 else ()
        found = {slip: len(differences(with_slip(table, slip), Path(folder))) > 0 for slip in slips}
    return {"no slip": len(alarms) > 0, **found}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tables", type=int, default=1000)
    parser.add_argument("--first-seed", type=int, default=10_000)
    parser.add_argument("--workers", type=int, help="default: one for each core")
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.tables)
    with ProcessPoolExecutor(arguments.workers) as pool:
        results = pd.DataFrame(pool.map(one_table, seeds, chunksize=5)).astype(float)
    print(pd.DataFrame({"tables": results.count(), "flagged (%)": 100 * results.mean()}).round(1))
