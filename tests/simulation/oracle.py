"""What a simulation must end with, worked out from docs/sync.md and none of the server's code."""

import json
import sqlite3
from collections import Counter, defaultdict
from contextlib import closing
from dataclasses import dataclass, field

DEFAULTS = {"kept": 0, "released": 0}
TIMES = ("started_at", "ended_at")


def equal(name, one, other):
    default = DEFAULTS.get(name)
    return (default if one is None else one) == (default if other is None else other)


def alike(one, other):
    return all(equal(name, one.get(name), other.get(name)) for name in {*one, *other})


def overlay(fields, values):
    return {name: value for name, value in (fields | values).items() if value is not None}


def mistyped(fields):
    return (fields.get("anglers") or 0) < 0


def backwards(fields):
    return fields.get("ended_at", "") < fields.get("started_at", "")


@dataclass
class Record:
    fields: dict
    deleted: bool = False
    rivals: dict = field(default_factory=dict)

    @property
    def sound(self):
        return not mistyped(self.fields) and not backwards(self.fields)

    def dispute_deletion(self):
        self.deleted, self.rivals["deleted"] = False, [True]
        return "conflict"

    def as_pulled(self):
        standing = self.fields | {"deleted": False}
        conflicts = {name: [standing.get(name), *lost] for name, lost in self.rivals.items()}
        return json.dumps([self.fields, self.deleted, conflicts], sort_keys=True)


def as_pulled(record):
    conflicts = {each["field"]: each["values"] for each in record["conflicts"]}
    return json.dumps([record["fields"], record["deleted"], conflicts], sort_keys=True)


class Replay:
    """The records that follow from taking changes in the log's order."""

    def __init__(self):
        self.records, self.lines = {}, defaultdict(list)

    def take(self, change):
        record = self.records.get(change["record"])
        before = record and record.as_pulled()
        if record and not record.sound:
            return self.fold(record, change)
        assert not (record and mistyped(change.get("set", {}))), f"not held: {change}"
        assert bool(record) != (change["action"] == "create"), f"out of turn: {change}"
        status = getattr(self, change["action"])(record, change)
        record = self.records[change["record"]]
        if change["type"] == "catch" and not record.deleted and record.as_pulled() != before:
            interview = self.records[record.fields["interview"]]
            if interview.deleted:
                return interview.dispute_deletion()
        return status

    def fold(self, record, change):
        record.fields = overlay(record.fields, change.get("set", {}))
        if change["action"] == "delete":
            del self.records[change["record"]]
        return "applied"

    def create(self, _, change):
        self.records[change["record"]] = Record(change["set"])
        self.lines[change["set"].get("interview")].append(change["record"])
        return "applied"

    def edit(self, record, change):
        now, was = record.fields, change["was"]
        new = {name: v for name, v in change["set"].items() if not equal(name, now.get(name), v)}
        taken = {name: v for name, v in new.items() if equal(name, now.get(name), was[name])}
        if backwards(now | taken):
            taken = {name: value for name, value in taken.items() if name not in TIMES}
        record.fields = overlay(now, taken)
        for name, value in new.items():
            lost = record.rivals.pop(name, [])
            if name in taken:
                lost = [other for other in lost if not equal(name, other, value)]
            elif value not in lost:
                lost.append(value)
            if lost:
                record.rivals[name] = lost
        if record.deleted:
            return record.dispute_deletion()
        return "applied" if taken == new else "conflict"

    def delete(self, record, change):
        if record.deleted:
            return "applied"
        saw = change["saw"] | {change["record"]: change["was"]}
        for name in [change["record"], *self.lines[change["record"]]]:
            each = self.records[name]
            unseen = each.rivals or name not in saw or not alike(each.fields, saw[name])
            if unseen and not each.deleted:
                return record.dispute_deletion()
        record.deleted = True
        return "applied"

    def undelete(self, record, _):
        record.deleted = False
        return "applied"

    def settle(self, record, change):
        chosen = dict(change["set"])
        record.rivals = {name: lost for name, lost in record.rivals.items() if name not in chosen}
        if chosen.pop("deleted", False):
            record.deleted, record.rivals = True, {}
        record.fields = overlay(record.fields, chosen)
        return "applied"

    def must_hold(self, change):
        """Whether there is still a reason for it."""
        values = change.get("set", {})
        if change["action"] == "create":
            orphan = "interview" in values and values["interview"] not in self.records
            return change["record"] not in self.records and (orphan or mistyped(values))
        return mistyped(values) or change["record"] not in self.records


def judge(backup, project, made, shown):
    """`made` holds each phone's changes, and `shown` what each phone ends up showing."""
    with closing(sqlite3.connect(backup)) as file:
        log = file.execute(
            "SELECT change, status, record_id FROM log WHERE project = ? ORDER BY position",
            [project],
        ).fetchall()
        rows = file.execute("SELECT id, state FROM records WHERE project = ?", [project])
        stored = {name: as_pulled(json.loads(state)) for name, state in rows}

    replay, logged, fates = Replay(), {}, {}
    for text, status, record_id in log:
        change = json.loads(text)
        if record_id != change["record"]:
            continue  # what a line's change did to its interview
        assert fates.get(change["id"], "held") == "held", f"taken twice: {change}"
        logged[change["id"]], fates[change["id"]] = change, status
        if status in ("applied", "conflict"):
            assert replay.take(change) == status, f"wrongly called {status}: {change}"

    everything = {change["id"]: change for changes in made for change in changes}
    for name, change in everything.items():
        assert logged.get(name) == change, f"lost or altered: {change}"
        assert fates[name] != "held" or replay.must_hold(change), f"held for nothing: {change}"
    assert all(name in everything or c["action"] == "settle" for name, c in logged.items())

    expected = {name: record.as_pulled() for name, record in replay.records.items()}
    for name in expected | stored:
        assert stored.get(name) == expected.get(name), f"the server has record {name} wrong"
    for changes, phone in zip(made, shown, strict=True):
        _judge_phone(changes, phone, fates, expected)
    return Counter(fates[name] for name in everything)


def _judge_phone(made, phone, fates, expected):
    held = [change for change in made if fates[change["id"]] == "held"]
    astray = {(change["id"], "held") for change in held} ^ phone["outstanding"].items()
    assert not astray, f"a phone is wrong about what became of {min(astray)}"
    # A clerk sees their own held changes laid over the record, and what was set aside.
    overlaid = {change["record"] for change in held}
    overlaid |= {c["record"] for c in made if fates[c["id"]] == "dismissed"} - expected.keys()
    shown = {record["id"]: as_pulled(record) for record in phone["records"]}
    for name in (shown.keys() | expected.keys()) - overlaid:
        assert shown.get(name) == expected.get(name), (
            f"a phone shows {shown.get(name)} for {name}, not {expected.get(name)}"
        )
