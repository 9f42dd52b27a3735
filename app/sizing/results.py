"""The sizing: the one object that feeds screen, API, proof and tender."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

from app.catalog.catalog import Catalog
from app.sizing.basis import Basis
from app.sizing.economics import Economics
from app.sizing.floors.floor import Floor, FloorKind, Requirement
from app.sizing.grid import Grid
from app.sizing.items.results import SizedItem, item_notices
from app.sizing.model import Pipe, Project, ProtectionMethod, Section
from app.sizing.notices import Notice
from app.text.words import Message

Governor: TypeAlias = Literal["protection", "cold_protection", "economics", "planner", FloorKind]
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


@dataclass(frozen=True)
class Sizing:
    """The four steps for one diameter. A step that does not apply, or is not met, is None."""

    row: int
    """Its row in the section's grid."""
    outer_diameter_mm: float
    options: tuple[Option, ...]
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

    @property
    def why(self) -> Message:
        """One sentence on what governed."""
        sizing, key = self.sizing, str(self.governed_by or "none")
        for floor in sizing.floors:
            if floor.kind == key:
                return Message("why.floor", {"requirement": floor.text})
        if key == "protection":
            key = sizing.protection_cause
        elif key != "none" and sizing.protection_mm is None:
            key += "_alone"
        elif key == "cold_protection" and sizing.cold_protection_mm is None:
            key = "thickest"
        values = {"floor": sizing.protection_mm, "reason": self.pipe.reason}
        return Message(f"why.{key}", values)


class Finding(NamedTuple):
    """A notice and the pipes that it is about; none if it is about the section or items."""

    notice: Notice
    pipes: tuple[SizedPipe, ...]


@dataclass(frozen=True)
class SizedSection:
    basis: Basis
    grid: Grid
    sizings: tuple[Sizing, ...]
    """One for each distinct diameter, ascending."""
    pipes: tuple[SizedPipe, ...]
    notices: tuple[Notice, ...]
    items: tuple[SizedItem, ...] = ()
    requirements: tuple[Requirement, ...] = ()

    @property
    def section(self) -> Section:
        return self.basis.section

    @property
    def method(self) -> ProtectionMethod:
        """The one that step 2 has used."""
        return "elastomer" if self.basis.by_heat_balance else "guide"

    @property
    def length_m(self) -> float:
        return round(sum(sized.pipe.length_m for sized in self.pipes), 6)

    @property
    def area_m2(self) -> float:
        return round(sum(sized.area_m2 for sized in self.items), 6)

    @property
    def heat_gain_kw(self) -> float:
        pipes_w = sum(sized.heat_gain_w for sized in self.pipes)
        return (pipes_w + sum(sized.heat_gain_w for sized in self.items)) / 1000

    @property
    def energy_kwh(self) -> float:
        pipes_kwh = sum(sized.energy_kwh for sized in self.pipes)
        return pipes_kwh + sum(sized.energy_kwh for sized in self.items)

    @cached_property
    def pipes_by_row(self) -> tuple[tuple[SizedPipe, ...], ...]:
        """The pipes of each of `sizings`."""
        rows: list[list[SizedPipe]] = [[] for _ in self.sizings]
        for sized in self.pipes:
            rows[sized.sizing.row].append(sized)
        return tuple(map(tuple, rows))

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """Every notice once, the gravest first."""
        grouped: dict[str, tuple[Notice, list[SizedPipe]]] = {}
        for sized in self.pipes:
            for notice in sized.notices:
                grouped.setdefault(repr(notice), (notice, []))[1].append(sized)
        found = [Finding(notice, ()) for notice in self.notices]
        found += [Finding(notice, tuple(pipes)) for notice, pipes in grouped.values()]
        found += [Finding(notice, ()) for notice in item_notices(self.items)]
        order = ("blocking", "warning", "info")
        return tuple(sorted(found, key=lambda finding: order.index(finding.notice.level)))


@dataclass(frozen=True)
class SizedProject:
    project: Project
    catalog: Catalog
    sections: tuple[SizedSection, ...]

    @property
    def pipe_count(self) -> int:
        return sum(len(section.pipes) for section in self.sections)

    @property
    def item_count(self) -> int:
        return sum(len(section.items) for section in self.sections)

    @property
    def area_m2(self) -> float:
        return round(sum(section.area_m2 for section in self.sections), 6)

    @property
    def length_m(self) -> float:
        return round(sum(section.length_m for section in self.sections), 6)

    @property
    def heat_gain_kw(self) -> float:
        """Into the cold sections; a warm section's loss does not offset it."""
        return sum(s.heat_gain_kw for s in self.sections if not s.basis.is_warm)

    @property
    def energy_kwh(self) -> float:
        return sum(s.energy_kwh for s in self.sections if not s.basis.is_warm)

    @property
    def open_findings(self) -> int:
        return sum(f.notice.level != "info" for s in self.sections for f in s.findings)
