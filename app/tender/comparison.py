"""The price comparison (Preisspiegel) of the bids on one revision."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from statistics import median
from typing import Literal, NamedTuple

from app.tender.bids import Bid, BidSource, bid_totals, findings, unpriced_options
from app.tender.money import ZERO, Totals, line_amount, totals
from app.tender.revision import IssuedPosition, IssuedSystem, Revision
from app.text.words import Words

OUTLIER_PERCENT = 30
"""How far from the median a unit price may lie. A convention for review, from no standard."""
SIGNS = {"lowest": "◆", "high": "▲", "low": "▼"}


def percent_above(amount: Decimal, base: Decimal) -> Decimal | None:
    return (amount / base - 1) * 100 if base else None


class Cell(NamedTuple):
    unit_price: Decimal | None
    amount: Decimal | None
    """None also for an optional position."""
    lowest: bool = False
    outlier: Literal["", "high", "low"] = ""

    @property
    def decimals(self) -> int:
        """Enough to check the amount by."""
        return min(6, max(2, -int((self.unit_price or ZERO).normalize().as_tuple().exponent)))


class Subtotal(NamedTuple):
    amount: Decimal
    missing: int
    lowest: bool = False


class ComparedSystem(NamedTuple):
    system: IssuedSystem
    rows: tuple[tuple[IssuedPosition, tuple[Cell, ...]], ...]
    subtotals: tuple[Subtotal, ...]


@dataclass(frozen=True)
class Offer:
    bid: Bid
    source: BidSource
    totals: Totals
    missing: int
    comparable: bool
    """In the tender's currency."""
    rank: int | None = None
    """None unless it is complete and comparable. Equal totals share a rank."""
    above_lowest_percent: Decimal | None = None
    missing_optional: int = 0
    """These are not among `missing`, and cost no rank."""


@dataclass(frozen=True)
class OwnEstimate:
    """The planner's prices on a revision's quantities. It takes no part in ranks and marks."""

    revision: Revision
    prices: Mapping[str, Decimal]

    def cell(self, position: IssuedPosition) -> Cell:
        price = self.prices.get(position.number)
        if price is None or position.optional:
            return Cell(price, None)
        return Cell(price, line_amount(position.quantity, price))

    def subtotal(self, positions: Iterable[IssuedPosition]) -> Subtotal:
        amounts = [self.cell(position).amount for position in positions if not position.optional]
        return Subtotal(sum(filter(None, amounts), ZERO), amounts.count(None))

    @cached_property
    def sum(self) -> Subtotal:
        return self.subtotal(self.revision.snapshot.positions)

    @property
    def missing(self) -> int:
        return self.sum.missing

    @property
    def later(self) -> int:
        """How many of the prices the revision does not hold itself."""
        return len(self.prices.keys() - self.revision.estimated_prices.keys())

    @cached_property
    def totals(self) -> Totals | None:
        """None unless every position that counts has a price."""
        lines, vat = [(Decimal(1), self.sum.amount)], self.revision.snapshot.vat_percent
        return None if self.missing else totals(lines, vat_percent=vat)

    def basis(self, t: Words) -> str:
        state = "as_issued"
        if self.later:
            state = "mixed" if self.revision.estimated_prices else "today"
        text = t(f"comparison.estimate.{state}", name=self.revision.name, n=self.later)
        return (
            f"{text} {t('comparison.estimate.missing', n=self.missing)}" if self.missing else text
        )


@dataclass(frozen=True)
class Comparison:
    """Cells and subtotals are in the order of `offers`: by rank, then as received."""

    revision: Revision
    offers: tuple[Offer, ...]
    systems: tuple[ComparedSystem, ...]
    estimate: OwnEstimate | None = None

    def above_estimate_percent(self, offer: Offer) -> Decimal | None:
        """Only between whole sums in one currency."""
        own = self.estimate.totals if self.estimate else None
        return percent_above(offer.totals.gross, own.gross) if own and offer.rank else None

    def findings(self, offer: Offer, t: Words) -> list[str]:
        return list(findings(offer.bid, offer.source, self.revision, t))


def offer_of(bid: Bid, source: BidSource, revision: Revision) -> Offer:
    tender = revision.snapshot
    missing = sum(not (p.optional or p.number in bid.unit_prices) for p in tender.positions)
    offer = Offer(bid, source, bid_totals(bid, tender), missing, source.in_currency_of(tender))
    return replace(offer, missing_optional=len(unpriced_options(bid, tender)))


def _ranked(offers: Sequence[Offer]) -> tuple[Offer, ...]:
    valid = [offer for offer in offers if offer.comparable and not offer.missing]
    valid.sort(key=lambda offer: offer.totals.gross)
    sums = [offer.totals.gross for offer in valid]
    ranked = (
        replace(
            offer,
            rank=sums.index(gross) + 1,
            above_lowest_percent=percent_above(gross, sums[0]),
        )
        for offer, gross in zip(valid, sums, strict=True)
    )
    return (*ranked, *(offer for offer in offers if offer.missing or not offer.comparable))


def _cells(position: IssuedPosition, offers: Sequence[Offer]) -> tuple[Cell, ...]:
    prices = [offer.bid.unit_prices.get(position.number) for offer in offers]
    field = [p for p, offer in zip(prices, offers, strict=True) if p and offer.comparable]
    middle = median(field) if field else ZERO
    band = middle * OUTLIER_PERCENT / 100

    def cell(price: Decimal | None, offer: Offer) -> Cell:
        if price is None:
            return Cell(None, None)
        amount = None if position.optional else line_amount(position.quantity, price)
        if not offer.comparable:
            return Cell(price, amount)
        lowest = len(field) > 1 and price == min(field)
        if not price or price < middle - band:
            return Cell(price, amount, lowest, "low")
        return Cell(price, amount, lowest, "high" if price > middle + band else "")

    return tuple(map(cell, prices, offers))


def _system(system: IssuedSystem, offers: Sequence[Offer]) -> ComparedSystem:
    rows = tuple((position, _cells(position, offers)) for position in system.positions)
    counted = [cells for position, cells in rows if not position.optional]
    columns = ([cells[n].amount for cells in counted] for n in range(len(offers)))
    sums = [Subtotal(sum(filter(None, column), ZERO), column.count(None)) for column in columns]
    whole = {n: s.amount for n, s in enumerate(sums) if offers[n].comparable and not s.missing}
    if counted and len(whole) > 1:
        least = min(whole.values())
        sums = [one._replace(lowest=whole.get(n) == least) for n, one in enumerate(sums)]
    return ComparedSystem(system, rows, tuple(sums))


def compare(
    revision: Revision, bids: Sequence[tuple[Bid, BidSource]], estimate: OwnEstimate | None = None
) -> Comparison:
    offers = _ranked([offer_of(bid, source, revision) for bid, source in bids])
    systems = tuple(_system(system, offers) for system in revision.snapshot.systems)
    return Comparison(revision, offers, systems, estimate)
