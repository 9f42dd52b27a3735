"""A project into a project file, and a project file into a new project."""

import datetime as dt
import hashlib
import io
import json
import marshal
import secrets
import tempfile
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from typing import IO, Any

from pydantic import ValidationError
from sqlalchemy import Connection, delete, insert, select
from sqlalchemy.exc import IntegrityError, SQLAlchemyError

from app.exchange.project_file import (
    FileChange,
    FilePart,
    ProjectReader,
    damaged,
    newer,
    refusal,
    write_entries,
)
from app.sizing.model import Project
from app.sizing.section.steps import size_project
from app.store.change import Change, listing
from app.store.database import Database
from app.store.files import project_files, referred_digests, store_file
from app.store.kinds import KINDS, Part, to_json
from app.store.models import ChangeRow, PartRow, ProjectRow, now
from app.store.tree import Tree, load_tree

_BATCH_ROWS = 5000
_BATCH_CHARACTERS = 8 * 2**20
_OPENING = "opening"
"""The state of a project that is not yet stored whole. No list shows it."""
_ABANDONED_AFTER = dt.timedelta(days=1)


def _history(connection: Connection, tree: Tree) -> Generator[FileChange, None, None]:
    """Without the photos that are gone, so that no earlier state asks for their files."""
    query = select(*(getattr(ChangeRow, name) for name in FileChange.model_fields))
    query = query.where(ChangeRow.project_id == tree.id).execution_options(yield_per=200)
    with connection.execute(query.order_by(ChangeRow.revision, ChangeRow.entry)) as rows:
        for row in rows:
            if row.kind != "photo" or row.part_id in tree.parts:
                values = {"old": json.loads(row.old), "new": json.loads(row.new)}
                yield FileChange(**row._asdict() | values)


def _files(connection: Connection, tree: Tree) -> Iterator[tuple[str, bytes]]:
    """All but those of deleted photos."""
    removals = select(ChangeRow.old).filter_by(project_id=tree.id, kind="photo", field="")
    removed = (Part("", None, "photo", 0, old) for old in connection.scalars(removals))
    deleted = referred_digests(removed) - referred_digests(tree.parts.values())
    yield from (file for file in project_files(connection, tree.id) if file[0] not in deleted)


def export_to_file(database: Database, project_id: str, out: IO[bytes]) -> Project:
    """Raises `InputError` rather than write a file that would not open."""
    with database.read() as connection:
        tree = load_tree(connection, project_id)
        parts = (
            FilePart(
                id=p.id,
                parent_id=p.parent_id,
                kind=p.kind,
                position=p.position,
                fields=json.loads(p.data),
            )
            for p in tree.parts.values()
        )
        with closing(_history(connection, tree)) as history:
            write_entries(out, parts, history, _files(connection, tree))
        return tree.project


def export_project(database: Database, project_id: str) -> tuple[Project, bytes]:
    buffer = io.BytesIO()
    return export_to_file(database, project_id, buffer), buffer.getvalue()


class _Renaming:
    """New ids throughout, so that a file can be opened beside the project that it came from."""

    def __init__(self) -> None:
        self._key = secrets.token_bytes(16)

    def _new(self, old_id: str) -> str:
        return hashlib.blake2b(old_id.encode(), digest_size=8, key=self._key).hexdigest()

    def parent(self, parent_id: str | None) -> str | None:
        return None if parent_id is None else self._new(parent_id)

    def own(self, kind: str, part_id: str, parent_id: str | None) -> str:
        if kind in KINDS and KINDS[kind].single:
            return KINDS[kind].part_id(str(self.parent(parent_id)))
        return self._new(part_id)


def _part(stored: FilePart, ids: _Renaming) -> Part:
    if stored.kind not in KINDS:
        raise newer(stored.kind)
    part_id = ids.own(stored.kind, stored.id, stored.parent_id)
    part = Part(
        part_id, ids.parent(stored.parent_id), stored.kind, stored.position, to_json(stored.fields)
    )
    try:
        return Part.of(part.model(), part.parent_id, part.position)
    except ValidationError as error:
        raise refusal(error, stored.kind) from None


def _check_tree(parts: list[Part]) -> str:
    """The project's id, if the parts form one project that can be sized."""
    by_id: dict[str | None, Part] = {part.id: part for part in parts}
    roots = [part for part in parts if part.kind == "project"]
    if len(by_id) != len(parts) or len(roots) != 1 or roots[0].parent_id:
        raise damaged("parts")
    for part in parts:
        parent = by_id.get(part.parent_id)
        if (parent.kind if parent else None) != KINDS[part.kind].parent:
            raise damaged(f"{part.kind}.parent_id")
    if not any(part.kind == "catalog" for part in parts):
        raise damaged("catalog")
    size_project(Tree(roots[0].id, 0, "active", parts).plan())
    return roots[0].id


def _history_row(entry: FileChange, ids: _Renaming) -> dict[str, Any]:
    old, new = entry.old, entry.new
    if entry.kind not in (*KINDS, "note"):
        raise newer(entry.kind)
    if entry.field[:1] in ("", "@"):
        first, second = (str, int) if entry.field else (int, dict)
        for value in filter(lambda pair: pair is not None or entry.field, (old, new)):
            if not (isinstance(value, list) and list(map(type, value)) == [first, second]):
                raise damaged("history")
    if entry.field.startswith("@"):
        old, new = ([ids.parent(parent_id), position] for parent_id, position in (old, new))
    at = entry.at.astimezone(dt.UTC).replace(tzinfo=None) if entry.at.tzinfo else entry.at
    return dict(entry) | {
        "at": at.isoformat(),
        "part_id": ids.own(entry.kind, entry.part_id, entry.parent_id),
        "parent_id": ids.parent(entry.parent_id),
        "old": to_json(old),
        "new": to_json(new),
    }


class _Spool:
    """The history's rows, in batches on disk."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._rows: list[dict[str, Any]] = []
        self._characters = 0
        self._sizes: list[int] = []
        self.revision = 0

    def add(self, row: dict[str, Any]) -> None:
        self._rows.append(row)
        self._characters += len(row["old"]) + len(row["new"])
        self.revision = max(self.revision, row["revision"])
        if len(self._rows) >= _BATCH_ROWS or self._characters >= _BATCH_CHARACTERS:
            self._write()

    def _write(self) -> None:
        if self._rows:
            self._sizes.append(self._file.write(marshal.dumps(self._rows)))
        self._rows, self._characters = [], 0

    def batches(self, project_id: str) -> Iterator[list[dict[str, Any]]]:
        self._write()
        self._file.seek(0)
        for size in self._sizes:
            yield [
                row | {"project_id": project_id, "at": dt.datetime.fromisoformat(row["at"])}
                for row in marshal.loads(self._file.read(size))
            ]


def _store(
    database: Database, parts: list[Part], history: _Spool, files: Iterator[bytes], author: str
) -> None:
    """In many short transactions, so that others can save meanwhile. The last one shows it."""
    project = next(part for part in parts if part.kind == "project").parse(Project)
    head = {"id": project.id, "revision": 0, "changed_at": now(), "changed_by": author}
    with database.write() as connection:
        abandoned = ProjectRow.changed_at < now() - _ABANDONED_AFTER
        connection.execute(delete(ProjectRow).where(ProjectRow.state == _OPENING, abandoned))
        connection.execute(insert(ProjectRow), head | listing(project) | {"state": _OPENING})
    for start in range(0, len(parts), _BATCH_ROWS):
        rows = [p._asdict() | {"project_id": project.id} for p in parts[start:][:_BATCH_ROWS]]
        with database.write() as connection:
            connection.execute(insert(PartRow), rows)
    for rows in history.batches(project.id):
        try:
            with database.write() as connection:
                connection.execute(insert(ChangeRow), rows)
        except IntegrityError:
            raise damaged("history") from None
    for content in files:
        with database.write() as connection:
            store_file(Change(connection, project.id, 0, author, "open_file"), content)
    with database.write() as connection:
        Change(connection, project.id, history.revision, author, "open_file").note(state="active")


def import_from_file(database: Database, source: IO[bytes], author: str) -> str:
    """The new project's id. Raises `InputError`, and then nothing is stored."""
    reader, ids, parts = ProjectReader(source), _Renaming(), []
    with tempfile.TemporaryFile() as scratch:
        history = _Spool(scratch)
        for entry in reader.entries():
            if isinstance(entry, FilePart):
                parts.append(_part(entry, ids))
            else:
                history.add(_history_row(entry, ids))
        project_id = _check_tree(parts)
        if missing := referred_digests(parts).difference(reader.digests):
            raise damaged(f"files/{missing.pop()[:12]}")
        try:
            _store(database, parts, history, reader.files(), author)
        except BaseException:
            # What cannot be removed now stays unseen, and goes when a later file is opened.
            with suppress(SQLAlchemyError), database.write() as connection:
                connection.execute(delete(ProjectRow).filter_by(id=project_id, state=_OPENING))
            raise
    return project_id


def import_project(database: Database, content: bytes, author: str) -> str:
    return import_from_file(database, io.BytesIO(content), author)
