"""One change to many pipes, items or sections: all of it is stored, or none."""

from collections.abc import Collection, Mapping
from typing import Any

from app.sizing.model import DIMENSIONS, SHAPES_WITH, Item, Section
from app.sizing.section.year_air import GIVEN_BY_YEAR
from app.store import history
from app.store.change import Change
from app.store.editing import Address, Edit, apply_edits
from app.store.kinds import read_path
from app.store.models import ChangeRow
from app.text.problems import InputError
from app.text.words import Message


def refuse_if_stale(
    change: Change, ids: Collection[str], fields: Collection[str], seen: int
) -> None:
    """Refuse if one of these fields of these parts has changed since the revision `seen`."""
    where = ChangeRow.revision > seen, ChangeRow.field.in_(fields)
    wanted = set(ids)
    for entry in history.entries(change.connection, change.project_id, *where):
        if entry.part_id in wanted:
            raise InputError("bulk_stale", name=entry.label, time=entry.at)


def _refuse_under_a_year(change: Change, ids: Collection[str]) -> None:
    sections = (change.require("section", part_id).parse(Section) for part_id in ids)
    if names := [section.name for section in sections if section.uses_year]:
        cause = InputError("given_by_year")
        raise InputError("bulk_refused", name=names[0], n=len(names), cause=cause)


def _refuse_other_shapes(change: Change, ids: Collection[str], fields: Collection[str]) -> None:
    """A dimension that its shape lacks would be stored, and count for nothing."""
    dimensions = SHAPES_WITH.keys() & fields
    items = (change.require("item", part_id).parse(Item) for part_id in ids)
    if others := [item for item in items if not dimensions.issubset(DIMENSIONS[item.shape])]:
        cause = InputError("bulk_not_of_shape", shape=Message(f"shape.{others[0].shape}"))
        name = others[0].tag or Message("pipe.untagged")
        raise InputError("bulk_refused", name=name, n=len(others), cause=cause)


def set_fields(change: Change, kind: str, ids: Collection[str], values: Mapping[str, Any]) -> None:
    """Raises `InputError`, naming the first part that cannot take the values."""
    change.load(ids)
    if kind == "section" and not values.keys().isdisjoint(GIVEN_BY_YEAR):
        _refuse_under_a_year(change, ids)
    if kind == "item":
        _refuse_other_shapes(change, ids, values)
    edits = []
    for part_id in ids:
        stored = change.require(kind, part_id).fields()
        edits += [
            Edit(Address(kind, part_id, f), read_path(stored, f), v) for f, v in values.items()
        ]
    errors = apply_edits(change, edits).errors
    if errors:
        address, cause = next(iter(errors.items()))
        name = change.require(kind, address.owner_id).label
        count = len({address.owner_id for address in errors})
        raise InputError("bulk_refused", name=name, n=count, cause=cause)
