"""Whatever the bytes, the reader reads the file or refuses it with a clear message."""

import datetime as dt

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fishtally_server.tables import (
    BadFiles,
    Column,
    Filled,
    Reading,
    Table,
    as_csv,
    as_workbook,
    read_file,
)
from fishtally_server.tables.files import sheets_of
from fishtally_server.tables.proposing import propose
from fishtally_server.tables.reshaping import read_layouts

TYPES = {
    "text": str,
    "integer": int,
    "number": float,
    "date": dt.date,
    "time": dt.time,
    "instant": dt.datetime,
    "boolean": bool,
    "list": list,
}
EVERYTHING = Table("everything", [Column(name, name, optional=name != "text") for name in TYPES])
SOUND = Filled(EVERYTHING, [{"text": "Rivière", "integer": 1234, "date": dt.date(2019, 7, 7)}] * 3)

cells = st.one_of(
    st.text(max_size=6),
    st.text('0123456789.,:/- eEapmT+"²٣', max_size=12),
    st.sampled_from(["", "NA", "7-Jul-19", "3/4/2019", "1,234", "1.234", "700", "Y", "9" * 5000]),
)
delimited = st.builds(
    lambda rows, delimiter, end, encoding: end.join(
        delimiter.join(row) for row in [TYPES, *rows]
    ).encode(encoding, "replace"),
    st.lists(st.lists(cells, max_size=9), max_size=4),
    st.sampled_from(",;\t"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)


@st.composite
def damaged(draw):
    content = draw(st.sampled_from([as_csv(SOUND), WORKBOOK]))
    start = draw(st.integers(0, len(content)))
    return (
        content[:start] + draw(st.binary(max_size=4)) + content[start + draw(st.integers(0, 9)) :]
    )


WORKBOOK = as_workbook([SOUND])


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("files") / "everything.csv"


def assert_clear(refusal):
    assert refusal.problems
    for problem in refusal.problems:
        assert problem.file.startswith("everything.csv")
        assert problem.cause.isprintable()
        assert 5 < len(problem.cause) < 2000


@settings(max_examples=500)
@given(st.one_of(st.binary(), delimited, damaged()))
def test_any_file_is_read_or_clearly_refused(path, content):
    path.write_bytes(content)
    try:
        rows = read_file(path, EVERYTHING)
    except BadFiles as refusal:
        assert_clear(refusal)
    else:
        assert all(type(value) is TYPES[name] for row in rows for name, value in row.items())


@settings(max_examples=200)
@given(st.one_of(delimited, damaged()))
def test_any_sheet_gets_a_proposal_that_is_read_or_clearly_refused(content):
    try:
        for sheet in filter(lambda sheet: sheet.rows, sheets_of("everything.csv", content)):
            found = read_layouts([(sheet, propose(sheet, [EVERYTHING]))], [EVERYTHING], Reading())
            assert list(found) == ["everything"]
    except BadFiles as refusal:
        assert_clear(refusal)


plain_text = st.text(st.sampled_from("=+-@'\",;\t\n NAnd1.é"), min_size=1).filter(
    lambda text: text == text.strip()
)
written = st.fixed_dictionaries(
    {
        "text": plain_text,
        "integer": st.integers(-(10**9), 10**9),
        "number": st.integers(-(10**9), 10**9).map(lambda thousandths: thousandths / 1000),
        "date": st.dates(dt.date(1800, 1, 1), dt.date(2200, 1, 1)),
        "time": st.times().map(lambda time: time.replace(microsecond=0)),
    }
)


@settings(max_examples=60)
@given(st.lists(written, max_size=5))
def test_whatever_is_written_is_read_back_unchanged(path, rows):
    for content in (as_csv(Filled(EVERYTHING, rows)), as_workbook([Filled(EVERYTHING, rows)])):
        path.write_bytes(content)
        assert read_file(path, EVERYTHING).rows == rows
