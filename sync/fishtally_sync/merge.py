"""The merge rules: what one change does to one record. Pure functions, with no clock."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

from fishtally_sync.changes import Change
from fishtally_sync.messages import Status
from fishtally_sync.problems import in_words
from fishtally_sync.records import Fields, Record, defaults

DELETED = "deleted"
"""The field that is in conflict when an edit and a delete cross."""


@dataclass(frozen=True, slots=True)
class State:
    """A record as it stands. `rivals` are the values that lost to a field's, until settled."""

    id: str
    type: str
    fields: Fields
    deleted: bool = False
    rivals: Mapping[str, tuple[Any, ...]] = field(default_factory=dict)

    def to_json(self) -> dict[str, Any]:
        conflicts = [
            {"field": name, "values": [self.value(name), *values]}
            for name, values in self.rivals.items()
        ]
        return {
            "id": self.id,
            "type": self.type,
            "deleted": self.deleted,
            "fields": self.fields,
            "conflicts": conflicts,
        }

    @classmethod
    def from_json(cls, body: Mapping[str, Any]) -> Self:
        rivals = {}  # a comprehension costs a call, and a season's report reads 50,000 of these
        for each in body["conflicts"]:
            rivals[each["field"]] = tuple(each["values"][1:])
        return cls(body["id"], body["type"], body["fields"], body["deleted"], rivals)

    def value(self, name: str) -> Any:
        return self.deleted if name == DELETED else self.fields.get(name)


class Merged(NamedTuple):
    """`state` is the record afterwards, or None if the change left it alone."""

    status: Status
    state: State | None = None
    reason: str | None = None


def held(reason: str) -> Merged:
    return Merged("held", reason=reason)


def same(model: type[Record], name: str, one: Any, other: Any) -> bool:
    """A field that is left out equals its default."""
    default = defaults(model).get(name)
    return bool((default if one is None else one) == (default if other is None else other))


def differing(model: type[Record], one: Fields, other: Fields) -> list[str]:
    names = {**one, **other}
    return [name for name in names if not same(model, name, one.get(name), other.get(name))]


def overlaid(fields: Mapping[str, Any], values: Mapping[str, Any]) -> Fields:
    return {name: value for name, value in {**fields, **values}.items() if value is not None}


def create(model: type[Record], record_id: str, values: Fields) -> Merged:
    fields = overlaid({}, values)
    if problems := model.check(fields):
        return held(in_words(problems))
    if (keyed := model.keyed_id(fields)) and keyed != record_id:
        return held(f"this {model.noun} exists once for its key, so its id must be {keyed}")
    return Merged("applied", State(record_id, model.record_type, fields))


def merge(model: type[Record], current: State, change: Change) -> Merged:
    if change.type != current.type:
        return held(f"record {current.id} is of type {current.type}, not {change.type}")
    match change.action:
        case "create":
            return _edit(model, current, change.set, {})
        case "edit":
            return _edit(model, current, change.set, change.was)
        case "delete":
            return _delete(model, current, change.was)
        case "undelete":
            return _outcome(current, replace(current, deleted=False))
        case "settle":
            return _settle(model, current, change.set)


def contest_deletion(current: State) -> State:
    """The record stays visible, with its deletion left for a supervisor to decide."""
    return replace(current, deleted=False, rivals={**current.rivals, DELETED: (True,)})


def _outcome(before: State, after: State, conflict: str | None = None) -> Merged:
    return Merged(
        "conflict" if conflict else "applied", None if after == before else after, conflict
    )


def _fixed_field(model: type[Record], current: State, values: Fields) -> str | None:
    """A field that `values` would change, though the record's identity rests on it."""
    fixed = values if model.sealed else (*(model.key or ()), *filter(None, [model.parent]))
    for name in fixed:
        if name in values and not same(model, name, values[name], current.fields.get(name)):
            return name
    return None


def _edit(model: type[Record], current: State, values: Fields, was: Fields) -> Merged:
    if name := _fixed_field(model, current, values):
        return held(f"{name}: cannot be changed once the {model.noun} exists")
    wanted = model.check(overlaid(current.fields, values))
    # A check that reads only what this change sets would have failed for the sender too.
    if own := [p for p in wanted if not p.crosses_fields or values.keys() >= set(p.fields)]:
        return held(in_words(own))

    taken: Fields = {}
    contested: Fields = {}
    for name, value in values.items():
        standing = current.fields.get(name)
        if not same(model, name, standing, value):
            (taken if same(model, name, standing, was.get(name)) else contested)[name] = value
    reasons = [f"someone else changed {', '.join(contested)}"] if contested else []

    broken = model.check(overlaid(current.fields, taken)) if contested else wanted
    while broken and taken:
        reasons.append(in_words(broken))
        involved = {name for problem in broken for name in problem.fields}
        for name in [name for name in taken if name in involved] or list(taken):
            contested[name] = taken.pop(name)
        broken = model.check(overlaid(current.fields, taken))

    fields = overlaid(current.fields, taken)
    after = replace(current, fields=fields, rivals=_rivals(model, current, fields, contested))
    if current.deleted:
        after = contest_deletion(after)
        reasons.append(f"someone else deleted this {model.noun}")
    return _outcome(current, after, "; ".join(reasons))


def _rivals(
    model: type[Record], current: State, fields: Fields, contested: Fields
) -> dict[str, tuple[Any, ...]]:
    """Adds the newly contested values, and drops any that the record has come to agree with."""
    rivals = {}
    for name in {**current.rivals, **contested}:
        values = list(current.rivals.get(name, ()))
        if name in contested and contested[name] not in values:
            values.append(contested[name])
        if open_values := tuple(v for v in values if not same(model, name, v, fields.get(name))):
            rivals[name] = open_values
    return rivals


def _delete(model: type[Record], current: State, was: Fields) -> Merged:
    if model.permanent:
        return held(f"{model.plural} are never deleted")
    if current.deleted:
        return Merged("applied")
    # Deleting a record in conflict would decide the conflict where nobody sees it.
    if disputed := differing(model, current.fields, was) or list(current.rivals):
        reason = f"someone else changed {', '.join(disputed)}, so the {model.noun} was not deleted"
        return _outcome(current, contest_deletion(current), reason)
    return _outcome(current, replace(current, deleted=True))


def _settle(model: type[Record], current: State, chosen: Fields) -> Merged:
    values = {name: value for name, value in chosen.items() if name != DELETED}
    if name := _fixed_field(model, current, values):
        return held(f"{name}: cannot be changed once the {model.noun} exists")
    fields = overlaid(current.fields, values)
    if problems := model.check(fields):
        return held(in_words(problems))
    deleted = bool(chosen.get(DELETED, current.deleted))
    if deleted and model.permanent:
        return held(f"{model.plural} are never deleted")
    rivals = {} if deleted else {k: v for k, v in current.rivals.items() if k not in chosen}
    return _outcome(current, State(current.id, current.type, fields, deleted, rivals))
