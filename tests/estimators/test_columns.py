"""The shapes in which analysts hold a table."""

import numpy as np
import pytest

from fishtally_estimators.errors import BadInput
from fishtally_estimators.index import estimate_index

NAMES = ("stream", "year", "count")
# B is twice A, so its gap is 60.
ROWS = [("A", 2001, 10.0), ("A", 2002, 30.0), ("B", 2001, 20.0), ("B", 2002, np.nan)]
BY_LABEL = {name: {n: row[at] for n, row in enumerate(ROWS)} for at, name in enumerate(NAMES)}
SHAPES = {
    "a list of dicts": [dict(zip(NAMES, row, strict=True)) for row in ROWS],
    "a structured array": np.rec.fromrecords(ROWS, names=NAMES),
    "columns by row label": BY_LABEL | {"year": dict(reversed(BY_LABEL["year"].items()))},
}


@pytest.mark.parametrize("shape", SHAPES)
def test_a_table_is_read_in_any_shape(shape):
    streams = {"stream": ["A", "B"], "district": [113, 113]}
    result = estimate_index(SHAPES[shape], streams)
    assert result.total(2002, "district", 113).index == pytest.approx(90)


def test_columns_with_other_row_labels_are_refused():
    with pytest.raises(BadInput, match="column year: its rows are not those of the others"):
        estimate_index(BY_LABEL | {"year": dict.fromkeys("abcd", 2001)})
