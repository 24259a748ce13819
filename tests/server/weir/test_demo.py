import csv

import pytest
from click.testing import CliRunner

from fishtally_server.cli import main
from fishtally_server.weir.demo import NAME, demo
from fishtally_sync.changes import create
from fishtally_sync.weir.fieldwork import WeirDay
from fishtally_sync.weir.office import RecaptureChoice
from tests.running import Server
from tests.server.weir.records import pdf_words


@pytest.mark.parametrize(("day", "finished"), [("2027-01-05", 2026), ("2028-07-25", 2027)])
async def test_on_any_date_the_demo_has_a_finished_season_with_a_verdict(
    site, today, day, finished
):
    today(day)
    project, person = await demo(site.database), await site.person()
    page = await person.reads(f"{project.url}/weir/recapture")
    assert f"Mark-recapture, {finished}" in page
    assert "The weir count of" in page
    assert "Provisional" not in page
    await person.reads(f"{project.url}/weir/season")
    month = await person.get(f"{project.url}/weir/report?month={finished}-08")
    assert "Simulated data" in pdf_words(month.content)


async def test_starting_the_demo_again_brings_it_up_to_yesterday(site, today):
    for day, closed in (("2028-04-01", "2027-11-09"), ("2028-06-28", "2028-06-27")):
        today(day)
        snapshot = await site.snapshot(await demo(site.database), [WeirDay])
        assert str(max(each.date for each in snapshot.records(WeirDay))) == closed


def test_an_export_imports_back_to_the_same_estimates(tmp_path, today):
    def run(*arguments, project=NAME):
        place = ["--project", project, "--data", tmp_path / "data"]
        done = CliRunner().invoke(
            main, list(map(str, [*arguments, *place])), catch_exceptions=False
        )
        assert done.exit_code == 0, done.output

    def estimates(project):
        run("export", tmp_path / project, "--estimates", project=project)
        files = (tmp_path / project / f"{name}.csv" for name in ("escapement", "composition"))
        return [list(csv.DictReader(f.read_text("utf-8-sig").splitlines())) for f in files]

    installation = Server(tmp_path / "data")
    choice = RecaptureChoice(year=2019, species="sockeye", method="chapman", reason="As ever")
    installation.write(installation.with_database(demo), create(choice))
    run("export", tmp_path / "records")
    run("import", tmp_path / "records", project="Copy")
    escapement, composition = estimates(NAME)
    assert [row["reason"] for row in escapement if row["estimate"]] == ["As ever"]
    assert len(composition) > 10
    assert estimates("Copy") == [escapement, composition]
