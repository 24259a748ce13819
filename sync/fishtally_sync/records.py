"""What every record type has in common."""

import re
import uuid
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, ClassVar, Self

from pydantic import Field, ValidationError
from pydantic_core import PydanticSerializationError, to_json

from fishtally_sync.fields import Code, Label, Part
from fishtally_sync.problems import Problem, field_problems

Fields = dict[str, Any]
"""A record's values as JSON, exactly as they were sent. A field without a value is left out."""

KEY_NAMESPACE = uuid.UUID("6f1d5c0e-8a57-4b0c-9d3e-f15b7a11e000")


class Checked(Part):
    """Fields that are checked together: a record, or a form in the console."""

    def problems(self) -> Iterator[Problem]:
        """The checks across fields. The phone repeats them, held to the same test vectors."""
        yield from ()

    def to_fields(self) -> Fields:
        return self.model_dump(mode="json", exclude_none=True)

    @classmethod
    def check(cls, fields: Mapping[str, Any]) -> list[Problem]:
        """Strict, so that values can be stored as sent and later compared with a phone's `was`."""
        try:
            record = cls.model_validate_json(to_json(fields), strict=True)
        except PydanticSerializationError:
            return [Problem((), "some text holds a broken character", crosses_fields=False)]
        except ValidationError as error:
            return field_problems(error)
        return list(record.problems())

    @classmethod
    def read(cls, fields: Mapping[str, Any]) -> Self:
        return cls.model_validate(fields)


class Record(Checked):
    """A record made in the field. A field named `date` is its survey date."""

    record_type: ClassVar[str]
    noun: ClassVar[str]
    plural: ClassVar[str]

    columns: ClassVar[tuple[str, ...]] = ()
    """The fields that a list of these records shows. By default, the first few."""
    from_field: ClassVar[bool] = True
    """Whether a phone may write it."""
    on_phone: ClassVar[bool] = True
    """Whether a phone pulls it."""
    key: ClassVar[tuple[str, ...] | None] = None
    """For what exists once for a key: the fields, with no defaults, that its id derives from."""
    parent: ClassVar[str | None] = None
    """For a line of another record: the field with that record's id, named for its type."""
    permanent: ClassVar[bool] = False
    """Whether it can never be deleted."""
    sealed: ClassVar[bool] = False
    """Whether it can never be edited, as a draw or a sign-off cannot."""

    def summary(self) -> str:
        """One line that tells this record from its neighbours."""
        return self.noun.capitalize()

    @classmethod
    def day_of(cls, fields: Mapping[str, Any]) -> str | None:
        """The date that it is filed under, for loading a span and for what phones are sent."""
        return fields.get("date")

    @classmethod
    def id_for(cls, *key: object) -> str:
        """The id of the one record with these values of `key`."""
        return str(uuid.uuid5(KEY_NAMESPACE, "\n".join([cls.record_type, *map(str, key)])))

    @classmethod
    def keyed_id(cls, fields: Mapping[str, Any]) -> str | None:
        if cls.key is None:
            return None
        return cls.id_for(*(fields.get(name, "") for name in cls.key))


class OfficeRecord(Record):
    """A record made in the console or by an import, which phones can at most read."""

    from_field = False


class Settings(OfficeRecord):
    """A group of settings that a project has once. Every field has a default."""

    key = ()
    permanent = True


class Entry(OfficeRecord):
    """An entry of a register, such as a section or a species."""

    key = ("code",)
    permanent = True

    code: Code = Field(description="Permanent: records and files name the entry by it.")
    name: Label
    retired: bool = Field(False, description="No longer offered. Its records are kept.")

    def summary(self) -> str:
        return self.name

    def rank(self) -> tuple[int, list[str]]:
        """Sorts by any `order`, then by code, with section 2 before section 10."""
        parts = re.split(r"([0-9]+)", self.code.casefold())
        return getattr(self, "order", 0), [p.zfill(12) if p.isdigit() else p for p in parts]


@cache
def defaults(model: type[Checked]) -> Fields:
    """What a field that is left out stands for, as JSON."""
    blank = model.model_construct()
    values: Fields = blank.model_dump(mode="json", exclude_none=True, warnings=False)
    return values


@dataclass(frozen=True)
class Catalogue:
    """The record types of one kind of survey."""

    kind: str
    records: tuple[type[Record], ...]
    field_days: int
    """How many days back from a project's newest survey a phone needs dated records."""

    @cached_property
    def types(self) -> dict[str, type[Record]]:
        return {model.record_type: model for model in self.records}
