"""What every page begins with: which season, and which species."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from fishtally_server.console.visit import Page, ProjectVisit
from fishtally_server.errors import NotFound
from fishtally_server.spans import Span
from fishtally_server.weir.loading import FIELD_WORK, load_season, seasons_of
from fishtally_server.weir.season import Season
from fishtally_sync.records import Record
from fishtally_sync.weir.rules import WeirSpecies


@dataclass
class Opened:
    visit: ProjectVisit
    season: Season
    years: list[int]

    def link(self, page: str, **query: object) -> str:
        given = {name: value for name, value in query.items() if value is not None}
        return f"{self.visit.kind_url}/{page}?{urlencode({'year': self.season.year} | given)}"

    def species(self, usual: Sequence[WeirSpecies]) -> WeirSpecies | None:
        """The one that the address names, or else the first of the usual ones."""
        if not (code := self.visit.query("species")):
            return next(iter(usual), None)
        if code not in self.season.species:
            raise NotFound(f'This project has no species "{code}".')
        return self.season.species[code]

    def page(self, name: str, status: int = 200, **context: Any) -> Page:
        shared = {"season": self.season, "years": self.years, "link": self.link}
        return self.visit.page(f"weir/{name}.html", status, **shared, **context)


async def open_season(visit: ProjectVisit, *having: type[Record]) -> Opened:
    """The season that the address names, or else the newest that has such records."""
    async with visit.database.reading() as connection:
        years = await seasons_of(connection, visit.project)
        if asked := visit.query("year"):
            year = Span.year(asked).first.year
        else:
            year = (await seasons_of(connection, visit.project, having or FIELD_WORK))[0]
        season = await load_season(connection, visit.project, year)
    return Opened(visit, season, sorted({*years, year}, reverse=True))
