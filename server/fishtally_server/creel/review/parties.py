"""Review items about interviews and their fish."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from fishtally_server.creel.calendar import MINUTE, Shift
from fishtally_server.creel.review.items import Item, Work
from fishtally_server.creel.sample import Sample, trip_hours
from fishtally_server.documents import formats
from fishtally_sync.creel.fieldwork import Catch, Interview
from fishtally_sync.merge import State

LONG_TRIP_HOURS = 16
HIGH_RATE = 8  # fish per angler-hour, in a catch of at least MANY_FISH
MANY_FISH = 6
MANY_KEPT_EACH = 20
SAME_MOMENT_MINUTES = 2
ODD_LENGTH = 2.2  # times, or over, the species' median that month
USUAL_MM = (50, 2_000)  # for a species with too few measured to have a median

_NEVER = dt.datetime.max.replace(tzinfo=dt.UTC)


@dataclass(frozen=True)
class Party:
    state: State
    fish: Counter[tuple[str, str]]
    """By species, and kept or released."""
    zone: dt.tzinfo

    @property
    def ended(self) -> dt.datetime | None:
        fields = self.state.fields
        if "ended_at" in fields:
            return dt.datetime.fromisoformat(fields["ended_at"])
        if "time" not in fields:
            return None
        local = dt.datetime.fromisoformat(f"{fields['date']}T{fields['time']}")
        return local.replace(tzinfo=self.zone).astimezone(dt.UTC)

    @property
    def began(self) -> dt.datetime | None:
        hours = dt.timedelta(hours=trip_hours(self.state.fields) or 0)
        return self.ended and (self.ended - hours + MINUTE / 2).replace(second=0, microsecond=0)


def find(sample: Sample, work: Work) -> Iterator[Item]:
    lines: dict[str, list[State]] = {state.id: [] for states in work.values() for state in states}
    for line in sample.snapshot.states(Catch).values():
        if line.fields["interview"] in lines:
            lines[line.fields["interview"]].append(line)
    measured, zone = [], sample.snapshot.general.zone
    for shift, states in work.items():
        parties = []
        for state in states:
            fields = state.fields
            if state.type == Interview.record_type and not (
                fields.get("refused") or fields.get("repeat")
            ):
                fish: Counter[tuple[str, str]] = Counter()
                for line in lines[state.id]:
                    for fate in ("kept", "released"):
                        fish[line.fields["species"], fate] += line.fields.get(fate, 0)
                    measured += [(state, line)] * ("length_mm" in line.fields)
                parties.append(Party(state, +fish, zone))
                yield from _unlikely(shift, parties[-1])
        yield from _alike(shift, parties)
    yield from _lengths(sample, measured)


def _unlikely(shift: Shift, party: Party) -> Iterator[Item]:
    anglers, hours = party.state.fields["anglers"], trip_hours(party.state.fields) or 0
    caught = party.fish.total()
    kept = sum(number for (_, fate), number in party.fish.items() if fate == "kept")
    trip = f"{formats.plural(anglers, 'angler')} in {hours:.3g} h"
    if hours > LONG_TRIP_HOURS:
        yield Item.at(shift, "hours", f"A trip of {hours:.3g} hours.", [party.state])
    elif caught and not hours:
        yield Item.at(shift, "hours", "Fish caught in no time at all.", [party.state])
    elif caught >= MANY_FISH and caught > HIGH_RATE * anglers * hours:
        yield Item.at(shift, "rate", f"{caught:,} fish caught by {trip}.", [party.state])
    elif kept > MANY_KEPT_EACH * anglers:
        yield Item.at(shift, "rate", f"{kept:,} fish kept by {trip}.", [party.state])


def _alike(shift: Shift, parties: list[Party]) -> Iterator[Item]:
    """Lone anglers with no fish are often alike by chance, so they need the same times too."""
    groups = defaultdict(list)
    for party in parties:
        fields = party.state.fields
        look = (fields["anglers"], fields.get("angler_type"), *sorted(fields.get("target", ())))
        groups[party.began or trip_hours(fields), look].append(party)
    for group in groups.values():
        for one, other in pairwise(
            sorted(group, key=lambda p: (p.ended or _NEVER, p.fish.total(), p.state.id))
        ):
            if not (one.ended and other.ended):
                if one.fish == other.fish and one.fish.total() >= MANY_FISH:
                    text = "Two interviews with the same party size, hours and catch."
                    yield Item.at(shift, "duplicate", text, [one.state, other.state])
                continue
            pair, apart = [one.state, other.state], (other.ended - one.ended) / MINUTE
            if apart <= SAME_MOMENT_MINUTES and one.fish == other.fish:
                text = "Two interviews with the same party size, times and catch."
                yield Item.at(shift, "duplicate", text, pair)
            elif (
                not one.state.fields.get("complete")
                and one.fish <= other.fish
                and (one.fish or one.state.fields["anglers"] > 1)
            ):
                text = f"Parties of the same size and start time, met {apart:.0f} minutes apart."
                yield Item.at(shift, "twice", text, pair)


def _lengths(sample: Sample, measured: list[tuple[State, State]]) -> Iterator[Item]:
    by_species = defaultdict(list)
    for _, line in measured:
        by_species[line.fields["species"]].append(line.fields["length_mm"])
    ranges = {
        species: (median(mm) / ODD_LENGTH, median(mm) * ODD_LENGTH) if len(mm) >= 5 else USUAL_MM
        for species, mm in by_species.items()
    }
    for interview, line in measured:
        species, mm = line.fields["species"], line.fields["length_mm"]
        least, most = ranges[species]
        if not least <= mm <= most:
            length = formats.length(mm, sample.snapshot.general.units)
            text = f"A fish of {length} is far {'longer' if mm > most else 'shorter'} than usual."
            yield Item.at(Shift.of(interview.fields), "length", text, [line])
