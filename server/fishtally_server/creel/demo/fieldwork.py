"""Simulated field work, as the records that phones would have sent."""

import datetime as dt
import uuid
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fishtally_estimators.creel import Fishery, ScheduledDay, simulate_creel
from fishtally_server.creel.calendar import MINUTE, Shift
from fishtally_server.creel.drawing import route_of
from fishtally_server.creel.sample import Columns, Sample
from fishtally_sync.changes import Change, new_change
from fishtally_sync.creel.methods import SamplingSettings
from fishtally_sync.records import KEY_NAMESPACE, Fields


def _rows(table: Columns) -> Iterator[dict[str, Any]]:
    return (dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True))


def created(record_type: str, name: str, fields: Fields) -> Change:
    """The id follows from the name, so that a second run knows what the first one made."""
    record_id = str(uuid.uuid5(KEY_NAMESPACE, f"simulated {record_type} {name}"))
    given = {field: value for field, value in fields.items() if value is not None}
    return new_change("create", record_type, record_id, set=given)


def simulate(
    sample: Sample, days: Sequence[ScheduledDay], fisheries: Mapping[str, Fishery]
) -> dict[Shift, list[Change]]:
    """Each day's counts, then its interviews, each followed by its catch."""
    sampling = sample.snapshot.settings(SamplingSettings)
    routes = {code: route_of(sample.sections[code], sampling) for code in fisheries}
    simulated = simulate_creel(sample.calendar_columns(), days, routes, fisheries, seed="demo")
    lines = defaultdict(list)
    for line in _rows(simulated.catch):
        lines[line["interview"]].append(line)
    made: dict[Shift, list[Change]] = defaultdict(list)

    def add(record_type: str, row: dict[str, Any], fields: Fields) -> Shift:
        shift = Shift(row["section"], row["date"].isoformat(), row["period"])
        opens = sample.calendar.start_of(sample.open_days[shift], ())
        start, end = (
            (opens + row[edge] * MINUTE).astimezone(sample.calendar.zone)
            for edge in ("start_minute", "end_minute")
        )
        fields |= shift._asdict() | {"started_at": start.isoformat(), "ended_at": end.isoformat()}
        fields["assignment"] = sample.assignments[shift].id
        fields["time"] = f"{start if record_type == 'count' else end:%H:%M}"
        made[shift].append(created(record_type, f"{shift} {len(made[shift])}", fields))
        return shift

    for row in _rows(simulated.counts):
        split = {name: row[name] for name in ("bank", "boat")}
        add("count", row, {"pass": row["pass"], "anglers": row["anglers"], "angler_types": split})
    for row in _rows(simulated.interviews):
        asked = {name: row[name] for name in ("complete", "anglers", "angler_type", "intent")}
        shift = add("interview", row, asked | {"target": [row["target"]]})
        party = made[shift][-1].record
        for number, line in enumerate(lines[row["interview"]]):
            made[shift].append(created("catch", f"{party} {number}", line | {"interview": party}))
    return made


def with_slips(shift: Shift, records: list[Change], place: int) -> list[Change]:
    """A few of each month's days go wrong, to give the review queue something to find."""
    first = records[0]
    if place == 17:
        return [created("missed_day", str(shift), shift._asdict() | {"reason": "Road washed out"})]
    if place == 31:
        again = {name: value for name, value in first.set.items() if name != "angler_types"}
        return [
            *records,
            created("count", f"{shift} again", again | {"anglers": again["anglers"] + 2}),
        ]
    if place == 44:
        late = {
            edge: (dt.datetime.fromisoformat(first.set[edge]) + 50 * MINUTE).isoformat()
            for edge in ("started_at", "ended_at")
        }
        first.set.update(late, time=late["started_at"][11:16])
    if place % 60 == 9:
        for record in [each for each in records if "length_mm" in each.set][:1]:
            record.set["length_mm"] = record.set["length_mm"] / 10
    return records
