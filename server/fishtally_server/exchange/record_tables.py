"""A ready-made table with a row for each record of one type, and a column for each field."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from fishtally_server.console.forms.shapes import Shape, shapes_of
from fishtally_server.exchange.drafts import Importing
from fishtally_server.storage.snapshot import Snapshot
from fishtally_server.tables import Column, Filled, Row, Table
from fishtally_server.tables.spec import ColumnType
from fishtally_sync.merge import State
from fishtally_sync.records import Fields, Record, defaults

ID = Column(
    "id",
    description="Written by an export, so that the record is known again. Blank in a new row.",
    optional=True,
)
_TYPES: dict[str, ColumnType] = {
    "date": "date",
    "instant": "instant",
    "clock": "time",
    "ticks": "list",
    "lines": "list",
    "integer": "integer",
    "number": "number",
    "boolean": "boolean",
}
"""By a field's widget, or else by its JSON type."""
_UNITS = {"mm": "mm", "cm": "cm", "m": "m", "km": "km", "g": "g", "kg": "kg", "c": "°C"}


class RecordTable:
    """`table` is a name, or a `Table` whose columns come first and replace the generated ones.

    A column is tied to the field of its name, or to the one that `renamed` gives (column to field).
    Columns of no field, and the fields in `without`, are the kind's to handle: for those, write
    `take` and `give` from `fields` and `row`. A group such as `position` is spread over columns
    (`position_latitude`), and anything deeper is JSON.
    """

    def __init__(
        self,
        model: type[Record],
        table: str | Table,
        *,
        renamed: Mapping[str, str] | None = None,
        without: Sequence[str] = (),
    ) -> None:
        self.model = model
        if isinstance(table, str):
            table = Table(table, (), f"A row for each {model.noun}.")
        names = {field: column for column, field in (renamed or {}).items()}
        self._places = {
            names.get(path[0], "_".join(path)): (path, shape)
            for path, shape in _flattened(model)
            if path[0] not in without
        }
        generated = [
            _column(name, shape, optional=len(path) > 1 or not shape.required)
            for name, (path, shape) in self._places.items()
        ]
        more = [*generated, *([ID] if model.key is None else [])]
        self.table = replace(
            table, columns=(*table.columns, *(c for c in more if c.name not in table.by_name))
        )
        self._json = {name for name, (_, shape) in self._places.items() if _is_json(shape)}

    def fields(self, row: Row) -> Fields:
        fields: Fields = {}
        for name, value in row.items():
            if name in self._places:
                *group, field = self._places[name][0]
                target = fields.setdefault(group[0], {}) if group else fields
                target[field] = _from_json(value) if name in self._json else value
        return fields

    def row(self, state: State) -> dict[str, Any]:
        """Blanks are left out: most columns are blank, and a project has many rows."""
        fields = defaults(self.model) | state.fields
        row: dict[str, Any] = {"id": state.id}
        for name, (path, _) in self._places.items():
            value = fields.get(path[0])
            if value is not None and len(path) > 1:
                value = value.get(path[1])
            if value is not None and name in self._json:
                value = json.dumps(value, ensure_ascii=False) if value not in ([], {}) else None
            if value is not None:
                row[name] = value
        return row

    def take(self, importing: Importing) -> None:
        for row in importing.tables[self.table.name]:
            importing.add(self.model, self.fields(row), row, record_id=row.get("id"))

    def give(self, snapshot: Snapshot) -> Filled:
        states = snapshot.states(self.model).values()
        in_order = sorted(states, key=lambda state: state.fields.get("date", ""))
        return Filled(self.table, [self.row(state) for state in in_order])


def _flattened(model: type[Record]) -> Iterator[tuple[tuple[str, ...], Shape]]:
    for name, shape in shapes_of(model).items():
        if shape.widget == "group":
            yield from (((name, part.name), part) for part in shape.parts)
        else:
            yield (name,), shape


def _is_json(shape: Shape) -> bool:
    if shape.widget in ("ticks", "lines"):
        return bool(shape.parts[0].schema.get("type") != "string")
    return not shape.is_simple


def _from_json(text: Any) -> Any:
    try:
        return json.loads(text) if isinstance(text, str) else text
    except (ValueError, RecursionError):
        return text  # the record's own check then says what belongs there


def _column(name: str, shape: Shape, *, optional: bool) -> Column:
    schema, labels = shape.schema, shape.schema.get("labels", {})
    column_type = _TYPES.get(shape.widget) or _TYPES.get(schema.get("type", ""), "text")
    words = [f"{shape.label.rstrip('.')}.", shape.help]
    if _is_json(shape):
        column_type, words = "text", [*words, "As JSON."]
    return Column(
        name,
        column_type,
        " ".join(filter(None, words)),
        optional=optional,
        least=schema.get("minimum"),
        most=schema.get("maximum"),
        above=schema.get("exclusiveMinimum"),
        unit=_UNITS.get(name.rpartition("_")[2], "") if "_" in name else "",
        choices={
            value: [labels[value]] if value in labels else _initial(value, schema["enum"])
            for value in schema.get("enum", ())
            if column_type == "text"
        },
    )


def _initial(value: str, values: Sequence[str]) -> list[str]:
    """F for female, where no other choice starts with it."""
    alone = sum(other[:1] == value[:1] for other in values) == 1
    return [value[0]] if alone and value.isalpha() else []
