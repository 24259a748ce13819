"""Blocks as markup for a console page, which must link the stylesheet document.css."""

import re
from collections.abc import Iterable

from markupsafe import Markup, escape

from fishtally_server.documents.blocks import (
    SEVERITY_WORDS,
    BarChart,
    Block,
    Bullets,
    Cell,
    Column,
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
from fishtally_server.documents.charts.description import describe
from fishtally_server.documents.charts.svg import svg

# A chart shrunk to fit a phone cannot be read, so each is laid out twice and the stylesheet picks.
_CHART_WIDTHS = {"wide": 520, "narrow": 205}
_WEB_LINK = re.compile(r"https?://|[^:]*([/?#]|$)", re.IGNORECASE)
_ALIGNMENTS = {"left": "", "right": "number", "center": "center"}


def render_html(blocks: Iterable[Block]) -> Markup:
    """Headings start at <h2>, beneath the page's own title."""
    return Markup(_tag("div", *map(_block, blocks), class_="document"))


class _Written(str):
    """HTML written here. Any other string is text, even one that a template has marked safe."""


def _join(parts: Iterable[str]) -> _Written:
    return _Written("".join(p if isinstance(p, _Written) else escape(str(p)) for p in parts))


def _tag(name: str, *children: str, **attributes: str) -> _Written:
    """Empty attributes are left out."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(str(value))}"'
        for key, value in attributes.items()
        if value
    )
    return _Written(f"<{name}{written}>{_join(children)}</{name}>")


def _optional(name: str, text: str, css_class: str = "") -> str:
    return _tag(name, text, class_=css_class) if text else ""


def _linked(text: str, link: str) -> str:
    return _tag("a", text, href=link) if text and link and _WEB_LINK.match(link) else text


def _block(block: Block) -> str:
    match block:
        case Heading():
            return _tag(f"h{block.level + 1}", block.text)
        case Paragraph():
            return _tag("p", block.text, class_="" if block.style == "body" else block.style)
        case Bullets():
            items = [_tag("li", item) for item in block.items]
            return _tag("ol" if block.numbered else "ul", *items) if items else ""
        case PageBreak():
            return ""
        case Figures():
            return _tag("dl", *map(_figure, block.items), class_="figures") if block.items else ""
        case Notices():
            notices = _join(map(_notice, block.gravest_first()))
            return notices or _optional("p", block.empty, "nothing")
        case Table():
            return _table(block)
        case BarChart() | LineChart():
            return _chart(block)
    raise TypeError(f"a document cannot hold a {type(block).__name__}")


def _figure(figure: Figure) -> _Written:
    value = _tag("strong", _linked(figure.value, figure.link))
    return _tag(
        "div",
        _tag("dt", figure.label),
        _tag("dd", value, " ", _optional("span", figure.unit, "unit")),
        _optional("dd", figure.interval, "interval"),
    )


def _notice(notice: Notice) -> _Written:
    word = _tag("span", f"{SEVERITY_WORDS[notice.severity]}:", class_="severity")
    if notice.title:
        title = _tag("strong", _linked(notice.title, notice.link))
        words = [title, _Written(" <br>"), notice.text]
    else:
        words = [_linked(notice.text, notice.link)]
    return _tag("p", word, " ", *words, class_=f"notice {notice.severity}")


def _table(table: Table) -> _Written:
    columns, rows = table.full_columns(), table.full_rows()
    notes = [
        _tag("p", _optional("sup", note.mark), " " * bool(note.mark), note.text, class_="note")
        for note in table.notes
    ]
    if not rows:
        caption = _optional("p", table.caption, "caption")
        return _join([caption, _tag("p", table.empty, class_="nothing"), *notes])

    headings = [
        _tag("th", column.heading, scope="col", class_=_ALIGNMENTS[column.align])
        if column.heading
        else _tag("td")
        for column in columns
    ]
    bodies: list[list[str]] = [[]]
    for kind, cells in rows:
        if kind == "group":
            span = str(len(columns))
            bodies.append([])
            shown = [_tag("th", _content(cells[0]), scope="rowgroup", colspan=span)]
        else:
            shown = [_cell(cell, columns[i], first=i == 0) for i, cell in enumerate(cells)]
        bodies[-1].append(_tag("tr", *shown, class_="" if kind == "body" else kind))
    markup = _tag(
        "table",
        _optional("caption", table.caption),
        _tag("thead", _tag("tr", *headings)),
        *(_tag("tbody", *body) for body in bodies if body),
        class_="data",
    )
    # A group rather than a region, as landmarks on one page may not share a name.
    name = table.caption or f"Table of {', '.join(c.heading for c in columns[:3])}"
    few = len(columns) <= 3 and all(len(cell.text) <= 32 for _, cells in rows for cell in cells)
    classes = "table-scroll slim" if few else "table-scroll"
    scroll = _tag("div", markup, class_=classes, role="group", tabindex="0", aria_label=name)
    return _join([scroll, *notes])


def _cell(cell: Cell, column: Column, *, first: bool) -> _Written:
    length = "prose" if len(cell.text) > 32 else "brief" if len(cell.text) <= 16 else ""
    shape = _ALIGNMENTS[column.align] or length
    classes = " ".join(filter(None, (shape, cell.emphasis)))
    if first and cell.text.strip():
        return _tag("th", _content(cell), scope="row", class_=classes)
    return _tag("td", _content(cell), class_=classes)


def _content(cell: Cell) -> _Written:
    return _join([_linked(cell.text, cell.link), _optional("sup", cell.mark)])


def _chart(chart: BarChart | LineChart) -> _Written:
    description = f"{chart.title}. {describe(chart)}"
    pictures = [
        _Written(svg(sheet, description, name))
        for name, width in _CHART_WIDTHS.items()
        if (sheet := draw_chart(chart, width))
    ]
    return _tag(
        "figure",
        _optional("figcaption", chart.title),
        *(pictures or [_tag("p", chart.empty, class_="nothing")]),
        _optional("p", chart.note if pictures else "", "note"),
        class_="chart",
    )
