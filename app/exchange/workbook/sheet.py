"""The layout that all sheets of the tender workbook share.

A hidden first row names the columns and a hidden first column names the rows, so a bid is found
again wherever the bidder's program has moved it. Both are plain cells, which every format keeps.
"""

import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

from xlsxwriter.utility import xl_rowcol_to_cell

from app.tender.model import Tender

Style: TypeAlias = dict[str, Any]

MARKER = "kaltplan-tender-1"
COLUMNS = (MARKER, "number", "text", "quantity", "unit", "price", "amount")
KEY, NUMBER, TEXT, QUANTITY, UNIT, PRICE, AMOUNT = range(len(COLUMNS))

_BLUE, _RULE = "#17456B", "#C5CFD8"
PLAIN: Style = {}
BOLD: Style = {"bold": True}
MUTED: Style = {"font_color": "#55626E"}
RIGHT: Style = {"align": "right"}
RULED: Style = {"bottom": 1, "bottom_color": _RULE}
TITLE: Style = {"bold": True, "font_size": 20, "font_color": _BLUE}
HEADING: Style = {"bold": True, "font_size": 13, "font_color": _BLUE}
BAND: Style = {"bold": True, "font_color": "#FFFFFF", "bg_color": _BLUE}
SHADED: Style = {"bold": True, "bg_color": "#E6EEF4"}
MONEY: Style = {"num_format": "#,##0.00", "align": "right", "text_wrap": False}
ENTRY: Style = {"locked": False, "bg_color": "#FFF8DC", "border": 1, "border_color": _RULE}
TEXT_ENTRY: Style = ENTRY | {"num_format": "@"}

FONT: Style = {"font_name": "Arial", "font_size": 10}
"""Also the workbook's default, since column widths count in its digits."""
_BASE: Style = FONT | {"valign": "top", "text_wrap": True}
_WIDTHS = (2, 9, 42, 11, 6, 14, 16)
_LINES_A_ROW = 25
"""Excel's rows end at 409 points."""
_PAGE_POINTS = 740
"""Of rows on an A4 page under its repeated heading, at the scale that fits the width."""


def literal(text: str) -> str:
    """XlsxWriter takes a text in <r> and </r> for its own markup, and writes it unescaped."""
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text


class Sheet:
    """Written from the top down. Text goes through `write_string` alone and is never a formula."""

    def __init__(self, book: Any, name: str, tender: Tender) -> None:
        self.book, self.name, self.t = book, name, tender.words
        self.cells = book.add_worksheet(name)
        self.row, self._height = 1, 0.0
        self._heights: dict[int, float] = {}
        self._breaks: list[int] = []
        self._page_used = 0.0
        self._formats: dict[tuple[tuple[str, Any], ...], Any] = {}
        for column, width in enumerate(_WIDTHS):
            self.cells.set_column(column, column, width, None, {"hidden": column == KEY})
            self.cells.write_string(0, column, COLUMNS[column])
        self.cells.set_row(0, None, None, {"hidden": True})
        self.cells.hide_gridlines(2)
        self.cells.protect("", {"format_rows": True, "format_columns": True, "insert_rows": True})
        self._set_up_printing(tender)

    def _set_up_printing(self, tender: Tender) -> None:
        t, project = self.t, tender.project
        name = " ".join(f"{project.number} {project.name}".split())[:70].replace("&", "&&")
        issue = f" · {t('workbook.revision')} {tender.revision}" if tender.revision else ""
        font = '&8&"Arial,Regular"'
        self.cells.set_header(f"&L{font}{name}&R{font}&A")
        self.cells.set_footer(
            f"&L{font}{t('tender.title')} · {t.date(tender.date)}{issue}"
            f"&R{font}{t('pdf.page')} &P {t('pdf.of')} &N"
        )
        self.cells.set_paper(9)  # A4
        self.cells.set_margins(left=0.8, right=0.6, top=0.8, bottom=0.8)
        self.cells.fit_to_pages(1, 0)

    def _format(self, style: Style) -> Any:
        key = tuple(sorted(style.items()))
        if key not in self._formats:
            self._formats[key] = self.book.add_format(_BASE | style)
        return self._formats[key]

    def cell(self, column: int) -> str:
        return str(xl_rowcol_to_cell(self.row, column))

    def key(self, key: str) -> None:
        self.cells.write_string(self.row, KEY, key)

    def text(self, first: int, last: int, text: str, style: Style = PLAIN) -> None:
        form = self._format(style)
        if last > first:
            self.cells.merge_range(self.row, first, self.row, last, "", form)
        if not text:
            self.cells.write_blank(self.row, first, None, form)
        else:
            self.cells.write_string(self.row, first, literal(text), form)
        size = (_BASE | style)["font_size"]
        lines = sum(map(len, _wrapped(text, first, last, style)))
        self._height = max(self._height, lines * size * 1.25 + 4)

    def number(self, column: int, value: float, style: Style) -> None:
        self.cells.write_number(self.row, column, value, self._format(style))

    def formula(self, column: int, formula: str, style: Style = PLAIN) -> str:
        """Without a stored result, which makes LibreOffice calculate on opening too."""
        self.cells.write_formula(self.row, column, formula, self._format(style | MONEY), "")
        return self.cell(column)

    def entry(self, column: int, shown_as: str, most: float, hint: str, kind: str) -> str:
        """A cell in which the bidder types a number from 0 to `most`."""
        self.text(column, column, "", ENTRY | MONEY | {"num_format": shown_as})
        rule = {"validate": kind, "criteria": "between", "minimum": 0, "maximum": most}
        self.cells.data_validation(
            self.row, column, self.row, column, rule | {"error_message": hint}
        )
        return self.cell(column)

    def next(self, least_height: float = 8) -> None:
        self._heights[self.row] = min(409, max(self._height, least_height))
        self.cells.set_row(self.row, self._heights[self.row])
        self.row, self._height = self.row + 1, 0

    def paragraph(self, text: str, style: Style = PLAIN, first: int = NUMBER) -> None:
        """Fills the row from `first` on and ends it. A long text runs on in further rows."""
        paragraphs = _wrapped(text, first, AMOUNT, style)
        parts = [text]
        if sum(map(len, paragraphs)) > _LINES_A_ROW:
            parts = [
                "".join(lines[start : start + _LINES_A_ROW])
                for lines in paragraphs
                for start in range(0, len(lines), _LINES_A_ROW)
            ]
        for part in parts:
            self.text(first, AMOUNT, part, style)
            self.next()

    def heading(self, text: str, style: Style = HEADING) -> None:
        self.next()
        self.paragraph(text, style)

    @contextmanager
    def together(self, new_page: bool = False) -> Iterator[None]:
        """The rows written within are printed on one page, if they fit on one."""
        first = self.row
        yield
        height = sum(self._heights[row] for row in range(first, self.row))
        if self._page_used and (new_page or self._page_used + height > _PAGE_POINTS):
            self._breaks.append(first)
            self._page_used = 0
        self._page_used += height

    def finish(self) -> None:
        self.cells.set_h_pagebreaks(self._breaks)
        self.cells.print_area(1, NUMBER, self.row - 1, AMOUNT)


def _wrapped(text: str, first: int, last: int, style: Style) -> list[list[str]]:
    """The likely lines of each paragraph: no spreadsheet fits a row to its merged cells."""
    size = (_BASE | style)["font_size"] * (1.08 if style.get("bold") else 1)
    width = int(sum(_WIDTHS[first : last + 1]) * 10.7 / size)
    return [
        [line] if len(line) <= width else textwrap.wrap(line, width, drop_whitespace=False)
        for line in text.split("\n")
    ]
