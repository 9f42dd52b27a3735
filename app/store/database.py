"""Connections to SQLite or PostgreSQL, set up so that both behave alike."""

import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from platformdirs import user_data_path
from sqlalchemy import URL, Connection, create_engine, event, func, make_url, select
from sqlalchemy.exc import ArgumentError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError

from app.text.problems import InputError

_BUSY_SECONDS = 30
# Without these, a connection whose other end has vanished hangs for a quarter of an hour or more.
_POSTGRES_PATIENCE = {
    "connect_timeout": "5",
    "tcp_user_timeout": "20000",
    "keepalives_idle": "10",
    "keepalives_interval": "5",
    "keepalives_count": "2",
}
# A process that vanishes in mid-write must not keep its project locked.
_WRITE_LIMITS = select(
    func.set_config("lock_timeout", f"{_BUSY_SECONDS}s", True),
    func.set_config("idle_in_transaction_session_timeout", "120s", True),
)
_OFFICE_LOCK = int.from_bytes(b"kpoffice", "big")


class NotFoundError(LookupError):
    """The project or part does not exist, or no longer."""


def default_url() -> str:
    return f"sqlite:///{user_data_path('kaltplan', appauthor=False) / 'kaltplan.sqlite3'}"


def _engine_url(text: str) -> URL:
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        raise InputError("database_url", "database") from None
    backend = url.get_backend_name()
    if backend in ("postgresql", "postgres"):
        return url.set(drivername="postgresql+psycopg")
    if backend != "sqlite" or url.database in (None, "", ":memory:"):
        raise InputError("database_url", "database")
    return url


def _prepare_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    # Transactions are begun by hand: the driver would begin them late, and never for DDL.
    connection.isolation_level = None
    deadline = time.monotonic() + _BUSY_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            break
        except sqlite3.OperationalError as error:
            # Changing the journal mode ignores the busy timeout.
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.05)
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA synchronous = FULL")


class Database:
    def __init__(self, url: str) -> None:
        address = _engine_url(url)
        self.is_sqlite = address.get_backend_name() == "sqlite"
        self.label = address.render_as_string(hide_password=True)
        self._writer = threading.Lock()
        if self.is_sqlite:
            Path(str(address.database)).parent.mkdir(parents=True, exist_ok=True)
            self.engine = create_engine(
                address, connect_args={"timeout": _BUSY_SECONDS}, pool_size=10, max_overflow=40
            )
            event.listen(self.engine, "connect", _prepare_sqlite)
        else:
            patience = {k: v for k, v in _POSTGRES_PATIENCE.items() if k not in address.query}
            self.engine = create_engine(
                address,
                pool_pre_ping=True,
                pool_size=10,
                max_overflow=10,
                connect_args=patience | {"client_encoding": "utf8"},
            )

    @contextmanager
    def read(self) -> Iterator[Connection]:
        """A snapshot: all queries in it see the same state."""
        with self.engine.connect() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN")
            else:
                connection.execution_options(isolation_level="REPEATABLE READ")
            yield connection
            connection.commit()

    @contextmanager
    def _turn_to_write(self) -> Iterator[None]:
        """SQLite's own waiting is a sleep that can starve a writer; threads queue here."""
        if not self.is_sqlite:
            yield
            return
        if not self._writer.acquire(timeout=_BUSY_SECONDS):
            raise PoolTimeoutError("the database stays locked")
        try:
            yield
        finally:
            self._writer.release()

    @contextmanager
    def write(self) -> Iterator[Connection]:
        """A transaction: all of it is stored, or none."""
        with self._turn_to_write(), self.engine.begin() as connection:
            if self.is_sqlite:
                # A plain BEGIN fails at once when a read turns into a write, despite the timeout.
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                connection.execute(_WRITE_LIMITS)
            yield connection

    @contextmanager
    def write_alone(self) -> Iterator[Connection]:
        """A transaction that waits for all others of its kind, for rules across rows."""
        with self.write() as connection:
            if not self.is_sqlite:
                connection.execute(select(func.pg_advisory_xact_lock(_OFFICE_LOCK)))
            yield connection

    def close(self) -> None:
        self.engine.dispose()
