"""A weir crew and a stream surveyor, from taps with no signal to the verdict in the PDF."""

import datetime as dt
import re
from zoneinfo import ZoneInfo

import pytest
from playwright.sync_api import expect

from fishtally_server.weir.template import LEFT, RIGHT, hugh_smith_lake
from fishtally_sync.project import ProjectSettings
from fishtally_sync.streams import StreamSurvey
from fishtally_sync.weir.fieldwork import Fish, Recovery, Tally, WeirDay
from fishtally_sync.weir.rules import WeirSpecies
from tests.browser.phone import Handset
from tests.server.weir.records import pdf_words, recovery, tally

ZONE = "America/Juneau"


class WeirHandset(Handset):
    def on(self, day):
        """Sets the phone's date, in 2019."""
        noon = dt.datetime.fromisoformat(f"2019-{day}T12:00").replace(tzinfo=ZoneInfo(ZONE))
        self.page.clock.set_fixed_time(noon)
        self.page.reload()
        return self

    def shows(self, label, count):
        button = self.page.get_by_role("button", name=re.compile(rf"^{label} \d"))
        expect(button.locator(".tally-count")).to_have_text(str(count))

    def take_next_fish(self, length, sex):
        self.tap("Next Sockeye")
        self.fill("Length", length)
        self.tap(sex)
        self.tap("Save")


@pytest.fixture
def crew(server, handset):
    def enrolled(*records, phones=1, **options):
        settings = ProjectSettings(time_zone=ZONE), *hugh_smith_lake()
        project = server.add_project(*settings, *records, kind="weir")
        return [handset(kind=WeirHandset, **options).join(server, project) for _ in range(phones)]

    return enrolled


def test_from_offline_taps_at_the_weir_and_on_the_stream_to_the_verdict(server, crew, console):
    earlier = tally("07-01", 8_982), tally("07-01", 998, clip=RIGHT)
    weir, stream = crew(*earlier, recovery("09-02", 535), recovery("09-02", 58, RIGHT), phones=2)
    server.stop()

    weir.on("07-23").tap("Weir tally")
    weir.sees("clip + scales in 10 fish")
    weir.taps = 0
    weir.tap("Sockeye", times=10)
    weir.shows("Sockeye", weir.taps)
    weir.tap("Undo")
    weir.tap("Sockeye jack")
    weir.sees("Left pelvic today")
    weir.take_next_fish("563", "Female")
    weir.shows("Sockeye", 10)
    weir.kill()
    weir.open().on("07-23")
    if weir.page.get_by_role("heading", name="Today").count():
        weir.tap("Weir tally")
    weir.tap("Sockeye", times=9)
    weir.take_next_fish("540", "Male")
    weir.sees("season 10,000")
    weir.tap("Back")
    weir.tap("Close the day")
    weir.tap("Fish-tight")
    weir.fill("Water", "14,5")
    weir.tap("Close the day")
    weir.sees("Closed: fish-tight")

    stream.on("09-09").tap("Stream recovery")
    stream.tap("Cobb Creek")
    stream.tap("Main channel")
    stream.tap("Examine fish")
    stream.taps = 0
    stream.tap("Live unmarked", times=5)
    stream.shows("Live unmarked", stream.taps)
    for name in ("Carcass left pelvic", "Live right pelvic", "Already sampled", "Jack"):
        stream.tap(name)
    stream.tap("Carcass unmarked")
    expect(stream.page.locator(".due")).to_contain_text("Remove the tail")
    stream.tap("Undo")
    stream.sees("600 of 600 examined")
    stream.tap("Back")
    stream.tap("Count live and dead")
    for key in ("4", "0", "Save"):
        stream.tap(key)
    stream.is_on("Stream recovery")
    stream.tap("Back")

    server.start()
    weir.sync()
    handled, [closed], [survey], found = stream.sent(Fish, WeirDay, StreamSurvey, Recovery)
    assert [(f.length_mm, f.clip, f.card, f.number) for f in handled] == [
        (565, LEFT, "1", 1),
        (540, LEFT, "1", 2),
    ]
    assert (closed.water_c, survey.live, found[-1].reach) == (14.5, 40, "main")

    console.goto(f"{weir.project.url}/weir/recapture")
    with console.expect_download() as download:
        console.get_by_role("link", name="Season report").click()
    report = pdf_words(download.value.path().read_bytes())
    assert "Chapman 9,861" in report  # 1001 * 601 / 61 - 1
    assert "The weir count of 10,000 is verified" in report


def test_the_tag_questions_end_in_what_to_do_with_the_fish(crew):
    [phone] = crew()
    phone.on("09-15").tap("Weir tally")

    def check(species, *answers, told, **typed):
        phone.tap(species)
        for answer in answers:
            phone.tap(answer)
        expect(phone.button("Save")).to_contain_text(told)
        for label, text in typed.items():
            phone.fill(label, text)
        phone.tap("Save")
        phone.is_on("Weir tally")

    check("Next Coho", "Present", told="Release upstream")
    check("Next Coho", "Clipped", "In the snout", told="Release upstream", Length="380")
    check("Next Coho", "Clipped", "No tag", told="Keep the head", Head="0099")
    check("Next Coho", "Clipped", "In the back", "Male", told="Keep the head", Length="640")
    check("Chinook", "Present", told="Put back downstream")
    check("Chinook", "Clipped", told="Keep the head")
    phone.shows("Coho", 1)
    phone.tap("Back")
    [fish] = phone.sent(Fish)
    assert [(f.maturity, f.fate, f.clip, f.head, f.card) for f in fish] == [
        ("adult", "passed", "dorsal", None, None),
        ("jack", "passed", None, None, None),
        ("adult", "kept", None, "0099", None),
        ("adult", "kept", None, "0100", "B1"),
        ("adult", "returned", None, None, None),
        ("adult", "kept", None, "0101", None),
    ]


def test_a_rule_changed_in_the_console_reaches_the_phone(crew, console):
    [phone] = crew()
    console.goto(f"{phone.project.url}/records/{WeirSpecies.id_for('sockeye')}/edit")
    console.get_by_label("Take scales from one adult in").fill("3")
    console.get_by_label("From (MM-DD)").nth(1).fill("23 July")
    console.get_by_role("button", name="Save").click()
    expect(console.get_by_text("Must be a month and day")).to_be_visible()
    console.get_by_label("From (MM-DD)").nth(1).fill("07-20")
    console.get_by_role("button", name="Save").click()
    expect(console.get_by_text("Saved.")).to_be_visible()
    phone.sync()
    phone.on("07-20").tap("Weir tally")
    phone.sees("Sockeye: scales in 3 fish")
    phone.sees("Left pelvic today")


def test_a_smolt_day_follows_the_quota_and_a_half_entered_fish_survives_back(crew):
    [phone] = crew()
    phone.on("05-06").tap("Smolt")
    phone.tap("Add a count")
    phone.fill("Fish", "60")
    phone.tap("Save")
    phone.sees("Take 1 fish in 4")
    for number in range(5):
        phone.tap("Sample a fish")
        phone.fill("Length", str(71 + number))
        if not number:
            phone.tap("Back")
            phone.tap("Sample a fish")
        phone.fill("Weight", "3,6")
        phone.tap("Save")
    phone.sees("The quota is met")
    phone.tap("Back")
    fish, [count] = phone.sent(Fish, Tally)
    assert (count.maturity, count.count) == ("smolt", 60)
    assert [(f.length_mm, f.weight_g, f.card, f.number, f.counts) for f in fish[::4]] == [
        (71, 3.6, "1", 1, False),
        (75, 3.6, "2", 1, False),
    ]


def test_a_batch_left_half_entered_is_pointed_out_and_asks_about_its_day(crew):
    [phone] = crew()
    phone.on("07-20").tap("Weir tally")
    phone.tap("Batch")
    phone.fill("Fish", "40")
    phone.tap("Back", times=2)
    phone.sees("A count is not saved")
    phone.on("07-25").tap("Finish it")
    phone.tap("Save")
    phone.sees("the day that it was begun")


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_every_screen_suits_a_gloved_hand_at_320_px(crew, scheme):
    viewport = {"width": 320, "height": 568}
    [phone] = crew(tally("07-21", 10), tally("07-22", 9), viewport=viewport, color_scheme=scheme)
    phone.on("07-23").sees("21 Jul is not closed")
    phone.sees("1 more day to close")
    tour = [
        *("Weir tally", "Next Sockeye", "Coho", "Clipped", "In the back", "Save", "Discard"),
        *("Batch", "Back", "Back", "Close the day", "Back", "Stream recovery", "Cobb Creek"),
        *("Examine fish", "Live unmarked", "Back", "Back", "Smolt", "Sample a fish"),
    ]
    for step in tour:
        phone.tap(step)
        if step not in ("Back", "Coho", "Clipped", "In the back"):
            phone.page.evaluate("Promise.all(document.getAnimations().map(a => a.finished))")
            assert phone.usability_faults() == [], step
