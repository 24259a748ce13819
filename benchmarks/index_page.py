"""How long the index's pages take to open with 200,000 simulated surveys stored.

Nothing is cached between requests. The slowest case comes first: no year is final yet.
"""

import asyncio
import gc
import tempfile
import time
import uuid
from pathlib import Path

import numpy as np

from benchmarks.index_speed import STREAMS, YEARS, region
from fishtally_server.app import create_app
from fishtally_server.config import Config
from fishtally_server.storage.opening import open_database
from fishtally_sync import changes
from fishtally_sync.index.fieldwork import Peak
from fishtally_sync.index.registers import GROUPINGS, IndexStream, Observer
from fishtally_sync.project import Species
from tests.site import Site, hidden

SURVEYS = 200_000
LAST_YEAR = 1960 + YEARS - 1


def registers(streams):
    yield Species(code="pink", name="Pink")
    yield Observer.read({"code": "A", "name": "Observer A", "terms": [{}]})
    for place, code in enumerate(streams["stream"]):
        units = {name: str(streams[name][place]) for name in GROUPINGS}
        yield IndexStream(code=code, name=f"Creek {place}", **units)


def fieldwork(peaks):
    """The surveys are spread over the stream-years that have a peak, and the last is the peak."""
    cells = [cell for cell in zip(*peaks.values(), strict=True) if not np.isnan(cell[2])]
    shares = np.diff(np.linspace(0, SURVEYS, len(cells) + 1).astype(int)).tolist()
    for (stream, year, count), visits in zip(cells, shares, strict=True):
        key = {"stream": stream, "species": "pink"}
        for visit in range(1, visits + 1):
            said = {"date": f"{year}-08-{3 * visit:02}", "observer": "A", "usage": "02"}
            said |= {"mouth": 0, "intertidal": 0, "live": int(count * visit / visits), "dead": 0}
            survey = str(uuid.uuid4())
            yield changes.new_change("create", "stream_survey", survey, set=key | said)
        key |= {"year": year, "choice": {"code": "03", "count": count, "survey": survey}}
        yield changes.new_change("create", "peak", Peak.keyed_id(key), set=key)


async def opening(person, label, address, target=""):
    times = []
    for _ in range(3):
        start = time.perf_counter()
        (await person.get(address)).raise_for_status()
        times.append(time.perf_counter() - start)
    print(f"  {label}: {np.median(times):.2f} s{target}", flush=True)


async def measure(site, project):
    person, url = await site.person(), f"{project.url}/index"
    for through in (None, LAST_YEAR - 1):
        if through:
            review = await person.get(f"{url}/round?through={through}")
            form = {name: hidden(review, name) for name in ("through", "seal")}
            (await person.post(f"{url}/round", form)).raise_for_status()
        print(f"Final through {through}" if through else "No year final")
        await opening(person, "the index", url, " (target: under 1)")
        await opening(person, "the worklist", f"{url}/peaks")
        await opening(person, "one stream", f"{url}/stream?code=00000")
        await opening(person, "the home page", "/")


async def build(site):
    peaks, streams = region(STREAMS)
    project = await site.project(*registers(streams), kind="index")
    await site.write(project, *fieldwork(peaks))
    return project


async def main(folder):
    config = Config(folder)
    app = create_app(config)
    async with open_database(config) as app.state.database:
        site = Site(app)
        gc.freeze()  # as `fishtally serve` sets the collector
        gc.set_threshold(50_000)
        print(f"{SURVEYS:,} surveys of {STREAMS} streams over {YEARS} years")
        await measure(site, await build(site))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        asyncio.run(main(Path(folder)))
