"""What a phone is sent, and the cursor that says how far it has come."""

import datetime as dt
import re
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Self

from sqlalchemy import ClauseElement, bindparam, case, false, func, or_, select
from sqlalchemy.ext.asyncio import AsyncConnection

from fishtally_server import clock
from fishtally_server.storage import direct, held
from fishtally_server.storage.log import Head, head
from fishtally_server.storage.projects import Project
from fishtally_server.storage.schema import records
from fishtally_sync import limits
from fishtally_sync.catalogues import CATALOGUES

TOUCHED_DAYS = 62
"""A record that someone changed this recently is sent however old its survey is."""

_of_project = records.c.project == bindparam("project")
_touched = records.c.touched_on >= bindparam("touched_since")
_REST_OF_FAMILIES = [
    select(records.c.position, records.c.state).where(
        _of_project, direct.among(column, "ids"), or_(records.c.touched_on.is_(None), ~_touched)
    )
    for column in (records.c.id, records.c.parent)
]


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
    today = clock.now().date()
    asked = {"project": project.number, "after": after, "today": today.isoformat()}
    [days] = await direct.rows(connection, _newest_days(project.kind), **asked)
    last_survey = max((dt.date.fromisoformat(day) for day in days if day), default=today)
    asked["first_day"] = (last_survey - dt.timedelta(project.catalogue.field_days)).isoformat()
    asked["touched_since"] = (today - dt.timedelta(TOUCHED_DAYS)).isoformat()
    rows = await direct.rows(connection, _needed_in_field(project.kind), **asked)
    through = rows[-1][0] if len(rows) == limits.PAGE_RECORDS else newest.position
    outcomes = await held.outcomes(connection, project, after, through)
    states = {position: state for position, state, _ in rows}
    if families := {family for _, _, family in rows if family}:
        # A change brings an old record to the phone, where it would mislead without the rest.
        for query in _REST_OF_FAMILIES:
            states |= await direct.rows(connection, query, **asked, ids=direct.listed(families))
    return Page(list(states.values()), outcomes, Cursor(through, newest))


@cache
def _newest_days(kind: str) -> ClauseElement:
    """Of each type of field work. A date in the future is a wrong clock, and moves nothing."""
    newest = select(func.max(records.c.day)).where(_of_project, records.c.day <= bindparam("today"))
    types = [name for name, model in CATALOGUES[kind].types.items() if model.from_field]
    return select(*(newest.where(records.c.type == name).scalar_subquery() for name in types))


@cache
def _needed_in_field(kind: str) -> ClauseElement:
    """Each row ends with its family's id, if it is a parent or a line that someone changed."""
    parents = {model.parent for model in CATALOGUES[kind].records if model.parent}
    own_id = case((or_(false(), *(records.c.type == name for name in parents)), records.c.id))
    family = case((_touched, func.coalesce(records.c.parent, own_id)))
    office_only = [name for name, model in CATALOGUES[kind].types.items() if not model.on_phone]
    recent = or_(
        records.c.day.is_(None),
        records.c.day >= bindparam("first_day"),
        _touched,
    )
    return (
        select(records.c.position, records.c.state, family)
        .where(_of_project, records.c.position > bindparam("after"), recent)
        .where(*(records.c.type != name for name in office_only))
        .order_by(records.c.position)
        .limit(limits.PAGE_RECORDS)
    )
