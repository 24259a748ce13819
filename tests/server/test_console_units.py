"""A project in US units is typed and read in them, and stored in metric."""

import pytest

from fishtally_sync import changes
from fishtally_sync.creel import Section
from fishtally_sync.creel.registers import Checkpoint
from fishtally_sync.project import ProjectSettings
from tests.site import change, hidden, words

TOP = Section(
    code="1",
    name="Top",
    length_km=10,
    checkpoints=[Checkpoint(name="Dam", km=1), Checkpoint(name="Bridge", km=3.6)],
)
AS_SHOWN = {"name": "Top", "length_km": "6.214", "travel": "drive", "pass_minutes": "60"}


def checkpoints(**miles):
    return {
        f"checkpoints.{n}.{field}": text
        for n, row in enumerate(miles.items())
        for field, text in zip(("name", "km"), row, strict=True)
    }


@pytest.fixture
async def project(site):
    return await site.project(ProjectSettings(units="us"), TOP)


@pytest.fixture
async def edit(site, project):
    """Opens the section's form, and gives a way to send it."""
    boss, url = await site.person(), f"{project.url}/records/{Section.id_for('1')}/edit"
    form = await boss.get(url)
    assert "Length (mi)" in words(form)
    assert hidden(form, "shown_in") == "us"
    assert all(f'value="{miles}"' in form.text for miles in ("6.214", "0.621", "2.237"))
    unseen = {name: hidden(form, name) for name in ("was", "shown_in")}
    return lambda typed: boss.post(url, AS_SHOWN | unseen | typed)


async def kilometres(site, project):
    [section] = (await site.snapshot(project)).records(Section)
    return section.length_km, [each.km for each in section.checkpoints]


async def test_boxes_left_alone_keep_their_stored_values_exactly(site, project, edit):
    await edit(checkpoints(Dam="0.621", Bridge="2.237") | {"name": "Upper"})
    assert await kilometres(site, project) == (10, [1, 3.6])


async def test_a_moved_row_and_a_checkpoint_at_the_end_are_exact_too(site, project, edit):
    await edit(checkpoints(Bridge="2.237", Ford="5", Mouth="6.214"))
    assert await kilometres(site, project) == (10, [3.6, 8.0467, 10])


async def test_a_form_is_read_in_the_units_that_it_showed(site, project, edit):
    units = ProjectSettings.id_for(), {"units": "us"}, {"units": "metric"}
    await site.write(project, changes.edit("project_settings", *units))
    await edit({"length_km": "25"})
    assert await kilometres(site, project) == (40.2336, [])


async def test_what_is_wrong_is_said_in_miles(edit):
    assert "Must be 3106.856 mi or less" in words(await edit({"length_km": "4000"}))
    past = words(await edit(checkpoints(Sea="7")))
    assert "Sea (7 mi) lies past the end of the section (6.214 mi)" in past


async def test_a_fishs_length_reads_in_inches_wherever_it_is_shown(site, project):
    boss, phone = await site.person(), await site.phone(project)
    party = change(
        "create", "interview", set={"section": "1", "date": "2025-09-06", "anglers": 2, "hours": 3}
    )
    line = {"interview": party["record"], "species": "coho", "kept": 1}
    fish = change("create", "catch", set=line | {"length_mm": 508})
    await phone.sync(party, fish, change("create", "catch", set=line | {"length_mm": 25_400}))
    assert "Length (in) 20 " in await boss.reads(f"{project.url}/records/{fish['record']}")
    held = await boss.reads(f"{project.url}/conflicts")
    assert "Length (in): must be 196.85 in or less" in held
    assert "Length (in) 1000 " in held


async def test_freezing_is_32(site):
    project = await site.project(ProjectSettings(units="us"), name="Creek", kind="weir")
    [day] = [each for each in project.catalogue.records if "water_c" in each.model_fields]
    boss = await site.person()
    typed = {"date": "2025-07-01", "status": "tight"}
    typed |= {"water_c": "32", "air_c": "-40", "rain_mm": "0,5"}
    page = await boss.post(f"{project.url}/add/{day.record_type}", typed)
    assert "Water temperature (°F) 32 " in words(page)
    [stored] = (await site.snapshot(project)).records(day)
    assert (stored.water_c, stored.air_c, stored.rain_mm) == (0, -40, 12.7)
