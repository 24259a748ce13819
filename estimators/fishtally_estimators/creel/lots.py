"""Random draws that anyone can repeat from the seed, in any language, for ever."""

import hashlib
import json
from collections.abc import Sequence
from itertools import accumulate
from typing import TypeVar

T = TypeVar("T")


class Lots:
    """Draw k is the SHA-256 of the JSON list `[seed, *purpose, k]`, read as a big-endian integer.

    Neither Python nor numpy promises that its sampling methods give the same draws in a later
    version. Each purpose has a stream of its own, so a new section moves no other's draws.
    """

    def __init__(self, seed: int | str, *purpose: str | None) -> None:
        self._name = [str(seed), *purpose]
        self._drawn = 0

    def below(self, limit: int) -> int:
        text = json.dumps([*self._name, self._drawn], separators=(",", ":"))
        self._drawn += 1
        return int.from_bytes(hashlib.sha256(text.encode()).digest()) % limit

    def coin(self) -> bool:
        return self.below(2) == 1

    def sample(self, items: Sequence[T], size: int) -> list[T]:
        """Without replacement, in the order drawn."""
        left = list(items)
        return [left.pop(self.below(len(left))) for _ in range(size)]

    def weighted(self, items: Sequence[T], weights: Sequence[float]) -> T:
        edges = list(accumulate(weights))
        point = self.below(2**52) / 2**52 * edges[-1]
        return next(item for item, edge in zip(items, edges, strict=True) if point < edge)
