"""Scratch databases. A migrated one is a copy, which costs less than migrating."""

import secrets
import shutil
from contextlib import ExitStack

from app.store.migrate import open_database


def _name():
    return f"kaltplan_test_{secrets.token_hex(6)}"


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
    def __init__(self, admin):
        self._admin, self._cleanup = admin, ExitStack()
        self._template = self._create("template0", self._cleanup)
        open_database(self._url(self._template)).close()

    def _create(self, template, cleanup):
        name, run = _name(), self._admin.exec_driver_sql
        run(f"CREATE DATABASE {name} ENCODING 'UTF8' TEMPLATE {template}")
        cleanup.callback(run, f"DROP DATABASE {name} WITH (FORCE)")
        return name

    def _url(self, name):
        return self._admin.engine.url.set(database=name).render_as_string(hide_password=False)

    def new(self, cleanup, migrated):
        return self._url(self._create(self._template if migrated else "template0", cleanup))

    def close(self):
        self._cleanup.close()
