"""What a tender lacks before it goes out. None of it blocks issuing."""

from collections.abc import Iterator
from typing import NamedTuple

from app.tender.model import Tender
from app.text.words import Message


class Gap(NamedTuple):
    message: Message
    field: str = ""
    """The field of `Terms` that mends it. Empty for notices."""


def gaps(tender: Tender, open_notices: int) -> Iterator[Gap]:
    deadline = tender.terms.bid_deadline
    if deadline is None:
        yield Gap(Message("issuing.gap.deadline"), "bid_deadline")
    elif deadline < tender.date:
        yield Gap(Message("issuing.gap.deadline_past", {"deadline": deadline}), "bid_deadline")
    if not tender.terms.bid_address.strip():
        yield Gap(Message("issuing.gap.address"), "bid_address")
    if open_notices:
        yield Gap(Message("issuing.gap.notices", {"n": open_notices}))


def without_fire_class(tender: Tender) -> list[str]:
    """The numbers of the systems that leave their insulation's reaction to fire to the bidder."""
    return [
        system.number
        for system in tender.systems
        if system.blocks
        and not any(i.value for i in system.blocks[0].items if i.number in ("1.03", "1.03.1"))
    ]
