"""Every block is cut into strips that cannot be divided, and the strips are dealt onto pages."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from fishtally_server.documents.pdf.pen import Pen, Style


@dataclass
class Strip:
    height: float
    draw: Callable[[Pen, float], None]
    before: float = 0
    """Space above, dropped at the top of a page."""
    keep: bool = False
    """Stays on the same page as the next strip."""
    heads: Sequence["Strip"] = field(default=())
    """Repeated above this strip when it opens a page."""
    new_page: bool = False


Page = list[tuple[float, Strip]]


def text_strips(
    text: str, style: Style, room: float, *, x: float = 0, before: float = 0, keep: bool = False
) -> list[Strip]:
    """A strip for each line, leaving no line alone at the foot or head of a page."""

    def strip(line: str) -> Strip:
        return Strip(style.leading, lambda pen, top: pen.text(x, top, line, style), keep=keep)

    strips = [strip(line) for line in style.wrap(text, room - x)]
    strips[0].before = before
    if len(strips) > 1:
        strips[0].keep = strips[-2].keep = True
    return strips


def hanging_strips(
    label: str, text: str, style: Style, room: float, *, indent: float, before: float
) -> list[Strip]:
    """Text with a bullet, number or footnote mark hung to its left."""
    strips = text_strips(text, style, room, x=indent, before=before)
    first_line = strips[0].draw

    def draw(pen: Pen, top: float) -> None:
        pen.text(indent - style.size / 2, top, label, style, "right")
        first_line(pen, top)

    strips[0].draw = draw
    return strips


def paginate(strips: Sequence[Strip], depth: float) -> list[Page]:
    pages: list[Page] = [[]]
    used = 0.0
    for run in _kept_together(strips):
        needed = sum(strip.before + strip.height for strip in run)
        turn = run[0].new_page or (used + needed > depth and needed <= depth)
        for strip in run:
            if pages[-1] and (turn or used + strip.before + strip.height > depth):
                pages.append([])
                used = 0
                if sum(head.height for head in strip.heads) + strip.height <= depth:
                    for head in strip.heads:
                        pages[-1].append((used, head))
                        used += head.height
            elif pages[-1]:
                used += strip.before
            turn = False
            pages[-1].append((used, strip))
            used += strip.height
    return pages


def _kept_together(strips: Sequence[Strip]) -> Iterator[list[Strip]]:
    run: list[Strip] = []
    for strip in strips:
        if run and (strip.new_page or not run[-1].keep):
            yield run
            run = []
        run.append(strip)
    if run:
        yield run
