"""The award (Vergabe): the chosen bid, and the comparison as it stood on that day."""

import datetime as dt
import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, StringConstraints, model_validator

from app.sizing.model import Record
from app.tender.bids import Bid, BidSource, UnitPrice, unpriced_options
from app.tender.comparison import Comparison, Offer, compare, percent_above
from app.tender.money import Totals
from app.tender.revision import PositionNumber, Revision
from app.text.fields import Input, Paragraphs, RequiredLine, clean_text
from app.text.problems import InputError
from app.text.words import Words, local_time

LONGEST_REASON = 1500
"""As much as the proposal's one page holds beside eight bidders."""
Reason = Annotated[
    str, StringConstraints(min_length=1, max_length=LONGEST_REASON), BeforeValidator(clean_text)
]


class Choice(Input):
    """The wish to award."""

    awarded_bid: RequiredLine
    """Its id."""
    award_reason: Reason


class Standing(Input):
    """One bid's line in the ranking."""

    name: RequiredLine
    chosen: bool
    rank: int | None
    above_lowest_percent: Decimal | None
    missing: int
    foreign_currency: str
    """Empty for the tender's."""
    discount_percent: Decimal | None = Field(ge=-100, le=100)
    cash_discount_percent: Decimal | None = Field(ge=0, le=100)
    cash_discount_days: int | None = Field(ge=0, le=365)
    totals: Totals


class Award(Record):
    """A child of the chosen bid. It holds its own figures, which no later edit changes."""

    reason: Reason
    author: str = ""
    date: dt.date
    awarded_at: dt.datetime
    standings: tuple[Standing, ...]
    unit_prices: dict[PositionNumber, UnitPrice]
    reservations: Paragraphs = ""
    estimate: Totals | None = None
    """The planner's own, if it was complete."""
    estimate_missing: int = 0
    """The positions that an estimate, if there was one, had no price for."""
    estimate_later: int = 0
    """Its prices that are younger than the revision."""

    @model_validator(mode="after")
    def _has_one_winner(self) -> Self:
        if sum(one.chosen for one in self.standings) != 1:
            raise InputError("invalid", "standings")
        return self

    @property
    def winner(self) -> Standing:
        return next(one for one in self.standings if one.chosen)

    @property
    def bid(self) -> Bid:
        """As it was awarded."""
        terms = {"name", "discount_percent", "cash_discount_percent", "cash_discount_days"}
        own = self.winner.model_dump(include=terms)
        return Bid(**own, unit_prices=self.unit_prices, reservations=self.reservations)

    @property
    def above_estimate_percent(self) -> Decimal | None:
        if self.estimate is None or self.winner.foreign_currency:
            return None
        return percent_above(self.winner.totals.gross, self.estimate.gross)


def _standing(offer: Offer, chosen_id: str) -> Standing:
    bid = offer.bid
    return Standing(
        name=bid.name,
        chosen=bid.id == chosen_id,
        rank=offer.rank,
        above_lowest_percent=offer.above_lowest_percent,
        missing=offer.missing,
        foreign_currency="" if offer.comparable else offer.source.currency,
        discount_percent=bid.discount_percent,
        cash_discount_percent=bid.cash_discount_percent,
        cash_discount_days=bid.cash_discount_days,
        totals=offer.totals,
    )


def fingerprint(comparison: Comparison) -> str:
    """Tells whether the bids are still those that the planner saw."""
    bids = [offer.bid.model_dump_json() for offer in comparison.offers]
    return hashlib.sha256(repr(bids).encode()).hexdigest()[:16]


def decide(comparison: Comparison, choice: Choice, author: str, at: dt.datetime) -> Award:
    """Raises `InputError` for a bid that is gone, or that lacks a price the contract needs."""
    offer = next((one for one in comparison.offers if one.bid.id == choice.awarded_bid), None)
    if offer is None:
        raise InputError("award_bid_gone", "awarded_bid")
    if offer.missing:
        raise InputError("award_incomplete", "awarded_bid", name=offer.bid.name, n=offer.missing)
    estimate = comparison.estimate
    return Award(
        reason=choice.award_reason,
        author=author,
        date=local_time(at).date(),
        awarded_at=at,
        standings=tuple(_standing(one, offer.bid.id) for one in comparison.offers),
        unit_prices=offer.bid.unit_prices,
        reservations=offer.bid.reservations,
        estimate=estimate.totals if estimate else None,
        estimate_missing=estimate.missing if estimate else 0,
        estimate_later=estimate.later if estimate else 0,
    )


@dataclass(frozen=True)
class Awarded:
    """An award, beside the project as it is now."""

    award: Award
    bid: Bid
    comparison: Comparison
    latest_revision: str

    @property
    def revision(self) -> Revision:
        return self.comparison.revision

    @property
    def currency(self) -> str:
        return self.award.winner.foreign_currency or self.revision.snapshot.words.currency

    @property
    def contract(self) -> Comparison:
        """The revision's positions at the awarded prices, as a comparison of one."""
        return compare(self.revision, [(self.award.bid, BidSource(currency=self.currency))])

    @property
    def bid_edited(self) -> bool:
        return self.bid.model_dump(exclude={"id"}) != self.award.bid.model_dump(exclude={"id"})

    @property
    def ranking_changed(self) -> bool:
        now = tuple(_standing(offer, self.bid.id) for offer in self.comparison.offers)
        return now != self.award.standings

    def warnings(self, t: Words) -> Iterator[str]:
        """Where the project has moved on from what was awarded."""
        if self.ranking_changed and not self.bid_edited:
            yield t("award.ranking_changed", date=self.award.date)
        yield from self.contract_warnings(t)

    def contract_warnings(self, t: Words) -> Iterator[str]:
        """Those that tell nothing of the other bids."""
        if self.bid_edited:
            yield t("award.bid_edited", date=self.award.date)
        if self.latest_revision != self.revision.name:
            yield t("award.outdated", name=self.revision.name, latest=self.latest_revision)

    def remarks(self, t: Words) -> Iterator[str]:
        """What the client should know before signing."""
        award, tender = self.award, self.revision.snapshot
        winner, ours = award.winner, tender.words.currency
        if winner.foreign_currency:
            yield t("award.foreign", currency=winner.foreign_currency, ours=ours)
        elif winner.rank != 1:
            more = winner.totals.gross - award.standings[0].totals.gross
            yield t("award.not_lowest", rank=winner.rank, more=more, currency=ours)
        if (percent := award.above_estimate_percent) is not None:
            side = "above" if percent > 0 else "below" if percent else "at"
            yield t(f"award.{side}_estimate", percent=abs(percent))
            if award.estimate_later:
                yield t("award.estimate_later")
        elif award.estimate_missing:
            yield t("award.estimate_incomplete", n=award.estimate_missing)
        if options := sum(position.optional for position in tender.positions):
            yield t(f"award.options.{tender.country}", n=options)
            if unpriced := len(unpriced_options(award.bid, tender)):
                yield t("award.options_unpriced", n=unpriced)
        if award.reservations:
            yield t("award.reservations")
