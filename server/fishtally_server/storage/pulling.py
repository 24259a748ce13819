"""What a phone is sent, and the cursor that says how far it has come."""

import datetime as dt
import re
from dataclasses import dataclass, field
from typing import Any, Self

from sqlalchemy import ColumnElement, func, or_, select
from sqlalchemy.ext.asyncio import AsyncConnection

from fishtally_server import clock
from fishtally_server.storage import held
from fishtally_server.storage.log import Head, head
from fishtally_server.storage.projects import Project
from fishtally_server.storage.schema import records
from fishtally_sync import limits

TOUCHED_DAYS = 62
"""A record that someone changed this recently is sent however old its survey is."""


@dataclass(frozen=True, slots=True)
class Cursor:
    position: int = 0
    head: Head = field(default_factory=Head)

    def __str__(self) -> str:
        return f"{self.position}.{self.head.position}.{self.head.mark}"

    @classmethod
    def parse(cls, text: str) -> Self | None:
        parts = re.fullmatch(r"([0-9]{1,15})\.([0-9]{1,15})\.([0-9a-f]{0,32})", text)
        if not parts or int(parts[1]) > int(parts[2]):
            return None
        return cls(int(parts[1]), Head(int(parts[2]), parts[3]))


@dataclass(frozen=True, slots=True)
class Page:
    records: list[str]
    """Each is JSON already."""
    outcomes: list[dict[str, Any]]
    cursor: Cursor

    @property
    def more(self) -> bool:
        return self.cursor.position < self.cursor.head.position


async def pull(connection: AsyncConnection, project: Project, after: int) -> Page:
    newest = await head(connection, project)
    if after >= newest.position:
        return Page([], [], Cursor(newest.position, newest))
    office_only = [name for name, model in project.catalogue.types.items() if not model.on_phone]
    found = await connection.execute(
        select(records.c.position, records.c.state)
        .where(records.c.project == project.number, records.c.position > after)
        .where(records.c.type.not_in(office_only), await _needed_in_field(connection, project))
        .order_by(records.c.position)
        .limit(limits.PAGE_RECORDS)
    )
    rows = found.all()
    through = rows[-1][0] if len(rows) == limits.PAGE_RECORDS else newest.position
    outcomes = await held.outcomes(connection, project, after, through)
    return Page([row[1] for row in rows], outcomes, Cursor(through, newest))


async def _needed_in_field(connection: AsyncConnection, project: Project) -> ColumnElement[bool]:
    today = clock.now().date()
    newest_of_each = [
        select(func.max(records.c.day))
        .where(records.c.project == project.number, records.c.type == name)
        .where(records.c.day <= today.isoformat())
        .scalar_subquery()
        for name, model in project.catalogue.types.items()
        if model.from_field
    ]
    days = (await connection.execute(select(*newest_of_each))).one()
    newest = max((dt.date.fromisoformat(day) for day in days if day), default=today)
    return or_(
        records.c.day.is_(None),
        records.c.day >= (newest - dt.timedelta(project.catalogue.field_days)).isoformat(),
        records.c.touched_on >= (today - dt.timedelta(TOUCHED_DAYS)).isoformat(),
    )
