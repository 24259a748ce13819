"""The month or season that a page's address names."""

from fishtally_server.console.visit import ProjectVisit
from fishtally_server.creel.loading import Outline, load_outline
from fishtally_server.spans import Span
from fishtally_sync.records import Record


async def outline_of(visit: ProjectVisit, *more: type[Record]) -> Outline:
    async with visit.database.reading() as connection:
        return await load_outline(connection, visit.project, *more)


def parse_span(text: str) -> Span:
    """2016-07 is a month, and 2016 the season that opens in that year."""
    return Span.month(text) if "-" in text else Span.year(text)


def parse_number(text: str) -> int | None:
    return int(text) if text.isdecimal() and len(text) < 9 else None


def latest_month(outline: Outline) -> Span:
    worked = [month for month in outline.worked if month <= outline.this_month]
    return max(worked or outline.begun, default=outline.this_month)


def record_url(visit: ProjectVisit, record_id: str) -> str:
    return f"{visit.project.url}/records/{record_id}"
