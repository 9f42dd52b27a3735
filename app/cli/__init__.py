"""The `kaltplan` command. Each subcommand imports what it needs only when it runs."""

from typing import Annotated

import typer

from app import __version__
from app.cli import annotate, backups, climate, proof, serve, site_list, size, tender, users
from app.cli.failures import reporting_output

cli = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
cli.command()(serve.serve)
cli.add_typer(users.users, name="user")
cli.command()(backups.backup)
cli.command()(backups.restore)
cli.command()(size.size)
cli.command()(tender.tender)
cli.command()(proof.proof)
cli.command()(site_list.site_list)
cli.command()(climate.climate)
cli.command()(annotate.annotate)


@cli.callback(invoke_without_command=True)
def kaltplan(
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Size the insulation of cold pipes, and print the tender and the proof."""
    if version:
        typer.echo(f"kaltplan {__version__}")
        raise typer.Exit


def main() -> None:
    with reporting_output():
        cli(prog_name="kaltplan")
