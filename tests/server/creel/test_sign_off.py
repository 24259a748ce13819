import pytest

from fishtally_server.creel import analysis
from fishtally_server.creel.signing import draft, open_books
from fishtally_server.documents.html import render_html
from fishtally_server.documents.storing import from_stored, to_stored
from fishtally_server.spans import Span
from fishtally_sync.creel import CalendarSettings, EstimateSettings, SignOff
from tests.running import fishtally
from tests.server.creel.survey import EFFORT, count, hidden, june, pdf_words, unrounded
from tests.site import words

LATE_EFFORT = EFFORT + 21 * 10 * (12 - 3) / 2


@pytest.fixture
async def signed(river):
    await river.phone.sync(*june())
    assert "June 2025 is ready to sign off" in await river.supervisor.reads("/")
    assert "Signed off as report 1" in words(await river.sign())
    return river


def late_count():
    return count("2025-06-03", 3, 30)


async def test_a_late_record_is_listed_with_its_effect_and_a_revision_is_numbered(signed, config):
    first = await signed.pdf("/reports/2025-06/pdf")
    assert "No record or total of this month has changed" in await signed.reads("/reports/2025-06")
    await signed.phone.sync(late_count())
    assert await signed.pdf("/reports/2025-06/pdf") == first
    page = await signed.reads("/reports/2025-06")
    assert "Count Rivière Tł'ekw, 2025-06-03 Added" in page
    assert f"All sections Effort (h) {EFFORT:,.0f} {LATE_EFFORT:,.0f} +945" in page
    assert "came after its sign-off" in await signed.supervisor.reads("/")
    assert "differ from the signed ones" in await signed.reads("/estimates?of=2025-06")
    assert "changed since" in await signed.pdf("/reports/2025/pdf")

    assert "Say why" in words(await signed.sign())
    await signed.sign(reason="A phone came back from repair")
    second = await signed.pdf("/reports/2025-06/pdf")
    assert "It replaces report 1. A phone came back" in second
    assert unrounded(second, "Effort (h)")[0] == LATE_EFFORT

    out = config.data / "again.pdf"
    place = ("--project", "Test River", "--month", "2025-06", "--data", config.data)
    fishtally("report", *place, "--number", 1, "--out", out)
    assert pdf_words(out.read_bytes()) == first


async def test_a_signed_report_outlives_settings_and_a_corrected_estimator(signed, monkeypatch):
    first = await signed.pdf("/reports/2025-06/pdf")
    await signed.set(CalendarSettings, starts="04:00")
    assert (await signed.analysis()).get("effort").estimate == EFFORT
    await signed.set(EstimateSettings, level=0.95)
    assert "Confidence level 0.9 → 0.95" in await signed.reads("/reports/2025-06")

    def corrected(calendar, *tables, **options):
        return estimate(calendar | {"hours": [1] * len(calendar["hours"])}, *tables, **options)

    estimate = analysis.estimate_creel
    monkeypatch.setattr(analysis, "estimate_creel", corrected)
    assert await signed.pdf("/reports/2025-06/pdf") == first
    fresh = await signed.pdf("/reports/2025-06/pdf?number=0")
    assert unrounded(fresh, "Effort (h)")[0] == EFFORT / 10


async def test_numbers_that_moved_unseen_and_unreviewed_items_stop_a_sign_off(river):
    await river.phone.sync(*june())
    assert "open items" in words(await river.sign(regardless=""))
    seen = hidden(await river.supervisor.get(f"{river.url}/reports/2025-06"), "seen")
    await river.phone.sync(late_count())
    assert "numbers changed" in words(await river.sign(seen=seen))
    assert await river.records(SignOff) == []


async def test_a_form_sent_twice_signs_once(signed):
    assert (await signed.sign(number="1")).status_code == 409


async def test_a_stored_report_is_the_report(signed):
    document = draft(await open_books(signed.site.database, signed.project, Span.year(2025)))
    assert render_html(from_stored(to_stored(document)).blocks) == render_html(document.blocks)


def test_a_report_stored_by_the_first_release_can_still_be_read():
    cell = {"text": "1,200", "link": "", "emphasis": "strong", "mark": "†"}
    blocks = [
        {"block": "Heading", "text": "By section", "level": 1},
        {"block": "Paragraph", "text": "In June", "style": "lead"},
        {"block": "Figures", "items": [{"label": "Effort", "value": "2,310", "unit": "hours"}]},
        {"block": "Notices", "items": [{"text": "One count", "severity": "info", "title": "A"}]},
        {
            "block": "Table",
            "columns": ["Section", {"heading": "Kept", "align": "right"}],
            "rows": [["Upper", "7"], {"cells": ["All", cell], "kind": "total"}],
            "notes": [{"text": "Too low", "mark": "†"}],
        },
        {
            "block": "BarChart",
            "title": "Harvest",
            "categories": ["Upper"],
            "series": [{"name": "Fish", "bars": [{"value": 7, "low": 2, "high": None}]}],
            "horizontal": True,
        },
    ]
    document = from_stored({"title": "June 2025", "data_version": 28, "blocks": blocks})
    shown = render_html(document.blocks)
    for text in ("By section", "In June", "2,310", "One count", "1,200", "Too low", "Harvest"):
        assert text in shown
