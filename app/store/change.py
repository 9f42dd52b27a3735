"""Writing to a project. Every write is one transaction, one revision, and leaves its history."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from sqlalchemy import Connection, bindparam, delete, func, insert, select, update

from app.sizing.model import Project
from app.store.database import Database, NotFoundError
from app.store.kinds import KIND_OF, KINDS, M, Part, to_json
from app.store.limits import check_growth
from app.store.models import ChangeRow, PartRow, ProjectRow, now
from app.store.tree import PARTS, checked_id, fetch
from app.text.fields import Input
from app.text.problems import InputError

_MOST_PARAMETERS = 30_000
_LOCK = (
    select(ProjectRow.revision, ProjectRow.state)
    .where(ProjectRow.id == bindparam("id"))
    .with_for_update()
)
_BY_ID = PARTS.add_columns(PartRow.project_id).where(
    PartRow.id.in_(bindparam("ids", expanding=True))
)
_UPDATE_PART = update(PartRow).where(PartRow.id == bindparam("part_id"))
_UPDATE_HEAD = update(ProjectRow).where(ProjectRow.id == bindparam("project_id"))
_INSERT_CHANGE = insert(ChangeRow)

PLACEMENT = "@place"
"""The history's field for a part that moved; its value is [parent_id, position]."""
ORDER = "#"
"""Before a dict field's name, the history's field for the order of its keys."""


def _batches(ids: Collection[str]) -> Iterator[list[str]]:
    listed = list(ids)
    for start in range(0, len(listed), _MOST_PARAMETERS):
        yield listed[start : start + _MOST_PARAMETERS]


def listing(project: Project) -> dict[str, str]:
    """The columns of the project list."""
    columns = {"name": project.name, "number": project.number, "client": project.client}
    return columns | {"search": " ".join(columns.values()).casefold()}


def differences(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[tuple[str, Any, Any]]:
    """Path, old and new value of each field that differs; dict fields key by key."""
    for name, value in new.items():
        before = old[name]
        if isinstance(value, dict) and isinstance(before, dict):
            for key in {**before, **value}:
                if before.get(key) != value.get(key):
                    yield f"{name}.{key}", before.get(key), value.get(key)
        elif before != value:
            yield name, before, value


class Change:
    """Collects new states of parts, and writes them in a fixed number of statements.

    Queries on `connection` see them only after `flush`.
    """

    def __init__(
        self, connection: Connection, project_id: str, revision: int, author: str, action: str
    ) -> None:
        self.connection = connection
        self.project_id = project_id
        self.revision = revision
        """The project's revision: one higher once something has been flushed."""
        self.author = author
        self.action = action
        self.may_exceed_limits = False
        """For going back to a state that the project has had."""
        self.growth: Counter[str] = Counter()
        """By kind, how many more parts there are for what has been flushed."""
        self._next_revision = revision + 1
        self._entries = 0
        self._stored: dict[str, Part | None] = {}
        self._pending: dict[str, Part | None] = {}
        self._histories: dict[str, tuple[Part | None, list[dict[str, Any]]]] = {}
        """Entries worked out ahead, each with the new state that they lead to."""
        self._last_position: dict[str | None, int] | None = None

    def load(self, part_ids: Iterable[str]) -> None:
        """Fetch many parts at once, ahead of `part` and `get`."""
        missing = {checked_id(part_id) for part_id in part_ids} - self._stored.keys()
        self._stored |= dict.fromkeys(missing)
        for ids in _batches(missing):
            for row in self.connection.execute(_BY_ID, {"ids": ids}):
                if row.project_id == self.project_id:
                    self._stored[row.id] = Part._make(row[:5])

    def part(self, part_id: str) -> Part | None:
        if part_id in self._pending:
            return self._pending[part_id]
        if part_id not in self._stored:
            self.load([part_id])
        return self._stored[part_id]

    def require(self, kind: str, part_id: str) -> Part:
        part = self.part(part_id)
        if part is None or part.kind != kind:
            raise NotFoundError(part_id)
        return part

    def get(self, model: type[M], owner_id: str | None = None) -> M:
        """A record by its id, or a single part by its parent's. The default is the project's."""
        kind = KIND_OF[model]
        part_id = kind.part_id(owner_id or self.project_id)
        if kind.single and self.part(part_id) is None:
            return model()
        return self.require(kind.name, part_id).parse(model)

    def put(self, part: Part) -> None:
        """Store a part as it is, over the one of its id if that has been loaded."""
        self._stored.setdefault(part.id, None)
        self._pending[part.id] = part

    def next_position(self, parent_id: str) -> int:
        if self._last_position is None:
            query = select(PartRow.parent_id, func.max(PartRow.position))
            query = query.where(PartRow.project_id == self.project_id).group_by(PartRow.parent_id)
            self._last_position = {row[0]: row[1] for row in self.connection.execute(query)}
        self._last_position[parent_id] = self._last_position.get(parent_id, 0) + 1
        return self._last_position[parent_id]

    def add(self, model: Input, parent_id: str | None = None) -> None:
        """Append a record under its parent, or set a single part. The default is the project."""
        kind, parent_id = KIND_OF[type(model)], parent_id or self.project_id
        self.require(str(kind.parent), parent_id)
        if kind.single:
            self.load([kind.part_id(parent_id)])
        self.put(Part.of(model, parent_id, 0 if kind.single else self.next_position(parent_id)))

    def replace(self, model: Input, owner_id: str) -> None:
        """Give a record, or the single part of a parent, new values."""
        kind = KIND_OF[type(model)]
        if kind.single:
            self.add(model, owner_id)
        else:
            old = self.require(kind.name, owner_id)
            self.put(old._replace(data=Part.of(model, old.parent_id).data))

    def move(self, part_id: str, kind: str, parent_id: str) -> None:
        self.require(str(KINDS[kind].parent), parent_id)
        part = self.require(kind, part_id)
        if part.parent_id != parent_id:
            self.put(part._replace(parent_id=parent_id, position=self.next_position(parent_id)))

    def with_descendants(self, kind: str, part_ids: Collection[str]) -> list[Part]:
        """The stored parts and all under them, parents first."""
        self.flush()
        self.load(part_ids)
        level = [self.require(kind, part_id) for part_id in part_ids]
        found = list(level)
        parent_kinds = {known.parent for known in KINDS.values()}
        while parents := [part.id for part in level if part.kind in parent_kinds]:
            queries = (PARTS.where(PartRow.parent_id.in_(ids)) for ids in _batches(parents))
            level = [part for query in queries for part in fetch(self.connection, query)]
            self._stored |= {part.id: part for part in level}
            found += level
        return found

    def remove(self, kind: str, part_ids: Collection[str]) -> None:
        """Remove parts with all under them. The history keeps them."""
        for part in self.with_descendants(kind, part_ids):
            self.drop(part.id)

    def drop(self, part_id: str) -> None:
        """Remove one part alone."""
        self.load([part_id])
        self._pending[part_id] = None

    def flush(self) -> None:
        pairs = [(self._stored[i], new) for i, new in self._pending.items()]
        pairs = [(old, new) for old, new in pairs if old != new]
        self._stored |= self._pending
        self._pending = {}
        ahead, self._histories = self._histories, {}
        if not pairs:
            return
        run = self.connection.execute
        for ids in _batches([old.id for old, new in pairs if old and not new]):
            run(delete(PartRow).where(PartRow.id.in_(ids)))
        if added := [new._asdict() for old, new in pairs if new and not old]:
            run(insert(PartRow), [row | {"project_id": self.project_id} for row in added])
        if changed := [new for old, new in pairs if old and new]:
            run(_UPDATE_PART, [_columns(part) for part in changed])
        project = next((part for part in changed if part.kind == "project"), None)
        self.growth.update(new.kind for old, new in pairs if new and not old)
        self.growth.subtract(old.kind for old, new in pairs if old and not new)
        entries: list[dict[str, Any]] = []
        for old, new in pairs:
            known = ahead.get(part.id) if (part := new or old) else None
            entries += known[1] if known and known[0] == new else history_of(old, new)
        self.record(entries, listing(project.parse(Project)) if project else {})

    def record(self, entries: Sequence[dict[str, Any]], head: Mapping[str, Any]) -> None:
        """Write history entries and the project's line in the list."""
        self.revision, at = self._next_revision, now()
        shared = {"project_id": self.project_id, "revision": self.revision}
        stamp = shared | {"at": at, "author": self.author, "action": self.action}
        if entries:
            numbered = enumerate(entries, self._entries)
            self.connection.execute(_INSERT_CHANGE, [stamp | e | {"entry": n} for n, e in numbered])
            self._entries += len(entries)
        changed = {"changed_at": at, "changed_by": self.author}
        self.connection.execute(_UPDATE_HEAD, {**shared, **changed, **head})

    def note(self, label: str = "", **head: str) -> None:
        """Record the action itself, for one that changes no part, such as archiving."""
        subject = {"part_id": self.project_id, "parent_id": None, "kind": "note", "label": label}
        self.record([subject | {"field": "", "old": "null", "new": "null"}], head)


def _columns(part: Part) -> dict[str, Any]:
    return {
        "part_id": part.id,
        "parent_id": part.parent_id,
        "position": part.position,
        "data": part.data,
    }


def _orders(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[tuple[str, Any, Any]]:
    """The orders of keys that taking back the `differences` might not bring back."""
    for name, before in old.items():
        if isinstance(before, dict) and [k for k in new[name] if k in before] != list(before):
            yield ORDER + name, list(before), list(new[name])


def history_of(old: Part | None, new: Part | None) -> Iterator[dict[str, Any]]:
    """The history's columns for each difference between two states of a part."""
    part = new or old
    assert part is not None
    subject = {"part_id": part.id, "parent_id": part.parent_id, "kind": part.kind}
    subject["label"] = part.label
    kind = KINDS[part.kind]
    if old is None and kind.single and kind.editable:
        old = Part.of(kind.model(), part.parent_id)
    if old is None or new is None:
        whole = f"[{part.position},{part.data}]"
        yield subject | {
            "field": "",
            "old": whole if old else "null",
            "new": whole if new else "null",
        }
        return
    old_fields, new_fields = ({}, {}) if old.data == new.data else (old.fields(), new.fields())
    changes = list(_orders(old_fields, new_fields)) if part.kind == "catalog" else []
    changes += differences(old_fields, new_fields)
    if (old.parent_id, old.position) != (new.parent_id, new.position):
        changes.append((PLACEMENT, [old.parent_id, old.position], [new.parent_id, new.position]))
    for path, before, after in changes:
        yield subject | {"field": path, "old": to_json(before), "new": to_json(after)}


@contextmanager
def changing(
    database: Database,
    project_id: str,
    author: str,
    action: str = "edit",
    states: Collection[str] = ("active",),
) -> Iterator[Change]:
    """Lock the project for the moment of one write. `action` is `action.<name>` in the history."""
    with database.write() as connection:
        head = connection.execute(_LOCK, {"id": checked_id(project_id)}).first()
        if head is not None and head.state == "archived" and "archived" not in states:
            raise InputError("project_archived")
        if head is None or head.state not in states:
            raise NotFoundError(project_id)
        change = Change(connection, project_id, head.revision, author, action)
        yield change
        change.flush()
        if not change.may_exceed_limits:
            check_growth(connection, project_id, change.growth)
