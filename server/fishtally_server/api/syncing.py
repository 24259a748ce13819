"""One sync: store what the phone pushes, then tell it what it has not seen."""

import datetime as dt
import json
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from fishtally_server import clock
from fishtally_server.accounts import devices
from fishtally_server.accounts.devices import Device
from fishtally_server.errors import BadRequest, CannotStore, TooLarge, UnusableDatabase
from fishtally_server.storage import log, pulling, writing
from fishtally_server.storage.database import Database
from fishtally_server.storage.log import Sender
from fishtally_server.storage.projects import Project
from fishtally_server.storage.pulling import Cursor
from fishtally_sync import envelopes, limits

CONTACT_PRECISION = dt.timedelta(minutes=1)
"""A pull alone writes to the database no more often than this."""


@dataclass(frozen=True, slots=True)
class Push:
    """A `messages.SyncRequest` with its changes unchecked, since a bad one must be kept."""

    cursor: Cursor | None
    """None where it is not one that this server gave out."""
    changes: list[Any]
    clock_error_s: float | None


def json_object(body: bytes, what: str = "The request") -> dict[str, Any]:
    # The standard library's parser takes NaN and broken characters, which stricter ones refuse
    # along with all the good changes in the batch.
    try:
        parsed = json.loads(body)
    except RecursionError:
        raise BadRequest(f"{what} is nested too deeply.") from None
    except ValueError as error:
        raise BadRequest(f"{what} is not JSON: {error}.") from None
    if not isinstance(parsed, dict):
        raise BadRequest(f"{what} must be a JSON object.")
    return parsed


def read_push(body: bytes) -> Push:
    request = json_object(body)
    cursor, changes = request.get("cursor"), request.get("changes")
    if not isinstance(cursor, str | None):
        raise BadRequest("cursor: must be null, or the text from the last reply.")
    if not isinstance(changes, list | None):
        raise BadRequest("changes: must be a list.")
    if changes and len(changes) > limits.BATCH_CHANGES:
        raise TooLarge(
            f"The batch has {len(changes):,} changes, and the limit is {limits.BATCH_CHANGES:,}. "
            "Send fewer at a time."
        )
    return Push(
        Cursor.parse(cursor) if cursor else Cursor(),
        changes or [],
        _clock_error(request.get("sent_at")),
    )


def _clock_error(sent_at: Any) -> float | None:
    try:
        return (dt.datetime.fromisoformat(sent_at) - clock.now()).total_seconds()
    except (TypeError, ValueError, OverflowError):
        return None


async def sync(database: Database, device: Device, project: Project, push: Push) -> bytes:
    """Gives a `messages.SyncReply` as JSON.

    A restore can come between any two transactions, so each checks that it has the same log.
    """
    if not (cursor := push.cursor):
        return _reply(project, [], resend=True)
    results: list[dict[str, Any]] = []
    known = cursor.head
    if push.changes:
        sender = Sender("phone", device.person, device.id)
        async with database.writing() as connection:
            # Opened only now, so that the batches waiting for their turn take less memory.
            sent = [envelopes.from_field(c, project.catalogue, project.id) for c in push.changes]
            await log.lock(connection, project)
            if not await log.holds(connection, project, known):
                return _reply(project, [], resend=True)
            results = await writing.append(connection, project, sent, sender, cursor.position)
            known = await log.head(connection, project)
            await devices.note_contact(connection, device, push.clock_error_s)
    elif not device.last_contact or clock.now() - device.last_contact > CONTACT_PRECISION:
        # A server that cannot write can still hand out tomorrow's assignments.
        with suppress(CannotStore, UnusableDatabase):
            async with database.writing() as connection:
                await devices.note_contact(connection, device, push.clock_error_s)

    async with database.reading() as connection:
        if not await log.holds(connection, project, known):
            return _reply(project, [], resend=True)
        page = await pulling.pull(connection, project, cursor.position)
    return _reply(
        project,
        page.records,
        results=results,
        outcomes=page.outcomes,
        cursor=str(page.cursor),
        more=page.more,
    )


def _reply(project: Project, records: list[str], **values: Any) -> bytes:
    """Records are stored as the JSON that phones get, so they are joined and never parsed."""
    reply: dict[str, Any] = {
        "results": [],
        "outcomes": [],
        "cursor": None,
        "more": False,
        "resend": False,
    }
    rest = json.dumps(
        reply | values | {"project": project.card.model_dump(), "now": clock.now().isoformat()},
        separators=(",", ":"),
    )
    return f'{{"records":[{",".join(records)}],{rest[1:]}'.encode()
