"""A model's fields as controls, with their values and what is wrong with them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

from litestar.datastructures import FormMultiDict

from fishtally_server.console.forms.choices import Choices
from fishtally_server.console.forms.reading import Reader, as_typed, measures
from fishtally_server.console.forms.shapes import Shape, shapes_of
from fishtally_server.console.rendering import sentence
from fishtally_sync.problems import Problem
from fishtally_sync.records import Checked, Fields, defaults

C = TypeVar("C", bound=Checked)


@dataclass
class Control:
    shape: Shape
    path: str
    label: str
    text: str
    error: str
    converted: bool
    locked: bool = False
    options: list[tuple[str, str, bool]] = field(default_factory=list)
    """Each option's value, its label, and whether it is chosen."""
    rows: list[list["Control"]] = field(default_factory=list)
    """A table's rows, the last one blank; or a group's fields, as one row."""


@dataclass
class Form(Generic[C]):
    model: type[C]
    choices: Choices = field(default_factory=Choices)
    values: Fields = field(default_factory=dict)
    locked: Collection[str] = ()
    """Fields that are shown and cannot be changed."""
    errors: dict[str, str] = field(default_factory=dict)
    """By path. The empty path is for the form as a whole."""

    def submit(self, posted: FormMultiDict) -> C | None:
        """Afterwards `values` holds what was entered, right or wrong."""
        # The project's units may have been changed while the form was open.
        shown = replace(self.choices, units=str(posted.get("shown_in", self.choices.units)))
        shapes = list(shapes_of(self.model).values())
        reader = Reader(posted, shown, list(measures(shapes, self.values, shown)))
        free = [shape for shape in shapes if shape.name not in self.locked]
        kept = {name: self.values[name] for name in self.locked if name in self.values}
        self.values = kept | reader.group(free, "", self.values)
        self.check()
        self.errors |= {path: f"{sentence(why)}." for path, why in reader.errors.items()}
        return None if self.errors else self.model.read(self.values)

    def check(self) -> None:
        self.errors = {}
        self.show(self.model.check(self.values))

    def show(self, problems: Sequence[Problem]) -> None:
        for problem in problems:
            self.errors.setdefault("".join(problem.fields[:1]), f"{sentence(problem.message)}.")

    @property
    def status(self) -> int:
        """For the page that shows the form."""
        return 400 if self.errors else 200

    @property
    def stray_errors(self) -> list[str]:
        """Those with no control to stand beside."""
        shapes = shapes_of(self.model)
        return [
            f"{path}: {error}" if path else error
            for path, error in self.errors.items()
            if path.partition(".")[0] not in shapes
        ]

    @property
    def controls(self) -> list[Control]:
        shapes = list(shapes_of(self.model).values())
        return self._controls(shapes, "", defaults(self.model) | self.values)

    def _controls(self, shapes: Sequence[Shape], prefix: str, values: Any) -> list[Control]:
        values = values if isinstance(values, dict) else {}
        return [self._control(s, prefix + s.name, values.get(s.name)) for s in shapes]

    def _control(self, shape: Shape, path: str, value: Any) -> Control:
        text = as_typed(shape, value, self.choices)
        label, converted = self.choices.label(shape), bool(self.choices.unit(shape))
        error = self.choices.problem(shape, self._error(shape, path))
        control = Control(shape, path, label, text, error, converted, path in self.locked)
        match shape.widget:
            case "choice":
                control.options = self._options(shape, [] if value is None else [value])
            case "ticks":
                chosen = value if isinstance(value, list) else []
                control.options = self._options(shape.parts[0], chosen)
            case "group":
                control.rows = [self._controls(shape.parts, f"{path}.", value)]
            case "rows" | "pairs":
                if isinstance(value, dict):
                    value = [{"name": name, "value": each} for name, each in value.items()]
                rows: list[Any] = [*(value if isinstance(value, list) else ()), {}]
                control.rows = [
                    self._controls(shape.parts, f"{path}.{n}.", row) for n, row in enumerate(rows)
                ]
        return control

    def _error(self, shape: Shape, path: str) -> str:
        if path in self.errors or shape.widget in ("group", "rows"):
            return self.errors.get(path, "")
        for inner, error in self.errors.items():
            if inner.startswith(f"{path}."):
                step = inner.removeprefix(f"{path}.")
                return f"Line {int(step) + 1}: {error}" if step.isdecimal() else f"{step}: {error}"
        return ""

    def _options(self, shape: Shape, chosen: list[Any]) -> list[tuple[str, str, bool]]:
        options = self.choices.options(shape)
        offered = [value for value, _ in options]
        # A retired or unknown code stays on offer, so that saving does not drop it.
        options += [(v, self.choices.words(shape, v)) for v in chosen if v not in offered]
        return [(as_typed(shape, v, self.choices), label, v in chosen) for v, label in options]
