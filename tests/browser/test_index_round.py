"""From a survey flown out of signal to a finalized year in the PDF."""

import re

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from fishtally_server import clock
from fishtally_sync.index.fieldwork import IndexSurvey, Peak
from fishtally_sync.index.registers import IndexSettings
from fishtally_sync.project import Species
from tests.browser.phone import AXE, Handset
from tests.server.index.region import REGISTERS, past_peaks, survey


class Surveyor(Handset):
    def enter(self, part, *keys):
        self.page.locator(".parts").get_by_role("button", name=part).tap()
        for key in keys:
            self.page.locator(".keypad").get_by_role("button", name=key, exact=True).tap()


@pytest.fixture
def project(server):
    more = Species(code="chum", name="Chum", order=1), IndexSettings(block_through=2023)
    return server.add_project(*REGISTERS, *past_peaks(), *more, kind="index")


@pytest.fixture
def phone(playwright, server, project, tmp_path):
    handset = Surveyor(playwright, server.url, tmp_path / "phone")
    yield handset
    handset.close()
    assert not handset.faults


def assert_accessible(page):
    page.evaluate(AXE.read_text(encoding="utf-8"))
    violations = page.evaluate("axe.run({preload: false}).then(r => r.violations)")
    assert [v["id"] for v in violations if v["impact"] in ("serious", "critical")] == []


def test_from_an_offline_survey_to_a_finalized_year_in_the_pdf(phone, server, project, console):
    year = clock.now().year
    phone.open().join(server, project)
    server.stop()
    phone.fill("Find a stream", "04c")
    phone.tap("Bear Creek")
    phone.enter("Live", "1", "2", "5", "00")
    phone.enter("Mouth", "5", "00")
    phone.enter("Dead")
    phone.tap("Dead: present, not counted")
    phone.tap("03 Peak", "Usage code")
    phone.tap("Poor", "Visibility")
    phone.tap("Aerial", "Survey type")
    phone.page.get_by_label("Observer").select_option("A")
    phone.kill()
    phone.open("#/stream-survey/04C").sees("at least 13,000")
    phone.tap("Save and next")
    phone.sees("05 · Today")
    phone.enter("Intertidal", "2", "6", "0", "00")
    phone.tap("Chum")
    phone.enter("Live", "0")
    phone.tap("Save and next")
    phone.is_on("Otter River")
    phone.enter("Live")
    phone.tap("Live: present, not counted")
    phone.tap("Save")
    phone.sees("5 to send")

    server.start()
    (surveys,) = phone.sent(IndexSurvey)
    assert {(s.stream, s.species, s.total, s.visibility) for s in surveys} == {
        ("04C", "pink", 13_000, "poor"),
        ("05", "pink", 26_000, None),
        ("05", "chum", 0, None),
        ("06", "pink", None, None),
    }
    assert {(s.observer, s.survey_type) for s in surveys} == {("A", "aerial")}

    console.on("dialog", lambda question: question.accept())
    console.goto("/")
    console.get_by_role("link", name=f"1 peak to choose for {year}").click()
    assert_accessible(console)
    console.get_by_role("link", name="Bear Creek (05)").click()
    assert_accessible(console)
    console.get_by_label("research staff").check()
    console.get_by_role("button", name="Accept the proposed 26,000").click()
    for years in ("2021 to 2023", year):
        console.get_by_role("link", name="Yearly round").click()
        assert_accessible(console)
        console.get_by_role("button", name=f"Finalize {years}").click()
        expect(console.get_by_role("status")).to_contain_text(f"Finalized {years}")
    assert_accessible(console)
    with console.expect_download() as download:
        console.get_by_role("link", name=f"{year} report (PDF)").click()
    pages = PdfReader(download.value.path()).pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    # The two counted streams hold three tenths of the region's fish in every earlier year.
    assert re.search(rf"{year} index 130,000 final", text)
    assert "04C Bear Creek 03 13,000" in text
    assert "05 Bear Creek 04 26,000" in text
    assert "06 Otter River 05 91,000" in text


def test_an_earlier_survey_is_corrected_and_made_the_peak_on_a_small_dark_screen(
    phone, server, project
):
    earlier = survey("06", f"{clock.now().year}-01-01", 400)
    server.write(project, server.snapshot(project).change_to(earlier))
    phone.options |= {"viewport": {"width": 320, "height": 568}, "color_scheme": "dark"}
    phone.open().join(server, project)
    assert phone.usability_faults() == []
    phone.tap("Otter River")
    phone.tap("Save")
    phone.sees("0 if none were seen")
    phone.enter("Live", "9", "00", "00")
    phone.page.get_by_label("Observer").select_option("A")
    assert phone.usability_faults() == []
    phone.tap("Save")
    phone.sees("The most so far this year is 400")
    phone.tap("Change it")
    phone.page.get_by_role("button", name="400").tap()
    phone.sees("Correcting")
    phone.enter("Live", "4", "5", "0")
    phone.tap("03 Peak", "Usage code")
    phone.tap("Save")
    phone.sees("Discard")
    phone.tap("Back")
    phone.sees("Not saved")
    surveys, peaks = phone.sent(IndexSurvey, Peak)
    assert [each.live for each in surveys] == [450]
    assert (peaks[-1].stream, peaks[-1].choice.code, peaks[-1].choice.count) == ("06", "03", 450)


def test_a_peak_entered_under_the_wrong_stream_and_species_is_moved(phone, server, project):
    phone.open().join(server, project)
    phone.tap("Otter River")
    phone.enter("Live", "7", "00")
    phone.tap("03 Peak", "Usage code")
    phone.page.get_by_label("Observer").select_option("A")
    phone.page.get_by_role("button", name="Save", exact=True).tap()
    phone.sees("Recent")
    ((wrong,),) = phone.sent(IndexSurvey)
    phone.tap("Otter River")
    phone.page.get_by_role("button", name="700").tap()
    phone.page.get_by_text("Wrong stream or species?").tap()
    phone.tap("Chum", "Move to species")
    phone.fill("Move to stream", "04c")
    assert phone.usability_faults() == []
    phone.tap("Bear Creek")
    phone.is_on("Bear Creek")
    phone.tap("Save")
    phone.sees("in Otter River (06) to Chum in Bear Creek (04C)")
    phone.tap("Yes, save")
    phone.sees("No other surveys")
    phone.tap("Back")
    surveys, peaks = phone.sent(IndexSurvey, Peak)
    assert surveys == [wrong.model_copy(update={"stream": "04C", "species": "chum"})]
    marked = {(p.stream, p.species): p.choice for p in peaks if p.year == wrong.date.year}
    assert marked["06", "pink"] is None
    assert marked["04C", "chum"].count == 700
