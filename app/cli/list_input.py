"""From a command's options to a sized project, with everything else on standard error."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, get_args

import typer

from app.catalog.catalog import Catalog, pick
from app.catalog.entries import Place
from app.cli.climate import year_in
from app.cli.failures import fail
from app.cli.list_options import ListOptions
from app.cli.list_sheets import named_sheets, skipped_rows
from app.cli.office import Office, read_office
from app.cli.progress import progress
from app.exchange.containers import MEGABYTE
from app.exchange.lists.book import Book, BookReading
from app.exchange.lists.choices import ROLES, UNITS, Choices, Fill, YearChoice
from app.exchange.lists.files import read_tables
from app.exchange.lists.header import find_header
from app.exchange.lists.result import Reading
from app.exchange.lists.table import Table, column_letter
from app.exchange.lists.thicknesses import listed_by_pipe, with_listed_set
from app.sizing.model import Plan, Project
from app.sizing.section.results import SizedProject
from app.sizing.section.steps import size_entry
from app.text.fields import field_spec, validated
from app.text.problems import InputError
from app.text.words import Words

_YEAR_KEY = "file"
_MOST_LINES = 100
_MOST_NAMED = 8
_MOST_READ_MB = 200
_NUMBERS = (
    "medium_c",
    "ambient_c",
    "rh_percent",
    "nominal_sd_m",
    "hours_per_year",
    "mean_ambient_c",
)
_LIKELY_ROLES = {
    "list_unread_temperature": "medium_c",
    "list_unread_humidity": "rh_percent",
    "list_unread_length": "length_m",
    "list_unread_count": "ROLE",
}
_HINTS = {
    "list_hidden_rows": "--hidden-rows take|leave",
    "list_struck_rows": "--struck-rows take|leave",
    "list_sheets_list": "--all-sheets, --sheet",
    "list_sheets_doubtful": "--sheet",
    "list_summary_taken": "--sheet",
    "ambiguous_number": "--decimal-mark",
    "list_length_unit": "--column COLUMN=length_m:UNIT",
    "list_no_header": "--header-row, --column",
    "list_no_size_column": "--column",
    "list_return_only": "--column",
    "list_pick_systems": "--system",
    "list_copper_inches": "--column COLUMN=outer_diameter_mm",
    "list_mixed_inches": "--column COLUMN=outer_diameter_mm, --series",
    "list_no_dn": "--series, --column",
}


def sized_list(
    options: ListOptions, t: Words, office: Office | None = None, tables: Sequence[Table] = ()
) -> SizedProject:
    """Exits with 2 unless every row is understood. `office` and `tables` save reading again."""
    catalog = (office or read_office(options.database)).catalog
    try:
        project, fill = _project(options), _fill(options, catalog)
        year = _year(options)
        if options.climate_year:
            catalog = catalog.with_entries({("years", _YEAR_KEY): year_in(options.climate_year, t)})
        with progress(t("command.reading", name=options.file.name)):
            if not tables:
                tables = read_tables(list_content(options), options.file.name, options.encoding)
            read = _read(tables, options, fill, catalog, year)
            _check_answers(options, read.reading)
    except InputError as error:
        culprit = _option(error.field) if error.field in vars(options) else options.file
        fail(f"{culprit}: {t.problem(error)}")
    if options.take_thickness and read.reading.ready:
        read = replace(read, reading=with_listed_set(read.reading, project, catalog))
    reading, names = read.reading, [tables[index].name for index in read.parts]
    if len(tables) > 1 and not options.sheet:
        others = [table.name for table in tables if table.name not in names]
        one = t("command.sheet", name=names[0], others=others)
        _tell([t("command.sheets", names=names) if names[1:] else one])
    _tell(_remarks(read, t))
    if not reading.ready:
        problems = list(_problems(read, t))
        more = len(problems) - _MOST_LINES
        fail(*problems[:_MOST_LINES], *([t("command.more", count=more)] if more > 0 else []))
    sized = _size(Plan(project, catalog, reading.plans), t)
    _tell(_notices(sized, t))
    if not options.take_thickness:
        _tell(_listed(sized, listed_by_pipe(reading), t))
    return sized


def _option(field: str) -> str:
    return "--" + field.replace("_", "-")


def _tell(lines: Iterable[str]) -> None:
    for line in lines:
        typer.echo(line, err=True)


def list_content(options: ListOptions) -> bytes:
    most = _MOST_READ_MB * MEGABYTE
    if str(options.file) == "-":
        return sys.stdin.buffer.read(most + 1)
    if (size := options.file.stat().st_size) > most:
        raise InputError("file_too_large", size=size / MEGABYTE, most=_MOST_READ_MB)
    with options.file.open("rb") as file:
        return file.read(most + 1)


def _project(options: ListOptions) -> Project:
    fields = {
        "name": options.name or options.file.stem[:200].strip() or "-",
        "language": options.language or "de",
        "country": options.country,
        "altitude_m": field_spec(Project, "altitude_m").parse(options.altitude_m),
    }
    return validated(Project, fields)


def _fill(options: ListOptions, catalog: Catalog) -> Fill:
    fields: dict[str, Any] = {
        name: getattr(options, name) for name in ("cooled", "service", "energy_rule")
    }
    for name in _NUMBERS:
        fields[name] = field_spec(Fill, name).parse(getattr(options, name) or "")
    shelves: dict[str, dict[str, Any]] = {
        "jacket": catalog.jackets,
        "material": catalog.materials,
        "barrier": catalog.barriers,
        "series": catalog.series,
        "place": dict.fromkeys(get_args(Place)),
    }
    for name, shelf in shelves.items():
        if (key := getattr(options, name)) is not None:
            pick(shelf, key, name)
            fields[name] = key
    if options.barrier and options.nominal_sd_m:
        raise InputError("command_barrier_twice", "barrier")
    return validated(Fill, fields)


def _year(options: ListOptions) -> YearChoice | None:
    if options.climate_year is None:
        for name in ("wet_hours", "room_c"):
            if getattr(options, name) is not None:
                raise InputError("command_needs_year", name)
        return None
    if not options.wet_hours:
        raise InputError("command_year_needs_hours", "climate_year")
    if str(options.climate_year) == str(options.file) == "-":
        raise InputError("command_input_twice", "climate_year")
    try:
        allowed = field_spec(YearChoice, "wet_hours_allowed").parse(options.wet_hours)
    except InputError as error:
        raise error.at("wet_hours") from None
    room_c = field_spec(YearChoice, "room_c").parse(options.room_c or "")
    return YearChoice(climate_year=_YEAR_KEY, wet_hours_allowed=allowed, room_c=room_c)


def _read(
    tables: Sequence[Table],
    options: ListOptions,
    fill: Fill,
    catalog: Catalog,
    year: YearChoice | None,
) -> BookReading:
    named = named_sheets(tables, options)
    book = Book(tables, catalog, named[0] if named else 0)
    taken = named or (book.lists if options.all_sheets else [0])
    choices, applied = {}, set()
    for index, rows in skipped_rows(book, taken, options).items():
        # An assignment holds for the sheets that have its column, and must hold for one.
        own = [
            a
            for a in options.column or ()
            if not taken[1:] or _has_column(tables[index], options, a)
        ]
        applied.update(own)
        made = _choices(replace(options, column=own), fill, tables[index])
        choices[index] = made.model_copy(update={"left_out": frozenset(rows), "year": year})
    if strays := [a for a in options.column or () if a not in applied]:
        _choices(replace(options, column=strays), fill, tables[taken[0]])
    return book.read(choices, "named" if named else "all" if options.all_sheets else "likeliest")


def _has_column(table: Table, options: ListOptions, assignment: str) -> bool:
    headings = find_header(table, options.header_row).headings
    names = (*headings, *map(column_letter, range(max(map(len, table.rows)))))
    return assignment.rpartition("=")[0].casefold() in map(str.casefold, names)


def _choices(options: ListOptions, fill: Fill, table: Table) -> Choices:
    if not 0 <= (options.header_row or 0) <= len(table.rows):
        raise InputError("whole_range", "header_row", low=0, high=len(table.rows), unit="")
    roles, units = {}, {}
    for assignment in options.column or ():
        headings = find_header(table, options.header_row).headings
        columns = {heading.casefold(): index for index, heading in enumerate(headings) if heading}
        letters = {column_letter(index): index for index in range(max(map(len, table.rows)))}
        name, _, meaning = assignment.rpartition("=")
        role, _, unit = meaning.partition(":")
        index = columns.get(name.casefold(), letters.get(name.upper()))
        if index is None:
            known = [*filter(None, headings), *letters]
            raise InputError("command_unknown", "column", text=name or assignment, known=known)
        if role not in ROLES:
            raise InputError("command_unknown", "column", text=role, known=ROLES)
        roles[index] = role
        if unit:
            allowed = {known.lstrip("°").casefold(): known for known in UNITS.get(role, ())}
            if unit.lstrip("°").casefold() not in allowed:
                raise InputError("command_unknown", "column", text=unit, known=[*allowed] or "–")
            units[index] = allowed[unit.lstrip("°").casefold()]
    return Choices(
        header_row=options.header_row,
        roles=roles,
        units=units,
        decimal_mark=options.decimal_mark,
        fill=fill,
        systems=tuple(options.system) if options.system else None,
        hidden_rows=options.hidden_rows,
        struck_rows=options.struck_rows,
        answers=dict(answer.partition("=")[::2] for answer in options.answer or ()),
        country=options.country,
        cold_material="pir",
    )


def _check_answers(options: ListOptions, reading: Reading) -> None:
    known = [f"{one.key}={option}" for one in reading.questions for option in one.options]
    for answer in options.answer or ():
        if answer not in known and reading.ready:
            raise InputError("command_unknown", "answer", text=answer, known=known or "–")


def _some(names: Sequence[object]) -> str:
    return ", ".join(map(str, names[:_MOST_NAMED])) + (", …" if len(names) > _MOST_NAMED else "")


def _remarks(read: BookReading, t: Words) -> Iterator[str]:
    reading = read.reading
    for skipped in reading.skipped:
        if skipped.reason != "other_system" and skipped.row != reading.header_row:
            why = t(f"skipped.{skipped.reason}")
            yield t(
                "command.skipped", row=read.row_name(skipped.row), reason=why, text=skipped.text
            )
    for system in reading.systems:
        if not system.taken:
            values = {"count": system.pipe_count, "length": system.length_m}
            yield t("command.system_not_taken", name=system.name, **values)
    for remark in reading.remarks:
        where = f"{t.value(read.where(remark.row))}: " if remark.row else ""
        hint = " (--service)" if remark.code.startswith("service_open") else ""
        yield f"{t(f'level.{remark.level}')}: {where}{t.value(remark.message)}{hint}"


def _problems(read: BookReading, t: Words) -> Iterator[str]:
    reading = read.reading
    lacking: dict[str, list[int]] = {}
    for missing in reading.missing:
        lacking.setdefault(missing.field, []).extend(missing.rows)
    for field, rows in lacking.items():
        names = [read.row_name(row) for row in sorted(rows)]
        values = {"count": len(rows), "rows": _some(names), "option": _option(field)}
        yield t("command.missing", field=t(f"field.{field}"), **values)
    for problem in reading.problems:
        hint = _HINTS.get(problem.cause.code)
        if problem.column and (role := _LIKELY_ROLES.get(problem.cause.code)):
            hint = ", ".join(f"--column {problem.column.letter}={one}" for one in (role, "ignore"))
        if asked := problem.question:
            options = (f"--answer {asked.key}={k}: {t.value(v)}" for k, v in asked.options.items())
            hint = "; ".join(options)
        elif problem.row and problem.cause.code in ("list_sum_differs", "list_part_unknown"):
            hint = f"--skip-row {read.row_name(problem.row)}"
        yield t.value(problem.message) + (f" ({hint})" if hint else "")


def _size(plan: Plan, t: Words) -> SizedProject:
    sections = []
    with progress("") as state:
        for number, part in enumerate(plan.sections, 1):
            state.text = t("command.sizing", number=number, count=len(plan.sections))
            sections.append(size_entry(part, plan.project, plan.catalog))
    return SizedProject(plan.project, plan.catalog, tuple(sections))


def _listed(sized: SizedProject, listed_mm: dict[str, float], t: Words) -> Iterator[str]:
    """The list's own thicknesses beside the sized ones."""
    for section in sized.sections:
        alike: dict[tuple[float, float | None], list[str]] = {}
        for one in section.pipes:
            if listed := listed_mm.get(one.pipe.id):
                name = one.pipe.tag or t.value(one.size_label)
                alike.setdefault((listed, one.thickness_mm), []).append(name)
        for (listed, own), names in alike.items():
            text = t("command.listed_thickness", listed=listed, own=t.number(own))
            where = f"{section.section.name} ({_some(names)})"
            yield f"{t('level.info')}: {where}: {text} (--take-thickness)"


def _notices(sized: SizedProject, t: Words) -> Iterator[str]:
    for section in sized.sections:
        for notice, pipes in section.findings:
            named = _some([pipe.pipe.tag or t.value(pipe.size_label) for pipe in pipes])
            where = section.section.name + (f" ({named})" if named else "")
            yield f"{t(f'level.{notice.level}')}: {where}: {t.value(notice.message)}"
