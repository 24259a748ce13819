"""The server's clock."""

import datetime as dt


def now() -> dt.datetime:
    return dt.datetime.now(dt.UTC)


def today(zone: dt.tzinfo) -> dt.date:
    return now().astimezone(zone).date()
