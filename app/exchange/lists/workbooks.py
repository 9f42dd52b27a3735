"""XLSX, XLS and ODS."""

import json
from pathlib import Path

from app.exchange.lists.table import (
    MOST_CELLS,
    MOST_COLUMNS,
    MOST_ROWS,
    Remark,
    Table,
    tidy_rows,
    too_large,
)
from app.text.fields import clean_text
from app.text.problems import InputError
from app.workers import Limits, OutOfMemoryError, run

_WORKER = Path(__file__).with_name("workbook_worker.py")
_TOO_LARGE = 3
_LIMITS = Limits(seconds=60, memory_gb=1)


def workbook_tables(content: bytes) -> list[Table]:
    """Hidden sheets come last. Raises `InputError`."""
    most = map(str, (_LIMITS.memory_bytes, MOST_ROWS, MOST_COLUMNS, MOST_CELLS))
    try:
        done = run("-P", str(_WORKER), *most, job=content, limits=_LIMITS)
    except (TimeoutError, OutOfMemoryError):
        raise too_large() from None
    if done.returncode == _TOO_LARGE:
        raise too_large()
    if done.returncode:
        raise InputError("file_damaged")
    return [
        Table(
            name=str(clean_text(sheet["name"]))[:200],
            rows=tidy_rows(sheet["rows"]),
            merged=sheet["merged"],
            remarks=(Remark(code="hidden_sheet"),) if sheet["hidden"] else (),
        )
        for sheet in sorted(json.loads(done.stdout), key=lambda sheet: sheet["hidden"])
    ]
