"""Positions, senders and rows of a project's log."""

import secrets
from dataclasses import dataclass
from typing import Any, Literal

from sqlalchemy import bindparam, select
from sqlalchemy.ext.asyncio import AsyncConnection

from fishtally_server.storage import direct
from fishtally_server.storage.projects import Project
from fishtally_server.storage.schema import log, projects
from fishtally_sync.envelopes import Envelope
from fishtally_sync.messages import Result

Source = Literal["phone", "file", "console", "import"]
"""`file` is a phone's saved changes, and `import` is tables."""


@dataclass(frozen=True, slots=True)
class Sender:
    source: Source
    author: str
    device: str | None = None


@dataclass(frozen=True, slots=True)
class Head:
    """The newest entry. Its position is the project's data version."""

    position: int = 0
    mark: str = ""


_MARKS = select(log.c.position, log.c.mark).where(log.c.project == bindparam("project"))
_NEWEST = _MARKS.order_by(log.c.position.desc()).limit(1)
_AT_POSITION = _MARKS.where(log.c.position == bindparam("position"))


async def head(connection: AsyncConnection, project: Project) -> Head:
    newest = await direct.rows(connection, _NEWEST, project=project.number)
    return Head(*newest[0]) if newest else Head()


async def holds(connection: AsyncConnection, project: Project, earlier: Head) -> bool:
    """False when that entry was lost by going back to a backup."""
    if not earlier.position:
        return True
    place = {"project": project.number, "position": earlier.position}
    found = await direct.rows(connection, _AT_POSITION, **place)
    return [Head(*row) for row in found] == [earlier]


async def lock(connection: AsyncConnection, project: Project) -> None:
    """Makes the project's writers take turns, so that positions commit in order.

    Call it before reading what a write depends on. SQLite has one writer as it is.
    """
    if connection.dialect.name != "sqlite":
        await connection.execute(
            select(projects.c.number)
            .where(projects.c.number == project.number)
            .with_for_update(key_share=True)
        )


def new_marks(count: int) -> list[str]:
    """Drawn together, since each draw is a call to the operating system."""
    digits = secrets.token_hex(8 * count)
    return [digits[start : start + 16] for start in range(0, len(digits), 16)]


def entry(
    project: Project,
    position: int,
    mark: str,
    envelope: Envelope,
    sender: Sender,
    received_at: str,
    status: str,
    reason: str | None,
) -> dict[str, Any]:
    return {
        "project": project.number,
        "position": position,
        "mark": mark,
        "change_id": envelope.key,
        "change": envelope.text,
        "status": status,
        "reason": reason and storable(reason),
        "record_id": envelope.change.record if envelope.change else None,
        "state": None,
        "source": sender.source,
        "author": sender.author,
        "device": sender.device,
        "received_at": received_at,
    }


def storable(text: str) -> str:
    """Text that quotes bad input may hold characters that a database refuses."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def result(change_id: str | None, status: str, reason: str | None) -> dict[str, Any]:
    """A log status as the fields of `messages.Result`, built directly since there are many."""
    if status == "dismissed":
        return Result(id=change_id, status="held", reason=reason, dismissed=True).model_dump()
    return {"id": change_id, "status": status} | ({"reason": reason} if reason else {})
