"""What the sizing holds for a diameter, for a pipe, and for a section's pipes together."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias, overload

from numpy.typing import NDArray

from app.sizing.common.notices import Notice
from app.sizing.model import Pipe, Section
from app.sizing.section.floors.floor import Floor
from app.sizing.section.grid import Grid
from app.sizing.section.step1_basis import Basis
from app.sizing.section.step4_economics import Economics
from app.text.words import Message

Governor: TypeAlias = str
"""One of `STEP_GOVERNORS`, or the kind of a further floor."""
STEP_GOVERNORS = ("protection", "cold_protection", "economics", "planner")


LONGEST_TOLD_YEARS = 100
Limit: TypeAlias = Literal["condensation", "moisture"]


class Option(NamedTuple):
    """One diameter in one size sold."""

    column: int
    thickness_mm: float
    lowest_medium_c: float
    limited_by: Limit
    suffices: bool
    heat_gain_w_m: float
    energy_kwh_m: float
    surface_c: float
    moisture_gain_percent: float
    mean_gain_w_m: float = 0.0
    """In the mean air, which the energy follows from."""
    new_surface_c: float = 0.0
    """In still air, under the jacket when new."""
    wet_hours: float | None = None
    """Under a climate year, where `lowest_medium_c` is NaN."""


class Options(Sequence[Option]):
    """One diameter in every size sold, each made on demand: variants look at few of them."""

    def __init__(self, sizes_mm: tuple[float, ...], columns: Sequence[NDArray[Any]], row: int):
        """`columns` has a grid of values for each field of `Option` after the thickness."""
        self._sizes_mm, self._columns, self._row = sizes_mm, columns, row
        self._made: dict[int, Option] = {}

    def __len__(self) -> int:
        return len(self._sizes_mm)

    @overload
    def __getitem__(self, at: int) -> Option: ...
    @overload
    def __getitem__(self, at: slice) -> tuple[Option, ...]: ...
    def __getitem__(self, at: int | slice) -> Option | tuple[Option, ...]:
        if isinstance(at, slice):
            return self._all[at]
        at = range(len(self._sizes_mm))[at]
        if at not in self._made:
            values = [column.item(self._row, at) for column in self._columns]
            self._made[at] = Option(at, self._sizes_mm[at], *values)
        return self._made[at]

    @cached_property
    def _all(self) -> tuple[Option, ...]:
        return tuple(map(self.__getitem__, range(len(self))))

    def __iter__(self) -> Iterator[Option]:
        return iter(self._all)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and self._all == tuple(other)

    def __hash__(self) -> int:
        return hash(self._all)

    def of(self, thickness_mm: float | None) -> Option | None:
        sizes = self._sizes_mm
        return self[sizes.index(thickness_mm)] if thickness_mm in sizes else None


@dataclass(frozen=True)
class Sizing:
    """The four steps for one diameter. A step that does not apply, or is not met, is None."""

    row: int
    """Its row in the section's grid."""
    outer_diameter_mm: float
    options: Sequence[Option]
    protection_mm: float | None
    protection_source: Literal["printed", "calculated"]
    cold_protection_mm: float | None
    economics: Economics | None
    """Present whenever there are prices to compare, adopted or not."""
    economic_mm: float | None
    """Only where step 4 is adopted."""
    energy_mm: float | None
    """What the energy step in force, 3 or 4, asks for."""
    thickness_mm: float | None
    governed_by: Governor | None
    notices: tuple[Notice, ...]
    floors: tuple[Floor, ...] = ()
    """One for each of the section's further requirements."""

    @property
    def floor_mm(self) -> float | None:
        """The highest of step 2 and the further floors; None if one of them is not met."""
        if not self.floors:
            return self.protection_mm
        if self.thickness_mm is None:
            return None
        return max(self.protection_mm or 0, *(floor.thickness_mm or 0 for floor in self.floors))

    def option(self, thickness_mm: float | None) -> Option | None:
        if isinstance(self.options, Options):
            return self.options.of(thickness_mm)
        return next((o for o in self.options if o.thickness_mm == thickness_mm), None)

    @property
    def protection_cause(self) -> Limit | Literal["minimum"]:
        """What rules out the size under the floor, or the thickest size if there is no floor."""
        floor = self.option(self.protection_mm)
        if floor is None:
            return self.options[-1].limited_by
        return self.options[floor.column - 1].limited_by if floor.column else "minimum"


@dataclass(frozen=True)
class SizedPipe:
    pipe: Pipe
    sizing: Sizing
    chosen: Option | None
    """None if the pipe has no valid thickness."""
    governed_by: Governor | None
    finished_diameter_mm: int | None
    own_notices: tuple[Notice, ...]

    @property
    def outer_diameter_mm(self) -> float:
        return self.sizing.outer_diameter_mm

    @property
    def thickness_mm(self) -> float | None:
        return self.chosen.thickness_mm if self.chosen else None

    @property
    def notices(self) -> tuple[Notice, ...]:
        """Its diameter's and its own; the section's come on top."""
        shared = self.sizing.notices
        if self.chosen:
            shared = tuple(notice for notice in shared if notice.level != "blocking")
        return shared + self.own_notices

    @property
    def size_label(self) -> Message:
        if self.pipe.dn:
            return Message("size.dn", {"dn": str(self.pipe.dn)})
        return Message("size.diameter", {"diameter": self.outer_diameter_mm})

    @property
    def heat_gain_w(self) -> float:
        return self.chosen.heat_gain_w_m * self.pipe.length_m if self.chosen else 0.0

    @property
    def energy_kwh(self) -> float:
        return self.chosen.energy_kwh_m * self.pipe.length_m if self.chosen else 0.0

    def moisture_limit_years(self, section: Section) -> float | None:
        """Until the moisture limit at its thickness; None if that is never reached."""
        gain = self.chosen.moisture_gain_percent if self.chosen else 0
        return section.moisture_years * section.moisture_limit_percent / gain if gain > 0 else None

    def moisture_text(self, section: Section) -> Message:
        """The criterion, and when its limit is reached."""
        years = self.moisture_limit_years(section)
        key = "never" if years is None else "beyond" if years > LONGEST_TOLD_YEARS else "after"
        values = {
            "limit": section.moisture_limit_percent,
            "years": section.moisture_years,
            "reached": min(math.floor(10 * (years or 0)) / 10, LONGEST_TOLD_YEARS),
        }
        return Message(f"moisture.{key}", values)

    @property
    def why(self) -> Message:
        """One sentence on what governed."""
        sizing, key = self.sizing, str(self.governed_by or "none")
        for floor in sizing.floors:
            if floor.kind == key:
                return Message(
                    f"why.{key}" if floor.requirement.has_own_inputs else "why.floor",
                    {"requirement": floor.text},
                )
        if key == "none" and any(one.code == "wet_hours_missing" for one in sizing.notices):
            return Message("why.wet_hours_open")
        if key == "protection":
            key = sizing.protection_cause
            if key == "condensation" and sizing.options[0].wet_hours is not None:
                key = "wet_hours"
        elif key != "none" and sizing.protection_mm is None:
            key += "_alone"
        elif key == "cold_protection" and sizing.cold_protection_mm is None:
            key = "thickest"
        values = {"floor": sizing.protection_mm, "reason": self.pipe.reason}
        return Message(f"why.{key}", values)


@dataclass(frozen=True)
class SizedPipes:
    basis: Basis
    grid: Grid
    sizings: tuple[Sizing, ...]
    """One for each distinct diameter, ascending."""
    pipes: tuple[SizedPipe, ...]

    @property
    def section(self) -> Section:
        return self.basis.section
