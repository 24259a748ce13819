import datetime as dt

import pytest

from fishtally_server.tables import BadFiles, Column, Reading, Table, read_file, read_folder
from fishtally_server.tables.files import sheets_of
from fishtally_server.tables.matching import Filling, Layout, Matching, Source
from fishtally_server.tables.proposing import propose
from fishtally_server.tables.reshaping import read_layouts

PARTIES = Table(
    "parties",
    (
        Column("party", link=True),
        Column("date", "date"),
        Column("complete", "boolean", spellings={"yes": ["c"], "no": ["i"]}),
        Column("anglers", "integer", hints=["no_ind"]),
        Column("target", "list", optional=True),
    ),
)
CATCH = Table(
    "catch",
    (
        Column("party", link=True),
        Column("species"),
        Column("kept", "integer", hints=["h"]),
        Column("released", "integer", hints=["r"]),
    ),
)
DAILY = Table(
    "daily",
    (Column("date", "date"), Column("count", "integer"), Column("species", optional=True)),
)
PEAKS = Table(
    "peaks",
    (Column("stream"), Column("year", "integer"), Column("count", "integer", may_be_blank=True)),
)
TABLES = [PARTIES, CATCH, DAILY, PEAKS]

WIDE = """year,month,day,complete,no_ind,target,harvest,h_rbt,r_rbt,h_smb,r_smb
2016,4,2,c,3,rbt/smb,3,2,1,1,0
2016,4,2,i,1,rbt,0,0,0,0,0
2016,4,3,c,2,smb,1,0,0,1,4
2016,4,3,c,2,rbt,2,2,0,0,0
2016,5,1,cc,2,rbt,5,4,0,0,0
"""


def read(text, layout=None):
    (sheet,) = sheets_of("sheet.csv", text.encode())
    return read_layouts([(sheet, layout or propose(sheet, TABLES))], TABLES, Reading())


def values(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


def test_one_wide_sheet_gives_parties_and_their_catch():
    found = read(WIDE)
    parties = found["parties"]
    assert values(parties, "date", "complete", "anglers", "target")[::4] == [
        (dt.date(2016, 4, 2), True, 3, ["rbt", "smb"]),
        (dt.date(2016, 5, 1), True, 2, ["rbt"]),
    ]
    row_of = {row["party"]: row.number for row in parties}
    assert [(row_of[p], *rest) for p, *rest in values(found["catch"], *CATCH.by_name)] == [
        (2, "rbt", 2, 1),
        (2, "smb", 1, 0),
        (4, "smb", 1, 4),
        (5, "rbt", 2, 0),
        (6, "rbt", 4, 0),
        (6, "unidentified", 1, 0),
    ]
    assert parties.warnings == [
        "sheet.csv row 6, column harvest: is 5, but h_rbt + h_smb is 4. "
        "The rest went in as unidentified"
    ]


def test_a_row_keeps_its_name_when_the_sheet_is_sorted():
    header, *rows = WIDE.splitlines()
    backwards = read("\n".join([header, *reversed(rows)]))
    assert backwards["parties"].column("party")[::-1] == read(WIDE)["parties"].column("party")


def test_a_problem_across_columns_names_the_file_s_own_column():
    (sheet,) = sheets_of("sheet.csv", WIDE.encode())
    found = read(
        WIDE.replace("0,0,1,4", "0,0,1,x").replace("2016,5,1", "2016,2,30"), propose(sheet, TABLES)
    )
    assert [str(problem) for rows in found.values() for problem in rows.problems] == [
        'sheet.csv row 6, column year/month/day: "30 Feb 2016" is not a date, such as 2025-09-06',
        'sheet.csv row 4, column r_smb: "x" is not a number',
    ]


def test_years_across_columns_keep_blanks_apart_from_zeros():
    peaks = read("Peak counts\nStream,1987,1988,Notes\n04C,0,,\n01,12,7,muddy\n")["peaks"]
    assert values(peaks, "stream", "year", "count") == [
        ("04C", 1987, 0),
        ("04C", 1988, None),
        ("01", 1987, 12),
        ("01", 1988, 7),
    ]


def test_streams_across_columns():
    peaks = read("Year,Sal Creek,Ratz Creek,Total\n1987,5,7,12\n")["peaks"]
    assert values(peaks, "stream", "year", "count") == [
        ("Sal Creek", 1987, 5),
        ("Ratz Creek", 1987, 7),
    ]


def test_days_down_and_years_across():
    daily = read("Day,2019,2020\n28-Feb,1,2\n29-Feb,,3\n")["daily"]
    assert [(str(day), count) for day, count in values(daily, "date", "count")] == [
        ("2019-02-28", 1),
        ("2020-02-28", 2),
        ("2020-02-29", 3),
    ]


def test_species_across_columns_keep_their_zeros():
    daily = read("Obs Date,Coho,Pink\n8/20/2019,0,14\n8/21/2019,2,\n")["daily"]
    assert values(daily, "species", "count") == [("Coho", 0), ("Pink", 14), ("Coho", 2)]


BY_HAND = Layout(
    header=["when", "n"],
    date_order="day-first",
    tables={
        "daily": Filling(
            columns={
                "date": Source(column="when"),
                "count": Source(column="n", codes={"none": "0"}),
                "species": Source(constant="coho"),
            }
        )
    },
)


def test_a_saved_matching_reads_any_file_with_those_columns(tmp_path):
    saved = tmp_path / "matching.json"
    saved.write_text(Matching(layouts=[BY_HAND]).as_json())
    (tmp_path / "2018.csv").write_text("N,When\n4,3/4/2018\n")
    (tmp_path / "2019.csv").write_text("Coho, 2019\nwhen;n\n3/4/2019;None\n")
    reading = Reading(matching=saved)
    expected = [(dt.date(2018, 4, 3), 4, "coho"), (dt.date(2019, 4, 3), 0, "coho")]
    assert values(read_folder(tmp_path, [DAILY], reading)["daily"], *DAILY.by_name) == expected
    assert values(read_file(tmp_path / "2019.csv", DAILY, reading), *DAILY.by_name) == expected[1:]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{", "is not a matching"),
        ('{"layouts": [{"header": [], "tabels": {}}]}', "layouts.0.tabels"),
        (
            Matching(layouts=[BY_HAND]).as_json().replace('"count"', '"cuont"'),
            "has no column for count",
        ),
    ],
)
def test_a_broken_matching_says_where(tmp_path, text, cause):
    (tmp_path / "matching.json").write_text(text)
    (tmp_path / "daily.csv").write_text("when,n\n3/4/2019,1\n")
    with pytest.raises(BadFiles, match=cause):
        read_folder(tmp_path, [DAILY], Reading(matching=tmp_path / "matching.json"))
