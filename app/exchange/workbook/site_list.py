"""The site list as a workbook: plain tables that can be filtered and added up."""

import io
import math
import textwrap
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import xlsxwriter
from xlsxwriter.utility import xl_range

from app.exchange.workbook.sheet import FONT, HEADING, MUTED, RIGHT, RULED, SHADED, Style
from app.exchange.workbook.tables import (
    A3,
    A4,
    Cell,
    as_list,
    page_numbers,
    print_landscape,
    write_cell,
)
from app.sizing.fittings import FITTINGS
from app.tender.site_list import SiteList

_BOX = "☐"
_LINE_POINTS = 13
_WIDEST_ON_A4 = 180
_CELL: Style = FONT | RULED | {"valign": "top", "text_wrap": True, "align": "left", "indent": 1}
_ALARM: Style = {"bold": True, "font_color": "#B3261E"}


class _Table(NamedTuple):
    name: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    notes: Sequence[str] = ()
    summed: Sequence[str] = ()
    """The headings of the columns that get a total."""
    widest: int = 70
    """Of a column, in characters."""


def _entries(site: SiteList) -> _Table:
    t = site.t
    length, area = f"{t('field.length_m')} [m]", f"{t('site.area')} [m²]"
    fittings = [t(f"field.{name}") for name in FITTINGS]
    headings = [
        *(t("site.done"), t("field.room"), t("site.column.system"), t("field.system")),
        *(t("field.tag"), t("site.size"), t("site.build_up")),
        *(f"{t(key)} [mm]" for key in ("site.thickness", "site.inner")),
        *(f"{t('site.second', label=t(key))} [mm]" for key in ("site.thickness", "site.inner")),
        *(f"{t('site.finished')} [mm]", length, area, *fittings, t("site.remark")),
    ]
    rows: list[list[Cell]] = []
    for run in site.runs:
        for entry in run.entries:
            shells = [mm for shell in entry.shells for mm in (shell.thickness_mm, shell.inner_mm)]
            is_pipe = entry.unit == "m"
            rows.append(
                [
                    *(_BOX if entry.shells else t("site.open"), run.room, run.system, run.title),
                    *(entry.tag, entry.size, entry.build_up or t("site.unsized")),
                    *(*shells, *[None] * (4 - len(shells)), entry.finished_mm),
                    entry.quantity if is_pipe else None,
                    round(entry.quantity, 2) if entry.shells and not is_pipe else None,
                    *map(entry.fittings.get, FITTINGS),
                    entry.problem
                    or (t("site.vertical") * entry.vertical if is_pipe else entry.remark),
                ]
            )
    return _Table(t("site.view.pipes"), headings, rows, summed=(length, area, *fittings), widest=30)


def _systems(site: SiteList) -> _Table:
    t = site.t
    headings = [t("site.column.system"), t("site.name"), t("site.layer"), t("site.material")]
    rows: list[list[Cell]] = [
        [one.number, one.title, t(f"drawing.layer.{layer.kind}"), layer.name, layer.thickness_mm]
        for one in site.systems
        for layer in one.layers
    ]
    headings.append(f"{t('site.layer_thickness')} [mm]")
    return _Table(t("site.sheet.systems"), headings, rows, [t("site.build_up")])


def _orders(site: SiteList) -> _Table:
    t = site.t
    headings = [
        *(t("site.column.system"), t("site.name"), t("site.form")),
        *(f"{t('site.inner')} [mm]", f"{t('site.thickness')} [mm]"),
        *(f"{t('field.length_m')} [m]", f"{t('site.area')} [m²]"),
    ]
    rows: list[list[Cell]] = [
        [one.number, one.title, t(f"site.form.{form}"), inner_mm, mm, length_m, area_m2]
        for one in site.systems
        for (form, mm, inner_mm), length_m, area_m2 in one.orders
    ]
    return _Table(t("site.sheet.order"), headings, rows, site.order_notes)


def _sizes(site: SiteList) -> _Table:
    t = site.t
    keys, length = ("thickness", "finished", "to_wall", "between_axes"), t("field.length_m")
    headings = [t("site.column.system"), t("site.size"), *(f"{t(f'site.{k}')} [mm]" for k in keys)]
    headings += [f"{length} [m]", t("site.fittings")]
    rows: list[list[Cell]] = [[one.number, *size] for one in site.systems for size in one.sizes]
    notes = list(site.spacing_notes)
    for one in site.systems:
        if one.uncounted:
            notes.append(f"{t('site.column.system')} {one.number}: {one.uncounted}")
    return _Table(t("site.view.spacing"), headings, rows, notes, (f"{length} [m]",))


def _checks(site: SiteList) -> _Table:
    t = site.t
    headings = [t("site.done"), t("site.subject"), t("site.check"), t("site.clause")]
    rows: list[list[Cell]] = [
        [_BOX, chapter.title, *check] for chapter in site.checks for check in chapter.checks
    ]
    return _Table(t("site.view.checks"), headings, rows)


def _without_empty_columns(table: _Table) -> _Table:
    used = [n for n in range(len(table.headings)) if any(row[n] for row in table.rows)]
    used = used or list(range(len(table.headings)))
    rows = [[row[n] for n in used] for row in table.rows]
    return table._replace(headings=[table.headings[n] for n in used], rows=rows)


def _lead(site: SiteList, table: _Table) -> Iterator[tuple[str, Style]]:
    t, project = site.t, site.project
    yield f"{t('site.title')}: {project.number} {project.name}".replace("  ", " "), HEADING
    yield f"{t('site.as_of', date=site.date)} {site.state}", _ALARM if site.differs else {}
    yield from ((warning, _ALARM) for warning in site.warnings)
    yield from ((note, MUTED) for note in table.notes)


def _lines(cell: Cell, width: int) -> int:
    """LibreOffice does not fit a row to its text."""
    if not isinstance(cell, str) or len(cell) <= width - 3:
        return 1
    return len(textwrap.wrap(cell, width - 3))


def _write(book: Any, site: SiteList, table: _Table) -> None:
    t, sheet, last = site.t, book.add_worksheet(table.name), len(table.headings) - 1
    columns = [[row[n] for row in table.rows] for n in range(last + 1)]
    widths = []
    for column, heading in enumerate(table.headings):
        longest = max((len(str(cell or "")) for cell in columns[column]), default=0)
        widths.append(min(max(longest + 3, *(len(w) + 5 for w in heading.split())), table.widest))
        sheet.set_column(column, column, widths[-1])
    lead = list(_lead(site, table))
    for row, (text, style) in enumerate(lead):
        form = book.add_format(FONT | {"valign": "top", "text_wrap": True} | style)
        sheet.merge_range(row, 0, row, last, "", form)
        write_cell(sheet, row, 0, text, form)
        scale = style.get("font_size", 10) / 10
        sheet.set_row(row, _LINE_POINTS * scale * math.ceil(scale * len(text) / sum(widths)) + 3)
    top = len(lead) + 1
    figures = [any(isinstance(c, int | float | Decimal) for c in one) for one in columns]
    head, plain, alarm = (
        [book.add_format(_CELL | style | (RIGHT if figure else {})) for figure in figures]
        for style in (SHADED, {}, _ALARM)
    )
    sheet.set_row(top, 3 * _LINE_POINTS + 3)
    for column, heading in enumerate(table.headings):
        sheet.write_string(top, column, heading, head[column])
    for row, cells in enumerate(table.rows, top + 1):
        forms = alarm if cells[0] == t("site.open") else plain
        sheet.set_row(row, _LINE_POINTS * max(map(_lines, cells, widths)) + 4)
        for column, (cell, form) in enumerate(zip(cells, forms, strict=True)):
            write_cell(sheet, row, column, cell, form)
    end = top + len(table.rows)
    if table.summed and table.rows:
        # After an empty row, so that sorting and filtering leave it where it is.
        for column, heading in enumerate(table.headings):
            sheet.write_string(end + 2, column, "" if column else t("site.total"), head[column])
            if heading in table.summed:
                total = sum(Decimal(str(cells[column] or 0)) for cells in table.rows)
                span = xl_range(top + 1, column, end, column)
                sheet.write_formula(
                    end + 2, column, f"=SUBTOTAL(9,{span})", head[column], float(total)
                )
    as_list(sheet, top, end, last)
    sheet.hide_gridlines(2)
    print_landscape(sheet, A3 if sum(widths) > _WIDEST_ON_A4 else A4)
    sheet.set_footer(
        f"&L{t('site.title')} · {site.edition} · {t.date(site.date)}&R{page_numbers(t)}"
    )


def site_list_xlsx(site: SiteList) -> bytes:
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        book.set_properties({"title": site.project.name})
        for table in (_entries, _systems, _orders, _sizes, _checks):
            _write(book, site, _without_empty_columns(table(site)))
    return out.getvalue()
