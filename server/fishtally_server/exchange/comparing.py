"""What a project lacks of an import's records."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any, NamedTuple

from pydantic import ValidationError

from fishtally_server.console.forms.shapes import shapes_of
from fishtally_server.exchange.drafts import Draft, comparable, fingerprint
from fishtally_server.exchange.references import references
from fishtally_server.exchange.report import Tally
from fishtally_server.storage.snapshot import Snapshot
from fishtally_server.tables.problems import quoted
from fishtally_server.tables.writing import as_text
from fishtally_sync.changes import Action
from fishtally_sync.merge import State, overlaid
from fishtally_sync.records import Entry, Fields, Record, Settings, defaults


@dataclass
class Standing:
    """A project as an import finds it."""

    snapshot: Snapshot
    deleted: set[str] = field(default_factory=set)
    withdrawn: dict[str, State] = field(default_factory=dict)
    """Records that were deleted or retired by undoing an import, and may come back."""


class Step(NamedTuple):
    action: Action
    model: type[Record]
    id: str
    set: Fields
    was: Fields | None = None


@dataclass
class Comparison:
    standing: Standing
    replace: bool
    keep_repeats: bool
    steps: list[Step] = field(default_factory=list)
    tallies: dict[str, Tally] = field(default_factory=lambda: defaultdict(Tally))
    warnings: list[str] = field(default_factory=list)

    def run(self, drafts: Mapping[str, Draft]) -> None:
        self._drafts = drafts
        self._unclaimed: dict[type[Record], dict[bytes, list[str]]] = {}
        self._twins: dict[str, str] = {}
        self._disputed: set[str] = set()
        self._new_entries: dict[str, list[str]] = defaultdict(list)
        for draft in sorted(drafts.values(), key=lambda draft: draft.model.parent is not None):
            self._compare(draft)
        self.warnings += [
            f"New {plural}, named by their codes until you rename them in Settings: "
            + ", ".join(codes[:30])
            + (f" and {len(codes) - 30:,} more" if len(codes) > 30 else "")
            for plural, codes in self._new_entries.items()
        ]
        self.warnings += self._overlaps()

    def _overlaps(self) -> Iterator[str]:
        """A corrected row looks like a new one, and would be counted beside the old."""
        added: dict[type[Record], list[Fields]] = defaultdict(list)
        for step in self.steps:
            if step.action == "create" and self._drafts[step.id].derived and "date" in step.set:
                added[step.model].append(step.set)
        for model, records in added.items():
            place = [
                n
                for n in references(model)
                if shapes_of(model)[n].required and shapes_of(model)[n].is_simple
            ]
            day = itemgetter("date", *place)
            states = self.standing.snapshot.states(model).values()
            taken = {day(state.fields) for state in states if state.id not in self._drafts}
            if beside := sorted(fields["date"] for fields in records if day(fields) in taken):
                yield (
                    f"New {model.plural} on days for which the project has others that are not in "
                    f"these files: {len(beside):,}, the first on {beside[0]}. If they are "
                    "corrections, delete the old ones or undo their import, or both will count."
                )

    def _compare(self, draft: Draft) -> None:
        model, standing = draft.model, self.standing
        parent = draft.fields.get(model.parent or "")
        if model.parent and parent in self._twins:
            draft.fields[model.parent] = self._twins[parent]
        state = standing.snapshot.states(model).get(draft.id)
        implied_entry = draft.row is None and issubclass(model, Entry)
        if implied_entry and state and draft.id not in standing.withdrawn:
            return
        tally = self.tallies[model.plural]
        if draft.id in standing.deleted or parent in standing.deleted:
            tally.deleted += 1
        elif draft.id in standing.withdrawn:
            self._bring_back(draft, standing.withdrawn[draft.id])
            tally.added += 1
        elif state:
            self._merge(draft, state, tally)
        elif twin := self._twin(draft):
            self._twins[draft.id] = twin
            tally.present += 1
        elif parent in self._disputed and draft.row is not None:
            # The file's record may be another that shares its name, so its lines stay out too.
            tally.differing += 1
            cause = f"left out, since its {model.parent} differs from the project's"
            self.warnings.append(str(draft.row.problem(None, cause)))
        else:
            self.steps.append(Step("create", model, draft.id, draft.fields))
            tally.added += 1
            if implied_entry and draft.fields["name"] == draft.fields["code"]:
                self._new_entries[model.plural].append(draft.fields["code"])

    def _twin(self, draft: Draft) -> str | None:
        """A record that says the same under another id, as one from a phone would."""
        model = draft.model
        if self.keep_repeats or not draft.derived:
            return None
        if model not in self._unclaimed:
            self._unclaimed[model] = defaultdict(list)
            for state in self.standing.snapshot.states(model).values():
                if state.id not in self._drafts:
                    self._unclaimed[model][fingerprint(model, state.fields)].append(state.id)
        unclaimed = self._unclaimed[model]
        twins = unclaimed.get(fingerprint(model, draft.fields)) if unclaimed else None
        return twins.pop() if twins else None

    def _bring_back(self, draft: Draft, state: State) -> None:
        if state.deleted:
            self.steps.append(Step("undelete", draft.model, draft.id, {}))
        wanted = dict.fromkeys(state.fields) | draft.fields
        if draft.row is None and issubclass(draft.model, Entry):
            wanted = {"retired": None}
        if not draft.model.sealed:
            self._edit(draft, state, {n: v for n, v in wanted.items() if v != state.fields.get(n)})

    def _merge(self, draft: Draft, state: State, tally: Tally) -> None:
        model, row = draft.model, draft.row
        differing = _differing(draft, state)
        # A field that was never set takes the file's value. Any other keeps the project's.
        unset = {
            name: value
            for name, value in differing.items()
            if name not in state.fields and (model.permanent or name not in defaults(model))
        }
        # An entry that was only implied has its code for a name until something names it.
        if issubclass(model, Entry) and state.fields["name"] == state.fields["code"]:
            unset |= {name: value for name, value in differing.items() if name == "name"}
        if self.replace or (row is None and issubclass(model, Settings)):
            blank = [n for n in state.fields if row and n in row.origin.headers and n not in row]
            emptied = (n for n in blank if n not in draft.fields and n not in defaults(model))
            unset = dict.fromkeys(emptied) | differing
        if model.sealed or (unset and model.check(overlaid(state.fields, unset))):
            unset = {}
        self._edit(draft, state, unset)
        kept = [name for name in differing if name not in unset]
        if unset:
            tally.changed += 1
        elif kept:
            tally.differing += 1
        else:
            tally.present += 1
        if kept and row is not None:
            self._disputed.add(draft.id)
            self.warnings.append(str(row.problem(None, _difference(draft, state, kept))))

    def _edit(self, draft: Draft, state: State, values: Fields) -> None:
        if values:
            was = {name: state.fields.get(name) for name in values}
            self.steps.append(Step("edit", draft.model, draft.id, values, was))


def _differing(draft: Draft, state: State) -> Fields:
    """The draft's values that the record does not have."""
    model = draft.model
    standing = defaults(model) | state.fields
    names = [name for name, value in draft.fields.items() if value != standing.get(name)]
    if not names:
        return {}
    # 07:10:00Z and 07:10:00+00:00 are one instant, which only the record type can tell.
    try:
        ours, theirs = (model.read(f).to_fields() for f in (draft.fields, state.fields))
    except ValidationError:
        ours, theirs = draft.fields, standing
    return {
        name: draft.fields[name]
        for name in names
        if _plainly(ours.get(name)) != _plainly(theirs.get(name))
    }


def _plainly(value: Any) -> Any:
    is_clock = isinstance(value, str) and len(value) == 8 and value[2] == ":"
    return value.removesuffix(":00") if is_clock else comparable(value)


def _difference(draft: Draft, state: State, names: Iterable[str]) -> str:
    standing = defaults(draft.model) | state.fields
    pairs = ", ".join(
        f"{name} {quoted(_said(standing.get(name)))}, not {quoted(_said(draft.fields[name]))}"
        for name in names
    )
    return f"the project keeps its {draft.model.noun} with {pairs}"


def _said(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name} {_said(part)}" for name, part in value.items())
    return "; ".join(map(_said, value)) if isinstance(value, list) else as_text(value)
