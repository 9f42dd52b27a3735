"""What the fork server imports once, so that each `kaltplan serve` starts without that cost."""

import contextlib
import gc
import os
import sys

import psycopg  # noqa: F401
import sqlalchemy.dialects.postgresql.psycopg
import sqlalchemy.dialects.sqlite  # noqa: F401
import uvicorn  # noqa: F401

from app.cli import cli
from app.web import api, screens
from app.web.application import routers

for package in (screens, api):
    list(routers(package))
gc.freeze()


def run(arguments, environment):
    os.environ.clear()
    os.environ.update(environment)
    with open(os.devnull, "w") as sys.stdout, contextlib.suppress(KeyboardInterrupt):  # noqa: PTH123
        cli(arguments, prog_name="kaltplan")
