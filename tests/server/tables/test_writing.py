import datetime as dt
import io
import json

import openpyxl
import pytest

from fishtally_server.tables import Column, Filled, Table, as_csv, as_json, as_workbook, read_file

NOTES = Table(
    "notes",
    (
        Column("note", "text", "What the crew saw."),
        Column("temperature", "number", unit="°C", optional=True),
        Column("date", "date", optional=True),
        Column("time", "time", optional=True),
        Column("at", "instant", optional=True),
        Column("done", "boolean", optional=True),
        Column("target", "list", optional=True),
    ),
)
TEXTS = [
    "=1+1",
    "+1",
    "-5",
    "@crew",
    "-",
    "NA",
    "'=A1",
    "'tis",
    "1.10",
    'a "b",\nTł',
    "_x0041_\x07",
]
ROWS = [
    *({"note": text, "temperature": -1.234} for text in TEXTS),
    {
        "note": "all",
        "date": dt.date(2025, 9, 6),
        "time": dt.time(7, 10),
        "at": dt.datetime.fromisoformat("2025-09-06T07:10:00-07:00"),
        "done": False,
        "target": ["coho", "pink"],
    },
]


@pytest.mark.parametrize("write", [as_csv, lambda filled: as_workbook([filled])])
def test_what_is_written_comes_back_unchanged(tmp_path, write):
    path = tmp_path / "notes"
    path.write_bytes(write(Filled(NOTES, ROWS)))
    assert read_file(path, NOTES).rows == ROWS


def test_a_formula_stays_text_and_a_negative_number_a_number():
    assert as_csv(Filled(NOTES, ROWS[:1])).splitlines()[1] == b"'=1+1,-1.234,,,,,"
    page = openpyxl.load_workbook(io.BytesIO(as_workbook([Filled(NOTES, ROWS)])))["notes"]
    assert [(cell.value, cell.data_type) for cell in page[2][:2]] == [("=1+1", "s"), (-1.234, "n")]


def test_json_has_null_for_unknown_and_a_dictionary_with_units():
    document = json.loads(as_json([Filled(NOTES, [{"note": "=", "temperature": float("nan")}])]))
    assert document["notes"][0]["note"] == "="
    assert document["notes"][0]["temperature"] is None
    assert document["dictionary"][1]["unit"] == "°C"


def test_a_template_keeps_typed_ages_as_text():
    book = openpyxl.load_workbook(io.BytesIO(as_workbook([Filled(NOTES)])))
    assert book.sheetnames == ["notes", "dictionary"]
    assert book["notes"].column_dimensions["A"].number_format == "@"
