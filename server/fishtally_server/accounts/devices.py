"""Enrolling phones, and what is known of each."""

import datetime as dt
import re
import secrets
import uuid
from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.ext.asyncio import AsyncConnection

from fishtally_server import clock
from fishtally_server.accounts import throttle
from fishtally_server.accounts.hashing import fingerprint, new_secret
from fishtally_server.errors import BadCode, BadToken
from fishtally_server.storage import projects
from fishtally_server.storage.database import Database
from fishtally_server.storage.log import storable
from fishtally_server.storage.projects import Project
from fishtally_server.storage.schema import devices, invitations
from fishtally_server.storage.schema import projects as projects_table
from fishtally_sync.messages import EnrolReply

CODE_LIFETIME = dt.timedelta(days=7)
WRONG_CODES = 30
WRONG_CLOCK_SECONDS = 300
SILENCE = dt.timedelta(days=3)

_LETTERS = "23456789ABCDEFGHJKMNPQRSTVWXYZ"  # none that look alike


@dataclass(frozen=True, slots=True)
class Device:
    id: str
    person: str
    label: str | None
    enrolled_at: dt.datetime
    last_contact: dt.datetime | None
    clock_error_s: float | None
    """How far the phone's clock was ahead at its last contact."""
    revoked_at: dt.datetime | None

    @property
    def clock_is_wrong(self) -> bool:
        return abs(self.clock_error_s or 0) > WRONG_CLOCK_SECONDS

    @property
    def is_silent(self) -> bool:
        heard = self.last_contact or self.enrolled_at
        return not self.revoked_at and clock.now() - heard > SILENCE


_COLUMNS = [devices.c[name] for name in Device.__slots__]


def _code_hash(code: str) -> str:
    return fingerprint(re.sub(r"[\W_]", "", code).upper())


async def invite(connection: AsyncConnection, project: Project, person: str) -> str:
    letters = "".join(secrets.choice(_LETTERS) for _ in range(8))
    await connection.execute(invitations.delete().where(invitations.c.expires_at < clock.now()))
    await connection.execute(
        invitations.insert().values(
            code_hash=_code_hash(letters),
            project=project.number,
            person=projects.tidy_name(person, "person"),
            expires_at=clock.now() + CODE_LIFETIME,
        )
    )
    return f"{letters[:4]}-{letters[4:]}"


async def enrol(database: Database, code: str, label: str | None, address: str) -> EnrolReply:
    async with (
        throttle.guessing(database, {f"enrol from {address}": WRONG_CODES}),
        database.writing() as connection,
    ):
        spent = await connection.execute(
            invitations.delete()
            .where(invitations.c.code_hash == _code_hash(code))
            .where(invitations.c.expires_at > clock.now())
            .returning(invitations.c.project, invitations.c.person)
        )
        if not (invitation := spent.first()):
            raise BadCode("That code is mistyped, used or expired. Check it, or ask for a new one.")
        number, person = invitation
        token = new_secret()
        await connection.execute(
            devices.insert().values(
                id=str(uuid.uuid4()),
                project=number,
                person=person,
                label=label and storable(label),
                token_hash=fingerprint(token),
                enrolled_at=clock.now(),
            )
        )
        project = next(p for p in await projects.list_projects(connection) if p.number == number)
        return EnrolReply(token=token, project=project.card, person=person)


async def holder_of(connection: AsyncConnection, token: str) -> tuple[Device, Project]:
    rows = await connection.execute(
        select(*_COLUMNS, *projects.COLUMNS)
        .join_from(devices, projects_table)
        .where(devices.c.token_hash == fingerprint(token), devices.c.revoked_at.is_(None))
    )
    if not (row := rows.first()):
        raise BadToken(
            "This phone is not enrolled, or was revoked. Ask for a new code and enrol again: "
            "its unsent records are safe, and will be sent then."
        )
    return Device(*row[: len(_COLUMNS)]), Project(*row[len(_COLUMNS) :])


async def devices_of(connection: AsyncConnection, project: Project) -> list[Device]:
    rows = await connection.execute(
        select(*_COLUMNS)
        .where(devices.c.project == project.number)
        .order_by(devices.c.revoked_at.is_not(None), devices.c.person, devices.c.enrolled_at)
    )
    return [Device(*row) for row in rows]


async def note_contact(
    connection: AsyncConnection, device: Device, clock_error_s: float | None
) -> None:
    known = device.clock_error_s if clock_error_s is None else clock_error_s
    await connection.execute(
        devices.update().where(devices.c.id == device.id),
        {"last_contact": clock.now(), "clock_error_s": known},
    )


async def revoke(connection: AsyncConnection, device: Device) -> None:
    await connection.execute(
        devices.update().where(devices.c.id == device.id).values(revoked_at=clock.now())
    )
