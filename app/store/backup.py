"""Backing a database up, and restoring it into either engine, while servers work on it."""

import errno
import os
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import IO

from psycopg.errors import LockNotAvailable
from sqlalchemy import Connection, Table, create_engine, delete, func, insert, literal, select
from sqlalchemy.exc import OperationalError, StatementError

from app.store.backup_format import BackupReader, Row, write_backup
from app.store.damaged import is_damaged, replace_damaged
from app.store.database import Database
from app.store.full_disk import is_disk_full
from app.store.migrate import (
    known_revisions,
    schema_change,
    supported_revision,
    tables_at,
    upgrade,
)
from app.text.problems import InputError

_BATCH_ROWS = 1000
_BATCH_BYTES = 4 * 2**20
_LOCK_SECONDS = 60


def _rows(connection: Connection, table: Table) -> Iterator[Row]:
    has_files = any(column.type.python_type is bytes for column in table.columns)
    query = select(table).execution_options(yield_per=1 if has_files else 100)
    with connection.execute(query) as result:
        yield from map(dict, result.mappings())


def _insert(connection: Connection, rows: Iterable[tuple[Table, Row]]) -> None:
    batch: list[Row] = []
    into, size = None, 0
    for table, row in rows:
        if into is not None and (
            table is not into or len(batch) >= _BATCH_ROWS or size >= _BATCH_BYTES
        ):
            connection.execute(insert(into), batch)
            batch, size = [], 0
        into = table
        batch.append(row)
        size += sum(len(value) for value in row.values() if isinstance(value, str | bytes))
    if into is not None:
        connection.execute(insert(into), batch)


def back_up(database: Database, out: IO[bytes]) -> None:
    """Every table of the database's own schema revision, from one snapshot."""
    with database.read() as connection:
        revision = supported_revision(connection)
        if revision is None:
            raise InputError("database_missing", "database", name=database.label)
        write_backup(out, revision, ((t, _rows(connection, t)) for t in tables_at(revision)))


@contextmanager
def _needing_room(place: object) -> Iterator[None]:
    """A full disk is reported with the place that needs the room."""
    try:
        yield
    except (OSError, OperationalError) as error:
        if not is_disk_full(error):
            raise
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(place)) from error


def _publish(temporary: Path, path: Path) -> None:
    try:
        # Unlike a rename, a link fails if the name has been taken meanwhile.
        os.link(temporary, path)
    except OSError:
        if os.path.lexists(path):
            raise InputError("backup_exists", name=str(path)) from None
        temporary.replace(path)  # The file system has no links.


def back_up_to_file(database: Database, path: Path, *, overwrite: bool = False) -> None:
    """The file appears whole or not at all, and only its owner can read it."""
    if not path.parent.is_dir():
        raise InputError("backup_no_folder", name=str(path.parent))
    if path.exists():
        live = database.is_sqlite and path.samefile(str(database.engine.url.database))
        if live or not path.is_file():
            raise InputError("backup_target", name=str(path))
        if not overwrite:
            raise InputError("backup_exists", name=str(path))
    with _needing_room(path):
        handle, name = tempfile.mkstemp(".partial", f".{path.name}.", path.parent)
    temporary = Path(name)
    try:
        with _needing_room(path), os.fdopen(handle, "wb") as out:
            back_up(database, out)
            out.flush()
            os.fsync(handle)
        if overwrite:
            temporary.replace(path)
        else:
            _publish(temporary, path)
    finally:
        temporary.unlink(missing_ok=True)


def _unpack(reader: BackupReader, scratch: Connection) -> None:
    tables = tables_at(reader.revision)
    upgrade(scratch, reader.revision)
    _empty(scratch, tables)
    try:
        _insert(scratch, reader.rows(tables))
    except OperationalError:
        raise  # A full disk is no fault of the file.
    except (StatementError, OverflowError, UnicodeError):
        raise InputError("backup_damaged") from None
    if scratch.exec_driver_sql("PRAGMA foreign_key_check").first():
        raise InputError("backup_damaged")
    upgrade(scratch)


@contextmanager
def _unpacked(source: IO[bytes]) -> Iterator[Connection]:
    """The backup in a scratch database: checked in full, then migrated to this version."""
    reader = BackupReader(source, known_revisions())
    with tempfile.TemporaryDirectory(prefix="kaltplan-") as folder:
        engine = create_engine(f"sqlite:///{Path(folder) / 'backup.sqlite3'}")
        try:
            with engine.connect() as scratch:
                with _needing_room(f"the unpacked backup in {Path(folder).parent} (TMPDIR)"):
                    _unpack(reader, scratch)
                yield scratch
        finally:
            engine.dispose()


def _empty(connection: Connection, tables: Sequence[Table]) -> None:
    # Not TRUNCATE or DROP: after those, a snapshot that is being read would see empty tables.
    for table in reversed(tables):
        connection.execute(delete(table))


def _hold_writers_off(connection: Connection, tables: Sequence[Table]) -> None:
    """Lock all tables on PostgreSQL; reading goes on.

    It waits long only while it holds no lock, so that no request dies in a deadlock with it.
    """
    names = [connection.dialect.identifier_preparer.format_table(table) for table in tables]
    deadline = time.monotonic() + _LOCK_SECONDS
    while time.monotonic() < deadline:
        try:
            with connection.begin_nested():
                for index, name in enumerate(names):
                    wait_ms = 500 // len(names) if index else 5000
                    connection.exec_driver_sql(f"SET LOCAL lock_timeout = {wait_ms}")
                    connection.exec_driver_sql(f"LOCK TABLE {name} IN EXCLUSIVE MODE")
                connection.exec_driver_sql("SET LOCAL lock_timeout = DEFAULT")
            return
        except OperationalError as error:
            if not isinstance(error.orig, LockNotAvailable):
                raise
            names.insert(0, names.pop(index))
    raise InputError("restore_busy")


def _continue_sequences(connection: Connection, tables: Sequence[Table]) -> None:
    for table in tables:
        if (column := table.autoincrement_column) is not None:
            sequence = func.pg_get_serial_sequence(table.name, column.name)
            connection.execute(select(func.setval(sequence, func.max(column))))


def _fill(database: Database, scratch: Connection, overwrite: bool) -> None:
    tables = tables_at("head")
    with schema_change(database) as connection:
        upgrade(connection)
        if not database.is_sqlite:
            _hold_writers_off(connection, tables)
        probes = (select(literal(1)).select_from(table).limit(1) for table in tables)
        if not overwrite and any(connection.scalar(probe) for probe in probes):
            raise InputError("restore_not_empty", name=database.label)
        _empty(connection, tables)
        _insert(connection, ((table, row) for table in tables for row in _rows(scratch, table)))
        if not database.is_sqlite:
            _continue_sequences(connection, tables)


def restore(
    source: IO[bytes],
    url: str,
    *,
    overwrite: bool = False,
    on_set_aside: Callable[[Path], None] = lambda _: None,
) -> str:
    """All or nothing. The database is opened only for a sound backup. Returns its label.

    A damaged SQLite file is replaced and kept; `on_set_aside` is told where.
    """
    with _unpacked(source) as scratch, closing(Database(url)) as database:
        path = Path(str(database.engine.url.database)).resolve()
        if not (database.is_sqlite and is_damaged(path)):
            _fill(database, scratch, overwrite)
        elif not overwrite:
            raise InputError("restore_onto_damaged", name=str(path))
        else:
            with tempfile.TemporaryDirectory(".partial", f".{path.name}.", path.parent) as folder:
                sound = Path(folder) / "restored.sqlite3"
                address = database.engine.url.set(database=str(sound))
                with closing(Database(address.render_as_string())) as fresh:
                    _fill(fresh, scratch, overwrite)
                on_set_aside(replace_damaged(path, sound))
    return database.label
