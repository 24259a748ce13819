"""One season of a weir, as far as a date: who was counted when, and which days are unknown."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from fishtally_server.spans import Span
from fishtally_server.storage.snapshot import Snapshot
from fishtally_sync.merge import State
from fishtally_sync.records import Entry, Record
from fishtally_sync.weir.fieldwork import COUNTED_LIVE, Fish, Recovery, Tally, WeirDay
from fishtally_sync.weir.rules import CountType, WeirSettings, WeirSpecies

QUIET_DAYS = 30
"""Where no closing date is set, a season is over after this long without a count."""


class Entered(NamedTuple):
    """What tallies are summed by. Fish in hand are entered as counted live."""

    date: str
    species: str
    maturity: str
    count_type: str
    clip: str | None


Entries = Mapping[Entered, int]


def add_up(snapshot: Snapshot) -> Entries:
    """From the records' raw fields, since a season may hold tens of thousands of taps."""
    sums: Counter[tuple[str, str, str, str, str | None]] = Counter()
    for state in snapshot.states(Tally).values():
        get = state.fields.get
        who = state.fields["date"], state.fields["species"], get("maturity", "adult")
        sums[*who, get("count_type", COUNTED_LIVE), get("clip")] += get("count", 1)
    for state in snapshot.states(Fish).values():
        fish = state.fields
        if fish.get("counts") and fish.get("fate", "passed") == "passed":
            sums[
                fish["date"], fish["species"], fish.get("maturity", "adult"), COUNTED_LIVE, None
            ] += 1
    return {Entered(*key): count for key, count in sums.items()}


@dataclass
class Season:
    snapshot: Snapshot
    year: int
    as_of: dt.date
    """Today, or the last day of the week, month or season in question if that is past."""
    history: Entries = field(default_factory=dict)
    """Earlier seasons' counts."""

    @cached_property
    def settings(self) -> WeirSettings:
        return self.snapshot.settings(WeirSettings)

    @cached_property
    def entries(self) -> Entries:
        return add_up(self.snapshot)

    @cached_property
    def fish(self) -> list[Fish]:
        return self.snapshot.records(Fish)

    @cached_property
    def closes(self) -> dict[dt.date, WeirDay]:
        return {close.date: close for close in self.snapshot.records(WeirDay)}

    @cached_property
    def count_types(self) -> dict[str, CountType]:
        return self.snapshot.register(CountType)

    @cached_property
    def species(self) -> dict[str, WeirSpecies]:
        """Those in use, and any other that was counted, even if the register lacks it."""
        known = self.snapshot.register(WeirSpecies)
        seen = {entry.species for entry in self.entries} | {fish.species for fish in self.fish}
        strays = {code: WeirSpecies(code=code, name=code) for code in sorted(seen - set(known))}
        return {c: each for c, each in known.items() if c in seen or not each.retired} | strays

    def name_of(self, model: type[Entry], code: str) -> str:
        entry = self.snapshot.get(model, code)
        return entry.name if entry else code

    def passes(self, entry: Entered) -> bool:
        return entry.count_type not in self.count_types or self.count_types[entry.count_type].passed

    def passage(self, entries: Entries) -> dict[tuple[str, str], dict[dt.date, int]]:
        """By species and maturity, the fish that passed on each day that has an entry."""
        passed: dict[tuple[str, str], dict[dt.date, int]] = defaultdict(Counter)
        for entry, count in entries.items():
            if self.passes(entry):
                passed[entry.species, entry.maturity][dt.date.fromisoformat(entry.date)] += count
        return dict(passed)

    @cached_property
    def tallied(self) -> dict[tuple[str, str], dict[dt.date, int]]:
        return self.passage(self.entries)

    @cached_property
    def worked(self) -> set[dt.date]:
        """The days with a count of adults or jacks, or a close that is not the smolt weir's."""
        smolt: set[dt.date] = set()
        adults: set[dt.date] = set()
        for (_, maturity), days in self.tallied.items():
            (smolt if maturity == "smolt" else adults).update(days)
        return adults | (self.closes.keys() - smolt)

    def _planned(self, month_day: str | None) -> dt.date | None:
        return self.settings.date_in(self.year, month_day) if month_day else None

    @cached_property
    def is_over(self) -> bool:
        last = self.settings.bounds(self.year)[1]
        if closes := self._planned(self.settings.closes):
            # `as_of` stops at the season's last day, which may be the closing day too.
            return self.as_of > closes or self.snapshot.today > closes == self.as_of == last
        quiet = self.worked and (self.as_of - max(self.worked)).days > QUIET_DAYS
        return bool(quiet) or self.as_of >= last

    @property
    def days_cut_short(self) -> int:
        """From the last record to the planned closing, in a finished season that a crew closed."""
        closes = self._planned(self.settings.closes)
        ended = closes and self.is_over and self.worked & self.closes.keys()
        return max((closes - max(self.worked)).days, 0) if closes and ended else 0

    @cached_property
    def days(self) -> list[dt.date]:
        """The days on which the adult weir worked, or should have."""
        if not self.worked:
            return []
        opens, closes = map(self._planned, (self.settings.opens, self.settings.closes))
        due = min(self.as_of, self.snapshot.today - dt.timedelta(1))
        last = max(self.worked) if self.is_over else max(*self.worked, due)
        return [
            day
            for day in Span(min(self.worked), last, "year").days
            if day in self.worked or (opens or day) <= day <= (closes or day)
        ]

    @cached_property
    def groups(self) -> list[tuple[str, str]]:
        """Each species and maturity that the adult weir has a count for."""
        return [
            (code, maturity)
            for code, species in self.species.items()
            for maturity in ("adult", "jack")
            if (code, maturity) in self.tallied
            or (self._expected_from(code) and (maturity == "adult" or species.jack_under_mm))
        ]

    def _expected_from(self, code: str) -> dt.date | None:
        if self.species[code].always_expected:
            return min(self.worked, default=None)
        counts = (self.tallied.get((code, maturity), {}) for maturity in ("adult", "jack"))
        return min((day for each in counts for day, fish in each.items() if fish), default=None)

    def daily(self, code: str, maturity: str = "adult") -> dict[dt.date, int]:
        """The known counts, in order, with the zeros. A day that is left out is unknown."""
        counts = dict(self.tallied.get((code, maturity), {}))
        if maturity != "smolt":
            since = self._expected_from(code)
            for day in self.worked & self.closes.keys():
                if self.closes[day].status != "tight":
                    if not counts.get(day):
                        counts.pop(day, None)
                elif since and day >= since:
                    counts.setdefault(day, 0)
        return dict(sorted(counts.items()))

    def total(self, code: str, maturity: str = "adult") -> int | None:
        counts = self.daily(code, maturity)
        return sum(counts.values()) if counts else None

    def status(self, day: dt.date) -> str:
        """A close's status, else "open" for a day with counts, else "missing"."""
        if day in self.closes:
            return self.closes[day].status
        return "open" if day in self.worked else "missing"

    def days_that_are(self, status: str) -> list[dt.date]:
        """Today is neither open nor missing, and an old season of counts alone has no open days."""
        recent = self.snapshot.today - dt.timedelta(QUIET_DAYS)
        if status == "open" and not self.closes and all(day < recent for day in self.worked):
            return []
        today = self.snapshot.today if status in ("open", "missing") else None
        return [day for day in self.days if self.status(day) == status and day != today]

    def unsettled(self, species: str | None, *models: type[Record]) -> Iterator[str]:
        """What an estimate from these records rests on that a supervisor has yet to decide."""
        states = {i: s for model in models for i, s in self.snapshot.states(model).items()}
        first, last = map(str, self.settings.bounds(self.year))

        def concerns(fields: Mapping[str, object]) -> bool:
            named, date = fields.get("species", fields.get("code", species)), fields.get("date")
            elsewhen = isinstance(date, str) and date[:4].isdecimal() and not first <= date <= last
            return species in (None, named) and not elsewhen

        for state in states.values():
            if state.rivals and (concerns(state.fields) or "species" in state.rivals):
                yield "conflict"
        types = {model.record_type for model in models}
        for change in (held.envelope.change for held in self.snapshot.held):
            if change is None:
                yield "held change"  # unreadable, so it may belong anywhere
            elif change.type in types:
                before = states.get(change.record)
                if concerns(change.set) or (before and concerns(before.fields)):
                    yield "held change"


def every_season(snapshot: Snapshot) -> Iterator[Season]:
    """Divides a whole project into its seasons, oldest first. They are given no history."""
    settings = snapshot.settings(WeirSettings)
    dated = (Tally, Fish, WeirDay, Recovery)
    parts: dict[int, dict[type[Record], dict[str, State]]] = defaultdict(lambda: defaultdict(dict))
    for model in dated:
        for state in snapshot.states(model).values():
            year = settings.season_of(dt.date.fromisoformat(state.fields["date"]))
            parts[year][model][state.id] = state
    for year, states in sorted(parts.items()):
        part = snapshot.narrowed({model: states[model] for model in dated})
        yield Season(part, year, min(settings.bounds(year)[1], snapshot.today))
