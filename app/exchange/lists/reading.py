"""From a table and the planner's choices to sections and pipes."""

from collections import Counter
from functools import cache, partial
from typing import Any, Literal

from app.catalog.catalog import Catalog
from app.exchange.ifc.left_out import fittings_left_out
from app.exchange.lists.cells import NOTHING, CellReader, names_a_return
from app.exchange.lists.choices import Choices
from app.exchange.lists.columns import lay_out
from app.exchange.lists.header import SIZE_ROLES, find_header
from app.exchange.lists.marked import read_marked
from app.exchange.lists.result import FoundSystem, Missing, Problem, Reading, Reason, Skipped
from app.exchange.lists.rows import Row, Tally, sorted_rows
from app.exchange.lists.sections import Sections
from app.exchange.lists.services import use_of
from app.exchange.lists.sizes import pipe_size, size_fields_given, written_sizes
from app.exchange.lists.table import MOST_PIPES, Cell, Remark, Table, cell_text
from app.exchange.lists.thicknesses import thickness_in
from app.exchange.lists.vocabulary import WITHDRAWN
from app.sizing.fittings import FITTINGS
from app.sizing.model import Pipe
from app.text.fields import validated
from app.text.problems import InputError

_Needed = Literal["medium_c", "ambient_c", "rh_percent"]
_NEEDED: tuple[_Needed, ...] = ("medium_c", "ambient_c", "rh_percent")
_PIPE_ROLES = ("tag", "length_m", "vertical", *FITTINGS, "set_thickness_mm", "reason")
_SUM_TOLERANCE_M = 0.051


def interpret(table: Table, choices: Choices, catalog: Catalog) -> Reading:
    """Never raises for what the table holds: all that is wrong is in the `Reading`."""
    return read_marked(table, choices, lambda t, c: _Interpreter(t, c, catalog).reading())


class _Interpreter:
    def __init__(self, table: Table, choices: Choices, catalog: Catalog) -> None:
        self.table, self.choices, self.catalog = table, choices, catalog
        self.header = find_header(table, choices.header_row)
        self.layout = layout = lay_out(self.header, table.rows[self.header.last_row :], choices)
        self.readers = {
            c.index: CellReader(c, layout.column_marks[c.index], catalog, self.note)
            for c in layout.columns
            if c.role != "ignore"
        }
        self.value = cache(self._value)
        self.size_fields = cache(size_fields_given)
        self.size = cache(partial(pipe_size, catalog=catalog, note=self.note))
        self.fill = cache(self._fill)
        self.shared = cache(lambda names: names)
        self.materials = layout.having("material")
        self.has_lengths = bool(layout.having("length_m"))
        self.counted = [column.role for column in layout.having("vertical", *FITTINGS)]
        self.usual_width = self._usual_width()
        self.taken = None if choices.systems is None else frozenset(choices.systems)
        self.sections = Sections(catalog, self.note, choices)
        self.problems = list(layout.problems)
        self.remarks = [*table.remarks, *layout.remarks]
        self.skipped: list[Skipped] = []
        self.missing: dict[tuple[_Needed, str], list[int]] = {}
        self.systems: dict[str, list[float]] = {}
        self.tags: dict[str, list[int]] = {}
        self.noted: set[str] = set()
        self.listed_mm: dict[int, float] = {}
        self.tally = Tally()
        self.row = self.pipe_count = 0
        self.last_group: object = None

    def reading(self) -> Reading:
        if self.layout.having(*SIZE_ROLES):
            self._read_rows()
        if self.table.from_model and self.taken is None and len(self.systems) > 1:
            self.problems = [Problem(None, None, InputError("list_pick_systems"))]
            self.taken, self.missing = frozenset(), {}
            self.sections = Sections(self.catalog, self.note, self.choices)
        for name in sorted((self.taken or set()) - self.systems.keys()):
            cause = InputError("list_no_such_system", name=name, known=tuple(self.systems)[:50])
            self.problems.append(Problem(None, None, cause))
        sections = self.sections.finished()
        self.remarks += self.sections.remarks
        aside = {s.row for s in self.skipped if s.reason in ("left_out", "other_system")}
        is_waiting = self.choices.systems is None and self.taken is not None
        # A remark on a way of reading names only its first row, and so stays.
        self.remarks = [
            r
            for r in self.remarks
            if r.row is None or not (is_waiting or (r.row in aside and r.code not in self.noted))
        ]
        self.remarks += [] if is_waiting else fittings_left_out(self.table, self.skipped)
        if not (sections or self.problems or self.missing):
            self.problems.append(Problem(None, None, InputError("list_no_pipes")))
        for tag, rows in self.tags.items():
            if len(rows) > 1:
                values: dict[str, Any] = {"tag": tag, "count": len(rows), "first": str(rows[0])}
                self.remarks.append(Remark(code="tag_twice", values=values, row=rows[1]))
        return Reading(
            header_row=self.header.row,
            columns=tuple(self.layout.columns),
            decimal_mark=self.layout.decimal_mark,
            systems=tuple(
                FoundSystem(name, len(lengths), round(sum(lengths), 6), self._takes(name))
                for name, lengths in self.systems.items()
            ),
            missing=tuple(Missing(*key, tuple(rows)) for key, rows in self.missing.items()),
            problems=tuple(self.problems),
            skipped=tuple(self.skipped),
            remarks=tuple(self.remarks),
            sections=sections,
            listed_mm=self.listed_mm,
        )

    def note(self, code: str, level: Literal["info", "warning"] = "warning") -> None:
        """A remark on a way of reading, made at the first row that it concerns."""
        if code not in self.noted:
            self.noted.add(code)
            self.remarks.append(Remark(code=code, row=self.row, level=level))

    def _takes(self, system: str) -> bool:
        return self.taken is None or system in self.taken

    def _usual_width(self) -> int:
        """An unquoted decimal comma makes a row of a comma-separated file longer than this."""
        rows = self.table.rows[self.header.last_row :]
        padded = Counter(len(row) for row in rows if row and row[-1] is None)
        all_padded = len(padded) == 1 and padded.total() == sum(map(bool, rows))
        return max(len(self.header.headings), *(padded if all_padded else ()), 0)

    def _read_rows(self) -> None:
        for row in sorted_rows(self.table, self.header, self.layout):
            if row.number > self.row + 1 or row.kind != "pipe":
                self.tally.mark()
            self.row = row.number
            if row.kind in ("sum", "amounts") and self._is_sum(row):
                self._skip(row, "sum")
            elif row.kind in ("title", "header", "heading"):
                self._skip(row, row.kind)
            else:
                self._pipe_row(row)
            if self.pipe_count > MOST_PIPES:
                cause = InputError("list_too_many_pipes", most=MOST_PIPES)
                self.problems.insert(0, Problem(None, None, cause))
                return

    def _skip(self, row: Row, reason: Reason) -> None:
        own = self.table.rows[row.number - 1]
        text = " · ".join(cell_text(cell) for cell in own if cell is not None)
        self.skipped.append(Skipped(row.number, reason, text[:200]))

    def _is_sum(self, row: Row) -> bool:
        """A labelled sum is one even if it disagrees, and then gets a remark."""
        stated = self._values(row)[0].get("length_m")
        if stated is None:
            return row.kind == "sum"
        read = self.tally.nearest(stated)
        agrees = abs(read - stated) <= max(_SUM_TOLERANCE_M, stated / 10_000)
        if not agrees and row.kind == "sum" and not self.problems:
            values: dict[str, Any] = {"stated": stated, "read": round(read, 3)}
            self.remarks.append(Remark(code="sum_differs", values=values, row=row.number))
        return agrees or row.kind == "sum"

    def _value(self, index: int, cell: Cell, unit: Cell) -> Any:
        reader = self.readers[index]
        try:
            if unit is not None:
                return reader.length(cell, unit)
            if reader.column.role in SIZE_ROLES:
                return written_sizes(cell, reader)
            if reader.column.role == "medium_c":
                return reader.temperatures(cell)
            return reader.read(cell)
        except InputError as error:
            return error.with_traceback(None)

    def _values(self, row: Row) -> tuple[dict[str, Any], list[Problem]]:
        """By role. Of several columns, the dampest air, and all media and fittings."""
        values: dict[str, Any] = {"sizes": ()}
        problems = []
        readers, units = self.readers, self.layout.unit_columns
        for index, cell in row.cells.items():
            if index not in readers or cell in NOTHING:
                continue
            unit = row.cells.get(units[index]) if index in units else None
            column, value = readers[index].column, self.value(index, cell, unit)
            role = column.role
            if isinstance(value, InputError):
                problems.append(Problem(row.number, column, value))
            elif role in SIZE_ROLES:
                values["sizes"] += value
            elif role == "medium_c":
                media = values.get(role, ()) + value
                is_pair = role in values or names_a_return(cell)
                values |= {role: media, "has_return": is_pair and len(set(media)) > 1}
            elif role not in values:
                values[role] = value
            elif role in FITTINGS:
                values[role] += value
            elif role == "length_m":
                values[role] = round(values[role] + value, 6)
            elif role in ("warm_medium_c", "ambient_c", "rh_percent"):
                values[role] = max(values[role], value)
        if climate := values.pop("climate", None):
            values = {"ambient_c": climate[0], "rh_percent": climate[1]} | values
        if "medium_c" not in values and "warm_medium_c" in values:
            # Beside a column for cooling, a row that fills only the one for heating.
            values["medium_c"] = (values.pop("warm_medium_c"),)
        return row.names | values, problems

    def _fill(self, system: str) -> dict[str, Any]:
        fills = (self.choices.fill, self.choices.fill_by_system.get(system))
        merged: dict[str, Any] = {}
        for given in (fill.model_dump(exclude_none=True) for fill in fills if fill):
            if "nominal_sd_m" in given:
                merged.pop("barrier", None)
            merged |= given
        return merged

    def _pipe_row(self, row: Row) -> None:
        values, problems = self._values(row)
        if times := values.get("quantity"):
            values |= {key: values[key] * times for key in FITTINGS if key in values}
            if "length_m" in values:
                values["length_m"] = round(values["length_m"] * times, 6)
        system, length_m = values.get("system", ""), values.get("length_m", 0.0)
        if self.last_group != (group := (system, values.get("room"))):
            self.last_group = group
            self.tally.mark()
        self.tally.add(length_m)
        self.systems.setdefault(system, []).append(length_m)
        if row.number in self.choices.left_out or not self._takes(system):
            self._skip(row, "left_out" if self._takes(system) else "other_system")
            return
        self.pipe_count += 1
        self._note_withdrawal(row)
        width = len(self.table.rows[row.number - 1])
        if self.table.separator == "," and self.header.row and width > self.usual_width:
            cause = InputError("list_row_too_long", cells=width, headings=self.usual_width)
            problems = [Problem(row.number, None, cause)]
        if problems:
            self.problems += problems
            return
        beside_material = (cell_text(row.cells.get(c.index)) for c in self.materials)
        if listed := values.get("listed_thickness_mm") or thickness_in(beside_material):
            self.listed_mm[row.number] = listed
        if self.choices.room:
            values.setdefault("room", self.choices.room)
        fill = self.fill(system)
        lacking = [name for name in _NEEDED if name not in values and name not in fill]
        if "rh_percent" in lacking and use_of(values, fill).service == "heating":
            lacking.remove("rh_percent")
        for name in lacking:
            self.missing.setdefault((name, system), []).append(row.number)
        try:
            pipe, supplied = self._pipe(values, fill)
            if not lacking:
                self.sections.group(values, fill).members.append((row.number, pipe, supplied))
        except InputError as error:
            named = self.layout.having(error.field) if error.field else []
            columns = named or self.layout.having(*(() if error.field else SIZE_ROLES))
            column = min(columns, key=lambda c: c.index not in row.cells, default=None)
            self.problems.append(Problem(row.number, column, error.with_traceback(None)))
        if tag := values.get("tag"):
            self.tags.setdefault(tag, []).append(row.number)

    def _note_withdrawal(self, row: Row) -> None:
        """A status or a comment in a column that is not read. Only the planner drops a row."""
        for index, cell in row.cells.items():
            if index not in self.readers and isinstance(cell, str) and WITHDRAWN.match(cell):
                values: dict[str, Any] = {"text": cell[:60]}
                self.remarks.append(Remark(code="row_withdrawn", values=values, row=row.number))
                return

    def _pipe(self, values: dict[str, Any], fill: dict[str, Any]) -> tuple[Pipe, frozenset[str]]:
        size = self.size(values["sizes"], values.get("series"), fill.get("series"))
        fields = {role: values[role] for role in _PIPE_ROLES if role in values}
        if self.has_lengths and "length_m" not in fields:
            if not self.table.from_model:
                raise InputError("list_length_missing", "length_m")
            if not any(map(fields.get, FITTINGS)):
                self.note("length_unknown")
        # An empty count or flag says "none", and so replaces an earlier value.
        of_size = self.size_fields(values["sizes"], size["dn"], "series" in values)
        supplied = {*fields, *of_size, *self.counted}
        return validated(Pipe, fields | size), self.shared(frozenset(supplied))
