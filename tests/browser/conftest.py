"""Chromium for the browser tests. They use Playwright's blocking interface, and a real server."""

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.chromium import LAPTOP, launch_options, sign_in
from tests.browser.creel_day import CreelDay
from tests.browser.phone import CreelHandset


@pytest.fixture(scope="module")
def playwright():
    # It holds an event loop while open, so it must close before any async test runs.
    with sync_playwright() as running:
        yield running


@pytest.fixture(scope="module")
def browser(playwright):
    chromium = playwright.chromium.launch(**launch_options())
    yield chromium
    chromium.close()


@pytest.fixture
def console(browser, server):
    """A laptop's page, signed in as an admin."""
    server.add_admin()
    context = browser.new_context(base_url=server.url, **LAPTOP)
    page = context.new_page()
    faults = []
    page.on("pageerror", lambda error: faults.append(error))
    sign_in(page)
    yield page
    context.close()
    assert not faults


@pytest.fixture
def handset(playwright, server, tmp_path):
    """Opens the app on a new phone. The phone's own time zone is no project's."""
    phones = []

    def open_phone(link="", *, kind=CreelHandset, url=server.url, **options):
        folder = tmp_path / f"phone-{len(phones)}"
        phones.append(kind(playwright, url, folder, timezone_id="Asia/Kathmandu", **options))
        return phones[-1].open(link)

    yield open_phone
    for phone in phones:
        phone.close()
    assert not [fault for phone in phones for fault in phone.faults]


@pytest.fixture
def day():
    return CreelDay()


@pytest.fixture
def clerk(handset, server, day):
    """Makes a creel project with these assignments and settings, and enrols a phone in it."""

    def enrolled(*assignments, url=server.url, **settings):
        project = server.add_project(*day.registers(**settings), *assignments)
        return handset(url=url).join(server, project)

    return enrolled
