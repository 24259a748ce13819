import gzip

import pytest

from fishtally_server.assets import PHONE_APP
from tests.browser.creel_tour import tour, tour_project


@pytest.mark.parametrize(
    ("width", "height", "scheme"), [(320, 568, "light"), (1024, 768, "dark")], ids=str
)
def test_every_screen_has_large_targets_no_sideways_scroll_and_passes_axe(
    handset, server, day, width, height, scheme
):
    phone = handset(viewport={"width": width, "height": height}, color_scheme=scheme)
    screens = tour(phone, server, tour_project(server, day), day)
    assert {name: faults for name in screens if (faults := phone.usability_faults())} == {}


def test_all_the_script_is_under_100_kb_gzipped():
    sizes = [len(gzip.compress(script.read_bytes())) for script in PHONE_APP.rglob("*.js")]
    assert 0 < sum(sizes) <= 100_000
