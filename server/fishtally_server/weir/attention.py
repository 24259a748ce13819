"""What a weir's biologist should look at today."""

import asyncio
import datetime as dt
from collections.abc import Iterator, Sequence

from fishtally_estimators.weir import statistical_week
from fishtally_server.documents import formats
from fishtally_server.kinds import Attention
from fishtally_server.spans import Span
from fishtally_server.storage.database import Database
from fishtally_server.storage.log import Head, head
from fishtally_server.storage.projects import Project
from fishtally_server.storage.snapshot import load
from fishtally_server.weir.loading import load_season, seasons_of
from fishtally_server.weir.projection import outlook
from fishtally_server.weir.scales import collections
from fishtally_server.weir.season import Season
from fishtally_server.weir.study import studies
from fishtally_sync.weir.office import RecaptureChoice

_found: dict[str, tuple[tuple[Head, dt.date], list[Attention]]] = {}
"""By project. The home page is opened far more often than a weir's phones sync."""


async def attention(database: Database, project: Project) -> Sequence[Attention]:
    async with database.reading() as connection:
        when = await head(connection, project), (await load(connection, project, [])).today
        if project.id in _found and _found[project.id][0] == when:
            return _found[project.id][1]
        season = await load_season(connection, project, (await seasons_of(connection, project))[0])
    items = await asyncio.to_thread(lambda: [*_in_season(season), *_to_settle(season)])
    _found[project.id] = when, items
    return items


def _url(season: Season, page: str, query: str = "") -> str:
    return f"{season.snapshot.project.url}/weir/{page}?year={season.year}{query}"


def _in_season(season: Season) -> Iterator[Attention]:
    if season.is_over or not season.worked:
        return
    for species in season.species.values():
        if species.goal_lower and (seen := outlook(season, species)) and seen.run.short_of_goal:
            text = f"The {species.name} run is projected to fall short of its goal"
            yield Attention(text, _url(season, "season", f"&species={species.code}"), urgent=True)
    for status, words in (("missing", "with no weir count"), ("open", "not closed")):
        if days := season.days_that_are(status):
            yield Attention(f"{formats.plural(len(days), 'day')} {words}", _url(season, "counts"))
    ended = [day for day in season.days if Span.week_of(day).last < season.as_of]
    if ended and (season.as_of - ended[-1]).days <= 3:
        text = f"The update for week {statistical_week(ended[-1])} is due"
        yield Attention(text, _url(season, "reports"))


def _to_settle(season: Season) -> Iterator[Attention]:
    for study in studies(season):
        name, code = study.species.name, study.species.code
        url = _url(season, "recapture", f"&species={code}")
        chosen = season.snapshot.get(RecaptureChoice, season.year, code)
        if any(study.misplaced_clips()):
            yield Attention(f"A {name} clip was found before it was given", url, urgent=True)
        elif season.is_over and study.examined and not chosen:
            yield Attention(f"Confirm the {season.year} {name} escapement", url)
    for scales in collections(season):
        if twice := scales.used_twice:
            query = f"&species={scales.species.code}&stage={scales.stage}&card={twice[0][0]}"
            text = f"{formats.plural(len(twice), 'scale number')} used twice ({scales.name})"
            yield Attention(text, _url(season, "lab", query))
