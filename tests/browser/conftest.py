"""Chromium for the browser tests. They use Playwright's blocking interface, and a real server."""

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.chromium import LAPTOP, launch_options, sign_in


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
