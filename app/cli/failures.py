"""How a command fails: bad input exits with 2, anything else with 1, both with a message."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Annotated, NoReturn

import typer

from app.store.full_disk import is_disk_full
from app.text.problems import InputError
from app.text.words import words

DatabaseOption = Annotated[
    str | None,
    typer.Option(
        metavar="URL",
        help="sqlite:///FILE or postgresql://… Default: KALTPLAN_DATABASE_URL, "
        "else SQLite in your data folder.",
    ),
]


def fail(*lines: str, code: int = 2) -> NoReturn:
    for line in lines:
        typer.echo(f"kaltplan: {line}", err=True)
    raise typer.Exit(code)


def _disk_full(error: OSError) -> str:
    """The message. Output that is still waiting is given up, or it would fail again at exit."""
    try:
        sys.stdout.flush()
    except OSError:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return f"The disk is full. No space is left for {error.filename or 'the output'}."


@contextmanager
def reporting_output() -> Iterator[None]:
    """Around the whole command, for what it prints."""
    try:
        try:
            yield
        finally:
            with suppress(BrokenPipeError):
                sys.stdout.flush()
    except OSError as error:
        if not is_disk_full(error):
            raise
        typer.echo(f"kaltplan: {_disk_full(error)}", err=True)
        sys.exit(1)


@contextmanager
def reporting() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        fail(words("en").problem(error))
    except OSError as error:
        if is_disk_full(error):
            fail(_disk_full(error), code=1)
        fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))


@contextmanager
def reporting_database() -> Iterator[None]:
    """`reporting` for a command that reads the settings and opens the database."""
    from pydantic import ValidationError
    from sqlalchemy.exc import DBAPIError

    try:
        with reporting():
            yield
    except ValidationError as error:
        fail(*(f"KALTPLAN_{str(e['loc'][0]).upper()}: {e['msg']}" for e in error.errors()))
    except DBAPIError as error:
        if is_disk_full(error):
            fail("The database's disk is full. Nothing was changed.", code=1)
        fail(f"The database cannot be used: {error.orig}", code=1)
