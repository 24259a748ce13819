"""Held changes: mending and applying one, or setting it aside."""

import json
import uuid
from dataclasses import dataclass, replace
from typing import Any

from litestar import post, route
from litestar.params import FromPath
from sqlalchemy.ext.asyncio import AsyncConnection

from fishtally_server.accounts.roles import Role
from fishtally_server.console.access import needs
from fishtally_server.console.forms import Choices, Form
from fishtally_server.console.forms.shapes import Shape, shapes_of
from fishtally_server.console.pages import editing, lookup
from fishtally_server.console.visit import InProject, Page, ProjectVisit
from fishtally_server.errors import BadRequest, NotFound
from fishtally_server.storage import current, held, log, writing
from fishtally_server.storage.held import Held
from fishtally_sync import changes, merge
from fishtally_sync.intake import parent_id
from fishtally_sync.merge import State
from fishtally_sync.records import Fields, Record


@dataclass(frozen=True)
class HeldCard:
    held: Held
    sent: dict[str, Any]
    """The change as it arrived, as far as it is an object at all."""
    model: type[Record] | None
    editable: bool
    about: State | None = None
    """The record that it would alter, or else the one that it would be a line of."""

    @property
    def values(self) -> Fields:
        return values if isinstance(values := self.sent.get("set"), dict) else {}

    @property
    def record_id(self) -> str | None:
        change = self.held.envelope.change
        return change.record if change else None

    @property
    def can_mend(self) -> bool:
        return self.editable and bool(self.values)

    def shape(self, name: str) -> Shape | None:
        return shapes_of(self.model).get(name) if self.model else None

    def reason(self, choices: Choices) -> str:
        """With fields named, and measures given, as the form has them."""
        causes = []
        for cause in self.held.reason.split("; "):
            name, _, message = cause.partition(": ")
            if shape := self.shape(name):
                cause = f"{choices.label(shape)}: {choices.problem(shape, message)}"
            causes.append(cause)
        return "; ".join(causes)


def _card(visit: ProjectVisit, change: Held) -> HeldCard:
    sent = json.loads(change.envelope.text)
    sent = sent if isinstance(sent, dict) else {}
    model = visit.project.catalogue.types.get(str(sent.get("type")))
    return HeldCard(change, sent, model, bool(model and lookup.is_editable(visit, model)))


async def held_cards(visit: ProjectVisit, most: int) -> list[HeldCard]:
    async with visit.database.reading() as connection:
        waiting = (await held.open_changes(connection, visit.project))[:most]
        return [await _placed(visit, connection, _card(visit, each)) for each in waiting]


async def _placed(visit: ProjectVisit, connection: AsyncConnection, card: HeldCard) -> HeldCard:
    if not (change := card.held.envelope.change) or not card.model:
        return card
    parent = parent_id(visit.project.catalogue, change.type, change.set)
    ids = [change.record, *filter(None, [parent])]
    found = await current.states(connection, visit.project, ids)
    return replace(card, about=next((found[each] for each in ids if each in found), None))


async def _with_its_fellows(
    visit: ProjectVisit, connection: AsyncConnection, position: int
) -> list[HeldCard]:
    """The held change and, where its record never came to be, that record's other held edits."""
    cards = [_card(visit, each) for each in await held.open_changes(connection, visit.project)]
    if not (card := next((each for each in cards if each.held.position == position), None)):
        raise NotFound("That change is no longer held. Someone may have just dealt with it.")
    if not card.record_id or await current.states(connection, visit.project, [card.record_id]):
        return [card]
    same = [c for c in cards if (c.record_id, c.model) == (card.record_id, card.model) and c.values]
    return sorted(same, key=lambda c: c.sent.get("action") != "create") if card.values else [card]


@route("/held/{position:int}", http_method=editing.SHOW_AND_SAVE, opt=needs(Role.SUPERVISOR))
async def mend(visit: InProject, position: FromPath[int]) -> Page:
    async with visit.database.reading() as connection:
        cards = await _with_its_fellows(visit, connection, position)
    model = cards[0].model
    if not model or not cards[0].can_mend:
        raise BadRequest("This change holds no values that can be mended. It can be set aside.")
    state = await lookup.find_state(visit, cards[0].record_id or "")
    values = state.fields if state else {}
    for card in cards:
        values = merge.overlaid(values, card.values)
    form = Form(model, await Choices.load(visit, model), values)
    if visit.request.method == "GET":
        form.check()
    elif form.submit(visit.form):
        await _apply(visit, position, model, form.values, cards[0].record_id)
        return visit.redirect(f"{visit.project.url}/conflicts", "Mended and applied.")
    status = form.status if visit.request.method == "POST" else 200
    return visit.page("console/mend.html", status, form=form, cards=cards)


async def _apply(
    visit: ProjectVisit, position: int, model: type[Record], values: Fields, sent_id: str | None
) -> None:
    project, record_type = visit.project, model.record_type
    record_id = model.keyed_id(values) or sent_id or str(uuid.uuid4())
    async with visit.database.writing() as connection:
        await log.lock(connection, project)
        reason = f"Mended and applied by {visit.user.name}"
        for card in await _with_its_fellows(visit, connection, position):
            await held.close(
                connection, project, card.held, visit.sender, applied=True, reason=reason
            )
        state = (await current.states(connection, project, [record_id])).get(record_id)
        if state and state.type == record_type:
            after = editing.altered(model, state.fields, values)
            change = changes.edit(record_type, record_id, state.fields, after)
        else:
            new_id = str(uuid.uuid4()) if state else record_id
            change = changes.new_change("create", record_type, new_id, set=values)
        await writing.write(connection, project, [change], visit.sender)


@post("/held/{position:int}/dismiss")
async def dismiss(visit: InProject, position: FromPath[int]) -> Page:
    if not (why := visit.note("why")):
        raise BadRequest("Say why the change is set aside: the clerk will see it.")
    reason = f"Set aside by {visit.user.name}: {why}"
    async with visit.database.writing() as connection:
        await log.lock(connection, visit.project)
        for card in await _with_its_fellows(visit, connection, position):
            if card.held.position == position:
                await held.close(
                    connection, visit.project, card.held, visit.sender, applied=False, reason=reason
                )
    return visit.redirect(f"{visit.project.url}/conflicts", "Set aside. It stays in the log.")


ROUTES = [mend, dismiss]
