"""All creel estimates for a simulated year, beside the effort alone from R's survey package.

python -m benchmarks.creel_estimates        (needs Rscript and survey for the comparison)
"""

import csv
import datetime as dt
import math
import shutil
import subprocess
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np

from fishtally_estimators import creel

TABLES = ("estimates", "rates", "by_mark", "marked_shares", "by_target", "by_intent", "warnings")

# Days are drawn without replacement, and counts from a population that is in effect infinite.
R_SCRIPT = """
suppressMessages(library(survey))
counts <- read.csv(commandArgs(TRUE)[1])
counts$moments <- 1e9
counts$y <- counts$anglers * counts$hours / counts$moments
cpu <- function(work) sum(system.time(work)[1:2])
for_season <- cpu({
  design <- svydesign(ids = ~day + pass, strata = ~stratum, fpc = ~open_days + moments,
                      data = counts, nest = TRUE)
  season <- svytotal(~y, design)
})
for_strata <- cpu(strata <- svyby(~y, ~stratum, design, svytotal))
found <- c(coef(season), SE(season), coef(strata), SE(strata))
cat(sprintf("%.17g", c(for_season, for_season + for_strata, found)))
"""


def a_year(sections, seed=1):
    """Two counts on eight days a month, and ten interviews a day, of ten species."""
    rng = np.random.default_rng(seed)
    dates = [dt.date(2025, 1, 1) + dt.timedelta(days) for days in range(365)]
    day_types = ["weekend" if date.weekday() > 4 else "weekday" for date in dates]
    calendar = {"date": dates, "day_type": day_types, "hours": [12.0] * 365}
    routes = {f"Section {number:03}": creel.Route() for number in range(sections)}
    days = creel.draw_schedule(calendar, routes, seed=seed)
    species = [f"species {number}" for number in range(10)]

    def on_each_day(times):
        return {
            "section": [day.stratum.section for day in days for _ in range(times)],
            "date": [day.date for day in days for _ in range(times)],
        }

    crowd = rng.gamma(4, 5, len(days)).repeat(2)
    counts = on_each_day(2) | {"pass": [1, 2] * len(days), "anglers": rng.poisson(crowd).tolist()}
    parties = 10 * len(days)
    interviews = on_each_day(10) | {
        "interview": [f"I{number}" for number in range(parties)],
        "complete": (rng.random(parties) < 0.3).tolist(),
        "anglers": rng.integers(1, 5, parties).tolist(),
        "hours": (0.1 + rng.gamma(2, 1.5, parties)).tolist(),
        "target": rng.choice(species, parties).tolist(),
        "intent": rng.choice(["keep", "release"], parties).tolist(),
    }
    catch = {
        "interview": rng.choice(interviews["interview"], parties).tolist(),
        "species": rng.choice(species, parties).tolist(),
        "kept": rng.poisson(1, parties).tolist(),
        "released": rng.poisson(1, parties).tolist(),
        "mark": rng.choice(["adipose", "unmarked", ""], parties).tolist(),
    }
    return calendar, counts, interviews, catch


def estimate(survey, tables):
    result = creel.estimate_creel(*survey, hatchery_marks=["adipose"])
    return result, sum(len(getattr(result, table)) for table in tables)


def cpu_seconds(work, repeats=7):
    times = []
    for _ in range(repeats):
        started = time.process_time()
        work()
        times.append(time.process_time() - started)
    return min(times)


def run_r(survey, effort):
    """R's CPU seconds for the season and with strata, and how far it is from our effort and SE."""
    calendar, counts = survey[:2]
    day_type = dict(zip(calendar["date"], calendar["day_type"], strict=True))
    strata = [row for row in effort if row.section and row.day_type]
    place = {(row.section, row.month, row.day_type): index for index, row in enumerate(strata)}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "counts.csv"
        with path.open("w", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(["stratum", "day", "pass", "anglers", "hours", "open_days"])
            for section, date, number, anglers in zip(*counts.values(), strict=True):
                stratum = place[section, f"{date:%Y-%m}", day_type[date]]
                writer.writerow([stratum, date, number, anglers, 12, strata[stratum].open_days])
        script = Path(folder) / "effort.R"
        script.write_text(R_SCRIPT)
        ran = subprocess.run(["Rscript", script, path], capture_output=True, text=True, check=True)
    season_seconds, seconds, *theirs = map(float, ran.stdout.split())
    season = effort[-1]
    ours = [season.estimate, season.se, *(s.estimate for s in strata), *(s.se for s in strata)]
    return season_seconds, seconds, np.max(np.abs(np.array(ours) / theirs - 1))


def main():
    year, tenfold = a_year(21), a_year(210)
    print(f"21 sections, {len(year[1]['date']):,} counts, {len(year[2]['date']):,} interviews")
    r_seconds = math.nan
    if shutil.which("Rscript"):
        effort = estimate(year, ())[0].estimates.select(quantity="effort")
        season_seconds, r_seconds, difference = run_r(year, effort)
        print(f"R survey, effort by stratum and season: {r_seconds:.2f} s of CPU")
        print(f"  of which the design and the season's total: {season_seconds:.2f} s")
        print(f"  largest relative difference in effort or SE: {difference:.1e}")
    else:
        print("Rscript is not installed, so there is no comparison")

    for label, tables in (("Effort and catch by species", TABLES[:1]), ("Every table", TABLES)):
        seconds = cpu_seconds(lambda tables=tables: estimate(year, tables))
        print(
            f"{label}, {estimate(year, tables)[1]:,} rows: {seconds * 1000:.0f} ms, "
            f"{r_seconds / seconds:.0f} times as fast as R (target 50)"
        )
    listed = estimate(year, ())[0].estimates
    print(
        f"Then listing {len(listed):,} rows as objects: {cpu_seconds(listed.select) * 1000:.0f} ms"
    )

    longer = cpu_seconds(lambda: estimate(tenfold, TABLES), repeats=3) / seconds
    tracemalloc.start()
    estimate(tenfold, TABLES)
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    print(f"Ten times the data, every table: {longer:.1f} times as long (target 12 or less)")
    print(f"  peak memory allocated: {peak:.0f} MB (target under 1,000)")


if __name__ == "__main__":
    main()
