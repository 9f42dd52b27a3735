"""From the bytes of a file, or from pasted text, to tables. The content decides, not the name."""

import io
import zipfile
from pathlib import PureWindowsPath

from app.exchange.containers import check_size, open_zip
from app.exchange.lists.delimited import decode, text_table
from app.exchange.lists.header import likelihood
from app.exchange.lists.table import MOST_MB, MOST_UNPACKED_MB, Table
from app.exchange.lists.workbooks import workbook_tables
from app.text.fields import clean_text
from app.text.problems import InputError

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_STEP = b"ISO-10303-21"


def read_tables(content: bytes, filename: str, encoding: str | None = None) -> list[Table]:
    """One table for each sheet that is not empty, the likeliest first. Raises `InputError`.

    A text file's table is named after `filename`, and its `encoding` is detected unless given.
    An IFC model, plain or zipped, gives one table.
    """
    if _is_model(content):
        from app.exchange.ifc.process import read_ifc

        return [read_ifc(content)]
    check_size(content, MOST_MB)
    if content.startswith(_ZIP):
        open_zip(content, MOST_UNPACKED_MB).close()
    if content.startswith((_ZIP, _COMPOUND_FILE)):
        tables = workbook_tables(content)
    else:
        text, remarks = decode(content, encoding)
        name = str(clean_text(PureWindowsPath(filename).stem))[:200]
        tables = [text_table(text, name, remarks)]
    tables = [table for table in tables if table.rows]
    if not tables:
        raise InputError("file_empty")
    return sorted(tables, key=likelihood, reverse=True) if len(tables) > 1 else tables


def pasted_table(text: str) -> Table:
    """Cells copied from a spreadsheet, or the text of a CSV file. Raises `InputError`."""
    check_size(text.encode(errors="replace"), MOST_MB)
    table = text_table(text, "")
    if not table.rows:
        raise InputError("file_empty")
    return table


def _is_model(content: bytes) -> bool:
    if not content.startswith(_ZIP):
        return content[:1024].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(_STEP)
    names = [name.lower() for name in _member_names(content)]
    is_workbook = "content.xml" in names or "[content_types].xml" in names
    return not is_workbook and any(name.endswith(".ifc") for name in names)


def _member_names(content: bytes) -> list[str]:
    """From the archive's directory alone: nothing is unpacked."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return archive.namelist()
    except (zipfile.BadZipFile, NotImplementedError, OSError, ValueError):
        raise InputError("file_damaged") from None
