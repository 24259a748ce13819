"""The worklist, one stream's surveys, and accepting peaks from either."""

import asyncio
import json
from collections import Counter

from litestar import get, post
from sqlalchemy.ext.asyncio import AsyncConnection

from fishtally_server.console.visit import InProject, Page, ProjectVisit
from fishtally_server.documents import formats
from fishtally_server.errors import BadRequest, NotFound
from fishtally_server.index import loading
from fishtally_server.index.pages.asking import asked_unit, asked_year, page
from fishtally_server.index.season import Season, StreamYear
from fishtally_server.index.series import final_series
from fishtally_server.index.views import streams as views
from fishtally_server.index.views.wording import stream_name
from fishtally_server.storage import log, writing
from fishtally_sync.streams import PARTS

STATUS_WORDS = {
    "disputed": ("Conflict", "bad"),
    "faulty": ("Peak set aside", "bad"),
    "proposed": ("To accept", "warn"),
    "unusable": ("No usable survey", ""),
    "unsurveyed": ("Not surveyed", ""),
    "imputed": ("Left to impute", ""),
    "chosen": ("Has a peak", "good"),
}
CODE_COOKIE = "fishtally_peak_code"


async def _asked_season(
    visit: ProjectVisit, connection: AsyncConnection
) -> tuple[Season, list[int]]:
    rules = await loading.load_rules(connection, visit.project, visit.query("species"))
    years = await loading.years_with_work(connection, visit.project)
    year = asked_year(visit, years)
    return await loading.load_season(connection, rules, year), sorted({*years, year})


def _asked_stream(visit: ProjectVisit, season: Season) -> StreamYear:
    if visit.query("code") not in season.streams:
        raise NotFound(f'There is no stream "{visit.query("code")}".')
    return season.streams[visit.query("code")]


def _posted_code(visit: ProjectVisit) -> str:
    if visit.posted("as") not in ("03", "04"):
        raise BadRequest("Say whether you accept as a manager (03) or as research staff (04).")
    return visit.posted("as")


def _season_page(visit: ProjectVisit, template: str, season: Season, **context: object) -> Page:
    return page(
        visit,
        template,
        season.rules,
        year=season.year,
        status_words=STATUS_WORDS,
        total=views.total_in_words,
        usual_code=visit.request.cookies.get(CODE_COOKIE),
        **context,
    )


def _done(visit: ProjectVisit, notice: str) -> Page:
    """Remembers on this browser whether its user is a manager or research staff."""
    response = visit.redirect(visit.here(), notice)
    if visit.posted("as") in ("03", "04"):
        visit.set_cookie(response, CODE_COOKIE, visit.posted("as"))
    return response


@get("/peaks")
async def worklist(visit: InProject) -> Page:
    async with visit.database.reading() as connection:
        season, years = await _asked_season(visit, connection)
    series = await asyncio.to_thread(final_series, season.rules)
    unit = asked_unit(visit, series.units)
    codes = {series.streams[place].code for place in series.units[unit]}
    streams = [stream for code, stream in season.streams.items() if code in codes]
    shown = [each for each in streams if each.status != "chosen" or visit.query("show") == "all"]
    shown.sort(key=lambda each: list(STATUS_WORDS).index(each.status))
    return _season_page(
        visit,
        "worklist",
        season,
        series=series,
        unit=unit,
        years=years,
        streams=shown,
        size=len(streams),
        tally=Counter(each.status for each in streams),
        unknown=[code for code in season.streams if code not in season.rules.streams],
    )


@post("/peaks")
async def accept_proposals(visit: InProject) -> Page:
    """Accepts the surveys that were shown, wherever they are still the proposal."""
    code = _posted_code(visit)
    wanted = {visit.posted("only")} if visit.posted("only") else set(visit.posted("all").split())
    async with visit.database.writing() as connection:
        await log.lock(connection, visit.project)
        season, _ = await _asked_season(visit, connection)
        accepted = [
            stream.accept(stream.proposal.state.id, code)
            for stream in season.streams.values()
            if stream.status == "proposed" and stream.proposal
            if stream.proposal.state.id in wanted
        ]
        await writing.write(connection, visit.project, accepted, visit.sender)
    notice = f"Accepted {formats.plural(len(accepted), 'peak')} as code {code}."
    if stale := len(wanted) - len(accepted):
        notice += f" Passed over {formats.plural(stale, 'stream')} that changed while you looked."
    return _done(visit, notice)


@get("/stream")
async def one_stream(visit: InProject) -> Page:
    async with visit.database.reading() as connection:
        season, years = await _asked_season(visit, connection)
        stream = _asked_stream(visit, season)
        series = await loading.load_series(connection, season.rules)
    code = stream.stream
    waiting = [c for c in series.places if c in season.streams and season.streams[c].undecided]
    others = [each for each in waiting if each > code] + [each for each in waiting if each < code]
    indexed = code in series.places and series.years
    return _season_page(
        visit,
        "stream",
        season,
        stream=stream,
        years=years,
        name=stream_name(season.rules, code),
        units=[unit for unit, places in series.units.items() if series.places.get(code) in places],
        held=views.in_the_index(series, code, season.year),
        season_chart=[views.season_chart(stream)] if stream.surveys else [],
        history_chart=[views.history_chart(series, code)] if indexed else [],
        following=others[0] if others else None,
        seen=json.dumps(stream.marked),
        parts=PARTS,
    )


@post("/stream")
async def decide(visit: InProject) -> Page:
    async with visit.database.writing() as connection:
        await log.lock(connection, visit.project)
        season, _ = await _asked_season(visit, connection)
        stream = _asked_stream(visit, season)
        if visit.posted("seen") != json.dumps(stream.marked):
            return _done(visit, "Someone changed this peak while you looked. Nothing was saved.")
        match visit.posted("choice"):
            case "impute":
                change, notice = stream.decide({"code": "05"}), "The stream is left to be imputed."
            case "withdraw":
                change, notice = stream.decide(None), "The peak is withdrawn."
            case survey:
                code = _posted_code(visit)
                change, notice = stream.accept(survey, code), f"Accepted the peak as code {code}."
        await writing.write(connection, visit.project, [change], visit.sender)
    return _done(visit, notice)


ROUTES = [worklist, accept_proposals, one_stream, decide]
