"""Work that each test would otherwise repeat, done once. No test sees another's state by it."""

from functools import cache, partial

import pytest
import sqlalchemy
import typer
from jinja2 import FileSystemBytecodeCache

from app import workers
from app.documents.templating import environment
from tests.support.forks import Forks

PRELOADS = {
    "workbook_worker": ["app.exchange.lists.workbook_worker"],
    "app.exchange.ifc.": ["app.exchange.ifc.extract", "app.exchange.ifc.belonging"],
}


class _Statements(dict):
    """SQLAlchemy's keys begin with the engine's own dialect object; its kind is enough."""

    def get(self, key):
        return super().get((type(key[0]), *key[1:]))

    def __setitem__(self, key, compiled):
        super().__setitem__((type(key[0]), *key[1:]), compiled)


@pytest.fixture(autouse=True, scope="session")
def _built_once(pytestconfig):
    if hasattr(pytestconfig, "cache"):
        folder = pytestconfig.cache.mkdir("templates")
        environment().bytecode_cache = FileSystemBytecodeCache(str(folder))
    options = {"compiled_cache": _Statements()}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("typer.testing._get_command", cache(typer.main.get_command))
        engine = partial(sqlalchemy.create_engine, execution_options=options)
        patch.setattr("app.store.database.create_engine", engine)
        yield


@pytest.fixture(scope="session")
def _forks():
    with Forks(workers.started, PRELOADS) as forks:
        yield forks


@pytest.fixture(autouse=True)
def _forked_readers(request, _forks):
    with pytest.MonkeyPatch.context() as patch:
        if request.path.name != "test_workers.py":
            patch.setattr(workers, "started", _forks.started)
        yield
