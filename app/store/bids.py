"""Receiving bids, and handing their prices to the sections."""

import hashlib
from dataclasses import replace
from decimal import Decimal
from typing import get_args

from pydantic import ValidationError

from app.exchange.bids.files import BidFile
from app.exchange.bids.gaeb import captioned
from app.sizing.model import Section
from app.sizing.section.steps import size_project
from app.store.change import changing
from app.store.database import Database
from app.store.files import store_file
from app.store.tenders import (
    OWN_KINDS,
    TENDER_KINDS,
    current_tender,
    own_positions_of,
    shown_tender,
)
from app.store.tree import Tree, load_tree
from app.tender.bids import HIGHEST_PRICE, Bid, BidSource
from app.tender.comparison import Comparison, OwnEstimate, compare
from app.tender.estimate import Equivalents, prices_today
from app.tender.handover import Handover, hand_over
from app.tender.revision import Revision, StoredFile
from app.text.fields import input_errors
from app.text.problems import InputError
from app.text.words import Language, Message, words

BID_KINDS = ("revision", "bid", "bid_source")
_LONGEST_RESERVATIONS = 10_000


def comparison(tree: Tree, revision: Revision, estimate: OwnEstimate | None = None) -> Comparison:
    bids = tree.all(Bid, revision.id)
    return compare(revision, [(bid, tree.one(BidSource, bid.id)) for bid in bids], estimate)


def _has_prices(tree: Tree) -> bool:
    own = (one for listed in own_positions_of(tree).values() for one in listed)
    return (
        any(section.prices_in_force for section in tree.all(Section))
        or any(one.estimated_price for one in own)
        or tree.one(Equivalents) != Equivalents()
    )


def _prices_today(database: Database, project_id: str, revision: Revision) -> dict[str, Decimal]:
    with database.read() as connection:
        # Most projects have none, and are then not sized.
        if not _has_prices(
            load_tree(connection, project_id, ("section", "equivalents", *OWN_KINDS))
        ):
            return {}
        tree = load_tree(connection, project_id, TENDER_KINDS)
    if words(country=tree.project.country).currency != revision.snapshot.words.currency:
        return {}
    sized = size_project(tree.plan())
    draft = shown_tender(tree, sized)
    return prices_today(revision.snapshot, draft, sized, tree.one(Equivalents)) if draft else {}


def own_estimate(database: Database, project_id: str, revision: Revision) -> OwnEstimate | None:
    """None without any price. Those of the day of issue hold, since a bid's may replace today's."""
    prices = revision.estimated_prices
    if any(position.number not in prices for position in revision.snapshot.positions):
        prices = _prices_today(database, project_id, revision) | prices
    return OwnEstimate(revision, prices) if prices else None


def find_bid(tree: Tree, bid_id: str) -> tuple[Bid, BidSource, Revision]:
    bid = tree.get(Bid, bid_id)
    return bid, tree.one(BidSource, bid_id), tree.get(Revision, str(tree.parts[bid_id].parent_id))


def bid_from_file(
    file: BidFile, filename: str, content: bytes, revision: Revision
) -> tuple[Bid, BidSource]:
    """The prices that fit the revision, and all else that the file states."""
    known = {position.number for position in revision.snapshot.positions}
    prices = {number: price for number, price in file.prices.items() if number in known}
    refused = {n: price for n, price in prices.items() if not 0 <= price <= HIGHEST_PRICE}
    notices = list(file.notices)
    remarks = captioned(file.remarks, revision.snapshot)
    if len(remarks) > _LONGEST_RESERVATIONS:
        notices.append(Message("bids.remarks_cut"))

    def ours(values: dict[str, Decimal]) -> dict[str, Decimal]:
        return {number: value for number, value in values.items() if number in known}

    try:
        bid = Bid(
            name=file.bidder or filename,
            discount_percent=file.discount_percent or None,
            cash_discount_percent=file.cash_discount_percent or None,
            cash_discount_days=file.cash_discount_days,
            reservations=remarks[:_LONGEST_RESERVATIONS],
            unit_prices={number: p for number, p in prices.items() if number not in refused},
        )
    except ValidationError as failure:
        cause = input_errors(Bid, failure)[0]
        label = Message(f"field.{cause.field}")
        raise InputError("bid_value", "file", label=label, cause=cause) from None
    country = revision.snapshot.country
    return bid, BidSource(
        name=filename,
        file=StoredFile(digest=hashlib.sha256(content).hexdigest()),
        currency=file.currency,
        project_number=file.project_number,
        project_name=file.project_name,
        revision=file.revision,
        unknown=tuple(number for number in file.prices if number not in known),
        refused=refused,
        quantities=ours(file.quantities),
        amounts=ours(file.amounts),
        vat_percent=file.vat_percent,
        stated_sum=file.stated_sum,
        stated_net=file.stated_net,
        stated_total=file.stated_total,
        notices=tuple(
            {language: words(language, country).value(notice) for language in get_args(Language)}
            for notice in notices
        ),
    )


def add_bid(
    database: Database,
    project_id: str,
    revision_id: str,
    bid: Bid,
    author: str,
    upload: tuple[BidSource, bytes] | None = None,
) -> None:
    """A revision takes the same file only once."""
    with changing(database, project_id, author, "add_bid") as change:
        change.add(bid, revision_id)
        if upload is None:
            return
        source, content = upload
        tree = load_tree(change.connection, project_id, ("bid", "bid_source"))
        for other in tree.all(Bid, revision_id):
            if tree.one(BidSource, other.id).file == source.file:
                raise InputError("bid_twice", "file", name=other.name)
        store_file(change, content)
        change.add(source, bid.id)


def take_prices(database: Database, project_id: str, bid_id: str, author: str) -> Handover:
    with database.read() as connection:
        tree = load_tree(connection, project_id, (*TENDER_KINDS, *BID_KINDS))
    bid, source, revision = find_bid(tree, bid_id)
    currency = source.currency or revision.snapshot.words.currency
    if currency != (ours := words(country=tree.project.country).currency):
        raise InputError("handover_currency", currency=currency, ours=ours)
    plan = tree.plan()
    sized = size_project(plan)
    draft = shown_tender(tree, sized) or current_tender(tree, sized)
    handover = hand_over(bid, revision.snapshot, plan, sized, draft)
    with changing(database, project_id, author, "take_prices") as change:
        if change.revision != tree.revision:
            raise InputError("changed_while_handing_over")
        change.load(section.id for section in handover.sections)
        for section in handover.sections:
            change.replace(section, section.id)
    if change.revision == tree.revision:
        return handover
    return replace(handover, stored_as=change.revision)
