"""Two phones edit one interview out of signal, and a supervisor settles it."""

from playwright.sync_api import expect

from fishtally_sync.creel import Interview
from tests.browser.creel_day import CreelDay
from tests.browser.phone import CreelHandset


def test_two_offline_phones_edit_one_interview(playwright, server, console, tmp_path):
    day = CreelDay()
    project = server.add_project(*day.registers(), day.assignment(clerk=None))
    first, second = (
        CreelHandset(playwright, server.url, tmp_path / name)
        .open()
        .enrol(server.invite(project, name))
        for name in ("Clerk A", "Clerk B")
    )
    first.interview(anglers=2, catch=[("Coho", 1, 0)])
    first.sync()
    second.sync()

    server.stop()
    for phone, anglers in ((first, "3"), (second, "4")):
        phone.open_record("Party of", "Whole crew")
        phone.tap("Correct")
        phone.tap(anglers, "Anglers")
        phone.tap("Save")
        phone.sees("Only on this phone")
        phone.page.go_back()
    second.close()
    server.start()
    first.sync()
    second.open().sync()

    console.goto("/")
    console.get_by_role("link", name="1 conflict to settle").click()
    expect(console.locator(".side-choice").first).to_contain_text("Clerk A")
    console.locator(".side-choice", has_text="Clerk B").click()
    console.get_by_role("button", name="Settle").click()
    expect(console.get_by_text("Nothing to settle")).to_be_visible()

    [interview] = server.snapshot(project).all(Interview)
    assert (interview.record.anglers, interview.conflicted) == (4, False)
    first.sync()
    first.open_record("Party of")
    first.sees("supervisor")
    for phone in (first, second):
        phone.close()
        assert phone.faults == []
