"""A one-section survey small enough to work out on paper, and ways to look at a project."""

import datetime as dt
import io
import re
import uuid

from pypdf import PdfReader

from fishtally_server.creel.analysis import Analysis
from fishtally_server.creel.sample import Sample
from fishtally_sync.creel import CalendarSettings, Section
from fishtally_sync.project import ProjectSettings, Species
from tests.site import change

# June 2025 has 21 weekdays and 9 weekend days, and each is 10 hours long.
WEEKDAYS, WEEKENDS = ("2025-06-03", "2025-06-12"), ("2025-06-07", "2025-06-22")
COUNTS = dict(zip((*WEEKDAYS, *WEEKENDS), [(2, 4), (6, 8), (10, 14), (20, 12)], strict=True))
EFFORT = 21 * 10 * (3 + 7) / 2 + 9 * 10 * (12 + 16) / 2
KEPT = EFFORT * 0.25  # each day, two finished trips of 2 and 6 hours keep a fish each


def registers(**calendar):
    return [
        ProjectSettings(time_zone="America/Los_Angeles"),
        CalendarSettings(**{"starts": "08:00", "ends": "18:00"} | calendar),
        Section(code="up", name="Rivière Tł'ekw"),
        Species(code="coho", name="Coho"),
    ]


def count(date, number, anglers, **more):
    fields = {"section": "up", "date": str(date), "pass": number, "anglers": anglers}
    return change("create", "count", set=fields | more)


def party(date, hours=2, kept=0, line=None, **more):
    """An interview, and its catch line if it has one."""
    record = str(uuid.uuid4())
    fields = {"section": "up", "date": str(date), "anglers": 1, "complete": True, "hours": hours}
    given = {name: value for name, value in (fields | more).items() if value is not None}
    made = [change("create", "interview", record, set=given)]
    if kept:
        fish = {"interview": record, "species": "coho", "kept": kept} | (line or {})
        made.append(change("create", "catch", set=fish))
    return made


def worked_day(date, counts=(2, 4), **more):
    passes = [count(date, number, anglers, **more) for number, anglers in enumerate(counts, 1)]
    return [*passes, *party(date, 2, 1, **more), *party(date, 6, 1, **more)]


def june():
    return [each for date, counts in COUNTS.items() for each in worked_day(date, counts)]


def pdf_words(content):
    pages = PdfReader(io.BytesIO(content)).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def unrounded(words, total):
    """The first estimate and SE of a total, in a report's table of totals before rounding."""
    table = words.partition("Totals before rounding")[2]
    found = re.search(rf"{re.escape(total)} ([\d,.]+) ?†? ([\d,.]+|unknown)", table)
    return [None if n == "unknown" else float(n.replace(",", "")) for n in found.groups()]


def hidden(response, name):
    return re.search(rf'name="{name}" value="([^"]*)"', response.text)[1]


class River:
    """A project, with its supervisor and a clerk's phone."""

    def __init__(self, site, project, supervisor, phone):
        self.site, self.project, self.supervisor, self.phone = site, project, supervisor, phone
        self.url = f"{project.url}/creel"

    async def reads(self, path):
        return await self.supervisor.reads(self.url + path)

    async def post(self, path, **data):
        return await self.supervisor.post(self.url + path, data)

    async def pdf(self, path):
        response = await self.supervisor.get(self.url + path)
        assert response.status_code == 200, response.text
        return pdf_words(response.content)

    async def records(self, model):
        return (await self.site.snapshot(self.project)).records(model)

    async def set(self, model, **fields):
        now = await self.site.snapshot(self.project)
        wanted = model.read(now.settings(model).to_fields() | fields)
        await self.site.write(self.project, now.change_to(wanted))

    async def analysis(self):
        return Analysis(Sample(await self.site.snapshot(self.project)))

    async def draw(self, month="2025-06", **fields):
        form = await self.supervisor.get(f"{self.url}/schedule/draw?month={month}")
        fields = {"number": hidden(form, "number"), "sections": "up", "seed": "test"} | fields
        return await self.post(f"/schedule/draw?month={month}", **fields)

    async def sign(self, month="2025-06", **fields):
        page = await self.supervisor.get(f"{self.url}/reports/{month}")
        shown = {name: hidden(page, name) for name in ("seen", "number")}
        return await self.post(f"/reports/{month}", **shown | {"regardless": "on"} | fields)


def noon(date):
    return dt.datetime.fromisoformat(f"{date}T12:00:00-07:00").astimezone(dt.UTC)
