"""`kaltplan tender`."""

from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from app.cli.failures import fail, reporting
from app.cli.list_options import ListOptions, is_long, with_list_options
from app.cli.output import check_output, without_collector, write_whole, writing
from app.formats import TenderFormat, offered
from app.text.words import COUNTRIES, Words, words


def _endings() -> str:
    *others, last = (
        one.suffix + ("" if one.countries == COUNTRIES else f" ({', '.join(one.countries)})")
        for one in offered()
    )
    return f"{', '.join(others)} or {last}"


@with_list_options
def tender(
    options: ListOptions,
    output: Annotated[
        Path,
        typer.Option("--output", "-o", metavar="OUT", help=f"Ends in {_endings()}."),
    ],
    context: typer.Context = None,  # type: ignore[assignment]
) -> None:
    """Size a list and write its tender."""
    from app.documents.pdf.process import head_start

    t = words(options.language or "en", options.country)
    known = [one.suffix for one in offered(options.country)]
    chosen = next((one for one in offered() if one.suffix == output.suffix.lower()), None)
    if chosen is None:
        fail(t("command.ending", name=output.name, known=known))
    if options.country not in chosen.countries:
        source = context.get_parameter_source("country") if context else None
        if source is None or source.name != "DEFAULT":
            values = {"suffix": chosen.suffix, "countries": chosen.countries, "known": known}
            fail(t("command.other_country", name=output.name, country=options.country, **values))
        options = replace(options, country=chosen.countries[0])
        t = words(t.language, options.country)
        taken = t("command.country_taken", suffix=chosen.suffix, country=options.country)
        typer.echo(taken, err=True)
    ahead = head_start(long=is_long(options)) if chosen.printed else nullcontext()
    with ahead, without_collector():
        _write(options, output, chosen, t)


def _write(options: ListOptions, output: Path, chosen: TenderFormat, t: Words) -> None:
    from app.cli.list_input import sized_list
    from app.cli.office import read_office
    from app.cli.size_output import total_text
    from app.tender.build import TenderBlockedError, build_tender
    from app.tender.specification import Terms

    with reporting():
        check_output(output, options.file, t)
        office = read_office(options.database)
        sized = sized_list(options, t, office)
        try:
            with writing(output, t, printed=chosen.printed):
                built = build_tender(sized, {}, Terms())
                content = chosen.write(built, letterhead=office.letterhead)
        except TenderBlockedError as error:
            fail(*map(t.problem, error.problems))
        write_whole(output, content)
    total = total_text(sized, t)
    typer.echo(f"{typer.format_filename(output)}: {total}")
