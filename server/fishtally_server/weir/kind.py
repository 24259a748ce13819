"""Registers weirs with the server."""

from fishtally_server.kinds import Kind, Tab
from fishtally_server.weir.attention import attention
from fishtally_server.weir.demo import demo
from fishtally_server.weir.exports import EXCHANGE
from fishtally_server.weir.pages import in_season, recapture, sampling
from fishtally_server.weir.reports import report
from fishtally_server.weir.template import hugh_smith_lake
from fishtally_sync.streams import Stream
from fishtally_sync.weir.rules import (
    Clip,
    CountType,
    Reach,
    SmoltSettings,
    WeirSettings,
    WeirSpecies,
)

KIND = Kind(
    title="Weir",
    description="Daily counts, fin clips and scales, for run timing, escapement and age. "
    "It starts from Hugh Smith Lake's rules, all of which can be changed.",
    tabs=[
        Tab("Season", "/season"),
        Tab("Counts", "/counts"),
        Tab("Mark-recapture", "/recapture"),
        Tab("Samples", "/ages"),
        Tab("Reports", "/reports"),
    ],
    routes=[*in_season.ROUTES, *recapture.ROUTES, *sampling.ROUTES],
    settings=[WeirSettings, WeirSpecies, Clip, CountType, Stream, Reach, SmoltSettings],
    starter=hugh_smith_lake,
    attention=attention,
    report=report,
    demo=demo,
    exchange=EXCHANGE,
)
