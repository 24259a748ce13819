"""How often the index's 90% interval holds the total that a full set of peaks would have given.

Simulated regions always run. Give a file of real peaks (stream, year, count) to test on it too:
some of its counts are hidden, and the interval is set against their sum.
"""

import csv
import sys
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from fishtally_estimators.index.estimate import index_of
from fishtally_estimators.index.peak_table import PeakTable, read_peaks, read_streams, sum_by
from fishtally_estimators.index.simulator import simulate_peaks

REGIONS = 20
STREAMS, YEARS, BLOCK = 714, 30, 20
SCALES = ("all", "subregion", "district", "stock_group")


def region(random):
    stock_groups = np.arange(STREAMS) * 46 // STREAMS
    subregions = np.digitize(stock_groups, [18, 39])
    streams = {
        "stream": [f"{number:04}" for number in range(STREAMS)],
        "stock_group": stock_groups,
        "district": stock_groups // 4,
        "subregion": subregions,
    }
    peaks = simulate_peaks(random, subregions, stock_groups, YEARS)
    return PeakTable(read_streams(streams), np.arange(YEARS), peaks), stock_groups


def tally(held, table, hidden, block):
    """Adds whether each interval held, for the totals that a hidden count is part of."""
    result = index_of(
        replace(table, counts=np.where(hidden, np.nan, table.counts)),
        block_through=block,
        level=0.9,
    )
    for scale in SCALES:
        units, names = table.streams.scales[scale]
        truth = sum_by(units, len(names), table.counts)
        for (unit, place), true in np.ndenumerate(truth):
            total = result.total(table.years[place], scale, names[unit])
            if total.imputed_streams and total.lower is not None and not np.isnan(true):
                part = "block" if total.year <= block else "later"
                held[scale, part].append(total.lower <= true <= total.upper)


def report(label, held):
    shares = (
        " / ".join(f"{np.mean(held[scale, part]):.0%}" for part in ("block", "later"))
        for scale in SCALES
        if held[scale, "block"]
    )
    print(f"{label:44}" + "".join(f"{share:>14}" for share in shares))


def simulated(label, hide):
    random, held = np.random.default_rng(2009), defaultdict(list)
    for _ in range(REGIONS):
        table, stock_groups = region(random)
        hidden = hide(random, table.counts, stock_groups)
        hidden[np.arange(STREAMS), random.integers(0, BLOCK, STREAMS)] = False
        tally(held, table, hidden, BLOCK - 1)
    report(label, held)


def at_random(share):
    return lambda random, counts, _: random.random(counts.shape) < share


def by_flight(random, counts, stock_groups):
    return (random.random((46, YEARS)) < 0.3)[stock_groups]


def when_poor(random, counts, _):
    poor = counts < np.median(counts, axis=1, keepdims=True)
    return random.random(counts.shape) < np.where(poor, 0.4, 0.2)


def real(file):
    with file.open(encoding="utf-8-sig", newline="") as text:
        rows = list(csv.DictReader(text))
    table = read_peaks({name: [row[name] for row in rows] for name in ("stream", "year", "count")})
    # A year's true total is known only over its counted streams, so each year is tried on those.
    for share in (0.2, 0.4):
        random, held = np.random.default_rng(2009), defaultdict(list)
        block = int(np.median(table.years))
        for place in np.repeat(np.arange(len(table.years)), 30):
            rows = ~np.isnan(table.counts[:, place])
            streams = read_streams({"stream": np.array(table.streams.codes)[rows]})
            part = PeakTable(streams, table.years, table.counts[rows])
            hidden = np.zeros(part.counts.shape, bool)
            hidden[:, place] = random.random(rows.sum()) < share
            tally(held, part, hidden, block)
        report(f"{file.name}, {share:.0%} hidden", held)


if __name__ == "__main__":
    print("Coverage of the 90% interval, in the block / in later years")
    print(" " * 44 + "".join(f"{scale:>14}" for scale in SCALES))
    for share in (0.2, 0.4, 0.67):
        simulated(f"Simulated, {share:.0%} missing at random", at_random(share))
    simulated("Simulated, 30% of stock groups not flown", by_flight)
    simulated("Simulated, poor runs missed twice as often", when_poor)
    for name in sys.argv[1:]:
        real(Path(name))
