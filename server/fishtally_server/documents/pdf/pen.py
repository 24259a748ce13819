"""Marks on a PDF page, in points from the top left corner of the text area."""

from dataclasses import dataclass
from typing import Any

from reportlab import rl_config
from reportlab.graphics import renderPDF
from reportlab.lib.colors import Color
from reportlab.pdfgen.canvas import Canvas

from fishtally_server.documents import inks, typeface
from fishtally_server.documents.charts.sheet import Sheet
from fishtally_server.documents.pdf.fonts import EmbeddedFont

rl_config.useA85 = 0  # spelling streams in ASCII is slow, and makes the file a quarter larger

_ANCHORS = {"left": 0.0, "center": 0.5, "right": 1.0}


@dataclass(frozen=True)
class Style:
    size: float
    leading: float
    bold: bool = False
    colour: Color = inks.INK

    @property
    def baseline(self) -> float:
        """How far below the top of a line its baseline lies, with capitals centred."""
        return self.leading / 2 + self.size * 0.33

    def wrap(self, text: str, room: float) -> list[str]:
        return typeface.wrap(text, room, self.size, self.bold)

    def shorten(self, text: str, room: float) -> str:
        return typeface.shorten(text, room, self.size, self.bold)[0]

    def width(self, text: str) -> float:
        return typeface.width(text, self.size, self.bold)


class Pen:
    def __init__(self, canvas: Canvas, left: float, top: float) -> None:
        self._canvas: Any = canvas
        self._left, self._top = left, top
        self._fonts = {bold: EmbeddedFont(bold) for bold in (False, True)}
        self._bookmarks = 0
        self._has_part = False

    def text(self, x: float, top: float, text: str, style: Style, align: str = "left") -> None:
        if not text:
            return
        font = self._fonts[style.bold]
        x += self._left - style.width(text) * _ANCHORS[align]
        y = self._top - top - style.baseline
        self._canvas.addLiteral(
            f"{_rgb(style.colour)} rg BT /{font.name} 1 Tf "
            f"{style.size:g} 0 0 {style.size:g} {x:.2f} {y:.2f} Tm {font.show(text)} ET"
        )

    def lines(
        self, x: float, top: float, lines: list[str], style: Style, align: str = "left"
    ) -> None:
        for number, line in enumerate(lines):
            self.text(x, top + number * style.leading, line, style, align)

    def box(self, x: float, top: float, width: float, height: float, colour: Color) -> None:
        self._canvas.addLiteral(
            f"{_rgb(colour)} rg {self._left + x:.2f} {self._top - top - height:.2f} "
            f"{width:.2f} {height:.2f} re f"
        )

    def rule(self, top: float, width: float, weight: float, colour: Color) -> None:
        y = self._top - top
        self._canvas.addLiteral(
            f"{_rgb(colour)} RG {weight:g} w "
            f"{self._left:.2f} {y:.2f} m {self._left + width:.2f} {y:.2f} l S"
        )

    def chart(self, top: float, sheet: Sheet) -> None:
        renderPDF.draw(sheet.drawing, self._canvas, self._left, self._top - top - sheet.height)
        for label in sheet.labels:
            style = Style(label.size, 0, colour=label.colour)
            self.text(label.x, top + sheet.height - label.y, label.text, style, label.align)

    def bookmark(self, top: float, title: str, level: int) -> None:
        self._bookmarks += 1
        key = f"heading{self._bookmarks}"
        self._canvas.bookmarkHorizontalAbsolute(key, self._top - top + 12)
        self._canvas.addOutlineEntry(encodable(title), key, level - 1 if self._has_part else 0)
        self._has_part = self._has_part or level == 1

    def finish(self) -> bytes:
        for font in self._fonts.values():
            font.embed(self._canvas._doc)
        return bytes(self._canvas.getpdfdata())


def encodable(text: str) -> str:
    return text.encode(errors="replace").decode()


def _rgb(colour: Color) -> str:
    return f"{colour.red:.3f} {colour.green:.3f} {colour.blue:.3f}"
