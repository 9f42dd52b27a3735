"""A project into a project file, and a project file into a new project."""

import datetime as dt
import json
import re
from collections import defaultdict
from typing import Any

from pydantic import ValidationError
from sqlalchemy import insert, select

from app.exchange.project_file import (
    FileChange,
    FilePart,
    ProjectFile,
    read_project_file,
    write_project_file,
)
from app.sizing.model import Project, new_id
from app.sizing.section.steps import size_project
from app.store.database import Database
from app.store.files import project_files, store_file
from app.store.kinds import KINDS, Part, to_json
from app.store.models import ChangeRow
from app.store.projects import creating
from app.store.tree import Tree, load_tree
from app.text.problems import InputError


def export_project(database: Database, project_id: str) -> tuple[Project, bytes]:
    with database.read() as connection:
        tree = load_tree(connection, project_id)
        parts = [
            FilePart(
                id=p.id,
                parent_id=p.parent_id,
                kind=p.kind,
                position=p.position,
                fields=json.loads(p.data),
            )
            for p in tree.parts.values()
        ]
        query = select(*(getattr(ChangeRow, name) for name in FileChange.model_fields))
        query = query.where(ChangeRow.project_id == project_id)
        history = [
            FileChange(**row._asdict() | {"old": json.loads(row.old), "new": json.loads(row.new)})
            for row in connection.execute(query.order_by(ChangeRow.revision, ChangeRow.entry))
        ]
        index = ProjectFile(parts=parts, history=history)
        return tree.project, write_project_file(index, project_files(connection, project_id))


def _damaged(where: str) -> InputError:
    return InputError("project_file_damaged", where=where[:80])


class _Renaming:
    """New ids throughout, so that a file can be opened beside the project that it came from."""

    def __init__(self) -> None:
        self._ids: defaultdict[str, str] = defaultdict(new_id)

    def parent(self, parent_id: str | None) -> str | None:
        return None if parent_id is None else self._ids[parent_id]

    def own(self, kind: str, part_id: str, parent_id: str | None) -> str:
        if kind in KINDS and KINDS[kind].single:
            return KINDS[kind].part_id(str(self.parent(parent_id)))
        return self._ids[part_id]


def _part(stored: FilePart, ids: _Renaming) -> Part:
    if stored.kind not in KINDS:
        raise InputError("project_file_newer")
    part_id = ids.own(stored.kind, stored.id, stored.parent_id)
    part = Part(
        part_id, ids.parent(stored.parent_id), stored.kind, stored.position, to_json(stored.fields)
    )
    try:
        return Part.of(part.model(), part.parent_id, part.position)
    except ValidationError as error:
        first = error.errors()[0]
        if first["type"] == "extra_forbidden":
            raise InputError("project_file_newer") from None
        raise _damaged(".".join(map(str, (stored.kind, *first["loc"])))) from None


def _check_tree(parts: list[Part]) -> str:
    """The project's id, if the parts form one project that can be sized."""
    by_id: dict[str | None, Part] = {part.id: part for part in parts}
    roots = [part for part in parts if part.kind == "project"]
    if len(by_id) != len(parts) or len(roots) != 1 or roots[0].parent_id:
        raise _damaged("parts")
    for part in parts:
        parent = by_id.get(part.parent_id)
        if (parent.kind if parent else None) != KINDS[part.kind].parent:
            raise _damaged(f"{part.kind}.parent_id")
    if not any(part.kind == "catalog" for part in parts):
        raise _damaged("catalog")
    size_project(Tree(roots[0].id, 0, "active", parts).plan())
    return roots[0].id


def _history_row(entry: FileChange, ids: _Renaming) -> dict[str, Any]:
    old, new = entry.old, entry.new
    if entry.kind not in (*KINDS, "note"):
        raise InputError("project_file_newer")
    if entry.field[:1] in ("", "@"):
        first, second = (str, int) if entry.field else (int, dict)
        for value in filter(lambda pair: pair is not None or entry.field, (old, new)):
            if not (isinstance(value, list) and list(map(type, value)) == [first, second]):
                raise _damaged("history")
    if entry.field.startswith("@"):
        old, new = ([ids.parent(parent_id), position] for parent_id, position in (old, new))
    at = entry.at.astimezone(dt.UTC).replace(tzinfo=None) if entry.at.tzinfo else entry.at
    return dict(entry) | {
        "at": at,
        "part_id": ids.own(entry.kind, entry.part_id, entry.parent_id),
        "parent_id": ids.parent(entry.parent_id),
        "old": to_json(old),
        "new": to_json(new),
    }


def import_project(database: Database, content: bytes, author: str) -> str:
    """The new project's id. Raises `InputError`, and then nothing is stored."""
    index, files = read_project_file(content)
    ids = _Renaming()
    parts = [_part(stored, ids) for stored in index.parts]
    project_id = _check_tree(parts)
    rows = [_history_row(entry, ids) | {"project_id": project_id} for entry in index.history]
    if len({(row["revision"], row["entry"]) for row in rows}) != len(rows):
        raise _damaged("history")
    revision = max((entry.revision for entry in index.history), default=0)
    with creating(database, parts, author, "open_file", revision) as change:
        if rows:
            change.connection.execute(insert(ChangeRow), rows)
        stored = {store_file(change, file) for file in files}
        for part in parts:
            if missing := set(re.findall(r'digest":"([0-9a-f]{64})"', part.data)) - stored:
                raise _damaged(f"files/{missing.pop()[:12]}")
    return project_id
