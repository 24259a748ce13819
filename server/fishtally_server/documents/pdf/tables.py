"""Tables on paper: rules rather than boxes, with the headings repeated on every page."""

from dataclasses import replace
from typing import NamedTuple

from fishtally_server.documents import inks
from fishtally_server.documents.blocks import Cell, Column, Table
from fishtally_server.documents.pdf import styles
from fishtally_server.documents.pdf.columns import MARK_SCALE, Fit, fit, is_bold, mark_width
from fishtally_server.documents.pdf.pages import Strip, hanging_strips, text_strips
from fishtally_server.documents.pdf.pen import Pen, Style

Rows = list[tuple[str, list[Cell]]]
_MOST_LINES = 12  # a deeper row may go on over the page
_SHORT_TABLE = 8  # rows; such a table is not divided


class _SetCell(NamedTuple):
    x: float
    lines: list[str]
    style: Style
    align: str
    mark: str


def table_strips(table: Table, room: float) -> list[Strip]:
    columns, rows = table.full_columns(), table.full_rows()
    strips: list[Strip] = []
    if rows and columns:
        parts = fit(columns, [row for row in rows if row[0] != "group"], room)
        for number, part in enumerate(parts, start=1):
            suffix = f" (part {number} of {len(parts)})" if len(parts) > 1 else ""
            caption = f"{table.caption}{suffix}".strip()
            strips += _Setter(columns, rows, part).strips(caption, room)
    else:
        strips += caption_strips(table.caption, room)
        strips += text_strips(table.empty, styles.ASIDE, room)
        strips[0].before = styles.BLOCK_GAP if table.caption else 6
    for number, note in enumerate(table.notes):
        strips[-1].keep = strips[-1].keep or number < 3
        indent = max(12, styles.NOTE.width(note.mark) + 6) if note.mark else 0
        before = 1 if number else 5
        strips += hanging_strips(
            note.mark, note.text, styles.NOTE, room, indent=indent, before=before
        )
    return strips


def caption_strips(caption: str, room: float) -> list[Strip]:
    if not caption:
        return []
    strips = text_strips(caption, styles.CAPTION, room, before=styles.BLOCK_GAP, keep=True)
    strips[-1].height += 3
    return strips


class _Setter:
    def __init__(self, columns: list[Column], rows: Rows, part: Fit) -> None:
        self._columns, self._rows, self._part = columns, rows, part
        self._width = sum(part.widths)
        self._style = Style(part.size, part.size * 1.22)
        self._air = part.size * 0.3
        # Marks hang outside a column of numbers, so that its digits still line up.
        self._gutters = {
            i: max(
                (mark_width(cells[i], part.size) for kind, cells in rows if kind != "group"),
                default=0,
            )
            for i in part.columns
        }

    def strips(self, caption: str, room: float) -> list[Strip]:
        header = self._row("header", [Cell(column.heading) for column in self._columns])
        continued = caption_strips(caption and f"{caption}, continued", room)
        strips = [*caption_strips(caption, room), *header]
        strips[0].before = styles.BLOCK_GAP if caption else 10
        for strip in header:
            strip.keep = True

        group: list[Strip] = []
        last = len(self._rows) - 1
        kinds = [kind for kind, _ in self._rows] + ["end"]
        for number, (kind, cells) in enumerate(self._rows):
            # A total right after another sums more than the group above it.
            if kind == "group" or kinds[number - 1] == "total":
                group = []
            row = self._row(kind, cells, above=kinds[number + 1])
            for strip in row:
                strip.heads = (*continued, *header, *group)
            row[-1].keep = number < last and (
                kind == "group"
                or kinds[number + 1] == "total"
                or number in (0, last - 1)
                or last < _SHORT_TABLE
            )
            if kind == "group":
                group = self._row(kind, [Cell(f"{cells[0].text}, continued")])
            strips += row
        return strips

    def _row(self, kind: str, cells: list[Cell], above: str = "body") -> list[Strip]:
        placed = self._place(kind, cells)
        depth = max(len(cell.lines) for cell in placed)
        if kind == "header":
            placed = [c._replace(lines=[""] * (depth - len(c.lines)) + c.lines) for c in placed]
        return [
            self._strip(kind, placed, start, min(start + _MOST_LINES, depth), depth, above)
            for start in range(0, depth, _MOST_LINES)
        ]

    def _place(self, kind: str, cells: list[Cell]) -> list[_SetCell]:
        padding = self._part.padding
        if kind == "group":
            style = replace(self._style, bold=True, colour=inks.BRAND)
            lines = style.wrap(cells[0].text, self._width - 4 * padding)
            return [_SetCell(padding, lines, style, "left", cells[0].mark)]
        placed: list[_SetCell] = []
        left = 0.0
        for i, width in zip(self._part.columns, self._part.widths, strict=True):
            cell, align = cells[i], self._columns[i].align
            bold = kind == "header" or is_bold(kind, cell)
            colour = inks.NAMED.get(cell.emphasis or "", inks.INK)
            style = Style(self._style.size, self._style.leading, bold, colour)
            gutter = 0 if kind == "header" else self._gutters[i]
            # Words stand off from a column of numbers to their left.
            follows_numbers = bool(placed) and placed[-1].align == "right"
            indent = self._part.spare / 2 if follows_numbers and align == "left" else 0
            lines = style.wrap(cell.text, width - 2 * padding - gutter - indent)
            right = width - padding - max(0, self._gutters[i] - padding)
            x = {"left": padding + indent, "center": width / 2, "right": right}[align]
            placed.append(_SetCell(left + x, lines, style, align, cell.mark))
            left += width
        return placed

    def _strip(
        self, kind: str, cells: list[_SetCell], start: int, stop: int, depth: int, above: str
    ) -> Strip:
        head = self._air * (2 if kind == "group" else 1) if start == 0 else 0
        height = head + (stop - start) * self._style.leading + (self._air if stop == depth else 0)

        def draw(pen: Pen, top: float) -> None:
            if kind == "total":
                pen.box(0, top + 0.35, self._width, height - 0.35, inks.PAPER)
            for cell in cells:
                pen.lines(cell.x, top + head, cell.lines[start:stop], cell.style, cell.align)
                if cell.mark and start < len(cell.lines) <= stop:
                    line = len(cell.lines) - 1 - start
                    _mark(pen, top + head + line * self._style.leading, cell)
            if kind == "header" and start == 0:
                pen.rule(top, self._width, 0.9, inks.BRAND)
            if stop < depth:
                return
            if kind == "header" or above in ("total", "end"):
                pen.rule(top + height, self._width, 0.6, inks.BRAND)
            else:
                pen.rule(top + height, self._width, 0.4, inks.LINE)

        return Strip(height, draw)


def _mark(pen: Pen, top: float, cell: _SetCell) -> None:
    size = cell.style.size
    beyond = {"left": 1, "center": 0.5, "right": 0}[cell.align] * cell.style.width(cell.lines[-1])
    style = Style(size * MARK_SCALE, cell.style.leading)
    pen.text(cell.x + beyond + size / 10, top - size / 4, cell.mark, style)
