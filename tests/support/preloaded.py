"""What the fork server imports once, so that each `kaltplan serve` starts without that cost."""

import contextlib
import gc
import os
import sys

import psycopg  # noqa: F401
import sqlalchemy.dialects.postgresql.psycopg
import sqlalchemy.dialects.sqlite  # noqa: F401
import uvicorn
from fastapi import FastAPI

from app.catalog.catalog import builtin_catalog
from app.cli import cli
from app.documents.templating import environment
from app.sizing.example import example_plan
from app.sizing.section.steps import size_project
from app.store.migrate import known_revisions, tables_at
from app.text.words import words
from app.web import api, screens
from app.web.application import routers
from tests.support.stand_ins import unrendered_pdfs

for package in (screens, api):
    list(routers(package))
for name in environment().list_templates():
    environment().get_template(name)
# Each of these loads modules or data on its first call.
size_project(example_plan(builtin_catalog(), words()))
words().number(1.5)
tables_at(known_revisions()[0])
uvicorn.Config(FastAPI(), log_config=None).load()
gc.freeze()


def run(arguments, variables, pdfs):
    os.environ.clear()
    os.environ.update(variables)
    with (
        open(os.devnull, "w") as sys.stdout,  # noqa: PTH123
        contextlib.suppress(KeyboardInterrupt),
        contextlib.nullcontext() if pdfs else unrendered_pdfs(),
    ):
        cli(arguments, prog_name="kaltplan")
