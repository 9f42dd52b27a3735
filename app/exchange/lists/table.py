"""A sheet of cells as a file holds it, before anything is made of them."""

import math
import unicodedata
from collections.abc import Iterable
from typing import Annotated, Literal, TypeAlias

from pydantic import Field, JsonValue

from app.text.fields import Input, clean_text
from app.text.problems import InputError
from app.text.words import Message

MOST_MB = 20
MOST_UNPACKED_MB = 200
MOST_PIPES = 50_000
MOST_SECTIONS = 2000
"""Like the pipes, of one list and of one project."""
MOST_ROWS = 100_000
"""With titles, headings, sums and empty rows."""
MOST_COLUMNS = 256
MOST_CELLS = 3_000_000
_SHEET_ROWS = 2**20

Cell: TypeAlias = str | float | None
"""An empty cell is None. A number that a workbook holds as a number is a float."""


class Remark(Input):
    """Something that a reader has to say. Its text is the message `remark.<code>`."""

    code: str
    values: dict[str, JsonValue] = Field(default_factory=dict)
    row: int | None = None
    level: Literal["info", "warning"] = "warning"
    sheet: str = ""
    """Of a remark without a row, where several sheets are read."""
    further_rows: tuple[int, ...] = ()
    """It holds for these as it does for `row`."""

    @property
    def message(self) -> Message:
        text = Message(f"remark.{self.code}", self.values)
        return Message("list.on_sheet", {"sheet": self.sheet, "text": text}) if self.sheet else text


_Row: TypeAlias = Annotated[int, Field(ge=0, lt=MOST_ROWS)]
_Column: TypeAlias = Annotated[int, Field(ge=0, lt=MOST_COLUMNS)]


class Marks(Input):
    """What a workbook says beside its values. Rows and columns count from 0."""

    faults: tuple[tuple[_Row, _Column, str], ...] = ()
    """Errors by name, and formulas without a saved value. These cells are empty in `rows`."""
    formats: tuple[tuple[_Column, _Row, _Row, str], ...] = ()
    """First and last row of the cells that share a number format, in Excel's notation."""
    struck: tuple[tuple[_Column, _Row, _Row], ...] = ()
    hidden_rows: tuple[_Row, ...] = ()
    hidden_columns: tuple[_Column, ...] = ()


class Table(Input):
    """`model_dump_json` and `model_validate_json` give the same table back."""

    name: str = ""
    rows: tuple[tuple[Cell, ...], ...] = ()
    """`rows[0]` is the file's row 1: empty rows are kept, as `()`. Rows may differ in length."""
    remarks: tuple[Remark, ...] = ()
    from_model: bool = False
    """A model holds every trade's pipes, so the planner has to pick the systems."""
    merged: tuple[tuple[int, int, int], ...] = ()
    """Cells that are merged downwards: column, first and last row, each counted from 0."""
    separator: str = ""
    """Of a text file."""
    marks: Marks = Marks()
    position: int = 0
    """Among the workbook's sheets."""


def column_letter(index: int) -> str:
    """As a spreadsheet names it: 0 is A and 26 is AA."""
    ahead, last = divmod(index, 26)
    return (column_letter(ahead - 1) if ahead else "") + chr(ord("A") + last)


def cell_text(cell: Cell) -> str:
    return f"{cell:.12g}" if isinstance(cell, float) else cell or ""


def _tidy(cell: Cell) -> Cell:
    if isinstance(cell, float):
        return cell if math.isfinite(cell) else str(cell)
    if not cell:
        return None
    if not (cell.isascii() and cell.isprintable()):
        visible = str(clean_text(cell)).replace("\ufeff", "").replace("\u200b", "")
        cell = unicodedata.normalize("NFC", visible)
    return " ".join(cell.split()) or None


def tidy_rows(rows: Iterable[Iterable[Cell]]) -> tuple[tuple[Cell, ...], ...]:
    """Cells without stray white space. Raises `InputError` as soon as a limit is passed."""
    tidy: list[tuple[Cell, ...]] = []
    cells = last = 0
    for number, raw in enumerate(rows, 1):
        row = tuple(map(_tidy, raw))
        filled = row.count(None) < len(row)
        cells += min(len(row), MOST_COLUMNS) if filled else 0
        if any(cell is not None for cell in row[MOST_COLUMNS:]):
            raise too_wide()
        if cells > MOST_CELLS or number > (MOST_ROWS if filled else _SHEET_ROWS):
            raise too_large()
        tidy.append(row[:MOST_COLUMNS] if filled else ())
        last = number if filled else last
    return tuple(tidy[:last])


def too_wide() -> InputError:
    return InputError("list_too_wide", most=MOST_COLUMNS)


def too_large() -> InputError:
    return InputError("list_too_large", rows=MOST_ROWS, columns=MOST_COLUMNS, cells=MOST_CELLS)
