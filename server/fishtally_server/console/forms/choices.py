"""The project's own words for coded values, for filling lists and for showing records."""

import datetime as dt
import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Self
from zoneinfo import ZoneInfo

from pydantic import BaseModel

from fishtally_server.console.forms.shapes import Shape, shapes_of
from fishtally_server.console.forms.units import US_UNITS, Unit, is_measure
from fishtally_server.console.rendering import sentence
from fishtally_server.console.visit import ProjectVisit
from fishtally_sync.fields import time_zones
from fishtally_sync.records import Entry, Fields, Record


@dataclass(frozen=True)
class Choices:
    zone: dt.tzinfo = field(default_factory=lambda: ZoneInfo("UTC"))
    registers: Mapping[str, Mapping[str, Entry]] = field(default_factory=dict)
    units: str = "metric"

    @classmethod
    async def load(cls, visit: ProjectVisit, *models: type[BaseModel]) -> Self:
        """With the registers that the models' fields refer to."""
        names = {name for model in models for name in _referred(shapes_of(model).values())}
        types = visit.project.catalogue.types
        entries = [model for name in names if issubclass(model := types[name], Entry)]
        snapshot = await visit.snapshot(entries)
        registers = {entry.record_type: snapshot.register(entry) for entry in entries}
        return cls(visit.general.zone, registers, visit.general.units)

    def unit(self, shape: Shape) -> Unit | None:
        """None where a field is shown as it is stored."""
        if self.units == "us" and shape.widget in ("whole", "decimal"):
            return US_UNITS.get(shape.name.rpartition("_")[2])
        return None

    def label(self, shape: Shape) -> str:
        return unit.label(shape.label) if (unit := self.unit(shape)) else shape.label

    def problem(self, shape: Shape | None, message: str) -> str:
        """A check's message, with its measures in the project's units."""
        if shape and (unit := self.unit(shape)):
            message = unit.reworded(message, before="^[Mm]ust be (?:more than |less than )?")
        for each in US_UNITS.values() if self.units == "us" else ():
            message = each.reworded(message, after=rf" {each.metric}\b")
        return message

    def options(self, shape: Shape) -> list[tuple[Any, str]]:
        schema = shape.schema
        if "refers" in schema:
            entries = self.registers.get(schema["refers"], {}).values()
            return [(entry.code, entry.summary()) for entry in entries if not entry.retired]
        if schema.get("format") == "time-zone":
            return [(name, name.replace("_", " ")) for name in sorted(time_zones())]
        return [(value, self.words(shape, value)) for value in schema.get("enum", (True, False))]

    def words(self, shape: Shape | None, value: Any) -> str:
        """A value as a person reads it. It may be one that failed its checks."""
        if value is None:
            return ""
        if isinstance(value, bool):
            return "Yes" if value else "No"
        if isinstance(value, list | dict):
            return self._compound(shape, value)
        if shape and (unit := self.unit(shape)) and is_measure(value):
            return unit.shown(value)
        schema = shape.schema if shape else {}
        if entry := self.registers.get(schema.get("refers", ""), {}).get(value):
            return entry.summary()
        if "enum" in schema:
            labels: dict[str, str] = schema.get("labels", {})
            return labels.get(str(value)) or sentence(str(value).replace("_", " "))
        if shape and shape.widget == "instant" and (moment := self.local(value)):
            return f"{moment:%Y-%m-%d %H:%M}"
        return f"{value:.10g}" if isinstance(value, float) else str(value)

    def summary(self, model: type[Record], fields: Fields) -> str:
        """The record's own summary, with names in place of codes."""
        names = {
            name: self.words(shape, fields[name])
            for name, shape in shapes_of(model).items()
            if "refers" in shape.schema and name in fields
        }
        return model.read(fields).model_copy(update=names).summary()

    def _compound(self, shape: Shape | None, value: list[Any] | dict[str, Any]) -> str:
        widget, parts = (shape.widget, shape.parts) if shape else ("json", ())
        if isinstance(value, list) and widget in ("ticks", "lines"):
            return ", ".join(self.words(parts[0], item) for item in value)
        if isinstance(value, list) and widget == "rows":
            return "; ".join(self.words(shape, row) for row in value)
        if isinstance(value, dict) and widget in ("group", "rows"):
            shown = (self.words(p, value.get(p.name)) for p in parts if p.widget != "fixed")
            return ", ".join(filter(None, shown))
        if isinstance(value, dict) and widget == "pairs":
            return ", ".join(
                f"{self.words(parts[0], name)} {self.words(parts[1], each)}"
                for name, each in value.items()
            )
        return json.dumps(value, ensure_ascii=False)

    def local(self, instant: Any) -> dt.datetime | None:
        try:
            moment = dt.datetime.fromisoformat(instant)
            return moment.astimezone(self.zone) if moment.tzinfo else None
        except (TypeError, ValueError, OverflowError):
            return None


def _referred(shapes: Iterable[Shape]) -> Iterator[str]:
    for shape in shapes:
        if "refers" in shape.schema:
            yield shape.schema["refers"]
        yield from _referred(shape.parts)
