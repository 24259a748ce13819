"""Fits a table to the page: by wrapping words, then by smaller type, and last in several parts.

A number is never cut or broken across lines.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fishtally_server.documents import typeface
from fishtally_server.documents.blocks import Cell, Column

MARK_SCALE = 0.75
# Type size and cell padding in points, and whether "120 to 340" may take two lines.
_SETTINGS = (
    (9.5, 6, False), (9, 5, False), (8.5, 4, False), (8, 3.5, False), (7.5, 3, False),
    (8, 3.5, True), (7.5, 3, True), (7, 2.5, True),
)  # fmt: skip
_LONGEST_WORD = 14  # ems; anything longer is an address or an id, and may be cut
_NARROWEST_PROSE = 8


@dataclass(frozen=True)
class Fit:
    """The columns, by position, that are printed side by side."""

    columns: list[int]
    widths: list[float]
    spare: float
    """How much of each width is more than the column needs."""
    size: float
    padding: float


class _Need(NamedTuple):
    """A column's width in ems: at the very least, to read well, with no cell wrapped, and with
    the heading unwrapped too."""

    least: float
    fair: float
    cells: float
    whole: float


def is_bold(kind: str, cell: Cell) -> bool:
    return kind == "total" or cell.emphasis in ("strong", "warn", "bad")


def mark_width(cell: Cell, size: float) -> float:
    return typeface.width(cell.mark, size * MARK_SCALE) + size / 10 if cell.mark else 0


def fit(columns: list[Column], rows: Sequence[tuple[str, list[Cell]]], room: float) -> list[Fit]:
    needs = [
        _need(column, {(cells[i], is_bold(kind, cells[i])) for kind, cells in rows})
        for i, column in enumerate(columns)
    ]

    def attempt(chosen: list[int], size: float, padding: float, tight: bool) -> Fit | None:
        floors = [(needs[i].least if tight else needs[i].fair) * size + 2 * padding for i in chosen]
        if sum(floors) > room:
            return None
        # A wrapped heading costs one line, and wrapped cells one in every row: cells come first.
        widths = _widen(floors, [needs[i].cells * size + 2 * padding for i in chosen], room)
        widths = _widen(widths, [needs[i].whole * size + 2 * padding for i in chosen], room)
        spare = (room - sum(widths)) / len(widths)
        if spare > 100:  # a few narrow columns spread across the page would lose the eye
            spare = 60
        return Fit(chosen, [width + spare for width in widths], spare, size, padding)

    everything = list(range(len(columns)))
    for setting in _SETTINGS:
        if whole := attempt(everything, *setting):
            return [whole]

    size, padding, _ = setting = _SETTINGS[3]
    parts = [[0]]
    for i in everything[1:]:
        if len(parts[-1]) > 1 and not attempt([*parts[-1], i], *setting):
            parts.append([0])
        parts[-1].append(i)
    # Even parts look better than full ones and a stub.
    each = math.ceil((len(columns) - 1) / len(parts)) or 1
    even = [[0, *everything[start : start + each]] for start in range(1, len(columns), each)]
    if even and all(attempt(part, *setting) for part in even):
        parts = even
    return [
        attempt(part, *setting) or Fit(part, [room / len(part)] * len(part), 0, size, padding)
        for part in parts
    ]


def _need(column: Column, cells: set[tuple[Cell, bool]]) -> _Need:
    word = whole = 0.0
    for cell, bold in cells:
        widths = [typeface.width(each, 1, bold) for each in typeface.words(cell.text)]
        word = max([word, *widths])
        whole = max(whole, typeface.unwrapped_width(cell.text, 1, bold))
    mark = max((mark_width(cell, 1) for cell, _ in cells), default=0)
    heading_word = max([1, *(typeface.width(w, 1, True) for w in typeface.words(column.heading))])
    heading = typeface.unwrapped_width(column.heading, 1, True)
    least = min(max(word + mark, heading_word), _LONGEST_WORD)
    unbroken = _LONGEST_WORD if column.align == "right" else max(_NARROWEST_PROSE, whole / 4)
    fair = max(least, min(whole + mark, unbroken, _LONGEST_WORD))
    return _Need(least, fair, max(fair, whole + mark), max(fair, whole + mark, heading))


def _widen(widths: list[float], wanted: list[float], room: float) -> list[float]:
    """Columns that need little get all they need; those of long text share the rest."""
    widths = list(widths)
    waiting = sorted(range(len(widths)), key=lambda i: wanted[i] - widths[i])
    for served, i in enumerate(waiting):
        share = (room - sum(widths)) / (len(waiting) - served)
        widths[i] = min(wanted[i], widths[i] + share)
    return widths
