"""Blocks as text for the command line. Charts are put into words."""

import re
from collections.abc import Iterable

from rich import box
from rich.console import Console, RenderableType
from rich.measure import Measurement
from rich.table import Table as Grid
from rich.text import Text

from fishtally_server.documents.blocks import (
    SEVERITY_WORDS,
    BarChart,
    Block,
    Bullets,
    Cell,
    Column,
    Figures,
    Heading,
    LineChart,
    Notices,
    PageBreak,
    Paragraph,
    Table,
)
from fishtally_server.documents.charts.description import describe

_STYLES = {
    "strong": "bold", "muted": "dim", "note": "dim",
    "info": "cyan", "good": "green", "warn": "yellow", "bad": "red",
}  # fmt: skip
# Names come from imported files, and must not be able to drive the terminal.
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_ASCII_SIGNS = {"−": "-", "≥": ">=", "≤": "<=", "±": "+/-", "•": "*", "–": "-", "χ": "chi"}


def print_blocks(blocks: Iterable[Block], console: Console | None = None) -> None:
    """Prints to standard output. A table too wide for the window runs on: no number is cut."""
    printer = _Printer(console or Console())
    previous = None
    for block in blocks:
        if parts := printer.parts(block):
            if previous and not isinstance(previous, Heading):
                printer.console.print()
            for part in parts:
                printer.console.print(part, crop=False)
            previous = block


class _Printer:
    def __init__(self, console: Console) -> None:
        self.console = console

    def parts(self, block: Block) -> list[RenderableType]:
        match block:
            case Heading():
                return [self._text(block.text, "bold underline" if block.level == 1 else "bold")]
            case Paragraph():
                return [self._text(block.text, _STYLES.get(block.style, ""))]
            case Bullets():
                return self._hanging(
                    (self._text(f"{number}." if block.numbered else "•"), self._text(item))
                    for number, item in enumerate(block.items, start=1)
                )
            case PageBreak():
                return []
            case Figures():
                return self._figures(block)
            case Notices():
                return self._notices(block)
            case Table():
                return self._table(block)
            case BarChart() | LineChart():
                return [self._text(block.title, "bold"), self._text(describe(block))]
        raise TypeError(f"a document cannot hold a {type(block).__name__}")

    def _text(self, text: str, style: str = "") -> Text:
        """Output redirected on Windows may be in a code page that lacks some characters."""
        text, encoding = _CONTROLS.sub("?", text), self.console.encoding
        if not encoding.startswith("utf"):
            text = text.translate(str.maketrans(_ASCII_SIGNS))
        return Text(text.encode(encoding, "replace").decode(encoding), style)

    def _hanging(self, rows: Iterable[tuple[Text, Text]]) -> list[RenderableType]:
        grid = Grid.grid(padding=(0, 1))
        grid.add_column(overflow="fold")
        grid.add_column(overflow="fold")
        for row in rows:
            grid.add_row(*row)
        return [grid] if grid.row_count else []

    def _figures(self, figures: Figures) -> list[RenderableType]:
        return self._hanging(
            (
                self._text(f"{figure.label}:"),
                Text.assemble(
                    self._text(figure.value, "bold"),
                    self._text(figure.unit and f" {figure.unit}"),
                    self._text(figure.interval and f" ({figure.interval})"),
                ),
            )
            for figure in figures.items
        )

    def _notices(self, notices: Notices) -> list[RenderableType]:
        if not notices.items:
            return [self._text(notices.empty)] if notices.empty else []
        return self._hanging(
            (
                self._text(f"{SEVERITY_WORDS[notice.severity]}:", _STYLES[notice.severity]),
                self._text("\n".join(filter(None, (notice.title, notice.text)))),
            )
            for notice in notices.gravest_first()
        )

    def _table(self, table: Table) -> list[RenderableType]:
        caption = [self._text(table.caption, "bold")] if table.caption else []
        notes = [
            self._text(f"[{note.mark}] {note.text}" if note.mark else note.text, "dim")
            for note in table.notes
        ]
        return [*caption, self._grid(table) if table.rows else self._text(table.empty), *notes]

    def _grid(self, table: Table) -> Grid:
        grid = Grid(box=box.HORIZONTALS, show_edge=False, pad_edge=False, collapse_padding=True)
        rows = table.full_rows()
        columns = table.full_columns()
        texts = [list(map(self._cell, cells, columns)) for _, cells in rows]
        least = []
        for i, column in enumerate(columns):
            heading = self._text(column.heading)
            sizes = [self._measure(row[i]) for row in texts if i < len(row)]
            # Numbers and short names stay on one line; prose wraps.
            unbroken = 40 if column.align == "right" else 20
            cells = [max(size.minimum, min(size.maximum, unbroken)) for size in sizes]
            least.append(max(1, self._measure(heading).minimum, *cells))
            most = max(least[-1], heading.cell_len, *(size.maximum for size in sizes))
            grid.add_column(heading, justify=column.align, overflow="fold", width=most)
        self._narrow(grid, least)
        for (kind, _), row in zip(rows, texts, strict=True):
            if kind != "body" and grid.row_count:
                grid.add_section()
            grid.add_row(*row, style="" if kind == "body" else "bold")
        return grid

    def _narrow(self, grid: Grid, least: list[int]) -> None:
        widths = [column.width or 1 for column in grid.columns]
        gaps = 2 * (len(widths) - 1)
        while sum(widths) + gaps > self.console.width and widths != least:
            widths[max(range(len(widths)), key=lambda i: widths[i] - least[i])] -= 1
        for column, width in zip(grid.columns, widths, strict=True):
            column.width = width
        grid.width = sum(widths) + gaps

    def _measure(self, text: Text) -> Measurement:
        return Measurement.get(self.console, self.console.options.update_width(200), text)

    def _cell(self, cell: Cell, column: Column) -> Text:
        text = cell.text
        if cell.mark:  # before a number, so that its digits still line up
            text = f"[{cell.mark}] {text}" if column.align == "right" else f"{text} [{cell.mark}]"
        return self._text(text, _STYLES.get(cell.emphasis or "", ""))
