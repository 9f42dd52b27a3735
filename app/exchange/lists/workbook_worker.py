"""A workbook on standard input becomes JSON on standard output. Run by workbooks.py.

Calamine reserves memory for the rectangle around a sheet's cells and aborts where it cannot,
so it runs here, in a process of its own. The limit on memory also caps the address space, so that
such a reservation fails at once.
"""

import contextlib
import io
import json
import sys
import zipfile
from xml.parsers import expat

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from app.exchange.lists.marks.found import Found
from app.exchange.lists.marks.ods import ods_marks
from app.exchange.lists.marks.xls import xls_marks
from app.exchange.lists.marks.xlsx import xlsx_marks

TOO_LARGE = 3
TOO_WIDE = 4
_TABLE = "urn:oasis:names:tc:opendocument:xmlns:table:1.0 "
_VALUE_TYPE = "urn:oasis:names:tc:opendocument:xmlns:office:1.0 value-type"


def _ods_merges(
    content: bytes, most_rows: int, most_columns: int
) -> dict[str, list[tuple[int, int, int]]]:
    """By sheet. Calamine reports merged cells for Excel's formats only.

    Repeated cells past the limits end the process here, before calamine unfolds them.
    """
    merges: dict[str, list[tuple[int, int, int]]] = {}
    sheet: list[tuple[int, int, int]] = []
    row = next_row = column = 0

    def start(element: str, attributes: dict[str, str]) -> None:
        nonlocal sheet, row, next_row, column
        element = element.removeprefix(_TABLE)
        if element == "table":
            sheet, next_row = merges.setdefault(attributes.get(_TABLE + "name", ""), []), 0
        elif element == "table-row":
            row, column = next_row, 0
            next_row += int(attributes.get(_TABLE + "number-rows-repeated", 1))
        elif element in ("table-cell", "covered-table-cell"):
            if spanned := attributes.get(_TABLE + "number-rows-spanned"):
                sheet.append((column, row, row + int(spanned) - 1))
            column += int(attributes.get(_TABLE + "number-columns-repeated", 1))
            if _VALUE_TYPE in attributes and (next_row > most_rows or column > most_columns):
                sys.exit(TOO_LARGE if next_row > most_rows else TOO_WIDE)

    def refuse(*_: object) -> None:
        raise ValueError("DOCTYPE")

    parser = expat.ParserCreate(namespace_separator=" ")
    parser.StartElementHandler, parser.StartDoctypeDeclHandler = start, refuse
    with (
        contextlib.suppress(zipfile.BadZipFile, KeyError),
        zipfile.ZipFile(io.BytesIO(content)) as archive,
        archive.open("content.xml") as file,
    ):
        parser.ParseFile(file)
    return merges


def _marks(content: bytes, most_columns: int) -> dict[str, Found]:
    if not content.startswith(b"PK"):
        return xls_marks(content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        is_ods = "content.xml" in archive.namelist()
        return ods_marks(archive, most_columns) if is_ods else xlsx_marks(archive)


def _cell(value: object) -> str | float:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return float(str(value)) if is_number else str(value)


def main(most_rows: int, most_columns: int, most_cells: int) -> None:
    content = sys.stdin.buffer.read()
    ods_merges = _ods_merges(content, most_rows, most_columns)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    marks, sheets = _marks(content, most_columns), []
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        if sheet.end is None:
            continue
        found = marks.get(about.name, Found())
        ends = [sheet.end, *(fault[:2] for fault in found.faults)]
        height, width = (max(lasts) + 1 for lasts in zip(*ends, strict=True))
        most_cells -= height * width
        if height > most_rows or width > most_columns or most_cells < 0:
            sys.exit(TOO_WIDE if width > most_columns and height <= most_rows else TOO_LARGE)
        ranges = sheet.merged_cell_ranges or ()
        merged = ods_merges.get(about.name) or [(a[1], a[0], b[0]) for a, b in ranges]
        sheets.append(
            {
                "name": about.name,
                "hidden": about.visible != SheetVisibleEnum.Visible,
                "rows": [list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)],
                "merged": [span for span in merged if span[1] < span[2]],
                "marks": found.within(height, width) if about.name in marks else None,
            }
        )
    sys.stdout.write(json.dumps(sheets))


if __name__ == "__main__":
    most_bytes, *most = map(int, sys.argv[1:])
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))
    try:
        main(*most)
    except MemoryError:
        sys.exit(TOO_LARGE)
    except CalamineError as error:
        sys.exit(TOO_LARGE if "limit exceeded" in str(error) else 1)
