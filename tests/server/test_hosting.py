"""The server as an administrator runs it."""

import ssl
import subprocess
import sys
from contextlib import suppress

import httpx
import pytest
from cryptography import x509

from fishtally_server.errors import BadRequest
from fishtally_server.hosting import camp
from fishtally_server.hosting.certificates import Authority
from fishtally_server.hosting.process import Listener
from tests.running import LOGIN, PASSWORD, Server, fishtally
from tests.site import hidden, words


def test_a_first_run_behind_a_proxy(tmp_path, monkeypatch):
    monkeypatch.setenv("FISHTALLY_PUBLIC_URL", "https://fish.example.org/")
    monkeypatch.setenv("FISHTALLY_LOG_LEVEL", "debug")
    server = Server(tmp_path / "data").start()
    try:
        client = httpx.Client(base_url=server.url, trust_env=False)
        form = client.get("/sign-in")
        assert "fishtally admin YOUR-NAME" in words(form)
        assert "fishtally admin YOUR-NAME" in server.log.read_text()
        fishtally("admin", LOGIN, "--data", server.config.data, "--password", PASSWORD)
        project = server.add_project()

        def post(url, page, cookie, **data):
            # Sent by hand, as the proxy would: a secure cookie does not travel over plain HTTP.
            headers = {"cookie": f"fishtally={cookie}", "x-forwarded-for": "203.0.113.9"}
            return client.post(url, data={"csrf": hidden(page, "csrf"), **data}, headers=headers)

        entered = post("/sign-in", form, form.cookies["fishtally"], login=LOGIN, password=PASSWORD)
        assert {"Secure", "HttpOnly", "SameSite=lax"} <= set(
            entered.headers["set-cookie"].split("; ")
        )
        cookie = entered.cookies["fishtally"]
        home = client.get("/", headers={"cookie": f"fishtally={cookie}"})
        invitation = post(f"{project.url}/phones", home, cookie, person="Clerk A")
        assert "https://fish.example.org/app/" in words(invitation)
        code = server.invite(project)
        token = client.post("/api/v1/enrol", json={"code": code}).json()["token"]
        client.post("/api/v1/sync", json={}, headers={"authorization": f"Bearer {token}"})
        client.get("/set-password?key=a-secret-key")

        taken = fishtally("serve", "--port", server.port, "--data", tmp_path / "other", check=False)
        assert f"port {server.port}: Address already in use" in taken.stderr
    finally:
        server.stop()

    log = server.log.read_text()
    assert "203.0.113.9 POST /sign-in 303" in log
    assert "POST /api/v1/sync 200" in log
    assert not [each for each in (PASSWORD, cookie, code, token, "a-secret-key") if each in log]
    assert (server.process.returncode, log.split()[-1]) == (0, "Stopped.")
    assert [file.name for file in server.config.data.glob("*.sqlite3*")] == ["fishtally.sqlite3"]


def test_help_loads_nothing_heavy():
    probe = "import sys, fishtally_server.cli; print(*{name.split('.')[0] for name in sys.modules})"
    loaded = subprocess.check_output([sys.executable, "-c", probe], text=True).split()
    heavy = {
        "numpy",
        "scipy",
        "pydantic",
        "sqlalchemy",
        "litestar",
        "reportlab",
        "openpyxl",
        "rich",
    }
    assert not heavy & set(loaded)


def handshake(authority, names, asked_for, folder):
    """OpenSSL's verdict on a server whose certificate the authority issued for `names`."""
    authority.issue(names, folder / "server.pem")
    serving = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    serving.load_cert_chain(folder / "server.pem")
    trusting = ssl.create_default_context(cadata=authority.public_file)
    trusting.verify_flags |= ssl.VERIFY_X509_STRICT
    up, down = ssl.MemoryBIO(), ssl.MemoryBIO()
    phone = trusting.wrap_bio(down, up, server_hostname=asked_for)
    for end in (phone, serving.wrap_bio(up, down, server_side=True)):
        with suppress(ssl.SSLWantReadError):
            end.do_handshake()
    phone.do_handshake()


@pytest.mark.parametrize("names", [["camp.local"], ["127.0.0.2"], ["127.0.0.2", "camp.local"]])
def test_a_camps_authority_vouches_for_its_own_names_alone(names, tmp_path):
    authority = Authority.make(names)
    for name in names:
        handshake(authority, authority.names, name, tmp_path)
    for other in ("bank.example", "127.0.0.3"):
        with pytest.raises(ssl.SSLCertVerificationError, match="subtree violation"):
            handshake(authority, [other], other, tmp_path)


def test_a_camp_keeps_the_authority_and_address_that_phones_know(config):
    listener = Listener("0.0.0.0", 8000)
    first = camp.pitch(config, listener, [], ["127.0.0.2"])
    again = camp.pitch(config, listener, [], ["127.0.0.9", "127.0.0.2"])
    assert (first.is_new, again.is_new) == (True, False)
    assert again.config.public_url == "https://127.0.0.2:8000"
    assert (
        x509.load_der_x509_certificate(again.authority.public_file) == first.authority.certificate
    )

    with pytest.raises(BadRequest, match=r"know this server as 127\.0\.0\.2.*--name 127\.0\.0\.9"):
        camp.pitch(config, listener, [], ["127.0.0.9"])
    moved = camp.pitch(config, listener, ["127.0.0.9"], ["127.0.0.9"])
    assert (moved.is_new, moved.config.trust_url) == (True, "http://127.0.0.9:8001")
