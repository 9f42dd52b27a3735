"""Databases on both engines, and an in-process client."""

import os
from contextlib import ExitStack, closing

import pytest
import sqlalchemy as sa
from fastapi.testclient import TestClient

from app.store.database import Database
from app.web.application import create_app
from app.web.collector import calm_collector
from app.web.settings import Settings
from tests.support.databases import PostgresDatabases, SqliteFiles
from tests.support.needs import unavailable
from tests.support.stand_ins import cheap_hashes, unrendered_pdfs

pytest_plugins = ["tests.support.tiers", "tests.support.browser", "tests.support.once"]


def pytest_collection_finish():
    calm_collector()


@pytest.fixture(autouse=True, scope="session")
def _no_outside_settings():
    with pytest.MonkeyPatch.context() as patch:
        for name in Settings.model_fields:
            patch.delenv(f"KALTPLAN_{name.upper()}", raising=False)
        yield


@pytest.fixture(autouse=True, scope="session")
def _cheap_hashes():
    with cheap_hashes():
        yield


@pytest.fixture(scope="session")
def postgres():
    """A connection to the server that KALTPLAN_TEST_POSTGRES_URL names."""
    url = sa.make_url(os.environ.get("KALTPLAN_TEST_POSTGRES_URL", "postgresql:///postgres"))
    engine = sa.create_engine(
        url.set(drivername="postgresql+psycopg"), isolation_level="AUTOCOMMIT"
    )
    try:
        connection = engine.connect()
    except sa.exc.OperationalError as error:
        unavailable(f"no PostgreSQL at KALTPLAN_TEST_POSTGRES_URL: {error.orig}")
    yield connection
    connection.close()
    engine.dispose()


@pytest.fixture(scope="session")
def _postgres_databases(postgres):
    with closing(PostgresDatabases(postgres)) as databases:
        yield databases


@pytest.fixture(scope="session")
def _sqlite_files(tmp_path_factory):
    return SqliteFiles(tmp_path_factory.mktemp("sqlite"))


@pytest.fixture
def new_database_url(request, tmp_path, _sqlite_files):
    """Makes a database on "sqlite" or "postgresql", without any table unless `migrated`."""

    def make(engine, migrated=False):
        if engine == "sqlite":
            return _sqlite_files.new(tmp_path, migrated)
        return request.getfixturevalue("_postgres_databases").new(cleanup, migrated)

    with ExitStack() as cleanup:
        yield make


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, new_database_url):
    """Without any table, unless the test also asks for `database` or `office_app`."""
    migrated = not {"database", "office_app"}.isdisjoint(request.fixturenames)
    return new_database_url(request.param, migrated)


@pytest.fixture
def database(database_url):
    with closing(Database(database_url)) as opened:
        yield opened


@pytest.fixture(scope="session")
def _built_apps():
    return []


@pytest.fixture
def app_on(_built_apps):
    """The application on a migrated database. Routes are slow to build, so tests share them."""

    def lend(url):
        settings = Settings(database_url=url)
        if _built_apps:
            app = _built_apps.pop()
            app.state.settings, app.state.database = settings, Database(url)
        else:
            app = create_app(settings)
        assert set(app.state) == {"settings", "database"}, "renew the further state here too"
        cleanup.callback(_built_apps.append, app)
        cleanup.callback(app.state.database.close)
        return app

    with ExitStack() as cleanup:
        yield lend


@pytest.fixture
def office_app(database_url, app_on):
    """The application on each engine."""
    return app_on(database_url)


@pytest.fixture
def client(new_database_url, app_on):
    app = app_on(new_database_url("sqlite", migrated=True))
    with TestClient(app, base_url="http://localhost") as opened:
        yield opened


@pytest.fixture
def no_pdf():
    """Each PDF is its HTML behind a PDF's first line, here and in the test's servers."""
    with unrendered_pdfs():
        yield
