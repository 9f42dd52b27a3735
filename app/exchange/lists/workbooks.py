"""XLSX, XLS and ODS."""

import json
import subprocess
import sys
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

_WORKER = Path(__file__).with_name("workbook_worker.py")
_TOO_LARGE = 3
_TIME_LIMIT_S = 60


def workbook_tables(content: bytes) -> list[Table]:
    """Hidden sheets come last. Raises `InputError`."""
    limits = map(str, (MOST_ROWS, MOST_COLUMNS, MOST_CELLS))
    command = [sys.executable, "-P", str(_WORKER), *limits]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=_TIME_LIMIT_S)
    except subprocess.TimeoutExpired:
        raise too_large() from None
    if done.returncode == _TOO_LARGE or b"memory allocation" in done.stderr:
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
