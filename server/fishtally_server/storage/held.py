"""Changes that are stored but not applied, until their record arrives or a supervisor acts."""

import datetime as dt
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, bindparam, or_, select
from sqlalchemy.ext.asyncio import AsyncConnection

from fishtally_server import clock
from fishtally_server.storage import direct, log, schema
from fishtally_server.storage.log import Sender
from fishtally_server.storage.projects import Project
from fishtally_server.storage.schema import held
from fishtally_sync.envelopes import Envelope, from_log
from fishtally_sync.intake import Step, parent_id

_entries = schema.log.c
_of_project = held.c.project == bindparam("project")
_WAITING = select(held.c.waiting_record, held.c.waiting_parent).where(
    _of_project, held.c.closed.is_(None), held.c.waiting_record.is_not(None)
)
_CLOSED_BETWEEN = (
    select(held.c.closed, _entries.change, _entries.status, _entries.reason)
    .join_from(
        held,
        schema.log,
        (_entries.project == held.c.project) & (_entries.position == held.c.closed),
    )
    .where(_of_project, held.c.closed > bindparam("after"), held.c.closed <= bindparam("through"))
)


@dataclass(frozen=True, slots=True)
class Held:
    position: int
    envelope: Envelope
    reason: str
    sender: Sender
    received_at: dt.datetime
    phone: str | None
    """What the sender's phone calls itself."""


async def _find(
    connection: AsyncConnection, project: Project, *conditions: ColumnElement[bool]
) -> list[Held]:
    rows = await connection.execute(
        select(held.c.position, held.c.reason, _entries.change, _entries.received_at)
        .add_columns(schema.devices.c.label, _entries.source, _entries.author, _entries.device)
        .join_from(
            held,
            schema.log,
            (_entries.project == held.c.project) & (_entries.position == held.c.position),
        )
        .outerjoin(schema.devices, _entries.device == schema.devices.c.id)
        .where(held.c.project == project.number, *conditions)
    )
    return [
        Held(position, from_log(text), reason, Sender(*sender), received_at, phone)
        for position, reason, text, received_at, phone, *sender in sorted(rows)
    ]


async def open_changes(
    connection: AsyncConnection, project: Project, version: int | None = None
) -> list[Held]:
    """The changes that are held now, or were at a data version."""
    if version is None:
        return await _find(connection, project, held.c.closed.is_(None))
    still_open = or_(held.c.closed.is_(None), held.c.closed > version)
    return await _find(connection, project, held.c.position <= version, still_open)


async def waiting_for(
    connection: AsyncConnection, project: Project, ids: Collection[str]
) -> list[Held]:
    """The held changes of these records and of their lines."""
    rows = await direct.rows(connection, _WAITING, project=project.number)
    wanted = {record for record, parent in rows if record in ids or parent in ids}
    if not wanted:
        return []
    is_open = held.c.closed.is_(None)
    return await _find(connection, project, is_open, held.c.waiting_record.in_(wanted))


async def track(
    connection: AsyncConnection,
    project: Project,
    steps: Iterable[tuple[int, Step]],
    recalled: list[Held],
) -> None:
    """Opens a row for each newly held change, and closes the rows of those now applied."""
    earlier = {each.envelope: each.position for each in recalled}
    opened: dict[Envelope, dict[str, Any]] = {}
    for position, step in steps:
        envelope, change = step.envelope, step.envelope.change
        if step.merged.status == "held":
            waits = change if step.waiting else None
            values: dict[str, Any] = {
                "reason": log.storable(step.merged.reason or ""),
                "waiting_record": waits and waits.record,
                "waiting_parent": waits and parent_id(project.catalogue, waits.type, waits.set),
            }
            if envelope not in earlier and envelope not in opened:
                opened[envelope] = {"project": project.number, "position": position, "closed": None}
        else:
            values = {"closed": position}
        if envelope in opened:
            opened[envelope].update(values)
        elif envelope in earlier:
            await _update(connection, project, earlier[envelope], values)
    if opened:
        await connection.execute(held.insert(), list(opened.values()))


async def _update(
    connection: AsyncConnection, project: Project, position: int, values: dict[str, Any]
) -> None:
    await connection.execute(
        held.update().where(held.c.project == project.number, held.c.position == position), values
    )


async def close(
    connection: AsyncConnection,
    project: Project,
    change: Held,
    sender: Sender,
    *,
    applied: bool,
    reason: str,
) -> None:
    """Records that a supervisor applied a mended copy of a held change, or set it aside."""
    await log.lock(connection, project)
    position = (await log.head(connection, project)).position + 1
    status = "applied" if applied else "dismissed"
    now = schema.Moment.as_text(clock.now())
    [mark] = log.new_marks(1)
    entry = log.entry(project, position, mark, change.envelope, sender, now, status, reason)
    await direct.insert(connection, schema.log, [entry])
    await _update(connection, project, change.position, {"closed": position})


async def outcomes(
    connection: AsyncConnection, project: Project, after: int, through: int
) -> list[dict[str, Any]]:
    """What became of the held changes that were closed between two positions."""
    between = {"project": project.number, "after": after, "through": through}
    rows = await direct.rows(connection, _CLOSED_BETWEEN, **between)
    return [log.result(from_log(text).id, status, why) for _, text, status, why in sorted(rows)]
