"""Numbers, dates and measures in words. None and NaN are unknown, and never print as 0."""

import math
from datetime import date, datetime, time
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal
from typing import Literal, TypeGuard

UNKNOWN = "unknown"
MINUS = "−"
# Spelt out because strftime follows the locale, and has no portable day without a leading zero.
MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")

Units = Literal["metric", "us"]
_ANY_FLOAT = Context(prec=700)


def known(value: float | None) -> TypeGuard[float]:
    return value is not None and math.isfinite(value)


def number(value: float | None, decimals: int = 0, *, signed: bool = False) -> str:
    """A count or measurement as it is: 43,813. Halves round away from zero, as on paper."""
    if not known(value):
        return UNKNOWN
    text = _rounded(value, decimals)
    return f"+{text}" if signed and value > 0 and text.strip("0.") else text


def estimate(value: float | None, se: float | None = None, *, decimals: int = 0) -> str:
    """An estimate without digits that mean nothing: 43,813 with an SE of 3,200 is 43,800.

    It stops at the standard error's second digit, or without one at its own third, and shows at
    most `decimals` places. Something too small to show is "<1", for it is not nothing.
    """
    if not known(value):
        return UNKNOWN
    places = _places(se, 2) if known(se) and se > 0 else _places(value, 3)
    if se == 0:
        places = decimals
    places = min(max(places, _places(value, 2)), decimals)
    if 0 < value < 0.5 * 10**-decimals:
        return f"<{_rounded(10**-decimals, decimals)}"
    return _rounded(value, places) if value else "0"


def interval(low: float | None, high: float | None, *, decimals: int = 0) -> str:
    """ "38,100 to 50,400", rounded outwards; "120 or more" when there is no upper limit."""
    if not known(low):
        return f"up to {_limit(high, high, decimals, ROUND_CEILING)}" if known(high) else UNKNOWN
    if not known(high):
        return f"{_limit(low, low, decimals, ROUND_FLOOR)} or more"
    lower = _limit(low, high - low, decimals, ROUND_FLOOR)
    return f"{lower} to {_limit(high, high - low, decimals, ROUND_CEILING)}"


def percent(share: float | None, decimals: int = 0, *, signed: bool = False) -> str:
    """A share of 1 as a percentage. Only none is 0% and only all is 100%."""
    if not known(share):
        return UNKNOWN
    step = 10.0**-decimals
    if not signed and 0 < share * 100 < step / 2:
        return f"<{number(step, decimals)}%"
    if not signed and 100 - step / 2 <= share * 100 < 100:
        return f">{number(100 - step, decimals)}%"
    return f"{number(share * 100, decimals, signed=signed)}%"


def p_value(p: float | None) -> str:
    if not known(p):
        return UNKNOWN
    return "<0.001" if p < 0.001 else number(p, 3 if p < 0.1 else 2)


def plural(count: int, one: str, many: str = "") -> str:
    """ "1 day", "1,200 days"; plural(2, "party", "parties")."""
    return f"{number(count)} {one if count == 1 else many or one + 's'}"


def day(when: date | None, *, year: bool = True, weekday: bool = False) -> str:
    """ "4 Jul 2016", which cannot be misread on either side of a border."""
    if when is None:
        return UNKNOWN
    text = f"{when.day} {MONTHS[when.month - 1][:3]}"
    if weekday:
        text = f"{WEEKDAYS[when.weekday()]} {text}"
    return f"{text} {when.year}" if year else text


def days(first: date, last: date) -> str:
    """ "3 to 9 Jul 2016", saying nothing twice."""
    if first == last:
        return day(last)
    if (first.year, first.month) == (last.year, last.month):
        return f"{first.day} to {day(last)}"
    return f"{day(first, year=first.year != last.year)} to {day(last)}"


def month(when: date | str) -> str:
    """ "July 2016", from a date or "2016-07"."""
    first = date.fromisoformat(f"{when}-01") if isinstance(when, str) else when
    return f"{MONTHS[first.month - 1]} {first.year}"


def clock(when: time | datetime | None) -> str:
    return UNKNOWN if when is None else f"{when.hour:02}:{when.minute:02}"


def instant(when: datetime | None) -> str:
    """ "4 Jul 2016, 14:05 AKDT", in the time zone that it carries."""
    if when is None:
        return UNKNOWN
    return f"{day(when)}, {clock(when)} {when.tzname() or ''}".rstrip()


def length(mm: float | None, units: Units = "metric") -> str:
    if not known(mm):
        return UNKNOWN
    return f"{number(mm / 25.4, 1)} in" if units == "us" else f"{number(mm)} mm"


def distance(km: float | None, units: Units = "metric") -> str:
    if not known(km):
        return UNKNOWN
    return f"{number(km / 1.609344, 1)} mi" if units == "us" else f"{number(km, 1)} km"


def temperature(celsius: float | None, units: Units = "metric") -> str:
    if not known(celsius):
        return UNKNOWN
    return f"{number(celsius * 1.8 + 32, 1)} °F" if units == "us" else f"{number(celsius, 1)} °C"


def _places(value: float, digits: int) -> int:
    """The decimal place of a value's nth significant digit: negative for tens and above."""
    return digits - 1 - math.floor(math.log10(abs(value))) if value else 0


def _limit(value: float, width: float, decimals: int, rounding: str) -> str:
    """A limit to three digits, or as many more as it takes to show a narrow interval's width."""
    places = max(_places(value, 3), _places(width, 2)) if width else decimals
    return _rounded(value, min(places, decimals), rounding) if value else "0"


def _rounded(value: float, places: int, rounding: str = ROUND_HALF_UP) -> str:
    # Fourteen digits shed binary noise, which would send 0.1 + 0.2 up to 0.4.
    exact = Decimal(f"{value:.14g}")
    result = exact.quantize(Decimal(1).scaleb(-places), rounding, _ANY_FLOAT)
    return f"{MINUS if result < 0 else ''}{result.copy_abs():,f}"


def level(share: float) -> str:
    """An interval's name, such as "97.5% interval"."""
    return f"{share * 100:g}% interval"
