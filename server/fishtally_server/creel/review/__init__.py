"""The review queue: what an experienced supervisor would look at twice before signing a month."""

from collections.abc import Sequence

from fishtally_server.accounts.devices import Device
from fishtally_server.creel.review import days, parties
from fishtally_server.creel.review.items import TOPICS, Item
from fishtally_server.creel.sample import Sample
from fishtally_sync.creel.decisions import Decision

__all__ = ["TOPICS", "Item", "open_items"]


def open_items(sample: Sample, month: str, phones: Sequence[Device] = ()) -> list[Item]:
    """By topic, then date. The sample's snapshot must hold the checkpoint arrivals."""
    work = {
        shift: kept
        for shift, states in sample.work.items()
        if shift.month == month and (kept := [s for s in states if s.id not in sample.exclusions])
    }
    found = [*days.find(sample, month, work, phones), *parties.find(sample, work)]
    decided = {decision.item for decision in sample.snapshot.records(Decision)}
    order = list(TOPICS)
    return sorted(
        (item for item in found if item.key not in decided),
        key=lambda item: (order.index(item.topic), item.date or "", item.section or ""),
    )
