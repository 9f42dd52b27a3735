"""Reading a project's history."""

import datetime as dt
import json
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, Executable, bindparam, select

from app.store.editing import Address
from app.store.kinds import KINDS, Part, to_json
from app.store.models import ChangeRow


class Entry(NamedTuple):
    """A changed field. With no `field`, `old` or `new` is a whole part's [position, fields]."""

    revision: int
    at: dt.datetime
    author: str
    action: str
    part_id: str
    parent_id: str | None
    kind: str
    label: str
    field: str
    old: Any
    new: Any

    @property
    def address(self) -> Address:
        owner_id = str(self.parent_id) if KINDS[self.kind].single else self.part_id
        return Address(self.kind, owner_id, self.field)

    def removed_part(self) -> Part:
        return Part(self.part_id, self.parent_id, self.kind, self.old[0], to_json(self.old[1]))


_ENTRIES = (
    select(*(getattr(ChangeRow, column) for column in Entry._fields))
    .where(ChangeRow.project_id == bindparam("project"))
    .order_by(ChangeRow.revision.desc(), ChangeRow.entry)
)
# Saves run these two, and building a statement takes longer than running it.
_LAST = _ENTRIES.where(
    ChangeRow.part_id == bindparam("part"), ChangeRow.field == bindparam("path")
).limit(1)
_BETWEEN = _ENTRIES.where(
    ChangeRow.revision > bindparam("after"),
    ChangeRow.revision <= bindparam("up_to"),
    ChangeRow.kind != "note",
).limit(500)


def _fetch(connection: Connection, query: Executable, **values: object) -> list[Entry]:
    rows = connection.execute(query, values).all()
    return [Entry._make((*row[:-2], *map(json.loads, row[-2:]))) for row in rows]


def entries(
    connection: Connection, project_id: str, *where: ColumnElement[bool], limit: int | None = None
) -> list[Entry]:
    """The newest revision first; within one, in the order of writing."""
    return _fetch(connection, _ENTRIES.where(*where).limit(limit), project=project_id)


def last_change(connection: Connection, project_id: str, address: Address) -> Entry | None:
    found = _fetch(connection, _LAST, project=project_id, part=address.part_id, path=address.path)
    return next(iter(found), None)


def changes_between(connection: Connection, project_id: str, after: int, up_to: int) -> list[Entry]:
    """What happened to parts after one revision up to another; at most the latest 500 entries."""
    return _fetch(connection, _BETWEEN, project=project_id, after=after, up_to=up_to)


def changed_since(
    connection: Connection, project_id: str, part_ids: list[str], after: int
) -> set[str]:
    """Those of the parts that have changed after a revision."""
    where = ChangeRow.revision > after, ChangeRow.part_id.in_(part_ids)
    return {entry.part_id for entry in entries(connection, project_id, *where)}


def has_revision(connection: Connection, project_id: str, revision: int) -> bool:
    query = select(ChangeRow.entry).filter_by(project_id=project_id, revision=revision)
    return connection.scalar(query.limit(1)) is not None


def has_note(connection: Connection, project_id: str, label: str, after: int) -> bool:
    where = ChangeRow.revision > after, ChangeRow.kind == "note", ChangeRow.label == label
    return bool(entries(connection, project_id, *where, limit=1))


def removals(
    connection: Connection, project_id: str, revision: int, limit: int | None = None
) -> list[Entry]:
    """The parts that a revision removed, parents first."""
    gone = ChangeRow.field == "", ChangeRow.old != "null"
    return entries(connection, project_id, ChangeRow.revision == revision, *gone, limit=limit)
