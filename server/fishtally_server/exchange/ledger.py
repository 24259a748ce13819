"""A project's imports, past and under way."""

import datetime as dt
from dataclasses import dataclass
from typing import Any, Literal

from sqlalchemy import ColumnElement, func, select
from sqlalchemy.ext.asyncio import AsyncConnection

from fishtally_server import clock
from fishtally_server.errors import NotFound
from fishtally_server.exchange.report import Choices, Report
from fishtally_server.storage import log
from fishtally_server.storage.projects import Project
from fishtally_server.storage.schema import imports

Status = Literal["checking", "checked", "saving", "done", "undone"]


@dataclass(frozen=True)
class Import:
    number: int
    status: Status
    author: str
    title: str
    choices: Choices
    report: Report
    progress: float
    updated_at: dt.datetime
    after: int | None
    through: int | None
    undone_after: int | None
    undone_through: int | None

    @property
    def busy(self) -> bool:
        return self.status in ("checking", "saving")

    def wrote(self, position: int) -> bool:
        return (self.after or 0) < position <= (self.through or 0)


async def list_imports(
    connection: AsyncConnection, project: Project, *conditions: ColumnElement[bool]
) -> list[Import]:
    """Newest first."""
    rows = await connection.execute(
        select(*(column for column in imports.c if column.name != "project"))
        .where(imports.c.project == project.number, *conditions)
        .order_by(imports.c.number.desc())
    )
    return [
        Import(
            **{
                **row,
                "choices": Choices.model_validate_json(row["choices"]),
                "report": Report.model_validate_json(row["report"]),
            }
        )
        for row in rows.mappings()
    ]


async def find_import(connection: AsyncConnection, project: Project, number: int) -> Import:
    found = 0 < number < 2**31 and await list_imports(
        connection, project, imports.c.number == number
    )
    if not found:
        raise NotFound(f"{project.name} has no import {number}.")
    return found[0]


async def start_import(
    connection: AsyncConnection, project: Project, author: str, files: list[str], choices: Choices
) -> int:
    await log.lock(connection, project)
    last = await connection.scalar(
        select(func.max(imports.c.number)).where(imports.c.project == project.number)
    )
    number = (last or 0) + 1
    title = ", ".join(files[:6]) + (f" and {len(files) - 6} more" if len(files) > 6 else "")
    await connection.execute(
        imports.insert().values(
            project=project.number,
            number=number,
            status="checking",
            author=author,
            title=log.storable(title),
            choices=choices.model_dump_json(),
            report="{}",
            progress=0,
            updated_at=clock.now(),
        )
    )
    return number


async def update_import(
    connection: AsyncConnection, project: Project, number: int, **values: Any
) -> None:
    for name in values.keys() & {"choices", "report"}:
        values[name] = values[name].model_dump_json()
    await connection.execute(
        imports.update()
        .where(imports.c.project == project.number, imports.c.number == number)
        .values(updated_at=clock.now(), **values)
    )
