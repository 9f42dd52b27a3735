"""Reading a sheet with its marks: errors, units in formats, and what is hidden or struck."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Literal, TypeAlias

from app.exchange.lists.choices import Choices
from app.exchange.lists.header import SIZE_ROLES
from app.exchange.lists.marks.found import NO_VALUE
from app.exchange.lists.number_formats import with_units
from app.exchange.lists.result import Column, Problem, Reading, Skipped
from app.exchange.lists.table import Marks, Remark, Table, column_letter
from app.exchange.lists.vocabulary import ABOUT_CLIMATE, UNIT_WORDS, fold, understand
from app.text.problems import InputError

Read: TypeAlias = Callable[[Table, Choices], Reading]
_Kind: TypeAlias = Literal["hidden", "struck"]
_PROBED_ROWS = 300
_MOST_NAMED = 12


def first_rows(table: Table) -> Table:
    """Enough of a sheet to tell what its columns hold."""
    return table.model_copy(update={"rows": table.rows[:_PROBED_ROWS], "marks": Marks()})


def fault_cause(row: int, column: int, text: str) -> InputError:
    """For an entry of `Marks.faults`."""
    cell = f"{column_letter(column)}{row + 1}"
    if text == NO_VALUE:
        return InputError("cell_without_value", cell=cell)
    return InputError("cell_error", cell=cell, text=text)


def read_marked(table: Table, choices: Choices, read: Read) -> Reading:
    """`read` interprets the values. Rows in question are left out until there is an answer."""
    table, marks = with_units(table, choices.decimal_mark), table.marks
    if not (marks.faults or marks.struck or marks.hidden_rows or marks.hidden_columns):
        return read(table, choices)
    choices, probe = _visible_first(first_rows(table), marks.hidden_columns, choices, read)
    doubted = {problem.column for problem in probe.problems if problem.row is None}
    columns = {c.index: c for c in probe.columns if c in doubted or _matters(c, choices)}
    marked = _marked_rows(table, columns)
    answers = {"hidden": choices.hidden_rows, "struck": choices.struck_rows}
    aside = {
        row: kind
        for kind, rows in marked.items()
        if answers[kind] != "take"
        for row in rows - choices.left_out
    }
    faulty = {row + 1 for row, column, _ in marks.faults if column in columns}
    faulty -= choices.left_out.union(aside)
    left_out = choices.left_out.union(aside, faulty)
    reading = read(table, choices.model_copy(update={"left_out": left_out}))
    reasons = {skipped.row: skipped.reason for skipped in reading.skipped}
    problems = list(_faults(table, columns, faulty, reasons, reading.header_row))
    remarks = list(_remarks(table, columns, problems, choices.left_out.union(aside)))
    for kind, rows in marked.items():
        asked = [r for r in rows - choices.left_out if reasons.get(r, "left_out") == "left_out"]
        if asked and answers[kind] is None:
            cause = InputError(f"list_{kind}_rows", n=len(asked), rows=_ranges(asked))
            problems.append(Problem(None, None, cause))
        elif taken := [row for row in asked if row not in aside]:
            remarks.append(
                Remark(code=f"{kind}_taken", values={"n": len(taken), "rows": _ranges(taken)})
            )
    refused = {problem.row for problem in problems}
    return replace(
        reading,
        problems=(
            *problems,
            *(p for p in reading.problems if not problems or p.cause.code != "list_no_pipes"),
        ),
        remarks=(*reading.remarks, *remarks),
        skipped=tuple(
            Skipped(s.row, aside[s.row], s.text) if s.reason == "left_out" and s.row in aside else s
            for s in reading.skipped
            if s.row not in refused
        ),
    )


def _visible_first(
    table: Table, hidden: Sequence[int], choices: Choices, read: Read
) -> tuple[Choices, Reading]:
    """A hidden column gives way to a visible one of the same meaning."""
    probe = read(table, choices)
    roles = {c.index: c.role for c in probe.columns if c.role != "ignore"}
    unseen = {i: "ignore" for i in hidden if i in roles and i not in choices.roles}
    if not unseen:
        return choices, probe
    without = read(table, choices.model_copy(update={"roles": choices.roles | unseen}))
    freed = {c.role for c in without.columns if c.index not in roles}
    unseen = {index: role for index, role in unseen.items() if roles[index] in freed}
    choices = choices.model_copy(update={"roles": choices.roles | unseen})
    return choices, read(table, choices)


def _matters(column: Column, choices: Choices) -> bool:
    """It is read, or its heading suggests that it might have to be."""
    if column.role != "ignore" or column.holds_units:
        return True
    is_temperature = UNIT_WORDS.get(understand(column.heading)[1]) in ("°C", "°F")
    is_doubtful = is_temperature or bool(ABOUT_CLIMATE.search(fold(column.heading)))
    return is_doubtful and column.index not in choices.roles


def _marked_rows(table: Table, columns: dict[int, Column]) -> dict[_Kind, set[int]]:
    """Numbered from 1. A line through an empty cell or a comment strikes no row."""
    struck = {
        number
        for column, first, last in table.marks.struck
        if column in columns
        for number, row in enumerate(table.rows[first : last + 1], first + 1)
        if column < len(row) and row[column] is not None
    }
    hidden = {row + 1 for row in table.marks.hidden_rows if any(table.rows[row : row + 1])}
    return {"hidden": hidden, "struck": struck}


def _faults(
    table: Table,
    columns: dict[int, Column],
    rows: set[int],
    reasons: Mapping[int, str],
    header: int,
) -> Iterator[Problem]:
    sizes = {index for index, column in columns.items() if column.role in SIZE_ROLES}
    for row, faults in groupby(sorted(table.marks.faults), lambda fault: fault[0]):
        texts = {column: text for _, column, text in faults}
        reason, roles = reasons.get(row + 1), {columns[i].role for i in texts if i in columns}
        if row + 1 == header:
            # A heading that is lost leaves its column unread.
            counts = any(i in columns or _has_cells(table, i, header) for i in texts)
        elif row + 1 not in rows or row + 1 < header:
            counts = False
        elif reason == "sum":
            counts = not sizes.isdisjoint(texts)
        elif reason == "other_system":
            counts = "system" in roles
        elif not any(table.rows[row : row + 1]):
            # Look-ups that were filled down past the last pipe have nothing to find.
            is_lost = sizes <= texts.keys() and not roles.isdisjoint(("tag", "length_m"))
            counts = is_lost or "#REF!" in texts.values()
        else:
            counts = True
        for index, text in texts.items() if counts else ():
            if index in columns or row + 1 == header:
                yield Problem(row + 1, columns.get(index), fault_cause(row, index, text))


def _has_cells(table: Table, column: int, header: int) -> bool:
    return any(column < len(row) and row[column] is not None for row in table.rows[header:])


def _remarks(
    table: Table, columns: dict[int, Column], problems: list[Problem], aside: frozenset[int]
) -> Iterator[Remark]:
    named = {*aside, *(problem.row for problem in problems)}
    cells = [f"{column_letter(c)}{r + 1}" for r, c, _ in table.marks.faults if r + 1 not in named]
    if cells:
        yield Remark(code="faults_unread", values={"cells": _some(cells)}, level="info")
    hidden = (columns[index] for index in table.marks.hidden_columns if index in columns)
    if names := [column.heading or column.letter for column in hidden if column.role != "ignore"]:
        yield Remark(code="hidden_columns", values={"names": _some(names)})


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + (", …" if names[_MOST_NAMED:] else "")


def _ranges(rows: Sequence[int]) -> str:
    runs = groupby(enumerate(sorted(rows)), lambda pair: pair[1] - pair[0])
    listed = ([row for _, row in run] for _, run in runs)
    return _some([f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in listed])
