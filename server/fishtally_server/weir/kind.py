"""Registers weirs with the server."""

from collections.abc import Sequence

from fishtally_server.documents import Document
from fishtally_server.errors import NotFound
from fishtally_server.kinds import Attention, Kind
from fishtally_server.spans import Span
from fishtally_server.storage.database import Database
from fishtally_server.storage.log import Sender
from fishtally_server.storage.projects import Project, create_project, project_named
from fishtally_server.storage.writing import write
from fishtally_server.weir.exports import EXCHANGE
from fishtally_server.weir.template import hugh_smith_lake
from fishtally_sync.changes import create
from fishtally_sync.streams import Stream
from fishtally_sync.weir.rules import (
    Clip,
    CountType,
    Reach,
    SmoltSettings,
    WeirSettings,
    WeirSpecies,
)


async def attention(database: Database, project: Project) -> Sequence[Attention]:
    return []


async def report(database: Database, project: Project, span: Span) -> Document:
    raise NotFound("Weir projects have no reports yet.")


async def demo(database: Database) -> Project:
    async with database.writing() as connection:
        if not (project := await project_named(connection, "Sample weir")):
            project = await create_project(connection, "Sample weir", "weir")
            await write(
                connection, project, list(map(create, hugh_smith_lake())), Sender("import", "Demo")
            )
    return project


KIND = Kind(
    title="Weir",
    description="Daily counts, fin clips and scales, for run timing, escapement and age.",
    tabs=[],
    routes=[],
    settings=[WeirSettings, WeirSpecies, Clip, CountType, Stream, Reach, SmoltSettings],
    starter=hugh_smith_lake,
    attention=attention,
    report=report,
    demo=demo,
    exchange=EXCHANGE,
)
