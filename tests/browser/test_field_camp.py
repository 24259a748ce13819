"""A laptop serves HTTPS with no internet, and a phone comes to trust it."""

import os
import shutil
import subprocess

import httpx
import pytest
from playwright.sync_api import Error

from fishtally_sync.creel import Count
from tests.browser.chromium import PHONE, launch_options
from tests.browser.creel_day import CreelDay
from tests.browser.phone import CreelHandset
from tests.running import Server

# Not localhost, which browsers count as secure whatever its certificate.
NAME = "camp.test"
ARGUMENTS = [*launch_options()["args"], f"--host-resolver-rules=MAP {NAME} 127.0.0.1"]


@pytest.fixture
def camp(tmp_path):
    server = Server(tmp_path / "data", "--local-https", "--name", NAME, "--host", "127.0.0.1")
    yield server.start()
    server.stop()


def install_certificate(certificate, home):
    """What a phone's settings do: Chromium on Linux reads the store in its user's home."""
    store = home / ".pki" / "nssdb"
    store.mkdir(parents=True)
    certutil = ["certutil", "-d", f"sql:{store}"]
    subprocess.run([*certutil, "-N", "--empty-password"], check=True)
    subprocess.run([*certutil, "-A", "-t", "C,,", "-n", "camp", "-i", certificate], check=True)


@pytest.mark.skipif(not shutil.which("certutil"), reason="needs certutil, from libnss3-tools")
def test_a_phone_trusts_the_camp_and_then_works_offline(playwright, camp, tmp_path):
    day = CreelDay()
    project = camp.add_project(*day.registers(), day.assignment())
    address, trust_port = f"https://{NAME}:{camp.port}", camp.port + 1
    assert f"must first visit http://{NAME}:{trust_port}" in camp.log.read_text()

    untrusting = playwright.chromium.launch(**launch_options() | {"args": ARGUMENTS})
    page = untrusting.new_context(**PHONE).new_page()
    page.goto(f"http://{NAME}:{trust_port}")
    assert page.locator("pre").inner_text() in camp.log.read_text()
    assert (
        page.get_by_role("link", name="Open Fishtally").get_attribute("href") == f"{address}/app/"
    )
    link = page.get_by_role("link", name="Download certificate").get_attribute("href")
    certificate = tmp_path / "camp.crt"
    certificate.write_bytes(
        httpx.get(f"http://127.0.0.1:{trust_port}{link}", trust_env=False).content
    )
    with pytest.raises(Error, match="ERR_CERT_AUTHORITY_INVALID"):
        page.goto(f"{address}/app/")
    untrusting.close()

    install_certificate(certificate, tmp_path / "home")
    environment = os.environ | {"HOME": str(tmp_path / "home")}
    phone = CreelHandset(playwright, address, tmp_path / "phone", args=ARGUMENTS, env=environment)
    phone.open().enrol(camp.invite(project))
    phone.close()
    camp.stop()

    phone.open().count(bank=3)
    camp.start()
    phone.sync()
    phone.close()
    assert [count.anglers for count in camp.snapshot(project).records(Count)] == [3]
