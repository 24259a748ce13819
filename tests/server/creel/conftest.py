import pytest

from fishtally_server import clock
from tests.server.creel.survey import River, noon, registers


@pytest.fixture
def today(monkeypatch):
    """Sets the server's date."""
    return lambda date: monkeypatch.setattr(clock, "now", lambda: noon(date))


@pytest.fixture
async def river(site, today):
    """On 5 July 2025. A test may go back in time, and its supervisor stays signed in."""
    today("2025-07-05")
    project = await site.project(*registers())
    return River(site, project, await site.person(), await site.phone(project))
