"""Back-tests the run projection: each season is projected from the seasons before it.

Run as `python -m benchmarks.weir_projection FILE`, with a CSV file of date and count.
"""

import csv
import datetime as dt
import sys
from collections import Counter
from pathlib import Path
from statistics import mean, median
from typing import NamedTuple

from fishtally_estimators.weir import project_run

CHILKOOT = Path(__file__).parents[2] / "shared/cases/weir/chilkoot-sockeye-daily.csv"
WEEK_ENDS = [f"{dt.date(2019, 6, 22) + dt.timedelta(weeks=n):%m-%d}" for n in range(10)]


class BackTest(NamedTuple):
    seasons: int
    share: float
    held: float
    median_error: float


def back_test(daily: dict[str, list], month_day: str) -> BackTest:
    totals: Counter[str] = Counter()
    for date, count in zip(daily["date"], daily["count"], strict=True):
        totals[date[:4]] += count
    runs = [(project_run(daily, f"{year}-{month_day}"), total) for year, total in totals.items()]
    runs = [(run, total) for run, total in runs if run.lower is not None]
    return BackTest(
        len(runs),
        mean(run.proportion for run, _ in runs),
        mean(run.lower <= total <= (run.upper or total) for run, total in runs),
        median(abs(run.projected / total - 1) for run, total in runs),
    )


def main() -> None:
    file = Path(sys.argv[1]) if len(sys.argv) > 1 else CHILKOOT
    if not file.exists():
        print("Skipped: give a CSV file of daily counts, with columns date and count.")
        return
    rows = list(csv.DictReader(file.read_text().splitlines()))
    daily = {"date": [row["date"] for row in rows], "count": [int(row["count"]) for row in rows]}
    print("date   seasons  run in  80% range held (target 70% to 90%)  median error")
    tests = {month_day: back_test(daily, month_day) for month_day in WEEK_ENDS}
    for month_day, (seasons, share, held, error) in tests.items():
        print(f"{month_day}  {seasons:7}  {share:6.0%}  {held:34.0%}  {error:12.0%}")
    print(f"All dates: {mean(test.held for test in tests.values()):.0%}")


if __name__ == "__main__":
    main()
