"""One result, many views: describe it once as blocks, then render them for paper or screen.

    from fishtally_server.documents import Column, Document, Heading, Row, Table, formats
    from fishtally_server.documents.html import render_html
    from fishtally_server.documents.pdf import render_pdf
    from fishtally_server.documents.terminal import print_blocks

    blocks = [
        Heading("Fish by river"),
        Table(
            ["River", Column("Fish", "right"), Column("90% interval", "right")],
            [["Rivière Bleue", formats.estimate(7389.2, se=910), formats.interval(6021, 9068)]],
        ),
    ]
    render_pdf(Document(title="July 2016", blocks=blocks, data_version=412))  # bytes
    render_html(blocks)  # markup for a console page that links document.css
    print_blocks(blocks)  # the command line

The renderers are imported from their own modules, so that building blocks loads nothing heavy.
"""

from fishtally_server.documents import formats
from fishtally_server.documents.blocks import (
    Bar,
    BarChart,
    BarSeries,
    Block,
    Bullets,
    Cell,
    Column,
    Document,
    Figure,
    Figures,
    Goal,
    Heading,
    LineChart,
    Note,
    Notice,
    Notices,
    PageBreak,
    Paragraph,
    Point,
    Row,
    Series,
    Severity,
    Table,
    right,
)

__all__ = [
    "Bar",
    "BarChart",
    "BarSeries",
    "Block",
    "Bullets",
    "Cell",
    "Column",
    "Document",
    "Figure",
    "Figures",
    "Goal",
    "Heading",
    "LineChart",
    "Note",
    "Notice",
    "Notices",
    "PageBreak",
    "Paragraph",
    "Point",
    "Row",
    "Series",
    "Severity",
    "Table",
    "formats",
    "right",
]
