from pathlib import Path

import pytest
from hypothesis import settings

from fishtally_server.app import create_app
from fishtally_server.config import Config
from fishtally_server.storage.opening import open_database
from tests.postgres import running_cluster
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


@pytest.fixture(scope="session")
def postgres():
    with running_cluster() as cluster:
        yield cluster


@pytest.fixture
def backend():
    """Mark a test or a module with `on_both_databases` to run it on PostgreSQL too."""
    return "sqlite"


@pytest.fixture
def config(tmp_path, backend, request):
    url = request.getfixturevalue("postgres").new_database() if backend == "postgres" else None
    return Config(tmp_path / "data", url)


@pytest.fixture
async def site(config):
    app = create_app(config)
    async with open_database(config) as app.state.database:
        yield Site(app)


@pytest.fixture
def server(config):
    running = Server(config.data, database_url=config.database_url).start()
    yield running
    running.stop()
    assert "Traceback" not in running.log.read_text()
