"""Reading a duct, a vessel or a flat surface from a row that states its shape."""

from dataclasses import replace
from typing import Any, NamedTuple

from app.exchange.lists.cells import NOTHING
from app.exchange.lists.header import SIZE_ROLES
from app.exchange.lists.result import Problem
from app.exchange.lists.rows import Row
from app.exchange.lists.shapes import MEASURES, shape_named
from app.exchange.lists.values import RowValues
from app.sizing.model import Item
from app.text.fields import field_spec
from app.text.problems import InputError


class StatedItem(NamedTuple):
    fields: dict[str, Any]
    """Of its `Item`, beside those that it shares with a pipe."""
    values: dict[str, Any]
    problems: list[Problem]


class StatedItems:
    def __init__(self, reader: RowValues) -> None:
        self._reader = reader
        self._shapes = reader.layout.having("shape")
        self._sizes = reader.layout.having(*SIZE_ROLES)

    def is_stated(self, row: Row) -> bool:
        """Then nothing is guessed: a pipe stays one, even in a system named after air."""
        return any(shape_named(row.cells.get(column.index)) is not None for column in self._shapes)

    def of(self, row: Row) -> StatedItem | None:
        """Its diameter is no pipe's size, and its count does not multiply its length."""
        if not any(shape_named(row.cells.get(column.index)) for column in self._shapes):
            return None
        cells = dict(row.cells)
        sizes = [(column, cells.pop(column.index, "-")) for column in self._sizes]
        values, problems = self._reader.of(replace(row, cells=cells))
        fields = {role: values[role] for role in ("shape", *MEASURES) if role in values}
        fields["count"] = values.pop("quantity", 1)
        spec = field_spec(Item, "outer_diameter_mm")
        for column, cell in sorted(sizes, key=lambda size: size[0].role == spec.name):
            try:
                if cell not in NOTHING:
                    fields[spec.name] = self._reader.readers[column.index].number(cell, spec)
            except InputError as error:
                problems.append(Problem(row.number, column, error.with_traceback(None)))
        return StatedItem(fields, values, problems)
