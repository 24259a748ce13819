"""How long imputing and summing a simulated region takes, intervals included."""

import time

import numpy as np

from fishtally_estimators.index import estimate_index
from fishtally_estimators.index.simulator import simulate_peaks

STREAMS, YEARS, MISSING = 714, 66, 0.4


def region(streams):
    """Columns of peaks and of streams, with Southeast Alaska's numbers of units."""
    random = np.random.default_rng(2009)
    groups = np.arange(streams) * 46 // streams
    subregions = np.digitize(groups, [18, 39])
    counts = simulate_peaks(random, subregions, groups, YEARS)
    counts[random.random(counts.shape) < MISSING] = np.nan
    codes = [f"{number:05}" for number in range(streams)]
    peaks = {
        "stream": [code for code in codes for _ in range(YEARS)],
        "year": list(range(1960, 1960 + YEARS)) * streams,
        "count": counts.ravel().tolist(),
    }
    units = {"stock_group": groups, "district": groups // 4, "area": groups // 12}
    return peaks, {"stream": codes, "subregion": subregions, **units}


def milliseconds(tables, **options):
    times = []
    for _ in range(7):
        start = time.perf_counter()
        estimate_index(*tables, **options)
        times.append(time.perf_counter() - start)
    return 1000 * np.median(times)


if __name__ == "__main__":
    small, large = region(STREAMS), region(10 * STREAMS)
    for label, block in (("one block", None), ("a block through 2007, then yearly", 2007)):
        one, ten = (milliseconds(tables, block_through=block) for tables in (small, large))
        print(f"{STREAMS} streams x {YEARS} years, {MISSING:.0%} missing, as {label}")
        print(f"  {one:.0f} ms (target: under 100)")
        print(f"  ten times the streams: {ten:.0f} ms, {ten / one:.1f} times (target: at most 12)")
