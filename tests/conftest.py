"""Databases on both engines, an in-process client, real server processes, and Chromium."""

import os
import secrets
import shutil

import pytest
import sqlalchemy as sa
from fastapi.testclient import TestClient
from playwright.sync_api import sync_playwright

from app.store.migrate import open_database
from app.web.application import create_app
from app.web.settings import Settings
from tests.support.server import Server


def unavailable(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(autouse=True, scope="session")
def _no_outside_settings():
    with pytest.MonkeyPatch.context() as patch:
        for name in Settings.model_fields:
            patch.delenv(f"KALTPLAN_{name.upper()}", raising=False)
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


@pytest.fixture
def new_database_url(request, tmp_path):
    """Makes an empty database on "sqlite" or "postgresql"."""

    def make(engine):
        name = f"kaltplan_test_{secrets.token_hex(6)}"
        if engine == "sqlite":
            return f"sqlite:///{tmp_path / name}.sqlite3"
        admin = request.getfixturevalue("postgres")
        admin.exec_driver_sql(f"CREATE DATABASE {name} ENCODING 'UTF8' TEMPLATE template0")
        request.addfinalizer(lambda: admin.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)"))
        return admin.engine.url.set(database=name).render_as_string(hide_password=False)

    return make


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, new_database_url):
    return new_database_url(request.param)


@pytest.fixture
def database(database_url):
    opened = open_database(database_url)
    yield opened
    opened.close()


@pytest.fixture
def client(new_database_url):
    app = create_app(Settings(database_url=new_database_url("sqlite")))
    with TestClient(app, base_url="http://localhost") as opened:
        yield opened


@pytest.fixture
def serve():
    """Starts `kaltplan serve` on a database URL; all are stopped after the test."""
    servers = []

    def start(url, wait=True):
        servers.append(Server(url))
        return servers[-1].start(wait)

    yield start
    for started in servers:
        started.kill()


@pytest.fixture
def server(serve, new_database_url):
    return serve(new_database_url("sqlite"))


@pytest.fixture(scope="session")
def browser():
    # The headless shell is the same engine without the browser's own windows, and needs less time.
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        unavailable("Chromium is not installed")
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=path)
        yield launched
        launched.close()


@pytest.fixture
def new_page(browser):
    """Opens a page with its own cookies. Script errors and foreign requests fail the test."""
    contexts, faults = [], []

    def watch_console(message):
        if "Content Security Policy" in message.text:
            faults.append(message.text)

    def make(server, width=1440, height=900, **options):
        viewport = {"width": width, "height": height}
        contexts.append(browser.new_context(base_url=server.url, viewport=viewport, **options))
        page = contexts[-1].new_page()
        page.set_default_timeout(30_000)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", watch_console)
        page.on("request", lambda sent: server.url in sent.url or faults.append(sent.url))
        return page

    yield make
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def page(new_page, server):
    return new_page(server)
