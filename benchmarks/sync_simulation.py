"""The sync simulation at length, or once for each fault that can be planted. Data is simulated."""

import argparse
import math
import tempfile
from dataclasses import replace
from pathlib import Path

from fishtally_server.config import Config
from tests.simulation.sabotage import FAULTS, checkout_with
from tests.simulation.season import Plan, simulate

CHANGES_FOR_EACH_PROJECT = 5_000


def sabotage(seed: int, folder: Path) -> None:
    plan, missed = Plan(seed, 600, server_crashes=0), 0
    for number, fault in enumerate(FAULTS):
        source = checkout_with(fault, folder / str(number))
        try:
            simulate(replace(plan, source=source), Config(source / "data"))
        except AssertionError as finding:
            print(f"Found that {fault}\n  {str(finding)[:110]}")
        else:
            print(f"MISSED that {fault}")
            missed += 1
    raise SystemExit(missed)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--changes", type=int, default=10_000)
    parser.add_argument("--sabotage", action="store_true")
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if asked.sabotage:
            sabotage(asked.seed, Path(folder))
        projects = math.ceil(asked.changes / CHANGES_FOR_EACH_PROJECT)
        plan = Plan(asked.seed, asked.changes, projects, restores=3, server_crashes=3, most_taps=40)
        events = simulate(plan, Config(Path(folder) / "data"))
    print(f"Seed {plan.seed}: {projects * plan.phones_each} phones in {projects} projects. Passed.")
    for event, times in sorted(events.items()):
        print(f"{times:>9,}  {event}")


if __name__ == "__main__":
    main()
