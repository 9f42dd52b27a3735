"""Reading a project's history."""

import datetime as dt
import json
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, select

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


def entries(
    connection: Connection, project_id: str, *where: ColumnElement[bool], limit: int | None = None
) -> list[Entry]:
    """The newest revision first; within one, in the order of writing."""
    query = select(*(getattr(ChangeRow, column) for column in Entry._fields))
    query = query.where(ChangeRow.project_id == project_id, *where).limit(limit)
    rows = connection.execute(query.order_by(ChangeRow.revision.desc(), ChangeRow.entry))
    return [Entry._make((*row[:-2], json.loads(row.old), json.loads(row.new))) for row in rows]


def last_change(connection: Connection, project_id: str, address: Address) -> Entry | None:
    where = ChangeRow.part_id == address.part_id, ChangeRow.field == address.path
    return next(iter(entries(connection, project_id, *where, limit=1)), None)


def changes_between(connection: Connection, project_id: str, after: int, up_to: int) -> list[Entry]:
    """What happened to parts after one revision up to another; at most the latest 500 entries."""
    where = ChangeRow.revision > after, ChangeRow.revision <= up_to, ChangeRow.kind != "note"
    return entries(connection, project_id, *where, limit=500)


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
