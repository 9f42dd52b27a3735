"""What the sizing holds for a duct, a vessel or a flat surface."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from app._moved import moved_property
from app.sizing.common.notices import Notice
from app.sizing.model import Item
from app.sizing.section.floors.floor import Floor
from app.sizing.section.items.flat import FlatGain, FlatProtection
from app.sizing.section.pipe_results import SizedPipes, Sizing
from app.sizing.section.step1_basis import Basis
from app.text.words import Message


class Flat(NamedTuple):
    protection: FlatProtection | None
    """None for a warm medium."""
    gain: FlatGain
    mean_gain: FlatGain | None = None
    new_gain: FlatGain | None = None
    """In still air, under the jacket when new."""


@dataclass(frozen=True)
class ItemSizing:
    """What the steps ask of one item. A step that does not apply, or is not met, is None."""

    stand_ins: SizedPipes
    """The pipes that the section's items are checked as."""
    cylinders: tuple[Sizing, ...]
    """Those of them that bear on this item, ascending."""
    flat: Flat | None
    """None for a round duct."""
    protection_mm: float | None
    energy_mm: float | None
    surface: Floor | None
    """The highest floor that a required surface temperature sets on `cylinders`."""

    @property
    def basis(self) -> Basis:
        return self.stand_ins.basis

    @property
    def recommended(self) -> tuple[float | None, str | None]:
        """The thickness and what governs it: the largest demand, and on a tie the energy step."""
        unprotected = self.protection_mm is None and not self.basis.is_warm
        if unprotected or (self.surface and self.surface.thickness_mm is None):
            return None, None
        demands = (
            (self.energy_mm, "cold_protection"),
            (self.protection_mm, "protection"),
            (self.surface.thickness_mm if self.surface else None, "surface"),
        )
        largest = max(demands, key=lambda demand: demand[0] or 0)
        return largest if largest[0] else (None, None)


@dataclass(frozen=True)
class SizedItem:
    item: Item
    row: int
    """Its place in the section, from 1."""
    sizing: ItemSizing | None = None
    """None while a dimension is missing."""
    thickness_mm: float | None = None
    governed_by: str | None = None
    build_up_mm: float = 0.0
    """From the bare to the finished surface."""
    area_m2: float = 0.0
    """The finished outer surface of all its pieces."""
    heat_gain_w: float = 0.0
    energy_kwh: float = 0.0
    notices: tuple[Notice, ...] = ()

    @property
    def heat_gain_w_m2(self) -> float:
        return self.heat_gain_w / self.area_m2 if self.area_m2 else 0.0

    @property
    def wet_hours(self) -> float | None:
        """Under a climate year, the most among the shapes that it is checked as."""
        sizing = self.sizing
        if sizing is None or self.thickness_mm is None:
            return None
        column = sizing.basis.sizes_mm.index(self.thickness_mm)
        counts = [cylinder.options[column].wet_hours for cylinder in sizing.cylinders]
        flat = sizing.flat.protection if sizing.flat else None
        if flat and flat.wet_hours is not None:
            counts.append(float(flat.wet_hours[column]))
        return max((count for count in counts if count is not None), default=None)

    @property
    def label(self) -> str | Message:
        return self.item.tag or Message("item.row", {"row": str(self.row)})

    @property
    def size_label(self) -> Message:
        item = self.item
        if item.missing:
            return Message("item.size.missing", {"shape": Message(f"shape.{item.shape}")})
        size = Message(f"item.size.{item.shape}", item.dimensions)
        several = Message("item.size.several", {"count": item.count, "size": size})
        return several if item.count > 1 else size

    @property
    def why(self) -> Message:
        """One sentence on what governed."""
        if self.governed_by == "surface" and self.sizing and self.sizing.surface:
            return Message("why.floor", {"requirement": self.sizing.surface.text})
        floor_mm = self.sizing.protection_mm if self.sizing else None
        if self.governed_by not in ("planner", "cold_protection"):
            return Message(f"item.why.{self.governed_by or 'none'}")
        key = self.governed_by if floor_mm else "planner_alone"
        return Message(f"why.{key}", {"floor": floor_mm, "reason": self.item.reason})

    @property
    def cause(self) -> Message:
        """Why it has no thickness."""
        return next((n.message for n in self.notices if n.level == "blocking"), self.why)

    steps = moved_property("app.sizing.explanation.items", "item_steps")


def item_notices(items: Iterable[SizedItem]) -> Iterator[Notice]:
    """Every notice once, led by the items that it is about."""
    grouped: dict[str, tuple[Notice, list[str | Message]]] = {}
    for sized in items:
        for notice in sized.notices:
            grouped.setdefault(repr(notice), (notice, []))[1].append(sized.label)
    for notice, labels in grouped.values():
        yield Notice("on_items", notice.level, {"items": tuple(labels), "text": notice.message})
