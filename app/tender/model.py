"""The tender, in the document's language. Every file format reads these same texts and numbers."""

import datetime as dt
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, NamedTuple, TypeAlias

from pydantic import Field

from app.sizing.fittings import SUPPORTS
from app.sizing.model import Project, price_key
from app.tender.specification import Terms
from app.text.fields import Input
from app.text.words import Words, words

Unit: TypeAlias = Literal[
    "m", "m2", "m3", "piece", "kg", "hour", "day", "week", "month", "lump_sum"
]
"""Worded by the message `tender.unit.<unit>`."""
OWN = "own"
"""The kind of a position that the planner has written."""
GENERAL = "general"
"""The one recipe of the group that holds the positions for the whole project."""
Holds: TypeAlias = Literal["cold", "warm", "both"]
"""What there is to insulate. A changeover pipe is both."""


class Item(NamedTuple):
    """A numbered line of a system's description."""

    number: str
    label: str
    value: str | None
    """None is a line for the bidder to fill."""


@dataclass(frozen=True)
class Block:
    """One of the six blocks of §3.3."""

    number: int
    title: str
    items: tuple[Item, ...]
    same_as: str | None = None
    """The number of an earlier system with the very same items, to which a format may refer."""


@dataclass(frozen=True)
class Size:
    """A pipe diameter, or a duct, a vessel or a flat surface, in one thickness."""

    outer_diameter_mm: float | None
    """None for what is tendered in m²."""
    thickness_mm: float
    title: str
    detail: str
    where: str
    """The sections, by their `Use.number`: one diameter may come in several thicknesses."""

    @property
    def price_key(self) -> str:
        if self.outer_diameter_mm is None:
            return ""
        return price_key(self.outer_diameter_mm, self.thickness_mm)


@dataclass(frozen=True)
class Position:
    number: str
    """The system's number and its own, as in "01.0010"."""
    key: str
    """Unique, and the same whatever happens to quantities, order, names or language.

    Once issued, it also outlasts changes to its system's description.
    """
    kind: str
    """One of `FITTINGS`, an item's shape, or "horizontal", "vertical", "service" or `OWN`."""
    size: Size | None
    """None for a further service and an own position."""
    label: str
    """Enough under the heading of its size."""
    short_text: str
    long_text: str
    quantity: Decimal
    unit: Unit
    pipe_ids: tuple[str, ...] = ()
    optional: bool = False
    """It gets a unit price, and stays out of every total."""
    estimated_price: Decimal | None = None
    """The planner's, for the cost estimate. No format of the tender may hold it."""
    own_id: str = ""
    """That of the `OwnPosition` which it comes from."""

    @property
    def further_text(self) -> str:
        """The long text of an own position, without the label that opens it."""
        return self.long_text.partition("\n")[2]

    def decimals(self, of_lengths: int) -> int:
        """As many as show its quantity exactly."""
        exact = -int(self.quantity.normalize().as_tuple().exponent)
        return max(exact, of_lengths if self.unit == "m" else 0)


class Use(NamedTuple):
    """A section in which a system is installed."""

    section_id: str
    number: int
    """Its place among the project's sections."""
    name: str
    conditions: str
    warnings: tuple[str, ...]


Fact: TypeAlias = bool | float | str


class Facts(Input):
    """What a system's texts mean, in no language. Stored: a new field needs a default.

    A fact is compared only where both revisions have it, so a later release may add some.
    """

    items: dict[str, str] = Field(default_factory=dict)
    """By an item's number, a digest of what decides its text."""
    own_lines: tuple[str, ...] = ()
    """What the planner wrote into the description."""
    pipework: dict[str, Fact] = Field(default_factory=dict)
    """What decides, beside the build-up, which clauses apply."""
    clauses: dict[str, bool] = Field(default_factory=dict)
    """Every clause of its release, by code, and whether it applies."""
    uses: tuple[dict[str, Fact], ...] = ()
    """Name, design conditions and requirements of each use."""


@dataclass(frozen=True)
class System:
    """An insulation system, or the `general` group, which has no build-up, uses or blocks."""

    number: str
    key: str
    title: str
    build_up: str
    uses: tuple[Use, ...]
    blocks: tuple[Block, ...]
    positions: tuple[Position, ...]
    recipes: tuple[str, ...] = ()
    """Digests of how its sections are built, in no language."""
    marks: tuple[str, ...] = ()
    """Digests of its sections' names and pipes, by which the next revision knows it."""
    facts: Facts | None = None

    @property
    def general(self) -> bool:
        return GENERAL in self.recipes

    def total(self, unit: Unit) -> Decimal:
        """Of what is insulated: own positions and supports do not count."""
        counted = (p for p in self.positions if p.unit == unit and p.kind not in (OWN, SUPPORTS))
        return sum((p.quantity for p in counted), Decimal(0))

    @property
    def length_m(self) -> Decimal:
        return self.total("m")

    @property
    def area_m2(self) -> Decimal:
        return self.total("m2")

    @property
    def pieces(self) -> Decimal:
        return self.total("piece")


class Clause(NamedTuple):
    number: str
    code: str
    """Empty for the planner's own."""
    text: str


class Chapter(NamedTuple):
    """Conditions on one subject."""

    number: str
    title: str
    clauses: tuple[Clause, ...]


@dataclass(frozen=True)
class Tender:
    project: Project
    terms: Terms
    date: dt.date
    conditions: tuple[Chapter, ...]
    systems: tuple[System, ...]
    revision: str = ""
    """The letter under which it is issued. Empty for a draft."""
    changes: tuple[str, ...] = ()
    """What differs from the last revision before it, a sentence each."""
    previous: str = ""
    """The letter of that revision."""
    note: str = ""
    holds: Holds = "cold"

    @property
    def title(self) -> str:
        """What is tendered: the planner's title, or one that fits what the tender holds."""
        return self.terms.tender_title or self.words(f"tender.subject.{self.holds}")

    @property
    def subtitle(self) -> str:
        return self.words("tender.subtitle", title=self.title)

    @property
    def words(self) -> Words:
        return words(self.project.language, self.project.country)

    @property
    def positions(self) -> tuple[Position, ...]:
        return tuple(position for system in self.systems for position in system.positions)

    @property
    def length_m(self) -> Decimal:
        return sum((system.length_m for system in self.systems), Decimal(0))

    @property
    def area_m2(self) -> Decimal:
        return sum((system.area_m2 for system in self.systems), Decimal(0))

    @property
    def pieces(self) -> Decimal:
        return sum((system.pieces for system in self.systems), Decimal(0))

    @property
    def length_decimals(self) -> int:
        """As many as show every length exactly, and at least one."""
        return max([1, *(p.decimals(0) for p in self.positions if p.kind != OWN)])

    @property
    def deducts_cash_discount(self) -> bool:
        """Swiss bids take Skonto off before VAT; elsewhere it is a term of payment."""
        return self.words.customs.deducts_cash_discount
