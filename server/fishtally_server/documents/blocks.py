"""What a document is made of. Every string is plain text, and stays text in every view."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import date, datetime
from typing import Literal

Severity = Literal["info", "good", "warn", "bad"]
# Colour alone would be lost on a photocopy or a screen reader.
SEVERITY_WORDS = {"bad": "Problem", "warn": "Caution", "info": "Note", "good": "Good"}


@dataclass(frozen=True)
class Heading:
    """Level 1 opens a part of the document; level 2 divides it."""

    text: str
    level: Literal[1, 2] = 1


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: Literal["body", "lead", "note"] = "body"


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]
    numbered: bool = False


@dataclass(frozen=True)
class PageBreak:
    """Starts a new page of a PDF. Other views ignore it."""


@dataclass(frozen=True)
class Figure:
    """A headline number: Figure("Effort", "43,800", "angler-hours", "90% interval 38,100 to…")."""

    label: str
    value: str
    unit: str = ""
    interval: str = ""
    link: str = ""


@dataclass(frozen=True)
class Figures:
    items: Sequence[Figure]


@dataclass(frozen=True)
class Notice:
    text: str
    severity: Severity = "warn"
    title: str = ""
    link: str = ""


@dataclass(frozen=True)
class Notices:
    """Flags in plain words, shown gravest first. `empty` is said when there are none."""

    items: Sequence[Notice]
    empty: str = ""

    def gravest_first(self) -> list[Notice]:
        order = list(SEVERITY_WORDS)
        return sorted(self.items, key=lambda notice: order.index(notice.severity))


@dataclass(frozen=True)
class Column:
    """Align numbers right: they then keep to one line, and their digits line up."""

    heading: str
    align: Literal["left", "right", "center"] = "left"


def right(*headings: str) -> list[str | Column]:
    """Columns of numbers."""
    return [Column(heading, "right") for heading in headings]


@dataclass(frozen=True)
class Cell:
    """`mark` points to one of the table's notes. Only the console follows `link`."""

    text: str
    link: str = ""
    emphasis: Literal["strong", "muted", "good", "warn", "bad"] | None = None
    mark: str = ""


@dataclass(frozen=True)
class Row:
    """A "group" row has one cell, which names the rows beneath it."""

    cells: Sequence[str | Cell]
    kind: Literal["body", "total", "group"] = "body"


@dataclass(frozen=True)
class Note:
    """Printed under a table; with a `mark`, it explains the cells that carry that mark."""

    text: str
    mark: str = ""


@dataclass(frozen=True)
class Table:
    """A bare string does for a left-aligned Column or a plain Cell, and a list for a body Row."""

    columns: Sequence[str | Column]
    rows: Sequence[Row | Sequence[str | Cell]]
    _: KW_ONLY
    caption: str = ""
    notes: Sequence[Note] = ()
    empty: str = "Nothing to show."

    def __post_init__(self) -> None:
        for number, row in enumerate(self.rows, start=1):
            whole = row if isinstance(row, Row) else Row(row)
            expected = 1 if whole.kind == "group" else len(self.columns)
            if len(whole.cells) != expected:
                raise ValueError(
                    f"table {self.caption!r} row {number}: {len(whole.cells)} cells, not {expected}"
                )

    def full_columns(self) -> list[Column]:
        return [Column(column) if isinstance(column, str) else column for column in self.columns]

    def full_rows(self) -> list[tuple[str, list[Cell]]]:
        """Each row's kind and cells, with the shorthand spelt out."""
        rows = (row if isinstance(row, Row) else Row(row) for row in self.rows)
        return [
            (row.kind, [Cell(cell) if isinstance(cell, str) else cell for cell in row.cells])
            for row in rows
        ]


@dataclass(frozen=True)
class Goal:
    """A line at `low` across a chart, or with `high` a band."""

    label: str
    low: float
    high: float | None = None


@dataclass(frozen=True)
class Bar:
    """None is unknown, and is labelled so. A `low` with no finite `high` is open above."""

    value: float | None
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class BarSeries:
    """One bar for each of the chart's categories. A bare number is a Bar with no interval."""

    name: str
    bars: Sequence[Bar | float | None]

    def full_bars(self) -> list[Bar]:
        return [bar if isinstance(bar, Bar) else Bar(bar) for bar in self.bars]


@dataclass(frozen=True)
class Point:
    """A `y` of None leaves a gap in the line. `low` and `high` work as they do for a Bar."""

    x: float | date
    y: float | None
    low: float | None = None
    high: float | None = None
    style: Literal["plain", "hollow", "highlight"] = "plain"


@dataclass(frozen=True)
class Series:
    """Points joined by a "line" or "dashed" line, left as "points", or stood up as "columns".

    A "band" shades from each point's `low` to its `high`, with a line through any `y`; the other
    styles draw those limits as whiskers. A scatter with its fit is "points" and a two-point "line".
    """

    name: str
    points: Sequence[Point]
    style: Literal["line", "dashed", "points", "columns", "band"] = "line"


@dataclass(frozen=True, kw_only=True)
class Chart:
    """What BarChart and LineChart share. `description` is for those who cannot see the chart."""

    title: str
    value_label: str = ""
    description: str = ""
    note: str = ""
    goals: Sequence[Goal] = ()
    percent: bool = False
    """The values are shares of 1, and the axis shows them as percentages."""
    empty: str = "Nothing to chart yet."


@dataclass(frozen=True, kw_only=True)
class BarChart(Chart):
    """Stacked bars show no intervals, as those of the parts do not add up."""

    categories: Sequence[str]
    series: Sequence[BarSeries]
    stacked: bool = False
    horizontal: bool = False

    def __post_init__(self) -> None:
        for series in self.series:
            if len(series.bars) != len(self.categories):
                raise ValueError(
                    f"chart {self.title!r}, series {series.name!r}: {len(series.bars)} bars "
                    f"for {len(self.categories)} categories"
                )


@dataclass(frozen=True, kw_only=True)
class LineChart(Chart):
    """Series over dates, years or any other number."""

    series: Sequence[Series]
    x_label: str = ""
    from_zero: bool = True
    hollow_label: str = ""
    """What hollow points mean, for the legend; `highlight_label` likewise."""
    highlight_label: str = ""

    def __post_init__(self) -> None:
        if len({isinstance(p.x, date) for series in self.series for p in series.points}) > 1:
            raise ValueError(f"chart {self.title!r}: x mixes dates and numbers")


Block = Heading | Paragraph | Bullets | PageBreak | Figures | Notices | Table | BarChart | LineChart


@dataclass(frozen=True, kw_only=True)
class Document:
    """`made_at` is printed in its own time zone. `status` is e.g. "Draft" or "Signed off"."""

    title: str
    blocks: Sequence[Block]
    subtitle: str = ""
    project: str = ""
    agency: str = ""
    data_version: int | str | None = None
    made_at: datetime | None = None
    simulated: bool = False
    status: str = ""
    landscape: bool = False
    paper: Literal["letter", "a4"] = "letter"
