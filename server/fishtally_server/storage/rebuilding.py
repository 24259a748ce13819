"""Checks that a project's current records are what its log says, and makes them so."""

from collections.abc import AsyncIterator
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import Select, Text, func, select, type_coerce
from sqlalchemy.ext.asyncio import AsyncConnection

from fishtally_server.storage import current, direct
from fishtally_server.storage.log import lock
from fishtally_server.storage.projects import Project
from fishtally_server.storage.schema import log, records
from fishtally_sync.intake import parent_id

_ENTRIES_AT_ONCE = 2_000


@dataclass
class Findings:
    entries: int
    lost_entries: int
    """Gaps in the log, which only a backup can fill."""
    records: int = 0
    wrong: list[str] = field(default_factory=list)
    """The ids of records that are missing, differ from the log, or are not in it."""


async def check(connection: AsyncConnection, project: Project) -> Findings:
    counted = await connection.execute(
        select(func.count(), func.max(log.c.position)).where(log.c.project == project.number)
    )
    entries, newest = counted.one()
    findings = Findings(entries, (newest or 0) - entries)
    in_project = records.c.project == project.number
    async for rows in _rows_from_log(connection, project):
        found = await connection.execute(
            select(records).where(in_project, records.c.id.in_([row["id"] for row in rows]))
        )
        standing = {row["id"]: dict(row) for row in found.mappings()}
        findings.records += len(rows)
        findings.wrong += [row["id"] for row in rows if standing.get(row["id"]) != row]
    logged = select(log.c.position).where(
        log.c.project == project.number, log.c.record_id == records.c.id, log.c.state.is_not(None)
    )
    findings.wrong += await connection.scalars(
        select(records.c.id).where(in_project, ~logged.exists())
    )
    return findings


async def rebuild(connection: AsyncConnection, project: Project) -> None:
    await lock(connection, project)
    await connection.execute(records.delete().where(records.c.project == project.number))
    async for rows in _rows_from_log(connection, project):
        await direct.insert(connection, records, rows)


def _last_words(project: Project) -> Select[Any, Any, Any, Any, Any]:
    """The newest entry that altered each record."""
    later = log.alias()
    superseded = (
        select(later.c.position)
        .where(later.c.project == log.c.project, later.c.record_id == log.c.record_id)
        .where(later.c.position > log.c.position, later.c.state.is_not(None))
        .exists()
    )
    received_at = type_coerce(log.c.received_at, Text).label("received_at")
    return select(log.c.position, log.c.record_id, log.c.state, log.c.source, received_at).where(
        log.c.project == project.number, log.c.state.is_not(None), ~superseded
    )


async def _rows_from_log(
    connection: AsyncConnection, project: Project
) -> AsyncIterator[list[dict[str, Any]]]:
    last_words, after = _last_words(project), 0
    while True:
        page = last_words.where(log.c.position > after).order_by(log.c.position)
        found = await connection.execute(page.limit(_ENTRIES_AT_ONCE))
        if not (entries := [dict(entry) for entry in found.mappings()]):
            return
        known = {entry["record_id"]: current.decode(entry["state"]) for entry in entries}
        parents = {parent_id(project.catalogue, s.type, s.fields) for s in known.values()}
        elsewhere = last_words.where(log.c.record_id.in_(parents - known.keys() - {None}))
        for entry in await connection.execute(elsewhere):
            known[entry.record_id] = current.decode(entry.state)
        yield [current.row(project, entry, known) for entry in entries]
        after = entries[-1]["position"]
