"""A small region whose imputed values can be worked out by hand."""

from dataclasses import dataclass

from fishtally_server.index.results import series_in
from fishtally_server.index.rules import Rules
from fishtally_sync import changes
from fishtally_sync.index.fieldwork import IndexSurvey, Peak
from fishtally_sync.index.registers import IndexGoal, IndexStream, Observer
from fishtally_sync.project import Species
from tests.site import hidden

STREAMS = [
    IndexStream(
        code=code, name=name, stock_group=group, district="101", area="Town", subregion="South"
    )
    for code, name, group in [
        ("04C", "Bear Creek", "Inlet"),
        ("05", "Bear Creek", "Inlet"),
        ("06", "Otter River", "Bay"),
    ]
]
REGISTERS = [
    *STREAMS,
    Species(code="pink", name="Pink"),
    Observer.read({"code": "A", "name": "Observer A", "terms": [{"area": "Town"}]}),
    Observer(code="B", name="Observer B"),
    IndexGoal(species="pink", scale="subregion", unit="South", lower=10_000, upper=20_000),
]
# The streams stand as 1 to 2 to 7, so the gap is 14,000.
HISTORY = {2021: (1000, 2000, 7000), 2022: (2000, 4000, None), 2023: (500, 1000, 3500)}


def peak(stream, year, count):
    choice = {"code": "04", "count": count}
    return Peak.read({"stream": stream, "species": "pink", "year": year, "choice": choice})


def past_peaks():
    return [
        peak(stream.code, year, count)
        for year, counts in HISTORY.items()
        for stream, count in zip(STREAMS, counts, strict=True)
        if count is not None
    ]


def survey(stream, date, live, **more):
    said = {"stream": stream, "date": date, "species": "pink", "observer": "A", "live": live}
    return IndexSurvey.read(said | more)


@dataclass
class Region:
    site: object
    project: object
    biologist: object

    def url(self, path=""):
        return f"{self.project.url}/index{path}"

    async def reads(self, path=""):
        return await self.biologist.reads(self.url(path))

    async def add(self, *records):
        """Creates or replaces them, and gives their ids."""
        snapshot = await self.site.snapshot(self.project)
        made = [snapshot.change_to(record) for record in records]
        await self.site.write(self.project, *made)
        return [change.record for change in made]

    async def correct(self, record_id, **fields):
        before = (await self.site.snapshot(self.project)).states(IndexSurvey)[record_id].fields
        change = changes.edit("stream_survey", record_id, before, before | fields)
        await self.site.write(self.project, change)

    async def series(self):
        return series_in(Rules.of(await self.site.snapshot(self.project)))

    async def decide(self, stream, year, choice, code="03"):
        address = self.url(f"/stream?code={stream}&year={year}")
        seen = hidden(await self.biologist.get(address), "seen")
        return await self.biologist.post(address, {"seen": seen, "choice": choice, "as": code})

    async def review(self, through):
        page = await self.biologist.get(self.url(f"/round?through={through}"))
        return {name: hidden(page, name) for name in ("through", "seal")}

    async def finalize(self, through, **more):
        return await self.biologist.post(self.url("/round"), await self.review(through) | more)

    async def reopen(self, year, version=1, reason="A late survey"):
        form = {"first_year": year, "version": version, "reason": reason}
        return await self.biologist.post(self.url("/versions"), form)
