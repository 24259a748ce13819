"""Follows the demo's links to a page of every sort, and checks it at laptop and phone width."""

import re
from urllib.parse import parse_qs, urlsplit

import httpx
import pytest

from tests.browser.chromium import LAPTOP, sign_in
from tests.browser.phone import AXE
from tests.running import Server
from tests.site import change

# Queries that choose what a page is about, and not just which of its kind.
TELLING = ("type",)


def sort_of(url):
    parts = urlsplit(url)
    project, below = re.fullmatch(r"(/projects/\d+)?(.*)", parts.path).groups()
    told = [value for name, value in parse_qs(parts.query).items() if name in TELLING]
    return project, re.sub(r"/[^/]*\d[^/]*", "/*", below), str(told)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("demo") / "data", command="demo").start()
    yield server
    server.stop()


def leave_something_to_settle(demo):
    code = re.search(r"\b\w{4}-\w{4}(?=  )", demo.log.read_text())[0]
    client = httpx.Client(base_url=f"{demo.url}/api/v1", trust_env=False)
    token = client.post("/enrol", json={"code": code}).json()["token"]
    made = change(
        "create", "count", set={"section": "1", "date": "2025-09-06", "pass": 1, "anglers": 1}
    )
    rival = change("edit", "count", made["record"], set={"anglers": 3}, was={"anglers": 2})
    sent = [made, rival, change("create", "count", set={"anglers": -1})]
    client.post("/sync", json={"changes": sent}, headers={"authorization": f"Bearer {token}"})


def faults_of(page):
    page.evaluate(AXE.read_text(encoding="utf-8"))
    # A long table's rows are all alike, and axe is slow over thousands of cells.
    page.evaluate("document.querySelectorAll('tr:nth-child(n + 12)').forEach(row => row.remove())")
    violations = page.evaluate("axe.run({preload: false}).then(result => result.violations)")
    faults = [
        f"{each['id']}: {each['nodes'][0]['html'][:200]}"
        for each in violations
        if each["impact"] in ("serious", "critical")
    ]
    page.set_viewport_size({"width": 320, "height": 640})
    if page.evaluate("document.documentElement.scrollWidth") > 320:
        faults.append("it scrolls sideways at 320 px")
    page.set_viewport_size(LAPTOP["viewport"])
    return faults


def test_every_sort_of_page_opens_fits_a_phone_and_passes_axe(browser, demo):
    leave_something_to_settle(demo)
    page = browser.new_context(base_url=demo.url, **LAPTOP).new_page()
    faults = []
    page.on("pageerror", lambda error: faults.append((page.url, str(error))))
    page.goto("/sign-in")
    faults += [(page.url, fault) for fault in faults_of(page)]
    sign_in(page, "demo", re.search(r"password (\S+)", demo.log.read_text())[1])

    waiting, seen, pages = [f"{demo.url}/"], set(), 0
    while waiting:
        url = waiting.pop(0)
        if sort_of(url) in seen or not url.startswith(demo.url) or "/app/" in url:
            continue
        seen.add(sort_of(url))
        response = page.request.get(url, timeout=120_000)
        if not response.ok:
            faults.append((url, response.status))
        elif "text/html" in response.headers["content-type"]:
            page.goto(url)
            waiting += page.evaluate("[...document.links].map(link => link.href)")
            faults += [(url, fault) for fault in faults_of(page)]
            pages += 1
    assert faults == []
    assert pages > 60
    assert "Traceback" not in demo.log.read_text()
