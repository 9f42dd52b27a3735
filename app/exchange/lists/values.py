"""The values of one row, by role."""

import re
from collections.abc import Callable
from functools import cache
from typing import Any

from app.catalog.catalog import Catalog
from app.exchange.lists.cells import NOTHING, CellReader, names_a_return
from app.exchange.lists.columns import Layout
from app.exchange.lists.header import SIZE_ROLES
from app.exchange.lists.result import Problem
from app.exchange.lists.rows import Row
from app.exchange.lists.sizes import written_sizes
from app.exchange.lists.table import Cell
from app.sizing.fittings import FITTINGS
from app.text.problems import InputError

# No pipe is under 5 mm wide, so "2x22" is two pipes where "6x1" is one.
_TIMES_SIZE = re.compile(
    r"(?P<times>[1-9]\d?(?= ?[x×*] ?[^\d ])|[1-4]) ?[x×*] ?(?P<rest>.+)", re.IGNORECASE
)
_TIMES_BEHIND = re.compile(r"(?P<rest>.+?)(?: |,? ?\()(?P<times>[1-9]\d?) ?[x×]\)?", re.IGNORECASE)
_TIMES_LENGTH = re.compile(r"(?P<times>[1-9]\d?) ?[x×*] ?(?P<rest>\d.*)", re.IGNORECASE)
_LENGTH_TIMES = re.compile(r"(?P<rest>\d.*?) ?[x×*] ?(?P<times>[1-9]\d?)", re.IGNORECASE)


def _times(cell: Cell, role: str) -> tuple[int, Cell]:
    """The cell "2x DN 50" is twice "DN 50", and "2x12" twice 12."""
    forms = (_TIMES_LENGTH, _LENGTH_TIMES) if role == "length_m" else (_TIMES_SIZE,)
    for form in (*forms, _TIMES_BEHIND) if isinstance(cell, str) else ():
        if found := form.fullmatch(str(cell)[:60]):
            return int(found["times"]), found["rest"]
    return 1, cell


class RowValues:
    def __init__(self, layout: Layout, catalog: Catalog, note: Callable[..., None]) -> None:
        self.layout = layout
        self.readers = {
            c.index: CellReader(c, layout.column_marks[c.index], catalog, note)
            for c in layout.columns
            if c.role != "ignore"
        }
        self.value = cache(self._value)
        self._times = cache(_times)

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

    def of(self, row: Row) -> tuple[dict[str, Any], list[Problem]]:
        """Of several columns, the dampest air, and all media and fittings.

        `size_times` is the 2 of "2x DN 50". A length is multiplied by its own `length_times`.
        """
        values: dict[str, Any] = {"sizes": ()}
        problems = []
        readers, units = self.readers, self.layout.unit_columns
        for index, cell in row.cells.items():
            if index not in readers or cell in NOTHING:
                continue
            unit = row.cells.get(units[index]) if index in units else None
            column, times = readers[index].column, 1
            role = column.role
            if role == "length_m" or role in SIZE_ROLES:
                times, cell = self._times(cell, role)
            value = self.value(index, cell, unit)
            if times > 1 and not isinstance(value, InputError):
                values["size_times" if role in SIZE_ROLES else "length_times"] = times
                value = value if role in SIZE_ROLES else round(value * times, 6)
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
