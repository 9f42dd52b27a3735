"""What the lengths of a list mean: their unit, their counts, and whether its sums bear them out."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median
from typing import Any

from app.exchange.lists.choices import Choices
from app.exchange.lists.columns import Layout
from app.exchange.lists.header import SIZE_ROLES
from app.exchange.lists.questions import Questions
from app.exchange.lists.result import Column, Problem
from app.exchange.lists.rows import Row, Tally
from app.exchange.lists.table import Remark, cell_text
from app.exchange.lists.vocabulary import fold, understand
from app.sizing.fittings import FITTINGS
from app.text.numbers import readings
from app.text.problems import InputError

_EXACT_M = 0.051
_ROUNDED_M = 0.5
# Assumptions: no row holds 4 km of one pipe, and a list of single pieces has few of 100 m.
_LONGEST_ROW_M = 4000
_LONG_ROW_M = 1000
_LONG_PIECE_M = 100
_SCHEDULE = re.compile("system(?:typ|type|klassifizierung|classification)|famil.*")


def is_schedule(layout: Layout) -> bool:
    """Whether a model's program wrote it, which gives pieces or the totals of equal pieces."""
    return any(_SCHEDULE.fullmatch(fold(column.heading)) for column in layout.columns)


def without_unit(layout: Layout, choices: Choices) -> list[Column]:
    return [
        column
        for column in layout.having("length_m")
        if column.index not in (*choices.units, *layout.unit_columns)
        and not understand(column.heading)[1]
        and not re.search("lfm|met(?:er|re)", fold(column.heading))
    ]


def doubt_units(layout: Layout, rows: Sequence[Row], choices: Choices) -> None:
    """Takes the unit from a column whose bare numbers are implausible as metres, and asks."""
    pipes = [row.cells for row in rows if row.kind == "pipe"][:1000]
    telling = [c.index for c in layout.having(*SIZE_ROLES, "system", "room", "section", "medium_c")]
    for column in without_unit(layout, choices):
        found = (readings(cell_text(cells.get(column.index))) for cells in pipes)
        bare = [min(one.values()) for one in found if one]
        if not bare or column.unit != "m":
            continue
        kinds = {tuple(map(cells.get, telling)) for cells in pipes}
        has_pieces = is_schedule(layout) or 3 * len(kinds) <= 2 * len(pipes)
        is_long = median(bare) >= _LONG_PIECE_M and (
            max(bare) >= _LONG_ROW_M or 2 * len(kinds) < len(pipes)
        )
        if max(bare) >= _LONGEST_ROW_M or (has_pieces and is_long):
            open_column = replace(column, unit=None)
            layout.columns[layout.columns.index(column)] = open_column
            layout.problems.append(Problem(None, open_column, InputError("list_length_unit")))


def multiply(values: dict[str, Any], row: int, are_totals: bool, questions: Questions) -> None:
    """Turns the length and the fittings of one piece into those of the row."""
    times = 1 if are_totals else values.get("quantity", 1)
    twice = values.get("size_times", 1)
    if twice > 1 and twice in (times, values.get("length_times")):
        cause = InputError("list_times_twice")
        if questions.ask("times", row, cause, ("both", "once")) != "both":
            twice = 1
    if (times := times * twice) > 1:
        values |= {key: values[key] * times for key in FITTINGS if key in values}
        if "length_m" in values:
            values["length_m"] = round(values["length_m"] * times, 6)


class Sums:
    """A sum may cover the rows since any break, all or just those taken, or all of one kind."""

    def __init__(self) -> None:
        self._all, self._taken = Tally(), Tally()
        self._by_kind: defaultdict[object, float] = defaultdict(float)
        self._by_side: defaultdict[object, Tally] = defaultdict(Tally)
        self._last_group: object = None
        self._doubted: list[tuple[int, float, float]] = []
        self.agreeing: list[Row] = []

    def mark(self) -> None:
        self._all.mark()
        self._taken.mark()
        for tally in self._by_side.values():
            tally.mark()

    def add(self, values: dict[str, Any], is_taken: bool) -> None:
        system, room, length_m = values.get("system"), values.get("room"), values.get("length_m", 0)
        if self._last_group != (system, room):
            self._last_group = system, room
            self.mark()
        self._all.add(length_m)
        self._taken.add(length_m if is_taken else 0)
        sizes = values["sizes"]
        for kind in ((0, system), (1, room), sizes, (system, room), (system, sizes)):
            self._by_kind[kind] += length_m

    def add_side(self, side: object, length_m: float) -> None:
        """Where flow stands beside return, a sum may cover just one of them."""
        self._by_side[side].add(length_m)

    def check(self, row: Row, stated: float) -> bool:
        """Whether it is the sum of the rows above. A labelled one that is not is kept in mind."""
        spans = [t.nearest(stated) for t in (self._all, self._taken, *self._by_side.values())]
        if any(_agree(span, stated) for span in spans):
            self.agreeing.append(row)
            return True
        if row.kind == "sum":
            self._doubted.append((row.number, stated, spans[0]))
        return False

    def findings(self, asks: bool) -> Iterator[Problem | Remark]:
        """A difference that rounding explains is a remark, and any other a question."""
        totals = {self._all.total, self._taken.total, *self._by_kind.values()}
        for row, stated, read in self._doubted[:1000]:
            if any(_agree(total, stated) for total in totals):
                continue
            read = round(read or self._all.total, 3)
            if not asks or abs(read - stated) <= min(_ROUNDED_M, stated / 50):
                yield Remark(code="sum_differs", values={"stated": stated, "read": read}, row=row)
            else:
                yield Problem(row, None, InputError("list_sum_differs", stated=stated, read=read))


def _agree(read: float, stated: float) -> bool:
    return abs(read - stated) <= max(_EXACT_M, stated / 10_000)
