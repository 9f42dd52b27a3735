"""What the sizing holds for a duct, a vessel or a flat surface."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from app.sizing.items_flat import FlatSurface
from app.sizing.model import Item
from app.sizing.notices import Notice
from app.text.words import Message

if TYPE_CHECKING:
    from app.sizing.results import SizedSection, Sizing


@dataclass(frozen=True)
class ItemSizing:
    """What the steps ask of one item. A step that does not apply, or is not met, is None."""

    flat: FlatSurface | None
    """None for a round duct, which has no flat side."""
    stand_ins: "SizedSection"
    """The pipes that the section's items are checked as."""
    cylinders: tuple["Sizing", ...]
    """Those of them that bear on this item."""
    protection_mm: float | None
    floor_mm: float | None
    """Step 2 and the section's further requirements; 0 where nothing asks for a thickness."""
    energy_mm: float | None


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
    def label(self) -> str | Message:
        return self.item.tag or Message("item.row", {"row": str(self.row)})

    @property
    def size_label(self) -> Message:
        if self.item.missing:
            return Message("item.size.missing")
        return Message(f"item.size.{self.item.shape}", self.item.dimensions)

    @property
    def why(self) -> Message:
        values = {"floor": self.sizing and self.sizing.floor_mm, "reason": self.item.reason}
        return Message(f"item.why.{self.governed_by or 'none'}", values)


def item_notices(items: Iterable[SizedItem]) -> Iterator[Notice]:
    """Every notice once, led by the items that it is about."""
    grouped: dict[str, tuple[Notice, list[str | Message]]] = {}
    for sized in items:
        for notice in sized.notices:
            grouped.setdefault(repr(notice), (notice, []))[1].append(sized.label)
    for notice, labels in grouped.values():
        yield Notice("on_items", notice.level, {"items": tuple(labels), "text": notice.message})
