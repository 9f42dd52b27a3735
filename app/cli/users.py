"""`kaltplan user`."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.failures import DatabaseOption, reporting_database
from app.text.problems import InputError

if TYPE_CHECKING:
    from app.store.database import Database

users = typer.Typer(no_args_is_help=True, help="Manage accounts.")

FromStdin = Annotated[
    bool, typer.Option("--password-stdin", help="Read the password from standard input.")
]


@contextmanager
def _opened(url: str | None) -> Iterator["Database"]:
    from app.store.migrate import open_database
    from app.web.settings import Settings

    with reporting_database():
        database = open_database(url or Settings().database_url)
        try:
            yield database
        finally:
            database.close()


def _password(from_stdin: bool) -> str:
    if from_stdin:
        return sys.stdin.readline().rstrip("\r\n")
    return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))


@users.command()
def add(
    name: str,
    role: Annotated[str, typer.Option(metavar="admin|planner|reader")],
    password_stdin: FromStdin = False,
    database: DatabaseOption = None,
) -> None:
    """Add an account. From the first one on, everybody has to sign in."""
    from app.store import accounts

    with _opened(database) as opened:
        account = accounts.add_account(opened, name, role, _password(password_stdin))
    typer.echo(f"Added {account.name} as {account.role}.")


@users.command()
def password(name: str, password_stdin: FromStdin = False, database: DatabaseOption = None) -> None:
    """Set an account's password and end its sign-ins."""
    from app.store import accounts

    with _opened(database) as opened:
        with opened.read() as connection:
            account = accounts.find_account(connection, name)
        if account is None:
            raise InputError("unknown_account", name=name)
        accounts.set_password(opened, account.id, _password(password_stdin))
    typer.echo(f"Set the password of {account.name}.")


@users.command("list")
def list_users(database: DatabaseOption = None) -> None:
    """List the accounts with their roles."""
    from app.store import accounts

    with _opened(database) as opened, opened.read() as connection:
        for account in accounts.list_accounts(connection):
            typer.echo(
                f"{account.name}\t{account.role}\t{'active' if account.active else 'locked'}"
            )
