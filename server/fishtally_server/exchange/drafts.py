"""The records that an import's rows stand for, before they are compared with the project's."""

import hashlib
import uuid
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from pydantic_core import to_json

from fishtally_server.exchange.references import references
from fishtally_server.storage.snapshot import Snapshot
from fishtally_server.tables import FileProblem, Row, Rows
from fishtally_server.tables.rows import json_value
from fishtally_sync.records import Entry, Fields, Record, defaults

_AS_IN_JSON = (str, int, float)


@dataclass(slots=True, eq=False)
class Draft:
    model: type[Record]
    id: str
    fields: Fields
    row: Row | None
    derived: bool
    """Its id was made from its content, so the project may hold it under another."""


def comparable(value: Any) -> Any:
    """A value without the differences that a trip through a spreadsheet makes."""
    if isinstance(value, str):
        return value.strip().replace("\r\n", "\n").replace("\xa0", " ") or None
    if isinstance(value, float):
        return int(value) if value.is_integer() else f"{value:.14g}"
    if isinstance(value, dict):
        return {name: comparable(value[name]) for name in sorted(value) if value[name] is not None}
    return [comparable(each) for each in value] if isinstance(value, list) else value


def fingerprint(model: type[Record], fields: Mapping[str, Any]) -> bytes:
    """Equal for records that say the same. Ids are made from it, so it must never change."""
    usual = defaults(model).get
    return to_json(
        {
            name: said
            for name, value in sorted(fields.items())
            if value != usual(name) and (said := comparable(value)) is not None
        }
    )


def _id_from(content: bytes) -> str:
    """A UUID of version 8, spelled out here since `uuid` would take a tenth of a large import."""
    h = hashlib.sha256(content).hexdigest()
    return f"{h[:8]}-{h[8:12]}-8{h[13:16]}-8{h[17:20]}-{h[20:32]}"


def _as_id(text: str | None) -> str | None:
    """An agency's own row numbers start again in each file, so only a UUID identifies a record."""
    try:
        return str(uuid.UUID(text)) if text else None
    except ValueError:
        return None


@dataclass
class Importing:
    """What a kind's `take` reads from and adds to."""

    tables: dict[str, Rows]
    """Every table of the kind. One that was not given is empty, and its `file` is blank."""
    snapshot: Snapshot
    """The project as it stands, with what `project.json` and the options add to it."""
    options: Mapping[str, str | None]
    salt: str = ""
    drafts: dict[str, Draft] = field(default_factory=dict)
    problems: list[FileProblem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._occurrences: dict[str, int] = {}
        self._codes: dict[tuple[str, str], str] = {}

    def add(
        self,
        model: type[Record],
        fields: Mapping[str, Any],
        row: Row | None = None,
        *,
        record_id: str | None = None,
        identity: Sequence[object] | None = None,
    ) -> str:
        """Adds a record, and gives the id by which its lines name it. Add a parent first.

        `fields` may hold dates, times and None. `row` is where its problems are reported.
        `record_id` is the id that an export gave it. Without one, a record is known again by its
        key, else by `identity` (such as a date and an interview's name), else by all it says.
        """
        values: Fields = {
            name: value if isinstance(value, _AS_IN_JSON) else json_value(value)
            for name, value in fields.items()
            if value is not None
        }
        for name, register in references(model).items():
            if isinstance(named := values.get(name), list):
                values[name] = [self.code(register, each) for each in named]
            elif named is not None:
                values[name] = self.code(register, named)
        given = model.keyed_id(values) or _as_id(record_id)
        draft = Draft(model, given or self._derive(model, values, identity), values, row, not given)
        earlier = self.drafts.setdefault(draft.id, draft)
        if earlier is not draft:
            self._repeat(earlier, draft)
        return draft.id

    def refuse(self, row: Row, column: str | None, cause: str) -> None:
        self.problems.append(row.problem(column, cause))

    def warn(self, warning: FileProblem | str) -> None:
        """Reports something odd that does not stop the import."""
        self.warnings.append(str(warning))

    def code(self, register: str, text: str) -> str:
        """The code of the project's entry with this code or name, in any case. Else `text`."""
        if (register, text) not in self._codes:
            model = self.snapshot.project.catalogue.types[register]
            entries = [state.fields for state in self.snapshot.states(model).values()]
            code = text
            if issubclass(model, Entry) and model.id_for(text) not in self.drafts:
                for name in ("name", "code"):
                    alike = [e["code"] for e in entries if e[name].casefold() == text.casefold()]
                    code = alike[0] if len(alike) == 1 else code
                code = text if any(entry["code"] == text for entry in entries) else code
            self._codes[register, text] = code
        return self._codes[register, text]

    def _derive(
        self, model: type[Record], fields: Fields, identity: Sequence[object] | None
    ) -> str:
        said = fingerprint(model, fields) if identity is None else to_json(identity, fallback=str)
        first = _id_from(f"{self.salt}{model.record_type}\n".encode() + said)
        # Two fish alike are the first and the second of their description, in any copy of the file.
        count = self._occurrences[first] = self._occurrences.get(first, 0) + 1
        return first if count == 1 else _id_from(f"{first}\n{count}".encode())

    def _repeat(self, earlier: Draft, draft: Draft) -> None:
        model, row = draft.model, draft.row
        if earlier.row is None or row is None:
            # What a row says outranks what was only implied.
            winner, loser = (earlier, draft) if row is None and earlier.row else (draft, earlier)
            winner.fields = loser.fields | winner.fields
            self.drafts[draft.id] = winner
        elif model.key is None:
            cause = f"repeats the id in row {earlier.row.number}. Leave it blank in a new row."
            self.refuse(row, "id", cause)
        elif any(earlier.fields.get(name, value) != value for name, value in draft.fields.items()):
            where = f"{earlier.row.file} row {earlier.row.number}"
            self.refuse(row, None, f"gives other values for the same {model.noun} as {where}")
        else:
            earlier.fields |= draft.fields
