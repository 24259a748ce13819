"""Faults to plant in a copy of the source, which show that the simulation can fail."""

import shutil

from tests.simulation.season import ROOT

STORAGE, CORE = "server/fishtally_server/storage", "pwa/src/core"

FAULTS = {
    "the server does not notice a restore": (
        f"{STORAGE}/log.py",
        "return [Head(*row) for row in found] == [earlier]",
        "return True",
    ),
    "the server takes a repeat twice": (
        f"{STORAGE}/writing.py",
        "verdicts = await _verdicts(connection, project, batch)",
        "verdicts = {}",
    ),
    "the last writer wins": (
        "sync/fishtally_sync/merge.py",
        "(taken if same(model, name, standing, was.get(name)) else contested)",
        "taken",
    ),
    "a pull skips a record": (
        f"{STORAGE}/pulling.py",
        '"after": after, ',
        '"after": after + 1, ',
    ),
    "the phone resends only what was unsent": (
        f"{CORE}/ledger.ts",
        'objectStore("log").getAll(within(before.id))',
        'objectStore("outbox").getAll(within(before.id))',
    ),
    "a reply empties the phone's whole outbox": (
        f"{CORE}/ledger.ts",
        "outbox.delete([row.project, row.position])",
        "outbox.delete(within(row.project))",
    ),
}


def checkout_with(fault, folder):
    unneeded = shutil.ignore_patterns("node_modules", "phone_app")
    for part in ("server", "sync", "pwa"):
        shutil.copytree(ROOT / part, folder / part, ignore=unneeded)
    (folder / "pwa" / "node_modules").symlink_to(ROOT / "pwa" / "node_modules")
    name, sound, broken = FAULTS[fault]
    source = (folder / name).read_text()
    (folder / name).write_text(source.replace(sound, broken))
    return folder
