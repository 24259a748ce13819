"""Which register entries a record names."""

from collections.abc import Iterator
from functools import cache

from fishtally_server.console.forms.shapes import shapes_of
from fishtally_sync.records import Fields, Record


@cache
def references(model: type[Record]) -> dict[str, str]:
    """The fields that hold a register's code, or a list of them, with that register's type."""
    found = {
        name: (shape.parts[0] if shape.widget == "ticks" else shape).schema.get("refers")
        for name, shape in shapes_of(model).items()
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
