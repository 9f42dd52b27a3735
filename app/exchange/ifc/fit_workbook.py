"""The findings on a model and the segments that were left out, whole, for a spreadsheet."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

import xlsxwriter

from app.exchange.ifc.fit import Finding, Fit
from app.exchange.ifc.matching import Matching, Unmatched
from app.exchange.workbook.sheet import BOLD, SHADED
from app.exchange.workbook.tables import (
    A3,
    as_list,
    print_landscape,
    write_cell,
)
from app.text.words import Words

_Row = Sequence[str | float]


def _sheet(
    book: Any, name: str, notes: list[str], columns: list[tuple[str, int]], rows: Iterable[_Row]
) -> None:
    """`columns` has headings and widths."""
    sheet, top = book.add_worksheet(name), len(notes) + 1
    for number, note in enumerate(notes):
        write_cell(sheet, number, 0, note, None if number else book.add_format(BOLD))
    head = book.add_format(SHADED | {"text_wrap": True, "valign": "top", "bottom": 1})
    sheet.set_row(top, 32)
    for column, (heading, width) in enumerate(columns):
        sheet.set_column(column, column, width)
        sheet.write_string(top, column, heading, head)
    last = top
    for last, row in enumerate(rows, top + 1):
        for column, cell in enumerate(row):
            write_cell(sheet, last, column, cell)
    as_list(sheet, top, last, len(columns) - 1)
    print_landscape(sheet, A3)


def _finding_columns(t: Words) -> list[tuple[str, int]]:
    columns = [(t("fit.finding"), 14), (t("fit.storey"), 18), (f"{t('fit.length')} [m]", 13)]
    columns += [(f"{t(key)} [mm]", 14) for key in ("fit.gap", "fit.axes", "fit.lacking")]
    for n in "12":
        columns += [(f"{t('fit.pipe')} {n}", 24), (f"{t('fit.system')} {n}", 24)]
        columns += [(f"{t('fit.diameter')} {n} [mm]", 13)]
    columns += [(t("fit.remark"), 26), *((f"{axis} [m]", 12) for axis in "XYZ")]
    return [*columns, ("GlobalId 1", 27), ("GlobalId 2", 27)]


def _finding_row(finding: Finding, t: Words) -> _Row:
    sides = finding.first, finding.second
    return [
        t("fit.overlap" if finding.overlaps else "fit.tight"),
        *(finding.storey, finding.length_m),
        *(finding.gap_mm, finding.between_axes_mm, finding.lacking_mm),
        *(cell for side in sides for cell in (side.tag, side.system, side.diameter_mm)),
        "" if finding.second.is_sized else t("fit.second_unsized"),
        *finding.at_m,
        *(side.element.guid for side in sides),
    ]


def _left_out_row(segment: Unmatched, t: Words) -> _Row:
    element = segment.element
    system = " + ".join(element.systems)
    return segment.tag, system, element.storey, t.value(segment.reason), element.guid


def fit_xlsx(
    title: str, matching: Matching, fit: Fit, t: Words, uncovered: Sequence[Unmatched] = ()
) -> bytes:
    """A sheet of findings, and one for each kind of segment that was left out, if any was."""
    out = io.BytesIO()
    notes = [
        t("model.matched_of", n=len(matching.segments), total=matching.total),
        t("fit.checked", n=fit.checked_count, clearance=fit.clearance_mm),
        t("fit.scope"),
        *([t("fit.unsized.note")] if fit.has_unsized else []),
    ]
    columns = [(t("fit.pipe"), 24), (t("fit.system"), 24), (t("fit.storey"), 18)]
    columns += [(t("model.reason"), 80), ("GlobalId", 27)]
    left_out = {
        "model.unmatched": matching.unmatched,
        "model.uncovered": uncovered,
        "fit.unchecked": fit.unchecked,
    }
    with xlsxwriter.Workbook(out, {"constant_memory": True}) as book:
        book.set_properties({"title": title})
        rows = (_finding_row(finding, t) for finding in fit.findings)
        _sheet(book, t("fit.sheet"), [title, *notes], _finding_columns(t), rows)
        for key, listed in left_out.items():
            if listed:
                rows = (_left_out_row(segment, t) for segment in listed)
                _sheet(book, t(key), [title, t(f"{key}.hint")], columns, rows)
    return out.getvalue()
