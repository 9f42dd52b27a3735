"""From the bytes of a file to rows of text under their headings. The content decides."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import TypeAlias

from app.exchange.climate.columns import Columns, find_columns
from app.exchange.containers import check_size, open_zip
from app.exchange.lists.delimited import decode
from app.exchange.lists.table import MOST_UNPACKED_MB, cell_text
from app.exchange.lists.workbooks import workbook_cells
from app.text.problems import InputError

MOST_MB = 30
MOST_ROWS = 600_000
"""A year of minutes fits."""
_HEAD_ROWS = 200
_SEPARATORS = "\t;,|"
_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_PACKED_DATA = re.compile(r"(?:.*/)?produkt_[^/]*\.txt|.*\.epw", re.IGNORECASE)
_EPW = Columns(air=6, rh=8, parts=(1, 2, 3), year=0, is_reference=True, first_hour=1)
_EPW_NO_AIR = "99.9"

Rows: TypeAlias = Iterator[tuple[int, list[str]]]
"""Each with its number in the file."""


@dataclass(frozen=True)
class Sheet:
    columns: Columns
    rows: Rows


def open_sheet(content: bytes) -> Sheet:
    check_size(content, MOST_MB)
    if content.startswith(_ZIP):
        with open_zip(content, MOST_UNPACKED_MB) as archive:
            names = archive.namelist()
            if not {"content.xml", "[content_types].xml"} & set(map(str.lower, names)):
                packed = list(filter(_PACKED_DATA.fullmatch, names))
                if len(packed) != 1:
                    raise InputError("climate_archive")
                content = archive.read(packed[0])
                check_size(content, MOST_MB)
                return _text_sheet(content)
    if content.startswith((_ZIP, _COMPOUND_FILE)):
        return _workbook_sheet(content)
    return _text_sheet(content)


def _workbook_sheet(content: bytes) -> Sheet:
    try:
        books = workbook_cells(content, MOST_ROWS)
    except InputError as error:
        if error.code == "list_too_large":
            raise InputError("climate_workbook_too_large") from None
        raise
    found = {
        name: sheet
        for name, rows in books.items()
        if (sheet := _headed([cell_text(cell) for cell in row] for row in rows))
    }
    if not found:
        raise InputError("climate_no_columns")
    if len(found) > 1:
        raise InputError("climate_several_sheets", names=list(found)[:5])
    return found.popitem()[1]


def _text_sheet(content: bytes) -> Sheet:
    text = decode(content)[0].lstrip("\ufeff").rstrip("\x00\x1a")
    if max(text.count("\n"), text.count("\r")) > MOST_ROWS:
        raise InputError("climate_too_many_rows", most=MOST_ROWS)
    if text[:9].upper() == "LOCATION," and "DATA PERIODS" in text[:20_000].upper():
        return Sheet(_EPW, enumerate(map(_epw_cells, _lines(text)), 1))
    if re.search(r"\bMM +DD +HH\b.*\s+\*\*\*", text[:20_000]) and (
        sheet := _headed(line.split() for line in _lines(text))
    ):
        return Sheet(replace(sheet.columns, first_hour=1), sheet.rows)
    for separator in _SEPARATORS:
        if sheet := _headed(_cells(line, separator) for line in _lines(text)):
            return Sheet(sheet.columns, _unbroken(sheet)) if separator == "," else sheet
    raise InputError("climate_no_columns")


def _lines(text: str) -> Iterator[str]:
    return (line.rstrip("\n") for line in io.StringIO(text, newline=None))


def _cells(line: str, separator: str) -> list[str]:
    """Each line by itself, so that a stray quote swallows no rows."""
    if '"' in line and len(line) < csv.field_size_limit():
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return line.split(separator)


def _epw_cells(line: str) -> list[str]:
    cells = line.split(",") if line[:1].isdigit() else []
    return ["" if i == _EPW.air and c.strip() == _EPW_NO_AIR else c for i, c in enumerate(cells)]


def _headed(rows: Iterable[list[str]]) -> Sheet | None:
    rest = iter(rows)
    head = list(islice(rest, _HEAD_ROWS))
    if not (found := find_columns(head)):
        return None
    start, columns = found
    return Sheet(columns, enumerate(chain(head[start:], rest), start + 1))


def _unbroken(sheet: Sheet) -> Rows:
    """Where commas separate, an unquoted decimal comma would shift the values."""
    for number, row in sheet.rows:
        if row[0].strip()[:1].isdigit() and any(map(str.strip, row[sheet.columns.width :])):
            raise InputError("climate_row_too_long", row=number)
        yield number, row
