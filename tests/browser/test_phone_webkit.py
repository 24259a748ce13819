"""The offline story in WebKit, the engine of every browser on iOS.

It runs where Debian's webkit2gtk-driver and xvfb are installed.
"""

import os
import shutil
import signal
import subprocess
import time

import httpx
import pytest

from fishtally_sync.creel.fieldwork import Catch, Count, Interview
from tests.running import free_port

pytestmark = pytest.mark.skipif(
    not (shutil.which("WebKitWebDriver") and shutil.which("xvfb-run")),
    reason="WebKit's driver (webkit2gtk-driver and xvfb) is not installed",
)

PRESS = """
    const label = button => (button.ariaLabel ?? button.textContent).trim();
    const buttons = [...document.querySelectorAll("button")];
    const button = buttons.find(b => label(b).startsWith(arguments[0]));
    return Boolean(button) && !button.disabled && (button.click(), true);
"""
TYPE = """
    const input = document.querySelector("input");
    if (input) input.value = arguments[0];
    return input?.dispatchEvent(new Event("input"));
"""


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


class WebKit:
    """As much of the WebDriver protocol as the story needs."""

    def __init__(self, client):
        self.client = client
        session = client.post("/session", json={"capabilities": {}}).raise_for_status()
        self.path = f"/session/{session.json()['value']['sessionId']}"

    def call(self, command, **body):
        reply = self.client.post(f"{self.path}/{command}", json=body)
        assert reply.is_success, reply.text
        return reply.json()["value"]

    def wait(self, script, *args):
        until(lambda: self.call("execute/sync", script=script, args=args))

    def tap(self, *labels):
        for label in labels:
            self.wait(PRESS, label)

    def sees(self, text):
        self.wait("return document.body.innerText.includes(arguments[0])", text)


@pytest.fixture
def webkit():
    port = free_port()
    command = ["xvfb-run", "--auto-servernum", "WebKitWebDriver", f"--port={port}"]
    driver = subprocess.Popen(command, start_new_session=True, stderr=subprocess.DEVNULL)
    retrying = httpx.HTTPTransport(retries=8)
    try:
        address = f"http://127.0.0.1:{port}"
        with httpx.Client(base_url=address, transport=retrying, timeout=120) as client:
            yield WebKit(client)
    finally:
        os.killpg(driver.pid, signal.SIGTERM)
        driver.wait()


def test_a_day_with_no_server_in_webkit(webkit, server, day):
    project = server.add_project(*day.registers(), day.assignment())
    webkit.call("url", url=f"{server.url}/app/")
    webkit.wait(TYPE, server.invite(project))
    webkit.tap("Enrol this phone")
    webkit.sees("Upper Canyon")
    webkit.wait("return Boolean(navigator.serviceWorker.controller)")

    server.stop()
    webkit.call("refresh")
    webkit.tap("Start count 1", "Bank 0", "Bank 1", "Boat 0", "Back")
    webkit.tap("Interview Boat party", "2", "08:00", "+ Coho", "Kept: one more", "Save as Finished")
    webkit.sees("Interview saved")
    webkit.call("url", url="about:blank")
    webkit.call("url", url=f"{server.url}/app/")
    webkit.tap("Back to count 1", "Finish", "Save count")
    webkit.sees("2 to send")

    server.start()
    webkit.sees("All sent")
    snapshot = server.snapshot(project)
    [count], [party], [fish] = map(snapshot.records, (Count, Interview, Catch))
    assert (count.status, count.angler_types) == ("finished", {"bank": 2, "boat": 1})
    assert (party.anglers, party.started_at) == (2, day.now.replace(hour=8, minute=0))
    assert (fish.species, fish.kept) == ("coho", 1)
