from pathlib import Path

import pytest
from hypothesis import settings

from fishtally_server.app import create_app
from fishtally_server.config import Config
from fishtally_server.storage.opening import open_database
from tests.running import Server
from tests.site import Site

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def cases():
    """Agencies' real data. Its licences keep it out of the repository."""
    folder = Path(__file__).parents[2] / "shared" / "cases"
    if not folder.is_dir():
        pytest.skip("the agencies' real data (../shared/cases) is not present")
    return folder


@pytest.fixture
def config(tmp_path):
    return Config(tmp_path / "data")


@pytest.fixture
async def site(config):
    app = create_app(config)
    async with open_database(config) as app.state.database:
        yield Site(app)


@pytest.fixture
def server(tmp_path):
    running = Server(tmp_path / "data").start()
    yield running
    running.stop()
    assert "Traceback" not in running.log.read_text()
