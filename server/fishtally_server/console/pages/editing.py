"""Adding, correcting, deleting and undeleting records of any type."""

import json
import uuid

from litestar import HttpMethod, post, route
from litestar.params import FromPath

from fishtally_server.accounts.roles import Role
from fishtally_server.api.syncing import json_object
from fishtally_server.console.access import needs
from fishtally_server.console.forms import Choices, Form
from fishtally_server.console.forms.shapes import shapes_of
from fishtally_server.console.pages import lookup
from fishtally_server.console.visit import InProject, Page, ProjectVisit
from fishtally_server.errors import BadRequest
from fishtally_sync import changes, merge
from fishtally_sync.merge import State
from fishtally_sync.records import Fields, Record

SHOW_AND_SAVE = [HttpMethod.GET, HttpMethod.POST]
MET_ANOTHER = "Someone changed this while you had it open. Both values are kept: choose one."


def fixed_fields(model: type[Record]) -> tuple[str, ...]:
    return (*(model.key or ()), *filter(None, [model.parent]))


def altered(model: type[Record], before: Fields, after: Fields) -> Fields:
    """`after`, less the defaults that a form spells out and `before` leaves unsaid."""
    return {
        name: value
        for name, value in after.items()
        if name in before or not merge.same(model, name, value, None)
    }


def _after_saving(visit: ProjectVisit, model: type[Record], record_id: str, fields: Fields) -> str:
    if model in lookup.settings_models(visit):
        return f"{visit.project.url}/settings/{model.record_type}"
    return f"{visit.project.url}/records/{fields[model.parent] if model.parent else record_id}"


async def edit_page(visit: ProjectVisit, model: type[Record], state: State) -> Page:
    """Also serves settings that have never been saved, for which `state` has no fields."""
    posting = visit.request.method == "POST"
    # What the form was opened on, so that a change made since then is met and not overwritten.
    was = json_object(visit.posted("was").encode(), "The form") if posting else state.fields
    form = Form(model, await Choices.load(visit, model), was, fixed_fields(model))
    if posting and (record := form.submit(visit.form)) and visit.kind.vet:
        form.show(await visit.kind.vet(visit.database, visit.project, record))
    if posting and not form.errors:
        if await lookup.find_state(visit, state.id):
            change = changes.edit(state.type, state.id, was, altered(model, was, form.values))
        else:
            change = changes.new_change("create", state.type, state.id, set=form.values)
        if not await visit.write([change]):
            return visit.redirect(f"{visit.project.url}/conflicts", MET_ANOTHER)
        return visit.redirect(_after_saving(visit, model, state.id, form.values), "Saved.")
    return visit.page(
        "console/edit.html",
        form.status,
        form=form,
        model=model,
        record_id=state.id if state.fields else "",
        hidden={"was": json.dumps(was)},
        settings=lookup.settings_models(visit),
    )


@route("/records/{record:str}/edit", http_method=SHOW_AND_SAVE, opt=needs(Role.SUPERVISOR))
async def edit(visit: InProject, record: FromPath[str]) -> Page:
    state = await lookup.require_state(visit, record)
    if state.deleted and visit.request.method == "GET":
        raise BadRequest("This record is deleted. Undelete it first.")
    return await edit_page(visit, lookup.editable_model(visit, state.type), state)


@route("/add/{record_type:str}", http_method=SHOW_AND_SAVE, opt=needs(Role.SUPERVISOR))
async def add(visit: InProject, record_type: FromPath[str]) -> Page:
    """The query may fill in text fields, such as ?section=1&date=2025-09-06."""
    model = lookup.editable_model(visit, record_type)
    given = {name: visit.query(name) for name in shapes_of(model) if visit.query(name)}
    form = Form(model, await Choices.load(visit, model), given, [model.parent or ""])
    # The id is drawn with the form, so that sending it twice makes one record.
    drawn_id = visit.posted("id") or str(uuid.uuid4())
    if visit.request.method == "POST" and form.submit(visit.form):
        record_id = model.keyed_id(form.values) or _as_id(drawn_id)
        existing = await lookup.find_state(visit, record_id)
        if model.key and existing and existing.fields != form.values:
            standing = ", deleted. Undelete it" if existing.deleted else ". Edit that one"
            form.errors[model.key[0]] = f"There is already such a {model.noun}{standing}."
        else:
            await visit.write(
                [changes.new_change("create", record_type, record_id, set=form.values)]
            )
            onward = _after_saving(visit, model, record_id, form.values)
            return visit.redirect(visit.here() if "another" in visit.form else onward, "Added.")
    return visit.page(
        "console/edit.html",
        form.status,
        form=form,
        model=model,
        record_id="",
        hidden={"id": drawn_id},
        settings=lookup.settings_models(visit),
    )


def _as_id(text: str) -> str:
    try:
        return str(uuid.UUID(text))
    except ValueError:
        raise BadRequest("That form is damaged. Reload it, and send it again.") from None


@post("/records/{record:str}/delete")
async def delete(visit: InProject, record: FromPath[str]) -> Page:
    state = await lookup.require_state(visit, record)
    lookup.editable_model(visit, state.type)
    # Deleting is a supervisor's decision on the whole record, its conflicts and lines included.
    await visit.write([changes.new_change("settle", state.type, state.id, set={"deleted": True})])
    return visit.redirect(
        f"{visit.project.url}/records/{state.id}", "Deleted. It can be undeleted at any time."
    )


@post("/records/{record:str}/undelete")
async def undelete(visit: InProject, record: FromPath[str]) -> Page:
    state = await lookup.require_state(visit, record)
    lookup.editable_model(visit, state.type)
    await visit.write([changes.new_change("undelete", state.type, state.id)])
    return visit.redirect(f"{visit.project.url}/records/{state.id}", "Undeleted.")


ROUTES = [edit, add, delete, undelete]
