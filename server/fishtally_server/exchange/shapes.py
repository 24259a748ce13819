"""What a record type's schema says about its fields, as far as tables care."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from fishtally_sync.records import Fields, Record

Shape = dict[str, Any]


@cache
def shapes(model: type[Record]) -> dict[str, Shape]:
    """Each field's JSON schema, with references followed and `required` filled in."""
    schema = model.model_json_schema()
    return _properties(schema, schema.get("$defs", {}))


def _properties(schema: Shape, definitions: dict[str, Shape]) -> dict[str, Shape]:
    return {
        name: _resolved(shape, definitions) | {"required": name in schema.get("required", ())}
        for name, shape in schema["properties"].items()
    }


def _resolved(shape: Shape, definitions: dict[str, Shape]) -> Shape:
    options = [option for option in shape.get("anyOf", ()) if option.get("type") != "null"]
    if len(options) == 1:
        shape = options[0] | shape
    if "$ref" in shape:
        shape = definitions[shape["$ref"].rpartition("/")[2]] | shape
    if "properties" in shape:
        shape = shape | {"properties": _properties(shape, definitions)}
    return shape


@cache
def references(model: type[Record]) -> dict[str, str]:
    """The fields that hold a register's code, or a list of them, with that register's type."""
    found = {
        name: shape.get("refers") or shape.get("items", {}).get("refers")
        for name, shape in shapes(model).items()
    }
    return {name: register for name, register in found.items() if register}


def codes_in(model: type[Record], fields: Fields) -> Iterator[tuple[str, str]]:
    """The register entries that a record names, as each one's type and code."""
    for name, register in references(model).items():
        named = fields.get(name)
        if isinstance(named, list):
            yield from ((register, code) for code in named)
        elif named is not None:
            yield register, named
