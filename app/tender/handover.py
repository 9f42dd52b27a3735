"""A bid's prices per metre, handed to step 4 of the sections."""

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

from app.sizing.model import Plan, Section
from app.sizing.section.pipe_results import SizedPipe
from app.sizing.section.results import SizedProject
from app.sizing.section.steps import size_project
from app.tender.bids import Bid
from app.tender.model import OWN, Tender
from app.tender.money import cents, mean_price
from app.tender.revision import IssuedSystem, Snapshot
from app.text.fields import field_spec


class NewThickness(NamedTuple):
    section: Section
    pipe: SizedPipe
    before_mm: float | None


@dataclass(frozen=True)
class Handover:
    sections: tuple[Section, ...]
    """Those that get prices, with them."""
    taken: int
    replaced: int
    """Of those taken, the ones that overwrite another price."""
    out_of_range: tuple[str, ...]
    """Positions at a price that step 4 cannot hold, such as zero."""
    outdated: tuple[str, ...]
    """Systems that are dropped or built differently by now, so that their prices do not hold."""
    thicknesses: tuple[NewThickness, ...]
    stored_as: int | None = None
    """The step of the project's history that can be undone; None if nothing has changed."""


def _net_prices(
    bid: Bid, system: IssuedSystem, tender: Snapshot
) -> tuple[dict[str, float], list[str]]:
    """By `price_key`, with horizontal and vertical weighted by length; and the positions left."""
    share = 1 - (bid.discount_percent or Decimal(0)) / 100
    if tender.deducts_cash_discount:
        share *= 1 - (bid.cash_discount_percent or Decimal(0)) / 100
    found: dict[str, list[tuple[Decimal, Decimal]]] = {}
    left = []
    for position in system.positions:
        price = bid.unit_prices.get(position.number)
        if position.unit != "m" or position.kind == OWN or price is None:
            continue
        if field_spec(Section, "prices_per_m").allows(price * share):
            found.setdefault(position.price_key, []).append((position.quantity, price * share))
        else:
            left.append(position.number)
    return {key: float(cents(mean_price(lines))) for key, lines in found.items()}, left


def hand_over(
    bid: Bid, issued: Snapshot, plan: Plan, sized: SizedProject, draft: Tender
) -> Handover:
    """`sized` and `draft` are those of `plan`. A section gets the prices of its own diameters."""
    members = {member.section.id: member for member in sized.sections}
    current = {system.number: system for system in draft.systems}
    sections: dict[str, Section] = {}
    taken = replaced = 0
    out_of_range, outdated = [], []
    for old in (one for one in issued.systems if not one.general):
        system = current.get(old.number)
        if system is None or set(system.recipes).isdisjoint(old.recipes):
            outdated.append(old.number)
            continue
        offered, left = _net_prices(bid, old, issued)
        out_of_range += left
        for member in (members[use.section_id] for use in system.uses):
            section = member.section
            diameters = {f"{sizing.outer_diameter_mm:g}" for sizing in member.sizings}
            prices = {k: price for k, price in offered.items() if k.partition("x")[0] in diameters}
            taken += len(prices)
            replaced += sum(section.prices_in_force.get(k, p) != p for k, p in prices.items())
            if prices:
                update = {
                    "prices_per_m": {**section.prices_in_force, **prices},
                    "priced_material": "",
                }
                sections[section.id] = section.model_copy(update=update)
    entries = tuple(
        replace(e, section=sections.get(e.section.id, e.section)) for e in plan.sections
    )
    thicknesses = tuple(
        NewThickness(member.section, now, was.thickness_mm)
        for member in size_project(replace(plan, sections=entries)).sections
        for was, now in zip(members[member.section.id].pipes, member.pipes, strict=True)
        if was.thickness_mm != now.thickness_mm
    )
    return Handover(
        tuple(sections.values()), taken, replaced, tuple(out_of_range), tuple(outdated), thicknesses
    )
