"""Fixtures for real server processes and Chromium."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.support.needs import unavailable
from tests.support.server import Server

LEAN = [
    # Emulating a graphics card costs more than drawing without one.
    "--disable-gpu",
    "--disable-software-rasterizer",
    # Fewer processes, and no new frame for each page of the same site.
    "--in-process-gpu",
    "--disable-site-isolation-trials",
    "--enable-features=NetworkServiceInProcess2,RenderDocument:level/crashed-frame,"
    # Playwright's own, which that switch would replace.
    "CDPScreenshotNewSurface,SkipListAccountsWithoutGaiaCookies",
]


@pytest.fixture
def serve(request):
    """Starts `kaltplan serve` on a database URL; all are stopped after the test."""
    servers = []

    def start(url, wait=True):
        servers.append(Server(url, pdfs="no_pdf" not in request.fixturenames))
        return servers[-1].start(wait)

    yield start
    for started in servers:
        started.kill()


@pytest.fixture
def server(serve, new_database_url):
    return serve(new_database_url("sqlite", migrated=True))


@pytest.fixture(scope="session")
def browser():
    # The headless shell is the same engine without the browser's own windows, and needs less time.
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        unavailable("Chromium is not installed")
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=path, args=LEAN)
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
        context = contexts[-1]
        context.set_default_timeout(30_000)
        context.on("weberror", lambda raised: faults.append(str(raised.error)))
        context.on("console", watch_console)
        context.on("request", lambda sent: server.url in sent.url or faults.append(sent.url))
        return context.new_page()

    yield make
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def page(new_page, server):
    return new_page(server)
