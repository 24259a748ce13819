import html
import re

import pytest

from fishtally_server.accounts.roles import Role
from fishtally_server.index.attention import attention
from fishtally_server.storage.log import Sender
from fishtally_sync import changes
from fishtally_sync.index.fieldwork import Peak
from fishtally_sync.index.registers import Observer
from tests.postgres import on_both_databases
from tests.server.creel.survey import pdf_words
from tests.server.index.region import peak, survey
from tests.site import change, hidden, words

PEAK = Peak.id_for("04C", "pink", 2024)


def marking(survey_id, count):
    choice = {"code": "03", "count": count, "survey": survey_id}
    said = {"stream": "04C", "species": "pink", "year": 2024, "choice": choice}
    return change("create", "peak", PEAK, set=said)


async def accept_all(region, query="", code="04"):
    address = region.url(f"/peaks?year=2024{query}")
    shown = re.search(r'name="all" value="([^"]*)"', (await region.biologist.get(address)).text)
    return address, {"all": html.unescape(shown[1]), "as": code}


async def test_the_largest_usable_survey_is_proposed_and_a_unit_is_accepted_at_once(region):
    await region.add(
        survey("04C", "2024-08-01", 900, mouth=50, intertidal=40, dead=10),
        survey("04C", "2024-08-05", 5000, usage="01"),
        survey("04C", "2024-08-09", 6000, observer="B"),
        survey("05", "2024-08-01", 0),
        survey("06", "2024-08-01", 7000),
    )
    done = await region.biologist.post(*await accept_all(region, "&unit=stock_group:Inlet"))
    assert "Accepted 2 peaks as code 04" in words(done)
    year = (await region.series()).year(2024)
    assert (year.raw, year.codes) == ([1000, 0, None], ["04", "04", "05"])
    worklist = await region.reads("/peaks")
    assert "Otter River (06) To accept" in worklist
    assert "Bear Creek" not in worklist


async def test_present_but_not_counted_is_never_a_zero(region):
    (seen,) = await region.add(survey("04C", "2024-08-01", None, dead=0, uncounted=["live"]))
    assert "Bear Creek (04C) No usable survey" in await region.reads("/peaks")
    assert "present but not counted" in words(await region.decide("04C", 2024, seen))
    assert 2024 not in (await region.series()).years


async def test_a_proposal_that_changed_while_the_page_was_open_is_passed_over(region):
    await region.add(survey("04C", "2024-08-01", 900))
    form = await accept_all(region)
    await region.add(survey("04C", "2024-08-11", 4000))
    assert "Passed over 1 stream" in words(await region.biologist.post(*form))
    assert 2024 not in (await region.series()).years


@pytest.mark.parametrize("side", [0, 1])
async def test_two_people_mark_different_peaks_offline(region, side):
    counts = (900, 1200)
    surveys = await region.add(*(survey("04C", "2024-08-01", count) for count in counts))
    phones = [await region.site.phone(region.project, name) for name in ("One", "Other")]
    assert await phones[0].statuses(marking(surveys[0], 900)) == ["applied"]
    assert await phones[1].statuses(marking(surveys[1], 1200)) == ["conflict"]
    assert "rest on 1 peak in conflict" in await region.reads()
    assert "is in conflict. Settle it first" in words(await region.finalize(2024))

    page = await region.biologist.get(f"{region.project.url}/conflicts")
    assert "Bear Creek (04C), Pink, 2024" in words(page)
    assert surveys[1] not in words(page)
    form = {"side.choice": side, "stamp": hidden(page, "stamp")}
    await region.biologist.post(f"{region.project.url}/conflicts/{PEAK}", form)
    year = (await region.series()).year(2024)
    assert (year.counts[0], year.surveys[0]) == (counts[side], surveys[side])
    assert "in conflict" not in await region.reads()


async def test_choosing_on_the_streams_page_settles_a_conflict(region):
    surveys = await region.add(*(survey("04C", "2024-08-01", n) for n in (900, 1200, 1000)))
    phone = await region.site.phone(region.project)
    await phone.sync(marking(surveys[0], 900), marking(surveys[1], 1200))
    assert "Two people chose differently" in await region.reads("/stream?code=04C")
    await region.decide("04C", 2024, surveys[2], "04")
    await phone.sync()
    assert phone.records[PEAK]["fields"]["choice"] == {
        "code": "04",
        "count": 1000,
        "survey": surveys[2],
    }
    assert not phone.records[PEAK]["conflicts"]


@on_both_databases
async def test_a_peak_follows_its_survey_and_is_set_aside_when_that_cannot_be_used(region):
    chosen, other = await region.add(
        survey("04C", "2024-08-01", 90_000), survey("05", "2024-08-01", 60)
    )
    await region.decide("04C", 2024, chosen)
    await region.decide("05", 2024, other)
    await region.correct(chosen, live=900)
    assert "04C Bear Creek 03 900 900" in await region.reads("?unit=stock_group:Inlet")
    await region.correct(chosen, stream="06")
    assert (await region.series()).year(2024).codes[0] == "05"
    assert "1 peak set aside" in await region.reads()
    assert "now of another stream" in await region.reads("/stream?code=04C")


async def test_an_observers_years_and_calibrations_apply(region):
    early, late = await region.add(
        survey("04C", "2024-08-01", 1000), survey("04C", "2024-08-09", 600, observer="B")
    )
    observer = {"code": "B", "name": "B", "calibrations": [{"year": 2024, "factor": 2.44}]}
    for term in ({"last_year": 2023}, {"area": "Elsewhere"}):
        await region.add(Observer.read(observer | {"terms": [term]}))
        assert "not by an index observer" in words(await region.decide("04C", 2024, late))
    await region.add(Observer.read(observer | {"terms": [{"area": "Town", "first_year": 2024}]}))
    assert "Accept the proposed 1,464" in await region.reads("/stream?code=04C")
    await region.decide("04C", 2024, late)
    assert "04C Bear Creek 03 600 1,464" in await region.reads("?unit=stock_group:Inlet")
    await region.decide("04C", 2024, early)
    assert "Larger survey" in await region.reads("/peaks?show=all")


async def test_a_peak_can_be_left_to_imputation_withdrawn_and_chosen_again(region):
    (seen,) = await region.add(survey("04C", "2024-08-01", 900))
    for choice, status in (
        ("impute", "Left to impute"),
        ("withdraw", "To accept"),
        (seen, "Has a peak"),
    ):
        assert status in words(await region.decide("04C", 2024, choice))


async def test_a_stale_page_does_not_overwrite_someone_elses_peak(region):
    one, other = await region.add(
        survey("04C", "2024-08-01", 900), survey("04C", "2024-08-09", 800)
    )
    address = region.url("/stream?code=04C&year=2024")
    form = {
        "seen": hidden(await region.biologist.get(address), "seen"),
        "choice": other,
        "as": "03",
    }
    await region.decide("04C", 2024, one)
    assert "Nothing was saved" in words(await region.biologist.post(address, form))


async def test_held_changes_and_unknown_streams_are_told(region):
    phone = await region.site.phone(region.project)
    stray = survey("99", "2023-08-01", 5).to_fields()
    sent = [change("create", "stream_survey", set=stray | more) for more in ({}, {"live": -5})]
    assert await phone.statuses(*sent) == ["applied", "held"]
    assert "Held changes" in await region.reads()
    assert "and so left out: 99" in await region.reads("/peaks")
    assert "2023 was finalized without 1 held change" in words(await region.finalize(2023))


async def test_the_home_page_follows_the_round(region):
    async def needs():
        return [item.text for item in await attention(region.site.database, region.project)]

    assert await needs() == ["History is not yet finalized"]
    await region.finalize(2023)
    assert await needs() == []
    (seen,) = await region.add(survey("04C", "2024-08-01", 900))
    assert await needs() == ["1 peak to choose for 2024"]
    await region.decide("04C", 2024, seen)
    assert await needs() == ["2024 is not yet finalized"]
    await region.finalize(2024)
    await region.correct(seen, live=950)
    assert await needs() == ["1 peak changed after 2024 was finalized"]


async def test_a_viewer_reads_and_decides_nothing(region):
    (seen,) = await region.add(survey("04C", "2024-08-01", 900))
    region.biologist = await region.site.person(region.project, Role.VIEWER, "Viewer")
    assert "Accept" not in await region.reads("/stream?code=04C")
    assert (await region.decide("04C", 2024, seen)).status_code == 403
    assert (await region.finalize(2023)).status_code == 403


async def test_a_phone_gets_this_years_peaks_and_not_all_of_history(site, region):
    old = changes.create(peak("04C", 1960, 5))
    await site.write(region.project, old, sender=Sender("import", "A file"))
    phone = await site.phone(region.project)
    await phone.sync()
    assert Peak.id_for("04C", "pink", 2023) in phone.records
    assert old.record not in phone.records


async def test_an_index_that_imputes_a_surveyed_stream_says_so_wherever_it_is_read(region):
    await region.add(peak("04C", 2024, 1000), survey("06", "2024-08-01", 90))
    caution = "usable survey in 2024 are imputed until their peaks are accepted: 1."
    assert caution in await region.reads()
    assert caution not in await region.reads("?year=2023")
    for address in (region.url("/tables"), f"{region.project.url}/files/estimates"):
        assert caution in (await region.biologist.get(f"{address}?format=json")).text
    assert caution in pdf_words((await region.biologist.get(region.url("/report"))).content)
    await region.biologist.post(*await accept_all(region))
    assert caution not in await region.reads()
