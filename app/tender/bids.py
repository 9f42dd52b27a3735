"""A bid on one revision, and where its file disagrees with that revision."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Annotated

from pydantic import Field

from app.sizing.model import Record
from app.tender.money import Totals, line_amount, totals
from app.tender.revision import PositionNumber, Revision, Snapshot, StoredFile
from app.text.fields import Input, Paragraphs, RequiredLine
from app.text.words import Language, Words

HIGHEST_PRICE = 10_000_000
UnitPrice = Annotated[Decimal, Field(ge=0, le=HIGHEST_PRICE)]
_MOST_NAMED = 25


class Bid(Record):
    """A child of the revision that it answers."""

    name: RequiredLine
    discount_percent: Decimal | None = Field(None, ge=-100, le=100)
    """A negative one is a surcharge."""
    cash_discount_percent: Decimal | None = Field(None, ge=0, le=100)
    cash_discount_days: int | None = Field(None, ge=0, le=365)
    reservations: Paragraphs = ""
    unit_prices: dict[PositionNumber, UnitPrice] = Field(default_factory=dict)


class BidSource(Input):
    """What a bid's file states. All is empty for a typed bid."""

    name: str = ""
    file: StoredFile | None = None
    currency: str = ""
    project_number: str = ""
    project_name: str = ""
    revision: str = ""
    unknown: tuple[str, ...] = ()
    """Priced positions that the revision does not have."""
    refused: dict[str, Decimal] = Field(default_factory=dict)
    """Prices that no position can have."""
    quantities: dict[str, Decimal] = Field(default_factory=dict)
    amounts: dict[str, Decimal] = Field(default_factory=dict)
    vat_percent: Decimal | None = None
    stated_sum: Decimal | None = None
    stated_net: Decimal | None = None
    stated_total: Decimal | None = None
    notices: tuple[dict[Language, str], ...] = ()

    def in_currency_of(self, tender: Snapshot) -> bool:
        return self.currency in ("", tender.words.currency)


def bid_totals(bid: Bid, tender: Snapshot) -> Totals:
    """Always on the tender's quantities, whatever the bidder's file says."""
    prices, counted = bid.unit_prices, (p for p in tender.positions if not p.optional)
    return totals(
        ((p.quantity, prices[p.number]) for p in counted if p.number in prices),
        vat_percent=tender.vat_percent,
        discount_percent=bid.discount_percent or Decimal(0),
        cash_discount_percent=bid.cash_discount_percent or Decimal(0),
        deducts_cash_discount=tender.deducts_cash_discount,
    )


def unpriced_options(bid: Bid, tender: Snapshot) -> list[str]:
    return [p.number for p in tender.positions if p.optional and p.number not in bid.unit_prices]


def some_of(entries: Sequence[str], t: Words) -> str:
    text = "; ".join(entries[:_MOST_NAMED])
    rest = len(entries) - _MOST_NAMED
    return f"{text} {t('documents.more_problems', n=rest)}" if rest > 0 else text


def _same(stated: str, ours: str) -> bool:
    """File formats cut long texts."""
    stated, ours = ("".join(text.casefold().split()) for text in (stated.rstrip("…"), ours))
    return stated == ours or (len(stated) >= 15 and ours.startswith(stated))


def mismatches(source: BidSource, revision: Revision, t: Words) -> Iterator[str]:
    """Signs that a file answers another tender."""
    tender = revision.snapshot
    pairs = (
        (source.project_number, tender.project_number),
        (source.project_name, tender.project_name),
    )
    if any(stated and ours and not _same(stated, ours) for stated, ours in pairs):
        name = f"{source.project_number} {source.project_name}".strip()
        yield t("bids.other_project", name=name)
    if source.file and not source.revision:
        yield t("bids.no_revision", ours=revision.name)
    elif source.file and source.revision != revision.name:
        yield t("bids.other_revision", name=source.revision, ours=revision.name)
    if not source.in_currency_of(tender):
        yield t("bids.other_currency", currency=source.currency, ours=tender.words.currency)
    if source.unknown:
        yield t("bids.unknown", n=len(source.unknown), list=some_of(source.unknown, t))


def findings(bid: Bid, source: BidSource, revision: Revision, t: Words) -> Iterator[str]:
    """All that the planner should know of a bid's file."""
    tender = revision.snapshot
    yield from mismatches(source, revision, t)
    refused, quantities, amounts = [], [], []
    for position in tender.positions:
        number, price = position.number, bid.unit_prices.get(position.number)
        if price is None and number in source.refused:
            refused.append(f"{number} ({t.money(source.refused[number])})")
        quantity, amount = source.quantities.get(number), source.amounts.get(number)
        if quantity is not None and quantity != position.quantity:
            quantities.append(t("bids.instead", at=number, stated=quantity, ours=position.quantity))
        elif amount is not None and price is not None:
            ours = line_amount(position.quantity, price)
            # Programs write 0 as the amount of an optional position.
            if amount != ours and (amount or not position.optional):
                amounts.append(
                    t("bids.instead", at=number, stated=t.money(amount), ours=t.money(ours))
                )
    for key, found in (("refused", refused), ("quantities", quantities), ("amounts", amounts)):
        if found:
            yield t(f"bids.{key}", n=len(found), list=some_of(found, t))
    if options := unpriced_options(bid, tender):
        what = t(f"own.unpriced.{tender.country}", n=len(options))
        yield t("own.still_ranked", what=what, list=some_of(options, t))
    if source.vat_percent not in (None, tender.vat_percent):
        yield t("bids.other_vat", stated=source.vat_percent, ours=tender.vat_percent)
    sums = bid_totals(bid, tender)
    for key, stated, ours in (
        ("sum", source.stated_sum, sums.positions),
        ("net", source.stated_net, sums.net),
        ("total", source.stated_total, sums.gross),
    ):
        if stated is not None and stated != ours:
            yield t(f"bids.stated_{key}", stated=stated, ours=ours)
    yield from (notice.get(t.language, "") for notice in source.notices)
