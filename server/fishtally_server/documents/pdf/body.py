"""Each kind of block, cut into strips for the page."""

import math
from collections.abc import Sequence
from dataclasses import replace

from fishtally_server.documents import inks
from fishtally_server.documents.blocks import (
    SEVERITY_WORDS,
    BarChart,
    Block,
    Bullets,
    Figure,
    Figures,
    Heading,
    LineChart,
    Notice,
    Notices,
    PageBreak,
    Paragraph,
    Table,
)
from fishtally_server.documents.charts import draw_chart
from fishtally_server.documents.pdf import styles
from fishtally_server.documents.pdf.pages import Strip, hanging_strips, text_strips
from fishtally_server.documents.pdf.pen import Pen
from fishtally_server.documents.pdf.tables import caption_strips, table_strips

_PARAGRAPHS = {"body": styles.BODY, "lead": styles.LEAD, "note": styles.NOTE}
_CARD_GAP, _CARD_PADDING = 8, 10


def body_strips(blocks: Sequence[Block], room: float, depth: float) -> list[Strip]:
    strips: list[Strip] = []
    new_page, previous = False, None
    for block in blocks:
        if isinstance(block, PageBreak):
            new_page = True
        elif cut := _strips(block, room, depth):
            cut[0].new_page, new_page = new_page, False
            if isinstance(previous, Heading):
                cut[0].before = min(cut[0].before, 7)
            elif isinstance(previous, Table | Figures | Notices | BarChart | LineChart):
                cut[0].before = max(cut[0].before, 11)
            elif isinstance(previous, Paragraph) and previous.text.endswith(":"):
                strips[-1].keep = True
            strips += cut
            previous = block
    return strips


def _strips(block: Block, room: float, depth: float) -> list[Strip]:
    measure = min(room, styles.MEASURE)
    match block:
        case Heading():
            return _heading(block, room)
        case Paragraph():
            return text_strips(block.text, _PARAGRAPHS[block.style], measure, before=7)
        case Bullets():
            return _bullets(block, measure)
        case Figures():
            return _figures(block.items, room)
        case Notices(items=items, empty=empty) if not items:
            return text_strips(empty, styles.ASIDE, room, before=7) if empty else []
        case Notices():
            strips = [strip for each in block.gravest_first() for strip in _notice(each, room)]
            strips[0].before = 11
            return strips
        case Table():
            return table_strips(block, room)
        case BarChart() | LineChart():
            return _chart(block, room, depth)
    raise TypeError(f"a document cannot hold a {type(block).__name__}")


def _heading(heading: Heading, room: float) -> list[Strip]:
    before = 22 if heading.level == 1 else 16
    style = styles.HEADINGS[heading.level]
    strips = text_strips(heading.text, style, room, before=before, keep=True)
    first_line = strips[0].draw

    def draw(pen: Pen, top: float) -> None:
        pen.bookmark(top, heading.text, heading.level)
        first_line(pen, top)

    strips[0].draw = draw
    return strips


def _bullets(bullets: Bullets, room: float) -> list[Strip]:
    indent = styles.BODY.width(f"{len(bullets.items)}.") + 9 if bullets.numbered else 14
    strips: list[Strip] = []
    for number, item in enumerate(bullets.items, start=1):
        label = f"{number}." if bullets.numbered else "•"
        before = 3 if strips else 6
        strips += hanging_strips(label, item, styles.BODY, room, indent=indent, before=before)
    return strips


def _figures(figures: Sequence[Figure], room: float) -> list[Strip]:
    if not figures:
        return []
    rows = math.ceil(len(figures) / (room // 125))
    across = max(2, math.ceil(len(figures) / rows))
    width = (room - _CARD_GAP * (across - 1)) / across
    return [
        _cards(figures[start : start + across], width, _CARD_GAP if start else 14)
        for start in range(0, len(figures), across)
    ]


def _cards(figures: Sequence[Figure], width: float, before: float) -> Strip:
    inner = width - 2 * _CARD_PADDING
    # Numbers share one size, the largest at which all fit. Words such as "unknown" are quieter.
    numbers = [figure.value for figure in figures if any(map(str.isdigit, figure.value))]
    widest = max([1, *map(styles.FIGURE.width, numbers)])
    size = styles.FIGURE.size * min(1, inner / widest - 0.01)
    large = replace(styles.FIGURE, size=max(13, size), leading=max(13, size) + 5)
    wordy = replace(styles.FIGURE, size=13, leading=17)

    labels = [styles.SMALL_BOLD.wrap(figure.label, inner) for figure in figures]
    label_depth = max(map(len, labels)) * styles.SMALL_BOLD.leading
    cards = [
        [
            (line, style)
            for text, style in (
                (figure.value, large if figure.value in numbers else wordy),
                (figure.unit, styles.SMALL),
                (figure.interval, styles.INTERVAL),
            )
            if text
            for line in style.wrap(text, inner)
        ]
        for figure in figures
    ]
    depth = max(sum(style.leading for _, style in card) for card in cards)
    height = label_depth + depth + 2 * _CARD_PADDING - 2

    def draw(pen: Pen, top: float) -> None:
        for number, (label, card) in enumerate(zip(labels, cards, strict=True)):
            left, y = number * (width + _CARD_GAP), top + _CARD_PADDING - 1
            pen.box(left, top, width, height, inks.PAPER)
            pen.lines(left + _CARD_PADDING, y, label, styles.SMALL_BOLD)
            y += label_depth
            for line, style in card:
                pen.text(left + _CARD_PADDING, y, line, style)
                y += style.leading

    return Strip(height, draw, before)


def _notice(notice: Notice, room: float) -> list[Strip]:
    colour, indent, padding = inks.NAMED[notice.severity], 56, 5
    lines = [
        (line, style)
        for text, style in ((notice.title, styles.SMALL_BOLD), (notice.text, styles.SMALL))
        if text
        for line in style.wrap(text, room - indent - 8)
    ]

    def strip(start: int) -> Strip:
        chunk = lines[start : start + 10]
        height = len(chunk) * styles.SMALL.leading + 2 * padding

        def draw(pen: Pen, top: float) -> None:
            pen.box(0, top, room, height, inks.tint(colour, 0.07))
            pen.box(0, top, 2, height, colour)
            if start == 0:
                word = SEVERITY_WORDS[notice.severity]
                pen.text(9, top + padding, word, replace(styles.SMALL_BOLD, colour=colour))
            for number, (line, style) in enumerate(chunk):
                pen.text(indent, top + padding + number * style.leading, line, style)

        return Strip(height, draw, before=0 if start else 4)

    return [strip(start) for start in range(0, max(1, len(lines)), 10)]


def _chart(chart: BarChart | LineChart, room: float, depth: float) -> list[Strip]:
    strips = caption_strips(chart.title, room)
    sheet = draw_chart(chart, room, tallest=depth - 110)
    if sheet is None:
        return strips + text_strips(chart.empty, styles.ASIDE, room)
    strips.append(Strip(sheet.height, lambda pen, top: pen.chart(top, sheet)))
    if chart.note:
        strips[-1].keep = True
        strips += text_strips(chart.note, styles.NOTE, room, before=3)
    return strips
