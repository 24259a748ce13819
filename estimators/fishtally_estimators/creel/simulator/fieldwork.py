"""Works a drawn schedule in a simulated fishery, and writes down what a clerk would."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fishtally_estimators.columns import Columns
from fishtally_estimators.creel.calendar import read_calendar
from fishtally_estimators.creel.lots import Lots
from fishtally_estimators.creel.passes import Pass, Route
from fishtally_estimators.creel.schedule import ScheduledDay
from fishtally_estimators.creel.simulator.clerk import travel
from fishtally_estimators.creel.simulator.fishery import Fishery, Species, Trips, go_fishing
from fishtally_estimators.errors import BadInput

_WHERE = "section date period time start_minute end_minute"
_COLUMNS = {
    "counts": f"{_WHERE} pass anglers bank boat neighbours",
    "interviews": f"{_WHERE} interview complete anglers hours angler_type target intent",
    "catch": "interview species kept released mark length_mm sex age",
}
_DEFAULT_START = 6.0


@dataclass(frozen=True)
class Simulation:
    """Three tables for `estimate_creel`, and the totals that it ought to find.

    Times are also given as `start_minute` and `end_minute` of the fishing day. The marks are
    "adipose" and "unmarked"; released fish are not checked. `truth` is keyed by section, month,
    quantity and species (None for all); its quantities are effort, kept, released, caught and
    kept_marked.
    """

    counts: dict[str, list[Any]]
    interviews: dict[str, list[Any]]
    catch: dict[str, list[Any]]
    truth: dict[tuple[str, str, str, str | None], float]


def simulate_creel(
    calendar: Columns,
    schedule: Iterable[ScheduledDay],
    routes: Mapping[str, Route],
    fishery: Fishery | Mapping[str, Fishery],
    *,
    seed: int | str,
    keep_to_checkpoints: bool = True,
) -> Simulation:
    """Fish every open day of each section in `routes`, and survey the days in `schedule`.

    `fishery` is one for all sections, or one for each. A day starts at the calendar's `start`,
    or at 06:00. A seed repeats its result under one version of numpy.
    """
    open_days = read_calendar(calendar, routes)
    assigned = {(day.stratum, day.date): day for day in schedule}
    book = _Notebook()
    truth: dict[tuple[str, str, str, str | None], float] = defaultdict(float)
    for index, stratum in enumerate(open_days.strata):
        if stratum.section not in routes:
            continue
        here = fishery if isinstance(fishery, Fishery) else fishery.get(stratum.section)
        if here is None:
            raise BadInput(f"there is none for {stratum.section}", column="fishery")
        rows = open_days.rows_of(index)
        rng = np.random.default_rng(Lots(seed, "fishery", *stratum).below(2**128))
        minutes, weekend = (open_days.hours[rows] * 60).round(), stratum.day_type != "weekday"
        trips = go_fishing(here, open_days.date[rows], minutes, weekend, rng)
        for quantity, species, total in _true_totals(trips, here.species):
            truth[stratum.section, stratum.month, quantity, species] += total

        for place, row in enumerate(rows):
            if day := assigned.get((stratum, dt.date.fromordinal(open_days.date[row]))):
                start = np.nan_to_num(open_days.start[row], nan=_DEFAULT_START)
                shift = _Shift(day, round(start * 60), trips, here.species, rng, book)
                parties = range(*trips.day.searchsorted([place, place + 1]))
                shift.work(parties, routes[stratum.section], keep_to_checkpoints)
    counts, interviews, catch = map(book.columns, _COLUMNS)
    return Simulation(counts, interviews, catch, dict(truth))


def _true_totals(
    trips: Trips, species: Sequence[Species]
) -> Iterable[tuple[str, str | None, float]]:
    yield "effort", None, float(trips.anglers @ (trips.end - trips.start)) / 60
    for quantity, fish in (
        ("kept", trips.fish_kept),
        ("released", ~trips.fish_kept),
        ("caught", None),
        ("kept_marked", trips.fish_kept & trips.fish_marked),
    ):
        totals = np.bincount(trips.fish_species, fish, len(species)).tolist()
        yield quantity, None, sum(totals)
        for kind, total in zip(species, totals, strict=True):
            yield quantity, kind.name, total


class _Notebook:
    def __init__(self) -> None:
        self.rows: dict[str, list[tuple[Any, ...]]] = {table: [] for table in _COLUMNS}

    def columns(self, table: str) -> dict[str, list[Any]]:
        names = _COLUMNS[table].split()
        return {name: [row[i] for row in self.rows[table]] for i, name in enumerate(names)}


@dataclass(frozen=True)
class _Shift:
    day: ScheduledDay
    starts: int  # minutes after midnight
    trips: Trips
    species: Sequence[Species]
    rng: np.random.Generator
    book: _Notebook

    def work(self, parties: range, route: Route, keep_to_checkpoints: bool) -> None:
        for drawn in self.day.passes:
            seen = travel(self.trips, parties, drawn, route, keep_to_checkpoints)
            if drawn.number:
                self._write_count(drawn, seen.counted)
            for party, minute in seen.interviewed:
                self._write_interview(party, minute)

    def _where(self, minute: int, start: int, end: int) -> tuple[Any, ...]:
        time = dt.time(*divmod((self.starts + minute) % (24 * 60), 60))
        return self.day.stratum.section, self.day.date, self.day.stratum.period, time, start, end

    def _write_count(self, drawn: Pass, counted: list[int]) -> None:
        anglers = self.trips.anglers[counted]
        total, boat = int(anglers.sum()), int(anglers @ self.trips.boat[counted])
        start, end = min(drawn.stretches).start, max(drawn.stretches).end
        where = self._where(int(drawn.minute_at(0.5)), start, end)
        neighbours = drawn.task == "count_and_interviews"
        self.book.rows["counts"].append(
            (*where, drawn.number, total, total - boat, boat, neighbours)
        )

    def _write_interview(self, party: int, minute: int) -> None:
        trips, rows = self.trips, self.book.rows["interviews"]
        name = f"S{len(rows) + 1:06}"
        start, end = int(trips.start[party]), min(minute, int(trips.end[party]))
        rows.append(
            (
                *self._where(end, start, end),
                name,
                bool(minute >= trips.end[party]),
                int(trips.anglers[party]),
                (end - start) / 60,
                "boat" if trips.boat[party] else "bank",
                self.species[trips.target[party]].name,
                "keep" if trips.keeping[party] else "release",
            )
        )
        released: Counter[str] = Counter()
        for fish in range(*trips.fish_party.searchsorted([party, party + 1])):
            species = self.species[trips.fish_species[fish]]
            if trips.fish_minute[fish] > end:
                continue
            if trips.fish_kept[fish]:
                mark = "adipose" if trips.fish_marked[fish] else "unmarked"
                self.book.rows["catch"].append(
                    (name, species.name, 1, 0, mark, *self._measure(species))
                )
            else:
                released[species.name] += 1
        for kind, number in released.items():
            self.book.rows["catch"].append((name, kind, 0, number, None, None, None, None))

    def _measure(self, species: Species) -> tuple[int, str, str]:
        """Length, sex and age."""
        age = 2 + int(self.rng.binomial(3, 0.4))
        length = species.length_mm * (age / 3.2) ** 0.5 * self.rng.lognormal(0, 0.07)
        return round(length), "female" if self.rng.random() < 0.5 else "male", str(age)
