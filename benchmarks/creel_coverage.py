"""Bias and interval coverage in simulated creel surveys, and what checkpoints are worth.

python -m benchmarks.creel_coverage [--months 2000] [--seed 1]
"""

import argparse
import datetime as dt

import numpy as np

from fishtally_estimators import creel

MONTH = "2025-09"
_DATES = [dt.date(2025, 9, day) for day in range(1, 31)]
CALENDAR = {
    "date": _DATES,
    "day_type": ["weekend" if date.weekday() > 4 else "weekday" for date in _DATES],
    "hours": [13] * len(_DATES),
}
ROUTE = creel.Route(pass_minutes=60, interview_minutes=180)
FISHERIES = {
    "busy": creel.Fishery(parties_per_day=40, species=[creel.Species("trout", 0.5)]),
    "low-catch": creel.Fishery(parties_per_day=40, species=[creel.Species("salmon", 0.04)]),
    "sparse": creel.Fishery(parties_per_day=4, species=[creel.Species("salmon", 0.1)]),
}
TARGETS = {"busy": "87% to 93%", "low-catch": "87% to 93%", "sparse": "85% or more"}


def survey_months(fishery, months, seed, route=ROUTE, days=4, **clerk):
    """Independent replicates of one section-month, as the sections of one survey."""
    routes = {f"replicate {number}": route for number in range(months)}
    schedule = creel.draw_schedule(CALENDAR, routes, seed=seed, days=days)
    return creel.simulate_creel(CALENDAR, schedule, routes, fishery, seed=seed, **clerk)


def estimate(simulated, **options):
    tables = simulated.counts, simulated.interviews, simulated.catch
    return creel.estimate_creel(CALENDAR, *tables, **options)


def against_truth(simulated, result, quantity):
    """The truth, estimate, lower and upper limit of each section-month. Unknown is NaN."""
    rows = result.estimates.select(month=MONTH, day_type=None, quantity=quantity, species=None)
    return np.array(
        [
            (
                simulated.truth[row.section, MONTH, quantity, None],
                row.estimate,
                row.lower,
                row.upper,
            )
            for row in rows
            if row.section
        ],
        dtype=float,
    ).T


def bias(truth, estimates, *_):
    return np.nansum(estimates) / truth[~np.isnan(estimates)].sum() - 1


def coverage(truth, _, lower, upper):
    """A month with no interval counts as a miss."""
    return np.mean((lower <= truth) & (truth <= upper))


def combined_pass_bias(months, seed, keep_to_checkpoints):
    """Of the count made while interviewing a crowd, as a measure of the month's effort."""
    checkpoints = {f"km {km}": km for km in range(2, 20, 2)}
    route = creel.Route(interview_minutes=130, combined=True, length_km=20, checkpoints=checkpoints)
    crowded = creel.Fishery(parties_per_day=100, species=[creel.Species("salmon", 0.01)])
    simulated = survey_months(crowded, months, seed, route, keep_to_checkpoints=keep_to_checkpoints)
    counts = simulated.counts
    counts["status"] = ["finished" if both else "abandoned" for both in counts["neighbours"]]
    return bias(*against_truth(simulated, estimate(simulated), "effort"))


def print_coverage(months, seed):
    print("| Fishery | Quantity | Bias | log-t | normal | bootstrap | Target for log-t |")
    print("|---|---|---|---|---|---|---|")
    for name, fishery in FISHERIES.items():
        simulated = survey_months(fishery, months, seed)
        results = [estimate(simulated, interval=kind) for kind in ("log-t", "normal", "bootstrap")]
        for quantity in ("effort", "kept"):
            outcomes = [against_truth(simulated, result, quantity) for result in results]
            covered = " | ".join(f"{coverage(*outcome):.1%}" for outcome in outcomes)
            print(
                f"| {name} | {quantity} | {bias(*outcomes[0]):+.1%} | {covered} | {TARGETS[name]} |"
            )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--months", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    months, seed = arguments.months, arguments.seed
    print(f"90% intervals in {months} simulated section-months of each fishery\n")
    print_coverage(months, seed)
    print("\nBias of a count made while interviewing")
    for label, kept_to in (("without checkpoints", False), ("with checkpoints", True)):
        print(f"  {label}: {combined_pass_bias(months // 4, seed, kept_to):+.1%}")


if __name__ == "__main__":
    main()
