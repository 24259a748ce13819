"""Turns what was typed into values. What cannot be read stays text, for the checks to name."""

import datetime as dt
import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from litestar.datastructures import FormMultiDict

from fishtally_server.console.forms.choices import Choices
from fishtally_server.console.forms.shapes import Shape
from fishtally_server.console.forms.units import Unit, is_measure


def as_typed(shape: Shape, value: Any, choices: Choices) -> str:
    """What a field's box holds for a value."""
    if value is None:
        return ""
    if shape.widget == "instant" and (moment := choices.local(value)):
        return f"{moment:%Y-%m-%dT%H:%M}"
    if (unit := choices.unit(shape)) and is_measure(value):
        return unit.shown(value)
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if shape.widget == "clock":
        return str(value)[:5]
    if shape.widget == "lines" and isinstance(value, list):
        return "\n".join(as_typed(shape.parts[0], item, choices) for item in value)
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def measures(
    shapes: Sequence[Shape], values: Any, choices: Choices
) -> Iterator[tuple[Unit, float]]:
    """Each of the values that is shown converted, however deep it lies."""
    for fields in values if isinstance(values, list) else [values]:
        for shape in shapes if isinstance(fields, dict) else ():
            value = fields.get(shape.name)
            if (unit := choices.unit(shape)) and is_measure(value):
                yield unit, value
            yield from measures(shape.parts, value, choices)


@dataclass
class Reader:
    posted: FormMultiDict
    choices: Choices
    stored: Sequence[tuple[Unit, float]] = ()
    """The `measures` that the form was opened on."""
    errors: dict[str, str] = field(default_factory=dict)

    def group(self, shapes: Sequence[Shape], prefix: str, before: Any) -> dict[str, Any]:
        before = before if isinstance(before, dict) else {}
        values = {s.name: self._value(s, prefix + s.name, before.get(s.name)) for s in shapes}
        return {name: value for name, value in values.items() if value is not None}

    def _texts(self, path: str) -> list[str]:
        values = self.posted.getall(path, [])
        return [each.replace("\r\n", "\n").strip() for each in values if isinstance(each, str)]

    def _value(self, shape: Shape, path: str, before: Any) -> Any:
        texts = self._texts(path)
        match shape.widget:
            case "tick":
                return bool(texts)
            case "group":
                values = self.group(shape.parts, f"{path}.", before)
                return None if _is_blank(values) and shape.schema.get("nullable") else values
            case "ticks":
                ticked = [self._simple(shape.parts[0], path, text) for text in texts]
                unmoved = isinstance(before, list) and set(map(str, before)) == set(
                    map(str, ticked)
                )
                return before if unmoved else _or_nothing(shape, ticked)
            case "lines":
                lines = filter(None, map(str.strip, "\n".join(texts).split("\n")))
                return _or_nothing(shape, [self._simple(shape.parts[0], path, t) for t in lines])
            case "rows":
                return _or_nothing(shape, self._rows(shape, path, before))
            case "pairs":
                rows = self._rows(shape, path, None)
                pairs = {str(row.get("name", "")): row.get("value") for row in rows}
                if len(pairs) < len(rows):
                    self.errors[path] = "names one thing twice"
                return _or_nothing(shape, pairs)
        text = texts[0] if texts else ""
        unit = self.choices.unit(shape)
        # A box left alone keeps what it cannot show: seconds, decimals, the side of a clock change.
        lossy = shape.widget in _LOSSY or not text or (unit and is_measure(before))
        if lossy and text == as_typed(shape, before, self.choices):
            return before
        if not text:
            return None
        return self._measure(shape, path, text, unit) if unit else self._simple(shape, path, text)

    def _measure(self, shape: Shape, path: str, text: str, unit: Unit) -> float | str:
        if isinstance(typed := self._decimal(path, text), str):
            return typed
        # What reads the same is the same: a row that has moved, or a checkpoint at the very end.
        alike = (value for its, value in self.stored if its == unit and unit.shown(value) == text)
        value = next(alike, unit.stored(typed))
        return round(value) if shape.widget == "whole" or value == round(value) else value

    def _rows(self, shape: Shape, path: str, before: Any) -> list[dict[str, Any]]:
        pattern = re.compile(rf"{re.escape(path)}\.([0-9]{{1,5}})\.")
        numbers = {int(found[1]) for name in self.posted if (found := pattern.match(name))}
        earlier = dict(enumerate(before)) if isinstance(before, list) else {}
        rows = (self.group(shape.parts, f"{path}.{n}.", earlier.get(n)) for n in sorted(numbers))
        return [row for row in rows if not _is_blank(row)]

    def _simple(self, shape: Shape, path: str, text: str) -> Any:
        match shape.widget:
            case "whole":
                digits = re.fullmatch(r"-?([0-9]{1,15}|[0-9]{1,3}([, ][0-9]{3}){1,4})", text)
                return int(re.sub("[, ]", "", text)) if digits else text
            case "decimal":
                return self._decimal(path, text)
            case "instant":
                return self._instant(text)
            case "choice":
                options = self.choices.options(shape)
                return next(
                    (v for v, _ in options if as_typed(shape, v, self.choices) == text), text
                )
            case "json":
                try:
                    return json.loads(text)
                except (ValueError, RecursionError) as error:
                    self.errors[path] = f"is not JSON: {error}"
        return text

    def _decimal(self, path: str, text: str) -> float | str:
        if re.fullmatch(r"-?[1-9][0-9]{0,2},[0-9]{3}", text):
            thousands, decimal = text.replace(",", ""), text.replace(",", ".")
            self.errors[path] = f"could be {thousands} or {decimal}: type one of those"
        elif re.fullmatch(r"-?([0-9]{1,15}[.,]?|[0-9]{0,15}[.,][0-9]+)(e-?[0-9]{1,2})?", text):
            number = float(text.replace(",", "."))
            return int(number) if number.is_integer() else number
        return text

    def _instant(self, text: str) -> str:
        try:
            moment = dt.datetime.fromisoformat(text)
        except ValueError:
            return text
        return moment.replace(tzinfo=moment.tzinfo or self.choices.zone).isoformat()


_LOSSY = ("instant", "clock", "note")


def _is_blank(values: dict[str, Any]) -> bool:
    return all(value is False for value in values.values())


def _or_nothing(shape: Shape, items: Any) -> Any:
    return None if not items and shape.schema.get("nullable") else items
