"""Going back in a project's history. That is itself a change, so it can be taken back too."""

import json
from collections.abc import Iterable
from typing import Any, NamedTuple

from sqlalchemy import Connection, select

from app.sizing.section.steps import size_project
from app.store import history
from app.store.change import ORDER, PLACEMENT, Change, changing
from app.store.database import Database, NotFoundError
from app.store.editing import Checker
from app.store.history import Entry
from app.store.kinds import KINDS, Part, read_path, to_json, with_path
from app.store.models import ChangeRow, PartRow
from app.store.tree import Tree, load_tree
from app.text.problems import InputError

RESTORABLE = tuple(name for name, kind in KINDS.items() if not kind.on_record)
_LAST_POSITION = 2**31 - 1


def _raw(part: Part) -> dict[str, Any]:
    fields: dict[str, Any] = json.loads(part.data)
    return fields


def _before(part: Part | None, entry: Entry) -> Part | None:
    """The part as it was before the entry. It need not be valid until its revision is undone."""
    if not entry.field:
        return entry.removed_part() if entry.old else None
    if part is None:
        return None
    if entry.field == PLACEMENT:
        return part._replace(parent_id=entry.old[0], position=entry.old[1])
    return part._replace(data=to_json(_fields_before(_raw(part), entry)))


def _fields_before(fields: dict[str, Any], entry: Entry) -> dict[str, Any]:
    path, value = entry.field, entry.old
    if path.startswith(ORDER):
        path = path.removeprefix(ORDER)
        value = {key: fields[path][key] for key in value if key in fields[path]} | fields[path]
    return with_path(fields, path, value)


def _take_back(change: Change, latest_first: Iterable[Entry]) -> None:
    touched: dict[str, Part | None] = {}
    for entry in latest_first:
        current = touched[entry.part_id] if entry.part_id in touched else change.part(entry.part_id)
        touched[entry.part_id] = _before(current, entry)
    for part_id, part in touched.items():
        if part is None:
            change.drop(part_id)
        else:
            change.put(Part.of(part.model(), part.parent_id, part.position))
    kept = [part for part in touched.values() if part]
    change.load(part.parent_id for part in kept if part.parent_id)
    checker = Checker(change)
    for part in kept:
        if part.parent_id and change.part(part.parent_id) is None:
            raise InputError("parent_gone")
        checker.check(part.model(), part.parent_id)


def _still_holds(part: Part | None, entry: Entry) -> bool:
    if part is None:
        return False
    if entry.field == PLACEMENT:
        return bool(part.parent_id == entry.new[0])
    if entry.field.startswith(ORDER):
        return True
    return bool(read_path(part.fields(), entry.field) == entry.new)


def undo(change: Change, revision: int) -> None:
    """Put back what one revision removed or changed, and touch nothing else.

    Refuses if one of its values has been changed again. What it added stays.
    """
    where = ChangeRow.revision == revision, ChangeRow.kind.in_(KINDS)
    entries = history.entries(change.connection, change.project_id, *where)
    change.load(entry.part_id for entry in entries)
    for entry in entries:
        if entry.field and not _still_holds(change.part(entry.part_id), entry):
            raise InputError("undo_overtaken", name=entry.label)
    wanted = [e for e in entries if e.field or (e.old and change.part(e.part_id) is None)]
    change.may_exceed_limits = revision == change.revision
    _take_back(change, reversed(wanted))


class Restoration(NamedTuple):
    """What it takes to bring a project back to the state after one of its revisions."""

    revision: int
    now: Tree
    then: Tree
    pairs: list[tuple[Part | None, Part | None]]
    """Each part that differs, as it is and as it was. Parents come first."""


def _rewound(now: Tree, entries: list[Entry]) -> dict[str, Part]:
    parts = dict(now.parts)
    as_written = sorted(entries, key=lambda entry: entry.revision)
    # Fields stay parsed until the end: a catalogue is long, and may have hundreds of entries.
    fields: dict[str, dict[str, Any]] = {}
    for entry in reversed(as_written):
        current = parts.pop(entry.part_id, None)
        if current and current.kind != entry.kind:
            raise ValueError(entry.part_id)
        if not entry.field:
            fields.pop(entry.part_id, None)
        if current and entry.field not in ("", PLACEMENT):
            known = fields[current.id] if current.id in fields else _raw(current)
            fields[current.id] = _fields_before(known, entry)
            parts[current.id] = current
        elif earlier := _before(current, entry):
            parts[entry.part_id] = earlier
    parts |= {i: parts[i]._replace(data=to_json(raw)) for i, raw in fields.items()}
    # A single part arrives as a change of its defaults, so no entry takes it away with its parent.
    return {i: p for i, p in parts.items() if p.parent_id in parts or not KINDS[p.kind].single}


def _checked(now: Tree, parts: dict[str, Part]) -> Tree:
    """A history that came in a project file may say anything."""
    for part in list(parts.values()):
        parent, kind = parts.get(str(part.parent_id)), KINDS[part.kind]
        if part != now.parts.get(part.id):
            parts[part.id] = Part.of(part.model(), part.parent_id, part.position)
        if (
            (parent.kind if parent else part.parent_id) != kind.parent
            or parts[part.id].id != part.id
            or (kind.parent is None and part.id != now.id)
            or not 0 <= part.position <= _LAST_POSITION
        ):
            raise ValueError(part.id)
    then = Tree(now.id, now.revision, now.state, parts.values())
    size_project(then.plan())
    return then


def _same(now: Part | None, then: Part | None) -> bool:
    if now and then:
        return now == then or Part.of(now.model(), now.parent_id, now.position) == then
    part = now or then
    assert part is not None
    kind = KINDS[part.kind]
    return now is None and kind.single and kind.editable and part.model() == kind.model()


def restoration(connection: Connection, project_id: str, revision: int) -> Restoration:
    whole = load_tree(connection, project_id, RESTORABLE)
    if not history.has_revision(connection, project_id, revision):
        raise NotFoundError(revision)
    where = ChangeRow.revision > revision, ChangeRow.kind.in_(RESTORABLE)
    entries = history.entries(connection, project_id, *where)
    others = PartRow.project_id == project_id, PartRow.kind.not_in(RESTORABLE)
    on_record = connection.scalars(select(PartRow.id).where(*others)).all()
    try:
        parts = _rewound(whole, entries)
        if not parts.keys().isdisjoint(on_record):
            raise ValueError("an id is taken")
        then = _checked(whole, parts)
    except (InputError, ValueError, LookupError, TypeError, AttributeError):
        raise InputError("history_damaged") from None
    every = sorted((whole.parts | then.parts).values(), key=lambda p: RESTORABLE.index(p.kind))
    pairs = [(whole.parts.get(part.id), then.parts.get(part.id)) for part in every]
    return Restoration(revision, whole, then, [pair for pair in pairs if not _same(*pair)])


def restore(database: Database, project_id: str, revision: int, seen: int, author: str) -> bool:
    """Store the earlier state as a new revision; False if the project is no longer at `seen`."""
    with database.read() as connection:
        wanted = restoration(connection, project_id, revision)
    with changing(database, project_id, author, "restore") as change:
        if not change.revision == wanted.now.revision == seen:
            return False
        change.may_exceed_limits = True
        change.load(now.id for now, _ in wanted.pairs if now)
        for now, then in wanted.pairs:
            if then:
                change.put(then)
            elif now:
                change.drop(now.id)
        if wanted.pairs:
            change.note(str(revision))
    return True
