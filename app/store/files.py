"""A project's files. They are only ever added: the history may still refer to any of them."""

import hashlib
import re
from collections.abc import Iterable, Iterator

from sqlalchemy import Connection, insert, literal, select

from app.store.change import Change
from app.store.database import NotFoundError
from app.store.kinds import Part
from app.store.models import FileRow


def store_file(change: Change, content: bytes) -> str:
    """Returns the digest under which `read_file` finds it."""
    key = {"project_id": change.project_id, "digest": hashlib.sha256(content).hexdigest()}
    if change.connection.scalar(select(FileRow.digest).filter_by(**key)) is None:
        change.connection.execute(insert(FileRow), key | {"content": content})
    return key["digest"]


def read_file(connection: Connection, project_id: str, digest: str) -> bytes:
    query = select(FileRow.content).filter_by(project_id=project_id, digest=digest)
    content = connection.scalar(query)
    if content is None:
        raise NotFoundError(digest)
    return content


def project_files(connection: Connection, project_id: str) -> Iterator[tuple[str, bytes]]:
    """Digest and content, one file in memory at a time."""
    digests = select(FileRow.digest).filter_by(project_id=project_id).order_by(FileRow.digest)
    for digest in connection.scalars(digests).all():
        yield digest, read_file(connection, project_id, digest)


def referred_digests(parts: Iterable[Part]) -> set[str]:
    """A part refers to a file by a field whose name ends in `digest`."""
    return {found for part in parts for found in re.findall(r'digest":"([0-9a-f]{64})"', part.data)}


def copy_files(change: Change, source_id: str, parts: Iterable[Part]) -> None:
    """Give a new project those files of another that its parts refer to."""
    if digests := referred_digests(parts):
        rows = select(literal(change.project_id), FileRow.digest, FileRow.content).where(
            FileRow.project_id == source_id, FileRow.digest.in_(digests)
        )
        change.connection.execute(
            insert(FileRow).from_select(["project_id", "digest", "content"], rows)
        )
