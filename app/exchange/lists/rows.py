"""Telling pipes from titles, group headings and sums, and what a pipe inherits from above."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import Literal

from app.exchange.lists.cells import NOTHING
from app.exchange.lists.columns import Layout
from app.exchange.lists.header import SIZE_ROLES, Header
from app.exchange.lists.media import names_a_medium
from app.exchange.lists.shapes import shape_named
from app.exchange.lists.table import Cell, Table, cell_text
from app.exchange.lists.vocabulary import SUM, understand
from app.sizing.fittings import FITTINGS
from app.text.numbers import readings

_AMOUNTS = ("length_m", "quantity", "area_m2", *FITTINGS)
_DITTO = frozenset(('"', "„", "〃", "''", '-"-', "dito", "dto.", "do.", "ditto"))
_FOOTER = re.compile(r".+: \d+")
_DIGITS = re.compile(r"\d+")


@dataclass(frozen=True)
class Row:
    number: int
    kind: Literal["title", "header", "heading", "sum", "pipe", "amounts"]
    """`amounts` has nothing but a length or counts: an unlabelled sum, or a faulty pipe."""
    cells: dict[int, Cell]
    """By column, without the empty ones, and for a pipe with the inherited ones."""
    names: dict[str, str]
    """The system and the room that group headings give."""
    headings: tuple[str, ...] = ()
    """The texts that stand above a pipe, the nearest first and the list's titles last."""
    lapsed: str = ""
    """One of them that a later heading may have ended."""


def sorted_rows(table: Table, header: Header, layout: Layout) -> Iterator[Row]:
    """Every row that is not empty."""
    sorter = _Sorter(table, header, layout)
    rows = list(sorter.rows())
    outer: dict[int | str, Cell] = {}
    inner: dict[int | str, Cell] = {}
    titles = (*(_text(row) for row in reversed(rows) if row.kind == "title"), table.name)
    stack = _Headings(() if table.from_model else tuple(filter(None, titles)))
    for index, row in enumerate(rows):
        if row.kind == "heading":
            leads = index + 1 < len(rows) and rows[index + 1].kind == "heading"
            follows = index > 0 and rows[index - 1].kind == "heading"
            # One medium follows another, whether or not it has rooms under it.
            media = map(names_a_medium, (_text(row), cell_text(outer.get("system"))))
            given = sorter.heading_values(row.cells, leads or (not follows and all(media)))
            stack.add(_text(row), leads, follows)
            roles = {sorter.roles.get(key) if isinstance(key, int) else key for key in given}
            if "system" in roles:
                outer, inner = ({}, given) if "room" in roles else (given, {})
            else:
                inner = (inner if follows else {}) | given
        elif row.kind == "pipe" and (outer or inner or stack.texts):
            above = outer | inner
            cells = {key: cell for key, cell in above.items() if isinstance(key, int)}
            names = {key: cell_text(cell) for key, cell in above.items() if isinstance(key, str)}
            # A heading that repeats one of the row's own cells names nothing new.
            names = {role: name for role, name in names.items() if name not in row.cells.values()}
            row = Row(row.number, "pipe", cells | row.cells, names, stack.texts, stack.lapsed)
        yield row


def closing_notes(rows: Sequence[Row]) -> list[str]:
    """The texts under the last pipe."""
    last = takewhile(lambda row: row.kind != "pipe", reversed(rows))
    return [_text(row) for row in last if row.kind == "heading"][:20]


def _text(row: Row) -> str:
    return " ".join(map(cell_text, row.cells.values()))[:200]


class _Headings:
    """One that names a medium holds up to the next such, and for certain if it leads others."""

    def __init__(self, titles: tuple[str, ...]) -> None:
        self.texts = self._titles = titles
        self.lapsed = self._medium = ""
        self._leads = False
        self._run: tuple[str, ...] = ()

    def add(self, text: str, leads: bool, follows: bool) -> None:
        self._run = (text, *self._run[:3]) if follows else (text,)
        if names_a_medium(text):
            self._medium, self._leads = text, leads
        earlier = (self._medium,) if self._medium and self._medium not in self._run else ()
        self.lapsed = self._medium if earlier and not self._leads else ""
        self.texts = (*self._run, *earlier, *self._titles)


class _Sorter:
    def __init__(self, table: Table, header: Header, layout: Layout) -> None:
        self.table, self.header = table, header
        self.roles: dict[int, str] = {column.index: column.role for column in layout.columns}
        self.sizes = {column.index for column in layout.having(*SIZE_ROLES)}
        self.amounts = {column.index for column in layout.having(*_AMOUNTS)}
        self.tag = next((column.index for column in layout.having("tag")), -1)
        self.shapes = [column.index for column in layout.having("shape")]
        self.inheritable = {
            index for index, role in self.roles.items() if role not in ("ignore", "tag", *_AMOUNTS)
        }
        self.tag_shapes = {
            _DIGITS.sub("0", cell_text(row[self.tag]))
            for row in table.rows[header.last_row :]
            if 0 <= self.tag < len(row) and any(i < len(row) and row[i] for i in self.sizes)
        }

    def rows(self) -> Iterator[Row]:
        header, rows = self.header, self.table.rows
        header_rows = [_filled(row) for row in rows[max(header.row - 1, 0) : header.last_row]]
        starting: dict[int, list[tuple[int, int]]] = {}
        for column, first, last in self.table.merged:
            if column in self.inheritable and first >= header.last_row:
                starting.setdefault(first + 1, []).append((column, last + 1))
        merged: dict[int, tuple[Cell, int]] = {}
        above: dict[int, Cell] = {}
        for number, raw in enumerate(rows, 1):
            cells = _filled(raw)
            merged |= {i: (cells[i], last) for i, last in starting.get(number, ()) if i in cells}
            if not cells:
                continue
            if number < header.row:
                yield Row(number, "title", cells, {})
            elif number <= header.last_row or cells in header_rows:
                yield Row(number, "header", cells, {})
            else:
                spanning = {i: cell for i, (cell, last) in merged.items() if number <= last}
                row = self._sort(number, cells, spanning)
                if row.kind == "pipe":
                    dittos = [i for i, cell in cells.items() if cell in _DITTO and i in above]
                    above = spanning | cells | {i: above[i] for i in dittos}
                    row = Row(number, "pipe", above, {})
                yield row

    def _is_plain_pipe(self, cells: dict[int, Cell]) -> bool:
        """Most rows have a size and start with a tag like the others, and need no closer look."""
        tag = cells.get(self.tag)
        return (
            isinstance(tag, str)
            and any(_DIGITS.search(cell_text(cells.get(i))) for i in self.sizes)
            and ":" not in tag
            and self.tag == next(iter(cells))
            and bool(_DIGITS.search(tag))
        )

    def _sort(self, number: int, cells: dict[int, Cell], spanning: dict[int, Cell]) -> Row:
        if self._is_plain_pipe(cells) or any(shape_named(cells.get(i)) for i in self.shapes):
            return Row(number, "pipe", cells, {})
        values = {i: cell for i, cell in cells.items() if cell not in NOTHING}
        first, label = next(((i, cell_text(cell)) for i, cell in values.items()), (-1, ""))
        sizes = [cell_text(cell) for i, cell in values.items() if i in self.sizes]
        has_size = any(map(_DIGITS.search, sizes)) or any(s in _DITTO or "½" in s for s in sizes)
        has_amount = not self.amounts.isdisjoint(values)
        rest = values.keys() - self.amounts - {first}
        tag = cell_text(values.get(self.tag))
        has_pipe_tag = bool(_DIGITS.search(tag)) and _DIGITS.sub("0", tag) in self.tag_shapes
        if has_size:
            # A spreadsheet's total row may add up every column, the sizes too.
            figures = SUM.fullmatch(label) and all(readings(cell_text(values[i])) for i in rest)
            is_sum = bool(figures or (rest <= self.sizes and SUM.match(label))) and not has_pipe_tag
        else:
            words = [cell for cell in values.values() if isinstance(cell, str)]
            is_sum = not has_pipe_tag and any(map(_names_a_sum, words))
        if is_sum or (not rest and _is_footer(label)):
            return Row(number, "sum", cells, {})
        if has_amount and not rest and first in self.amounts and self.sizes.isdisjoint(spanning):
            return Row(number, "amounts", cells, {})
        is_note = len(values) == 1 and (len(label) > 20 or not has_size)
        is_pipe = has_amount or has_pipe_tag or (bool(sizes) and not is_note)
        is_pipe = is_pipe or (bool(tag) and len(self.inheritable.intersection(values)) > 3)
        return Row(number, "pipe" if is_pipe else "heading", cells, {})

    def heading_values(self, cells: dict[int, Cell], leads: bool) -> dict[int | str, Cell]:
        """By column, or by role for a free text. `leads` says that another heading follows."""
        given: dict[int | str, Cell] = {}
        free = [role for role in ("room", "system") if role not in self.roles.values()]
        for place, (index, cell) in enumerate(cells.items()):
            text, role = cell_text(cell), self.roles.get(index)
            named, value = _labelled(text) or (None, "")
            column = next((i for i, other in self.roles.items() if other == named), None)
            is_label = place == 0 and not text[0].isdigit() and text[0] not in "-−+"
            if named in ("system", "room"):
                given[named] = value[:200]
            elif column in self.inheritable and column is not None:
                given[column] = value
            elif role in ("system", "room", "section") or (
                index in self.inheritable and not is_label
            ):
                given[index] = cell
            elif is_label and free and text[0] != "#":
                given[free[-1] if leads else free[0]] = text[:200]
        return given


def _filled(row: Sequence[Cell]) -> dict[int, Cell]:
    return {index: cell for index, cell in enumerate(row) if cell is not None and cell != ""}


def _names_a_sum(text: str) -> bool:
    return bool(SUM.match(text) or SUM.fullmatch(text.rpartition(" ")[2])) or _is_footer(text)


def _is_footer(text: str) -> bool:
    """Revit ends a group with its name and its count."""
    return bool(_FOOTER.fullmatch(text)) and not _labelled(text)


def _labelled(text: str) -> tuple[str, str] | None:
    """The role and the value of a text such as "Anlage: Sole"."""
    label, _, value = text.partition(":")
    role = understand(label)[0] if value.strip() else "ignore"
    return None if role == "ignore" else (role, value.strip())


class Tally:
    """The running length, to check a sum against the pipes since any earlier break."""

    def __init__(self) -> None:
        self.total = 0.0
        self._breaks = [0.0]

    def add(self, length_m: float) -> None:
        self.total += length_m

    def mark(self) -> None:
        if self._breaks[-1] != self.total:
            self._breaks.append(self.total)

    def nearest(self, stated_m: float) -> float:
        """The length since the break that comes closest to the stated one."""
        at = bisect_left(self._breaks, self.total - stated_m)
        spans = [self.total - start for start in self._breaks[max(at - 2, 0) : at + 1]]
        return min(filter(None, spans), key=lambda span: abs(span - stated_m), default=0.0)
