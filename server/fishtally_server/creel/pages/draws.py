"""Drawing a month, checking a draw, and one scheduled day: missing it and replacing it."""

import asyncio
import secrets
import uuid

from litestar import get, post, route
from litestar.params import FromPath
from pydantic import Field

from fishtally_server.accounts.roles import Role
from fishtally_server.console.access import needs
from fishtally_server.console.forms import Choices, Form
from fishtally_server.console.pages import lookup
from fishtally_server.console.pages.editing import SHOW_AND_SAVE
from fishtally_server.console.visit import InProject, Page, ProjectVisit
from fishtally_server.creel import drawing
from fishtally_server.creel.calendar import Shift
from fishtally_server.creel.pages.choosing import outline_of, parse_number
from fishtally_server.creel.pages.schedule import clerks_of, month_sample
from fishtally_server.creel.progress import STATUS_WORDS, Duty, duties
from fishtally_server.creel.reports import roster
from fishtally_server.creel.reports.view import place
from fishtally_server.creel.sample import Sample
from fishtally_server.documents import formats
from fishtally_server.errors import BadRequest, NotFound
from fishtally_server.spans import Span
from fishtally_server.storage import log, writing
from fishtally_sync import changes
from fishtally_sync.creel.decisions import Draw
from fishtally_sync.creel.fieldwork import MissedDay
from fishtally_sync.creel.methods import SamplingSettings
from fishtally_sync.creel.registers import Section, SectionCode
from fishtally_sync.creel.schedule import Assignment
from fishtally_sync.fields import Code, Note
from fishtally_sync.records import Checked


class DrawRequest(Checked):
    sections: list[SectionCode] = Field([], title="Sections to draw")
    reason: Note | None = Field(None, description="Needed for a redraw, and kept with it.")
    seed: Code | None = Field(None, description="Leave it blank for a random one.")


@route("/schedule/draw", http_method=SHOW_AND_SAVE, opt=needs(Role.SUPERVISOR))
async def draw(visit: InProject) -> Page:
    outline = await outline_of(visit, SamplingSettings)
    month = Span.month(visit.query("month") or str(outline.this_month))
    if month < outline.this_month:
        raise BadRequest(f"{formats.month(month.first)} is over, so it can no longer be drawn.")
    active = [code for code, s in outline.snapshot.register(Section).items() if not s.retired]
    draws = outline.snapshot.records(Draw)
    drawn = {code for each in draws if each.month == str(month) for code in each.sections}
    offered = {"sections": [code for code in active if code not in drawn] or active}
    form = Form(DrawRequest, await Choices.load(visit, DrawRequest), offered)
    first_day = max(month.first, visit.today)
    if visit.request.method == "POST" and (wanted := form.submit(visit.form)):
        if not wanted.sections:
            form.errors["sections"] = "Tick at least one section."
        elif drawn & set(wanted.sections) and not (wanted.reason or "").strip():
            form.errors["reason"] = "Say why the month is being drawn again."
        else:
            try:
                async with visit.database.writing() as connection:
                    made = await drawing.draw_month(
                        connection,
                        visit.project,
                        visit.sender,
                        number=parse_number(visit.posted("number")) or 0,
                        first_day=first_day,
                        seed=wanted.seed or secrets.token_hex(6),
                        sections=list(dict.fromkeys(wanted.sections)),
                        reason=wanted.reason,
                    )
            except BadRequest as refusal:
                form.errors[""] = str(refusal)
            else:
                notice = f"Draw {made.number} is made. Phones will get it at their next sync."
                return visit.redirect(f"{visit.kind_url}/schedule?month={month}", notice)
    return visit.page(
        "creel/draw.html",
        form.status,
        form=form,
        month=month,
        months=sorted({month, *(outline.this_month.months_on(step) for step in range(13))}),
        first_day=first_day,
        is_redraw=bool(drawn),
        has_sections=bool(active),
        number=len(draws) + 1,
        sampling=outline.snapshot.settings(SamplingSettings),
        calendar=outline.calendar.settings,
    )


@get("/draws/{number:int}")
async def audit(visit: InProject, number: FromPath[int]) -> Page:
    made = (await visit.snapshot([Draw])).get(Draw, number)
    if not made:
        raise NotFound(f"This project has no draw {number}.")
    month, agrees = Span.month(made.month), None
    now = await month_sample(visit, month)
    if made.project == visit.project.id:
        async with visit.database.reading() as connection:
            then = await drawing.load_month(connection, visit.project, month, made.data_version)
        agrees = await asyncio.to_thread(drawing.audit, then, now, made)
    own = [each for each in now.snapshot.records(Assignment) if each.draw == number]
    names = [now.name(Section, code) for code in made.sections]
    return visit.page("creel/audit.html", draw=made, agrees=agrees, own=own, sections=names)


async def _month_of(visit: ProjectVisit, day: str) -> Span:
    state = await lookup.require_state(visit, day)
    if state.type != Assignment.record_type:
        raise NotFound("This project has no such scheduled day.")
    return Span.month(state.fields["date"][:7])


def _duty(sample: Sample, day: str) -> Duty:
    if found := [duty for duty in duties(sample) if duty.state.id == day]:
        return found[0]
    raise NotFound("That day is no longer scheduled: a later draw took its place.")


@get("/schedule/days/{day:str}", opt=needs(Role.CREW))
async def scheduled_day(visit: InProject, day: FromPath[str]) -> Page:
    sample = await month_sample(visit, await _month_of(visit, day))
    duty = _duty(sample, day)
    unreplaced = duty.status == "missed" and not duty.replacement
    return visit.page(
        "creel/day.html",
        duty=duty,
        where=place(sample, duty.shift.section, None, duty.shift.period),
        standing=STATUS_WORDS[duty.status],
        work=sample.work.get(duty.shift, []),
        missed=[s for s in sample.within(MissedDay) if Shift.of(s.fields) == duty.shift],
        may_replace=unreplaced and visit.today < sample.span.last,
        clerks=await clerks_of(visit),
        pass_words=roster.pass_words,
        clock_time=roster.clock_time,
    )


@post("/schedule/days/{day:str}/missed")
async def miss(visit: InProject, day: FromPath[str]) -> Page:
    duty = _duty(await month_sample(visit, await _month_of(visit, day)), day)
    if duty.status == "done":
        raise BadRequest("That day has a finished count, so it was not missed.")
    if not (reason := visit.posted("reason").strip()):
        raise BadRequest("Say why the day was missed. The report lists the reason.")
    if duty.status != "missed":
        fields = {name: value for name, value in duty.shift._asdict().items() if value}
        fields |= {"assignment": day, "reason": reason}
        missed = changes.new_change("create", MissedDay.record_type, str(uuid.uuid4()), set=fields)
        await visit.write([missed])
    return visit.redirect(f"{visit.kind_url}/schedule/days/{day}", "Recorded as missed.")


@post("/schedule/days/{day:str}/replace")
async def replace(visit: InProject, day: FromPath[str]) -> Page:
    month = await _month_of(visit, day)
    async with visit.database.writing() as connection:
        await log.lock(connection, visit.project)
        sample = await drawing.load_month(connection, visit.project, month)
        duty = _duty(sample, day)
        if duty.status != "missed" or duty.replacement:
            raise BadRequest("Only a missed day can be replaced, and only once.")
        if not (found := drawing.replacement_for(sample, duty)):
            raise BadRequest("The month has no free day of the same type left to stand in for it.")
        change = changes.create(found)
        await writing.write(connection, visit.project, [change], visit.sender)
    notice = f"{formats.day(found.date, weekday=True)} was drawn as the replacement."
    return visit.redirect(f"{visit.kind_url}/schedule/days/{change.record}", notice)


ROUTES = [draw, audit, scheduled_day, miss, replace]
