"""Embeds shaped text in a PDF as a composite font (ISO 32000-1, sections 9.7 and 9.10).

reportlab's own TrueType fonts are shared between threads, and give shaped accents private
codes that cannot be searched or copied. This font belongs to one document and keeps the text.
"""

import hashlib
from itertools import groupby
from typing import Any

from reportlab.pdfbase.pdfdoc import PDFArray, PDFDictionary, PDFStream, PDFString, PDFZCompress

from fishtally_server.documents import typeface


class EmbeddedFont:
    def __init__(self, bold: bool) -> None:
        self.name = "Semibold" if bold else "Regular"
        self._bold = bold
        # A code for each glyph and meaning, since one glyph may stand for several characters.
        self._codes: dict[tuple[int, str, int], int] = {(0, "", 0): 0}
        self._shown: dict[str, str] = {}

    def show(self, text: str) -> str:
        """The operators that set one line at unit size."""
        if text not in self._shown:
            self._shown[text] = self._operators(text)
        return self._shown[text]

    def _operators(self, text: str) -> str:
        glyphs, width = typeface.shape(text, self._bold)
        following = [glyph.x for glyph in glyphs[1:]] + [width]
        # Kerning goes in as character spacing, as text extractors take TJ shifts for spaces.
        settings = [
            ((after - glyph.x - glyph.width, glyph.y), self._code(glyph))
            for glyph, after in zip(glyphs, following, strict=False)
        ]
        return " ".join(
            f"{spacing / typeface.EM:g} Tc {rise / typeface.EM:g} Ts "
            f"<{''.join(f'{code:04X}' for _, code in run)}> Tj"
            for (spacing, rise), run in groupby(settings, lambda setting: setting[0])
        )

    def _code(self, glyph: typeface.Glyph) -> int:
        return self._codes.setdefault((glyph.id, glyph.text, glyph.width), len(self._codes))

    def embed(self, pdf: Any) -> None:
        """Adds the glyphs used to reportlab's PDFDocument, once every page is drawn."""

        def stream(content: bytes, **entries: int) -> Any:
            return pdf.Reference(PDFStream(PDFDictionary(entries), content, [PDFZCompress]))

        glyphs = [glyph for glyph, _, _ in self._codes]
        program = typeface.font_file(set(glyphs), self._bold)
        tag = "".join(chr(ord("A") + byte % 26) for byte in hashlib.sha256(program).digest()[:6])
        base_name = f"/{tag}+SourceSans3-{self.name}"
        descriptor = {
            "Type": "/FontDescriptor",
            "FontName": base_name,
            "Flags": 4,
            "FontBBox": PDFArray([-600, -300, 2200, 1000]),
            "ItalicAngle": 0,
            "Ascent": 900,
            "Descent": -250,
            "CapHeight": 660,
            "StemV": 115 if self._bold else 84,
            "FontFile2": stream(program, Length1=len(program)),
        }
        system = {"Registry": PDFString("Adobe"), "Ordering": PDFString("Identity")}
        descendant = {
            "Type": "/Font",
            "Subtype": "/CIDFontType2",
            "BaseFont": base_name,
            "CIDSystemInfo": PDFDictionary({**system, "Supplement": 0}),
            "FontDescriptor": pdf.Reference(PDFDictionary(descriptor)),
            "W": PDFArray([0, PDFArray([width for _, _, width in self._codes])]),
            "CIDToGIDMap": stream(b"".join(glyph.to_bytes(2) for glyph in glyphs)),
        }
        font = {
            "Type": "/Font",
            "Subtype": "/Type0",
            "BaseFont": base_name,
            "Encoding": "/Identity-H",
            "DescendantFonts": PDFArray([pdf.Reference(PDFDictionary(descendant))]),
            "ToUnicode": stream(self._to_unicode().encode()),
        }
        pdf.idToObject["BasicFonts"].dict[self.name] = pdf.Reference(PDFDictionary(font))

    def _to_unicode(self) -> str:
        entries = [
            f"<{code:04X}> <{text.encode('utf-16-be', 'replace').hex()}>"
            for (_, text, _), code in self._codes.items()
            if code
        ]
        lines = [
            "/CIDInit /ProcSet findresource begin 12 dict begin begincmap",
            "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def",
            "/CMapName /Adobe-Identity-UCS def /CMapType 2 def",
            "1 begincodespacerange <0000> <FFFF> endcodespacerange",
        ]
        for start in range(0, len(entries), 100):  # the most that a section may hold
            section = entries[start : start + 100]
            lines += [f"{len(section)} beginbfchar", *section, "endbfchar"]
        return "\n".join([*lines, "endcmap CMapName currentdict /CMap defineresource pop end end"])
