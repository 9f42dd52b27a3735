"""The marks of an XLS workbook of Excel 97 or later: BIFF8 records in a compound file."""

from collections.abc import Iterator, Sequence
from struct import unpack_from

from app.exchange.lists.marks.found import PERCENT_FORMATS, Found, Style, telling

_BOF, _EOF, _SHEET, _FONT, _FORMAT, _XF = 0x809, 0x0A, 0x85, 0x31, 0x41E, 0xE0
_ROW, _COLUMNS, _FORMULA, _BOOL_OR_ERROR, _NUMBERS = 0x208, 0x7D, 0x06, 0x205, 0xBD
_CELLS = (_FORMULA, _BOOL_OR_ERROR, 0x203, 0x27E, 0xFD, 0x204)
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_SMALL_STREAM = 4096


def xls_marks(content: bytes) -> dict[str, Found]:
    """By sheet; nothing for an older format."""
    stream = _workbook_stream(content)
    codes = dict(PERCENT_FORMATS)
    struck_fonts: list[bool] = []
    styles: list[Style] = []
    starts: dict[str, int] = {}
    for kind, data in _records(stream, 0):
        if kind == _FONT:
            # There is no font of index 4.
            struck_fonts += [bool(data[2] & 8)] * (2 if len(struck_fonts) == 4 else 1)
        elif kind == _FORMAT:
            key, length = unpack_from("<HH", data)
            codes[key] = _text(data[4:], length)
        elif kind == _XF:
            font, key = unpack_from("<HH", data)
            styles.append(Style(telling(codes.get(key, "")), any(struck_fonts[font : font + 1])))
        elif kind == _SHEET:
            starts[_text(data[7:], data[6])] = unpack_from("<I", data)[0]
    marked = {index: style for index, style in enumerate(styles) if any(style)}
    return {name: _sheet(_records(stream, at), marked) for name, at in starts.items()}


def _sheet(records: Iterator[tuple[int, bytes]], styles: dict[int, Style]) -> Found:
    found = Found()
    for kind, data in records:
        if kind in _CELLS:
            row, column, xf = unpack_from("<HHH", data)
            if xf in styles:
                found.style(row, column, styles[xf])
            if kind == _BOOL_OR_ERROR and data[7]:
                found.faults.append((row, column, _ERRORS.get(data[6], "#N/A")))
            elif kind == _FORMULA and data[6] == 2 and data[12:14] == b"\xff\xff":
                found.faults.append((row, column, _ERRORS.get(data[8], "#N/A")))
        elif kind == _NUMBERS:
            row, first = unpack_from("<HH", data)
            for column, at in enumerate(range(4, len(data) - 2, 6), first):
                if (xf := unpack_from("<H", data, at)[0]) in styles:
                    found.style(row, column, styles[xf])
        elif kind == _ROW and data[12] & 0x20:
            found.hidden_rows.append(unpack_from("<H", data) * 2)
        elif kind == _COLUMNS and data[8] & 1:
            found.hidden_columns.append(unpack_from("<HH", data))
    return found


def _text(data: bytes, length: int) -> str:
    if data[0] & 1:
        return data[1 : 1 + 2 * length].decode("utf-16-le", "replace")
    return data[1 : 1 + length].decode("latin-1")


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Of the part that starts here, without those of the charts in it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, length = unpack_from("<HH", stream, at)
        depth += (kind == _BOF) - (kind == _EOF)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + length]
        at += 4 + length


def _numbers(data: bytes) -> tuple[int, ...]:
    return unpack_from(f"<{len(data) // 4}I", data)


def _chain(sectors: bytes, size: int, links: Sequence[int], at: int) -> bytes:
    parts: list[bytes] = []
    while at < len(links) and len(parts) * size <= len(sectors):
        parts.append(sectors[at * size : (at + 1) * size])
        at = links[at]
    return b"".join(parts)


def _workbook_stream(content: bytes) -> bytes:
    size = 1 << unpack_from("<H", content, 30)[0]
    sectors = content[size:]
    directory, _, _, small_links, _, more, count = unpack_from("<7I", content, 48)
    tables = list(_numbers(content[76:512]))
    for _ in range(min(count, len(sectors) // size)):
        *listed, more = _numbers(sectors[more * size : (more + 1) * size]) or (more,)
        tables += listed
    links = _numbers(b"".join(sectors[at * size : (at + 1) * size] for at in tables))
    entries = _chain(sectors, size, links, directory)
    for at in range(0, len(entries), 128):
        if entries[at : at + 18].lower() == "workbook\0".encode("utf-16-le"):
            first, length = unpack_from("<II", entries, at + 116)
            if length < _SMALL_STREAM:
                small = _chain(sectors, size, links, unpack_from("<I", entries, 116)[0])
                return _chain(small, 64, _numbers(_chain(sectors, size, links, small_links)), first)
            return _chain(sectors, size, links, first)
    return b""
