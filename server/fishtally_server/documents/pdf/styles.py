"""The type scale of a printed report, in points."""

from fishtally_server.documents.inks import BRAND, MUTED
from fishtally_server.documents.pdf.pen import Style

TITLE = Style(24, 28, bold=True, colour=BRAND)
SUBTITLE = Style(13, 17)
HEADINGS = {1: Style(14.5, 18, bold=True, colour=BRAND), 2: Style(11.5, 15, bold=True)}
FIGURE = Style(23, 28, bold=True, colour=BRAND)
INTERVAL = Style(9, 11.5, colour=MUTED)
LEAD = Style(12, 17)
BODY = Style(10.5, 14.5)
CAPTION = Style(10, 13, bold=True)
SMALL = Style(9.5, 13)
SMALL_BOLD = Style(9.5, 13, bold=True)
ASIDE = Style(9.5, 13, colour=MUTED)
NOTE = Style(8.5, 11.5, colour=MUTED)

MEASURE = 450
"""The longest line of running text that is still easy to read."""
BLOCK_GAP = 15
