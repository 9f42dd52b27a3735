"""Putting the server together."""

import importlib
import pkgutil
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager
from types import ModuleType

from fastapi import APIRouter, Depends, FastAPI

from app import __version__
from app.documents.templating import environment
from app.store.migrate import open_database
from app.web import api, screens
from app.web.access import admit
from app.web.assets import mount_assets
from app.web.errors import install_error_handlers
from app.web.guard import Guard
from app.web.long_downloads import LongDownloads
from app.web.manual.topics import help_link
from app.web.settings import Settings


def routers(package: ModuleType) -> Iterator[APIRouter]:
    for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
        module = importlib.import_module(found.name)
        if "router" in vars(module):
            yield module.router


def create_app(settings: Settings | None = None) -> FastAPI:
    """Open and migrate the database, and build the application on it."""
    settings = settings or Settings()
    database = open_database(settings.database_url)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        yield
        database.close()

    app = FastAPI(
        title="Kaltplan",
        version=__version__,
        openapi_url=None,
        lifespan=lifespan,
        dependencies=[Depends(admit)],
    )
    # FastAPI's own route would pass `admit` by, and its pages load scripts from other origins.
    app.add_api_route("/openapi.json", app.openapi, include_in_schema=False)
    app.state.settings = settings
    app.state.database = database
    environment().globals["help_link"] = help_link
    app.add_middleware(LongDownloads)
    app.add_middleware(Guard, settings=settings)
    install_error_handlers(app)
    mount_assets(app)
    for router in routers(screens):
        app.include_router(router, include_in_schema=False)
    for router in routers(api):
        app.include_router(router, prefix="/api/v1")
    return app
