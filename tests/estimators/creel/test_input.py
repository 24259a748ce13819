import datetime as dt
import pickle

import numpy as np
import pytest

from fishtally_estimators.creel import estimate_creel
from fishtally_estimators.errors import BadInput
from tests.estimators.creel.small_surveys import (
    Party,
    tables,
)


def survey():
    return tables({1: [4, 6], 2: [9, 3]}, {1: [Party(1, 4, 2), Party(2, 3, 1)]})


@pytest.mark.parametrize(
    ("table", "column", "value", "cause"),
    [
        ("calendar", "date", "9/2/2025", "'9/2/2025' is not a date such as 2025-09-06"),
        (
            "calendar",
            "date",
            "2025-09-01",
            "2025-09-01 is listed twice for the same section and shift",
        ),
        ("calendar", "hours", 600, "a fishing day cannot last 600 hours"),
        ("calendar", "day_type", " ", "it is blank"),
        ("counts", "anglers", -1, "-1 is less than 0"),
        ("counts", "anglers", float("nan"), "it is blank"),
        ("counts", "anglers", float("inf"), "inf is too large"),
        ("counts", "anglers", "six", "'six' is not a number"),
        ("interviews", "anglers", 0, "0 is less than 1"),
        ("interviews", "complete", "maybe", "'maybe' is neither yes nor no"),
        ("interviews", "hours", None, "it is blank"),
        ("interviews", "interview", 0, "0 is also the name of an earlier interview"),
        ("catch", "interview", "X9", "there is no interview X9"),
        ("catch", "kept", 1.5, "1.5 is not a whole number"),
    ],
)
def test_a_bad_value_is_named_by_table_row_column_and_cause(table, column, value, cause):
    bad = survey()
    bad[table][column][1] = value
    with pytest.raises(BadInput) as raised:
        estimate_creel(**bad)
    assert str(raised.value) == f"{table}, row index 1, column {column}: {cause}"
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"counts": {"section": []}}, "counts, column date: the column is missing"),
        ({"counts": survey()["counts"] | {"pass": [1]}}, "pass: it has 1 rows, but section has 4"),
        ({"calendar": survey()["calendar"] | {"period": ["am"] * 10}}, "the calendar has shifts"),
        ({"calendar": survey()["calendar"] | {"period": ["am", None] * 5}}, "other days of the"),
        ({"level": 90}, "level: 90 is not between 0 and 1"),
        ({"interval": "t"}, "interval: 't' is not one of log-t, normal, bootstrap"),
    ],
)
def test_a_bad_table_or_option_is_refused(change, message):
    with pytest.raises(BadInput, match=message):
        estimate_creel(**survey() | change)


@pytest.mark.parametrize(
    "dates",
    [
        lambda texts: np.array(texts, "datetime64[ns]"),
        lambda texts: tuple(map(dt.date.fromisoformat, texts)),
    ],
)
def test_arrays_and_dates_give_what_lists_and_text_give(dates):
    arrays = {
        name: {key: dates(v) if key == "date" else np.array(v) for key, v in table.items()}
        for name, table in survey().items()
    }
    assert list(estimate_creel(**arrays).estimates) == list(estimate_creel(**survey()).estimates)
