"""A seeded season of bad luck: real phone cores in Node, a real server, and the network between."""

import asyncio
import json
import random
import subprocess
from collections import Counter
from contextlib import AsyncExitStack, closing, suppress
from dataclasses import dataclass, field
from pathlib import Path

import httpx

from fishtally_server.accounts import devices
from fishtally_server.errors import BadRequest
from fishtally_server.storage import backups, browsing, held, rebuilding, restoring, writing
from fishtally_server.storage.opening import open_database
from fishtally_server.storage.projects import Project, create_project
from fishtally_sync.changes import new_change
from tests.running import NODE, Server
from tests.simulation.oracle import judge
from tests.site import OFFICE

ROOT = Path(__file__).parents[2]
NOON = 1_757_160_000_000
PORTAL = {"status": 200, "text": "<h1>Welcome to the lodge's Wi-Fi</h1>"}


@dataclass(frozen=True)
class Plan:
    seed: int
    changes: int
    projects: int = 1
    phones_each: int = 5
    restores: int = 2
    server_crashes: int = 1
    most_taps: int = 12
    source: Path = ROOT
    """The checkout whose server and phone are run."""


@dataclass
class Handset:
    number: int
    project: Project
    made: list = field(default_factory=list)
    request: dict | None = None
    """Sent, and neither delivered nor dropped yet."""
    reply: dict | None = None
    """On its way back."""
    trouble: str | None = "revoked"


class Season:
    def __init__(self, plan, config, database, server, node, client):
        self.plan, self.config, self.database = plan, config, database
        self.server, self.node, self.client = server, node, client
        self.random = random.Random(plan.seed)
        self.events = Counter()
        self.phones, self.strays, self.backups = [], [], []

    def order(self, phone, do, **details):
        print(json.dumps({"phone": phone.number, "do": do, **details}), file=self.node.stdin)
        self.node.stdin.flush()
        answer = json.loads(self.node.stdout.readline())
        if do not in ("work", "show"):
            phone.request, phone.reply = answer.get("request"), None
            phone.trouble = answer.get("trouble")
        return answer

    def deliver(self, request):
        self.events["requests"] += 1
        got = self.client.post(request["path"], headers=request["headers"], content=request["body"])
        assert got.status_code in (200, 401), got.text
        return {"status": got.status_code, "text": got.text}

    def finish(self, phone):
        """A spell of good signal."""
        for _ in range(500):
            if not (phone.request or phone.reply):
                return
            self.order(phone, "hear", reply=phone.reply or self.deliver(phone.request))
        raise AssertionError("a phone's sync never ends")

    async def enrol(self, phone):
        async with self.database.writing() as connection:
            code = await devices.invite(connection, phone.project, f"Clerk {phone.number}")
        self.order(phone, "enrol", code=code)
        self.finish(phone)

    def work(self, phone):
        years_out = self.random.choice([0, 0, 0, 0, -30, 1 / 8766, 9])
        clock = NOON + self.events["changes"] * 1000 + int(years_out * 31_557_600_000)
        taps = self.random.randint(1, self.plan.most_taps)
        made = self.order(phone, "work", taps=taps, clock=clock)["made"]
        phone.made += made
        self.events["changes"] += len(made)

    def carry_request(self, phone, luck):
        if luck < 0.15:
            self.strays.append(phone.request)
        if luck < 0.05 or luck > 0.95:
            self.events["requests dropped"] += 1
            self.order(phone, "hear", reply=self.random.choice([None, PORTAL]))
        elif luck > 0.92 and len(json.loads(phone.request["body"])["changes"]) > 1:
            self.events["batches refused by a proxy"] += 1
            self.order(phone, "hear", reply={"status": 413, "text": ""})
        else:
            phone.request, phone.reply = None, self.deliver(phone.request)

    def carry_reply(self, phone, luck):
        if luck < 0.12:
            self.events["replies lost"] += 1
            self.order(phone, "hear", reply=None)
        else:
            self.order(phone, "hear", reply=phone.reply)

    async def step(self):
        phone, what, luck = self.random.choice(self.phones), *(self.random.random() for _ in "ab")
        if what < 0.25:
            self.work(phone)
        elif what < 0.265:
            self.events["phone crashes"] += 1
            self.order(phone, "crash", reply=phone.reply, ticks=int(luck * 40))
        elif what < 0.29 and self.strays:
            self.events["requests repeated or out of order"] += 1
            self.deliver(self.strays.pop(int(luck * len(self.strays))))
        elif what < 0.31:
            await self.supervise(phone.project, luck)
        elif phone.request:
            self.carry_request(phone, luck)
        elif phone.reply:
            self.carry_reply(phone, luck)
        elif phone.trouble == "revoked" or luck < 0.004:
            self.events["enrolments again"] += 1
            await self.enrol(phone)
        else:
            self.order(phone, "sync")

    async def supervise(self, project, luck):
        with suppress(BadRequest):  # the values chosen can end a count before it starts
            async with self.database.writing() as connection:
                if luck < 0.2:
                    for each in (await held.open_changes(connection, project))[:1]:
                        await held.close(
                            connection, project, each, OFFICE, applied=False, reason=""
                        )
                    return
                search = browsing.Search(standing="conflict")
                for state in await browsing.find(connection, project, search, 3):
                    chosen = {
                        name: self.random.choice([state.value(name), *lost])
                        for name, lost in state.rivals.items()
                    }
                    change = new_change("settle", state.type, state.id, set=chosen)
                    await writing.write(connection, project, [change], OFFICE)

    async def back_up(self):
        self.backups.append(backups.new_name(self.config.backups, "season"))
        await backups.back_up(self.database, self.backups[-1])

    async def restore(self):
        self.events["restores"] += 1
        # Sometimes an older one, from a history that an earlier restore abandoned.
        await restoring.restore(self.config, self.random.choice(self.backups[-2:]))

    async def crash_server(self):
        self.events["server crashes"] += 1
        self.server.kill()
        self.server.start()

    async def play(self):
        plan = self.plan
        for number in range(plan.projects):
            async with self.database.writing() as connection:
                project = await create_project(connection, f"River {number}", "creel")
            for _ in range(plan.phones_each):
                self.phones.append(Handset(len(self.phones), project))
        await self.back_up()  # restoring this one forgets every phone
        for phone in self.phones:
            await self.enrol(phone)
        upsets = [self.back_up, self.restore] * plan.restores
        for _ in range(plan.server_crashes):
            upsets.insert(self.random.randrange(len(upsets) + 1), self.crash_server)
        for done, upset in enumerate([*upsets, self.calm], 1):
            while self.events["changes"] < plan.changes * done / (len(upsets) + 1):
                await self.step()
            await upset()

    async def calm(self):
        """Everyone sends, and then everyone hears what the others sent."""
        for phone in self.phones * 2:
            self.finish(phone)
            self.order(phone, "sync")
            self.finish(phone)
            if phone.trouble == "revoked":
                await self.enrol(phone)
                self.order(phone, "sync")
                self.finish(phone)
            assert phone.trouble is None, f"a phone cannot sync: {phone.trouble}"

    async def judge(self):
        await self.back_up()
        for project in dict.fromkeys(phone.project for phone in self.phones):
            crew = [phone for phone in self.phones if phone.project == project]
            for phone in crew:
                self.order(phone, "crash", reply=None, ticks=0)  # what it shows must be stored
            shown = [self.order(phone, "show") for phone in crew]
            self.events += judge(self.backups[-1], project.number, [p.made for p in crew], shown)
            async with self.database.reading() as connection:
                found = await rebuilding.check(connection, project)
            assert (found.wrong, found.lost_entries) == ([], 0), "the log rebuilds other records"


def simulate(plan, config):
    """Gives a count of each kind of event and outcome, or fails with the seed."""

    async def season():
        server = Server(
            config.data,
            *("--syncs-per-minute", 1_000_000),
            database_url=config.database_url,
            environment={"PYTHONPATH": f"{plan.source / 'server'}:{plan.source / 'sync'}"},
        )
        script = plan.source / "pwa" / "tests" / "simulated-phones.ts"
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "encoding": "utf-8"}
        limits = httpx.Limits(keepalive_expiry=1)
        client = httpx.Client(base_url=server.url, timeout=300, limits=limits, trust_env=False)
        async with AsyncExitStack() as stack:
            node = stack.enter_context(subprocess.Popen([NODE, script, str(plan.seed)], **pipes))
            stack.callback(node.kill)
            database = await stack.enter_async_context(open_database(config))
            stack.callback(server.start().stop)
            played = Season(
                plan, config, database, server, node, stack.enter_context(closing(client))
            )
            await played.play()
            await played.judge()
            return played.events

    try:
        return asyncio.run(season())
    except Exception as error:
        raise AssertionError(f"The simulation failed with seed {plan.seed}: {error}") from error
