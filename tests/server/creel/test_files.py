"""`estimate creel`, and creel projects in and out of files."""

import asyncio
import csv
import json
import shutil
from collections import Counter

import pytest
from click.testing import CliRunner

from fishtally_server.cli import main
from fishtally_server.creel.review import open_items
from fishtally_server.creel.sample import Sample
from fishtally_server.storage.projects import require_project
from fishtally_sync.creel import Assignment, SamplingSettings
from tests.server.creel.survey import River, count, party, pdf_words, unrounded, worked_day

AGENCY = ("--rate", "ratio-of-means", "--no-interviews", "zero")
TABLES = {
    "calendar": "date,day_type,hours\n"
    + "".join(f"2025-06-0{d},weekday,10\n" for d in range(2, 7)),
    "counts": "section,date,pass,anglers,angler_type\n"
    "A,2025-06-02,1,1,bank\nA,2025-06-02,1,2,boat\nA,2025-06-02,2,5,bank\n"
    "A,2025-06-04,1,6,\nA,2025-06-04,2,10,\n",
    "interviews": "interview,section,date,complete,anglers,hours\n"
    "1,A,2025-06-02,yes,2,2\n2,A,2025-06-04,no,1,4\n",
    "catch": "interview,species,kept,released\n1,coho,1,0\n",
}


def run(*arguments, fails=False):
    done = CliRunner().invoke(main, [*map(str, arguments)], catch_exceptions=False)
    assert bool(done.exit_code) == fails, done.output
    return done.stderr if fails else done.stdout


def by_key(rows):
    keys = ("section", "month", "day_type", "period", "quantity", "species")
    return {tuple(row[key] for key in keys): row for row in rows}


def season(rows, quantity):
    return by_key(rows)[None, None, None, None, quantity, None]["estimate"]


def from_files(folder, *options):
    return json.loads(run("estimate", "creel", folder, "--json", *options))["estimates"]


def from_project(data, name="EC"):
    out = data / "estimates"
    run("export", out, "--project", name, "--data", data, "--estimates", "--format", "json")
    return json.loads((out / "estimates.json").read_text())["estimates"]


@pytest.fixture
def folder(tmp_path):
    def write(**changed):
        (tmp_path / "in").mkdir(exist_ok=True)
        for name, text in (TABLES | changed).items():
            if text:
                (tmp_path / "in" / f"{name}.csv").write_text(text)
        return tmp_path / "in"

    return write


@pytest.fixture
def east_canyon(cases):
    return cases / "creel" / "east-canyon-2016"


def test_the_command_prints_a_table_or_json(folder):
    assert "300" in run("estimate", "creel", folder())
    body = json.loads(run("estimate", "creel", folder(), "--json"))
    assert season(body["estimates"], "effort") == 5 * 10 * (4 + 8) / 2
    assert season(body["estimates"], "kept") == 5 * (40 / 4 + 0) / 2
    assert any("only one interview" in warning for warning in body["warnings"])


def test_bad_rows_are_all_named_by_file_row_and_column(folder):
    bad = folder(
        catch=TABLES["catch"] + "9,coho,1,0\n",
        interviews=TABLES["interviews"] + "2,A,2025-06-04,no,1,\n",
    )
    said = run("estimate", "creel", bad, fails=True)
    assert 'catch.csv row 3, column interview: there is no interview "9"' in said
    assert "interviews.csv row 4, column interview: is also the name" in said
    assert "interviews.csv row 4, column hours: is blank" in said


def test_an_estimators_refusal_is_placed_in_its_file(folder):
    calendar = "date,day_type,hours,period\n2025-06-02,weekday,5,am\n"
    said = run("estimate", "creel", folder(calendar=calendar), fails=True)
    assert "counts.csv row 2, column period: the calendar has shifts" in said


def test_an_import_gives_what_the_command_gives(folder, tmp_path):
    """With a shift's own hours, and work in a month that the calendar does not open."""
    counts = "section,date,pass,anglers,shift_hours\nA,2025-06-02,1,4,5\nA,2025-06-04,1,8,\n"
    given = folder(counts=counts + "A,2025-07-01,1,50,\n")
    said = run("import", given, "--project", "EC", "--data", tmp_path / "data")
    assert "no open day for A in 2025-07" in said
    for rows in (from_files(given), from_project(tmp_path / "data")):
        assert season(rows, "effort") == 5 * (4 * 5 + 8 * 10) / 2


def test_an_import_with_no_calendar_follows_settings_and_options(folder, tmp_path):
    options = ("--fishing-day", "8:00-18:00", "--season", "2025-06-16/2025-06-20")
    counts = "section,date,pass,anglers\nA,2025-06-16,1,4\nA,2025-06-17,1,8\n"
    given = folder(calendar=None, counts=counts, interviews=None, catch=None)
    run("import", given, "--project", "EC", "--data", tmp_path, *options, "--holidays", "US")
    assert season(from_project(tmp_path), "effort") == 4 * 10 * 6  # the 19th is a holiday


def test_a_single_count_of_ten_at_a_share_of_twelve_percent(folder):
    given = folder(
        counts="section,date,pass,anglers,time\nA,2025-06-02,1,10,09:30\n",
        effort_model="hour,share\n9,0.12\n",
    )
    assert season(from_files(given, "--single-count"), "effort") == pytest.approx(5 * 10 / 0.12)


async def test_an_export_loses_nothing(river, today, config, tmp_path):
    today("2025-05-28")
    await river.set(SamplingSettings, combined=True, days_drawn="systematic")
    await river.draw()
    for place, each in enumerate(await river.records(Assignment)):
        made = worked_day(each.date, (place, 5))
        made[1]["set"]["angler_types"] = {"bank": 5, "boat": 0}
        times = {
            n: f"{each.date}T{t}:00-07:00"
            for n, t in (("started_at", "08:10"), ("ended_at", "11:00"))
        }
        await river.phone.sync(*made, *party(each.date, None, 2, complete=False, **times))
    today("2025-07-05")
    slip = count(each.date, 3, 900)
    await river.phone.sync(slip, count(each.date, 1, 2), count(each.date, 4, 1, status="abandoned"))
    [item] = [
        i for i in open_items((await river.analysis()).sample, "2025-06") if i.topic == "count"
    ]
    exclusion = {"item": item.key, "verdict": "exclude", "record": slip["record"], "reason": "Cars"}
    await river.post("/review?month=2025-06", **exclusion)
    await river.sign()
    signed = await river.pdf("/reports/2025-06/pdf")

    def there_and_back():
        out, copy, name = tmp_path / "out", tmp_path / "copy", ("--project", "Test River")
        run("export", out, *name, "--data", config.data)
        assert "all of this already" in run("import", out, *name, "--data", config.data)
        run("import", out, *name, "--data", copy)
        ours = from_project(config.data, "Test River")
        assert from_project(copy, "Test River") == ours
        for key, row in by_key(from_files(out)).items():
            numbers = [by_key(ours)[key][number] for number in ("estimate", "se")]
            assert [row["estimate"], row["se"]] == pytest.approx(numbers), key
        run("report", *name, "--data", copy, "--month", "2025-06", "--out", out / "june.pdf")
        assert pdf_words((out / "june.pdf").read_bytes()) == signed

    await asyncio.to_thread(there_and_back)


def test_east_canyon_under_the_agencys_options(east_canyon, tmp_path):
    run("import", east_canyon, "--project", "EC", "--data", tmp_path, *AGENCY)
    for rows in (from_files(east_canyon, *AGENCY), from_project(tmp_path)):
        totals = [season(rows, quantity) for quantity in ("effort", "kept", "caught")]
        assert totals == pytest.approx([43_813.0333, 7_389.1907, 13_270.4460], abs=1e-4)
    run(
        "report", "--project", "EC", "--data", tmp_path, "--year", 2016, "--out", tmp_path / "s.pdf"
    )
    report = pdf_words((tmp_path / "s.pdf").read_bytes())
    assert [unrounded(report, total)[0] for total in ("Effort (h)", "Kept")] == [43_813.0, 7_389.2]


def test_east_canyon_as_its_owners_saved_it(cases, tmp_path):
    (tmp_path / "in").mkdir()
    for file in (cases / "as-saved").glob("east-canyon-*"):
        shutil.copy(file, tmp_path / "in")
    run("import", tmp_path / "in", "--project", "EC", "--data", tmp_path, "--holidays", "US")
    assert season(from_project(tmp_path), "effort") == pytest.approx(43_813.0333, abs=1e-4)


def read(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
async def imported(site, config, east_canyon):
    await asyncio.to_thread(run, "import", east_canyon, "--project", "EC", "--data", config.data)
    async with site.database.reading() as connection:
        return River(site, await require_project(connection, "EC"), await site.person(), None)


async def test_east_canyon_under_the_defaults_in_the_console(imported, east_canyon):
    got = await imported.supervisor.get(f"{imported.project.url}/files/estimates?format=json")
    ours = by_key(got.json()["estimates"])
    for row in read(east_canyon / "expected.csv"):
        keys = (row[key] or None for key in ("month", "day_type", "period", "quantity", "species"))
        found = ours["East Canyon", *keys]
        expected = [float(row[number]) if row[number] else None for number in ("estimate", "se")]
        assert [found["estimate"], found["se"]] == pytest.approx(expected, abs=1e-4)
        assert "unscheduled" not in found["flags"]
    assert "Kept 7,209.6" in await imported.reads("/estimates?of=2016&show=details")
    assert "One sampled day" in await imported.pdf("/reports/2016-06/pdf")


async def test_the_review_queue_finds_east_canyons_flaws(imported, east_canyon):
    sample = Sample(await imported.site.snapshot(imported.project))
    items = [item for month in sample.last_days for item in open_items(sample, month)]

    def found(topic):
        return {(item.date, item.period) for item in items if item.topic == topic}

    counts = read(east_canyon / "counts.csv")
    passes = Counter((row["date"], row["period"]) for row in counts)
    fished = {(row["date"], row["period"]) for row in counts if int(row["anglers"])}
    parties = read(east_canyon / "interviews.csv")
    usable = Counter(
        (row["date"], row["period"])
        for row in parties
        if float(row["hours"]) >= 0.5 or (row["complete"] == "yes" and float(row["hours"]))
    )
    assert found("missed_count") == {shift for shift, n in passes.items() if n == 1} != set()
    assert found("no_count") == set(usable) - set(passes) != set()
    assert found("one_interview") == {shift for shift in fished if usable[shift] == 1} != set()
    assert found("no_interview") == fished - set(usable)
    assert [(i.period, "2016-06" in i.text) for i in items if i.topic == "thin_stratum"] == [
        ("pm", True)
    ]


def kept_after(data, folder, *options):
    run("import", folder, "--project", "EC", "--data", data, *options)
    run("export", data / "out", "--project", "EC", "--data", data)
    with (data / "out" / "catch.csv").open() as catch:
        return sorted((row["species"], row["kept"]) for row in csv.DictReader(catch))


def test_a_corrected_catch_line_is_never_added_to_the_old_one(folder, tmp_path):
    data, corrected = tmp_path / "data", TABLES["catch"].replace("coho,1", "coho,3")
    assert kept_after(data, folder()) == [("coho", "1")]
    assert kept_after(data, folder(catch=corrected)) == [("coho", "1")]
    assert kept_after(data, folder(catch=corrected), "--replace") == [("coho", "3")]


def test_another_party_of_the_same_name_lends_no_fish_to_the_first(folder, tmp_path):
    kept_after(tmp_path / "data", folder())
    other = folder(
        interviews=TABLES["interviews"].replace("yes,2,2", "yes,5,1"),
        catch=TABLES["catch"].replace("coho", "chum"),
    )
    assert kept_after(tmp_path / "data", other) == [("coho", "1")]


def test_each_shifts_file_may_number_its_parties_from_one(folder, tmp_path):
    for shift in ("am", "pm"):
        party = (
            f"interview,section,date,period,complete,anglers,hours\n1,A,2025-06-02,{shift},y,2,2"
        )
        kept = kept_after(tmp_path / "data", folder(interviews=party, calendar="", counts=""))
    assert kept == [("coho", "1")] * 2
