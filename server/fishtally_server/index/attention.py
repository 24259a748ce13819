"""What the latest season needs, for the home page."""

import asyncio
from collections.abc import Iterator, Sequence

from fishtally_server.documents import formats
from fishtally_server.index import loading
from fishtally_server.index.finalizing import late_data
from fishtally_server.index.rules import Rules
from fishtally_server.index.season import Season
from fishtally_server.index.series import final_series
from fishtally_server.index.versions import Versions
from fishtally_server.index.views.wording import link
from fishtally_server.kinds import Attention
from fishtally_server.storage.database import Database
from fishtally_server.storage.projects import Project


async def attention(database: Database, project: Project) -> Sequence[Attention]:
    async with database.reading() as connection:
        first = await loading.load_rules(connection, project)
        if not first.streams:
            return [Attention("Add or import the index streams", f"{project.url}/settings/stream")]
        years = await loading.years_with_work(connection, project)
        years = [year for year in years if year <= first.snapshot.today.year]
        # Other species may be counted in passing, with no index ever meant.
        indexed = [
            rules
            for rules in (Rules.each(first.snapshot) if years else ())
            if rules.species == first.species
            or Versions(rules.snapshot, rules.species.code).block_through()
        ]
        seasons = [await loading.load_season(connection, rules, years[-1]) for rules in indexed]
    needs = (item for season in seasons for item in _needs(season, years, named=len(seasons) > 1))
    return await asyncio.to_thread(lambda: list(needs))


def _needs(season: Season, years: Sequence[int], *, named: bool) -> Iterator[Attention]:
    rules, year = season.rules, season.year
    series = final_series(rules)
    of = f" ({rules.species.name})" if named else ""
    streams = [each for code, each in season.streams.items() if code in series.places]
    if unknown := [code for code in season.streams if code not in rules.streams]:
        text = f"{formats.plural(len(unknown), 'unknown stream')} surveyed in {year}{of}"
        yield Attention(text, link(rules, "/peaks", year=year))
    if year <= series.last_final:
        peaks = [each.peak for each in streams if each.peak]
        if late := late_data(series, peaks, range(year, year + 1)):
            text = f"{formats.plural(len(late), 'peak')} changed after {year} was finalized{of}"
            yield Attention(text, link(rules, "/versions"))
        return
    if undecided := sum(each.undecided for each in streams):
        text = f"{formats.plural(undecided, 'peak')} to choose for {year}{of}"
        yield Attention(text, link(rules, "/peaks", year=year))
    ready = not undecided and any(each.status == "chosen" for each in streams)
    if due := [each for each in years if series.last_final < each < year + ready]:
        what = due[0] if series.last_final or len(due) == 1 else "History"
        yield Attention(f"{what} is not yet finalized{of}", link(rules, "/round"))
