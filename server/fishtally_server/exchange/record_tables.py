"""A ready-made table with a row for each record of one type, and a column for each field."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from fishtally_server.exchange.drafts import Importing
from fishtally_server.exchange.shapes import Shape, shapes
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
_FORMATS: dict[str, ColumnType] = {"date": "date", "date-time": "instant", "clock": "time"}
_TYPES: dict[str, ColumnType] = {"integer": "integer", "number": "number", "boolean": "boolean"}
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
            _column(name, shape, optional=len(path) > 1 or not shape["required"])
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
        fields = defaults(self.model) | state.fields
        row: dict[str, Any] = {"id": state.id}
        for name, (path, _) in self._places.items():
            value = fields.get(path[0])
            if value is not None and len(path) > 1:
                value = value.get(path[1])
            if value is not None and name in self._json:
                value = json.dumps(value, ensure_ascii=False) if value not in ([], {}) else None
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
    for name, shape in shapes(model).items():
        if "properties" in shape:
            yield from (((name, inner), each) for inner, each in shape["properties"].items())
        else:
            yield (name,), shape


def _is_json(shape: Shape) -> bool:
    if shape.get("type") == "array":
        return bool(shape.get("items", {}).get("type") != "string")
    return shape.get("type") in ("object", None)


def _from_json(text: Any) -> Any:
    try:
        return json.loads(text) if isinstance(text, str) else text
    except (ValueError, RecursionError):
        return text  # the record's own check then says what belongs there


def _column(name: str, shape: Shape, *, optional: bool) -> Column:
    column_type = _FORMATS.get(shape.get("format", "")) or _TYPES.get(shape.get("type", ""), "text")
    if shape.get("type") == "array" and not _is_json(shape):
        column_type = "list"
    words = [f"{shape.get('title', name).rstrip('.')}.", shape.get("description")]
    labels = shape.get("labels", {})
    return Column(
        name,
        column_type,
        " ".join(filter(None, [*words, "As JSON." if _is_json(shape) else None])),
        optional=optional,
        least=shape.get("minimum"),
        most=shape.get("maximum"),
        above=shape.get("exclusiveMinimum"),
        unit=_UNITS.get(name.rpartition("_")[2], "") if "_" in name else "",
        choices={
            value: [labels[value]] if value in labels else _initial(value, shape["enum"])
            for value in shape.get("enum", ())
            if column_type == "text"
        },
    )


def _initial(value: str, values: Sequence[str]) -> list[str]:
    """F for female, where no other choice starts with it."""
    alone = sum(other[:1] == value[:1] for other in values) == 1
    return [value[0]] if alone and value.isalpha() else []
