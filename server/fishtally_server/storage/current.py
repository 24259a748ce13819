"""The current records: each one's newest state in the log, indexed for reading."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from pydantic_core import from_json, to_json
from sqlalchemy import bindparam, select
from sqlalchemy.ext.asyncio import AsyncConnection

from fishtally_server.storage import direct
from fishtally_server.storage.log import Sender
from fishtally_server.storage.projects import Project
from fishtally_server.storage.schema import log, records
from fishtally_sync.intake import parent_id
from fishtally_sync.merge import State

_WITH_IDS = select(records.c.id, records.c.state, records.c.parent).where(
    records.c.project == bindparam("project"), direct.among(records.c.id, "ids")
)


def encode(state: State) -> str:
    return to_json(state.to_json()).decode()


def decode(text: str) -> State:
    return State.from_json(from_json(text))


def day_of(project: Project, state: State) -> str | None:
    return project.catalogue.types[state.type].day_of(state.fields)


async def states(
    connection: AsyncConnection, project: Project, ids: Collection[str]
) -> dict[str, State]:
    """The records with these ids, deleted ones too, and the parents of any lines among them."""
    rows = await direct.rows(connection, _WITH_IDS, project=project.number, ids=direct.listed(ids))
    found, parents = {}, set()
    for record_id, text, parent in rows:
        found[record_id] = decode(text)
        if parent and parent not in ids:
            parents.add(parent)
    return found | await states(connection, project, parents) if parents else found


async def lines_of(
    connection: AsyncConnection, project: Project, parents: list[str], sender: Sender, seen: int
) -> tuple[dict[str, State], set[str]]:
    """The live lines of these records, and the ids of those that the sender pulled or wrote."""
    lines: dict[str, State] = {}
    seen_lines: set[str] = set()
    if not parents:
        return lines, seen_lines
    rows = await connection.execute(
        select(records.c.id, records.c.state, records.c.position, log.c.device)
        .join(log, (log.c.project == records.c.project) & (log.c.position == records.c.position))
        .where(records.c.project == project.number, records.c.parent.in_(parents))
        .where(~records.c.deleted)
    )
    for line, text, position, device in rows:
        lines[line] = decode(text)
        if position <= seen or (device and device == sender.device):
            seen_lines.add(line)
    return lines, seen_lines


def row(project: Project, entry: Mapping[str, Any], known: Mapping[str, State]) -> dict[str, Any]:
    """The row of `records` that follows from a record's newest log entry."""
    state = known[entry["record_id"]]
    parent = parent_id(project.catalogue, state.type, state.fields)
    by_hand = entry["source"] != "import"
    return {
        "project": project.number,
        "id": state.id,
        "type": state.type,
        "position": entry["position"],
        "state": entry["state"],
        "deleted": state.deleted,
        "conflicted": bool(state.rivals),
        "parent": parent,
        "day": day_of(project, known[parent] if parent else state),
        "touched_on": entry["received_at"][:10] if by_hand else None,
    }


async def store(
    connection: AsyncConnection,
    project: Project,
    entries: Iterable[Mapping[str, Any]],
    before: Mapping[str, State],
    after: Mapping[str, State],
) -> None:
    new, altered, moved = [], [], []
    for entry in entries:
        values = row(project, entry, after)
        if values["id"] not in before:
            new.append(values)
            continue
        record_id = values.pop("id")
        del values["project"]
        altered.append({"record": record_id, **values})
        if not values["parent"] and values["day"] != day_of(project, before[record_id]):
            moved.append({"record": record_id, "day": values["day"]})
    in_project = records.update().where(records.c.project == project.number)
    await direct.insert(connection, records, new)
    if altered:
        await connection.execute(in_project.where(records.c.id == bindparam("record")), altered)
    if moved:
        await connection.execute(in_project.where(records.c.parent == bindparam("record")), moved)
