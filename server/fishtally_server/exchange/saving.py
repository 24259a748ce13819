"""Writing a planned import to the log, in one transaction."""

import uuid
from collections.abc import Iterable, Iterator, Sequence

from sqlalchemy import func, or_, select
from sqlalchemy.ext.asyncio import AsyncConnection

from fishtally_server import clock
from fishtally_server.errors import BadRequest
from fishtally_server.exchange.comparing import Standing, Step
from fishtally_server.exchange.ledger import update_import
from fishtally_server.exchange.planning import Plan
from fishtally_server.exchange.report import Meter
from fishtally_server.storage import log, snapshot, writing
from fishtally_server.storage.current import decode
from fishtally_server.storage.log import Sender
from fishtally_server.storage.projects import Project
from fishtally_server.storage.schema import imports, records
from fishtally_sync import limits
from fishtally_sync.changes import Change


async def load_standing(connection: AsyncConnection, project: Project) -> Standing:
    standing = Standing(await snapshot.load(connection, project))
    by_undoing = (
        select(imports.c.number)
        .where(imports.c.project == records.c.project)
        .where(records.c.position.between(imports.c.undone_after + 1, imports.c.undone_through))
        .exists()
    )
    rows = await connection.execute(
        select(records.c.state, by_undoing).where(
            records.c.project == project.number, or_(records.c.deleted, by_undoing)
        )
    )
    for text, undone in rows:
        state = decode(text)
        if not undone:
            standing.deleted.add(state.id)
        elif state.deleted or state.fields.get("retired"):
            standing.withdrawn[state.id] = state
    return standing


async def save_plan(
    connection: AsyncConnection,
    project: Project,
    number: int,
    plan: Plan,
    author: str,
    progress: Meter,
) -> None:
    sender = Sender("import", author)
    await log.lock(connection, project)
    after = (await log.head(connection, project)).position
    await write_steps(connection, project, plan.steps, sender, progress)
    undone = await connection.scalar(
        select(func.count()).where(
            imports.c.project == project.number, imports.c.status == "undone"
        )
    )
    await writing.append(connection, project, [r.envelope(undone or 0) for r in plan.held], sender)
    through = (await log.head(connection, project)).position
    await update_import(
        connection, project, number, status="done", report=plan.report, after=after, through=through
    )


async def write_steps(
    connection: AsyncConnection,
    project: Project,
    steps: Sequence[Step],
    sender: Sender,
    progress: Meter | None = None,
) -> None:
    for start in range(0, len(steps), limits.BATCH_CHANGES):
        changes = list(_changes(steps[start : start + limits.BATCH_CHANGES]))
        results = await writing.write(connection, project, changes, sender)
        if any(result["status"] == "conflict" for result in results):
            raise BadRequest(
                "Someone changed these records a moment ago, so nothing was saved. Try again."
            )
        if progress:
            progress((start + len(changes)) / len(steps))


def _changes(steps: Iterable[Step]) -> Iterator[Change]:
    now = clock.now().isoformat(timespec="seconds")
    # Ids that differ only at the end are quick to make, and fall together in the log's index.
    start = str(uuid.uuid4())[:-4]
    for number, step in enumerate(steps):
        yield Change(
            id=f"{start}{number:04x}",
            record=step.id,
            type=step.model.record_type,
            action=step.action,
            set=step.set,
            was=step.was or {},
            at=now,
        )
