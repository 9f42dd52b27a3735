"""Bringing a database up to this version's schema."""

from collections.abc import Iterator
from contextlib import contextmanager

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, func, select

from app.resources import MIGRATIONS
from app.store.database import Database
from app.text.problems import InputError

_SCHEMA_LOCK = int.from_bytes(b"kaltplan", "big")


def _config() -> Config:
    config = Config()
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    return config


def known_revisions() -> list[str]:
    """This version's schema revisions, the newest first."""
    return [script.revision for script in ScriptDirectory.from_config(_config()).walk_revisions()]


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


def upgrade(connection: Connection, revision: str = "head") -> None:
    """Refuses a database that a newer version has written."""
    current = current_revision(connection)
    if current is not None and current not in known_revisions():
        raise InputError("database_newer", "database", revision=current)
    config = _config()
    config.attributes["connection"] = connection
    command.upgrade(config, revision)


def open_database(url: str) -> Database:
    database = Database(url)
    with schema_change(database) as connection:
        upgrade(connection)
    return database
