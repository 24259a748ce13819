"""Each real kind of survey: its sample project out and in again, and agencies' own files."""

import asyncio
import csv
import json

import pytest
from click.testing import CliRunner

from fishtally_server.accounts.roles import Role
from fishtally_server.cli import main
from fishtally_server.kinds import KIND_NAMES, kind_named
from fishtally_server.storage.opening import open_database
from tests.server.exchange.forms import filled
from tests.site import words

EAST_CANYON_HOURS = 43_813.0333
"""The season's effort as the Utah Division of Wildlife Resources worked it out."""


def estimates(installation, folder):
    installation("export", folder, "--estimates", "--format", "json")
    text = (folder / "estimates.json").read_text("utf-8")
    document = json.loads(text, parse_float=lambda number: round(float(number), 6))
    return {name: rows for name, rows in document.items() if isinstance(rows, list)}


def season_effort(tables):
    summed = dict.fromkeys(("section", "month", "day_type", "period", "species"))
    wanted = (summed | {"quantity": "effort"}).items()
    return next(row["estimate"] for row in tables["estimates"] if wanted <= row.items())


@pytest.mark.parametrize("kind", KIND_NAMES)
def test_export_then_import_into_an_empty_installation_gives_the_same_estimates(
    kind, config, command, elsewhere, tmp_path
):
    async def simulate():
        async with open_database(config) as database:
            return await kind_named(kind).demo(database)

    command.project = elsewhere.project = asyncio.run(simulate()).name
    command("export", tmp_path / "out")
    elsewhere("import", tmp_path / "out")
    before, after = estimates(command, tmp_path), estimates(elsewhere, tmp_path)
    assert any(rows for name, rows in before.items() if name != "dictionary")
    assert after == before
    assert "has all of this already" in command("import", tmp_path / "out")


@pytest.mark.parametrize("kind", KIND_NAMES)
@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_blank_templates_are_read_as_their_kind_s_tables(kind, form, command, tmp_path):
    written = ["templates", str(tmp_path / "blank"), "--kind", kind, "--format", form]
    assert CliRunner().invoke(main, written).exit_code == 0
    assert "Not imported" not in command("import", tmp_path / "blank")
    command("export", tmp_path / "out")
    assert json.loads((tmp_path / "out" / "project.json").read_text())["kind"] == kind


def test_east_canyon_imports_as_it_was_saved(cases, command, tmp_path):
    said = command("import", *(cases / "as-saved").glob("east-canyon-*"))
    for slip in (
        "so the project now has those, which add 2016-07-04.",
        "counts.csv row 5, column totcnt: is 39, but shore + boat + tube + pontoon is 41",
        "counts.csv row 11, column tod: is the shift's only count",
        'counts.csv row 16, column cnt_tim: "12" was read as blank',
        "counts.csv row 19, column cnt_tim: 01:10 is hours from every other time",
        'interviews.csv row 264, column complete: "io" was read as no',
        "interviews.csv row 695, column harvest: is 4, but",
    ):
        assert slip in said
    assert season_effort(estimates(command, tmp_path)) == pytest.approx(EAST_CANYON_HOURS, abs=1e-4)


def test_hugh_smith_coho_import_as_saved_and_absent_days_are_not_zeros(cases, command, tmp_path):
    saved = cases / "as-saved" / "hugh-smith-coho-daily.csv"
    assert "1,175" in command("import", saved, "--species", "coho")
    command("export", tmp_path / "out")
    with saved.open(encoding="utf-8-sig") as theirs, (tmp_path / "out/tallies.csv").open() as ours:
        counts = [row["Count"] for row in csv.DictReader(theirs)]
        assert sorted(row["count"] for row in csv.DictReader(ours)) == sorted(counts)


async def test_the_saved_files_import_in_the_console(cases, site):
    async def upload(kind, pattern):
        project = await site.project(name=kind, kind=kind)
        person = await site.person(project, Role.SUPERVISOR, f"Supervisor of {kind}")
        files = [("files", (p.name, p.read_bytes())) for p in (cases / "as-saved").glob(pattern)]
        return project, person, await person.post(f"{project.url}/files", files=files)

    _, person, page = await upload("weir", "hugh-smith-*")
    assert "1,175" in words(page)
    assert "3,056 added" in words(await person.post(f"{page.url}/confirm"))

    project, person, page = await upload("creel", "east-canyon-*")
    assert '"cc" was read as yes' in words(page)
    await person.post(f"{page.url}/check", filled(page))
    await person.post(f"{page.url}/confirm")
    tables = (await person.get(f"{project.url}/files/estimates?format=json")).json()
    assert season_effort(tables) == pytest.approx(EAST_CANYON_HOURS, abs=1e-4)
