"""Two phones edit one interview out of signal, and a supervisor settles it."""

import re

from playwright.sync_api import expect

from fishtally_sync.creel import Interview


def test_two_offline_phones_edit_one_interview(handset, server, console, day):
    project = server.add_project(*day.registers(), day.assignment(clerk=None))
    first, second = (handset().enrol(server.invite(project, f"Clerk {each}")) for each in "AB")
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
    for phone, told in ((first, "someone else|a supervisor"), (second, "Settled by a supervisor")):
        phone.sync()
        phone.open_record("Party of 4")
        phone.sees(re.compile(told))
        phone.sees("Anglers: 4.")
