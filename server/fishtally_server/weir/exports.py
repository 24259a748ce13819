"""A weir project as tables."""

from fishtally_server.exchange.contract import Exchange
from fishtally_server.storage.snapshot import Snapshot
from fishtally_server.tables import Filled
from fishtally_server.weir.tables import (
    AGES,
    DAYS,
    FISH,
    OPTIONS,
    RECOVERIES,
    SURVEYS,
    TALLIES,
    TIMING,
    take,
)

_RECORD_TABLES = (TALLIES, FISH, DAYS, RECOVERIES, SURVEYS, AGES)


def give(snapshot: Snapshot) -> list[Filled]:
    return [table.give(snapshot) for table in _RECORD_TABLES]


EXCHANGE = Exchange(
    tables=[*(each.table for each in _RECORD_TABLES), TIMING],
    carried=[each.model for each in _RECORD_TABLES],
    take=take,
    give=give,
    options=OPTIONS,
)
