import pytest

from tests.server.index.region import REGISTERS, Region, past_peaks


@pytest.fixture
async def region(site):
    project = await site.project(*REGISTERS, *past_peaks(), name="Test Coast", kind="index")
    return Region(site, project, await site.person())
