"""`kaltplan annotate`."""

from pathlib import Path
from typing import Annotated

import typer

from app.cli.failures import fail, reporting
from app.cli.list_options import ListOptions, with_list_options
from app.cli.output import check_output, write_whole, writing
from app.cli.progress import progress
from app.text.problems import InputError
from app.text.words import Words, words


@with_list_options
def annotate(
    options: ListOptions,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="OUT", help="Ends in .ifc.")],
    coverings: Annotated[
        bool, typer.Option("--coverings", help="Also draw the insulation of straight segments.")
    ] = False,
) -> None:
    """Size an IFC model and write it again with its insulation.

    Here LIST is the model, plain or zipped; a pipe list will not do.
    """
    t = words(options.language or "en", options.country)
    if output.suffix.lower() != ".ifc":
        fail(t("command.ifc_ending", name=output.name))
    with reporting():
        check_output(output, options.file, t, "command.same_model")
        try:
            _write(options, output, coverings, t)
        except InputError as error:
            fail(f"{options.file}: {t.problem(error)}")


def _write(options: ListOptions, output: Path, coverings: bool, t: Words) -> None:
    from app.cli.list_input import list_content, sized_list
    from app.cli.office import read_office
    from app.exchange.ifc.annotate import annotated, without_covering
    from app.exchange.ifc.matching import match, tags_by_reason
    from app.exchange.ifc.process import read_model
    from app.exchange.ifc.rows import model_table

    with reporting():
        office = read_office(options.database)
    with progress(t("command.reading", name=options.file.name)):
        content = list_content(options)
        model = read_model(content)
    sized = sized_list(options, t, office, [model_table(model)])
    matching, in_model = match(model, sized), words(sized.project.language, options.country)
    with writing(output, t):
        write_whole(output, annotated(content, matching, in_model, coverings=coverings))
    for reason, tags in tags_by_reason(matching.unmatched, t).items():
        typer.echo(t("command.unmatched", tags=tags, reason=reason), err=True)
    count = len(matching.segments)
    total = t("command.annotated", count=count, all=matching.total)
    if coverings:
        if bare := [one.tag for one in without_covering(matching)]:
            typer.echo(t("command.no_covering", tags=bare), err=True)
        total += ", " + t("command.coverings", count=count - len(bare))
    typer.echo(f"{typer.format_filename(output)}: {total}")
