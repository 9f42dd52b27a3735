"""What the fork server imports once, so that each `kaltplan serve` starts without that cost."""

import contextlib
import gc
import os
import sys
import tempfile

import anyio._backends._asyncio  # noqa: F401
import psycopg  # noqa: F401
import scipy.integrate
import scipy.optimize  # noqa: F401
import sqlalchemy.dialects.postgresql.psycopg
import sqlalchemy.dialects.sqlite  # noqa: F401
import uvicorn
from fastapi.routing import iter_route_contexts

from app.catalog.catalog import builtin_catalog
from app.cli import cli
from app.documents.templating import environment
from app.sizing.example import example_plan
from app.sizing.section.steps import size_project
from app.store.migrate import known_revisions, tables_at
from app.text.words import words
from app.web import application
from app.web.settings import Settings
from tests.support.stand_ins import unrendered_pdfs

_create_app = application.create_app
with tempfile.TemporaryDirectory() as folder:
    _built = _create_app(Settings(database_url=f"sqlite:///{folder}/unused.db"))
    _built.state.database.close()
list(iter_route_contexts(_built.routes))
for name in environment().list_templates():
    environment().get_template(name)
# Each of these loads modules or data on its first call.
size_project(example_plan(builtin_catalog(), words()))
words().number(1.5)
tables_at(known_revisions()[0])
uvicorn.Config(_built, log_config=None).load()
gc.freeze()


def _with_built_routes(settings):
    """FastAPI works out each route on its first use. They hold no state, so they can be shared."""
    app = _create_app(settings)
    app.router.routes[:] = _built.routes
    return app


def run(arguments, variables, pdfs):
    os.environ.clear()
    os.environ.update(variables)
    application.create_app = _with_built_routes
    with (
        open(os.devnull, "w") as sys.stdout,  # noqa: PTH123
        contextlib.suppress(KeyboardInterrupt),
        contextlib.nullcontext() if pdfs else unrendered_pdfs(),
    ):
        cli(arguments, prog_name="kaltplan")
