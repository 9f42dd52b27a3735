"""Several sheets of a workbook, each read by itself, as one list."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate

from app.catalog.catalog import Catalog
from app.exchange.lists.choices import Choices
from app.exchange.lists.questions import joined
from app.exchange.lists.reading import interpret
from app.exchange.lists.result import Column, FoundSystem, Problem, Reading, ReadSection
from app.exchange.lists.sheets import Kind, sheet_kinds
from app.exchange.lists.table import MOST_PIPES, MOST_SECTIONS, Cell, Remark, Table
from app.sizing.model import SectionPlan
from app.text.problems import InputError
from app.text.words import Message


@dataclass(frozen=True)
class Book:
    """Its rows are numbered through all sheets, beginning with the sheet `first`."""

    tables: Sequence[Table]
    catalog: Catalog
    first: int = 0

    @cached_property
    def kinds(self) -> list[Kind]:
        return sheet_kinds(self.tables, self.catalog)

    @cached_property
    def offsets(self) -> dict[int, int]:
        order = sorted(range(len(self.tables)), key=lambda index: index != self.first)
        heights = (self._height(self.tables[index]) for index in order)
        return dict(zip(order, accumulate(heights, initial=0), strict=False))

    @staticmethod
    def _height(table: Table) -> int:
        return max([len(table.rows), *(row + 1 for row, _, _ in table.marks.faults)])

    def having(self, *kinds: Kind) -> list[int]:
        """In the workbook's order."""
        found = (index for index, kind in enumerate(self.kinds) if kind in kinds)
        return sorted(found, key=lambda index: self.tables[index].position)

    @property
    def lists(self) -> list[int]:
        """What "all sheets" takes."""
        return self.having("list") or [self.first]

    def place(self, row: int) -> tuple[int, int]:
        """The sheet, and the row's number on it."""
        at = max(bisect_left(list(self.offsets.values()), row) - 1, 0)
        sheet = list(self.offsets)[at]
        return sheet, row - self.offsets[sheet]

    def read(self, choices: Mapping[int, Choices], how: str = "named") -> "BookReading":
        """`choices` has the sheets to take: "named" ones, "all", or the "likeliest"."""
        parts = {}
        for index, own in choices.items():
            room = self.tables[index].name.strip() if len(choices) > 1 else None
            own = own.model_copy(update={"room": room})
            parts[index] = interpret(self.tables[index], own, self.catalog)
        is_plain = list(parts) == [self.first]
        reading = parts[self.first] if is_plain else self._joined(parts)
        problems, remarks = self._review(list(parts), how)
        reading = replace(
            reading, problems=(*problems, *reading.problems), remarks=(*remarks, *reading.remarks)
        )
        return BookReading(self, parts, reading, is_plain)

    def _review(self, taken: list[int], how: str) -> tuple[list[Problem], list[Remark]]:
        """No pipe list is left out in silence, and none is counted twice."""
        causes, remarks = [], []
        asked = {"likeliest": ("list", "doubtful"), "all": ("doubtful",)}.get(how, ())
        for kind in ("list", "doubtful", "summary", "hidden", "spare"):
            names = [self.tables[i].name for i in self.having(kind) if i not in taken]
            if names and kind in asked:
                causes.append(InputError(f"list_sheets_{kind}", n=len(names), names=names))
            elif names:
                remark = Remark(code=f"sheets_{kind}", values={"names": ", ".join(names)})
                is_calm = kind == "summary" and set(self.lists) <= set(taken)
                remarks.append(remark.model_copy(update={"level": "info"}) if is_calm else remark)
        twice = [self.tables[i].name for i in self.having("summary") if i in taken]
        if twice and any(self.kinds[index] == "list" for index in taken):
            causes.append(InputError("list_summary_taken", names=twice))
        return [Problem(None, None, cause) for cause in causes], remarks

    def _joined(self, parts: Mapping[int, Reading]) -> Reading:
        systems: dict[str, FoundSystem] = {}
        for new in (system for part in parts.values() for system in part.systems):
            old = systems.get(new.name, replace(new, pipe_count=0, length_m=0))
            count, length_m = old.pipe_count + new.pipe_count, old.length_m + new.length_m
            systems[new.name] = replace(new, pipe_count=count, length_m=round(length_m, 6))
        moved = [self._moved(index, part) for index, part in parts.items()]
        has_pipes = any(part.sections or part.missing for part in moved)
        problems = [
            problem
            for part in moved
            for problem in part.problems
            if not (problem.cause.code == "list_no_pipes" and has_pipes and part.systems)
            and not (
                problem.cause.code == "list_no_such_system"
                and problem.cause.values["name"] in systems
            )
        ]
        if sum(part.pipe_count for part in moved) > MOST_PIPES:
            cause = InputError("list_too_many_pipes", most=MOST_PIPES)
            problems.insert(0, Problem(None, None, cause))
        sections = _gathered([section for part in moved for section in part.sections])
        if len(sections) > MOST_SECTIONS:
            cause = InputError("list_too_many_sections", n=len(sections), most=MOST_SECTIONS)
            others = (problem for problem in problems if problem.cause.code != cause.code)
            problems = [Problem(None, None, cause), *others]
        roles = dict.fromkeys(c.role for part in moved for c in part.columns if c.role != "ignore")
        return Reading(
            columns=tuple(Column(index, "", role, None, ()) for index, role in enumerate(roles)),
            systems=tuple(systems.values()),
            missing=tuple(missing for part in moved for missing in part.missing),
            problems=tuple(problems),
            skipped=tuple(skipped for part in moved for skipped in part.skipped),
            remarks=tuple(remark for part in moved for remark in part.remarks),
            sections=sections,
            listed_mm={row: mm for part in moved for row, mm in part.listed_mm.items()},
            questions=joined([question for part in moved for question in part.questions]),
        )

    def _moved(self, index: int, part: Reading) -> Reading:
        """With the rows numbered as in the book."""
        offset, name = self.offsets[index], self.tables[index].name

        def rows(numbers: Sequence[int]) -> tuple[int, ...]:
            return tuple(number + offset for number in numbers)

        return replace(
            part,
            missing=tuple(replace(m, rows=rows(m.rows)) for m in part.missing),
            problems=tuple(
                replace(p, row=p.row and p.row + offset, sheet=name, sheet_row=p.row)
                for p in part.problems
            ),
            skipped=tuple(
                replace(s, row=s.row + offset) for s in part.skipped if s.row != part.header_row
            ),
            remarks=tuple(
                r.model_copy(
                    update={"row": r.row + offset, "further_rows": rows(r.further_rows)}
                    if r.row
                    else {"sheet": name}
                )
                for r in part.remarks
            ),
            sections=tuple(replace(s, rows=rows(s.rows)) for s in part.sections),
            questions=tuple(replace(q, rows=rows(q.rows)) for q in part.questions),
            listed_mm={row + offset: mm for row, mm in part.listed_mm.items()},
        )


def _gathered(sections: Sequence[ReadSection]) -> tuple[ReadSection, ...]:
    """A section that goes on on another sheet is one; others of one name get a number."""
    same: dict[str, ReadSection] = {}
    names: set[str] = set()
    for read in sections:
        section = read.plan.section
        key = section.model_dump_json(exclude={"id", "proposed"})
        if old := same.get(key):
            same[key] = replace(
                old,
                plan=SectionPlan(
                    old.plan.section,
                    old.plan.pipes + read.plan.pipes,
                    old.plan.items + read.plan.items,
                ),
                rows=old.rows + read.rows,
                supplied=old.supplied | read.supplied,
                pipe_supplied=old.pipe_supplied + read.pipe_supplied,
            )
            continue
        name, number = section.name, 1
        while name in names:
            number += 1
            name = f"{section.name[:190]} {number}"
        names.add(name)
        renamed = section.model_copy(update={"name": name})
        same[key] = replace(read, plan=replace(read.plan, section=renamed))
    return tuple(same.values())


@dataclass(frozen=True)
class BookReading:
    book: Book
    parts: Mapping[int, Reading]
    """By sheet, each with its own columns and row numbers."""
    reading: Reading
    is_plain: bool
    """Only the first sheet is taken, so a row needs no sheet's name."""

    @cached_property
    def table(self) -> Table:
        """The table that the reading's rows and columns refer to."""
        book = self.book
        return (
            book.tables[book.first]
            if self.is_plain
            else Table().model_copy(update={"rows": tuple(self._rows())})
        )

    def _rows(self) -> Iterator[tuple[Cell, ...]]:
        count = 0
        for sheet, offset in self.book.offsets.items():
            if sheet not in self.parts:
                continue
            yield from [()] * (offset - count)
            own = {c.role: c.index for c in reversed(self.parts[sheet].columns)}
            indexes = [own.get(column.role, -1) for column in self.reading.columns]
            rows = self.book.tables[sheet].rows
            yield from (
                tuple(row[i] if 0 <= i < len(row) else None for i in indexes) for row in rows
            )
            count = offset + len(rows)

    def row_name(self, row: int) -> str:
        """Such as "5", or "EG:5" among several sheets."""
        sheet, number = self.book.place(row)
        return str(row) if self.is_plain else f"{self.book.tables[sheet].name}:{number}"

    def where(self, row: int) -> Message:
        sheet, number = self.book.place(row)
        if self.is_plain:
            return Message("list.row", {"row": str(row)})
        return Message(
            "list.sheet_row", {"sheet": self.book.tables[sheet].name, "row": str(number)}
        )
