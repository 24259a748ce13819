"""`project.json`: the kind, and every record that the kind's tables do not carry."""

import json
from collections.abc import Collection, Iterator
from typing import Any, Literal

from pydantic import BaseModel, ValidationError

from fishtally_server.storage.snapshot import Snapshot
from fishtally_server.tables import BadFiles, FileProblem
from fishtally_server.tables.encoding import decode
from fishtally_server.tables.problems import bad_file
from fishtally_sync.catalogues import CATALOGUES
from fishtally_sync.fields import Id
from fishtally_sync.problems import field_problems
from fishtally_sync.records import Entry, Fields, Record, Settings

NAME = "project.json"


class Kept(BaseModel):
    id: Id | None = None
    fields: Fields


class ProjectFile(BaseModel):
    """Each group lists records by their type."""

    format: Literal[1] = 1
    kind: str
    settings: dict[str, list[Kept]] = {}
    decisions: dict[str, list[Kept]] = {}
    fieldwork: dict[str, list[Kept]] = {}

    def records(self) -> Iterator[tuple[type[Record], Kept]]:
        types = CATALOGUES[self.kind].types
        for group in (self.settings, self.decisions, self.fieldwork):
            for name, kept in group.items():
                if name not in types:
                    raise bad_file(NAME, f"holds {name} records, which need a newer Fishtally")
                yield from ((types[name], each) for each in kept)


def read_project_file(content: bytes) -> ProjectFile:
    try:
        found = ProjectFile.model_validate_json(decode(NAME, content, "cp1252")[0])
    except ValidationError as error:
        first = error.errors()[0]
        if first["loc"] == ("format",):
            raise bad_file(NAME, "was written by a newer Fishtally. Update Fishtally.") from None
        causes = [first["msg"]] if not first["loc"] else map(str, field_problems(error))
        raise BadFiles(FileProblem(NAME, None, None, cause) for cause in causes) from None
    if found.kind not in CATALOGUES:
        raise bad_file(NAME, f"the kind must be one of: {', '.join(CATALOGUES)}")
    return found


def write_project_file(snapshot: Snapshot, carried: Collection[type[Record]]) -> bytes:
    project = snapshot.project
    body: dict[str, Any] = {
        "format": 1,
        "kind": project.kind,
        "name": project.name,
        "data_version": snapshot.version,
        "settings": {},
        "decisions": {},
        "fieldwork": {},
    }
    for model in project.catalogue.records:
        if model not in carried and (states := snapshot.states(model).values()):
            group = "fieldwork" if model.from_field else "decisions"
            group = "settings" if issubclass(model, Settings | Entry) else group
            body[group][model.record_type] = [{"id": s.id, "fields": s.fields} for s in states]
    return json.dumps(body, indent=1, ensure_ascii=False).encode() + b"\n"
