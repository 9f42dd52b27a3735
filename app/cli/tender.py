"""`kaltplan tender`."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.failures import fail, reporting
from app.cli.list_options import ListOptions, with_list_options
from app.cli.progress import progress
from app.text.words import Words, words

if TYPE_CHECKING:
    from app.tender.model import Tender

_ENDINGS = (".pdf", ".xlsx", ".x83")


@with_list_options
def tender(
    options: ListOptions,
    output: Annotated[
        Path,
        typer.Option("--output", "-o", metavar="OUT", help="Ends in .pdf, .xlsx or .x83."),
    ],
) -> None:
    """Size a list and write its tender."""
    from app.documents.pdf.process import head_start

    with head_start() if output.suffix.lower() == ".pdf" else nullcontext(), _without_collector():
        _write(options, output)


@contextmanager
def _without_collector() -> Iterator[None]:
    """Nearly all that is imported and read lives to the end, so a search for garbage is wasted."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _write(options: ListOptions, output: Path) -> None:
    from app.cli.list_input import sized_list
    from app.tender.build import TenderBlockedError, build_tender
    from app.tender.specification import Terms

    t = words(options.language or "en", options.country)
    with reporting():
        _check(output, options.file, t)
        sized = sized_list(options, t)
        try:
            with progress(t("command.writing", name=output.name)):
                content = _content(build_tender(sized, {}, Terms()), output.suffix.lower(), t)
        except TenderBlockedError as error:
            fail(*map(t.problem, error.problems))
        output.write_bytes(content)
    total = t("command.total", count=sized.pipe_count, length=sized.length_m)
    typer.echo(f"{typer.format_filename(output)}: {total}")


def _check(output: Path, source: Path, t: Words) -> None:
    if output.suffix.lower() not in _ENDINGS:
        fail(t("command.ending", name=output.name, known=_ENDINGS))
    if not output.parent.is_dir():
        fail(t("command.no_folder", name=str(output.parent)))
    if output.exists() and source.exists() and output.samefile(source):
        fail(t("command.same_file"))


def _content(tender: "Tender", ending: str, t: Words) -> bytes:
    if ending == ".xlsx":
        from app.exchange.workbook.tender import tender_workbook

        return tender_workbook(tender)
    if ending == ".x83":
        from app.exchange.gaeb import x83

        return x83(tender)
    from app.documents.pdf.render import RenderError
    from app.documents.tender import tender_pdf

    try:
        return tender_pdf(tender)
    except RenderError as error:
        fail(t.value(error.message), code=1)
