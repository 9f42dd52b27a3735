"""Sets a section's columns as lines of text, as wide as the page allows. Lengths are in em."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from app.documents.proof.columns import Filled, Group
from app.documents.proof.spacing import formula_em, line, width_em

_LINE_EM = 64.5
"""Just under 172 mm at the 7.5 pt of `.values` in proof.css."""
_UNIT_SIZE = 0.8
_LEAST_GAP_EM, _MOST_SPARE_EM = 0.6, 4.0
_MOST_ROWS = 40
"""A longer table goes on under a head of its own."""


class Span(NamedTuple):
    text: str
    left_em: float
    width_em: float


class Table(NamedTuple):
    titles: tuple[Span, ...]
    symbols: str
    units: str
    lines: tuple[str, ...]
    result: Span | None
    """The column of the thickness."""
    width_em: float


def _column_em(column: Filled) -> float:
    head_em = max(formula_em(column.symbol, True), _UNIT_SIZE * width_em(column.unit))
    return max(head_em, *map(width_em, column.cells)) + _LEAST_GAP_EM


def _widths_em(group: Group) -> list[float]:
    """The first column gives the group's title the room that it lacks."""
    first, *others = map(_column_em, group.columns)
    return [max(first, width_em(group.title, True) + 2 * _LEAST_GAP_EM - sum(others)), *others]


def _set(groups: Sequence[Group]) -> Iterator[Table]:
    widths = [_widths_em(group) for group in groups]
    columns = [column for group in groups for column in group.columns]
    spare_em = min((_LINE_EM - sum(map(sum, widths))) / len(columns), _MOST_SPARE_EM)
    titles, stops_em, at_em, result = [], [], 0.0, None
    for group, own in zip(groups, widths, strict=True):
        start_em = at_em
        for column, column_em in zip(group.columns, own, strict=True):
            if column.symbol == "s":
                result = Span(column.symbol, at_em, column_em + spare_em)
            at_em += column_em + spare_em
            stops_em.append(-at_em)
        titles.append(Span(group.title, start_em, at_em - start_em))
    symbols = line((column.symbol for column in columns), stops_em, bold=True, formulas=True)
    units = line((column.unit for column in columns), (stop / _UNIT_SIZE for stop in stops_em))
    lines = tuple(line(row, stops_em) for row in zip(*(c.cells for c in columns), strict=True))
    for start in range(0, len(lines), _MOST_ROWS):
        some = lines[start : start + _MOST_ROWS]
        yield Table(tuple(titles), symbols, units, some, result, at_em)


def tables(groups: Sequence[Group]) -> list[Table]:
    """One table, or as many as the page's width needs; each begins with the first group."""
    first, *others = groups
    sets = [[first]]
    for group in others:
        needed_em = sum(sum(_widths_em(one)) for one in (*sets[-1], group))
        if needed_em > _LINE_EM and sets[-1][1:]:
            sets.append([first])
        sets[-1].append(group)
    return [table for one in sets for table in _set(one)]
