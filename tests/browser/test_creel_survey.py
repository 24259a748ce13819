"""A creel survey from the first section to the signed report, in the console and on a phone."""

import math
import re
import statistics

import pytest
from playwright.sync_api import expect

from fishtally_server.spans import Span
from fishtally_server.storage.projects import list_projects
from fishtally_sync import changes
from fishtally_sync.creel import Catch, Count, Interview
from tests.server.creel.survey import count, pdf_words, unrounded

HOURS = 14  # the default fishing day
# Each party's anglers, start and coho kept. The phone's clock is a little past 10:00.
PARTIES = [(1 + n % 3, f"{6 + n // 4:02}:{n % 2 * 30:02}", n % 4 // 2 + n // 11) for n in range(12)]


def download(console, link):
    with console.expect_download() as coming:
        console.get_by_role("link", name=link).click()
    return pdf_words(coming.value.path().read_bytes())


def tab(console, name):
    console.get_by_role("navigation", name="Project").get_by_role("link", name=name).click()


def set_up(console, day):
    """The season opens today, so today is sure to be drawn and is the whole month so far."""
    console.goto("/projects/new")
    console.get_by_label("Name", exact=True).fill("Test River")
    console.get_by_label("Time zone").select_option(day.zone.key)
    console.get_by_role("radio", name="Creel survey").check()
    console.locator("main button.primary").click()
    for step, code, name in (("sections", "1", "Rivière Haute"), ("species", "coho", "Coho")):
        console.get_by_role("link", name=f"Add the {step}").click()
        console.get_by_label("Code", exact=True).fill(code)
        console.get_by_label("Name", exact=True).first.fill(name)
        console.get_by_role("button", name="Save", exact=True).click()
        tab(console, "Schedule")
    console.get_by_role("link", name="Check the calendar").click()
    for edge in ("First day", "Last day"):
        seasons = console.get_by_role("group", name="Seasons")
        seasons.get_by_label(edge).fill(str(day.now.date()))
    console.get_by_role("button", name="Save").click()
    tab(console, "Schedule")
    console.get_by_role("link", name="Draw a month’s schedule").click()
    console.get_by_role("button", name="Draw the schedule").click()
    console.get_by_label("Assign to").fill("Clerk A")
    console.get_by_role("button", name="All 1 day to come").click()
    tab(console, "Phones")
    console.get_by_label("Whose phone?").fill("Clerk A")
    console.get_by_role("button", name="Enrol a phone").click()
    return console.locator(".code").inner_text()


def test_from_the_draw_through_a_day_out_of_signal_to_the_pdf(console, handset, server, day):
    phone = handset().enrol(set_up(console, day))

    server.stop()
    phone.close()
    phone.open()
    phone.sees("Rivière Haute")
    phone.count(bank=5, boat=2, number=1)
    for anglers, started, kept in PARTIES:
        phone.interview(anglers, started, [("Coho", kept, 0)] * bool(kept), finished=True)
    phone.count(bank=3, boat=8, number=2)
    phone.close()

    server.start()
    phone.open().sees("All sent")

    # The hours are the only figures that the test cannot know: each trip ends when it is saved.
    [project] = server.with_database(_projects)
    trips = server.snapshot(project).records(Interview)
    assert sorted((t.anglers, f"{t.started_at:%H:%M}") for t in trips) == sorted(
        party[:2] for party in PARTIES
    )
    fish = {(anglers, started): kept for anglers, started, kept in PARTIES}
    y = [fish[trip.anglers, f"{trip.started_at:%H:%M}"] for trip in trips]
    x = [trip.anglers * (trip.ended_at - trip.started_at).seconds / 3600 for trip in trips]
    effort, effort_variance = HOURS * (7 + 11) / 2, HOURS**2 * statistics.variance([7, 11]) / 2
    rate = sum(y) / sum(x)
    residuals = sum((h - rate * e) ** 2 for h, e in zip(y, x, strict=True))
    rate_variance = residuals / (statistics.mean(x) ** 2 * 12 * 11)
    kept_variance = effort**2 * rate_variance + (rate**2 - rate_variance) * effort_variance

    tab(console, "Reports")
    report = download(console, re.compile(r"\d{4} PDF"))
    for total, estimate, variance in (
        ("Effort (h)", effort, effort_variance),
        ("Kept", effort * rate, kept_variance),
    ):
        assert unrounded(report, total) == pytest.approx([estimate, math.sqrt(variance)], abs=0.051)
    low, high = re.search(r"126 hours \(90% interval (\d+) to ([\d,]+)\)", report).groups()
    assert int(low) < effort < int(high.replace(",", ""))
    assert "The month is not over" in report
    assert "Unscheduled work" not in report


async def _projects(database):
    async with database.reading() as connection:
        return await list_projects(connection)


def test_a_late_record_leaves_a_signed_month_as_it_was(console, server, day):
    month = Span.month_of(day.now.date()).months_on(-1)
    project = server.add_project(*[r for r in day.registers() if getattr(r, "code", "") != "lower"])
    weekdays, weekends = ([d for d in month.days if (d.weekday() > 4) == w] for w in (False, True))
    for date, anglers in zip((*weekdays[:2], *weekends[:2]), (3, 5, 10, 20), strict=True):
        where = {"section": "upper", "date": date}
        counts = [Count(**where, anglers=anglers, **{"pass": number}) for number in (1, 2)]
        parties = [changes.create(Interview(**where, anglers=1, hours=h)) for h in (2, 3)]
        line = Catch(interview=parties[0].record, species="coho", kept=1)
        server.write(project, *parties, *map(changes.create, (*counts, line)))
    server.write(project, changes.create(counts[0].model_copy(update={"anglers": 24})))
    effort = HOURS * (len(weekdays) * 4 + len(weekends) * 15)

    console.goto("/")
    console.get_by_role("link", name="items to review").click()
    twin = console.get_by_role("listitem").filter(has_text="Pass 1 was recorded 2 times")
    twin.get_by_text("Exclude…").click()
    twin.get_by_label("Reason").fill("Counted from the wrong bridge")
    twin.get_by_role("button", name="Exclude the ticked records").click()
    console.get_by_role("button", name="Accept all 4").click()
    expect(console.get_by_text("Nothing is waiting for review.")).to_be_visible()
    console.get_by_role("link", name="Go to sign-off").click()
    console.get_by_role("button", name="Sign off as report 1").click()
    signed = download(console, "Report 1 (PDF)")
    assert unrounded(signed, "Effort (h)")[0] == effort
    assert "Counted from the wrong bridge" in signed

    enrolled = console.request.post("/api/v1/enrol", data={"code": server.invite(project)})
    synced = console.request.post(
        "/api/v1/sync",
        headers={"Authorization": f"Bearer {enrolled.json()['token']}"},
        data={"cursor": None, "changes": [count(weekdays[0], 3, 33, section="upper")]},
    )
    assert synced.json()["results"][0]["status"] == "applied"

    console.reload()
    expect(
        console.get_by_role("row", name=f"Count Upper Canyon, {weekdays[0]} Added")
    ).to_be_visible()
    gained = HOURS * len(weekdays) * (13 - 3) / 2
    expect(console.get_by_role("row", name="All sections Effort")).to_contain_text(
        f"+{gained:,.0f}"
    )
    assert download(console, "Report 1 (PDF)") == signed
    assert unrounded(download(console, "Draft (PDF)"), "Effort (h)")[0] == effort + gained
