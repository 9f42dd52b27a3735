"""Text files: their encoding, their separator and their quotes."""

import codecs
import csv
import io
import re
from collections.abc import Iterator

from app.exchange.lists.header import likelihood
from app.exchange.lists.table import MOST_COLUMNS, Remark, Table, tidy_rows, too_large
from app.text.problems import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = {"cp1252": "Windows-1252", "cp850": "DOS 850", "mac_roman": "Mac Roman"}
_USUAL_SIGNS = "äöüÄÖÜß°Øø½¼¾×²éèà"
_STRAY_BYTES = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}
_SEPARATORS = "\t;,|"
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t]*(?=[\r\n])', re.IGNORECASE)
_NOT_A_LIST = re.compile(r"\s*(%PDF-|<\?xml|<!doctype|<html|<table|\{\\rtf)", re.IGNORECASE)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")
_SAMPLE = 30_000
_LONGEST_LINE = 400 * MOST_COLUMNS


def decode(content: bytes, encoding: str | None = None) -> tuple[str, tuple[Remark, ...]]:
    """The text, with a remark if its code page had to be inferred."""
    encoding = encoding or _unicode_form(content)
    try:
        return content.decode(encoding or "utf-8"), ()
    except (UnicodeError, LookupError):
        if encoding:
            raise InputError("list_encoding", encoding=encoding) from None
    mixed = content.decode(errors="surrogateescape")
    if any(sign in mixed for sign in _USUAL_SIGNS):
        # UTF-8 with some bytes of another origin, as where two files were joined.
        return mixed.translate(_STRAY_BYTES), (Remark(code="mixed_encodings"),)
    texts = {page: content.decode(page, errors="replace") for page in _CODE_PAGES}
    page = max(texts, key=lambda page: sum(map(texts[page].count, _USUAL_SIGNS)))
    remark = Remark(code="code_page", values={"name": _CODE_PAGES[page]}, level="info")
    return texts[page], (remark,)


def _unicode_form(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def text_table(text: str, name: str, remarks: tuple[Remark, ...] = ()) -> Table:
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if _NOT_A_LIST.match(text) or len(_CONTROL.findall(text[:2000])) > 2:
        raise InputError("list_format")
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
        if separator not in _SEPARATORS + ": ":
            raise InputError("list_format")
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _merit(text[:_SAMPLE], candidate))
    return _split(text, separator).model_copy(update={"name": name, "remarks": remarks})


def _merit(sample: str, separator: str) -> tuple[int, int]:
    try:
        # A list that is too wide still has its separator, and is then refused for its width.
        table = _split(sample, separator, MOST_COLUMNS)
    except InputError:
        return -1, 0
    return likelihood(table), -sum(len(row) == 1 for row in table.rows)


def _split(text: str, separator: str, columns: int | None = None) -> Table:
    try:
        rows = tidy_rows(row[:columns] for row in _records(text, separator))
    except csv.Error:
        rows = tidy_rows(_line_cells(line, separator)[:columns] for line in _lines(text))
    return Table.model_construct(rows=rows, separator=separator)


def _lines(text: str) -> Iterator[str]:
    for line in io.StringIO(text, newline=None):
        if len(line) > _LONGEST_LINE:
            raise too_large()
        yield line


def _records(text: str, separator: str) -> Iterator[list[str]]:
    """Raises `csv.Error` where a stray quote, an inch or ditto mark, would swallow rows."""
    reader = csv.reader(_lines(text), delimiter=separator, strict=True, skipinitialspace=True)
    for row in reader:
        for cell in row:
            swallows = "\n" in cell and cell.count(separator) >= len(row) - 1 > 0
            if swallows or cell.startswith(separator):
                raise csv.Error
        yield row


def _line_cells(line: str, separator: str) -> list[str]:
    """One line by itself: quotes count only where they enclose a whole cell."""
    mark = re.escape(separator)
    cell = rf'(?: *"((?:[^"{mark}]|"")(?:[^"]|"")*|)" *|([^{mark}]*)){mark}'
    found = re.findall(cell, line.rstrip("\n") + separator)
    return [plain or quoted.replace('""', '"') for quoted, plain in found]
