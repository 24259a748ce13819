"""A Sheet as inline SVG.

reportlab's own SVG writer makes whole files with fixed ids, which clash when a page has two
charts. This markup needs no ids at all.
"""

from typing import Any

from markupsafe import escape
from reportlab.graphics.shapes import Circle, Polygon
from reportlab.lib.colors import Color

from fishtally_server.documents.charts.sheet import Label, Sheet

_ANCHORS = {"left": "start", "center": "middle", "right": "end"}
# Labels were measured in Source Sans; the browser's faces run wider.
_TYPE_SCALE = 0.9


def svg(sheet: Sheet, description: str, css_class: str) -> str:
    shapes = "".join(_shape(shape, sheet.height) for shape in sheet.drawing.contents)
    labels = "".join(_label(label, sheet.height) for label in sheet.labels)
    return (
        f'<svg class="{css_class}" viewBox="0 0 {sheet.width:g} {sheet.height:.1f}" role="img" '
        f'aria-label="{escape(description)}" stroke-linejoin="round">{shapes}{labels}</svg>'
    )


def _shape(shape: Any, height: float) -> str:
    fill = getattr(shape, "fillColor", None)
    paint = f'fill="{_hex(fill) if fill else "none"}"'
    if fill and fill.alpha < 1:
        paint += f' fill-opacity="{fill.alpha:g}"'
    if shape.strokeColor:
        paint += f' stroke="{_hex(shape.strokeColor)}" stroke-width="{shape.strokeWidth:g}"'
    if shape.strokeDashArray:
        paint += f' stroke-dasharray="{" ".join(map(str, shape.strokeDashArray))}"'
    if isinstance(shape, Circle):
        return f'<circle cx="{shape.cx:.1f}" cy="{height - shape.cy:.1f}" r="{shape.r:g}" {paint}/>'
    pairs = zip(shape.points[::2], shape.points[1::2], strict=True)
    points = " ".join(f"{x:.1f},{height - y:.1f}" for x, y in pairs)
    return f'<{"polygon" if isinstance(shape, Polygon) else "polyline"} points="{points}" {paint}/>'


def _label(label: Label, height: float) -> str:
    size = label.size * _TYPE_SCALE
    return (
        f'<text x="{label.x:.1f}" y="{height - label.y + size * 0.35:.1f}" font-size="{size:.2f}" '
        f'text-anchor="{_ANCHORS[label.align]}" fill="{_hex(label.colour)}">'
        f"{escape(str(label.text))}</text>"
    )


def _hex(colour: Color) -> str:
    return "#" + "".join(f"{round(part * 255):02x}" for part in colour.rgb())
