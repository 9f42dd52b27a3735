"""`kaltplan site-list`."""

from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from app.cli.failures import fail, reporting
from app.cli.list_options import ListOptions, is_long, with_list_options
from app.cli.output import check_output, section_ids, without_collector, write_whole, writing
from app.text.problems import InputError
from app.text.words import Words, words

_ENDINGS = (".pdf", ".xlsx")


@with_list_options
def site_list(
    options: ListOptions,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="OUT", help="Ends in .pdf or .xlsx.")
    ],
    clearance_mm: Annotated[
        str | None,
        typer.Option(metavar="MM", help="Free round the finished insulation; 100 unless given."),
    ] = None,
    section: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="List only this section; repeatable."),
    ] = None,
) -> None:
    """Size a list and write the list for the fitters."""
    from app.documents.pdf.process import head_start

    t = words(options.language or "en", options.country)
    if output.suffix.lower() not in _ENDINGS:
        fail(t("command.ending", name=output.name, known=_ENDINGS))
    clearance = _clearance(clearance_mm, t)
    printed = output.suffix.lower() == ".pdf"
    with head_start(long=is_long(options)) if printed else nullcontext(), without_collector():
        _write(options, output, clearance, section or [], t)


def _clearance(text: str | None, t: Words) -> float:
    from app.sizing.model import GUIDE_CLEARANCE_MM, Project
    from app.text.fields import field_spec

    if text is None:
        return GUIDE_CLEARANCE_MM
    try:
        return float(field_spec(Project, "clearance_mm").parse(text))
    except InputError as error:
        fail(f"--clearance-mm: {t.problem(error)}")


def _write(
    options: ListOptions, output: Path, clearance_mm: float, names: list[str], t: Words
) -> None:
    from app.cli.list_input import sized_list
    from app.cli.office import read_office
    from app.cli.size_output import total_text
    from app.documents.site_list import site_list_pdf
    from app.exchange.workbook.site_list import site_list_xlsx
    from app.tender.build import build_tender, tender_problems
    from app.tender.site_list import site_list as build_site_list
    from app.tender.specification import Terms

    with reporting():
        check_output(output, options.file, t)
        office = read_office(options.database)
        sized = sized_list(options, t, office)
        project = sized.project.model_copy(update={"clearance_mm": clearance_mm})
        sized, ids = replace(sized, project=project), section_ids(sized, names, t)
        draft = None if tender_problems(sized) else build_tender(sized, {}, Terms())
        site = build_site_list(sized, draft=draft, sections=ids)
        printed = output.suffix.lower() == ".pdf"
        with writing(output, t, printed=printed):
            if printed:
                content = site_list_pdf(site, letterhead=office.letterhead)
            else:
                content = site_list_xlsx(site)
        write_whole(output, content)
    typer.echo(f"{typer.format_filename(output)}: {total_text(sized.extract(ids), t)}")
