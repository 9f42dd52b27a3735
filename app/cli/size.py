"""`kaltplan size`."""

from typing import Annotated

import typer

from app.cli.failures import reporting
from app.cli.list_options import ListOptions, with_list_options
from app.text.words import words


@with_list_options
def size(
    options: ListOptions,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON for scripts.")] = False,
) -> None:
    """Size every pipe of a list."""
    from app.cli.list_input import sized_list
    from app.cli.size_output import json_text, table_text

    t = words(options.language or "en", options.country)
    with reporting():
        sized = sized_list(options, t)
    typer.echo(json_text(sized).encode() if as_json else table_text(sized, t))
