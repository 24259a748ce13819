"""A document as a PDF that is ready to send."""

from dataclasses import replace
from typing import Any

from reportlab.lib.pagesizes import A4, LETTER
from reportlab.pdfgen.canvas import Canvas

from fishtally_server.documents import formats, inks
from fishtally_server.documents.blocks import Document
from fishtally_server.documents.pdf import styles
from fishtally_server.documents.pdf.body import body_strips
from fishtally_server.documents.pdf.pages import Strip, paginate, text_strips
from fishtally_server.documents.pdf.pen import Pen, Style, encodable

__all__ = ["render_pdf"]

_SIDE, _TOP, _BOTTOM = 54, 68, 62
_LABEL = Style(8.5, 15, bold=True, colour=inks.WHITE)


def render_pdf(document: Document) -> bytes:
    """The same document always gives the same bytes. Safe to call from several threads."""
    width, height = A4 if document.paper == "a4" else LETTER
    if document.landscape:
        width, height = height, width
    room, depth = width - 2 * _SIDE, height - _TOP - _BOTTOM
    pages = paginate(_masthead(document, room) + body_strips(document.blocks, room, depth), depth)

    canvas = Canvas("", pagesize=(width, height), invariant=True, pageCompression=1, lang="en")
    _describe(canvas, document)
    pen = Pen(canvas, _SIDE, height - _TOP)
    for number, page in enumerate(pages, start=1):
        _running_head(pen, document, room, first=number == 1)
        for top, strip in page:
            strip.draw(pen, top)
        _footer(pen, document, room, depth + 18, f"Page {number} of {len(pages)}")
        canvas.showPage()
    return pen.finish()


def _describe(canvas: Any, document: Document) -> None:
    canvas.setTitle(encodable(_joined(document.title, document.subtitle)))
    canvas.setAuthor(encodable(document.agency))
    canvas.setSubject(encodable(document.project))
    canvas.setCreator("Fishtally")
    if made_at := document.made_at:
        offset = f"{made_at:%z}"
        stamp = f"D:{made_at:%Y%m%d%H%M%S}" + (offset and f"{offset[:3]}'{offset[3:5]}'")
        canvas.setDateFormatter(lambda *_: stamp)


def _masthead(document: Document, room: float) -> list[Strip]:
    strips = text_strips(document.title, styles.TITLE, room)
    if document.subtitle:
        strips += text_strips(document.subtitle, styles.SUBTITLE, room, before=2)
    if document.project and document.project not in f"{document.title}\n{document.subtitle}":
        strips += text_strips(document.project, replace(styles.BODY, colour=inks.MUTED), room)
    strips.append(Strip(2, lambda pen, top: pen.rule(top, room, 1.5, inks.BRAND), before=10))
    return strips


def _running_head(pen: Pen, document: Document, room: float, *, first: bool) -> None:
    """Status and "Simulated data" go on every page, as pages get photocopied alone."""
    top, right = -32, room
    labels = ((document.status, inks.BRAND), ("Simulated data" * document.simulated, inks.BAD))
    for text, colour in labels:
        if text:
            text = _LABEL.shorten(text, room / 2)
            width = _LABEL.width(text) + 14
            pen.box(right - width, top, width, _LABEL.leading, colour)
            pen.text(right - 7, top, text, _LABEL, "right")
            right -= width + 5
    if first:
        text, style = document.agency, Style(10, _LABEL.leading, bold=True, colour=inks.MUTED)
    else:
        text = _joined(document.project, document.title, document.subtitle)
        style = replace(styles.NOTE, leading=_LABEL.leading)
    pen.text(0, top, style.shorten(text, right - 10), style)


def _footer(pen: Pen, document: Document, room: float, top: float, page: str) -> None:
    version = "" if document.data_version is None else f"Data version {document.data_version}"
    made = f"Made {formats.instant(document.made_at)}" if document.made_at else "Made"
    pen.rule(top, room, 0.4, inks.LINE)
    origin = styles.NOTE.shorten(_joined(version, f"{made} with Fishtally"), room - 80)
    pen.text(0, top + 4, origin, styles.NOTE)
    pen.text(room, top + 4, page, styles.NOTE, "right")


def _joined(*parts: str) -> str:
    """The parts in order, without any that another one already says."""
    distinct = list(dict.fromkeys(filter(None, parts)))
    return " · ".join(a for a in distinct if not any(a != b and a in b for b in distinct))
