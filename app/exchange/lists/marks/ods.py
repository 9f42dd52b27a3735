"""The marks of an ODS workbook."""

from functools import cache
from zipfile import ZipFile

from app.exchange.lists.marks.found import NO_VALUE, Found, Style, telling, xml_parser

_CELLS = ("table:table-cell", "table:covered-table-cell")
_MOST_ERRORS = 3_000_000


def ods_marks(archive: ZipFile, most_columns: int) -> dict[str, Found]:
    """By sheet. Elements are known by the prefixes that the standard uses."""
    scan = _Scan(most_columns)
    for name in ("styles.xml", "content.xml"):
        if name in archive.namelist():
            scan.parser = xml_parser()
            scan.parser.StartElementHandler = scan.start
            with archive.open(name) as file:
                scan.parser.ParseFile(file)
    return scan.sheets


class _Scan:
    def __init__(self, most_columns: int) -> None:
        self.most_columns, self.parser = most_columns, xml_parser()
        self.sheets: dict[str, Found] = {}
        self.found = Found()
        self.codes: dict[str, str] = {}
        self.styles: dict[str, dict[str, str]] = {}
        self.name = self.row_style = ""
        self.column_styles: list[str] = []
        self.row = self.rows = self.column = self.columns = 0
        self.style = cache(self._style)

    def start(self, name: str, attributes: dict[str, str]) -> None:
        get = attributes.get
        if name in _CELLS:
            self.column += self.columns
            self.columns = int(get("table:number-columns-repeated", 1))
            self._cell(attributes)
        elif name == "table:table-row":
            self.row, self.column, self.columns = self.row + self.rows, 0, 0
            self.rows = int(get("table:number-rows-repeated", 1))
            self.row_style = get("table:default-cell-style-name", "")
            if get("table:visibility", "visible") != "visible":
                self.found.hidden_rows.append((self.row, self.row + self.rows - 1))
        elif name == "table:table-column":
            first = len(self.column_styles)
            count = min(int(get("table:number-columns-repeated", 1)), self.most_columns - first)
            self.column_styles += [get("table:default-cell-style-name", "")] * count
            if get("table:visibility", "visible") != "visible":
                self.found.hidden_columns.append((first, first + count - 1))
        elif name == "table:table":
            self.found = self.sheets.setdefault(get("table:name", ""), Found())
            self.row, self.rows, self.column_styles = 0, 0, []
        elif name == "text:span" and self.style(get("text:style-name", "")).struck:
            self.found.style(self.row, self.column, Style(struck=True), self.rows)
        elif name.startswith(("style:", "number:")):
            self._define(name, attributes)

    def _define(self, name: str, attributes: dict[str, str]) -> None:
        if name.endswith(("-style", ":style")):
            self.name = attributes.get("style:name", "")
            self.styles[self.name], self.codes[self.name] = attributes, ""
        elif name == "style:text-properties" and self.name in self.styles:
            self.styles[self.name] |= attributes
        elif name == "number:number":
            thousands = (len(attributes.get("number:display-factor", "1")) - 1) // 3
            self.codes[self.name] += "0" + "," * thousands
        elif name == "number:fraction":
            self.codes[self.name] += "# ?/?"
        elif name == "number:text":
            self._collect(name)
        elif name == "style:map" and self.codes.get(self.name):
            condition = attributes.get("style:condition", "").removeprefix("value()")
            code = self.codes.get(attributes.get("style:apply-style-name", ""), "")
            *earlier, own = self.codes[self.name].split(";")
            self.codes[self.name] = ";".join([*earlier, f"[{condition}]{code}", own])

    def _style(self, name: str) -> Style:
        own: dict[str, str] = {}
        for _ in range(10):
            parent = self.styles.get(name, {})
            own, name = parent | own, parent.get("style:parent-style-name", "")
        code = self.codes.get(own.get("style:data-style-name", "-"), "")
        return Style(telling(code), own.get("style:text-line-through-style", "none") != "none")

    def _cell(self, attributes: dict[str, str]) -> None:
        has_value = "office:value-type" in attributes
        if attributes.get("calcext:value-type") == "error" or "table:formula" in attributes:
            is_figure = "office:value" in attributes and "calcext:value-type" in attributes
            if not is_figure or attributes["calcext:value-type"] == "error":
                self._collect(_CELLS[0], has_value)
        for column in self._columns() if has_value else ():
            inherited = self.row_style or "".join(self.column_styles[column : column + 1])
            if any(style := self.style(attributes.get("table:style-name", inherited))):
                self.found.style(self.row, column, style, self.rows)

    def _columns(self) -> range:
        return range(self.column, min(self.column + self.columns, self.most_columns))

    def _collect(self, element: str, has_value: bool = False) -> None:
        """The text up to the element's end: part of a number format, or a formula's result."""
        text: list[str] = []
        has_paragraph = False

        def end(name: str) -> None:
            nonlocal has_paragraph
            has_paragraph |= name == "text:p"
            if name != element and name not in _CELLS:
                return
            self.parser.CharacterDataHandler = self.parser.EndElementHandler = None
            if element == "number:text":
                is_percent = "".join(text).strip() == "%"
                self.codes[self.name] += "%" if is_percent else "\\".join(["", *"".join(text)])
            elif (shown := "".join(text).strip()).startswith(("#", "Err:", "Fehler:")):
                self._fault(shown[:20])
            elif not (has_value or has_paragraph):
                self._fault(NO_VALUE)

        self.parser.CharacterDataHandler, self.parser.EndElementHandler = text.append, end

    def _fault(self, text: str) -> None:
        if len(self.found.faults) + self.rows * len(self._columns()) > _MOST_ERRORS:
            raise MemoryError
        rows = range(self.row, self.row + self.rows)
        self.found.faults += [(row, column, text) for row in rows for column in self._columns()]
