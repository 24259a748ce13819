"""What differs on Windows, as far as another system can show it."""

import os
from pathlib import PurePosixPath, PureWindowsPath

import pytest

from fishtally_server.storage import formats
from fishtally_server.web import download
from tests.running import Server, fishtally


@pytest.mark.parametrize(
    ("file", "uri"),
    [
        (PureWindowsPath(r"C:\Fish data\a.sqlite3"), "file:///C:/Fish%20data/a.sqlite3"),
        (PureWindowsPath(r"\\office\backups\a.sqlite3"), "file:////office/backups/a.sqlite3"),
        (PurePosixPath("/srv/100%?/é.sqlite3"), "file:///srv/100%25%3F/%C3%A9.sqlite3"),
    ],
)
def test_a_files_uri_has_no_host(file, uri):
    assert formats.uri_of(file) == uri


def test_a_downloads_name_has_nothing_that_a_file_name_cannot():
    sent = download(b"", 'Rivière: "A/B"\r\n2026–27.pdf', "application/pdf")
    assert sent.headers["content-disposition"] == (
        'attachment; filename="Riviere A B 2026-27.pdf"; '
        "filename*=UTF-8''Rivi%C3%A8re%20A%20B%202026%E2%80%9327.pdf"
    )


def test_a_nightly_check_can_log_any_name_in_a_code_page(tmp_path):
    server = Server(tmp_path / "data")
    server.add_project(name="Tł'ekw")
    code_page = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = fishtally("check", "--data", server.config.data, env=code_page)
    assert r"T\u0142'ekw: log entries" in done.stdout
