"""What a chart is drawn on: reportlab shapes, with its words kept apart for each view to set."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from reportlab.graphics.shapes import Circle, Drawing, Polygon, PolyLine
from reportlab.lib.colors import Color

from fishtally_server.documents import inks

SIZE = 8.5
LEADING = 10.0

XY = tuple[float, float]
# Square, triangle, diamond and inverted triangle, of about a unit circle's weight.
_MARKERS = (
    ((-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)),
    ((-1.15, -0.85), (1.15, -0.85), (0, 1.25)),
    ((-1.25, 0), (0, -1.25), (1.25, 0), (0, 1.25)),
    ((-1.15, 0.85), (1.15, 0.85), (0, -1.25)),
)


class Label(NamedTuple):
    """`y` is the middle of the capitals."""

    x: float
    y: float
    text: str
    align: str
    colour: Color
    size: float


@dataclass(frozen=True)
class Stroke:
    colour: Color
    weight: float
    dashes: tuple[float, ...] = ()


class Sheet:
    """Measured in points from the bottom left corner."""

    def __init__(self, width: float, height: float) -> None:
        self.width, self.height = width, height
        self.drawing: Any = Drawing(width, height)
        self.labels: list[Label] = []

    def text(
        self,
        at: XY,
        text: str,
        align: str = "left",
        colour: Color = inks.MUTED,
        size: float = SIZE,
    ) -> None:
        if text:
            self.labels.append(Label(*at, text, align, colour, size))

    def line(self, points: Sequence[XY], stroke: Stroke) -> None:
        self.drawing.add(PolyLine(_flat(points), strokeLineJoin=1, **_outline(stroke)))

    def area(self, points: Sequence[XY], fill: Color, stroke: Stroke | None = None) -> None:
        paint: dict[str, Any] = {"fillColor": fill, "fillOpacity": fill.alpha, **_outline(stroke)}
        self.drawing.add(Polygon(_flat(points), **paint))

    def box(self, corner: XY, opposite: XY, fill: Color, stroke: Stroke | None = None) -> None:
        self.area(
            [corner, (opposite[0], corner[1]), opposite, (corner[0], opposite[1])], fill, stroke
        )

    def marker(self, at: XY, shape: int, radius: float, fill: Color, stroke: Stroke) -> None:
        """Shape 0 is a circle."""
        x, y = at
        if shape % 5 == 0:
            self.drawing.add(Circle(x, y, radius, fillColor=fill, **_outline(stroke)))
        else:
            corners = _MARKERS[shape % 5 - 1]
            self.area([(x + dx * radius, y + dy * radius) for dx, dy in corners], fill, stroke)


def _flat(points: Sequence[XY]) -> list[float]:
    return [float(coordinate) for point in points for coordinate in point]


def _outline(stroke: Stroke | None) -> dict[str, Any]:
    if stroke is None:
        return {"strokeColor": None}
    dashes = {"strokeDashArray": list(stroke.dashes)} if stroke.dashes else {}
    return {"strokeColor": stroke.colour, "strokeWidth": stroke.weight, **dashes}
