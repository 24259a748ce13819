"""Source Sans 3 (SIL Open Font License), shaped by HarfBuzz so that stacked accents sit right.

It covers Latin with the letters and marks of North American orthographies, Greek and Cyrillic.
A character that it lacks prints as an open box, and still copies and searches as itself.
"""

import re
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files
from itertools import groupby
from typing import Any, NamedTuple

import uharfbuzz as harfbuzz  # type: ignore[import-untyped]

EM = 1000
_MISSING = ord("□")
# A no-break space is not among these.
_SPACES = re.compile(r"[ \t]+")


class Glyph(NamedTuple):
    """Lengths are in thousandths of the type size. `text` is what the glyph stands for."""

    id: int
    text: str
    x: int
    y: int
    width: int


class Shaped(NamedTuple):
    glyphs: tuple[Glyph, ...]
    width: int


@lru_cache(maxsize=8192)
def shape(text: str, bold: bool) -> Shaped:
    if not text:
        return Shaped((), 0)
    font = _font(bold)
    buffer = harfbuzz.Buffer()
    buffer.cluster_level = harfbuzz.BufferClusterLevel.MONOTONE_CHARACTERS
    buffer.add_codepoints([ord(character) for character in text])
    buffer.guess_segment_properties()
    buffer.direction = "ltr"
    harfbuzz.shape(font, buffer, {"liga": False})

    placed = zip(buffer.glyph_infos, buffer.glyph_positions, strict=True)
    clusters = [(start, list(run)) for start, run in groupby(placed, lambda pair: pair[0].cluster)]
    ends = [start for start, _ in clusters[1:]] + [len(text)]
    glyphs, pen = [], 0
    for (start, run), end in zip(clusters, ends, strict=False):
        meaning = text[start:end]
        for info, position in run:
            glyph = info.codepoint or font.get_nominal_glyph(_MISSING)
            advance = font.get_glyph_h_advance(glyph)
            glyphs.append(
                Glyph(glyph, meaning, pen + position.x_offset, position.y_offset, advance)
            )
            pen += position.x_advance if info.codepoint else advance
            meaning = ""
    return Shaped(tuple(glyphs), pen)


def width(text: str, size: float, bold: bool = False) -> float:
    return shape(text, bold).width * size / EM


def words(text: str) -> list[str]:
    return [word for line in text.splitlines() for word in _SPACES.split(line) if word]


def wrap(text: str, room: float, size: float, bold: bool = False) -> list[str]:
    """Lines no wider than `room`. Line breaks are kept; only a word too long for a line is cut."""
    room += 0.01
    space = width(" ", size, bold)
    lines = []
    for paragraph in text.splitlines() or [""]:
        line: list[str] = []
        used = -space
        for word in words(paragraph):
            for piece in _pieces(word, room, size, bold):
                needed = space + width(piece, size, bold)
                if line and used + needed > room:
                    lines.append(" ".join(line))
                    line, used = [], -space
                line.append(piece)
                used += needed
        lines.append(" ".join(line))
    return lines


def unwrapped_width(text: str, size: float, bold: bool = False) -> float:
    """The room in which `wrap` would add no break."""
    space = width(" ", size, bold)
    return max(
        max(0, sum(width(word, size, bold) + space for word in words(line)) - space)
        for line in text.splitlines() or [""]
    )


def shorten(text: str, room: float, size: float, bold: bool = False, lines: int = 1) -> list[str]:
    """At most so many lines, the last ending in an ellipsis if anything was left out."""
    wrapped = wrap(" ".join(words(text)), room, size, bold)
    if len(wrapped) <= lines:
        return wrapped
    rest = " ".join(wrapped[lines - 1 : lines + 1])
    last = _pieces(rest, room - width("…", size, bold), size, bold)[0]
    return [*wrapped[: lines - 1], f"{last.rstrip()}…"]


def font_file(glyphs: set[int], bold: bool) -> bytes:
    """A static TrueType font holding only these glyphs, under the same numbers."""
    face = _font(bold).face
    wanted = harfbuzz.SubsetInput()
    wanted.glyph_set.update(glyphs)
    wanted.flags = harfbuzz.SubsetFlags.RETAIN_GIDS | harfbuzz.SubsetFlags.NO_HINTING
    wanted.drop_table_tag_set.update(
        {int.from_bytes(tag) for tag in (b"GSUB", b"GPOS", b"GDEF", b"BASE", b"STAT")}
    )
    wanted.pin_axis_location(face, "wght", _weight(bold))
    return bytes(harfbuzz.subset(face, wanted).blob.data)


def _pieces(word: str, room: float, size: float, bold: bool) -> list[str]:
    if width(word, size, bold) <= room:
        return [word]
    pieces, used = [""], 0.0
    for character in word:
        needed = 0 if unicodedata.combining(character) else width(character, size, bold)
        if needed and pieces[-1] and used + needed > room:
            pieces.append("")
            used = 0
        pieces[-1] += character
        used += needed
    return pieces


def _weight(bold: bool) -> int:
    return 600 if bold else 400


@cache
def _font(bold: bool) -> Any:
    data = (files("fontpkg_source_sans_3") / "files" / "SourceSans3[wght].ttf").read_bytes()
    font = harfbuzz.Font(harfbuzz.Face(data))
    font.set_variations({"wght": _weight(bold)})
    return font
