"""Registers creel surveys with the server."""

from collections.abc import Sequence

from fishtally_server.creel.exchange import EXCHANGE
from fishtally_server.documents import Document
from fishtally_server.errors import NotFound
from fishtally_server.kinds import Attention, Kind
from fishtally_server.spans import Span
from fishtally_server.storage.database import Database
from fishtally_server.storage.projects import Project
from fishtally_sync.creel.calendar import CalendarSettings
from fishtally_sync.creel.methods import EstimateSettings, SamplingSettings
from fishtally_sync.creel.registers import Mark, Period, Section
from fishtally_sync.project import Species


async def attention(database: Database, project: Project) -> Sequence[Attention]:
    return []


async def report(database: Database, project: Project, span: Span) -> Document:
    raise NotFound("Creel projects have no reports yet.")


async def demo(database: Database) -> Project:
    raise NotFound("There is no sample creel project yet.")


KIND = Kind(
    title="Creel survey",
    description="Roving counts and angler interviews, for effort and harvest.",
    tabs=[],
    routes=[],
    settings=[Section, Species, Mark, CalendarSettings, Period, SamplingSettings, EstimateSettings],
    starter=lambda: [],
    attention=attention,
    report=report,
    demo=demo,
    exchange=EXCHANGE,
)
