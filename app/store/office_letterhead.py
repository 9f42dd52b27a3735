"""Storing the office's letterhead."""

import datetime as dt
from dataclasses import asdict
from typing import NamedTuple

from sqlalchemy import Connection, delete, insert, select

from app.documents.letterhead import Letterhead
from app.store.catalog.office import StaleError
from app.store.database import Database
from app.store.models import LetterheadRow, now

_ID = "office"


class StoredLetterhead(NamedTuple):
    letterhead: Letterhead
    revision: int = 0
    changed_at: dt.datetime | None = None
    changed_by: str = ""


def stored_letterhead(connection: Connection) -> StoredLetterhead:
    row = connection.execute(select(LetterheadRow.__table__)).first()
    if row is None:
        return StoredLetterhead(Letterhead())
    letterhead = Letterhead(row.name, row.address, row.logo)
    return StoredLetterhead(letterhead, row.revision, row.changed_at, row.changed_by)


def office_letterhead(database: Database) -> Letterhead:
    with database.read() as connection:
        return stored_letterhead(connection).letterhead


def save_letterhead(database: Database, letterhead: Letterhead, seen: int, author: str) -> None:
    """`seen` is the revision that the form showed. Raises `StaleError`."""
    with database.write_alone() as connection:
        stored = stored_letterhead(connection)
        if stored.letterhead == letterhead:
            return
        if stored.revision != seen:
            raise StaleError
        stamp = {"id": _ID, "revision": seen + 1, "changed_at": now(), "changed_by": author}
        connection.execute(delete(LetterheadRow))
        connection.execute(insert(LetterheadRow).values(**asdict(letterhead), **stamp))
