"""Browsing records of any type, and each record's history."""

from dataclasses import dataclass
from typing import Any, get_args

from litestar import get
from litestar.params import FromPath

from fishtally_server.console.forms import Choices
from fishtally_server.console.forms.shapes import Shape, shapes_of
from fishtally_server.console.pages import lookup
from fishtally_server.console.visit import InProject, Page, ProjectVisit
from fishtally_server.spans import parse_day
from fishtally_server.storage import browsing
from fishtally_server.storage.browsing import Event, Search, Standing
from fishtally_sync.merge import State
from fishtally_sync.records import Record, defaults

PAGE_ROWS = 100
MOST_LINES = 1_000


@dataclass(frozen=True)
class Listing:
    """Records of one type, as a table shows them."""

    model: type[Record]
    choices: Choices
    states: list[State]

    @property
    def columns(self) -> list[Shape]:
        shapes = shapes_of(self.model)
        plain = [s for s in shapes.values() if s.is_simple and s.widget != "fixed"]
        wanted = [shapes[name] for name in self.model.columns] or plain[:8]
        return wanted[:1] + [s for s in wanted[1:] if any(self.cell(e, s) for e in self.states)]

    def cell(self, state: State, shape: Shape) -> str:
        value = state.fields.get(shape.name, defaults(self.model).get(shape.name))
        return self.choices.words(shape, value)


async def listing_context(visit: ProjectVisit, model: type[Record]) -> dict[str, Any]:
    """One page of the records that the query's filters find."""
    choices = await Choices.load(visit, model)
    place = next((s for s in shapes_of(model).values() if "refers" in s.schema), None)
    search = Search(
        model.record_type,
        standing=next((each for each in get_args(Standing) if each == visit.query("show")), "live"),
        first=parse_day(visit.query("from")) if visit.query("from") else None,
        last=parse_day(visit.query("to")) if visit.query("to") else None,
        text=visit.query("text"),
        having=(place.name, visit.query("code")) if place and visit.query("code") else None,
    )
    skip = int(visit.query("skip")[:9]) if visit.query("skip").isdecimal() else 0
    async with visit.database.reading() as connection:
        total = await browsing.count(connection, visit.project, search)
        states = await browsing.find(connection, visit.project, search, PAGE_ROWS, skip)
    return {
        "model": model,
        "listing": Listing(model, choices, states),
        "place": place,
        "dated": "date" in shapes_of(model) or bool(model.parent),
        "filtered": search != Search(model.record_type),
        "total": total,
        "skip": skip,
        "page_rows": PAGE_ROWS,
    }


@get("/records")
async def browse(visit: InProject) -> Page:
    models = [each for each in visit.project.catalogue.records if each.from_field]
    model = lookup.model_named(visit, visit.query("type") or models[0].record_type)
    context = await listing_context(visit, model)
    return visit.page(
        "console/records.html", models=models, editable=lookup.is_editable(visit, model), **context
    )


def alterations(events: list[Event]) -> list[tuple[Event, list[tuple[str, Any, Any]]]]:
    """Each event with the fields that it altered or wanted to, as name, before and after."""
    told = []
    before: dict[str, Any] = {}
    for event in events:
        change = event.envelope.change
        after = event.state.fields if event.state else before
        wanted = after
        if event.status != "applied" and change and change.record == event.record_id:
            wanted = {**after, **change.set}
        names = [name for name in {**before, **wanted} if before.get(name) != wanted.get(name)]
        told.append((event, [(name, before.get(name), wanted.get(name)) for name in names]))
        before = after
    return told


@get("/records/{record:str}")
async def show(visit: InProject, record: FromPath[str]) -> Page:
    state = await lookup.require_state(visit, record)
    model = lookup.model_named(visit, state.type)
    line_models = [m for m in visit.project.catalogue.records if m.parent == state.type]
    choices = await Choices.load(visit, model, *line_models)
    lines = []
    async with visit.database.reading() as connection:
        events = await browsing.history(connection, visit.project, state.id)
        for line_model in line_models:
            search = Search(line_model.record_type, parent=state.id)
            found = await browsing.find(connection, visit.project, search, MOST_LINES)
            lines.append(Listing(line_model, choices, found[::-1]))
    return visit.page(
        "console/record.html",
        state=state,
        model=model,
        summary=choices.summary(model, state.fields),
        shapes=shapes_of(model),
        values=defaults(model) | state.fields,
        choices=choices,
        lines=lines,
        history=alterations(events)[::-1],
        editable=lookup.is_editable(visit, model),
        in_settings=model in lookup.settings_models(visit),
    )


ROUTES = [browse, show]
