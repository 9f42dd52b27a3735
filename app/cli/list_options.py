"""The options that the commands on a list share."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, TypeAlias

import typer

from app.text.words import Country, Language

# Repeated here, so that the help needs no catalogue and appears at once.
Service: TypeAlias = Literal["chilled", "drinking_cold", "heating", "changeover"]
EnergyRule: TypeAlias = Literal["guide", "legal", "none"]


def _fills(text: str, metavar: str | None = None, *names: str) -> Any:
    return typer.Option(
        *names, help=text, metavar=metavar, rich_help_panel="Where the list is silent"
    )


def _reads(text: str, metavar: str | None = None) -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel="Where the list is ambiguous")


def _year(text: str, metavar: str) -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel="A climate year")


def _project(text: str, metavar: str | None = None) -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel="The project")


@dataclass(frozen=True)
class ListOptions:
    file: Annotated[
        Path,
        typer.Argument(
            metavar="LIST", help="CSV, TSV, XLSX, XLS, ODS or IFC; - is standard input."
        ),
    ]
    medium_c: Annotated[str | None, _fills("Medium temperature in °C.", "T")] = None
    ambient_c: Annotated[str | None, _fills("Air temperature in °C.", "T")] = None
    rh_percent: Annotated[str | None, _fills("Relative humidity in %.", "P")] = None
    nominal_sd_m: Annotated[
        str | None, _fills("The barrier's s_d. Default: 100 if the material needs one.", "M")
    ] = None
    jacket: Annotated[
        str | None, _fills("A catalogue key. Default: by material and placement.", "J")
    ] = None
    material: Annotated[
        str | None, _fills("A catalogue key. Default: pir if cold, mineral wool if warm.", "KEY")
    ] = None
    barrier: Annotated[str | None, _fills("A catalogue key, in place of an s_d.", "KEY")] = None
    series: Annotated[str | None, _fills("A catalogue key. Default: steel_welded.", "KEY")] = None
    place: Annotated[str | None, _fills("visible, ceiling, cavity, outdoors, …", "KEY")] = None
    hours_per_year: Annotated[str | None, _fills("Operating hours. Default: 8760.", "H")] = None
    cooled: Annotated[
        bool | None,
        _fills(
            "Whether the cold costs energy. Default: by service.", None, "--cooled/--not-cooled"
        ),
    ] = None

    sheet: Annotated[list[str] | None, _reads("Take this sheet; repeatable.", "NAME")] = None
    encoding: Annotated[str | None, _reads("Of a text file, such as cp1250.", "NAME")] = None
    header_row: Annotated[int | None, _reads("The header's row; 0 if there is none.", "N")] = None
    column: Annotated[
        list[str] | None,
        _reads("By letter or heading, such as C=dn, Länge=length_m:mm or F=ignore.", "COLUMN=ROLE"),
    ] = None
    decimal_mark: Annotated[Literal[".", ","] | None, _reads("Settles 1.240 and 1,240.")] = None
    system: Annotated[list[str] | None, _reads("Take this system; repeatable.", "NAME")] = None
    skip_row: Annotated[
        list[str] | None, _reads("Leave this row out; repeatable.", "[SHEET:]N")
    ] = None

    name: Annotated[str | None, _project("Default: the list's file name.", "TEXT")] = None
    language: Annotated[
        Language | None, _project("Default: de for a document, en for the table.")
    ] = None
    country: Annotated[Country, _project("Sets the legal minimums, currency and VAT.")] = "CH"
    altitude_m: Annotated[str, _project("Above sea level.", "M")] = "0"

    service: Annotated[Service | None, _fills("Default: by temperature and name.")] = None
    energy_rule: Annotated[
        EnergyRule | None, _fills("Step 3. Default: by service, material and country.")
    ] = None
    mean_ambient_c: Annotated[
        str | None, _fills("Mean air temperature in °C, for the energy.", "T")
    ] = None
    take_thickness: Annotated[
        bool,
        typer.Option(
            "--take-thickness",
            help="Take the list's thicknesses as set, but none under its floor.",
            rich_help_panel="Where the list is ambiguous",
        ),
    ] = False

    all_sheets: Annotated[
        bool,
        typer.Option(
            "--all-sheets",
            help="Take every sheet that is a pipe list.",
            rich_help_panel="Where the list is ambiguous",
        ),
    ] = False
    hidden_rows: Annotated[
        Literal["take", "leave"] | None, _reads("Rows that are hidden, filtered or collapsed.")
    ] = None
    struck_rows: Annotated[
        Literal["take", "leave"] | None, _reads("Rows that are struck through.")
    ] = None
    answer: Annotated[
        list[str] | None, _reads("Answers a question on the list; repeatable.", "KEY=VALUE")
    ] = None
    database: Annotated[
        str | None,
        _project("Take the office's catalogue and letterhead from it. Default: none.", "URL"),
    ] = None

    climate_year: Annotated[
        Path | None, _year("Hourly weather or a logger's file, for all cold pipes.", "FILE")
    ] = None
    wet_hours: Annotated[str | None, _year("The hours for which a pipe may be wet.", "N")] = None
    room_c: Annotated[
        str | None, _year("Least temperature in °C of a room aired with the file's air.", "T")
    ] = None


def with_list_options(command: Callable[..., None]) -> Callable[..., None]:
    """Shows Typer the fields of `ListOptions` in place of the command's first parameter."""
    shared = inspect.signature(ListOptions).parameters
    first, *rest = shared.values()
    own = list(inspect.signature(command).parameters.values())[1:]
    parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in (first, *own, *rest)]

    def run(**given: Any) -> None:
        command(ListOptions(**{name: given.pop(name) for name in shared}), **given)

    run.__name__, run.__doc__ = command.__name__, command.__doc__
    run.__annotations__ = {p.name: p.annotation for p in parameters}
    vars(run)["__signature__"] = inspect.Signature(parameters)
    return run


def is_long(options: ListOptions) -> bool:
    """A guess before the list is read: some hundred pipes make a document that is split."""
    try:
        return options.file.stat().st_size > 20_000
    except OSError:
        return False
