"""Many phones and a real server, through every kind of bad luck. The data is simulated."""

import pytest

from tests.postgres import on_both_databases
from tests.simulation.sabotage import FAULTS, checkout_with
from tests.simulation.season import ROOT, Plan, simulate


@on_both_databases
def test_every_change_counts_once_and_the_phones_converge(config, backend):
    events = simulate(Plan(seed={"sqlite": 1, "postgres": 2}[backend], changes=1_000), config)
    mishaps = ["requests dropped", "replies lost", "requests repeated or out of order"]
    mishaps += ["phone crashes", "server crashes", "restores", "conflict", "held"]
    assert all(events[each] for each in mishaps), events


def test_every_fault_can_still_be_planted():
    for fault, (name, sound, _) in FAULTS.items():
        assert (ROOT / name).read_text(encoding="utf-8").count(sound) == 1, fault


@pytest.mark.parametrize(
    ("fault", "finding"),
    [
        ("the last writer wins", "wrongly called applied"),
        ("the phone resends only what was unsent", "lost or altered"),
    ],
)
def test_a_planted_fault_is_found_and_the_seed_named(config, tmp_path, fault, finding):
    plan = Plan(3, 400, server_crashes=0, source=checkout_with(fault, tmp_path / "broken"))
    with pytest.raises(AssertionError, match=f"seed 3: {finding}"):
        simulate(plan, config)
