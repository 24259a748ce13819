import asyncio
import csv
import json

import openpyxl
import pytest
from click.testing import CliRunner

from fishtally_server.cli import main
from fishtally_server.exchange import planning, saving
from fishtally_server.storage import projects, snapshot, writing
from fishtally_server.storage.opening import open_database
from fishtally_sync import changes
from fishtally_sync.creel import Catch, Count, Interview, MissedDay, Section
from fishtally_sync.project import ProjectSettings, Species
from tests.postgres import on_both_databases
from tests.site import OFFICE

pytestmark = pytest.mark.usefixtures("plain_kind")

PRESENT = {"counts": {"present": 2}, "interviews": {"present": 2}, "catch lines": {"present": 2}}


@pytest.fixture
def office(config):
    """Writes changes to the project, which it creates if need be, and gives its snapshot."""

    async def visit(sent):
        async with open_database(config) as database, database.writing() as connection:
            project = await projects.project_named(connection, "Test River")
            project = project or await projects.create_project(connection, "Test River", "creel")
            await writing.write(connection, project, sent, OFFICE)
            return await snapshot.load(connection, project)

    return lambda *sent: asyncio.run(visit(sent))


def anglers(now):
    return sorted(count.anglers for count in now.records(Count))


def first(now, model, **fields):
    return next(s for s in now.states(model).values() if fields.items() <= s.fields.items())


def edit(state, **values):
    return changes.edit(state.type, state.id, state.fields, state.fields | values)


def rewrite(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_an_import_makes_the_project_and_its_registers(command, folder, office):
    command("import", folder, "--time-zone", "America/Denver")
    now = office()
    assert anglers(now) == [12, 14]
    assert (list(now.register(Section)), list(now.register(Species))) == (["A"], ["coho"])
    assert now.general.time_zone == "America/Denver"
    party = first(now, Interview, hours=1.5).id
    assert [(line.interview, line.kept) for line in now.records(Catch)] == [(party, 1)] * 2


def test_the_same_rows_again_add_nothing_even_sorted_and_saved_as_a_workbook(
    command, folder, office, tmp_path
):
    command("import", folder)
    version = office().version
    book = openpyxl.Workbook()
    for path in folder.iterdir():
        header, *rows = csv.reader(path.read_text().splitlines())
        page = book.create_sheet(path.stem.title())
        for row in [header, *reversed(rows)]:
            page.append([float(c) if c.replace(".", "").isdigit() else c for c in row])
    book.save(tmp_path / "season.xlsx")
    assert command.tallies(folder) == command.tallies(tmp_path / "season.xlsx") == PRESENT
    assert office().version == version


def test_a_file_that_has_grown_adds_only_its_new_rows(command, folder, office):
    command("import", folder)
    rewrite(folder / "catch.csv", "kept\n", "kept\n1,coho,1\n")
    assert command.tallies(folder)["catch lines"] == {"present": 2, "added": 1}
    for _ in range(2):
        command("import", folder / "counts.csv", "--keep-repeats")
    assert anglers(office()) == [12, 12, 14, 14]


def test_a_row_corrected_in_the_agency_s_own_file_is_not_doubled_silently(command, folder):
    command("import", folder)
    rewrite(folder / "counts.csv", "14\n", "14\nA,2025-09-06,3,9\n")
    assert "corrections" not in command("import", folder)
    rewrite(folder / "counts.csv", ",12", ",21")
    assert "files: 1, the first on 2025-09-06. If they are corrections" in command("import", folder)


def test_rows_that_a_phone_has_already_sent_are_not_added(command, folder, office):
    party = changes.create(Interview(section="A", date="2025-09-06", anglers=2, hours=1.5))
    office(party, changes.create(Catch(interview=party.record, species="coho", kept=1)))
    assert command.tallies(folder)["catch lines"] == {"present": 1, "added": 1}
    assert [line.interview for line in office().records(Catch)] == [party.record] * 2


def test_importing_again_neither_reverts_an_edit_nor_revives_a_deletion(command, folder, office):
    command("import", folder)
    party = first(office(), Interview, hours=1.5)
    saw = {line.id: line.fields for line in office().states(Catch).values()}
    deletion = changes.new_change("delete", party.type, party.id, was=party.fields, saw=saw)
    office(edit(first(office(), Count, anglers=12), anglers=13), deletion)
    said = command("import", folder)
    assert 'counts.csv row 2: the project keeps its count with anglers "13", not "12"' in said
    assert "Catch lines: 2 left deleted" in said
    assert (anglers(office()), office().records(Catch)) == ([13, 14], [])


def test_a_register_entry_is_found_by_its_name_in_any_case(command, folder, office):
    office(changes.create(Species(code="CO", name="Coho")))
    command("import", folder)
    assert {line.species for line in office().records(Catch)} == {"CO"}


@pytest.fixture
def spoiled(folder):
    rewrite(folder / "counts.csv", "2,14", "2,many")
    rewrite(folder / "catch.csv", "kept\n", "kept\n1,pink,-1\n7,coho,1\n")
    rewrite(folder / "interviews.csv", "1,3\n", "1,3\n3,A,2025-09-06,1,\n")
    return folder


def test_one_bad_row_stops_everything_and_all_problems_are_listed(command, spoiled):
    assert command("import", spoiled, fails=True).splitlines()[1:5] == [
        "catch.csv row 2, column kept: must be 0 or more, not -1",
        "catch.csv row 3, column interview: names no interview",
        'counts.csv row 3, column anglers: "many" is not a number',
        "interviews.csv row 4: the trip needs its hours, or its start and end",
    ]
    assert "There are none yet" in command("imports", fails=True)


def test_a_party_is_held_whole_so_that_its_catch_is_never_understated(command, spoiled, office):
    for _ in range(2):
        command("import", spoiled, "--hold-bad-rows")
    now = office()
    assert (anglers(now), [party.hours for party in now.records(Interview)]) == ([12], [3])
    assert len(now.held) == 7
    assert "row 2 of interviews.csv: belongs with catch.csv row 2" in str(
        [h.reason for h in now.held]
    )
    command("imports", "--undo", 1)
    assert office().held == []
    command("import", spoiled, "--hold-bad-rows")
    assert len(office().held) == 7


def test_a_failure_while_saving_leaves_nothing(command, folder, office, monkeypatch):
    async def full_disk(*arguments, **values):
        raise OSError(28, "No space left on device")

    office()
    monkeypatch.setattr(saving, "update_import", full_disk)
    assert "No space left" in command("import", folder, fails=True)
    assert office().version == 0


def test_a_dry_run_writes_nothing(command, folder, office):
    assert "Counts: 2 added" in command("import", folder, "--dry-run")
    assert office().version == 0


def test_too_many_records_are_refused(command, folder, monkeypatch):
    monkeypatch.setattr(planning, "MOST_RECORDS", 5)
    assert "takes up to 5 records" in command("import", folder, fails=True)


@on_both_databases
def test_an_import_can_be_undone_and_made_again(command, folder, office):
    command("import", folder, "--time-zone", "America/Denver")
    before = office()
    assert "Counts: 2 removed" in command("imports", "--undo", 1)
    now = office()
    assert (anglers(now), now.records(Catch), now.general.time_zone) == ([], [], "UTC")
    assert now.get(Section, "A").retired
    assert "undone already" in command("imports", "--undo", 1, fails=True)
    command("import", folder, "--time-zone", "America/Denver")
    for model in (Count, Interview, Catch, Section, ProjectSettings):
        assert office().states(model) == before.states(model)
    command("imports", "--undo", 2)
    assert anglers(office()) == []


def test_undoing_keeps_and_names_what_was_worked_on_since(command, folder, office):
    command("import", folder)
    now = office()
    office(edit(first(now, Count, anglers=12), anglers=13), edit(first(now, Catch), released=2))
    said = command("imports", "--undo", 1)
    assert "Kept the count (A, 2025-09-06, pass 1), which was edited later" in said
    now = office()
    assert (anglers(now), [party.hours for party in now.records(Interview)]) == ([13], [1.5])
    assert len(now.records(Catch)) == 2
    assert not now.get(Section, "A").retired


@pytest.fixture
def fieldwork(office):
    """Records as a phone and the console make them, with fields that files seldom have."""
    where = {"section": "01", "date": "2025-09-06"}
    count = {
        "pass": 1,
        "anglers": 3,
        "angler_types": {"bank": 1, "boat": 2},
        "time": "07:10:00",
        "started_at": "2025-09-06T14:10:00.250Z",
        "position": {"latitude": 40.123456789012345, "longitude": -111.6},
        "note": '=otter, "Tł\'ekw"\nand a seal',
    }
    party = changes.create(Interview(**where, anglers=2, hours=1 / 3, target=["NA", "-"]))
    return office(
        changes.new_change(
            "create", "count", "7f1d5c0e-8a57-4b0c-9d3e-f15b7a11e000", set=where | count
        ),
        party,
        *(
            changes.create(Catch(interview=party.record, species="NA", kept=1, age="1.10"))
            for _ in "ab"
        ),
        changes.create(MissedDay(**where, reason="Road closed")),
        changes.create(Section(code="01", name="Rivière", length_km=4)),
        *(changes.create(Species(code=code, name=f"Fish {code}")) for code in ("NA", "-")),
        changes.create(ProjectSettings(time_zone="America/Denver")),
    )


@pytest.mark.parametrize(("form", "name"), [("csv", ""), ("xlsx", ""), ("xlsx", "records.xlsx")])
def test_an_export_is_the_whole_project(command, elsewhere, fieldwork, tmp_path, form, name):
    command("export", tmp_path / "out", "--format", form)
    assert "has all of this already" in (said := command("import", tmp_path / "out" / name))
    assert "Note" not in said
    elsewhere("import", tmp_path / "out" / name)
    documents = []
    for installation in (command, elsewhere):
        installation("export", tmp_path / "json", "--format", "json")
        kept = json.loads((tmp_path / "json" / "project.json").read_text("utf-8"))
        documents.append((kept["settings"], kept["fieldwork"]))
    assert documents[0] == documents[1]
    assert documents[1][1]["missed_day"][0]["fields"]["reason"] == "Road closed"
    tables = json.loads((tmp_path / "json" / "records.json").read_text("utf-8"))
    assert tables["counts"][0]["note"] == fieldwork.records(Count)[0].note
    assert json.loads(tables["counts"][0]["angler_types"]) == {"bank": 1, "boat": 2}
    assert tables["interviews"][0]["target"] == ["NA", "-"]
    assert {(line["id"], line["age"]) for line in tables["catch"]} == {
        (line, "1.10") for line in fieldwork.states(Catch)
    }


def test_an_export_corrected_in_a_spreadsheet_replaces_only_when_asked(
    command, folder, office, tmp_path
):
    command("import", folder)
    command("export", tmp_path / "out")
    rewrite(tmp_path / "out" / "counts.csv", ",12,", ",21,")
    assert command.tallies(tmp_path / "out")["counts"] == {"present": 1, "differing": 1}
    assert command.tallies(tmp_path / "out", "--replace")["counts"] == {"present": 1, "changed": 1}
    assert anglers(office()) == [14, 21]
    command("imports", "--undo", 2)
    assert anglers(office()) == [12, 14]


def test_a_row_copied_with_its_id_is_refused(command, folder, tmp_path):
    command("import", folder)
    command("export", tmp_path / "out")
    counts = tmp_path / "out" / "counts.csv"
    counts.write_text(counts.read_text() + counts.read_text().splitlines()[1])
    assert "row 4, column id: repeats the id in row 2" in command("import", counts, fails=True)


def test_an_export_never_writes_over_someone_s_own_files(command, folder):
    command("import", folder)
    assert "already holds counts.csv" in command("export", folder, fails=True)


def test_a_summary_beside_the_tables_is_not_taken_for_more_data(command, folder, office):
    (folder / "totals.csv").write_text("date,section,pass,anglers\n2025-09-06,A,1,26\n")
    assert "not a summary" in command("import", *folder.iterdir(), fails=True)
    assert "Not imported: totals.csv" in command("import", folder)
    assert anglers(office()) == [12, 14]


def test_a_guess_at_a_column_is_not_imported_unseen(command, office, tmp_path):
    sheet, ours = tmp_path / "may.csv", tmp_path / "ours.json"
    sheet.write_text("section,Obs Date,pass,boat anglers\nA,2025-09-06,1,12\n")
    assert "only a guess: anglers from boat anglers" in command("import", sheet, fails=True)
    assert CliRunner().invoke(main, ["matching", str(sheet), "--out", str(ours)]).exit_code == 0
    command("import", sheet, "--matching", ours)
    assert anglers(office()) == [12]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{", "project.json: Invalid JSON"),
        ('{"kind": "trawl"}', "the kind must be one of"),
        ('{"kind": "creel", "format": 2}', "newer Fishtally"),
        ('{"kind": "creel", "settings": {"tides": []}}', "holds tides records"),
        (
            '{"kind": "creel", "settings": {"project_settings": [{"fields": {"time_zone": "x"}}]}}',
            "time_zone: must be a named time zone",
        ),
    ],
)
def test_a_bad_project_file_says_why(command, folder, text, cause):
    (folder / "project.json").write_text(text)
    assert cause in command("import", folder, "--hold-bad-rows", fails=True)
