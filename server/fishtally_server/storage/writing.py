"""The one way in: changes are merged, added to the log, and reflected in the current records."""

from collections.abc import Sequence
from itertools import count
from typing import Any

from sqlalchemy import bindparam, select
from sqlalchemy.ext.asyncio import AsyncConnection

from fishtally_server import clock
from fishtally_server.errors import BadRequest
from fishtally_server.storage import current, direct, held, log, schema
from fishtally_server.storage.log import Sender
from fishtally_server.storage.projects import Project
from fishtally_sync import limits
from fishtally_sync.changes import Change
from fishtally_sync.envelopes import Envelope, from_office
from fishtally_sync.intake import Intake, Step, parent_id

Verdict = tuple[str, str | None]
"""A log status and its reason."""

_entries = schema.log.c
_WITH_IDS = select(
    _entries.position, _entries.change_id, _entries.change, _entries.status, _entries.reason
).where(_entries.project == bindparam("project"), direct.among(_entries.change_id, "ids"))


async def write(
    connection: AsyncConnection, project: Project, changes: Sequence[Change], sender: Sender
) -> list[dict[str, Any]]:
    """Writes the office's changes. One that would be held refuses the whole transaction."""
    wanted = [change for change in changes if change.action != "edit" or change.set]
    results = await append(connection, project, [from_office(each) for each in wanted], sender)
    for change, result in zip(wanted, results, strict=True):
        if result["status"] == "held":
            what = change.type.replace("_", " ")
            raise BadRequest(f"The {what} was not saved: {result['reason']}.")
    return results


async def append(
    connection: AsyncConnection,
    project: Project,
    envelopes: Sequence[Envelope],
    sender: Sender,
    seen: int = 0,
) -> list[dict[str, Any]]:
    """Stores every change, good or bad, and gives a `messages.Result` for each as JSON.

    `seen` is the position up to which the sender has pulled.
    """
    await log.lock(connection, project)
    results = []
    for start in range(0, len(envelopes), limits.BATCH_CHANGES):
        batch = envelopes[start : start + limits.BATCH_CHANGES]
        verdicts = await _verdicts(connection, project, batch)
        if fresh := _without_repeats(batch, verdicts):
            for step in await _take(connection, project, fresh, sender, seen):
                by_text = verdicts.setdefault(step.envelope.key, {})
                by_text[step.envelope.text] = (step.merged.status, step.merged.reason)
        results += [log.result(each.id, *verdicts[each.key][each.text]) for each in batch]
    return results


async def _verdicts(
    connection: AsyncConnection, project: Project, batch: Sequence[Envelope]
) -> dict[str, dict[str, Verdict]]:
    """Where each change that the log already has now stands, by id and then by content."""
    ids = direct.listed([envelope.key for envelope in batch])
    rows = await direct.rows(connection, _WITH_IDS, project=project.number, ids=ids)
    verdicts: dict[str, dict[str, Verdict]] = {}
    # Sorted here, since ORDER BY tempts SQLite to walk the whole log.
    for _, change_id, text, status, reason in sorted(rows):
        verdicts.setdefault(change_id, {})[text] = (status, reason)
    return verdicts


def _without_repeats(
    batch: Sequence[Envelope], verdicts: dict[str, dict[str, Verdict]]
) -> list[Envelope]:
    fresh = []
    for envelope in batch:
        by_text = verdicts.setdefault(envelope.key, {})
        if envelope.text not in by_text:
            if by_text and not envelope.refusal:
                envelope.refusal = "another change with this id has different content"
            by_text[envelope.text] = ("held", None)
            fresh.append(envelope)
    return fresh


async def _take(
    connection: AsyncConnection,
    project: Project,
    fresh: list[Envelope],
    sender: Sender,
    seen: int,
) -> list[Step]:
    changes = [each.change for each in fresh if each.change and not each.refusal]
    waiting = await held.waiting_for(connection, project, {change.record for change in changes})
    named = changes + [each.envelope.change for each in waiting if each.envelope.change]
    ids = {change.record for change in named}
    catalogue = project.catalogue
    ids.update(filter(None, (parent_id(catalogue, c.type, c.set) for c in named)))
    before = await current.states(connection, project, ids)
    deleting = [change.record for change in named if change.action == "delete"]
    lines, seen_lines = await current.lines_of(connection, project, deleting, sender, seen)

    intake = Intake(catalogue, lines | before, seen_lines)
    for each in waiting:
        intake.recall(each.envelope)
    steps = intake.take(fresh)

    senders = {each.envelope: each.sender for each in waiting}
    first = (await log.head(connection, project)).position + 1
    now = schema.Moment.as_text(clock.now())
    entries, altered = [], {}
    for position, step, mark in zip(count(first), steps, log.new_marks(len(steps))):
        merged = step.merged
        by = senders.get(step.envelope, sender)
        entry = log.entry(
            project, position, mark, step.envelope, by, now, merged.status, merged.reason
        )
        if merged.state:
            entry["record_id"], entry["state"] = merged.state.id, current.encode(merged.state)
            altered[merged.state.id] = entry
        entries.append(entry)

    await direct.insert(connection, schema.log, entries)
    await current.store(connection, project, altered.values(), before, intake.records)
    await held.track(connection, project, enumerate(steps, first), waiting)
    return steps
