"""The planner's predicted CVs of the harvest, against those of simulated surveys.

python -m benchmarks.creel_planner [--months 800] [--seed 1]
"""

import argparse
import datetime as dt
from dataclasses import replace

import numpy as np

from benchmarks.creel_coverage import FISHERIES, ROUTE, against_truth, estimate, survey_months
from fishtally_estimators import creel

_DATES = [dt.date(2025, 6, 1) + dt.timedelta(days) for days in range(122)]
SEASON = {
    "date": _DATES,
    "day_type": ["weekend" if date.weekday() > 4 else "weekday" for date in _DATES],
    "hours": [13] * len(_DATES),
}
RIVER = {
    f"{parties} parties a day": creel.Fishery(
        parties_per_day=parties, species=[creel.Species("trout", 0.2)]
    )
    for parties in (8, 15, 25, 40)
}
TARGET_CV = 0.08


def simulated_cv(fishery, months, seed, days, counts):
    """Of one section-month's harvest, about its own truth."""
    simulated = survey_months(fishery, months, seed, replace(ROUTE, counts=counts), days)
    truth, estimates, *_ = against_truth(simulated, estimate(simulated), "kept")
    return np.sqrt(np.nanmean((estimates - truth) ** 2)) / truth.mean()


def predicted_cv(past, months, days, counts):
    """The planner gives the CV of the sum of the replicates, which is 1 / sqrt(n) of one's."""
    return creel.expected_cv(past, days=days, counts=counts) * np.sqrt(months)


def survey_season(seed, days=4):
    """The result, and the relative error of its harvest."""
    routes = dict.fromkeys(RIVER, ROUTE)
    schedule = creel.draw_schedule(SEASON, routes, seed=seed, days=days)
    simulated = creel.simulate_creel(SEASON, schedule, routes, RIVER, seed=seed)
    result = creel.estimate_creel(SEASON, simulated.counts, simulated.interviews, simulated.catch)
    truth = sum(total for key, total in simulated.truth.items() if key[2:] == ("kept", None))
    return result, result.get("kept").estimate / truth - 1


def print_designs(months, seed):
    print(f"From {months} past section-months of 4 + 4 days with 2 counts\n")
    print("| Fishery | Days | Counts | Predicted CV | Simulated CV | Ratio (target 0.85 to 1.15) |")
    print("|---|---|---|---|---|---|")
    for name, fishery in FISHERIES.items():
        past = estimate(survey_months(fishery, months, seed))
        for days, counts in ((2, 2), (4, 4), (8, 2)):
            predicted = predicted_cv(past, months, days, counts)
            found = simulated_cv(fishery, months, seed + 1, days, counts)
            cvs = f"{predicted:.3f} | {found:.3f} | {predicted / found:.2f}"
            print(f"| {name} | {days} | {counts} | {cvs} |")


def print_plans(seasons, seed):
    """Each plan rests on one past season only, as a real one would."""
    planned, errors = [], []
    for season in range(seasons):
        past, _ = survey_season(f"{seed} past {season}")
        plan = creel.plan_survey(past, target_cv=TARGET_CV)
        planned.append(plan.cv)
        errors.append(survey_season(f"{seed} next {season}", plan.days)[1])
    predicted, found = np.sqrt(np.mean(np.square([planned, errors]), axis=1))
    print(
        f"\n{seasons} plans for a CV of {TARGET_CV}, each from one season of 4 sections, 4 months"
    )
    print(f"  predicted {predicted:.3f}, simulated {found:.3f}, ratio {predicted / found:.2f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--months", type=int, default=800)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    print_designs(arguments.months, arguments.seed)
    print_plans(arguments.months // 10, arguments.seed)


if __name__ == "__main__":
    main()
