"""A month's schedule: set-up, the roster, assigning clerks, and printing."""

import asyncio
from collections import Counter, defaultdict
from typing import Any, NamedTuple

from litestar import get, post

from fishtally_server.accounts.roles import Role
from fishtally_server.console.access import needs
from fishtally_server.console.visit import InProject, Page, ProjectVisit
from fishtally_server.creel import recalendar
from fishtally_server.creel.drawing import load_month
from fishtally_server.creel.loading import Outline, load_phones
from fishtally_server.creel.pages.choosing import latest_month, outline_of
from fishtally_server.creel.progress import STATUS_WORDS, Duty, duties
from fishtally_server.creel.reports import roster
from fishtally_server.creel.reports.view import place
from fishtally_server.creel.sample import Sample
from fishtally_server.documents import formats
from fishtally_server.errors import BadRequest
from fishtally_server.spans import Span
from fishtally_server.storage.projects import tidy_name
from fishtally_sync.creel.calendar import CalendarSettings
from fishtally_sync.creel.decisions import Draw
from fishtally_sync.creel.registers import Section
from fishtally_sync.project import Species

NOBODY = "-"


class Step(NamedTuple):
    title: str
    advice: str
    url: str
    done: bool


def _set_up(visit: ProjectVisit, outline: Outline, has_phones: bool) -> list[Step]:
    base, has = visit.project.url, outline.snapshot.states
    return [
        Step(
            "Add the sections",
            "Each stretch that a clerk counts in one pass, and how long the pass takes.",
            f"{base}/settings/section" if has(Section) else f"{base}/add/section",
            bool(has(Section)),
        ),
        Step(
            "Add the species",
            "Clerks choose from these at each interview.",
            f"{base}/settings/species" if has(Species) else f"{base}/add/species",
            bool(has(Species)),
        ),
        Step(
            "Check the calendar",
            "The season, the fishing day, weekend days, holidays and closures.",
            f"{base}/settings/{CalendarSettings.record_type}",
            bool(has(CalendarSettings)),
        ),
        Step(
            "Enrol the clerks’ phones", "By QR code or a short code.", f"{base}/phones", has_phones
        ),
        Step(
            "Draw a month’s schedule",
            "Days, times and directions are drawn at random.",
            f"{visit.kind_url}/schedule/draw",
            False,
        ),
    ]


async def month_sample(visit: ProjectVisit, month: Span) -> Sample:
    async with visit.database.reading() as connection:
        return await load_month(connection, visit.project, month)


async def clerks_of(visit: ProjectVisit) -> set[str]:
    async with visit.database.reading() as connection:
        return {phone.person for phone in await load_phones(connection, visit.project)}


def _chosen(visit: ProjectVisit, found: list[Duty]) -> list[Duty]:
    return [
        duty
        for duty in found
        if visit.query("section") in ("", duty.shift.section)
        if visit.query("clerk") in ("", duty.clerk or NOBODY)
        if visit.query("status") in ("", duty.status)
    ]


def _roster(visit: ProjectVisit, sample: Sample) -> dict[str, Any]:
    found = duties(sample)
    grid: dict[str, dict[int, list[Duty]]] = defaultdict(lambda: defaultdict(list))
    for duty in found:
        grid[duty.shift.section][duty.date.day].append(duty)
    draws = [draw for draw in sample.snapshot.records(Draw) if draw.month == str(sample.span)]
    return {
        "duties": found,
        "shown": _chosen(visit, found),
        "grid": {code: grid[code] for code in sample.sections if code in grid},
        "day_types": {(s.section, d.date.day): d.day_type for s, d in sample.open_days.items()},
        "section_names": [(code, s.name) for code, s in sample.sections.items() if code in grid],
        "clerk_names": sorted({(duty.clerk, duty.clerk) for duty in found if duty.clerk}),
        "tally": Counter(duty.status for duty in found),
        "draws": sorted(draws, key=lambda draw: draw.number),
        "differences": recalendar.differences(sample),
    }


@get("/schedule", opt=needs(Role.CREW))
async def schedule(visit: InProject) -> Page:
    outline = await outline_of(visit, Species)
    ahead = [month for month in outline.drawn if month >= outline.this_month]
    month = Span.month(visit.query("month") or str(min(ahead, default=outline.this_month)))
    sample, clerks = await month_sample(visit, month), await clerks_of(visit)
    near = {outline.this_month.months_on(step) for step in range(3)}
    return visit.page(
        "creel/schedule.html",
        month=month,
        months=sorted({month, *near, *outline.drawn, *outline.worked}),
        steps=[]
        if outline.drawn or visit.query("month")
        else _set_up(visit, outline, bool(clerks)),
        latest=latest_month(outline) if outline.worked else None,
        sample=sample,
        clerks=clerks,
        statuses=STATUS_WORDS,
        nobody=NOBODY,
        place=place,
        pass_words=roster.pass_words,
        **await asyncio.to_thread(_roster, visit, sample),
    )


@get("/schedule/print", opt=needs(Role.CREW))
async def print_schedule(visit: InProject) -> Page:
    sample = await month_sample(visit, Span.month(visit.query("month")))
    clerk = visit.query("clerk")
    parts = [sample.name(Section, visit.query("section")), "No clerk" if clerk == NOBODY else clerk]
    whose = ", ".join(filter(None, parts))
    return await visit.pdf(roster.printed_schedule(sample, _chosen(visit, duties(sample)), whose))


@post("/schedule/assign")
async def assign(visit: InProject) -> Page:
    found = _chosen(visit, duties(await month_sample(visit, Span.month(visit.query("month")))))
    if visit.posted("which") == "coming":
        found = [duty for duty in found if duty.status == "coming"]
    elif not (found := [d for d in found if d.state.id in visit.form.getall("day", [])]):
        raise BadRequest("Tick the days to assign, and try again.")
    clerk = tidy_name(visit.posted("clerk"), "clerk") if visit.posted("clerk").strip() else None
    # A phone is shown the days whose clerk has its person's name.
    known = {name.casefold(): name for name in await clerks_of(visit)}
    clerk = clerk and known.get(clerk.casefold(), clerk)
    await visit.write([duty.assigned_to(clerk) for duty in found])
    notice = f"{formats.plural(len(found), 'day')} assigned to {clerk or 'any clerk'}."
    if clerk and clerk.casefold() not in known:
        notice += " Enrol their phone under the same name."
    return visit.redirect(visit.here().replace("/assign", "", 1), notice)


@post("/schedule/calendar")
async def update_calendar(visit: InProject) -> Page:
    month = Span.month(visit.query("month"))
    await visit.write(list(recalendar.updates(await month_sample(visit, month))))
    notice = "The month now follows the settings. If hours changed or days opened, redraw it."
    return visit.redirect(f"{visit.kind_url}/schedule?month={month}", notice)


ROUTES = [schedule, print_schedule, assign, update_calendar]
