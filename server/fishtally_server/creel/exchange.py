"""A creel project's records to and from tables."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import permutations
from typing import Any

from fishtally_server import clock
from fishtally_server.creel import tables
from fishtally_server.creel.calendar import Shift
from fishtally_server.creel.estimate_tables import estimate_tables
from fishtally_server.creel.import_calendar import OPTIONS, take_calendar, take_options
from fishtally_server.creel.sample import Sample, trip_hours
from fishtally_server.exchange.contract import Exchange
from fishtally_server.exchange.drafts import Importing, fingerprint
from fishtally_server.exchange.record_tables import RecordTable
from fishtally_server.storage.snapshot import Snapshot
from fishtally_server.tables import Filled, Row
from fishtally_server.tables.rows import json_value
from fishtally_sync.creel.calendar import ImportedDay
from fishtally_sync.creel.decisions import Decision
from fishtally_sync.creel.fieldwork import Arrival, Catch, Count, Interview, MissedDay
from fishtally_sync.creel.methods import EffortShare
from fishtally_sync.project import ProjectSettings

COUNTS = RecordTable(Count, tables.COUNTS, without=["angler_types"])
INTERVIEWS = RecordTable(Interview, tables.INTERVIEWS)
CATCH = RecordTable(Catch, tables.CATCH)
PLAIN = (
    RecordTable(Arrival, "arrivals"),
    RecordTable(MissedDay, "missed_days"),
    RecordTable(EffortShare, tables.EFFORT_MODEL),
)


def take(importing: Importing) -> None:
    # Only project.json can have brought anything but the time zone this early.
    is_export = any(draft.model is not ProjectSettings for draft in importing.drafts.values())
    take_options(importing)
    work = [*_take_counts(importing), *_take_interviews(importing)]
    _note_days(importing, work, is_export)
    _warn_of_strayed_passes(importing)
    _take_exclusions(importing, work)
    for table in PLAIN:
        table.take(importing)
    take_calendar(importing, is_export)


def _take_counts(importing: Importing) -> Iterator[tuple[str, Row]]:
    passes: dict[tuple[Any, ...], list[Row]] = defaultdict(list)
    seen: Counter[tuple[Any, ...]] = Counter()
    project = cache(lambda: Sample(importing.snapshot))
    for row in importing.tables["counts"]:
        if row["anglers"] is None and row["status"] in (None, "finished"):
            importing.refuse(row, "anglers", "is blank. Write 0 if nobody was fishing.")
            continue
        # A type that is repeated, or a total beside the types, is another record of the pass.
        key = (row["section"], row["date"], row["period"], row["pass"], row["id"])
        seen[*key, row["angler_type"]] += 1
        passes[*key, "angler_type" in row, seen[*key, row["angler_type"]]].append(row)
    for key, rows in passes.items():
        fields = {name: v for row in reversed(rows) for name, v in COUNTS.fields(row).items()}
        fields["anglers"] = sum(row["anglers"] or 0 for row in rows)
        if "angler_type" in rows[0]:
            fields["angler_types"] = {row["angler_type"]: row["anglers"] or 0 for row in rows}
        if fields.get("neighbours") and "id" in rows[0]:
            unsaid = {name: json_value(v) for name, v in fields.items() if name != "neighbours"}
            if project().is_neighbour(unsaid):
                del fields["neighbours"]  # the export took it from the assignment
        if notes := dict.fromkeys(row["note"] for row in rows if row["note"]):
            fields["note"] = "; ".join(notes)
        identity = (importing.code("section", key[0]), *key[1:4])
        count = importing.add(Count, fields, rows[0], record_id=key[4], identity=identity)
        yield from ((count, row) for row in rows)


def _warn_of_strayed_passes(importing: Importing) -> None:
    """A mistyped shift makes two sampled shifts of one, which moves the estimate."""
    days: dict[tuple[Any, ...], dict[str, dict[int, Row]]] = defaultdict(lambda: defaultdict(dict))
    for row in importing.tables["counts"]:
        days[row["section"], row["date"]][row["period"]][row["pass"]] = row
    for shifts in days.values():
        for (_, lone), (other, rest) in permutations(shifts.items(), 2):
            if len(lone) == 1 < len(rest) and not lone.keys() & rest.keys():
                (row,) = lone.values()
                cause = f"is the shift's only count, and the day's other passes are in {other}"
                importing.warn(row.problem("period", cause))


def _take_interviews(importing: Importing) -> Iterator[tuple[str, Row]]:
    ids: dict[str, str] = {}
    for row in importing.tables["interviews"]:
        if row["interview"] in ids:
            importing.refuse(row, "interview", "is also the name of an earlier interview")
            continue
        fields = INTERVIEWS.fields(row)
        instants = {n: json_value(v) for n, v in fields.items() if n.endswith("_at")}
        span = trip_hours(instants)
        # Hours that an export worked out must go on following their start and end.
        if span is not None and abs(span - fields.get("hours", span)) < 1e-9:
            fields.pop("hours", None)
        if row["interview"] != row["id"] and "reference" not in fields:
            fields["reference"] = row["interview"]
        section = importing.code("section", row["section"])
        place = (section, row["date"], row["period"], row["interview"])
        interview = ids[row["interview"]] = importing.add(
            Interview, fields, row, record_id=row["id"], identity=place
        )
        yield interview, row
    _take_catch(importing, ids)


def _take_catch(importing: Importing, ids: dict[str, str]) -> None:
    """A line is known again by its party, species and mark, so a corrected one is not added."""
    rows = importing.tables["catch"]
    parents = ids or (_references(importing.snapshot) if rows.rows else {})
    lines: dict[tuple[Any, ...], list[Row]] = defaultdict(list)
    for row in rows:
        if parent := parents.get(row["interview"]):
            mark = row["mark"] and importing.code("mark", row["mark"])
            lines[parent, importing.code("species", row["species"]), mark].append(row)
        else:
            importing.refuse(row, "interview", f'there is no interview "{row["interview"]}"')
    for identity, same_fish in lines.items():
        alike = [(CATCH.fields(row) | {"interview": identity[0]}, row) for row in same_fish]
        if len(alike) > 1:  # numbered by what they say, whatever the file's order
            alike.sort(key=lambda line: fingerprint(Catch, line[0]))
        for fields, row in alike:
            importing.add(Catch, fields, row, record_id=row["id"], identity=identity)


def _references(snapshot: Snapshot) -> dict[str, str]:
    """Interviews' ids by the names that an export gives them: their own, where unique."""
    states = snapshot.states(Interview).values()
    uses = Counter(state.fields.get("reference") for state in states)
    return {
        name if (name := state.fields.get("reference")) and uses[name] == 1 else state.id: state.id
        for state in states
    }


def _note_days(importing: Importing, work: list[tuple[str, Row]], is_export: bool) -> None:
    """A record that comes back from an export stays as scheduled or unscheduled as it was."""
    standing = {*importing.snapshot.states(Count), *importing.snapshot.states(Interview)}
    days: dict[Shift, float | None] = {}
    for record_id, row in work:
        if "id" in row and (is_export or record_id in standing):
            continue
        shift, hours = Shift.of(importing.drafts[record_id].fields), row.get("shift_hours")
        if hours and days.get(shift) not in (None, hours):
            importing.refuse(row, "shift_hours", f"this shift has {days[shift]:g} in another row")
        days[shift] = days.get(shift) or hours
    for shift, hours in days.items():
        importing.add(ImportedDay, shift._asdict() | {"hours": hours})


def _take_exclusions(importing: Importing, work: list[tuple[str, Row]]) -> None:
    decided = {each for d in importing.snapshot.records(Decision) for each in d.excluded}
    for record_id, row in work:
        if row["excluded"] and record_id not in decided:
            decided.add(record_id)
            decision = {
                "month": f"{row['date']:%Y-%m}",
                "item": f"import {record_id}",
                "finding": f"Marked as excluded in {row.file} row {row.number}.",
                "excluded": [record_id],
                "reason": row["excluded"],
                "by": "An import",
                "at": clock.now().replace(microsecond=0),
            }
            importing.add(Decision, decision, identity=[record_id])


def give(snapshot: Snapshot) -> list[Filled]:
    sample = Sample(snapshot)
    calendar = sample.calendar_columns()
    days = [dict(zip(calendar, day, strict=True)) for day in zip(*calendar.values(), strict=True)]
    names = {record_id: name for name, record_id in _references(snapshot).items()}

    def excluded(record_id: str) -> str | None:
        decision = sample.exclusions.get(record_id)
        return (decision.reason or "Excluded") if decision else None

    counts: list[dict[str, Any]] = []
    for row in COUNTS.give(snapshot).rows:
        fields = snapshot.states(Count)[row["id"]].fields
        adjoining = sample.is_neighbour(fields) or row.get("neighbours")
        more = {"neighbours": adjoining, "excluded": excluded(row["id"])}
        split = fields.get("angler_types") or {None: fields["anglers"]}
        counts += [{**row, **more, "angler_type": t, "anglers": n} for t, n in split.items()]
    interviews = [
        {
            **row,
            "interview": names[row["id"]],
            "hours": trip_hours(snapshot.states(Interview)[row["id"]].fields),
            "excluded": excluded(row["id"]),
        }
        for row in INTERVIEWS.give(snapshot).rows
    ]
    catch = [{**row, "interview": names[row["interview"]]} for row in CATCH.give(snapshot).rows]
    return [
        Filled(tables.CALENDAR, days),
        Filled(COUNTS.table, counts),
        Filled(INTERVIEWS.table, interviews),
        Filled(CATCH.table, catch),
        *(table.give(snapshot) for table in PLAIN),
    ]


EXCHANGE = Exchange(
    tables=[tables.CALENDAR, *(each.table for each in (COUNTS, INTERVIEWS, CATCH, *PLAIN))],
    carried=[Count, Interview, Catch, Arrival, MissedDay, EffortShare],
    take=take,
    give=give,
    estimates=estimate_tables,
    options=OPTIONS,
    ties={
        "interviews": ["interview"],
        "catch": ["interview"],
        "counts": ["section", "date", "period", "pass"],
    },
)
