"""Takes a batch of changes in order, where one can release held changes or touch a parent.

The caller supplies the records and waiting changes that the batch names, and stores `steps`.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from fishtally_sync import merge
from fishtally_sync.changes import Change
from fishtally_sync.envelopes import Envelope
from fishtally_sync.merge import Merged, State, held
from fishtally_sync.records import Catalogue, Fields, Record


@dataclass(frozen=True, slots=True)
class Step:
    """One entry for the log. It alters at most one record."""

    envelope: Envelope
    merged: Merged
    waiting: bool = False
    """Held, and to be tried again when its record or its parent arrives."""


@dataclass(frozen=True, slots=True)
class Waiting:
    envelope: Envelope
    change: Change


def parent_id(catalogue: Catalogue, record_type: str, fields: Fields) -> str | None:
    model = catalogue.types.get(record_type)
    value = fields.get(model.parent) if model and model.parent else None
    return value if isinstance(value, str) and len(value) == 36 and value.isprintable() else None


@dataclass
class Intake:
    catalogue: Catalogue
    records: dict[str, State]
    lines: Mapping[str, Iterable[str]] = field(default_factory=dict)
    """The ids of the live lines of each record that the batch deletes."""
    seen_lines: set[str] = field(default_factory=set)
    """Lines that the sender is taken to have seen, where its delete does not list them."""
    steps: list[Step] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._waiting: dict[str, list[Waiting]] = {}
        self._orphans: dict[str, list[str]] = defaultdict(list)
        self._leaving: set[str] = set()

    def recall(self, envelope: Envelope) -> None:
        """Notes a change that was left waiting by an earlier batch."""
        if change := envelope.change:
            self._waiting.setdefault(change.record, []).append(Waiting(envelope, change))
            if parent := parent_id(self.catalogue, change.type, change.set):
                self._orphans[parent].append(change.record)

    def take(self, envelopes: Sequence[Envelope]) -> list[Step]:
        changes = [each.change for each in envelopes if each.change and not each.refusal]
        self._leaving = {change.record for change in changes if change.action == "delete"}
        for envelope in envelopes:
            change = envelope.change
            if envelope.refusal or not change:
                self._log(envelope, held(envelope.refusal or "the change cannot be read"))
            elif change.type not in self.catalogue.types:
                kind = self.catalogue.kind
                self._log(envelope, held(f"{kind} projects have no record type {change.type!a}"))
            elif change.record in self.records:
                self._merge(envelope, change)
            else:
                self._start(envelope, change)
        return self.steps

    def _log(self, envelope: Envelope, merged: Merged, *, waiting: bool = False) -> None:
        if merged.state:
            self.records[merged.state.id] = merged.state
        self.steps.append(Step(envelope, merged, waiting))

    def _merge(self, envelope: Envelope, change: Change) -> None:
        model, current = self.catalogue.types[change.type], self.records[change.record]
        merged = merge.merge(model, current, change)
        if change.action == "delete" and merged.state and merged.state.deleted:
            saw = self.seen_lines if change.saw is None else change.saw
            if set(self.lines.get(current.id, ())).difference(saw, self._leaving):
                reason = f"someone else added a line, so the {model.noun} was not deleted"
                merged = Merged("conflict", merge.contest_deletion(current), reason)
        self._log(envelope, self._under_parent(envelope, merged))

    def _under_parent(self, envelope: Envelope, merged: Merged) -> Merged:
        """Work on a line of a deleted record brings that record back, in conflict."""
        line = merged.state
        if not line or line.deleted:
            return merged
        parent = self.records.get(parent_id(self.catalogue, line.type, line.fields) or "")
        if not parent or not parent.deleted:
            return merged
        reason = f"someone else deleted its {self.catalogue.types[parent.type].noun}"
        self._log(envelope, Merged("conflict", merge.contest_deletion(parent), reason))
        return Merged("conflict", line, reason)

    def _start(self, envelope: Envelope, change: Change) -> None:
        """Takes a change to a record that does not exist yet."""
        self.recall(envelope)
        if reason := self._assemble(change.record):
            self._log(envelope, held(reason), waiting=True)

    def _assemble(self, record_id: str) -> str | None:
        """Makes a record from its waiting changes, or says why they must go on waiting."""
        waiting = self._waiting[record_id]
        reason = f"its {self.catalogue.types[waiting[-1].change.type].noun} has not arrived yet"
        for first in [each for each in waiting if each.change.action == "create"]:
            model = self.catalogue.types[first.change.type]
            merged, used = self._fold(model, first, waiting)
            if merged.status != "held":
                self._release(model, record_id, merged, used)
                return None
            reason = merged.reason or reason
        return reason

    def _fold(
        self, model: type[Record], first: Waiting, waiting: list[Waiting]
    ) -> tuple[Merged, list[Waiting]]:
        """Folds edits into a create until it passes its checks."""
        record_id, fields, used = first.change.record, first.change.set, [first]
        merged = self._create(model, record_id, fields)
        if merged.status != "held":
            return merged, used
        later = [w for w in waiting if w.change.type == first.change.type]
        for each in _in_causal_order(model, fields, later):
            if each.change.action == "delete":
                return Merged("applied", reason="deleted before it could be applied"), [*used, each]
            if each.change.action == "edit":
                fields = merge.overlaid(fields, each.change.set)
                used.append(each)
                merged = self._create(model, record_id, fields)
                if merged.status != "held":
                    break
        return merged, used

    def _create(self, model: type[Record], record_id: str, fields: Fields) -> Merged:
        merged = merge.create(model, record_id, fields)
        if merged.state and model.parent:
            parent = self.records.get(fields[model.parent])
            if not parent or parent.type != model.parent:
                return held(f"its {self.catalogue.types[model.parent].noun} has not arrived yet")
        return merged

    def _release(
        self, model: type[Record], record_id: str, merged: Merged, used: list[Waiting]
    ) -> None:
        *folded, last = used
        for each in folded:
            self._log(each.envelope, Merged("applied"))
        self._log(last.envelope, self._under_parent(last.envelope, merged))
        rest = [each for each in self._waiting.pop(record_id) if each not in used]
        if not merged.state:
            self._waiting[record_id] = rest
            return
        for each in _in_causal_order(model, merged.state.fields, rest):
            self._merge(each.envelope, each.change)
        for line in self._orphans.pop(record_id, ()):
            if self._waiting.get(line):
                self._assemble(line)


def _in_causal_order(
    model: type[Record], fields: Fields, waiting: Iterable[Waiting]
) -> Iterator[Waiting]:
    """Changes that arrived out of order, each after the one whose values it saw."""
    left = list(waiting)
    while left:
        following = next((each for each in left if _saw(model, fields, each.change)), left[0])
        left.remove(following)
        if following.change.action == "edit":
            fields = merge.overlaid(fields, following.change.set)
        yield following


def _saw(model: type[Record], fields: Fields, change: Change) -> bool:
    names = {**fields, **change.was} if change.action == "delete" else change.set
    return all(merge.same(model, name, fields.get(name), change.was.get(name)) for name in names)
