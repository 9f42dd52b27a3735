"""`kaltplan proof`."""

from pathlib import Path
from typing import Annotated

import typer

from app.cli.failures import fail, reporting
from app.cli.list_options import ListOptions, is_long, with_list_options
from app.cli.output import check_output, section_ids, without_collector, write_whole, writing
from app.text.words import Words, words


@with_list_options
def proof(
    options: ListOptions,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="OUT", help="Ends in .pdf.")],
    full: Annotated[bool, typer.Option("--full", help="Work every diameter through.")] = False,
    section: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Print only this section; repeatable."),
    ] = None,
) -> None:
    """Size a list and write its proof."""
    from app.documents.pdf.process import head_start

    t = words(options.language or "en", options.country)
    if output.suffix.lower() != ".pdf":
        fail(t("command.pdf_ending", name=output.name))
    with head_start(long=full or is_long(options)), without_collector():
        _write(options, output, full, section or [], t)


def _write(options: ListOptions, output: Path, full: bool, names: list[str], t: Words) -> None:
    from app.cli.list_input import sized_list
    from app.cli.office import read_office
    from app.cli.size_output import total_text
    from app.documents.proof.document import proof_pdf

    with reporting():
        check_output(output, options.file, t)
        office = read_office(options.database)
        sized = sized_list(options, t, office)
        ids = section_ids(sized, names, t)
        with writing(output, t, printed=True):
            content = proof_pdf(sized, letterhead=office.letterhead, full=full, sections=ids)
        write_whole(output, content)
    typer.echo(f"{typer.format_filename(output)}: {total_text(sized.extract(ids), t)}")
