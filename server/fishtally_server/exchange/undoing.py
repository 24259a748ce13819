"""Undoing an import by further changes, and leaving alone whatever was worked on since."""

import asyncio
from collections import Counter

from sqlalchemy import select
from sqlalchemy.ext.asyncio import AsyncConnection

from fishtally_server.errors import BadRequest
from fishtally_server.exchange.comparing import Step
from fishtally_server.exchange.ledger import Import, find_import, update_import
from fishtally_server.exchange.references import codes_in
from fishtally_server.exchange.saving import write_steps
from fishtally_server.storage import held, log, schema, snapshot
from fishtally_server.storage.current import decode
from fishtally_server.storage.log import Sender
from fishtally_server.storage.projects import Project
from fishtally_server.storage.snapshot import Snapshot
from fishtally_sync.merge import State, overlaid
from fishtally_sync.records import Entry, Record, Settings

MOST_NAMED = 200


async def undo_import(
    connection: AsyncConnection, project: Project, number: int, author: str
) -> list[str]:
    """Says what was removed, and names each record that was kept."""
    await log.lock(connection, project)
    made = await find_import(connection, project, number)
    if made.status != "done":
        why = "has been undone already" if made.status == "undone" else "was never confirmed"
        raise BadRequest(f"Import {number} {why}.")
    now = await snapshot.load(connection, project)
    undoing = _Undoing(now, await _left_by(connection, project, made))
    before = await snapshot.load(connection, project, version=made.after)
    await asyncio.to_thread(undoing.plan, before)

    sender = Sender("import", author)
    await write_steps(connection, project, undoing.steps, sender)
    await set_rows_aside(connection, project, made, sender, "its import was undone")
    report = made.report.model_copy(update={"undoing": undoing.in_words()})
    through = (await log.head(connection, project)).position
    await update_import(
        connection,
        project,
        number,
        status="undone",
        report=report,
        undone_after=now.version,
        undone_through=through,
    )
    return report.undoing


async def set_rows_aside(
    connection: AsyncConnection, project: Project, made: Import, sender: Sender, reason: str
) -> None:
    for row in await held.open_changes(connection, project):
        if made.wrote(row.position):
            await held.close(connection, project, row, sender, applied=False, reason=reason)


async def _left_by(connection: AsyncConnection, project: Project, made: Import) -> dict[str, str]:
    """The state in which the import left each record that it altered."""
    entries = schema.log.c
    rows = await connection.execute(
        select(entries.record_id, entries.state)
        .where(entries.project == project.number, entries.state.is_not(None))
        .where(entries.position > made.after, entries.position <= made.through)
        .order_by(entries.position)
    )
    return dict(rows.all())


def _blanks(model: type[Record], state: State) -> dict[str, None]:
    """The edit that leaves only a record's key, where that is enough for it to stand."""
    blanks = dict.fromkeys(name for name in state.fields if name not in (model.key or ()))
    possible = model.key and not model.sealed and not model.check(overlaid(state.fields, blanks))
    return blanks if possible else {}


class _Undoing:
    def __init__(self, now: Snapshot, left: dict[str, str]) -> None:
        self.now, self.left = now, left
        self.steps: list[Step] = []
        self.counts: Counter[tuple[str, str]] = Counter()
        self.kept: list[str] = []
        self._kept_ids: set[str] = set()

    def plan(self, before: Snapshot) -> None:
        going: dict[str, tuple[type[Record], State]] = {}
        for model in self.now.project.catalogue.records:
            for state in self.now.states(model).values():
                if state.id not in self.left:
                    continue
                left, earlier = decode(self.left[state.id]), before.states(model).get(state.id)
                if earlier or issubclass(model, Settings):
                    self._restore(model, state, left, earlier.fields if earlier else {})
                elif state.fields != left.fields or state.rivals:
                    self._keep(model, state, "was edited later")
                else:
                    going[state.id] = model, state
        self._spare_families(going)
        self._remove(going)

    def _restore(
        self, model: type[Record], state: State, left: State, earlier: dict[str, object]
    ) -> None:
        altered = [n for n in earlier | left.fields if earlier.get(n) != left.fields.get(n)]
        untouched = [name for name in altered if state.fields.get(name) == left.fields.get(name)]
        values = {name: earlier.get(name) for name in untouched}
        if model.check(overlaid(state.fields, values)):
            values = {}
        if values:
            was = {name: state.fields.get(name) for name in values}
            self.steps.append(Step("edit", model, state.id, values, was))
            self.counts[model.plural, "put back"] += 1
        if len(values) < len(altered):
            self._keep(model, state, "was edited later")

    def _spare_families(self, going: dict[str, tuple[type[Record], State]]) -> None:
        """A record and its lines stay or go together, or a party would lose part of its catch."""
        lines = [
            (state.id, state.fields[model.parent])
            for model in self.now.project.catalogue.records
            if model.parent
            for state in self.now.states(model).values()
        ]
        for line, parent in lines:
            if parent in going and line not in going:
                self._keep(*going.pop(parent), "has a line that was added or edited later")
        for line, parent in lines:
            if line in going and parent in self._kept_ids:
                del going[line]

    def _remove(self, going: dict[str, tuple[type[Record], State]]) -> None:
        in_use = self._named_by_others(going)
        for model, state in sorted(going.values(), key=lambda each: each[0].parent is None):
            if not model.permanent:
                self.steps.append(Step("delete", model, state.id, {}, state.fields))
                self.counts[model.plural, "removed"] += 1
            elif not issubclass(model, Entry) and (blanks := _blanks(model, state)):
                was = {name: state.fields[name] for name in blanks}
                self.steps.append(Step("edit", model, state.id, blanks, was))
                self.counts[model.plural, "cleared"] += 1
            elif not issubclass(model, Entry):
                self.counts[model.plural, "kept, since they are never deleted"] += 1
            elif state.id not in in_use and not state.fields.get("retired"):
                was = {"retired": state.fields.get("retired")}
                self.steps.append(Step("edit", model, state.id, {"retired": True}, was))
                self.counts[model.plural, "retired"] += 1

    def _named_by_others(self, going: dict[str, tuple[type[Record], State]]) -> set[str]:
        """The ids of the register entries that the remaining records name."""
        types = self.now.project.catalogue.types
        named: set[tuple[str, str]] = set()
        for model in types.values():
            for state in self.now.states(model).values():
                if state.id not in going:
                    named.update(codes_in(model, state.fields))
        return {types[register].id_for(code) for register, code in named}

    def _keep(self, model: type[Record], state: State, why: str) -> None:
        self._kept_ids.add(state.id)
        self.kept.append(
            f"Kept the {model.noun} ({model.read(state.fields).summary()}), which {why}"
        )

    def in_words(self) -> list[str]:
        lines = [f"{what.capitalize()}: {n:,} {fate}" for (what, fate), n in self.counts.items()]
        lines += self.kept[:MOST_NAMED]
        if len(self.kept) > MOST_NAMED:
            lines.append(f"and {len(self.kept) - MOST_NAMED:,} more were kept")
        return lines or ["The import had left nothing to remove."]
