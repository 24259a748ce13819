import math
from datetime import date, datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishtally_server.documents import formats


@pytest.mark.parametrize("value", [None, math.nan, math.inf])
@pytest.mark.parametrize(
    "name", ["number", "estimate", "percent", "p_value", "length", "distance", "temperature"]
)
def test_unknown_is_never_zero(name, value):
    assert getattr(formats, name)(value) == "unknown"


def test_counts_keep_every_digit_and_round_as_on_paper():
    assert formats.number(1_234_567) == "1,234,567"
    assert formats.number(np.int64(1200)) == "1,200"
    assert [formats.number(half) for half in (0.5, 2.5, -2.5)] == ["1", "3", "−3"]
    assert formats.number(2.675, 2) == "2.68"
    assert formats.number(-0.2) == "0"
    assert [formats.number(n, signed=True) for n in (12, 0.1, -12)] == ["+12", "0", "−12"]


@pytest.mark.parametrize(
    ("value", "se", "decimals", "text"),
    [
        (43_813.03, 3200, 0, "43,800"),
        (43_813.03, 45, 0, "43,813"),
        (43_813.03, None, 0, "43,800"),
        (43_813, 0, 0, "43,813"),
        (1234, 90_000, 0, "1,200"),
        (1234, math.inf, 0, "1,230"),
        (0.16866, 0.021, 3, "0.169"),
        (0.3, None, 0, "<1"),
        (0.004, None, 2, "<0.01"),
        (0, 12, 0, "0"),
    ],
)
def test_an_estimate_stops_where_its_error_starts(value, se, decimals, text):
    assert formats.estimate(value, se, decimals=decimals) == text


@pytest.mark.parametrize(
    ("low", "high", "text"),
    [
        (38_164, 50_312, "38,100 to 50,400"),
        (10_002, 10_017, "10,002 to 10,017"),
        (0, 11.2, "0 to 12"),
        (-31, 12, "−31 to 12"),
        (1234, math.inf, "1,230 or more"),
        (1234, None, "1,230 or more"),
        (None, 30, "up to 30"),
        (None, math.nan, "unknown"),
    ],
)
def test_intervals(low, high, text):
    assert formats.interval(low, high) == text


@given(st.floats(0, 1e9), st.floats(0, 1e9), st.integers(0, 3))
def test_a_printed_interval_is_never_narrower_than_the_real_one(low, width, decimals):
    text = formats.interval(low, low + width, decimals=decimals)
    lower, upper = (float(end.replace(",", "")) for end in text.split(" to "))
    assert lower <= low * (1 + 1e-12)
    assert upper >= (low + width) * (1 - 1e-12)


def test_only_none_is_0_percent_and_only_all_is_100():
    shares = (0, 0.002, 0.125, 0.998, 1, 1.2)
    assert [formats.percent(s) for s in shares] == ["0%", "<1%", "13%", ">99%", "100%", "120%"]
    assert formats.percent(-0.034, 1, signed=True) == "−3.4%"


def test_p_values_and_plurals():
    assert [formats.p_value(p) for p in (0.0002, 0.0496, 0.43)] == ["<0.001", "0.050", "0.43"]
    assert formats.plural(1, "day") == "1 day"
    assert formats.plural(1200, "party", "parties") == "1,200 parties"


def test_dates_say_nothing_twice():
    fourth = date(2016, 7, 4)
    assert formats.day(fourth, weekday=True) == "Mon 4 Jul 2016"
    assert formats.days(fourth, date(2016, 7, 9)) == "4 to 9 Jul 2016"
    assert formats.days(fourth, date(2016, 8, 1)) == "4 Jul to 1 Aug 2016"
    assert formats.days(fourth, date(2017, 7, 9)) == "4 Jul 2016 to 9 Jul 2017"
    assert formats.month("2016-07") == formats.month(fourth) == "July 2016"
    juneau = datetime(2016, 7, 4, 6, 5, tzinfo=ZoneInfo("America/Juneau"))
    assert formats.instant(juneau) == "4 Jul 2016, 06:05 AKDT"


def test_metric_and_us_measures():
    assert (formats.length(508), formats.length(508, "us")) == ("508 mm", "20.0 in")
    assert (formats.distance(42.195), formats.distance(42.195, "us")) == ("42.2 km", "26.2 mi")
    assert (formats.temperature(-5), formats.temperature(-5, "us")) == ("−5.0 °C", "23.0 °F")
