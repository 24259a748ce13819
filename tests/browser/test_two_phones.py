"""Work done out of signal meets the console: a conflict, and a file carried home."""

import re

from playwright.sync_api import expect

from fishtally_sync.creel import Catch, Interview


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


def test_a_phone_with_no_signal_saves_a_file_that_the_console_imports(
    handset, server, console, day, tmp_path
):
    project = server.add_project(*day.registers(), day.assignment(clerk=None))
    phone = handset().enrol(server.invite(project))
    phone.page.route("**/api/v1/sync", lambda request: request.abort())
    phone.interview(anglers=2, catch=[("Coho", 1, 0)])
    phone.tap("Sync")
    with phone.page.expect_download() as saving:
        phone.page.get_by_role("button", name="Save unsent work to a file").tap()
    saving.value.save_as(file := tmp_path / saving.value.suggested_filename)

    for outcome in ("from Clerk A: .* applied, 0 in conflict, 0 held", "already had them all"):
        console.goto(f"{project.url}/phones")
        console.locator("[type=file]").set_input_files(file)
        console.get_by_role("button", name="Import").click()
        expect(console.get_by_role("status")).to_contain_text(re.compile(outcome))
    imported = server.snapshot(project)
    assert [each.anglers for each in imported.records(Interview)] == [2]
    assert [each.kept for each in imported.records(Catch)] == [1]

    phone.page.unroute("**/api/v1/sync")
    phone.go_home()
    phone.sync()
    assert server.snapshot(project).version == imported.version
