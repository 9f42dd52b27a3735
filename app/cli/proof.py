"""`kaltplan proof`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.failures import fail, reporting
from app.cli.list_options import ListOptions, is_long, with_list_options
from app.cli.output import check_output, without_collector
from app.cli.progress import progress
from app.text.problems import InputError
from app.text.words import Words, words

if TYPE_CHECKING:
    from app.sizing.section.results import SizedProject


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
    from app.documents.pdf.render import RenderError
    from app.documents.proof.document import proof_pdf

    with reporting():
        check_output(output, options.file, t)
        office = read_office(options.database)
        sized = sized_list(options, t, office)
        ids = section_ids(sized, names, t)
        try:
            with progress(t("command.writing", name=output.name)):
                content = proof_pdf(sized, letterhead=office.letterhead, full=full, sections=ids)
        except RenderError as error:
            fail(t.value(error.message), code=1)
        output.write_bytes(content)
    if ids:
        sized = replace(sized, sections=tuple(s for s in sized.sections if s.section.id in ids))
    typer.echo(f"{typer.format_filename(output)}: {total_text(sized, t)}")


def section_ids(sized: "SizedProject", names: list[str], t: Words) -> set[str]:
    """A name counts however its spaces and capitals are typed."""

    def plain(name: str) -> str:
        return " ".join(name.casefold().replace("−", "-").split())

    sections, ids = [part.section for part in sized.sections], set()
    for name in names:
        named = {section.id for section in sections if plain(section.name) == plain(name)}
        if not named:
            known = [t("command.quoted_name", name=section.name) for section in sections]
            error = InputError("command_unknown", "section", text=name, known=known)
            fail(f"--section: {t.problem(error)}")
        ids |= named
    return ids
