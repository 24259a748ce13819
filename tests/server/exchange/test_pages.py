import asyncio
import datetime as dt
import io
import zipfile

import openpyxl
import pytest

from fishtally_server.accounts.roles import Role
from fishtally_server.exchange import jobs, pages, saving
from fishtally_server.exchange.ledger import find_import, update_import
from fishtally_server.tables import limits
from fishtally_sync.creel import Catch, Count, Interview
from tests.postgres import on_both_databases
from tests.server.exchange.forms import filled
from tests.site import change, words

pytestmark = pytest.mark.usefixtures("plain_kind")

OWN_LAYOUT = "River survey\nWhen,Run,Heads\n3/4/2025,first,12\n3/4/2025,2,14\n"
WIDE = (
    "section,year,month,day,anglers,hours,kept coho,kept pink\n"
    "A,2025,9,6,2,1.5,1,0\nA,2025,9,7,1,3,2,4\n"
)


@pytest.fixture
async def project(site):
    return await site.project()


@pytest.fixture
async def supervisor(site, project):
    return await site.person(project, Role.SUPERVISOR)


@pytest.fixture
def upload(supervisor, project):
    async def upload(files):
        sent = [("files", (name, content)) for name, content in files.items()]
        return await supervisor.post(f"{project.url}/files", files=sent)

    return upload


@pytest.fixture
def tables(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


async def correct(supervisor, page, values):
    return await supervisor.post(f"{page.url}/check", filled(page) | values)


async def test_nothing_is_saved_until_the_preview_is_confirmed(
    site, project, supervisor, upload, tables
):
    page = await upload(tables)
    assert "Counts 2 to add Interviews 2 to add" in words(page)
    assert (await site.snapshot(project)).version == 0
    for _double_click in range(2):
        done = await supervisor.post(f"{page.url}/confirm")
    assert "Imported from" in words(done)
    assert len((await site.snapshot(project)).records(Count)) == 2
    assert "Imported 8 Supervisor A" in await supervisor.reads(f"{project.url}/files")
    assert "nothing new in these files" in words(await upload(tables))
    assert "Counts: 2 removed" in words(await supervisor.post(f"{page.url}/undo"))
    assert (await site.snapshot(project)).records(Count) == []


@on_both_databases
async def test_a_matching_is_corrected_saved_and_used_for_the_next_file(
    site, project, supervisor, upload
):
    page = await correct(supervisor, await upload({"may.csv": OWN_LAYOUT}), {"0.holds": "counts"})
    assert "Has no column for pass, which counts needs" in words(page)
    corrections = {
        "0.counts.section.from": "constant",
        "0.counts.section.constant": "Canyon",
        "0.counts.pass.from": "column:Run",
        "0.counts.pass.codes": "first = 1",
        "0.counts.anglers.from": "column:Heads",
    }
    page = await correct(supervisor, page, corrections)
    assert "could have the month or the day first" in words(page)
    page = await correct(supervisor, page, {"date_order": "day-first"})
    assert "Canyon 2025-04-03 1 12" in words(page)
    await supervisor.post(f"{page.url}/confirm", {"matching_name": "Our counts"})

    page = await upload({"june.csv": OWN_LAYOUT.replace("3/4", "5/6")})
    await supervisor.post(f"{page.url}/confirm")
    counts = (await site.snapshot(project)).records(Count)
    assert sorted({str(count.date) for count in counts}) == ["2025-04-03", "2025-06-05"]
    saved = await supervisor.get(f"{project.url}/files/matchings?name=Our+counts")
    assert saved.json()["layouts"][0]["tables"]["counts"]["columns"]["section"] == {
        "constant": "Canyon"
    }
    forgotten = await supervisor.post(
        f"{project.url}/files/matchings/forget", {"name": "Our counts"}
    )
    assert "Our counts" not in words(forgotten)


async def test_the_form_gives_back_the_matching_that_it_shows(site, project, supervisor, upload):
    async def layout():
        async with site.database.reading() as connection:
            return (await find_import(connection, project, 1)).report.sheets[0].layout

    page = await upload({"parties.csv": WIDE})
    proposed = await layout()
    page = await correct(supervisor, page, {})
    assert await layout() == proposed
    page = await correct(supervisor, page, {"0.catch.across.1.name": "Pink salmon"})
    await supervisor.post(f"{page.url}/confirm")
    now = await site.snapshot(project)
    assert len(now.records(Interview)) == 2
    assert sorted((line.species, line.kept) for line in now.records(Catch)) == [
        ("Pink salmon", 4),
        ("coho", 1),
        ("coho", 2),
    ]


async def test_bad_rows_are_held_only_by_choice_and_can_be_corrected(
    site, project, supervisor, upload, tables
):
    page = await upload({"counts.csv": tables["counts.csv"].replace(b"14", b"l4")})
    assert 'counts.csv 3 anglers "l4" is not a number' in words(page)
    await supervisor.post(f"{page.url}/confirm")
    assert (await site.snapshot(project)).version == 0
    assert "1 row held for review" in words(
        await supervisor.post(f"{page.url}/confirm", {"hold": "on"})
    )
    assert "Row 3 of counts.csv: anglers" in await supervisor.reads(f"{project.url}/conflicts")

    to_correct = await supervisor.get(f"{page.url}/held?file=counts.csv")
    again = await upload({"held rows.csv": to_correct.content.replace(b"l4", b"14")})
    await supervisor.post(f"{again.url}/confirm")
    await supervisor.post(f"{page.url}/set-aside")
    now = await site.snapshot(project)
    assert ([count.anglers for count in now.records(Count)], now.held) == ([12, 14], [])


@on_both_databases
async def test_a_long_import_shows_progress_and_a_syncing_phone_only_waits(
    site, project, supervisor, upload, tables, monkeypatch
):
    phone, page = await site.phone(project), await upload(tables)
    nearly_done, may_finish = asyncio.Event(), asyncio.Event()

    async def slowly(*arguments, **values):
        nearly_done.set()
        await may_finish.wait()
        await update_import(*arguments, **values)

    monkeypatch.setattr(saving, "update_import", slowly)
    monkeypatch.setattr(pages, "QUICK_SECONDS", 0)
    confirming = asyncio.create_task(supervisor.post(f"{page.url}/confirm"))
    await nearly_done.wait()
    count = {"section": "B", "date": "2025-09-07", "pass": 1, "anglers": 3}
    syncing = asyncio.create_task(phone.statuses(change("create", "count", set=count)))
    async with asyncio.timeout(20):
        while "100% done" not in await supervisor.reads(page.url):
            await asyncio.sleep(0.1)
    assert (await site.snapshot(project)).version == 0
    may_finish.set()
    assert await syncing == ["applied"]
    await confirming
    assert len((await site.snapshot(project)).records(Count)) == 3


async def test_an_import_cut_off_by_a_restart_can_be_taken_up_again(
    site, project, supervisor, upload, tables, monkeypatch
):
    page = await upload(tables)
    async with site.database.writing() as connection:
        await update_import(connection, project, 1, status="saving")
    monkeypatch.setattr(jobs, "SILENCE", dt.timedelta(0))
    assert "The server stopped before this was finished" in await supervisor.reads(page.url)
    assert "Import 8 records" in words(await supervisor.post(f"{page.url}/check"))
    assert "Past imports" not in words(await supervisor.post(f"{page.url}/discard"))


@pytest.mark.parametrize("form", ["csv", "xlsx"])
async def test_a_download_uploaded_again_adds_nothing(project, supervisor, upload, tables, form):
    await supervisor.post(f"{(await upload(tables)).url}/confirm")
    export = await supervisor.get(f"{project.url}/files/records?format={form}")
    name = export.headers["content-disposition"].split('"')[1]
    assert "Counts 2 already there" in words(await upload({name: export.content}))


async def test_a_viewer_downloads_but_does_not_import(site, project):
    viewer = await site.person(project, Role.VIEWER, "Viewer A")
    estimates = await viewer.get(f"{project.url}/files/estimates?format=json")
    assert estimates.json()["project"] == "Test River"
    template = await viewer.get(f"{project.url}/files/template")
    sheets = openpyxl.load_workbook(io.BytesIO(template.content)).sheetnames
    assert sheets == ["counts", "interviews", "catch", "dictionary"]
    refused = await viewer.post(f"{project.url}/files", files={"files": ("counts.csv", b"x")})
    assert refused.status_code == 403


async def test_uploads_past_the_limits_are_refused(upload):
    assert (await upload({"counts.csv": bytes(limits.FILE_BYTES + 2**21)})).status_code == 413
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("counts.csv", bytes(limits.FILE_BYTES + 2**20))
    assert "unpacks to 51 MB, and the limit is 50" in words(
        await upload({"a.zip": packed.getvalue()})
    )
