"""Conflicts, side by side, for a supervisor to settle."""

from dataclasses import dataclass
from typing import Any

from litestar import get, post, route
from litestar.params import FromPath

from fishtally_server.accounts.hashing import fingerprint
from fishtally_server.accounts.roles import Role
from fishtally_server.console.access import needs
from fishtally_server.console.forms import Choices, Form
from fishtally_server.console.forms.shapes import Shape, shapes_of
from fishtally_server.console.pages import editing, lookup
from fishtally_server.console.pages.held import held_cards
from fishtally_server.console.visit import InProject, Page, ProjectVisit
from fishtally_server.errors import BadRequest
from fishtally_server.storage import browsing, current, log, writing
from fishtally_server.storage.browsing import Event, Search
from fishtally_sync import changes, merge
from fishtally_sync.merge import DELETED, State
from fishtally_sync.records import Fields, Record

SHOWN = 50


@dataclass(frozen=True)
class Side:
    value: Any
    event: Event | None
    """The entry that brought this value."""


@dataclass(frozen=True)
class Dispute:
    field: str
    shape: Shape | None
    sides: list[Side]


@dataclass(frozen=True)
class Card:
    state: State
    model: type[Record]
    disputes: list[Dispute]

    @property
    def stamp(self) -> str:
        return _stamp(self.state)


def _stamp(state: State) -> str:
    """Tells whether the record is still as the supervisor saw it."""
    return fingerprint(current.encode(state))


def _wanted(event: Event, field: str, value: Any) -> bool:
    change = event.envelope.change
    if not change or event.status not in ("applied", "conflict"):
        return False
    if field == DELETED:
        return bool(value) == bool(change.action == "delete" or change.set.get(DELETED))
    return change.record == event.record_id and change.set.get(field, ...) == value


def _sides(state: State, field: str, events: list[Event]) -> list[Side]:
    return [
        Side(value, next((e for e in reversed(events) if _wanted(e, field, value)), None))
        for value in (state.value(field), *state.rivals[field])
    ]


async def _card(visit: ProjectVisit, state: State) -> Card:
    model = lookup.model_named(visit, state.type)
    async with visit.database.reading() as connection:
        events = await browsing.history(connection, visit.project, state.id)
    disputes = [Dispute(f, shapes_of(model).get(f), _sides(state, f, events)) for f in state.rivals]
    return Card(state, model, disputes)


@get("/conflicts")
async def conflicts(visit: InProject) -> Page:
    async with visit.database.reading() as connection:
        states = await browsing.find(connection, visit.project, Search(standing="conflict"), SHOWN)
        in_conflict, held_count = await browsing.count_unsettled(connection, visit.project)
    cards = [await _card(visit, state) for state in states]
    held = await held_cards(visit, SHOWN)
    models = {card.model for card in cards} | {card.model for card in held if card.model}
    models |= {lookup.model_named(visit, card.about.type) for card in held if card.about}
    return visit.page(
        "console/conflicts.html",
        cards=cards,
        held=held,
        in_conflict=in_conflict,
        held_count=held_count,
        choices=await Choices.load(visit, *models),
    )


async def _settle(visit: ProjectVisit, state: State, chosen: Fields) -> Page:
    page = f"{visit.project.url}/conflicts"
    async with visit.database.writing() as connection:
        await log.lock(connection, visit.project)
        now = (await current.states(connection, visit.project, [state.id]))[state.id]
        if _stamp(now) != visit.posted("stamp"):
            return visit.redirect(
                page, "That record changed while you looked. Nothing was settled."
            )
        change = changes.new_change("settle", state.type, state.id, set=chosen)
        await writing.write(connection, visit.project, [change], visit.sender)
    return visit.redirect(page, "Settled. Phones will show the outcome when they next sync.")


@post("/conflicts/{record:str}")
async def choose(visit: InProject, record: FromPath[str]) -> Page:
    state = await lookup.require_state(visit, record)
    chosen = {}
    for field, rivals in state.rivals.items():
        values = {str(n): value for n, value in enumerate((state.value(field), *rivals))}
        if visit.posted(f"side.{field}") in values:
            chosen[field] = values[visit.posted(f"side.{field}")]
    if not chosen and state.rivals:
        raise BadRequest("Choose a value first.")
    return await _settle(visit, state, chosen)


@route(
    "/conflicts/{record:str}/type", http_method=editing.SHOW_AND_SAVE, opt=needs(Role.SUPERVISOR)
)
async def type_the_right_one(visit: InProject, record: FromPath[str]) -> Page:
    state = await lookup.require_state(visit, record)
    model = lookup.editable_model(visit, state.type)
    form = Form(model, await Choices.load(visit, model), state.fields, editing.fixed_fields(model))
    if visit.request.method == "POST" and form.submit(visit.form):
        chosen = {
            name: form.values.get(name)
            for name in shapes_of(model)
            if name in state.rivals
            or not merge.same(model, name, state.fields.get(name), form.values.get(name))
        }
        return await _settle(visit, state, chosen | {DELETED: False})
    return visit.page("console/settle.html", form.status, form=form, card=await _card(visit, state))


ROUTES = [conflicts, choose, type_the_right_one]
