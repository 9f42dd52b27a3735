"""Which duct of the project each duct of a newer list is."""

from collections.abc import Callable, Hashable, Mapping
from typing import NamedTuple

from app.exchange.lists.result import Reading, ReadSection
from app.exchange.reimport.fields import Difference, differing
from app.sizing.model import Item, Plan, Section

_LISTED = ("shape", "width_mm", "height_mm", "outer_diameter_mm", "length_m")
_DUCTS = ("rectangular_duct", "round_duct")


class PlacedItem(NamedTuple):
    item: Item
    section: Section


class ListedItem(NamedTuple):
    item: Item
    read: ReadSection
    before: PlacedItem | None


def _size(item: Item) -> Hashable:
    return item.shape, *(mm for name, mm in item.dimensions.items() if name != "length_m")


def listed_items(plan: Plan, reading: Reading) -> tuple[list[ListedItem], list[PlacedItem]]:
    """The list's ducts, and those of the project that it does not name if it names any."""
    listed = [(item, read) for read in reading.sections for item in read.plan.items]
    free = {
        item.id: PlacedItem(item, entry.section)
        for entry in (plan.sections if listed else ())
        for item in entry.items
        if item.shape in _DUCTS
    }
    pairs: dict[str, PlacedItem] = {}
    keys: tuple[Callable[[Item, Section], Hashable], ...] = (
        lambda item, section: (item.tag, section.system, section.room, _size(item), item.length_m),
        lambda item, section: (item.tag, section.system, section.room, _size(item)),
        lambda item, _: item.tag or object(),
    )
    for key in keys:
        ours: dict[Hashable, list[str]] = {}
        for placed in reversed(free.values()):
            ours.setdefault(key(*placed), []).append(placed.item.id)
        for item, read in listed:
            if item.id not in pairs and (found := ours.get(key(item, read.plan.section))):
                pairs[item.id] = free.pop(found.pop())
    return [ListedItem(item, read, pairs.get(item.id)) for item, read in listed], [*free.values()]


def updated_item(old: Item, new: Item) -> tuple[Item, tuple[Difference, ...]]:
    """The list's length is that of all pieces."""
    fields: Mapping[str, object] = {"shape": new.shape, **new.dimensions}
    if new.length_m and old.length_m and abs(old.length_m * old.count - new.length_m) < 1e-6:
        fields = {**fields, "length_m": old.length_m}
    elif new.length_m:
        fields = {**fields, "count": 1}
    item = old.model_copy(update=fields)
    return item, differing(old, item, (*_LISTED, "count"))
