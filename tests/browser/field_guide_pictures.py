"""Redraws the field guide's pictures: `python -m tests.browser.field_guide_pictures`."""

import io
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect, sync_playwright

from tests.browser.creel_day import CreelDay
from tests.browser.creel_tour import tour, tour_project
from tests.browser.phone import CreelHandset
from tests.running import Server

PICTURES = Path(__file__).parents[2] / "docs" / "pictures"
SCREENS = {"today", "count", "interview", "checkpoints", "records"}


def draw(phone, name):
    expect(phone.page.get_by_role("status")).to_be_empty()
    phone.page.locator("main").evaluate("main => main.scrollTo(0, 0)")
    picture = Image.open(io.BytesIO(phone.page.screenshot(animations="disabled"))).convert("RGB")
    small = picture.quantize(128, Image.Quantize.MAXCOVERAGE, kmeans=2, dither=Image.Dither.NONE)
    small.save(PICTURES / f"phone-{name}.png", optimize=True)


def main():
    PICTURES.mkdir(exist_ok=True)
    day = CreelDay()
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = Server(Path(folder, "data")).start()
        options = {"timezone_id": day.zone.key, "device_scale_factor": 1.5}
        phone = CreelHandset(playwright, server.url, Path(folder, "phone"), **options)
        try:
            for name in tour(phone.open(), server, tour_project(server, day), day):
                if name in SCREENS:
                    draw(phone, name)
        finally:
            phone.close()
            server.stop()


if __name__ == "__main__":
    main()
