import datetime as dt
import io
import zipfile

import openpyxl
import pytest

from fishtally_server.tables import BadFiles, Column, Reading, Table, limits, read_file, read_folder

FISH = Table(
    "fish",
    (
        Column("stream"),
        Column("date", "date"),
        Column("count", "integer", least=0, may_be_blank=True, aliases=["fish seen"]),
        Column("length_mm", "number", optional=True, above=0, unit="mm"),
        Column("age", optional=True),
    ),
)
CLEAN = (
    "stream,date,count,length_mm,age\nRivière,2019-07-07,1234,512.5,1.10\n04C,2019-07-20,,600,01\n"
)
EXPECTED = [
    {
        "stream": "Rivière",
        "date": dt.date(2019, 7, 7),
        "count": 1234,
        "length_mm": 512.5,
        "age": "1.10",
    },
    {"stream": "04C", "date": dt.date(2019, 7, 20), "length_mm": 600, "age": "01"},
]


@pytest.fixture
def read(tmp_path):
    def read(content, table=FISH, **reading):
        path = tmp_path / "fish.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_file(path, table, Reading(**reading))

    return read


def workbook(formats=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
        for cell, number_format in (formats or {}).items():
            page[cell].number_format = number_format
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def dated(first, second):
    return CLEAN.replace("2019-07-07", first).replace("2019-07-20", second)


SEMICOLONS = CLEAN.replace(",", ";").replace("512.5", "512,5")
FORMS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "decomposed accents": CLEAN.replace("è", "e\u0300"),
    "semicolons and decimal commas": SEMICOLONS,
    "Excel's sep line": "sep=;\n" + SEMICOLONS,
    "thousands with a comma": CLEAN.replace("1234", '"1,234"'),
    "thousands with a point": SEMICOLONS.replace("1234", "1.234"),
    "thousands with a space": SEMICOLONS.replace("1234", "1\u202f234"),
    "whole numbers with decimals": CLEAN.replace("1234", "1234.0"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "headers in any case and spacing": CLEAN.replace("length_mm,age", " Length (MM) ,AGE"),
    "a header's other name": CLEAN.replace("count", "Fish Seen"),
    "columns in any order": "\n".join(",".join(r.split(",")[::-1]) for r in CLEAN.splitlines()),
    "a title": "Stream survey, 2019\ndate,printed 1 May\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,,,\n"),
    "empty columns": CLEAN.replace("\n", ",,\n"),
    "padding": CLEAN.replace(",", " ,\xa0"),
    "a total below": CLEAN + "Total,,1234,,\n",
    "a unit after a number": CLEAN.replace("600", "600 mm"),
    "an age with a decimal comma": SEMICOLONS.replace("1.10", "1,10"),
    "a repeated header": CLEAN.replace("04C", CLEAN.splitlines()[0] + "\n04C"),
    **{f"{blank} for blank": CLEAN.replace(",,", f",{blank},") for blank in ("NA", "ND", "-")},
    "US dates": dated("7/7/2019", "7/20/2019"),
    "day-first dates": dated("07.07.2019", "20.07.2019"),
    "two-digit years": dated("7/7/19", "7/20/19"),
    "month names": dated("7-Jul-19", '"July 20, 2019"'),
    "Excel serial dates": dated("43653", "43666"),
    "dates with midnight": dated("2019-07-07T00:00:00", "7/20/2019 12:00:00 AM"),
    "compact dates": dated("20190707", "20JUL2019"),
    "workbook": workbook(
        {"E2": "0.00", "E3": "00"},
        Sheet1=[
            ["stream", "date", "count", "length_mm", "age"],
            ["Rivière", dt.date(2019, 7, 7), 1234, 512.5, 1.1],
            ["04C", 43666, None, "600", 1],
        ],
        Notes=[["Counted from the bridge"]],
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_file_as_people_save_it_reads_like_a_clean_one(read, form):
    assert read(FORMS[form]).rows == EXPECTED


@pytest.mark.parametrize(
    ("column_type", "text", "value"),
    [
        *(("time", text, dt.time(7)) for text in ("700", "0700", "7:00", "7 am", "0.291666667")),
        *(("time", text, dt.time(19)) for text in ("1900", "7:00 PM", "7:00:00 p.m.", "19h00")),
        ("time", "12:05 AM", dt.time(0, 5)),
        ("time", "12:05 PM", dt.time(12, 5)),
        *(("boolean", text, True) for text in ("Y", "yes", "TRUE", "1")),
        *(("boolean", text, False) for text in ("N", "No", "false", "0")),
        ("list", "coho; pink", ["coho", "pink"]),
        ("number", "−1.5e2", -150),
        ("date", "30-May-76", dt.date(1976, 5, 30)),
    ],
)
def test_cells(read, column_type, text, value):
    table = Table("cells", (Column("row"), Column("cell", column_type)))
    assert read(f"row,cell\n1,{text}\n", table)[0]["cell"] == value


@pytest.mark.parametrize(
    ("column_type", "text"),
    [
        *(("time", text) for text in ("7", "30", "760", "25:00", "13:00 PM", "7.30")),
        *(("date", text) for text in ("2019", "2019-02-30", "7-Jul", "7/20/219", "2019-07")),
        *(("number", text) for text in ("inf", "1e999", "1_000", "12 fish", "1.2.3", "<5")),
        ("integer", "2.5"),
        ("boolean", "maybe"),
        ("instant", "2025-09-06T07:10"),
    ],
)
def test_a_cell_that_is_not_its_type_is_refused(read, column_type, text):
    table = Table("cells", (Column("row"), Column("cell", column_type)))
    with pytest.raises(BadFiles, match=r"fish.csv row 2, column cell: .* is not"):
        read(f"row,cell\n1,{text}\n", table)


def test_every_problem_is_listed_at_once_by_the_row_a_spreadsheet_shows(read):
    with pytest.raises(BadFiles) as refusal:
        read("Title\n\nStream,Date,Count\nA,soon,-1\n\n,2019-07-07,1\nB,2019-07-07,1,234\n")
    assert str(refusal.value).splitlines() == [
        "4 problems:",
        'fish.csv row 4, column Date: "soon" is not a date, such as 2025-09-06',
        "fish.csv row 4, column Count: must be 0 or more, not -1",
        "fish.csv row 6, column Stream: needs a value",
        "fish.csv row 7: has more cells than the header's 3. "
        "A value with a comma in it needs quotation marks.",
    ]


def test_dates_that_fit_both_orders_are_never_guessed(read):
    content = dated("7/7/2019", "3/4/2019")
    with pytest.raises(
        BadFiles, match=r'row 3, column date: "3/4/2019" could .* --date-order day-first'
    ):
        read(content)
    assert read(content, date_order="day-first")[1]["date"] == dt.date(2019, 4, 3)
    assert read(content, date_order="month-first")[1]["date"] == dt.date(2019, 3, 4)


def test_a_number_that_could_be_thousands_is_never_guessed(read):
    content = CLEAN.replace(",", "\t").replace("512.5", "1,250")
    with pytest.raises(BadFiles, match=r'"1,250" could .* --decimal comma'):
        read(content)
    assert read(content, decimal="comma")[0]["length_mm"] == 1.25
    assert read(content, decimal="point")[0]["length_mm"] == 1250


@pytest.mark.parametrize(("delimiter", "mark"), [(",", ","), ("\t", ","), (";", "."), (";", ",")])
def test_round_thousands_beside_bare_numbers_settle_a_column(read, delimiter, mark):
    lengths = ["408", f'"5{mark}000"', f'"16{mark}250"']
    rows = [("stream", "date", "count", "length_mm")]
    rows += [("A", "2019-07-20", "1", length) for length in lengths]
    content = "\n".join(map(delimiter.join, rows))
    assert read(content).column("length_mm") == [408, 5000, 16250]


def test_a_code_page_is_never_assumed_silently(read):
    assert '"Rivière". If that is wrong' in read(CLEAN.encode("cp1252")).warnings[0]
    polish = CLEAN.replace("Rivière", "Tł'ekw").encode("cp1250")
    with pytest.raises(BadFiles, match=r"row 2: .* cp1250 gives \"Tł'ekw\".* --encoding"):
        read(polish)
    assert read(polish, encoding="cp1250")[0]["stream"] == "Tł'ekw"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        (CLEAN.encode().replace(b"04C", b"\xe9"), "row 3: holds a character that is not UTF-8"),
        (CLEAN.replace("Rivière", "表シエゴア").encode("cp932"), "code page is unclear"),
        (CLEAN.replace("04C", "0\0"), "row 3: holds a NUL"),
        ("stream,day\nA,1\n", "lacks the columns date, count"),
        ("stream,date,count,Count\n", "column count: is there more than once"),
        (CLEAN.replace("1.10", '"1.10'), "row 2: a quotation mark"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "old .xls"),
        (FORMS["workbook"][:900], "is damaged"),
        (workbook(a=[["stream", "date", "count"], ["A", 43666, "=1+1"]]), "no saved result"),
        (workbook(a=[["stream", "date", "count"]], b=[["stream", "date", "count"]]), "--sheet"),
    ],
    ids=lambda value: value if isinstance(value, str) else "bytes",
)
def test_a_file_that_cannot_be_read_says_why(read, content, cause):
    with pytest.raises(BadFiles, match=cause):
        read(content)


def test_a_workbook_that_unpacks_past_the_limit_is_refused_unopened(read, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2**20)
    packed = io.BytesIO(FORMS["workbook"])
    with zipfile.ZipFile(packed, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet9.xml", bytes(3 * 2**20))
    with pytest.raises(BadFiles, match="unpacks to 3 MB, and the limit is 1 MB"):
        read(packed.getvalue())


@pytest.mark.parametrize("limit", ["FILE_BYTES", "ROWS", "COLUMNS", "CELLS"])
def test_a_file_past_a_limit_is_refused(read, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(BadFiles, match=r"larger than|more than 2|past the limit"):
        read(CLEAN)


def test_a_matrix_keeps_its_open_ended_columns_in_order(read):
    matrix = Table("matrix", (Column("stratum"),), rest=Column("recoveries", "integer"))
    rows = read("Aug 25,stratum,Aug 18\n9,left,24\n", matrix)
    assert (rows.rest_headers, rows[0].rest) == (["Aug 25", "Aug 18"], [9, 24])


def test_a_matrix_s_totals_are_not_taken_for_strata(read):
    matrix = Table("matrix", (Column("stratum"),), rest=Column("recoveries", "integer"))
    rows = read("stratum,a,b,Total\nleft\xa0fin,9,24,33\nTotal,9,24,33\n", matrix)
    assert [(row["stratum"], row.rest) for row in rows] == [("left fin", [9, 24])]
    assert rows.warnings == [
        "fish.csv row 3 is a total, and was passed over",
        "fish.csv: these columns were not used: Total",
    ]


def test_one_name_spelled_two_ways_is_reported(read):
    assert read(CLEAN.replace("04C", "rivière")).warnings == [
        'fish.csv row 3, column stream: "rivière" is spelled "Rivière" above'
    ]


def test_a_repeated_key_names_both_rows(read):
    table = Table("days", (Column("date", "date"),), unique=["date"])
    with pytest.raises(BadFiles, match=r"row 3, column date: repeats row 2 \(date 2019-07-20\)"):
        read("date\n2019-07-20\n7/20/2019\n", table)


def test_a_misspelled_optional_column_is_reported(read):
    assert read(CLEAN.replace("age", "aeg")).warnings == [
        "fish.csv: these columns were not used: aeg"
    ]


def test_tables_are_found_in_a_folder_or_as_sheets(tmp_path):
    days = Table("days", (Column("day", "integer"),))
    tables = [FISH, days, Table("tags", (Column("tag"),), optional=True)]
    (tmp_path / "FISH.TSV").write_bytes(FORMS["tabs"].encode())
    with pytest.raises(BadFiles, match=r"has no days\.csv"):
        read_folder(tmp_path, tables)
    (tmp_path / "Days.xlsx").write_bytes(workbook(Sheet1=[["day"], [3]]))
    book = tmp_path / "season.xlsx"
    book.write_bytes(workbook(Fish=[r.split(",") for r in CLEAN.split()], days=[["day"], [3]]))
    for path in (tmp_path, book):
        found = read_folder(path, tables)
        assert [rows.rows for rows in found.values()] == [EXPECTED, [{"day": 3}], []]
