"""How each field of a model is entered, worked out from the model's JSON schema."""

from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema

from fishtally_server.console.rendering import sentence

Schema = dict[str, Any]
Simple = Literal[
    "text", "note", "whole", "decimal", "date", "clock", "instant", "choice", "tick", "fixed"
]
Widget = Literal[Simple, "ticks", "lines", "group", "rows", "pairs", "json"]

_BY_FORMAT: dict[str, Widget] = {
    "note": "note",
    "date": "date",
    "clock": "clock",
    "date-time": "instant",
    "time-zone": "choice",
    "uuid": "fixed",
}
_BY_TYPE: dict[str, Widget] = {
    "string": "text",
    "integer": "whole",
    "number": "decimal",
    "boolean": "tick",
}


@dataclass(frozen=True)
class Shape:
    name: str
    label: str
    widget: Widget
    schema: Schema
    required: bool = False
    parts: tuple["Shape", ...] = ()
    """A group's fields, a table's columns, or a list's one kind of item."""

    @property
    def help(self) -> str:
        return str(self.schema.get("description", ""))

    @property
    def default(self) -> Any:
        return self.schema.get("default")

    @property
    def is_simple(self) -> bool:
        return not self.parts and self.widget != "json"


class _OwnTitlesOnly(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


@cache
def shapes_of(model: type[BaseModel]) -> dict[str, Shape]:
    schema = model.model_json_schema(schema_generator=_OwnTitlesOnly)
    return {shape.name: shape for shape in _fields(schema, schema.get("$defs", {}))}


def _fields(schema: Schema, known: Schema) -> tuple[Shape, ...]:
    required = schema.get("required", ())
    return tuple(
        _shape(name, field, known, required=name in required)
        for name, field in schema["properties"].items()
    )


def _resolved(schema: Schema, known: Schema) -> Schema:
    """Looks through "or null" and references."""
    options = [each for each in schema.get("anyOf", ()) if each.get("type") != "null"]
    if len(options) == 1:
        outer = {key: value for key, value in schema.items() if key != "anyOf"}
        return _resolved(options[0], known) | outer | {"nullable": True}
    if "$ref" in schema:
        target = known[schema["$ref"].rpartition("/")[2]]
        return {k: v for k, v in target.items() if k not in ("title", "description")} | schema
    return schema


def _shape(name: str, field: Schema, known: Schema, *, required: bool = False) -> Shape:
    schema = _resolved(field, known)
    widget, parts = _widget(schema, known)
    label = schema.get("title") or sentence(name.replace("_", " "))
    return Shape(name, label, widget, schema, required, parts)


def _widget(schema: Schema, known: Schema) -> tuple[Widget, tuple[Shape, ...]]:
    if "enum" in schema or "refers" in schema:
        return "choice", ()
    if schema.get("type") == "boolean" and schema.get("nullable"):
        return "choice", ()  # yes, no, or not known
    if "properties" in schema:
        return "group", _fields(schema, known)
    if "items" in schema:
        item = _shape("item", schema["items"], known)
        if item.widget == "group" and all(part.is_simple for part in item.parts):
            return "rows", item.parts
        if item.is_simple:
            return ("ticks" if item.widget == "choice" else "lines"), (item,)
    keyed = next(iter(schema.get("patternProperties", {}).values()), None)
    if isinstance(values := keyed or schema.get("additionalProperties"), dict):
        value = _shape("value", values, known)
        if value.is_simple:
            names = {"type": "string"} | schema.get("propertyNames", {})
            return "pairs", (_shape("name", names, known), value)
    simple = _BY_FORMAT.get(schema.get("format", "")) or _BY_TYPE.get(schema.get("type", ""))
    return simple or "json", ()
