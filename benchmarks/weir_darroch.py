"""The speed of one Darroch fit with all its starts, and of the search for a pooling.

Run as `python -m benchmarks.weir_darroch [FILE]`. FILE is a further matrix to search.
"""

import csv
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

from fishtally_estimators.weir.recapture.darroch import darroch
from fishtally_estimators.weir.recapture.matrix import Matrix
from fishtally_estimators.weir.recapture.pooling import search_poolings
from fishtally_estimators.weir.simulator import Leak, simulate_run

TAKU = Path(__file__).parents[2] / "shared/cases/recapture/taku-2002.csv"


def seconds(work: Callable[..., object], *arguments: object) -> float:
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def main() -> None:
    runs = (simulate_run(seed, leak=Leak(46, 119, 0.4), examined=2_000) for seed in range(60))
    tables = [Matrix.read(*run.matrix()) for run in runs]
    tables = [table for table in tables if table.recoveries.any(axis=0).all()]
    fits = [1_000 * seconds(darroch, [table]) for table in tables]
    print(f"3 x 8 fit: median {median(fits):.1f} ms, slowest {max(fits):.1f} ms (target 20 ms)")
    searches = [seconds(search_poolings, table) for table in tables[:10]]
    print(
        f"3 x 8 search: median {median(searches):.2f} s, slowest {max(searches):.2f} s (target 2 s)"
    )

    file = Path(sys.argv[1]) if len(sys.argv) > 1 else TAKU
    if file.exists():
        _, *marked, last = csv.reader(file.read_text().splitlines())
        table = Matrix.read([row[1] for row in marked], [row[2:] for row in marked], last[2:])
        search = search_poolings(table)
        print(
            f"{file.name}, {len(table.rows)} x {len(table.columns)}: "
            f"{seconds(search_poolings, table):.2f} s to fit {search.tried:,} of "
            f"{search.possible:,} poolings (target 10 s for Taku's 15 x 14)"
        )


if __name__ == "__main__":
    main()
