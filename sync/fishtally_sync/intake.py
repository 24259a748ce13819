"""Takes a batch of changes in order, where one can release held changes or touch a parent.

The caller supplies the records and waiting changes that the batch names, and stores `steps`.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from fishtally_sync import limits, merge
from fishtally_sync.changes import Change
from fishtally_sync.envelopes import Envelope
from fishtally_sync.merge import Merged, State, held
from fishtally_sync.records import Catalogue, Fields, Record


@dataclass(slots=True)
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
    """Those that the batch names, their parents, and the lines of any that it deletes."""
    seen_lines: set[str] = field(default_factory=set)
    """Lines that the sender is taken to have seen, where its delete does not list them."""
    steps: list[Step] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._waiting: dict[str, list[Waiting]] = {}
        self._orphans: dict[str, list[str]] = defaultdict(list)
        self._leaving: set[str] = set()
        self._lines: dict[str, set[str]] = defaultdict(set)
        for state in self.records.values():
            self._file_line(state)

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
            if change and not envelope.refusal:
                self.seen_lines.add(change.record)
        return self.steps

    def _file_line(self, state: State) -> None:
        if parent := parent_id(self.catalogue, state.type, state.fields):
            self._lines[parent].add(state.id)

    def _log(self, envelope: Envelope, merged: Merged, *, waiting: bool = False) -> None:
        if merged.state:
            self.records[merged.state.id] = merged.state
            self._file_line(merged.state)
        self.steps.append(Step(envelope, merged, waiting))

    def _merge(self, envelope: Envelope, change: Change) -> None:
        model, current = self.catalogue.types[change.type], self.records[change.record]
        merged = merge.merge(model, current, change)
        deletes = change.action == "delete" and merged.state and merged.state.deleted
        if deletes and any(self._unseen(line, change) for line in self._lines[current.id]):
            reason = f"someone else added or changed a line, so the {model.noun} was not deleted"
            merged = Merged("conflict", merge.contest_deletion(current), reason)
        self._log(envelope, self._under_parent(envelope, merged))

    def _unseen(self, line_id: str, deletion: Change) -> bool:
        """Whether deleting its parent would hide work on this line that the sender never saw."""
        line = self.records[line_id]
        if line.deleted:
            return False
        if line.rivals:
            return True
        if deletion.saw is None:
            return line_id not in self.seen_lines and line_id not in self._leaving
        model, seen = self.catalogue.types[line.type], deletion.saw.get(line_id)
        return seen is None or bool(merge.differing(model, line.fields, seen))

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
        model = self.catalogue.types[change.type]
        awaited = change.record in self._waiting or change.record in self._orphans
        if change.action == "create" and not awaited:  # as nearly all are
            merged = self._if_parent_is_here(model, merge.create(model, change.record, change.set))
            if merged.state:
                self._log(envelope, self._under_parent(envelope, merged))
                return
        self.recall(envelope)
        if reason := self._assemble(change.record):
            self._log(envelope, held(reason), waiting=True)

    def _if_parent_is_here(self, model: type[Record], created: Merged) -> Merged:
        if created.state and model.parent:
            parent = self.records.get(created.state.fields[model.parent])
            if not parent or parent.type != model.parent:
                return held(f"its {self.catalogue.types[model.parent].noun} has not arrived yet")
        return created

    def _assemble(self, record_id: str) -> str | None:
        """Makes a record from its waiting changes, or says why they must go on waiting."""
        waiting = self._waiting[record_id]
        reason = f"its {self.catalogue.types[waiting[-1].change.type].noun} has not arrived yet"
        creates = [each for each in waiting if each.change.action == "create"]
        # Each arrival tries them all again, so a great heap is left for a supervisor to mend.
        heaped = len(waiting) > limits.FOLDED_CHANGES
        for first in creates[-1:] if heaped else creates:
            model = self.catalogue.types[first.change.type]
            merged, used = _fold(model, first, [] if heaped else waiting)
            merged = self._if_parent_is_here(model, merged)
            if merged.status != "held":
                self._release(model, record_id, merged, used)
                return None
            reason = merged.reason or reason
        return reason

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


def _fold(
    model: type[Record], first: Waiting, waiting: list[Waiting]
) -> tuple[Merged, list[Waiting]]:
    """Folds edits into a create until it passes its checks, and says which changes it used."""
    record_id, fields, used = first.change.record, first.change.set, [first]
    merged = merge.create(model, record_id, fields)
    if merged.state:
        return merged, used
    later = [each for each in waiting if each.change.type == first.change.type]
    for each in _in_causal_order(model, fields, later):
        if each.change.action == "delete" and _saw(model, fields, False, each.change):
            return Merged("applied", reason="deleted before it could be applied"), [*used, each]
        if each.change.action == "edit":
            fields = merge.overlaid(fields, each.change.set)
            used.append(each)
            merged = merge.create(model, record_id, fields)
            if merged.state:
                break
    return merged, used


def _in_causal_order(
    model: type[Record], fields: Fields, waiting: Iterable[Waiting]
) -> Iterator[Waiting]:
    """Changes that arrived out of order, each after the one whose result it saw."""
    left, deleted = list(waiting), False
    while left:
        following = next((w for w in left if _saw(model, fields, deleted, w.change)), left[0])
        left.remove(following)
        if following.change.action == "edit":
            fields = merge.overlaid(fields, following.change.set)
        deleted = following.change.action == "delete"
        yield following


def _saw(model: type[Record], fields: Fields, deleted: bool, change: Change) -> bool:
    if deleted or change.action == "undelete":
        return deleted and change.action == "undelete"
    if change.action == "delete":
        return not merge.differing(model, fields, change.was)
    return all(merge.same(model, n, fields.get(n), change.was.get(n)) for n in change.set)
