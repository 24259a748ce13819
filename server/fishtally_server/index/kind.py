"""Registers escapement indices with the server."""

from fishtally_server.index.attention import attention
from fishtally_server.index.demo import demo
from fishtally_server.index.exchange import EXCHANGE
from fishtally_server.index.pages import observers, overview, peaks, rounds
from fishtally_server.index.report import report
from fishtally_server.kinds import Kind, Tab
from fishtally_sync.index.registers import IndexGoal, IndexSettings, IndexStream, Observer
from fishtally_sync.project import Species

KIND = Kind(
    title="Escapement index",
    description="Aerial and foot stream surveys, for peak counts and a regional index.",
    tabs=[
        Tab("Index", ""),
        Tab("Peaks", "/peaks"),
        Tab("Yearly round", "/round"),
        Tab("Versions", "/versions"),
        Tab("Calibration", "/calibration"),
    ],
    routes=[*overview.ROUTES, *peaks.ROUTES, *rounds.ROUTES, *observers.ROUTES],
    settings=[IndexStream, Species, Observer, IndexGoal, IndexSettings],
    starter=list,
    attention=attention,
    report=report,
    demo=demo,
    exchange=EXCHANGE,
)
