"""Going back in a project's history. That is itself a change, so it can be taken back too."""

import json
from collections.abc import Iterable
from typing import Any

from app.store import history
from app.store.change import PLACEMENT, Change
from app.store.editing import Checker
from app.store.history import Entry
from app.store.kinds import KINDS, Part, read_path, to_json, with_path
from app.store.models import ChangeRow
from app.text.problems import InputError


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
    return part._replace(data=to_json(with_path(_raw(part), entry.field, entry.old)))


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
    _take_back(change, reversed(wanted))
