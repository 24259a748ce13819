"""A project's records at one data version: what estimates, pages and reports are made from."""

import datetime as dt
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from operator import itemgetter
from typing import Any, Generic, TypeVar

from sqlalchemy import bindparam, func, or_, select
from sqlalchemy.ext.asyncio import AsyncConnection

from fishtally_server import clock
from fishtally_server.storage import direct, held
from fishtally_server.storage.current import day_of, decode
from fishtally_server.storage.held import Held
from fishtally_server.storage.log import head
from fishtally_server.storage.projects import Project
from fishtally_server.storage.schema import log, records
from fishtally_sync import changes
from fishtally_sync.changes import Change
from fishtally_sync.merge import State
from fishtally_sync.project import ProjectSettings
from fishtally_sync.records import Entry, Record, Settings

R = TypeVar("R", bound=Record)
S = TypeVar("S", bound=Settings)
E = TypeVar("E", bound=Entry)

_LIVE = select(
    records.c.position, records.c.id, records.c.type, records.c.parent, records.c.state
).where(
    records.c.project == bindparam("project"),
    direct.among(records.c.type, "types"),
    ~records.c.deleted,
)
_UNDATED = records.c.day.is_(None)
_IN_RANGE = records.c.day.between(bindparam("start"), bindparam("end"))
_NEWEST = _LIVE.where(_UNDATED).union_all(_LIVE.where(_IN_RANGE))
_UNALTERED_SINCE = _LIVE.where(
    # A line's day follows its parent's, which may have been another at that version.
    or_(_UNDATED, _IN_RANGE, records.c.parent.is_not(None)),
    records.c.position + 0 <= bindparam("version"),
)


@dataclass(frozen=True, slots=True)
class Stored(Generic[R]):
    record: R
    state: State

    @property
    def id(self) -> str:
        return self.state.id

    @property
    def conflicted(self) -> bool:
        return bool(self.state.rivals)


@dataclass
class Snapshot:
    """Deleted records and their lines are left out.

    Records are parsed on first use, so that the work falls in the thread that does the estimating.
    """

    project: Project
    version: int
    held: list[Held]
    _texts: dict[str, list[str]]
    _states: dict[str, dict[str, State]] = field(default_factory=dict)
    _stored: dict[str, list[Stored[Any]]] = field(default_factory=dict)

    @classmethod
    def empty(cls, project: Project) -> "Snapshot":
        return cls(project, 0, [], {name: [] for name in project.catalogue.types})

    def copy(self) -> "Snapshot":
        """One whose `states` can be added to without touching this one's. It keeps no text."""
        types = self.project.catalogue.types
        states = {name: dict(self.states(types[name])) for name in self._texts}
        parsed: dict[str, list[str]] = {name: [] for name in states}
        return Snapshot(self.project, self.version, self.held, parsed, states)

    def narrowed(self, states: Mapping[type[Record], dict[str, State]]) -> "Snapshot":
        """One that has only these records of their types, and all those of the other types."""
        given = {model.record_type: each for model, each in states.items()}
        stored = {name: each for name, each in self._stored.items() if name not in given}
        return replace(self, _states=self._states | given, _stored=stored)

    def states(self, model: type[Record]) -> dict[str, State]:
        """By id, in the order of their last change. Quicker than `all` where there are many."""
        name = model.record_type
        if name not in self._states:
            self._states[name] = {state.id: state for state in map(decode, self._texts[name])}
        return self._states[name]

    def all(self, model: type[R]) -> list[Stored[R]]:
        name = model.record_type
        if name not in self._stored:
            states = self.states(model).values()
            self._stored[name] = [Stored(model.read(state.fields), state) for state in states]
        return self._stored[name]

    def records(self, model: type[R]) -> list[R]:
        return [each.record for each in self.all(model)]

    def get(self, model: type[R], *key: object) -> R | None:
        """The one record with these values of its `key`."""
        state = self.states(model).get(model.id_for(*key))
        return model.read(state.fields) if state else None

    def settings(self, model: type[S]) -> S:
        return self.get(model) or model()

    def register(self, model: type[E]) -> dict[str, E]:
        """Entries by code, retired ones too, in the order that people expect."""
        return {entry.code: entry for entry in sorted(self.records(model), key=model.rank)}

    @property
    def general(self) -> ProjectSettings:
        return self.settings(ProjectSettings)

    @property
    def today(self) -> dt.date:
        return clock.today(self.general.zone)

    def change_to(self, record: Record, record_id: str | None = None) -> Change:
        """The create or edit that makes the project hold this record."""
        fields = record.to_fields()
        record_id = record.keyed_id(fields) or record_id
        if state := self.states(type(record)).get(record_id or ""):
            return changes.edit(state.type, state.id, state.fields, fields)
        return changes.create(record, record_id)


async def load(
    connection: AsyncConnection,
    project: Project,
    models: Iterable[type[Record]] | None = None,
    *,
    first: dt.date = dt.date.min,
    last: dt.date = dt.date.max,
    version: int | None = None,
) -> Snapshot:
    """Loads `models` (by default all) and the general settings, as they are or were at `version`.

    `first` and `last` limit the records that have a survey date.
    """
    wanted: list[type[Record]] = [
        ProjectSettings,
        *(project.catalogue.records if models is None else models),
    ]
    names = {model.record_type for model in wanted} | {m.parent for m in wanted if m.parent}
    newest = (await head(connection, project)).position
    version = newest if version is None else min(version, newest)
    start, end = first.isoformat(), last.isoformat()

    asked = {"project": project.number, "types": direct.listed(names), "start": start, "end": end}
    if version == newest:
        rows = await direct.rows(connection, _NEWEST, **asked)
    else:
        rows = await direct.rows(connection, _UNALTERED_SINCE, **asked, version=version)
        for row in await _altered_since(connection, project, names, version):
            state = decode(row[-1])
            if not state.deleted and start <= (day_of(project, state) or start) <= end:
                rows.append(row)

    present = {row[1] for row in rows}
    texts: dict[str, list[str]] = {name: [] for name in names}
    for _, _, record_type, parent, text in sorted(rows, key=itemgetter(0)):
        if not parent or parent in present:
            texts[record_type].append(text)
    open_changes = await held.open_changes(
        connection, project, None if version == newest else version
    )
    return Snapshot(project, version, open_changes, texts)


async def _altered_since(
    connection: AsyncConnection, project: Project, names: set[str], version: int
) -> list[tuple[Any, ...]]:
    """The state at `version` of each record that existed then and has changed since."""
    earlier = log.alias()
    then = (
        select(func.max(earlier.c.position))
        .where(earlier.c.project == records.c.project, earlier.c.record_id == records.c.id)
        .where(earlier.c.position <= version, earlier.c.state.is_not(None))
        .scalar_subquery()
    )
    rows = await connection.execute(
        select(log.c.position, records.c.id, records.c.type, records.c.parent, log.c.state)
        .join_from(records, log, (log.c.project == records.c.project) & (log.c.position == then))
        .where(records.c.project == project.number, records.c.position > version)
        .where(records.c.type.in_(names))
    )
    return [tuple(row) for row in rows]
