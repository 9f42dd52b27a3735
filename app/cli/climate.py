"""`kaltplan climate`, and the climate year of the commands on a list."""

import json
import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.failures import fail, reporting
from app.text.problems import InputError
from app.text.words import Language, Words, words

if TYPE_CHECKING:
    from app.catalog.years import ClimateYear


def climate(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            help="A reference year, EPW, station data or a logger's table; - is standard input.",
        ),
    ],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON for scripts.")] = False,
    language: Annotated[Language, typer.Option(help="Of the text and the messages.")] = "en",
) -> None:
    """Show what a climate file holds: period, gaps, means and extremes."""
    from app.exchange.climate import summarise_year

    t = words(language)
    with reporting():
        summary = summarise_year(year_in(file, t))
    for warning in summary.warnings:
        typer.echo(f"{t('level.warning')}: {t.value(warning)}", err=True)
    if as_json:
        fields = {k: round(v, 2) if isinstance(v, float) else v for k, v in asdict(summary).items()}
        form = "%Y-%m-%dT%H:%M" if summary.dated else "--%m-%dT%H:%M"
        fields |= {"first": f"{summary.first:{form}}", "last": f"{summary.last:{form}}"}
        typer.echo(json.dumps(fields))
        return
    facts = {t.value(label): t.value(text) for label, text in summary.facts}
    for label, text in facts.items():
        typer.echo(f"{label:{max(map(len, facts))}}  {text}")


def year_in(file: Path, t: Words) -> "ClimateYear":
    """Remarks go to standard error. Exits with 2 if the file is refused."""
    from app.exchange.climate import MOST_MB, read_year
    from app.exchange.containers import MEGABYTE

    try:
        if str(file) == "-":
            content = sys.stdin.buffer.read(MOST_MB * MEGABYTE + 1)
        elif (size := file.stat().st_size / MEGABYTE) > MOST_MB:
            raise InputError("file_too_large", size=size, most=MOST_MB)
        else:
            with file.open("rb") as opened:
                content = opened.read(MOST_MB * MEGABYTE + 1)
        reading = read_year(content, file.name)
    except InputError as error:
        fail(f"{file}: {t.problem(error)}")
    for remark in reading.remarks:
        line = f"{t(f'level.{remark.level}')}: {reading.year.file_name}: {t.value(remark.message)}"
        typer.echo(line, err=True)
    return reading.year
