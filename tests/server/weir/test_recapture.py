import pytest

from fishtally_server.accounts.roles import Role
from fishtally_server.weir.attention import attention
from fishtally_server.weir.template import DORSAL, LEFT, RIGHT
from fishtally_sync import changes
from fishtally_sync.weir.fieldwork import Recovery
from fishtally_sync.weir.office import RecaptureChoice
from tests.server.weir.records import TIGHT_SEASON, pdf_words, recovery, tally
from tests.site import change, hidden, words

BY_HAND = "?try=darroch&r0=1&r1=2&c0=1&c1=2"


async def test_a_tight_weir_is_verified_on_the_page_and_in_the_report(weir):
    project, person = await weir(*TIGHT_SEASON)
    page = await person.reads(f"{project.url}/weir/recapture")
    report = pdf_words((await person.get(f"{project.url}/weir/report?year=2019")).content)
    for text in (page, report):
        assert "The weir count of 10,000 is verified" in text
        assert "Chapman 9,861 1,151" in text
        assert "Darroch, best pooling 10,000" in text
        assert "7 fish already sampled, and 5 jacks" in text
        assert "Provisional" not in text
        assert "the study cannot rule out a leak of up to" in text
        assert "up to 22% of the run" in text
        assert "weak study" not in text
        assert "not known to be fish-tight on 34 days" in text


async def test_one_recapture_verifies_a_count_only_weakly(weir):
    marks = tally("07-01", 500, clip=RIGHT), tally("07-01", 4_500)
    project, person = await weir(*marks, recovery("09-02", 5), recovery("09-02", 1, RIGHT))
    assert "Verified, but by a weak study" in await person.reads(f"{project.url}/weir/recapture")


async def test_a_verdict_before_the_weir_closes_is_provisional(weir, today):
    today("2019-09-10")
    project, person = await weir(*TIGHT_SEASON)
    assert "Provisional" in await person.reads(f"{project.url}/weir/recapture")


async def test_a_pooling_is_tried_then_chosen_with_a_reason_and_outlives_new_records(site, weir):
    project, person = await weir(*TIGHT_SEASON)
    url = f"{project.url}/weir/recapture"
    assert [item.text for item in await attention(site.database, project)] == [
        "Confirm the 2019 Sockeye escapement"
    ]
    trial = await person.get(url + BY_HAND)
    form = {"estimate": hidden(trial, "estimate"), "reason": "The September flood"}
    assert (await person.post(url + BY_HAND, form | {"reason": " "})).status_code == 400
    assert "Not saved" in words(await person.post(url + BY_HAND, form | {"estimate": "9000"}))
    viewer = await site.person(project, Role.VIEWER, "Viewer A")
    assert (await viewer.post(url + BY_HAND, form)).status_code == 403
    assert "Chapman estimate 9,861" in await person.reads(url)

    page = words(await person.post(url + BY_HAND, form))
    assert "Darroch estimate 10,000" in page
    assert "(Supervisor A, 1 Dec 2019): The September flood" in page
    [choice] = (await site.snapshot(project)).records(RecaptureChoice)
    assert choice.pool_rows == {RIGHT: 1, DORSAL: 2}
    assert await attention(site.database, project) == []

    await site.write(project, changes.create(recovery("09-09", 30)))
    assert "changed since the choice, when it was 10,000" in await person.reads(url)
    await site.write(project, changes.create(recovery("09-16", 30)))
    assert "strata that it does not cover" in await person.reads(url)


@pytest.mark.parametrize(
    ("records", "explanation"),
    [
        ([tally("07-01", 50, clip=RIGHT), recovery("09-02", 80)], "None of the 80 fish examined"),
        (
            [tally("07-01", 5, clip=RIGHT), recovery("09-02", 6, RIGHT)],
            "more marks were recovered from Right pelvic (6) than were released (5)",
        ),
        (
            [*TIGHT_SEASON, recovery("08-01", 2, DORSAL)],
            "“Partial dorsal” was first given on 5 Aug 2019, but is recorded on 2 fish",
        ),
        ([*TIGHT_SEASON, recovery("09-02", 1, LEFT)], "“Left pelvic” was never given"),
        ([tally("07-01", 50), recovery("09-02", 80)], "No marks have been released"),
    ],
)
async def test_an_awkward_study_is_explained_and_gets_no_verdict(weir, records, explanation):
    project, person = await weir(*records)
    report = pdf_words((await person.get(f"{project.url}/weir/report?year=2019")).content)
    for text in (await person.reads(f"{project.url}/weir/recapture"), report):
        assert explanation in text
        assert "The weir count of" not in text


async def test_an_estimate_says_when_it_rests_on_a_conflict_or_a_held_change(site, weir):
    project, person = await weir(*TIGHT_SEASON)
    url, phone = f"{project.url}/weir/recapture", await site.phone(project)
    elsewhere = {"date": "2018-09-02", "stream": "cobb", "species": "sockeye", "count": -1}
    await phone.sync(change("create", "recovery", set=elsewhere))
    assert "Unsettled" not in await person.reads(url)

    found = (await site.snapshot(project)).all(Recovery)[0]
    assert await phone.statuses(
        change("edit", "recovery", found.id, set={"count": 22}, was={"count": 21}),
        change("create", "recovery", set=elsewhere | {"date": "2019-09-02"}),
    ) == ["conflict", "held"]
    report = pdf_words((await person.get(f"{project.url}/weir/report?year=2019")).content)
    for text in (await person.reads(url), report):
        assert "1 conflict and 1 held change must still be settled" in text


@pytest.mark.parametrize("query", ["try=darroch&r0=1", "try=x", "species=eel", "year=soon"])
async def test_a_bad_address_is_refused_in_words(weir, query):
    project, person = await weir(*TIGHT_SEASON)
    assert (await person.get(f"{project.url}/weir/recapture?{query}")).status_code in (400, 404)
