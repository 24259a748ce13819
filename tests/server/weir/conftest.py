import datetime as dt

import pytest

from fishtally_server import clock
from fishtally_server.weir.template import hugh_smith_lake
from fishtally_sync.project import ProjectSettings


@pytest.fixture
def today(monkeypatch):
    """Sets the server's date. It begins after the 2019 season."""

    def set_to(day):
        moment = dt.datetime.fromisoformat(f"{day}T20:00Z")
        monkeypatch.setattr(clock, "now", lambda: moment)

    set_to("2019-12-01")
    return set_to


@pytest.fixture
def weir(site, today):
    """Makes a project from the template and these records, and signs a supervisor in."""

    async def make(*records):
        settings = ProjectSettings(time_zone="America/Juneau"), *hugh_smith_lake()
        project = await site.project(*settings, *records, kind="weir")
        return project, await site.person()

    return make
