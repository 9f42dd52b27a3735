"""What a bidder's file says, before it is held against a tender."""

from dataclasses import dataclass, field
from decimal import Decimal

from app.text.words import Message

MOST_POSITIONS = 50_000
HIGHEST_AMOUNT = Decimal(10) ** 11
"""GAEB's amounts have eleven digits before the decimal mark."""


@dataclass(frozen=True)
class BidFile:
    """A text that the file does not give is empty, and such a total is None."""

    bidder: str = ""
    currency: str = ""
    project_number: str = ""
    project_name: str = ""
    revision: str = ""
    prices: dict[str, Decimal] = field(default_factory=dict)
    """Unit prices by `Position.number`. An empty price is absent; a price of 0 is a price."""
    quantities: dict[str, Decimal] = field(default_factory=dict)
    amounts: dict[str, Decimal] = field(default_factory=dict)
    """Each position's amount as the file states it."""
    discount_percent: Decimal = Decimal(0)
    cash_discount_percent: Decimal = Decimal(0)
    cash_discount_days: int | None = None
    vat_percent: Decimal | None = None
    stated_sum: Decimal | None = None
    """Of all positions, before the discount."""
    stated_net: Decimal | None = None
    stated_total: Decimal | None = None
    """With VAT."""
    remarks: str = ""
    """The bidder's reservations and filled blanks, a line each."""
    notices: tuple[Message, ...] = ()
    """What the planner should know about how the file was read."""
