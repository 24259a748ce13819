"""The yearly round: review and finalize; and the versions, with reopening."""

import asyncio

from litestar import get, post

from fishtally_server.console.visit import InProject, Page
from fishtally_server.documents import Block, Notice, Notices
from fishtally_server.errors import BadRequest
from fishtally_server.index import finalizing, loading
from fishtally_server.index.pages.asking import page
from fishtally_server.index.series import REGION, Series, final_series, whole_series
from fishtally_server.index.views import review, totals, wording
from fishtally_server.index.views.cautions import cautions, register_drift
from fishtally_server.spans import Span
from fishtally_server.storage import log, writing


def _has_gaps(series: Series) -> bool:
    return any(None in year.counts for year in series.open_years)


def _review_blocks(series: Series) -> list[Block]:
    year = series.year()
    several = len(series.open_years) > 1
    return [
        totals.headline(series, REGION, year),
        *([totals.year_by_year(series, REGION)] if several else []),
        *totals.units_within(series, REGION, year)[:1],
        review.outlier_table(series),
        review.imputed_table(series, year),
    ]


@get("/round")
async def yearly_round(visit: InProject) -> Page:
    async with visit.database.reading() as connection:
        rules = await loading.load_rules(connection, visit.project, visit.query("species"))
        series = await loading.load_series(connection, rules)
        choices = [year.year for year in series.open_years]
        if not choices:
            return page(visit, "empty", rules, series=series, tab="Yearly round")
        history = [year.year for year in series.open_years if year.block]
        asked = [year for year in choices if str(year) == visit.query("through")]
        through = (asked or history[-1:] or choices)[0]
        if through < choices[-1]:
            series = await asyncio.to_thread(whole_series, rules, series.peaks, through)
        years = [year.year for year in series.open_years]
        unfinished = review.Unfinished(series)
        for year in await loading.years_with_work(connection, visit.project):
            if series.last_final < year <= through:
                unfinished.look_at(await loading.load_season(connection, rules, year))
    notices = [*cautions(series, series.year()), *unfinished.notices()]
    if through == visit.today.year:
        notices.append(Notice(f"Is {through}’s season over, and has every phone synced?", "info"))
    return page(
        visit,
        "round",
        rules,
        series=series,
        choices=choices,
        years=years,
        history=[year.year for year in series.open_years if year.block],
        notices=[Notices(notices, "Nothing is outstanding.")],
        blocks=await asyncio.to_thread(_review_blocks, series),
        seal=finalizing.seal(series),
        gaps=_has_gaps(series),
        disputed=any(peak.disputed and peak.stream in series.places for peak in series.peaks),
    )


@post("/round")
async def finalize(visit: InProject) -> Page:
    through = Span.year(visit.posted("through")).first.year
    async with visit.database.writing() as connection:
        await log.lock(connection, visit.project)
        rules = await loading.load_rules(connection, visit.project, visit.query("species"))
        series = await loading.load_series(connection, rules, through)
        if finalizing.seal(series) != visit.posted("seal"):
            notice = "The figures changed while you reviewed them. Nothing was finalized."
            return visit.redirect(wording.link(rules, "/round", through=through), notice)
        if _has_gaps(series) and not visit.posted("with_gaps"):
            raise BadRequest(
                "Some cells cannot be imputed. Tick the box to finalize them as unknown."
            )
        made = finalizing.finalize(series, visit.user.name)
        await writing.write(connection, visit.project, made, visit.sender)
    years = [year.year for year in series.open_years]
    notice = f"Finalized {wording.span_of(years)} in version {series.version}."
    return visit.redirect(wording.link(rules, year=years[-1]), notice)


@get("/versions")
async def versions(visit: InProject) -> Page:
    async with visit.database.reading() as connection:
        rules = await loading.load_rules(connection, visit.project, visit.query("species"))
        peaks = await loading.load_peaks(connection, rules)
    series = await asyncio.to_thread(final_series, rules)
    late = await asyncio.to_thread(finalizing.late_data, series, peaks, range(9999))
    nothing = "Every final count still agrees with the records."
    blocks = [
        Notices(list(register_drift(series))),
        review.difference_table(rules, late, "Late data", ("Final", "Records now"), nothing),
    ]
    reopenable = finalizing.reopenable(series)
    earliest = min((each.year for each in late), default=series.last_final)
    return page(
        visit,
        "versions",
        rules,
        series=series,
        spans={n: series.versions.final_years(n) for n in range(series.version, 0, -1)},
        blocks=blocks,
        reopenable=reopenable,
        suggested=max(
            (year for year in reopenable if year <= earliest), default=min(reopenable, default=0)
        ),
    )


@post("/versions")
async def reopen(visit: InProject) -> Page:
    first = Span.year(visit.posted("first_year")).first.year
    async with visit.database.writing() as connection:
        await log.lock(connection, visit.project)
        rules = await loading.load_rules(connection, visit.project, visit.query("species"))
        series = final_series(rules)
        if visit.posted("version") != str(series.version):
            raise BadRequest(f"The index has already been reopened, as version {series.version}.")
        change = finalizing.reopen(series, first, visit.posted("reason"), visit.user.name)
        await writing.write(connection, visit.project, [change], visit.sender)
    notice = f"Reopened from {first} as version {series.version + 1}."
    return visit.redirect(wording.link(rules, "/differences"), notice)


@get("/differences")
async def differences(visit: InProject) -> Page:
    async with visit.database.reading() as connection:
        rules = await loading.load_rules(connection, visit.project, visit.query("species"))
        after = await loading.load_series(connection, rules)
    version = after.versions.number(visit.query("version"))
    if version == 1:
        return visit.redirect(wording.link(rules, "/versions"))

    def compare(after: Series) -> list[Block]:
        before = final_series(rules, version - 1)
        if version < after.version:
            after = final_series(rules, version)
        return review.comparison(before, after, list(finalizing.differences(before, after)))

    blocks = await asyncio.to_thread(compare, after)
    reopening = after.versions.reopenings[version]
    return page(visit, "differences", rules, series=after, reopening=reopening, blocks=blocks)


ROUTES = [yearly_round, finalize, versions, reopen, differences]
