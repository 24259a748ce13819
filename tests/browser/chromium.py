"""Finding Chromium, and installing it where there is none: `python -m tests.browser.chromium`."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.running import LOGIN, PASSWORD

LAPTOP = {"viewport": {"width": 1280, "height": 800}}
PHONE = {"viewport": {"width": 390, "height": 844}, "is_mobile": True, "has_touch": True}

_NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")


def system_chromium():
    return os.environ.get("FISHTALLY_CHROMIUM") or next(
        filter(None, map(shutil.which, _NAMES)), None
    )


def launch_options():
    """With no Chromium on the system, Playwright uses the one that it downloaded."""
    return {"executable_path": system_chromium(), "args": ["--disable-gpu", "--disable-quic"]}


def sign_in(page, login=LOGIN, password=PASSWORD):
    page.goto("/sign-in")
    page.get_by_label("Sign-in name").fill(login)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in").click()
    page.get_by_role("heading", name="What needs you today").wait_for()


def _from_debian():
    if not shutil.which("apt-get") or os.geteuid() != 0:
        return False
    subprocess.run(["apt-get", "update", "-qq"])
    install = ["apt-get", "install", "-y", "-qq", "--no-install-recommends"]
    install += ["fonts-dejavu-core", "fonts-liberation"]
    quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    for package in ("chromium-headless-shell", "chromium"):  # the first is much the quicker
        if subprocess.run([*install, package], env=quiet).returncode == 0:
            break
    found = system_chromium()
    return bool(found) and subprocess.run([found, "--version"]).returncode == 0


def install():
    if system_chromium():
        return
    with sync_playwright() as playwright:
        if Path(playwright.chromium.executable_path).exists():
            return
    download = [sys.executable, "-m", "playwright", "install", "chromium"]
    if not _from_debian() and subprocess.run(download).returncode:
        sys.exit("Could not install Chromium. Install it, or set FISHTALLY_CHROMIUM to its path.")


if __name__ == "__main__":
    install()
