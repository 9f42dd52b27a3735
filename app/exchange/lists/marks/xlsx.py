"""The marks of an XLSX workbook."""

import posixpath
import re
from collections.abc import Iterator
from functools import cache
from xml.etree.ElementTree import Element, TreeBuilder
from zipfile import ZipFile

from app.exchange.lists.marks.found import (
    NO_VALUE,
    PERCENT_FORMATS,
    Found,
    Style,
    telling,
    xml_parser,
)

_ON = ("1", "true")
_SIGNS = re.compile(rb"""[<:]f[ >/]|["']e["']|hidden=["'][1t]|ht=["']0|width=["']0|strike""")


def xlsx_marks(archive: ZipFile) -> dict[str, Found]:
    """By sheet."""
    names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}

    def part(name: str) -> bytes:
        return archive.read(names[name.lower()]) if name.lower() in names else b""

    book = _tree(part("xl/workbook.xml"))
    paths = {
        link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:]
        for link in _tree(part("xl/_rels/workbook.xml.rels"))
    }
    styles = dict(_styles(_tree(part("xl/styles.xml"))))
    struck_texts = _struck_texts(part("xl/sharedStrings.xml"))
    scans = {}
    for sheet in book.iter("sheet"):
        link = next((value for key, value in sheet.items() if key.endswith(":id")), "")
        xml = part(paths.get(link, ""))
        scan = scans[sheet.get("name", "")] = _Scan(styles, struck_texts)
        if xml and (styles or struck_texts or _SIGNS.search(xml)):
            scan.read(xml)
    # A library that cannot calculate saves 0 for each formula, and asks for a calculation.
    is_due = any(settings.get("fullCalcOnLoad") in _ON for settings in book.iter("calcPr"))
    if is_due and not any(scan.calculated for scan in scans.values()):
        for scan in scans.values():
            scan.found.faults += [(row, column, NO_VALUE) for row, column in scan.zeros]
    return {name: scan.found for name, scan in scans.items()}


@cache
def _local(name: str) -> str:
    return name.rpartition(":")[2]


@cache
def _column(letters: str) -> int:
    index = 0
    for letter in letters.upper().replace("$", ""):
        index = index * 26 + ord(letter) - ord("A") + 1
    return index - 1


def _tree(xml: bytes) -> Element:
    """Elements without their prefixes, and without text."""
    if not xml:
        return Element("")
    builder, parser = TreeBuilder(), xml_parser()
    parser.StartElementHandler = lambda name, attributes: builder.start(_local(name), attributes)
    parser.EndElementHandler = lambda name: builder.end(_local(name))
    parser.Parse(xml, True)
    return builder.close()


def _is_struck(element: Element) -> bool:
    return any(strike.get("val", "1") in _ON for strike in element.iter("strike"))


def _styles(root: Element) -> Iterator[tuple[str, Style]]:
    codes = {str(key): code for key, code in PERCENT_FORMATS.items()}
    codes |= {f.get("numFmtId", ""): f.get("formatCode", "") for f in root.iterfind("numFmts/*")}
    struck = {str(i) for i, font in enumerate(root.iterfind("fonts/font")) if _is_struck(font)}
    for index, xf in enumerate(root.iterfind("cellXfs/xf")):
        style = Style(telling(codes.get(xf.get("numFmtId", ""), "")), xf.get("fontId") in struck)
        if any(style):
            yield str(index), style


def _struck_texts(xml: bytes) -> set[str]:
    """The shared strings of which a part is struck through."""
    texts = _tree(xml if b"strike" in xml else b"").iterfind("si")
    return {str(index) for index, text in enumerate(texts) if _is_struck(text)}


class _Scan:
    def __init__(self, styles: dict[str, Style], struck_texts: set[str]) -> None:
        self.styles, self.struck_texts = styles, struck_texts
        self.found, self.parser = Found(), xml_parser()
        self.zeros: list[tuple[int, int]] = []
        self.calculated = self.has_formula = False
        self.row = self.column = -1
        self.kind = ""
        self.value: list[str] = []

    def read(self, xml: bytes) -> None:
        self.parser.StartElementHandler = self._start
        self.parser.Parse(xml, True)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        name = _local(name)
        if name == "c":
            place = attributes.get("r")
            self.column = _column(place.rstrip("0123456789")) if place else self.column + 1
            self.kind, self.has_formula = attributes.get("t", "n"), False
            if style := self.styles.get(attributes.get("s", "0")):
                self.found.style(self.row, self.column, style)
            if self.kind == "e" or (self.kind == "s" and self.struck_texts):
                self._watch()
        elif name == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
            if _is_hidden(attributes, "ht"):
                self.found.hidden_rows.append((self.row, self.row))
        elif name == "f" and self.kind:
            self.has_formula = True
            self._watch()
        elif name == "v" and self.parser.EndElementHandler:
            self.value.append("")
            self.parser.CharacterDataHandler = self.value.append
        elif name == "col" and _is_hidden(attributes, "width"):
            first, last = (int(attributes.get(end, 0)) - 1 for end in ("min", "max"))
            self.found.hidden_columns.append((first, last))
        elif name == "strike" and self.kind == "inlineStr" and attributes.get("val", "1") in _ON:
            self.found.style(self.row, self.column, Style(struck=True))
        elif name == "extLst":
            self.kind = ""

    def _watch(self) -> None:
        """Only the few cells whose value matters are followed to their end."""
        self.value, self.parser.EndElementHandler = [], self._end

    def _end(self, name: str) -> None:
        self.parser.CharacterDataHandler = None
        if _local(name) != "c":
            return
        self.parser.EndElementHandler = None
        value, place = "".join(self.value).strip(), (self.row, self.column)
        if self.kind == "e":
            self.found.faults.append((*place, value[:20] or NO_VALUE))
        elif self.kind == "s" and value in self.struck_texts:
            self.found.style(*place, Style(struck=True))
        elif not self.has_formula or self.kind == "inlineStr":
            return
        elif value == "0":
            self.zeros.append(place)
        elif value or (self.value and self.kind == "str"):
            self.calculated = True
        else:
            self.found.faults.append((*place, NO_VALUE))


def _is_hidden(attributes: dict[str, str], extent: str) -> bool:
    return attributes.get("hidden") in _ON or not attributes.get(extent, "1").strip("0.")
