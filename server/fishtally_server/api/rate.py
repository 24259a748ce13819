"""A cap on each token's requests. It keys on the token, since a whole crew may share an address."""

from collections import Counter
from time import monotonic

from fishtally_server.errors import TooFast


class RateLimit:
    def __init__(self, per_minute: int) -> None:
        self._per_minute = per_minute
        self._since = monotonic()
        self._requests: Counter[str] = Counter()

    def count(self, device_id: str) -> None:
        now = monotonic()
        if now - self._since >= 60:
            self._since, self._requests = now, Counter()
        self._requests[device_id] += 1
        if self._requests[device_id] > self._per_minute:
            wait = int(self._since + 60 - now) + 1
            raise TooFast(
                f"A phone may sync {self._per_minute:,} times a minute. Try again in {wait} s.",
                wait,
            )
