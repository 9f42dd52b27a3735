"""Scratch databases. A migrated one is a copy, which costs less than migrating."""

import secrets
import shutil
from contextlib import ExitStack, suppress

import psycopg

from app.store.migrate import open_database
from app.store.models import Base

# A copy has its template's ids. They differ for whatever has been made or changed since.
_SCHEMA = """
    SELECT oid::text || relname || xmin::text FROM pg_class WHERE oid >= 16384
    UNION ALL SELECT oid::text FROM pg_trigger
    UNION ALL SELECT oid::text FROM pg_constraint WHERE oid >= 16384
    UNION ALL SELECT attname::text FROM pg_attribute WHERE attrelid >= 16384
    UNION ALL SELECT version_num FROM alembic_version
    ORDER BY 1
"""
_OTHERS = """
    SELECT count(*) FROM pg_stat_activity
    WHERE datname = current_database() AND pid <> pg_backend_pid()
    AND backend_type = 'client backend'
"""


def _name():
    return f"kaltplan_test_{secrets.token_hex(6)}"


def _alone(connection):
    return connection.execute(_OTHERS).fetchone() == (0,)


class SqliteFiles:
    def __init__(self, folder):
        self._template = folder / "migrated.sqlite3"
        open_database(f"sqlite:///{self._template}").close()

    def new(self, folder, migrated):
        path = folder / f"{_name()}.sqlite3"
        if migrated:
            shutil.copyfile(self._template, path)
        return f"sqlite:///{path}"


class PostgresDatabases:
    """A migrated database that a test leaves with the same tables is emptied for the next one.

    Making and dropping one takes longer than most tests.
    """

    def __init__(self, admin):
        self._admin, self._cleanup, self._spare = admin, ExitStack(), []
        self._template = self._create("template0")
        self._cleanup.callback(self._drop, self._template)
        open_database(self._url(self._template)).close()
        with self._connected(self._template) as connection:
            self._schema = connection.execute(_SCHEMA).fetchall()

    def _create(self, template):
        name = _name()
        self._admin.exec_driver_sql(f"CREATE DATABASE {name} ENCODING 'UTF8' TEMPLATE {template}")
        return name

    def _drop(self, name):
        self._admin.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")

    def _url(self, name):
        return self._admin.engine.url.set(database=name).render_as_string(hide_password=False)

    def _connected(self, name):
        return psycopg.connect(self._url(name).replace("+psycopg", "", 1), autocommit=True)

    def _take_back(self, name):
        with suppress(psycopg.Error), self._connected(name) as connection:
            connection.execute("SET lock_timeout = '100ms'")
            if connection.execute(_SCHEMA).fetchall() == self._schema and _alone(connection):
                tables = reversed(Base.metadata.sorted_tables)
                connection.execute(";".join(f"DELETE FROM {table.name}" for table in tables))
                self._spare.append(name)
                return
        self._drop(name)

    def new(self, cleanup, migrated):
        if migrated:
            name = self._spare.pop() if self._spare else self._create(self._template)
        else:
            name = self._create("template0")
        cleanup.callback(self._take_back if migrated else self._drop, name)
        return self._url(name)

    def close(self):
        for name in self._spare:
            self._drop(name)
        self._cleanup.close()
