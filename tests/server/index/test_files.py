import csv
import json
import shutil

import pytest
from pypdf import PdfReader

from fishtally_sync.index.registers import Observer
from tests.running import fishtally
from tests.server.index.region import STREAMS, peak, survey

PEAKS = "stream,year,count\n04C,2021,10\n04C,2022,30\n05,2021,200\n05,2022,\n"


def folder(path, **files):
    path.mkdir(exist_ok=True)
    for name, text in files.items():
        (path / f"{name}.csv").write_text(text)
    return path


def rows(file):
    with file.open(encoding="utf-8-sig") as text:
        return list(csv.DictReader(text))


def test_estimate_index_prints_json_and_a_table(tmp_path):
    folder(tmp_path, peaks=PEAKS, streams="stream,name,district\n04C,Bear,1\n05,Bear,2\n06,Elk,3")
    files = tmp_path / "peaks.csv", "--streams", tmp_path / "streams.csv"
    said = json.loads(fishtally("estimate", "index", *files, "--json").stdout)
    cells = {(c["stream"], c["year"]): (c["count"], c["imputed"]) for c in said["cells"]}
    assert cells["05", 2022] == (pytest.approx(600), True)
    assert (cells["04C", 2022], cells["06", 2022]) == ((30, False), (None, False))
    totals = {(t["scale"], t["unit"], t["year"]): t for t in said["index"]}
    assert totals["district", "2", 2022]["imputed_share"] == 1
    assert totals["all", "all", 2022]["index"] is None
    assert "Cannot impute 06" in said["warnings"][0]
    assert "630" in fishtally("estimate", "index", files[0]).stdout


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("05,2023,-4", "peaks.csv row 6"),
        ("05,2021,7", "row 4"),
        ("05,19,7", "must be 1800 or more"),
        ("07,2021,7", "07 is not among the streams"),
    ],
)
def test_estimate_index_names_bad_rows(tmp_path, more, message):
    folder(tmp_path, peaks=PEAKS + more, streams="stream\n04C\n05")
    arguments = tmp_path / "peaks.csv", "--streams", tmp_path / "streams.csv"
    done = fishtally("estimate", "index", *arguments, check=False)
    assert done.returncode
    assert message in done.stderr


def test_an_import_refuses_an_unknown_stream_and_a_second_peak(tmp_path):
    surveys = "stream,date,live,usage\n04C,2021-08-01,5,03\n04C,2021-08-09,9,3\n4C,2021-08-09,9,"
    files = folder(tmp_path / "in", streams="stream\n04C", surveys=surveys)
    done = fishtally("import", files, "--project", "P", "--data", tmp_path / "data", check=False)
    assert done.returncode
    assert "4C is not among the streams" in done.stderr
    assert "other values for the same peak as surveys.csv row 2" in done.stderr


async def test_an_export_imports_back_to_the_same_index(region, config, tmp_path):
    calibrated = {"terms": [{"first_year": 2020}], "calibrations": [{"year": 2024, "factor": 1.5}]}
    seen, *_ = await region.add(
        survey("04C", "2024-08-01", 900, uncounted=["dead"], tide="low"),
        survey("05", "2024-08-01", 5),
        Observer.read({"code": "A", "name": "Observer A"} | calibrated),
    )
    await region.finalize(2022)
    await region.finalize(2023)
    await region.add(peak("06", 2023, 4500))
    await region.reopen(2023)
    await region.finalize(2023)
    await region.decide("04C", 2024, seen)
    await region.decide("05", 2024, "impute")
    await region.add(peak("06", 2022, 1), STREAMS[2].model_copy(update={"district": "102"}))

    def run(command, name, project, *options):
        fishtally(command, tmp_path / name, "--project", project, "--data", config.data, *options)

    run("export", "out", "Test Coast")
    run("import", "out", "Copy")
    run("export", "again", "Copy")
    for name in ("streams", "surveys", "peaks", "observers", "calibrations", "goals"):
        first, second = (rows(tmp_path / each / f"{name}.csv") for each in ("out", "again"))
        assert first
        assert sorted(map(str, first)) == sorted(map(str, second))
    for project in ("Test Coast", "Copy"):
        run("export", project, project, "--estimates")
    for name in ("index", "cells"):
        assert rows(tmp_path / "Copy" / f"{name}.csv") == rows(
            tmp_path / "Test Coast" / f"{name}.csv"
        )
    latest = rows(tmp_path / "Copy" / "cells.csv")[-3]
    assert [latest[name] for name in ("version", "raw", "count")] == ["2", "900", "1350"]


async def test_the_report_command_prints_a_year_or_a_months_surveys(region, config, tmp_path):
    await region.add(survey("06", "2024-08-01", 900, uncounted=["dead"]))

    def report(*span, check=True):
        place = "--project", "Test Coast", "--data", config.data, "--out", tmp_path / "r.pdf"
        if (done := fishtally("report", *span, *place, check=check)).returncode:
            return done.stderr
        return " ".join(page.extract_text() for page in PdfReader(tmp_path / "r.pdf").pages)

    year = report("--year", "2022")
    assert all(said in year for said in ("20,000", "14,000", "Provisional", "2021 to 2023"))
    assert "at least 900" in report("--month", "2024-08")
    assert "It runs from 2021 to 2023" in report("--year", "2024", check=False)


def test_the_714_real_streams_import(cases, tmp_path):
    shutil.copy(cases / "index" / "streams.csv", folder(tmp_path / "in"))
    place = "--project", "Southeast", "--data", tmp_path / "data"
    assert "714 added" in fishtally("import", tmp_path / "in", *place).stdout
    fishtally("export", tmp_path / "out", *place)
    given = rows(cases / "index" / "streams.csv")
    kept = [
        {name: row[name] for name in given[0]} for row in rows(tmp_path / "out" / "streams.csv")
    ]
    assert sorted(map(str, kept)) == sorted(map(str, given))


def test_a_project_gives_the_agencys_68_ketchikan_cells(cases, tmp_path):
    shutil.copy(cases / "index" / "ketchikan-coho-peaks.csv", folder(tmp_path / "in") / "peaks.csv")
    place = "--project", "Ketchikan", "--data", tmp_path / "data"
    fishtally("import", tmp_path / "in", *place, "--species", "coho", "--block-through", "1999")
    fishtally("export", tmp_path / "out", *place, "--estimates")
    cells = [row for row in rows(tmp_path / "out" / "cells.csv") if row["code"] == "05"]
    expected = rows(cases / "index" / "ketchikan-coho-expected.csv")
    assert {(row["stream"], row["year"]): float(row["count"]) for row in cells} == pytest.approx(
        {(row["stream"], row["year"]): float(row["imputed"]) for row in expected}, abs=1e-4
    )


def test_undoing_an_import_takes_its_peaks_and_streams_out_of_the_index(tmp_path):
    place = "--project", "P", "--data", tmp_path / "data"
    wrong = folder(
        tmp_path / "wrong", streams="stream\n06", peaks="stream,year,count\n06,2021,9\n05,2022,1"
    )

    def cells():
        fishtally("export", tmp_path / "out", *place, "--estimates")
        return [(row["stream"], row["code"]) for row in rows(tmp_path / "out" / "cells.csv")]

    fishtally("import", folder(tmp_path / "in", peaks=PEAKS), *place)
    fishtally("import", wrong, *place)
    fishtally("imports", "--undo", 2, *place)
    assert cells() == [("04C", "04"), ("05", "04"), ("04C", "04"), ("05", "05")]
    fishtally("import", wrong, *place)
    assert cells()[2::2] == [("06", "04"), ("05", "04")]


def test_peaks_imported_before_their_streams_keep_every_stream_and_take_names_later(tmp_path):
    place = "--project", "P", "--data", tmp_path / "data"
    fishtally("import", folder(tmp_path / "first", peaks=PEAKS + "06,2021,\n"), *place)
    fishtally("export", tmp_path / "index", *place, "--estimates")
    assert "Cannot impute 06" in rows(tmp_path / "index" / "warnings.csv")[0]["warning"]
    later = folder(
        tmp_path / "later",
        streams="Stream No.,name\n04C,Bear\n06,Elk",
        peaks="stream,year,count\n04C,2021,11",
    )
    said = fishtally("import", later, *place).stdout
    assert 'with choice "code 04, count 10", not "code 04, count 11"' in said
    fishtally("export", tmp_path / "out", *place)
    names = {row["stream"]: row["name"] for row in rows(tmp_path / "out" / "streams.csv")}
    assert names == {"04C": "Bear", "05": "05", "06": "Elk"}
