"""Which item of the project each item of a newer list is."""

from collections.abc import Callable, Hashable, Mapping
from typing import NamedTuple

from app.exchange.lists.result import Reading, ReadSection
from app.exchange.reimport.fields import Difference, differing
from app.sizing.model import SHAPES_WITH, Item, Plan, Section

_LISTED = ("shape", *SHAPES_WITH)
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


def _amount(item: Item) -> Hashable:
    return item.dimensions.get("length_m"), item.count


def listed_items(plan: Plan, reading: Reading) -> tuple[list[ListedItem], list[PlacedItem]]:
    """The list's items, and those of the project that such a list would name and does not."""
    listed = [(item, read) for read in reading.sections for item in read.plan.items]
    free = {
        item.id: PlacedItem(item, entry.section)
        for entry in (plan.sections if listed or reading.states_shapes else ())
        for item in entry.items
        if item.shape in _DUCTS or reading.states_shapes
    }
    pairs: dict[str, PlacedItem] = {}
    keys: tuple[Callable[[Item, Section], Hashable], ...] = (
        lambda item, section: (item.tag, section.name, _size(item), _amount(item)),
        lambda item, section: (item.tag, section.system, section.room, _size(item), item.length_m),
        lambda item, section: (item.tag, section.system, section.room, _size(item)),
        lambda item, section: (item.tag, section.name) if item.tag else object(),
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


def updated_item(
    old: Item, new: Item, has_count: bool = False
) -> tuple[Item, tuple[Difference, ...]]:
    """Without `has_count`, the list's length is that of all pieces."""
    fields: Mapping[str, object] = {"shape": new.shape, **new.dimensions}
    if old.set_thickness_mm is None and new.set_thickness_mm is not None:
        fields = {**fields, "set_thickness_mm": new.set_thickness_mm, "reason": new.reason}
    if has_count:
        fields = {**fields, "count": new.count}
    elif new.length_m and old.length_m and abs(old.length_m * old.count - new.length_m) < 1e-6:
        fields = {**fields, "length_m": old.length_m}
    elif new.length_m:
        fields = {**fields, "count": 1}
    item = old.model_copy(update=fields)
    return item, differing(old, item, (*_LISTED, "count", "set_thickness_mm", "reason"))
