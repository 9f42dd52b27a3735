"""XLSX, XLS and ODS."""

import json
from pathlib import Path
from typing import Any

from app.exchange.lists.table import (
    MOST_CELLS,
    MOST_COLUMNS,
    MOST_ROWS,
    Cell,
    Marks,
    Remark,
    Table,
    tidy_rows,
    too_large,
    too_wide,
)
from app.text.fields import clean_text
from app.text.problems import InputError
from app.workers import Limits, OutOfMemoryError, run

_WORKER = Path(__file__).with_name("workbook_worker.py")
_TOO_LARGE = 3
_TOO_WIDE = 4
_LIMITS = Limits(seconds=60, memory_gb=1)


def workbook_tables(content: bytes) -> list[Table]:
    """Hidden sheets come last. Raises `InputError`."""
    sheets = sorted(enumerate(_sheets(content, MOST_ROWS)), key=lambda pair: pair[1]["hidden"])
    return [_table(position, sheet) for position, sheet in sheets]


def workbook_cells(content: bytes, most_rows: int) -> dict[str, list[list[Cell]]]:
    """The bare values of each visible sheet, by its name. Raises `InputError`."""
    return {one["name"]: one["rows"] for one in _sheets(content, most_rows) if not one["hidden"]}


def _sheets(content: bytes, most_rows: int) -> list[dict[str, Any]]:
    most = map(str, (_LIMITS.memory_bytes, most_rows, MOST_COLUMNS, MOST_CELLS))
    try:
        done = run("-P", str(_WORKER), *most, job=content, limits=_LIMITS)
    except (TimeoutError, OutOfMemoryError):
        raise too_large() from None
    if done.returncode == _TOO_LARGE:
        raise too_large()
    if done.returncode == _TOO_WIDE:
        raise too_wide()
    if done.returncode:
        raise InputError("file_damaged")
    sheets: list[dict[str, Any]] = json.loads(done.stdout)
    return sheets


def _table(position: int, sheet: dict[str, Any]) -> Table:
    marks = Marks.model_validate(sheet["marks"] or {})
    for row, column, _ in marks.faults:
        # What a formula holds in place of a value is none.
        for cells in sheet["rows"][row : row + 1]:
            cells[column : column + 1] = [None]
    remarks = [Remark(code="hidden_sheet")] if sheet["hidden"] else []
    remarks += [Remark(code="values_only")] if sheet["marks"] is None else []
    return Table(
        name=str(clean_text(sheet["name"]))[:200],
        rows=tidy_rows(sheet["rows"]),
        merged=sheet["merged"],
        remarks=tuple(remarks),
        marks=marks,
        position=position,
    )
