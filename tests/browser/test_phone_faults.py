"""What goes wrong around a phone, and that none of it loses a record."""

import datetime as dt
import shutil

from playwright.sync_api import expect

from fishtally_server.accounts import devices
from fishtally_sync.creel.fieldwork import Catch, Count, Interview
from fishtally_sync.messages import ChangesFile
from tests.browser.gateway import Gateway

SYNC = "**/api/v1/sync"
FILL_THE_DISK = """() => {
    window.put ??= IDBObjectStore.prototype.put;
    IDBObjectStore.prototype.put = () => { throw new DOMException("Full", "QuotaExceededError"); };
}"""


def saved_file(phone, button):
    with phone.page.expect_download() as saving:
        phone.tap(button)
    return ChangesFile.model_validate_json(saving.value.path().read_bytes())


def test_a_link_fills_in_the_code_and_a_used_code_is_explained(handset, server, day):
    project = server.add_project(*day.registers())
    code = server.invite(project)
    first = handset(f"#enrol={code}")
    first.sees("First, install the app")
    first.tap("Enrol this phone")
    first.sees("Nothing scheduled today")
    second = handset()
    second.fill("Enrolment code", code.lower())
    second.tap("Enrol this phone")
    second.sees("mistyped, used or expired")


def test_a_captive_portal_takes_nothing_from_the_queue(clerk, day):
    phone = clerk(day.assignment())
    phone.context.route(SYNC, lambda route: route.fulfill(body="<h1>Marina Wi-Fi</h1>"))
    phone.interview()
    phone.tap("Sync")
    phone.sees("This Wi-Fi may want you to sign in")
    phone.sees("1 record only on this phone")
    phone.context.unroute(SYNC)
    phone.sees("All sent")  # with no tap: the app retries by itself
    assert len(phone.sent(Interview)[0]) == 1


def test_a_proxy_with_a_small_limit_gets_smaller_batches(clerk, day, server):
    phone = clerk(day.assignment())
    server.stop()
    for _ in range(3):
        phone.interview(catch=[("Coho", 1)])
    refused = []

    def proxy(route):
        if len(route.request.post_data_buffer) > 1_500:
            refused.append(route.request)
            return route.fulfill(status=413, body="Request Entity Too Large")
        return route.continue_()

    phone.context.route(SYNC, proxy)
    server.start()
    assert list(map(len, phone.sent(Interview, Catch))) == [3, 3]
    assert refused


def test_a_held_record_shows_the_servers_reason_and_a_correction_releases_it(clerk, day):
    phone = clerk(day.assignment())

    def as_if_from_a_laxer_app(route):
        route.continue_(post_data=route.request.post_data.replace('"anglers":4', '"anglers":400'))

    phone.context.route(SYNC, as_if_from_a_laxer_app)
    phone.interview(4)
    phone.sync()
    phone.open_record("Held by the server")
    phone.sees("must be 200 or less")
    assert phone.usability_faults() == []
    phone.tap("Correct")
    phone.tap("3", "Anglers")
    phone.tap("Save")
    phone.sees("Synced")
    phone.tap("Back")
    assert [party.anglers for party in phone.sent(Interview)[0]] == [3]


def test_a_revoked_phone_keeps_working_and_sends_it_all_when_enrolled_again(clerk, day, server):
    phone = clerk(day.assignment())
    phone.interview(1)
    phone.sync()

    async def revoke(database):
        async with database.writing() as connection:
            [device] = await devices.devices_of(connection, phone.project)
            await devices.revoke(connection, device)

    server.with_database(revoke)
    phone.interview(2)
    phone.sees("This phone is no longer enrolled")
    assert phone.usability_faults() == []
    phone.interview(3)
    phone.tap("Enter a new code")
    phone.join(server, phone.project)
    assert sorted(party.anglers for party in phone.sent(Interview)[0]) == [1, 2, 3]


def test_work_left_by_a_sign_out_never_lands_in_another_project(clerk, day, server):
    phone = clerk(day.assignment())
    river, other = phone.project, server.add_project(*day.registers(), name="Other Lake")
    phone.context.route(SYNC, lambda route: route.abort())
    phone.interview()
    phone.tap("Sync")
    phone.tap("Sign out of this project")
    phone.tap("Sign out")
    phone.sees("1 record for Test River")
    phone.context.unroute(SYNC)
    phone.join(server, other)
    assert server.snapshot(other).records(Interview) == []
    phone.tap("Sync")
    phone.tap("Test River")
    phone.join(server, river)
    assert len(phone.sent(Interview)[0]) == 1


def test_a_server_put_back_to_a_backup_gets_the_lost_records_again(clerk, day, server, tmp_path):
    phone = clerk(day.assignment())
    server.stop()
    shutil.copytree(server.config.data, tmp_path / "backup")
    server.start()
    phone.count(bank=4)
    phone.sync()
    server.stop()
    shutil.rmtree(server.config.data)
    shutil.copytree(tmp_path / "backup", server.config.data)
    assert server.start().snapshot(phone.project).records(Count) == []
    assert [count.anglers for count in phone.sent(Count)[0]] == [4]


def test_two_tabs_share_one_count_and_make_one_record(clerk, day):
    phone = clerk(day.assignment())
    phone.start_count()
    phone.tap("Bank", times=2)
    first, second = phone.page, phone.context.new_page()
    second.goto(first.url)
    phone.page = second
    phone.tap("Bank 2")
    phone.page = first
    first.bring_to_front()
    phone.tap("Bank 3")
    phone.finish_count()
    second.bring_to_front()
    expect(second.get_by_role("heading", level=1)).to_have_text("Today")
    assert [count.anglers for count in phone.sent(Count)[0]] == [4]


def test_a_full_phone_says_so_offers_a_file_and_saves_once_there_is_room(clerk, day):
    phone = clerk(day.assignment())
    phone.page.evaluate(FILL_THE_DISK)
    phone.interview(2)
    phone.sees("Not saved: keep the app open")
    phone.sees("This phone is full")
    assert phone.stored("log") == []
    assert phone.usability_faults() == []
    [change] = saved_file(phone, "Save records to a file").changes
    assert change["set"]["anglers"] == 2

    phone.page.evaluate("() => { IDBObjectStore.prototype.put = window.put; }")
    expect(phone.page.get_by_text("Not saved")).to_have_count(0)
    assert len(phone.sent(Interview)[0]) == 1


def test_a_wrong_clock_and_long_unsent_work_are_warned_of(clerk, day, server):
    phone = clerk(day.assignment())
    phone.context.clock.set_system_time(dt.datetime.now(dt.UTC) + dt.timedelta(minutes=120.3))
    phone.sync()
    phone.sees("This phone’s clock is 2 h fast")
    server.stop()
    phone.interview()
    phone.context.clock.set_system_time(day.now + dt.timedelta(days=5.5))
    phone.page.reload()
    phone.sees("1 record unsent for up to 5 days")
    assert phone.usability_faults() == []
    saved = saved_file(phone, "Save records to a file")
    assert (saved.project.id, saved.person) == (phone.project.id, "Clerk A")
    assert saved.changes == [row["change"] for row in phone.stored("outbox")]


def test_a_page_that_is_not_secure_says_that_it_cannot_work_offline(handset, server):
    # Only localhost counts as secure without HTTPS, so the same server goes by another name.
    renamed = ["--host-resolver-rules=MAP camp.test 127.0.0.1", "--no-proxy-server"]
    phone = handset(url=f"http://camp.test:{server.port}", args=renamed)
    phone.sees("This page cannot work offline")


def test_an_update_waits_for_the_clerk_and_keeps_unsent_records(clerk, day, server):
    with Gateway(server.url) as gateway:
        phone = clerk(day.assignment(), url=gateway.url)
        gateway.blocks_sync = True
        phone.interview(2)
        phone.start_count()
        phone.tap("Bank", times=2)
        gateway.serves_new_version = True
        phone.page.evaluate("""async () => {
            const registration = await navigator.serviceWorker.ready;
            await registration.update();
            while (!registration.waiting) await new Promise(done => setTimeout(done, 50));
        }""")
        phone.tap("Bank")
        expect(phone.page.get_by_text("new version")).to_have_count(0)
        phone.tap("Back")
        phone.sees("A new version is ready")
        expect(phone.page.locator("html")).to_have_attribute("lang", "en")
        phone.tap("Update now")
        expect(phone.page.locator("html")).to_have_attribute("lang", "en-CA")
        phone.sees("2 to send")
        phone.tap("Back to count 1")
        phone.finish_count()
        gateway.blocks_sync = False
        [party], [count] = phone.sent(Interview, Count)
        assert (party.anglers, count.anglers) == (2, 3)
