"""How a command fails: bad input exits with 2, anything else with 1, both with a message."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, NoReturn

import typer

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


@contextmanager
def reporting() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        fail(words("en").problem(error))
    except OSError as error:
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
        fail(f"The database cannot be used: {error.orig}", code=1)
