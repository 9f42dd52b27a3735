"""The backup file: gzip over lines of JSON, the same for both engines.

The first line names the format and the schema revision. Each table is an object with its name and
columns, followed by one array a row. The last line holds the SHA-256 of all lines before it.
"""

import base64
import datetime as dt
import gzip
import hashlib
import json
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import IO, Any

from sqlalchemy import Table

from app import __version__
from app.store.kinds import to_json
from app.store.models import now
from app.text.problems import InputError

FORMAT_VERSION = 1
_MARK = b'{"format":"kaltplan-backup",'

Row = dict[str, Any]
_Convert = Callable[[Any], Any]


def _same(value: Any) -> Any:
    return value


CODECS: dict[type, tuple[_Convert, _Convert]] = {
    str: (_same, _same),
    int: (_same, _same),
    float: (_same, _same),
    bool: (_same, _same),
    bytes: (lambda value: base64.b64encode(value).decode(), base64.b64decode),
    dt.date: (dt.date.isoformat, dt.date.fromisoformat),
    dt.datetime: (dt.datetime.isoformat, dt.datetime.fromisoformat),
}
"""To JSON and back, by the Python type of a column."""


def _converted(converters: Sequence[_Convert], values: Iterable[Any]) -> list[Any]:
    pairs = zip(converters, values, strict=True)
    return [None if value is None else convert(value) for convert, value in pairs]


def write_backup(
    out: IO[bytes], revision: str, tables: Iterable[tuple[Table, Iterable[Row]]]
) -> None:
    checksum = hashlib.sha256()
    with gzip.GzipFile("", "wb", compresslevel=6, fileobj=out) as packed:

        def put(value: object) -> None:
            line = f"{to_json(value)}\n".encode()
            checksum.update(line)
            packed.write(line)

        origin = {"kaltplan": __version__, "schema": revision, "created_at": f"{now():%FT%TZ}"}
        put({"format": "kaltplan-backup", "version": FORMAT_VERSION} | origin)
        for table, rows in tables:
            names = table.columns.keys()
            put({"table": table.name, "columns": names})
            encoders = [CODECS[column.type.python_type][0] for column in table.columns]
            for row in rows:
                put(_converted(encoders, (row[name] for name in names)))
        put({"sha256": checksum.hexdigest()})


class BackupReader:
    """Raises `InputError`. What `rows` gives can be trusted only once it has come to its end."""

    def __init__(self, source: IO[bytes], known_revisions: Sequence[str]) -> None:
        self._packed = gzip.GzipFile(fileobj=source, mode="rb")
        self._checksum = hashlib.sha256()
        try:
            start = self._packed.read(len(_MARK))
        except gzip.BadGzipFile:
            start = b""
        except (EOFError, zlib.error):
            raise InputError("backup_damaged") from None
        if start != _MARK:
            raise InputError("backup_foreign")
        head = self._next(start)
        if not (isinstance(head.get("version"), int) and isinstance(head.get("schema"), str)):
            raise InputError("backup_damaged")
        self.revision: str = head["schema"]
        if head["version"] > FORMAT_VERSION or self.revision not in known_revisions:
            raise InputError("backup_newer", version=str(head.get("kaltplan"))[:20])

    def _line(self) -> bytes:
        try:
            return self._packed.readline()
        except (gzip.BadGzipFile, EOFError, zlib.error):
            raise InputError("backup_damaged") from None

    def _next(self, start: bytes = b"") -> Any:
        line = start + self._line()
        self._checksum.update(line)
        try:
            return json.loads(line)
        except (ValueError, RecursionError):
            raise InputError("backup_damaged") from None

    def rows(self, tables: Sequence[Table]) -> Iterator[tuple[Table, Row]]:
        """The backup must hold exactly these tables, with exactly their columns."""
        left = {table.name: table for table in tables}
        expected, entry = self._checksum.hexdigest(), self._next()
        try:
            while "table" in entry:
                table, names = left.pop(entry["table"]), entry["columns"]
                if sorted(names) != sorted(table.columns.keys()):
                    raise InputError("backup_damaged")
                decoders = [CODECS[table.columns[name].type.python_type][1] for name in names]
                while True:
                    expected, entry = self._checksum.hexdigest(), self._next()
                    if not isinstance(entry, list):
                        break
                    yield table, dict(zip(names, _converted(decoders, entry), strict=True))
        except (KeyError, TypeError, ValueError):
            raise InputError("backup_damaged") from None
        if left or entry != {"sha256": expected} or self._line():
            raise InputError("backup_damaged")
