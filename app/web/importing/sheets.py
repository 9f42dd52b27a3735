"""The preview's inputs on a workbook's sheets: which are taken, and how each is read."""

from collections.abc import Mapping
from typing import Any

from app.catalog.catalog import Catalog
from app.exchange.lists.book import Book, BookReading
from app.exchange.lists.choices import Choices
from app.exchange.lists.header import find_header
from app.exchange.lists.table import Table
from app.text.words import Words
from app.web.importing.form import ImportForm

_HOW = {"": "likeliest", "one": "named", "some": "named", "all": "all"}
_ANSWERS = ("take", "leave")
MARKED = ("hidden_rows", "struck_rows")


class SheetsForm:
    """The inputs of the sheet that `main` shows have plain names, those of others a prefix."""

    def __init__(
        self, main: ImportForm, tables: tuple[Table, ...], catalog: Catalog, t: Words
    ) -> None:
        posted = main.posted
        self.main, self.book = main, Book(tables, catalog, main.sheet)
        self.mode = posted["sheets"] if posted.get("sheets") in _HOW else ""
        self.answers = {name: posted[name] for name in MARKED if posted.get(name) in _ANSWERS}
        taken = self.book.lists if self.mode == "all" else [main.sheet]
        if self.mode == "some":
            ticked = [i for i in self.in_order if posted.get(f"take_sheet.{i}")]
            taken = ticked or taken
        self.forms = {
            index: main if index == main.sheet else ImportForm(self._own(posted, index), tables, t)
            for index in taken
        }
        self.seen = ",".join(map(str, taken))
        self.is_changed = posted.get("seen_sheets", self.seen) != self.seen
        """Then the ticks of systems are not those of the sheets now taken."""
        self.errors = {
            self.prefix(index) + name: text
            for index, form in self.forms.items()
            for name, text in form.errors.items()
        }

    @property
    def in_order(self) -> list[int]:
        tables = self.book.tables
        return sorted(range(len(tables)), key=lambda index: tables[index].position)

    @property
    def has_choice(self) -> bool:
        """Whether another sheet holds pipes."""
        return any(
            kind != "other" for i, kind in enumerate(self.book.kinds) if i != self.main.sheet
        )

    def named(self, name: str) -> int:
        """The sheet of a problem."""
        return next((i for i in self.forms if self.book.tables[i].name == name), self.main.sheet)

    def prefix(self, index: int) -> str:
        return "" if index == self.main.sheet else f"sheet{index}."

    def _own(self, posted: Mapping[str, str], index: int) -> dict[str, str]:
        prefix = self.prefix(index)
        own = {key.removeprefix(prefix): v for key, v in posted.items() if key.startswith(prefix)}
        return own | {"sheet": str(index)}

    def read(self, choices: Choices) -> BookReading:
        """`choices` are the main sheet's, with rows numbered through the book."""
        each = {}
        for index in self.forms:
            places = map(self.book.place, choices.left_out)
            update: dict[str, Any] = {"left_out": frozenset(r for i, r in places if i == index)}
            if index != self.main.sheet:
                update |= self._columns(self.forms[index], choices)
            each[index] = choices.model_copy(update=update | self.answers)
        return self.book.read(each, _HOW[self.mode])

    def _columns(self, form: ImportForm, main: Choices) -> dict[str, Any]:
        """What is said of a column of the main sheet holds wherever its heading recurs."""
        own = form.choices
        said = find_header(self.main.table, main.header_row).headings
        headings = find_header(form.table, own.header_row).headings
        same = {i: said.index(h) for i, h in enumerate(headings) if h and h in said}
        return {
            "header_row": own.header_row,
            "decimal_mark": own.decimal_mark or main.decimal_mark,
            "roles": {i: main.roles[j] for i, j in same.items() if j in main.roles} | own.roles,
            "units": {i: main.units[j] for i, j in same.items() if j in main.units} | own.units,
        }

    def asked(self, read: BookReading) -> list[str]:
        """Those of `MARKED` that are a question, or have been one."""
        codes = {problem.cause.code for problem in read.reading.problems}
        return [name for name in MARKED if name in self.answers or f"list_{name}" in codes]
