"""What the fork server imports once, so that each `kaltplan serve` starts without that cost."""

import contextlib
import gc
import os
import sys

import psycopg  # noqa: F401
import sqlalchemy.dialects.postgresql.psycopg
import sqlalchemy.dialects.sqlite  # noqa: F401
import uvicorn  # noqa: F401

from app.catalog.catalog import builtin_catalog
from app.cli import cli
from app.documents.templating import environment
from app.web import api, screens
from app.web.application import routers

for package in (screens, api):
    list(routers(package))
for name in environment().list_templates():
    environment().get_template(name)
builtin_catalog()
gc.freeze()


def run(arguments, variables):
    os.environ.clear()
    os.environ.update(variables)
    with open(os.devnull, "w") as sys.stdout, contextlib.suppress(KeyboardInterrupt):  # noqa: PTH123
        cli(arguments, prog_name="kaltplan")
