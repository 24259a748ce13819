"""Numbers, with either decimal mark and any thousands separator."""

import math
import re
from collections import Counter
from collections.abc import Iterable

from fishtally_server.tables.options import DecimalMark
from fishtally_server.tables.sheets import StoredNumber


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} '’\xa0\u2009\u202f]\d{{3}})+"
    whole_and_fraction = rf"(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[-+−]?(?:{whole_and_fraction})(?:[eE][-+]?\d+)?", re.ASCII)


_PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}
_SEPARATORS = dict.fromkeys(" '’\xa0\u2009\u202f") | {"−": "-"}
_TO_PYTHON = {
    "point": str.maketrans(_SEPARATORS | {",": None}),
    "comma": str.maketrans(_SEPARATORS | {".": None, ",": "."}),
}


def read_number(text: str, mark: DecimalMark) -> float | None:
    if isinstance(text, StoredNumber):
        number = text.number
    elif _PATTERNS[mark].fullmatch(text):
        number = float(text.translate(_TO_PYTHON[mark]))
    else:
        return None
    return float(number) if math.isfinite(number) else None


def reads_both_ways(text: str) -> bool:
    point, comma = read_number(text, "point"), read_number(text, "comma")
    return point is not None and comma is not None and point != comma


def round_thousands(column: Iterable[str]) -> set[str]:
    """A column's bare numbers and those like 5,000: whatever wrote 408 would write five as 5."""
    texts = {text for text in column if not isinstance(text, StoredNumber)}
    bare = {text for text in texts if text.isdigit() and text != "0"}
    rounded = {text for text in texts if text.endswith("000") and reads_both_ways(text)}
    return bare | rounded if bare and rounded else set()


def decimal_mark(
    whole: Iterable[str], fractional: Iterable[str], delimiter: str | None
) -> DecimalMark | None:
    """The mark that a file's whole-number cells and other numbers show, or None if they do not."""
    whole = list(whole)
    marked = [text for text in (*whole, *fractional) if "," in text or "." in text]
    votes = Counter(
        (read_number(text, "point") is None) - (read_number(text, "comma") is None)
        for text in marked
    )
    if votes[1] != votes[-1]:
        return "comma" if votes[1] > votes[-1] else "point"
    doubtful = {"," if "," in text else "." for text in marked if reads_both_ways(text)}
    if not doubtful or (doubtful == {"."} and delimiter == ","):
        return "point"
    # In a whole number, 1,234 can only be thousands. So is 1,000 beside numbers with no mark.
    any_bare = any(text.isdigit() for text in whole)
    thousands = {
        "," if "," in text else "."
        for text in whole
        if reads_both_ways(text) and (any_bare or not text.endswith("000"))
    }
    if len(thousands) == 1:
        return "point" if thousands == {","} else "comma"
    return "comma" if doubtful == {","} and delimiter == ";" else None


def plain_number(text: str) -> float | None:
    """A cell's number, where it does not depend on the file's decimal mark."""
    if text.isascii() and text.isdigit() and len(text) < 16:
        return float(text)
    readings = {read_number(text, "point"), read_number(text, "comma")} - {None}
    return readings.pop() if len(readings) == 1 else None
