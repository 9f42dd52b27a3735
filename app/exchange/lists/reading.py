"""From a table and the planner's choices to sections and pipes."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any, Literal

from app.catalog.catalog import Catalog
from app.exchange.ifc.left_out import fittings_left_out
from app.exchange.lists.choices import UNITS, Choices
from app.exchange.lists.columns import mark_used
from app.exchange.lists.header import SIZE_ROLES, find_header
from app.exchange.lists.items import StatedItems
from app.exchange.lists.legs import lay_out_legs
from app.exchange.lists.lengths import Sums, doubt_units, is_schedule, multiply, without_unit
from app.exchange.lists.marked import read_marked
from app.exchange.lists.members import Members
from app.exchange.lists.parts import SMALL_PART, UNKNOWN_PART, Part, Parts
from app.exchange.lists.questions import Questions
from app.exchange.lists.result import FoundSystem, Problem, Reading, Reason, Skipped, Use
from app.exchange.lists.rows import Row, sorted_rows
from app.exchange.lists.scope import Scope, foreign_system, settle_waste_heat
from app.exchange.lists.table import MOST_PIPES, MOST_SECTIONS, Remark, Table, cell_text
from app.exchange.lists.temperatures import NamedTemperatures
from app.exchange.lists.unread import QUESTIONS
from app.exchange.lists.values import RowValues
from app.exchange.lists.vocabulary import WITHDRAWN
from app.text.problems import InputError

_ASIDE = ("left_out", "other_system", "not_insulated")
_OF_LENGTHS = ("list_sum_differs", "list_length_unit", "list_each_or_total")


def interpret(table: Table, choices: Choices, catalog: Catalog) -> Reading:
    """Never raises for what the table holds: all that is wrong is in the `Reading`."""
    return read_marked(table, choices, lambda t, c: _settled(t, c, catalog))


def _settled(table: Table, choices: Choices, catalog: Catalog) -> Reading:
    first = _Interpreter(table, choices, catalog)
    reading = first.reading()
    if _doubts_lengths(reading) and first.has_sum:
        for other in first.others():
            if not _doubts_lengths(settled := other.reading()) and other.sums.agreeing:
                return settled
    return reading


def _doubts_lengths(reading: Reading) -> bool:
    return any(problem.cause.code in _OF_LENGTHS for problem in reading.problems)


class _Interpreter:
    def __init__(
        self, table: Table, choices: Choices, catalog: Catalog, are_totals: bool | None = None
    ) -> None:
        self.table, self.choices, self.catalog = table, choices, catalog
        self.are_totals = are_totals
        self.header = find_header(table, choices.header_row)
        layout, self.legs = lay_out_legs(table, self.header, choices)
        self.layout = layout
        has_sizes = layout.having(*SIZE_ROLES)
        self.rows = list(sorted_rows(table, self.header, layout)) if has_sizes else []
        doubt_units(layout, self.rows, choices)
        self.values = RowValues(layout, catalog, self.note)
        self.fill = cache(self._fill)
        self.usual_width = self._usual_width()
        self.taken = None if choices.systems is None else frozenset(choices.systems)
        self.problems = list(layout.problems)
        self.remarks = [*table.remarks, *layout.remarks]
        self.questions = Questions(choices.answers, takes_last=choices.is_survey)
        self.temperatures = NamedTemperatures(layout, self.rows, self.questions, self.remarks)
        self.scope = Scope(layout, self.rows, self.questions)
        self.parts = Parts(self.values, self.rows)
        self.items = StatedItems(self.values)
        self.members = Members(table, layout, choices, catalog, self.note)
        self.skipped: list[Skipped] = []
        self.systems: dict[str, list[float]] = {}
        self.foreign: dict[object, list[Remark]] = {}
        self.noted: set[str] = set()
        self.sums = Sums()
        self.has_sides = len(layout.having("length_m")) > 1
        self.has_sum = self.has_unit_in_sum = self.has_faulty_length = False
        self.counts_pipes = not layout.having("shape")
        self.row = self.pipe_count = 0

    def others(self) -> Iterator["_Interpreter"]:
        """The other readings of the lengths, which a sum row may bear out."""
        bare = without_unit(self.layout, self.choices) if self.has_unit_in_sum else []
        is_open = self.layout.having("quantity") and "lengths" not in self.choices.answers
        for unit in (None, *(UNITS["length_m"][:3] if bare else ())):
            units = {column.index: unit for column in bare if unit} | self.choices.units
            choices = self.choices.model_copy(update={"units": units})
            for are_totals in (False, True) if is_open else (None,):
                other = _Interpreter(self.table, choices, self.catalog, are_totals)
                if unit:
                    note = Remark(code="unit_from_sum", values={"unit": unit}, level="info")
                    other.remarks.append(note)
                if are_totals:
                    other.remarks.append(Remark(code="lengths_are_totals", level="info"))
                yield other

    def _is_settled(self, problem: Problem) -> bool:
        """A column that looked like an unread count may have counted the fittings."""
        column, is_asked = problem.column, problem.cause.code == QUESTIONS["count"]
        return is_asked and column is not None and self.parts.has_counted(column.index)

    def reading(self) -> Reading:
        self._read_rows()
        uses: dict[int, Use] = dict.fromkeys(self.temperatures.used, "temperature")
        uses.update(dict.fromkeys(self.parts.used, "parts"))
        uses.update(dict.fromkeys(() if self.choices.is_survey else self.scope.used, "scope"))
        at = len(self.table.remarks) + len(self.layout.remarks)
        self.remarks[at:at] = mark_used(self.layout, uses)
        self.problems = [problem for problem in self.problems if not self._is_settled(problem)]
        sections = self.members.finished()
        missing, questions = self.members.missing, self.questions.all
        self.problems += self.members.problems
        for found in self.sums.findings(asks=not self.choices.is_survey):
            if isinstance(found, Remark):
                self.remarks.append(found)
            elif not self.has_faulty_length:
                self.problems.append(found)
        self.problems.sort(key=lambda problem: problem.row or 0)
        self.problems += self.questions.problems
        self.remarks += self.members.remarks
        for first, *others in self.foreign.values():
            rows = tuple(remark.row for remark in others)
            self.remarks.append(first.model_copy(update={"further_rows": rows}))
        if self.table.from_model and self.taken is None and len(self.systems) > 1:
            self.problems = [Problem(None, None, InputError("list_pick_systems"))]
            self.taken, sections, missing, questions = frozenset(), (), (), ()
            self.remarks = [r for r in self.remarks if r.code != "temperature_from_name"]
        for name in sorted((self.taken or set()) - self.systems.keys()):
            cause = InputError("list_no_such_system", name=name, known=tuple(self.systems)[:50])
            self.problems.append(Problem(None, None, cause))
        if len(sections) > MOST_SECTIONS and not self.choices.is_survey:
            cause = InputError("list_too_many_sections", n=len(sections), most=MOST_SECTIONS)
            self.problems.insert(0, Problem(None, None, cause))
        if not (sections or self.problems or missing):
            self.problems.append(Problem(None, None, InputError("list_no_pipes")))
        return Reading(
            header_row=self.header.row,
            columns=tuple(self.layout.columns),
            decimal_mark=self.layout.decimal_mark,
            systems=tuple(
                FoundSystem(name, len(lengths), round(sum(lengths), 6), self._takes(name))
                for name, lengths in self.systems.items()
            ),
            missing=missing,
            problems=tuple(self.problems),
            skipped=tuple(self.skipped),
            remarks=self._remarks(),
            sections=sections,
            listed_mm=self.members.listed_mm,
            questions=questions,
        )

    def _remarks(self) -> tuple[Remark, ...]:
        aside = {s.row for s in self.skipped if s.reason in _ASIDE}
        is_waiting = self.choices.systems is None and self.taken is not None
        lost = [] if is_waiting else fittings_left_out(self.table, self.skipped)
        multiplies = not self.are_totals and (self.layout.having("length_m") or self.pipe_count)
        # A remark on a way of reading names only its first row, and so stays.
        return tuple(
            r
            for r in self.remarks
            if r.row is None or not (is_waiting or (r.row in aside and r.code not in self.noted))
            if r.code != "quantity_column" or (multiplies and self.counts_pipes)
        ) + tuple(lost)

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
        for row in self.rows:
            if row.number > self.row + 1 or row.kind != "pipe":
                self.sums.mark()
            self.row = row.number
            if row.kind in ("sum", "amounts") and self._is_sum(row):
                self._skip(row, "sum")
            elif row.kind in ("title", "header", "heading"):
                self._skip(row, row.kind)
            else:
                for leg, own in self.legs.of(row):
                    self._member_row(own, leg)
            if self.pipe_count > MOST_PIPES:
                cause = InputError("list_too_many_pipes", most=MOST_PIPES)
                self.problems.insert(0, Problem(None, None, cause))
                return

    def _skip(self, row: Row, reason: Reason) -> None:
        if self.skipped and self.skipped[-1].row == row.number:
            return
        own = self.table.rows[row.number - 1]
        text = " · ".join(cell_text(cell) for cell in own if cell is not None)
        self.skipped.append(Skipped(row.number, reason, text[:200]))

    def _is_sum(self, row: Row) -> bool:
        """A labelled sum is one even if it disagrees."""
        stated = self.values.of(row)[0].get("length_m")
        if stated is None or (row.kind == "sum" and row.number in self.choices.left_out):
            return row.kind == "sum"
        self.has_sum = True
        for column in self.layout.having("length_m"):
            self.has_unit_in_sum |= cell_text(row.cells.get(column.index)).endswith("m")
        return self.sums.check(row, stated) or row.kind == "sum"

    def _fill(self, system: str) -> dict[str, Any]:
        fills = (self.choices.fill, self.choices.fill_by_system.get(system))
        merged: dict[str, Any] = {}
        for given in (fill.model_dump(exclude_none=True) for fill in fills if fill):
            if "nominal_sd_m" in given:
                merged.pop("barrier", None)
            merged |= given
        return merged

    def _member_row(self, whole: Row, leg: str) -> None:
        """A pipe, a fitting or an item."""
        row, part, duct = whole, None, None
        is_plan = not (self.table.from_model or self.choices.is_survey)
        if is_plan:
            row = self.scope.without_flags(row)
        stated = self.items.of(row)
        if stated and self.choices.is_survey:
            self._skip(row, "no_pipe")
            return
        if is_plan and not self.items.is_stated(row):
            if part := self.parts.part(row):
                row = part.row
            if found := self.parts.duct(row):
                duct, row = found
        duct, values, problems = stated or (duct, *self.values.of(row))
        self.counts_pipes |= "quantity" in values
        values |= {"leg": leg} if leg else {}
        is_single = not (
            leg or part or stated or "size_times" in values or "length_times" in values
        )
        is_single = is_single and values.get("quantity", 1) == 1 and not self.has_sides
        is_wanted = (
            self._takes(values.get("system", "")) and row.number not in self.choices.left_out
        )
        if is_plan and is_single and is_wanted and self.scope.counts_twice(row):
            values["size_times"] = 2
        multiply(values, row.number, self._are_totals(values), self.questions)
        system = values.get("system", "")
        lengths = self.systems.setdefault(system, [])
        lengths += [] if part or duct else [values.get("length_m", 0.0)]
        fill = self.fill(system)
        reason = self._why_not(whole, system, part, is_plan)
        is_settled = bool(reason or problems) or self.temperatures.complete(
            values, row, fill.get("medium_c")
        )
        if is_settled and not (reason or problems or self.choices.is_survey):
            is_taken, fill = settle_waste_heat(values, fill, row.number, self.questions)
            reason = "not_insulated" if is_taken is False else None
            is_settled = is_taken is not None
        self.sums.add(values, is_taken=not (reason or duct))
        self._add_sides(row, leg, values)
        if reason:
            self._skip(row, reason)
            return
        self.pipe_count += not part
        self._note_withdrawal(row)
        if not self.choices.is_survey and (remark := foreign_system(values, fill, row.number)):
            self.foreign.setdefault(remark.values["name"], []).append(remark)
        width = len(self.table.rows[row.number - 1])
        if self.table.separator == "," and self.header.row and width > self.usual_width:
            cause = InputError("list_row_too_long", cells=width, headings=self.usual_width)
            problems = [Problem(row.number, None, cause)]
        elif part and part.kind == UNKNOWN_PART:
            problems = [Problem(row.number, None, InputError("list_part_unknown", text=part.name))]
        if problems:
            self.problems += [problem for problem in problems if problem not in self.problems[-9:]]
            self.has_faulty_length |= "length_m" not in values
        elif part and duct:
            self.note("duct_fittings", level="info")
            self._skip(row, "small_part")
        elif is_settled:
            self.members.add(row, values, fill, part, duct)

    def _add_sides(self, row: Row, leg: str, values: dict[str, Any]) -> None:
        """A sum adds up its column, whatever stands beside it or says "2x"."""
        self.sums.add_side(leg, values.get("length_m", 0.0) / values.get("size_times", 1))
        if self.has_sides and not leg:
            for index in (c.index for c in self.layout.having("length_m") if c.index in row.cells):
                own = self.values.of(replace(row, cells={index: row.cells[index]}))[0]
                self.sums.add_side(index, own.get("length_m", 0.0))

    def _why_not(self, row: Row, system: str, part: Part | None, is_plan: bool) -> Reason | None:
        if not self._takes(system):
            return "other_system"
        if row.number in self.choices.left_out:
            return "left_out"
        if part and part.kind == SMALL_PART:
            return "small_part"
        return "not_insulated" if is_plan and not self.scope.takes(row) else None

    def _are_totals(self, values: dict[str, Any]) -> bool:
        """A count multiplies, unless the sum or the planner says otherwise."""
        if self.are_totals is None and values.get("quantity", 1) > 1 and "length_m" in values:
            is_asked = is_schedule(self.layout) or "lengths" in self.choices.answers
            self.are_totals = (
                is_asked
                and self.questions.ask(
                    "lengths", None, InputError("list_each_or_total"), ("total", "each")
                )
                == "total"
            )
        return bool(self.are_totals)

    def _note_withdrawal(self, row: Row) -> None:
        """A status or a comment in a column that is not read. Only the planner drops a row."""
        for index, cell in row.cells.items():
            if index not in self.values.readers and isinstance(cell, str) and WITHDRAWN.match(cell):
                values: dict[str, Any] = {"text": cell[:60]}
                self.remarks.append(Remark(code="row_withdrawn", values=values, row=row.number))
                return
