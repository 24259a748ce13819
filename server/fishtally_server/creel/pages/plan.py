"""Planning the next season from a past one."""

import asyncio
from typing import Literal

from litestar import route
from litestar.datastructures import FormMultiDict
from pydantic import Field

from fishtally_estimators.creel import CreelResult, Plan, expected_cv, plan_survey
from fishtally_estimators.errors import BadInput
from fishtally_server.console.forms import Choices, Form
from fishtally_server.console.pages.editing import SHOW_AND_SAVE
from fishtally_server.console.visit import InProject, Page
from fishtally_server.creel.analysis import Analysis
from fishtally_server.creel.pages.choosing import outline_of
from fishtally_server.creel.reports.monthly import season_name
from fishtally_server.creel.reports.view import View
from fishtally_server.creel.signing import open_books
from fishtally_server.documents import (
    Block,
    Figure,
    Figures,
    Heading,
    Note,
    Notice,
    Notices,
    Table,
    right,
)
from fishtally_server.documents.formats import percent, plural
from fishtally_server.spans import Span
from fishtally_sync.creel.methods import Allocation, SamplingSettings
from fishtally_sync.creel.registers import Section
from fishtally_sync.project import SpeciesCode
from fishtally_sync.records import Checked

DAYS, COUNTS = (2, 3, 4, 6, 8, 12), (2, 3, 4)
_ALLOWANCE = Note(
    "These take the past season at its word. The plan above can ask for more days than they "
    "suggest, because it allows for having been fitted to that season’s luck."
)


class Aim(Checked):
    quantity: Literal["kept", "effort", "released", "caught"] = Field("kept", title="Season total")
    species: SpeciesCode | None = Field(None, description="When blank, all together.")
    cv_percent: float = Field(10, ge=0.5, le=100, title="Target CV (%)")
    counts: int = Field(2, ge=2, le=12, title="Counts a day")

    @property
    def fish(self) -> str | None:
        return None if self.quantity == "effort" else self.species


def _doubts(analysis: Analysis, plan: Plan) -> Notices:
    strata = plural(len(plan.missing), "stratum", "strata")
    doubts = {
        "Even sampling every open day would miss the target. Try more counts.": not plan.reached,
        f"The past season says nothing of {strata}, which the CV leaves out.": plan.missing,
        "That season is not over, so the plan is for its days so far.": not View(analysis).is_over,
    }
    return Notices([Notice(text) for text, applies in doubts.items() if applies])


def _blocks(analysis: Analysis, past: CreelResult, aim: Aim, plan: Plan) -> list[Block]:
    sample, last = analysis.sample, past.get(aim.quantity, species=aim.fish)
    figures = [
        Figure("Clerk-days needed", f"{plan.clerk_days:,}", "", f"Last time {last.sampled_days:,}"),
        Figure("Expected CV", percent(plan.cv, 1), "", f"Last time {percent(last.cv, 1)}"),
    ]
    types = sorted({day_type for _, day_type in plan.days})
    allocation = [
        [sample.name(Section, code), *(str(plan.days.get((code, kind), "")) for kind in types)]
        for code in sample.sections
        if any((code, kind) in plan.days for kind in types)
    ]

    def cv(days: int, counts: int) -> str:
        found = expected_cv(past, days=days, counts=counts, quantity=aim.quantity, species=aim.fish)
        return percent(found, 1)

    note = Note("For each shift, where there are shifts, and if next season is like the last.")
    return [
        _doubts(analysis, plan),
        Figures(figures),
        Heading("Days a month that reach it most cheaply"),
        Table(["Section", *right(*map(str.capitalize, types))], allocation, notes=[note]),
        Heading("The CV to expect with the same days everywhere"),
        Table(
            ["Days of each type a month", *right(*(f"{counts} counts" for counts in COUNTS))],
            [[str(days), *(cv(days, counts) for counts in COUNTS)] for days in DAYS],
            notes=[_ALLOWANCE],
        ),
    ]


def _plan(analysis: Analysis, aim: Aim) -> tuple[Plan, list[Block]]:
    if not (past := analysis.result):
        raise BadInput("that season has no records")
    target = aim.cv_percent / 100
    plan = plan_survey(
        past, target_cv=target, counts=aim.counts, quantity=aim.quantity, species=aim.fish
    )
    return plan, _blocks(analysis, past, aim, plan)


@route("/plan", http_method=SHOW_AND_SAVE)
async def plan(visit: InProject) -> Page:
    """Looking is a GET, so that viewers can plan. Posting to the same address adopts the plan."""
    outline = await outline_of(visit, SamplingSettings)
    form = Form(Aim, await Choices.load(visit, Aim))
    asked = FormMultiDict(list(visit.request.query_params.multi_items()))
    aim = form.submit(asked) if "quantity" in asked else Aim()
    latest = max(outline.seasons, default=outline.this_month).first.year
    books = await open_books(
        visit.database, visit.project, Span.year(visit.query("season") or latest)
    )
    found, blocks = None, list[Block]()
    try:
        if aim:
            found, blocks = await asyncio.to_thread(_plan, books.analysis, aim)
    except BadInput as error:
        blocks = [Notices([Notice(f"No plan can be made: {error.cause}.")])]
    if found and visit.request.method == "POST":
        days = [Allocation(section=s, day_type=kind, days=n) for (s, kind), n in found.days.items()]
        sampling = outline.snapshot.settings(SamplingSettings)
        adopted = sampling.model_copy(update={"allocation": days, "counts": found.counts})
        await visit.write([outline.snapshot.change_to(adopted)])
        url = f"{visit.project.url}/settings/{SamplingSettings.record_type}"
        return visit.redirect(url, "The next draws will follow this plan.")
    return visit.page(
        "creel/plan.html",
        form.status,
        form=form,
        blocks=blocks,
        has_plan=bool(found),
        seasons={each.first.year: season_name(each) for each in outline.seasons[::-1]},
        year=books.span.first.year,
    )


ROUTES = [plan]
