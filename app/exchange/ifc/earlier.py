"""What an earlier run has put into a model, also after another program has saved it."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from ifcopenshell import entity_instance

from app.exchange.ifc.job import OURS

_NEVER_OURS = ("IfcObjectDefinition", "IfcRepresentationContext")
_LINKS = ("IfcRelationship", "IfcPresentationLayerAssignment")
_ON_LAYERS = ("IfcRepresentation", "IfcRepresentationItem")


class Removal(NamedTuple):
    gone: set[int]
    holders: set[int]
    """The entities that stay, and mention one that goes."""


def _roots(file: Any) -> Iterator[Any]:
    yield from (one for one in file.by_type("IfcPropertySet") if one.Name == OURS)
    yield from (one for one in file.by_type("IfcCovering") if one.ObjectType == OURS)


def _parts(file: Any, entity: Any) -> list[Any]:
    return [part for part in file.traverse(entity, max_levels=1)[1:] if part.id()]


def _is_gone(value: Any, gone: set[int]) -> bool:
    """Whether nothing is left of an attribute's value."""
    if isinstance(value, tuple):
        return bool(value) and all(_is_gone(item, gone) for item in value)
    if not isinstance(value, entity_instance):
        return False
    return value.id() in gone if value.id() else _is_gone(value[0], gone)


def _release(file: Any, entities: Iterable[Any], removal: Removal) -> list[Any]:
    """Notes all that mentions these. Returns the links that are left with a loose end."""
    holders = {one.id(): one for entity in entities for one in file.get_inverse(entity)}
    loose = [
        holder
        for holder in holders.values()
        if any(map(holder.is_a, _LINKS)) and any(_is_gone(value, removal.gone) for value in holder)
    ]
    removal.gone.update(link.id() for link in loose)
    removal.holders.update(holders.keys() - removal.gone)
    return loose


def _orphans(file: Any, owners: list[Any], gone: set[int]) -> list[Any]:
    """What only these use. An optimiser may have let others share a point or a style with them."""
    found: dict[int, Any] = {}
    front = list(owners)
    while front:
        entity = front.pop()
        for part in (*_parts(file, entity), *getattr(entity, "StyledByItem", ())):
            number = part.id()
            if number not in found and number not in gone and not any(map(part.is_a, _NEVER_OURS)):
                found[number] = part
                front.append(part)

    def is_foreign(holder: Any) -> bool:
        known = holder.id() in found or holder.id() in gone
        return not known and not holder.is_a("IfcPresentationLayerAssignment")

    front = [part for part in found.values() if any(map(is_foreign, file.get_inverse(part)))]
    while front:
        if (entity := found.pop(front.pop().id(), None)) is not None:
            front += (*_parts(file, entity), *getattr(entity, "StyledByItem", ()))
    return list(found.values())


def earlier_run(file: Any) -> Removal:
    roots = list(_roots(file))
    removal = Removal({root.id() for root in roots}, set())
    orphans = _orphans(file, roots + _release(file, roots, removal), removal.gone)
    removal.gone.update(orphan.id() for orphan in orphans)
    _release(file, (one for one in orphans if any(map(one.is_a, _ON_LAYERS))), removal)
    return removal
