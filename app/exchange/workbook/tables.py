"""What the workbooks of plain tables share: writing a cell, and printing across the page."""

from decimal import Decimal
from typing import Any, TypeAlias

from app.exchange.workbook.sheet import literal
from app.text.words import Words

Cell: TypeAlias = str | float | Decimal | None

A3, A4 = 8, 9
"""Excel's numbers for them."""


def write_cell(sheet: Any, row: int, column: int, content: Cell, form: Any = None) -> None:
    """Text stays text: it never becomes a formula, a link or markup."""
    if content is None or content == "":
        sheet.write_blank(row, column, None, form)
    elif isinstance(content, str):
        sheet.write_string(row, column, literal(content), form)
    else:
        sheet.write_number(row, column, float(content), form)


def print_landscape(sheet: Any, paper: int, pages_wide: int = 1) -> None:
    sheet.set_landscape()
    sheet.set_paper(paper)
    sheet.fit_to_pages(pages_wide, 0)


def as_list(sheet: Any, head_row: int, last_row: int, last_column: int, frozen: int = 0) -> None:
    """It can be filtered, and its head and `frozen` columns stay in sight."""
    sheet.autofilter(head_row, 0, last_row, last_column)
    sheet.freeze_panes(head_row + 1, frozen)
    sheet.repeat_rows(head_row)


def page_numbers(t: Words) -> str:
    """For a footer."""
    return f"{t('pdf.page')} &P {t('pdf.of')} &N"
