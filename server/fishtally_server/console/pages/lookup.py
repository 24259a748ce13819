"""Finding the record or record type that a page's address names."""

from fishtally_server.console.visit import ProjectVisit
from fishtally_server.errors import NotAllowed, NotFound
from fishtally_server.storage import current
from fishtally_sync.merge import State
from fishtally_sync.project import ProjectSettings
from fishtally_sync.records import Record


def model_named(visit: ProjectVisit, record_type: str) -> type[Record]:
    if not (model := visit.project.catalogue.types.get(record_type)):
        raise NotFound(f'This project has no records of type "{record_type}".')
    return model


def settings_models(visit: ProjectVisit) -> list[type[Record]]:
    return [ProjectSettings, *visit.kind.settings]


def is_editable(visit: ProjectVisit, model: type[Record]) -> bool:
    """Draws, decisions and the like are made on pages of their own, which know their rules."""
    return not model.sealed and (model.from_field or model in settings_models(visit))


def editable_model(visit: ProjectVisit, record_type: str) -> type[Record]:
    model = model_named(visit, record_type)
    if not is_editable(visit, model):
        raise NotAllowed(f"The {model.plural} cannot be changed here.")
    return model


async def find_state(visit: ProjectVisit, record_id: str) -> State | None:
    if not record_id.isprintable():
        return None
    async with visit.database.reading() as connection:
        return (await current.states(connection, visit.project, [record_id])).get(record_id)


async def require_state(visit: ProjectVisit, record_id: str) -> State:
    if not (state := await find_state(visit, record_id)):
        raise NotFound("This project has no such record.")
    return state
