"""Names, addresses and figures, worded the same wherever they appear."""

import math
from collections.abc import Sequence
from urllib.parse import urlencode

from fishtally_estimators.index import Total
from fishtally_server.documents import Cell, formats
from fishtally_server.index.rules import Rules
from fishtally_server.index.series import REGION, Unit
from fishtally_sync.index.registers import SCALE_NAMES, IndexGoal

CODE_NOTE = "Codes: 03 peak by a manager, 04 peak by research staff, 05 imputed."


def link(rules: Rules, path: str = "", unit: Unit = REGION, **query: object) -> str:
    asked = {"species": rules.species.code, "unit": None if unit == REGION else ":".join(unit)}
    kept = {name: value for name, value in (asked | query).items() if value is not None}
    return f"{rules.snapshot.project.url}/index{path}?{urlencode(kept)}"


def unit_name(unit: Unit) -> str:
    scale, name = unit
    if unit == REGION:
        return str(SCALE_NAMES[scale])
    return f"District {name}" if scale == "district" and name[0].isdigit() else name


def stream_name(rules: Rules, code: str) -> str:
    return rules.streams[code].summary() if code in rules.streams else code


def stream_cell(rules: Rules, code: str, year: int) -> Cell:
    return Cell(stream_name(rules, code), link(rules, "/stream", code=code, year=year))


def span_of(years: Sequence[int]) -> str:
    return str(years[0]) if len(years) == 1 else f"{min(years)} to {max(years)}"


def interval_of(total: Total) -> str:
    if total.index is not None and not total.imputed_streams:
        return "all counted"
    return formats.interval(total.lower, total.upper)


def goal_range(goal: IndexGoal | None) -> str:
    if goal is None:
        return "none"
    lower = formats.number(goal.lower)
    return f"{lower} to {formats.number(goal.upper)}" if goal.upper else f"{lower} or more"


def scaled(total: Total, goal: IndexGoal | None) -> str:
    value = total.scaled(goal.lower) if goal else None
    if value is None:
        return formats.UNKNOWN if goal else ""
    # Rounding must not lift a miss to 1.00.
    return formats.number(min(value, 0.99) if value < 1 else value, 2)


def verdict(total: Total, goal: IndexGoal | None) -> Cell:
    """With a question mark where imputation leaves the result in doubt."""
    if goal is None or total.index is None:
        return Cell("")
    below = total.index < goal.lower
    above = goal.upper is not None and total.index > goal.upper
    word = "below" if below else "above" if above else "within" if goal.upper else "met"
    low, high = total.lower or 0, math.inf if total.upper is None else total.upper
    if low < goal.lower <= high or low <= (goal.upper or -1) < high:
        return Cell(word, emphasis="warn", mark="?")
    return Cell(word, emphasis="bad" if below else "good")
