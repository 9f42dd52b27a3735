"""The cost estimate: the tender's positions at the prices of step 4. No price is made up."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Annotated, NamedTuple

from pydantic import Field, create_model

from app.sizing.fittings import KINDS, shown_fittings
from app.sizing.model import price_key
from app.sizing.section.results import SizedProject, SizedSection
from app.tender.model import OWN, Position, System, Tender
from app.tender.money import ZERO, Totals, cents, line_amount, mean_price, totals
from app.tender.revision import IssuedPosition, Snapshot
from app.text.fields import Input

EquivalentM = Annotated[Decimal, Field(ge=0, le=100)]
AreaPrice = Annotated[Decimal, Field(ge=Decimal("0.01"), le=100_000)]

if TYPE_CHECKING:
    _Lengths = Input
else:
    _Lengths = create_model(
        "_Lengths",
        __base__=Input,
        **{kind.equivalent_field: (EquivalentM | None, None) for kind in KINDS},
    )


class Equivalents(_Lengths):
    """The metres of pipe that cost as much as one fitting, and the price of an item's m².

    What has neither stays unpriced.
    """

    rectangular_duct_price: AreaPrice | None = None
    round_duct_price: AreaPrice | None = None
    vessel_price: AreaPrice | None = None
    flat_price: AreaPrice | None = None

    @property
    def by_kind(self) -> dict[str, Decimal]:
        lengths = {kind.name: getattr(self, kind.equivalent_field) for kind in KINDS}
        return {kind: length for kind, length in lengths.items() if length is not None}


class Line(NamedTuple):
    position: Position
    unit_price: Decimal | None

    @property
    def amount(self) -> Decimal | None:
        price = None if self.position.optional else self.unit_price
        return None if price is None else line_amount(self.position.quantity, price)


class EstimatedSystem(NamedTuple):
    system: System
    lines: tuple[Line, ...]

    @property
    def unpriced(self) -> int:
        return sum(line.unit_price is None and not line.position.optional for line in self.lines)

    @property
    def amount(self) -> Decimal | None:
        amounts = [line.amount for line in self.lines if line.amount is not None]
        return sum(amounts, ZERO) if amounts else None


@dataclass(frozen=True)
class Estimate:
    tender: Tender
    equivalents: Equivalents
    systems: tuple[EstimatedSystem, ...]
    totals: Totals

    @property
    def unpriced(self) -> int:
        return sum(system.unpriced for system in self.systems)

    @property
    def equivalent_fields(self) -> list[str]:
        """Those of `Equivalents` that bear on this tender, or are filled."""
        used = {position.kind for position in self.tender.positions}
        shown = shown_fittings((), {*used, *self.equivalents.by_kind})
        return [kind.equivalent_field for kind in KINDS if kind.name in shown]

    @property
    def priced(self) -> int:
        return sum(line.amount is not None for system in self.systems for line in system.lines)

    @property
    def unit_prices(self) -> dict[str, Decimal]:
        """By position number."""
        lines = (line for system in self.systems for line in system.lines)
        return {position.number: price for position, price in lines if price is not None}


def _prices_per_m(system: System, sized: SizedProject) -> dict[str, Decimal]:
    """Sections of one system share their prices. Where they differ, the mean by length counts."""
    sections = {use.section_id for use in system.uses}
    found: dict[str, list[tuple[Decimal, Decimal]]] = {}
    for member in (one for one in sized.sections if one.section.id in sections):
        lengths = _lengths_m(member)
        for key, price in member.section.prices_in_force.items():
            found.setdefault(key, []).append((lengths.get(key, ZERO), Decimal(str(price))))
    return {key: mean_price(shares) for key, shares in found.items()}


def _lengths_m(section: SizedSection) -> dict[str, Decimal]:
    found: dict[str, Decimal] = {}
    for sized in section.pipes:
        key = price_key(sized.outer_diameter_mm, sized.thickness_mm or 0)
        found[key] = found.get(key, ZERO) + Decimal(str(sized.pipe.length_m))
    return found


def _unit_price(
    position: Position, per_m: Mapping[str, Decimal], equivalents: Equivalents
) -> Decimal | None:
    if position.kind == OWN:
        return None if position.estimated_price is None else cents(position.estimated_price)
    return _derived_price(
        position, position.size.price_key if position.size else "", per_m, equivalents
    )


def _derived_price(
    position: Position | IssuedPosition,
    key: str,
    per_m: Mapping[str, Decimal],
    equivalents: Equivalents,
) -> Decimal | None:
    if position.unit == "m2":
        per_m2 = getattr(equivalents, f"{position.kind}_price")
        return None if per_m2 is None else cents(per_m2)
    price = per_m.get(key)
    length_m = Decimal(1) if position.unit == "m" else equivalents.by_kind.get(position.kind)
    return None if price is None or length_m is None else cents(cents(price) * length_m)


def estimate(tender: Tender, sized: SizedProject, equivalents: Equivalents) -> Estimate:
    systems = []
    for system in tender.systems:
        per_m = _prices_per_m(system, sized)
        lines = tuple(Line(p, _unit_price(p, per_m, equivalents)) for p in system.positions)
        systems.append(EstimatedSystem(system, lines))
    counted = (line for one in systems for line in one.lines if not line.position.optional)
    priced = ((position.quantity, price) for position, price in counted if price is not None)
    sums = totals(priced, vat_percent=tender.project.vat_rate_percent)
    return Estimate(tender, equivalents, tuple(systems), sums)


def prices_today(
    issued: Snapshot, draft: Tender, sized: SizedProject, equivalents: Equivalents
) -> dict[str, Decimal]:
    """For an issued tender's positions, by number. A system built otherwise by now has none."""
    current = {system.number: system for system in draft.systems}
    found: dict[str, Decimal | None] = {}
    for old in issued.systems:
        system = current.get(old.number)
        if system is None or set(system.recipes).isdisjoint(old.recipes):
            continue
        per_m = _prices_per_m(system, sized)
        own = {(p.number, p.unit): p for p in system.positions if p.kind == OWN}
        for position in old.positions:
            if position.kind != OWN:
                price = _derived_price(position, position.price_key, per_m, equivalents)
                found[position.number] = price
            elif same := own.get((position.number, position.unit)):
                found[position.number] = _unit_price(same, per_m, equivalents)
    return {number: price for number, price in found.items() if price is not None}
