"""The bias and interval coverage of the whole mark-recapture decision rule, on simulated runs.

Run as `python -m benchmarks.weir_coverage [SEASONS [EXAMINED]]`.
"""

import sys
from statistics import mean, median

from fishtally_estimators.weir import estimate_recapture
from fishtally_estimators.weir.simulator import Leak, simulate_run

RUN = 10_000
WEIRS = {"tight": None, "early leak": Leak(0, 36, 0.6), "late leak": Leak(46, 119, 0.6)}


def describe(name: str, estimates: list) -> None:
    errors = [each.estimate / RUN - 1 for each in estimates]
    covered = mean(each.lower <= RUN <= (each.upper or RUN) for each in estimates)
    print(
        f"  {name:16} bias {mean(errors):+6.1%} (median {median(errors):+6.1%})"
        f"  95% interval held {covered:5.1%}  median CV {median(e.cv for e in estimates):5.1%}"
    )


def main(seasons: int = 80, examined: int = 600) -> None:
    print(f"{seasons} simulated seasons of {RUN:,} fish, 1 in 10 marked, {examined:,} examined")
    for name, leak in WEIRS.items():
        runs = [
            simulate_run(seed, size=RUN, leak=leak, examined=examined) for seed in range(seasons)
        ]
        found = [estimate_recapture(*run.matrix(), weir_count=run.counted.sum()) for run in runs]
        verdicts = [each.verdict for each in found if each.verdict]
        stratified = mean(each.chosen.method == "darroch" for each in found)
        print(
            f"{name}: weir count {mean(run.counted.mean() for run in runs) - 1:+.1%}, "
            f"Darroch chosen {stratified:.0%}, "
            f"verified {sum(verdict.verified for verdict in verdicts) / seasons:.0%}, "
            f"no verdict {1 - len(verdicts) / seasons:.0%}, "
            f"escapement bias {mean(verdict.escapement for verdict in verdicts) / RUN - 1:+.1%}"
        )
        stated = [
            (each.verdict.could_have_missed, each.chosen.upper, each.verdict.escapement)
            for each in found
            if each.verdict and each.verdict.verified
        ]
        if stated:
            held = mean(missed is None or count + missed >= RUN for missed, _, count in stated)
            alone = mean((upper or RUN) >= RUN for _, upper, _ in stated)
            print(
                f"  when verified, the leak stated was at least the true one in {held:.0%} "
                f"(going by the chosen interval alone, {alone:.0%})"
            )
        describe("decision rule", [each.chosen for each in found])
        describe("Chapman alone", [each.chapman for each in found])
        describe("best stratified", [e.search.ranked[0].darroch for e in found if e.search.ranked])


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
