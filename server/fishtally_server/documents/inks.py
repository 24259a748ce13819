"""The console's colours, for what a stylesheet cannot reach: paper and charts."""

from reportlab.lib.colors import Color, HexColor

INK = HexColor("#17262b")
MUTED = HexColor("#55666b")
LINE = HexColor("#d9dcd6")
PAPER = HexColor("#f6f4ef")
WHITE = HexColor("#ffffff")
BRAND = HexColor("#0b4f5c")
ACCENT = HexColor("#e8623d")
GOOD = HexColor("#1d6b3a")
WARN = HexColor("#8a5a00")
BAD = HexColor("#a52a1d")

NAMED = {"muted": MUTED, "info": BRAND, "good": GOOD, "warn": WARN, "bad": BAD}


def tint(colour: Color, strength: float) -> Color:
    red, green, blue = (1 - strength * (1 - part) for part in colour.rgb())
    return Color(red, green, blue)
