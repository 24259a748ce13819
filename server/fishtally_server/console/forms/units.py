"""US units for the measures that records keep in metric. A field's name ends in its unit."""

import re
from dataclasses import dataclass
from typing import Any, TypeGuard

_NUMBER = r"-?[0-9](?:[0-9,]*[0-9])?(?:\.[0-9]+)?"


@dataclass(frozen=True)
class Unit:
    metric: str
    symbol: str
    size: float
    """Of one, in the metric unit."""
    zero: float = 0

    def shown(self, stored: float) -> str:
        return f"{round(stored / self.size + self.zero, 3) + 0.0:.10g}"

    def stored(self, shown: float) -> float:
        return round((shown - self.zero) * self.size, 4)

    def label(self, metric_label: str) -> str:
        return f"{metric_label.removesuffix(f' ({self.metric})')} ({self.symbol})"

    def reworded(self, message: str, before: str = "", after: str = "") -> str:
        """Converts each number of a check's message that stands between two patterns."""
        return re.sub(
            f"({before})({_NUMBER}){after}",
            lambda found: f"{found[1]}{self.shown(float(found[2].replace(',', '')))} {self.symbol}",
            message,
        )


US_UNITS = {
    "mm": Unit("mm", "in", 25.4),
    "km": Unit("km", "mi", 1.609344),
    "g": Unit("g", "oz", 28.349523125),
    "c": Unit("°C", "°F", 5 / 9, 32),
}


def is_measure(value: Any) -> TypeGuard[float]:
    """A held change may have anything where a number belongs."""
    return type(value) in (int, float) and abs(value) < 1e15
