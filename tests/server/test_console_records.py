"""A supervisor sets a project up, corrects records and settles conflicts."""

import json
import re

import pytest

from fishtally_server.accounts.roles import Role
from fishtally_sync.creel import Catch, Count, Interview, Section
from fishtally_sync.project import ProjectSettings, Species
from tests.postgres import on_both_databases
from tests.site import Phone, change, hidden, words

pytestmark = on_both_databases

COUNT = {"section": "1", "date": "2025-09-06", "pass": 1, "anglers": 12}


@pytest.fixture
async def project(site):
    return await site.project(
        ProjectSettings(time_zone="America/Los_Angeles"),
        Section(code="1", name="Upper river"),
        Species(code="coho", name="Coho"),
    )


@pytest.fixture
async def boss(site):
    return await site.person()


@pytest.fixture
async def ann(site, project):
    return await site.phone(project, "Clerk A")


async def only(site, project, model):
    [stored] = (await site.snapshot(project)).all(model)
    return stored


async def test_a_new_project_takes_a_section_with_checkpoints(site, boss):
    made = await boss.post(
        "/projects/new", {"kind": "creel", "name": "Rivière <b>", "time_zone": "America/Juneau"}
    )
    assert "Rivière &lt;b&gt;" in made.text
    section = {"code": "1", "name": "Top", "length_km": "3,6", "pass_minutes": "45"}
    rows = {"checkpoints.0.name": "", "checkpoints.4.name": "Bridge", "checkpoints.4.km": "9"}
    refused = await boss.post("/projects/1/add/section", section | rows)
    assert refused.status_code == 400
    assert "Bridge (9 km) lies past the end of the section (3.6 km)" in words(refused)
    assert 'value="Bridge"' in refused.text

    saved = await boss.post("/projects/1/add/section", section | rows | {"checkpoints.4.km": "2"})
    assert "Added." in words(saved)
    assert "Bridge, 2" in await boss.reads(f"/projects/1/records/{Section.id_for('1')}")
    again = await boss.post("/projects/1/add/section", section)
    assert "There is already such a section" in words(again)


async def test_every_settings_page_and_form_opens(project, boss):
    page = await boss.get(f"{project.url}/settings")
    links = set(re.findall(rf'href="({project.url}/settings/\w+)"', page.text))
    assert len(links) >= 5
    for link in links:
        await boss.reads(link)
    for model in project.catalogue.records:
        await boss.reads(f"{project.url}/records?type={model.record_type}")
        if model.from_field:
            assert f"Add {model.noun}" in await boss.reads(f"{project.url}/add/{model.record_type}")


async def test_a_number_that_could_be_two_is_asked_about(project, boss):
    typed = {"code": "2", "name": "Low", "length_km": "1,200"}
    assert "be 1200 or 1.200" in words(await boss.post(f"{project.url}/add/section", typed))


async def test_a_form_sent_twice_makes_one_record(site, project, boss):
    url = f"{project.url}/add/count"
    typed = COUNT | {"id": hidden(await boss.get(url), "id")}
    for _ in range(2):
        await boss.post(url, typed)
    assert not (await only(site, project, Count)).conflicted


async def test_an_edit_touches_only_what_was_changed(site, project, boss, ann):
    # 01:30 came twice that night; this is the second.
    trip = {"started_at": "2025-11-02T01:30:10-08:00", "ended_at": "2025-11-02T03:00:00-08:00"}
    fields = {"section": "gone", "date": "2025-11-02", "anglers": 2, "target": ["coho"]} | trip
    made = change("create", "interview", set=fields)
    await ann.sync(made)
    url = f"{project.url}/records/{made['record']}/edit"
    form = await boss.get(url)
    assert '<option value="gone" selected>' in form.text
    typed = fields | {"started_at": "2025-11-02T01:30", "ended_at": "2025-11-02T03:00"}
    await boss.post(url, typed | {"anglers": 3, "every_nth": 1, "was": hidden(form, "was")})
    assert (await only(site, project, Interview)).state.fields == fields | {"anglers": 3}


async def test_an_edit_from_a_stale_form_is_a_conflict(site, project, boss, ann):
    made = change("create", "count", set=COUNT)
    await ann.sync(made)
    await ann.sync(change("edit", "count", made["record"], set={"anglers": 9}, was={"anglers": 12}))
    stale = COUNT | {"anglers": 20, "was": json.dumps(COUNT)}
    page = await boss.post(f"{project.url}/records/{made['record']}/edit", stale)
    assert "Both values are kept" in words(page)
    assert (await only(site, project, Count)).state.rivals == {"anglers": (20,)}


async def test_a_deleted_interview_comes_back_with_its_catch_and_history(site, project, boss, ann):
    party = change(
        "create", "interview", set={"section": "1", "date": "2025-09-06", "anglers": 2, "hours": 3}
    )
    fish = {"interview": party["record"], "species": "coho", "kept": 2}
    await ann.sync(party, change("create", "catch", set=fish))
    url = f"{project.url}/records/{party['record']}"
    await boss.post(f"{url}/delete")
    assert (await site.snapshot(project)).all(Catch) == []
    assert "No catch lines yet" in await boss.reads(f"{project.url}/records?type=catch")
    assert "1 interview," in await boss.reads(f"{project.url}/records?type=interview&show=deleted")

    history = words(await boss.post(f"{url}/undelete")).partition("History")[2]
    assert re.search("Undeleted Supervisor A.*Deleted Supervisor A.*Created Clerk A", history)
    assert (await only(site, project, Catch)).record.kept == 2


async def test_records_are_found_by_date_place_and_text(project, boss, ann):
    others = [{"date": "2025-10-01"}, {"section": "10"}, {"note": 'a "100%" rise'}]
    await ann.sync(*(change("create", "count", set=COUNT | each) for each in others))
    for query, found in {"": 3, "from=2025-09-07": 1, "code=1": 2, 'text="100%25"': 1}.items():
        assert f" {found} count" in await boss.reads(f"{project.url}/records?{query}")
    assert "is not a date" in words(await boss.get(f"{project.url}/records?to=soon"))


@pytest.fixture
async def disputed(site, project, ann):
    ben = await site.phone(project, "Clerk B")
    made = change("create", "count", set=COUNT)
    await ann.sync(made)
    for phone, anglers in ((ann, 14), (ben, 15)):
        await phone.sync(
            change("edit", "count", made["record"], set={"anglers": anglers}, was={"anglers": 12})
        )
    return made["record"]


async def test_a_supervisor_chooses_between_two_values(project, boss, ann, disputed):
    assert "1 conflict to settle" in await boss.reads("/")
    page = await boss.get(f"{project.url}/conflicts")
    assert re.search("14 In use for now Clerk A .* 15 Clerk B", words(page))
    choice = {"side.anglers": "1", "stamp": hidden(page, "stamp")}
    assert "Nothing to settle" in words(
        await boss.post(f"{project.url}/conflicts/{disputed}", choice)
    )
    await ann.sync()
    assert (ann.records[disputed]["fields"]["anglers"], ann.records[disputed]["conflicts"]) == (
        15,
        [],
    )


async def test_a_supervisor_types_the_right_value(site, project, boss, disputed):
    url = f"{project.url}/conflicts/{disputed}/type"
    await boss.post(url, COUNT | {"anglers": 16, "stamp": hidden(await boss.get(url), "stamp")})
    stored = await only(site, project, Count)
    assert (stored.state.fields, stored.conflicted) == (COUNT | {"anglers": 16}, False)


async def test_a_value_that_arrives_meanwhile_is_not_settled_unseen(
    site, project, boss, ann, disputed
):
    stamp = hidden(await boss.get(f"{project.url}/conflicts"), "stamp")
    await ann.sync(change("edit", "count", disputed, set={"anglers": 99}, was={"anglers": 1}))
    page = await boss.post(
        f"{project.url}/conflicts/{disputed}", {"side.anglers": 0, "stamp": stamp}
    )
    assert "Nothing was settled" in words(page)
    assert (await only(site, project, Count)).state.rivals == {"anglers": (15, 99)}


async def held_url(boss, project):
    page = await boss.get(f"{project.url}/conflicts")
    return re.search(rf"{project.url}/held/\d+", page.text)[0]


async def test_a_mended_interview_brings_its_waiting_catch_and_tells_the_phone(
    site, project, boss, ann
):
    fields = {"section": "1", "date": "2025-09-06", "anglers": 0, "hours": 3}
    party = change("create", "interview", set=fields)
    fish = change("create", "catch", set={"interview": party["record"], "species": "coho"})
    await ann.sync(party, fish)
    url = await held_url(boss, project)
    assert "Must be 1 or more" in await boss.reads(url)
    assert "Nothing to settle" in words(await boss.post(url, fields | {"anglers": 1}))
    await ann.sync()
    assert [(each["id"], each["status"]) for each in ann.outcomes] == [
        (party["id"], "applied"),
        (fish["id"], "applied"),
    ]
    assert ann.records[party["record"]]["fields"]["anglers"] == 1
    assert await ann.statuses(party) == ["applied"]


async def test_a_held_change_names_the_phone_that_it_came_from(site, project, boss):
    client = site.client()
    enrolment = {"code": await site.code(project), "device": "Pixel 8"}
    phone = Phone(client, (await client.post("/api/v1/enrol", json=enrolment)).json()["token"])
    await phone.sync(change("create", "count", set=COUNT | {"anglers": -1}))
    assert "Clerk A , on Pixel 8." in await boss.reads(f"{project.url}/conflicts")


async def test_a_held_change_says_which_record_it_belongs_to(project, boss, ann):
    made = change("create", "count", set=COUNT)
    party = change(
        "create", "interview", set={"section": "1", "date": "2025-09-06", "anglers": 2, "hours": 3}
    )
    await ann.sync(
        made,
        party,
        change("edit", "count", made["record"], set={"anglers": -1}, was={"anglers": 12}),
        change("create", "catch", set={"interview": party["record"], "kept": -1}),
        *(change("create", "catch", set={"interview": odd}) for odd in (7, ["x"], "\0", None)),
    )
    page = await boss.get(f"{project.url}/conflicts")
    assert "Edit of count Count: Upper river, 2025-09-06, pass 1" in words(page)
    assert re.findall(r"/records/([\w-]+)", page.text) == [made["record"], party["record"]]


async def test_an_unknown_address_keeps_the_menus_of_whoever_is_signed_in(site, project, boss):
    other = await site.project(name="Other River")
    outsider = await site.person(other, Role.VIEWER, "Viewer B")
    lost = f"{project.url}/recrods/7"
    pages = [await each.get(lost) for each in (boss, outsider, site.client())]
    assert [page.status_code for page in pages] == [404, 404, 404]
    assert ["Sign out" in page.text for page in pages] == [True, True, False]
    assert [f'"{project.url}/records"' in page.text for page in pages] == [True, False, False]
    assert "Sign out" in (await boss.get("/nowhere")).text


async def test_a_change_set_aside_tells_the_phone_why(project, boss, ann):
    made = change("create", "count", set=COUNT | {"anglers": -1})
    await ann.sync(made)
    await boss.post(f"{await held_url(boss, project)}/dismiss", {"why": "a practice entry"})
    told = {
        "id": made["id"],
        "status": "held",
        "reason": "Set aside by Supervisor A: a practice entry",
        "dismissed": True,
    }
    assert await ann.sync(made) == ann.outcomes == [told]


async def test_a_phones_file_has_the_result_of_a_sync_however_often(site, project, boss, ann):
    made = change("create", "count", set=COUNT)
    sent = [made, change("edit", "count", made["record"], set={"anglers": 3}, was={"anglers": 12})]
    saved = {"format": "fishtally-changes", "version": 1, "person": "Clerk A", "changes": sent}
    saved |= {"saved_at": made["at"], "project": project.card.model_dump()}

    async def upload(content, to=project):
        files = {"file": ("work.json", content.encode("utf-8-sig"))}
        return words(await boss.post(f"{to.url}/phones/file", files=files))

    assert "2 changes from Clerk A: 2 applied" in await upload(json.dumps(saved))
    assert "already had them all" in await upload(json.dumps(saved))
    assert await ann.statuses(*sent) == ["applied", "applied"]
    assert (await only(site, project, Count)).state.fields == COUNT | {"anglers": 3}
    assert "work.json is not JSON" in await upload(json.dumps(saved)[:-9])
    assert "another project" in await upload(json.dumps(saved), await site.project(name="Other"))
