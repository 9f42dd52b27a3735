"""Bringing a database up to this version's schema."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, MetaData, Table, create_engine, func, make_url, select
from sqlalchemy.exc import ArgumentError, DBAPIError

from app.resources import MIGRATIONS
from app.store.database import Database
from app.text.problems import InputError

_SCHEMA_LOCK = int.from_bytes(b"kaltplan", "big")


def _config() -> Config:
    config = Config()
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    return config


@cache
def _revisions() -> tuple[str, ...]:
    return tuple(one.revision for one in ScriptDirectory.from_config(_config()).walk_revisions())


def known_revisions() -> list[str]:
    """This version's schema revisions, the newest first."""
    return list(_revisions())


def current_revision(connection: Connection) -> str | None:
    return MigrationContext.configure(connection).get_current_revision()


@contextmanager
def schema_change(database: Database) -> Iterator[Connection]:
    """A transaction that only one process at a time is in."""
    with database.engine.connect() as connection:
        try:
            if database.is_sqlite:
                # A batch migration drops and remakes a table, which would cascade to its children.
                connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                connection.execute(select(func.pg_advisory_xact_lock(_SCHEMA_LOCK)))
            yield connection
            connection.commit()
        finally:
            connection.invalidate()


def supported_revision(connection: Connection) -> str | None:
    """Refuses a database that a newer version has written."""
    current = current_revision(connection)
    if current is not None and current not in known_revisions():
        raise InputError("database_newer", "database", revision=current)
    return current


def upgrade(connection: Connection, revision: str = "head") -> None:
    if supported_revision(connection) == (_revisions()[0] if revision == "head" else revision):
        return
    config = _config()
    config.attributes["connection"] = connection
    command.upgrade(config, revision)


@cache
def _schema_at(revision: str) -> MetaData:
    engine, metadata = create_engine("sqlite://"), MetaData()
    with engine.connect() as connection:
        upgrade(connection, revision)
        metadata.reflect(connection, only=lambda name, _: name != "alembic_version")
    engine.dispose()
    for table in metadata.tables.values():
        for column in table.columns:
            column.type = column.type.as_generic()
    return metadata


def tables_at(revision: str) -> list[Table]:
    """The tables that the migrations make up to a revision, parents first, for either engine."""
    return _schema_at(revision).sorted_tables


def open_database(url: str) -> Database:
    database = Database(url)
    with schema_change(database) as connection:
        upgrade(connection)
    return database


def _is_our_file(path: Path) -> bool:
    if not path.is_file():
        return False
    query = "SELECT count(*) FROM sqlite_master WHERE name IN ('alembic_version', 'parts')"
    try:
        with closing(sqlite3.connect(path, timeout=30)) as probe:
            return bool(probe.execute(query).fetchone() == (2,))
    except sqlite3.Error as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_NOTADB:
            return False
        raise DBAPIError(query, None, error) from None


def open_unchanged(url: str) -> Database:
    """Neither makes nor migrates the database, nor sets up a file that is not Kaltplan's."""
    try:
        address = make_url(url)
    except (ArgumentError, ValueError):
        raise InputError("database_url", "database") from None
    file = address.database if address.get_backend_name() == "sqlite" else None
    if file and not _is_our_file(Path(file)):
        raise InputError("database_missing", "database", name=file)
    return Database(url)
