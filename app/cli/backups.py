"""`kaltplan backup` and `kaltplan restore`."""

import sys
from contextlib import closing, nullcontext
from pathlib import Path
from typing import Annotated

import typer

from app.cli.failures import DatabaseOption, reporting_database
from app.text.problems import InputError


def backup(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Or - for standard output.")],
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace FILE.")] = False,
    database: DatabaseOption = None,
) -> None:
    """Write the whole database into one file. The office can go on working."""
    from app.store.backup import back_up, back_up_to_file
    from app.store.migrate import open_unchanged
    from app.web.settings import Settings

    with (
        reporting_database(),
        closing(open_unchanged(database or Settings().database_url)) as opened,
    ):
        if str(file) != "-":
            back_up_to_file(opened, file, overwrite=overwrite)
            typer.echo(f"Backed up {opened.label} to {file}.")
        elif sys.stdout.isatty():
            raise InputError("backup_terminal")
        else:
            back_up(opened, sys.stdout.buffer)
            sys.stdout.buffer.flush()


def _say_set_aside(path: Path) -> None:
    typer.echo(f"The old database was damaged and is kept as {path}. Restart any running server.")


def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Or - for standard input.")],
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace all that the database holds.")
    ] = False,
    database: DatabaseOption = None,
) -> None:
    """Fill a database, SQLite or PostgreSQL, from a backup of either."""
    from app.store import backup
    from app.web.settings import Settings

    with (
        reporting_database(),
        nullcontext(sys.stdin.buffer) if str(file) == "-" else file.open("rb") as source,
    ):
        url = database or Settings().database_url
        label = backup.restore(source, url, overwrite=overwrite, on_set_aside=_say_set_aside)
    typer.echo(f"Restored the backup into {label}.")
