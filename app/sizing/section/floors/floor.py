"""A section's further requirements. Each is a floor that neither step 4 nor a planner undercuts.

Arrays have one row for each diameter and one column for each size sold. Sizes count at their
nominal thickness, which a growing tube only exceeds.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, TypeAlias

from app.physics.arrays import Array
from app.sizing.common.notices import Notice
from app.sizing.common.sizes import Flags
from app.sizing.common.step import Sheet
from app.sizing.section.step1_basis import Basis
from app.text.words import Message

FloorKind: TypeAlias = str
"""The `kind` of a requirement."""


class Bare(NamedTuple):
    """One row of the grid."""

    outer_diameter_mm: float
    bore_mm: tuple[float, float] | None = None
    """The narrowest and the widest inner diameter of its pipes, if the series tell them all."""
    dn: int | None = None
    """The largest nominal size of its pipes, likewise."""


class Cell(NamedTuple):
    """One diameter in one size sold."""

    bare: Bare
    column: int
    heat_gain_w_m: float


@dataclass(frozen=True)
class Requirement(ABC):
    """Form, API, result, proof and tender follow from a subclass in `chosen.REQUIREMENTS`.

    Its messages are `governed.<kind>`, `panel.floor.<kind>`, its `text`, and its fields' labels.
    """

    kind: ClassVar[FloorKind]
    symbol: ClassVar[str]
    """Of its thickness, in the worked steps."""
    fields: ClassVar[tuple[str, ...]]
    """The section's fields that it needs. The first switches it on."""
    options: ClassVar[tuple[str, ...]] = ()
    """Further fields that it reads, which have defaults."""
    uses_heat_gain: ClassVar[bool] = False
    has_own_inputs: ClassVar[bool] = False
    """Its fields stand with what they belong to, and not among the further requirements."""
    holds_for_items: ClassVar[bool] = False
    """Most go by a pipe's metre, its bore or a table of pipes, and so not for a duct."""

    basis: Basis

    @classmethod
    def applies(cls, basis: Basis) -> bool:
        return getattr(basis.section, cls.fields[0]) is not None

    def value(self, field: str) -> float:
        return float(getattr(self.basis.section, field))

    @property
    def missing(self) -> tuple[str, ...]:
        return tuple(name for name in self.fields if getattr(self.basis.section, name) is None)

    @property
    def name(self) -> Message:
        return Message(f"governed.{self.kind}")

    @property
    @abstractmethod
    def text(self) -> Message:
        """What is required, for screen, proof and tender."""

    @abstractmethod
    def suffices(self, rows: tuple[Bare, ...], heat_gain_w_m: Array) -> Flags: ...

    @abstractmethod
    def work(self, sheet: Sheet, cell: Cell) -> None:
        """Adds the steps to a sheet that has the pipe's figures, and q if `uses_heat_gain`."""

    def notices(self, bare: Bare) -> tuple[Notice, ...]:
        return ()


class Floor(NamedTuple):
    """What one requirement asks of one diameter."""

    requirement: Requirement
    bare: Bare
    thickness_mm: float | None
    """None if no size sold meets it, or while it is incomplete."""

    @property
    def kind(self) -> FloorKind:
        return self.requirement.kind

    @property
    def text(self) -> Message:
        requirement = self.requirement
        return requirement.name if requirement.missing else requirement.text
