"""Registers escapement indices with the server."""

from collections.abc import Sequence

from fishtally_server.documents import Document
from fishtally_server.errors import NotFound
from fishtally_server.index.exchange import EXCHANGE
from fishtally_server.kinds import Attention, Kind
from fishtally_server.spans import Span
from fishtally_server.storage.database import Database
from fishtally_server.storage.projects import Project
from fishtally_sync.index.registers import IndexGoal, IndexSettings, IndexStream, Observer
from fishtally_sync.project import Species


async def attention(database: Database, project: Project) -> Sequence[Attention]:
    return []


async def report(database: Database, project: Project, span: Span) -> Document:
    raise NotFound("Index projects have no reports yet.")


async def demo(database: Database) -> Project:
    raise NotFound("There is no sample index project yet.")


KIND = Kind(
    title="Escapement index",
    description="Aerial and foot stream surveys, for peak counts and a regional index.",
    tabs=[],
    routes=[],
    settings=[IndexStream, Species, Observer, IndexGoal, IndexSettings],
    starter=lambda: [],
    attention=attention,
    report=report,
    demo=demo,
    exchange=EXCHANGE,
)
