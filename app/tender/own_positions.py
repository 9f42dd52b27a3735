"""Positions that the planner writes: fire stops, penetrations, end caps, hours, scaffolding."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Annotated, NamedTuple

from pydantic import AfterValidator, Field

from app.sizing.model import Record, new_id
from app.tender.model import OWN, Position, Unit
from app.tender.positions import shortened
from app.text.fields import Line, Paragraphs
from app.text.problems import InputError
from app.text.words import Words


def _in_thousandths(quantity: Decimal) -> Decimal:
    """GAEB holds no more, and a rounded quantity would give the bidder another amount."""
    if quantity != round(quantity, 3):
        raise InputError("own_decimals")
    return quantity


Quantity = Annotated[
    Decimal, Field(ge=Decimal("0.001"), le=1_000_000), AfterValidator(_in_thousandths)
]
EstimatedPrice = Annotated[Decimal, Field(ge=Decimal("0.01"), le=10_000_000)]


class OwnPosition(Record):
    """One for the whole project."""

    name: Line = ""
    """The short text."""
    long_text: Paragraphs = ""
    quantity: Quantity | None = None
    unit: Unit = "piece"
    optional: bool = False
    estimated_price: EstimatedPrice | None = None
    """For the cost estimate alone. No bidder sees it."""
    mark: str = Field(default_factory=new_id, pattern=r"^[0-9a-f]{16}$")
    """By which the next revision knows it. Unlike the id, it outlasts a project file."""

    @property
    def blank(self) -> bool:
        return not (self.name or self.long_text or self.quantity or self.estimated_price)


class SectionPosition(OwnPosition):
    """One that belongs to a section, and so to whichever system that section has."""


OwnPositions = Mapping[str, Sequence[OwnPosition]]
"""By the id of their section, or of the project."""


class Placed(NamedTuple):
    position: OwnPosition
    section_number: int = 0
    """0 for the whole project."""
    section_name: str = ""


def own_problems(own: OwnPositions) -> tuple[InputError, ...]:
    """A position that is begun and not finished blocks the tender."""
    begun = (one for listed in own.values() for one in listed if not one.blank)
    return tuple(problem for one in begun for problem in _problems(one))


def _problems(one: OwnPosition) -> Iterator[InputError]:
    if not one.name:
        yield InputError("own_no_text", position_id=one.id)
    elif one.quantity is None:
        yield InputError("own_no_quantity", text=one.name, position_id=one.id)
    elif one.unit == "lump_sum" and one.quantity != 1:
        yield InputError("own_lump_sum", text=one.name, position_id=one.id)


def own_positions(key: str, placed: Iterable[Placed], t: Words) -> Iterator[Position]:
    """Those of the system `key`, unnumbered."""
    marks: Counter[str] = Counter()
    for one, number, section in placed:
        if one.quantity is None:
            continue
        # The copy of a section has the marks of the original.
        marks[one.mark] += 1
        name = " ".join(one.name.split())
        where = t("own.where", name=section) if number else ""
        yield Position(
            number="",
            key=f"{key}/{OWN}/{one.mark}/{marks[one.mark]}",
            kind=OWN,
            size=None,
            label=name,
            short_text=shortened(name),
            long_text="\n".join(filter(None, (name, one.long_text, where))),
            quantity=one.quantity,
            unit=one.unit,
            optional=one.optional,
            estimated_price=one.estimated_price,
            own_id=one.id,
        )
