"""Finding a table's header, which may stand under a title and take two rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest

from app.exchange.lists.table import Cell, Table, cell_text
from app.exchange.lists.vocabulary import is_unit, understand

SIZE_ROLES = frozenset(("size", "dn", "outer_diameter_mm"))
_MOST_ROWS_ABOVE = 60
_VALUE = re.compile(r"(?:DN|Ø)? ?[-−+]?\d[\d.,']*(?: ?(?:mm|m|°C))?")
_FIGURE = re.compile(r"(?:DN|Ø)? ?[-−+]?\d(?!\d°$)")


@dataclass(frozen=True)
class Header:
    row: int = 0
    last_row: int = 0
    headings: tuple[str, ...] = ()

    @property
    def merit(self) -> int:
        named = [heading for heading in self.headings if heading]
        if any(map(_VALUE.fullmatch, named)):
            # Among numbers, a "d" or a "T1" is more likely a node's name than a heading.
            named = [heading for heading in named if heading[2:] or heading.upper() == "DN"]
        roles = [understand(heading)[0] for heading in named]
        known = [role for role in roles if role != "ignore"]
        return len(known) + 3 * bool(SIZE_ROLES.intersection(known))


def find_header(table: Table, chosen_row: int | None = None) -> Header:
    if chosen_row is not None:
        return _header_at(table, chosen_row) if 0 < chosen_row <= len(table.rows) else Header()
    filled = (number for number, row in enumerate(table.rows, 1) if row)
    found = [_header_at(table, number) for number in islice(filled, _MOST_ROWS_ABOVE)]
    best = max(found, key=lambda h: (h.merit, -h.last_row, h.row), default=Header())
    return best if best.merit > 1 or (best.merit and _heads_values(table, best)) else Header()


def _heads_values(table: Table, header: Header) -> bool:
    """Whether it is all words, over a row of its own width that has numbers."""
    below = next(filter(None, table.rows[header.last_row :]), ())
    return (
        sum(map(bool, header.headings)) >= max(2, len(below) - below.count(None))
        and not any(map(_VALUE.fullmatch, header.headings))
        and any(_VALUE.fullmatch(cell_text(cell)) for cell in below)
    )


def likelihood(table: Table) -> int:
    """The higher, the more it looks like a pipe list."""
    header = find_header(table)
    is_hidden = any(remark.code == "hidden_sheet" for remark in table.remarks)
    return min(header.merit, 4) if is_hidden or header.last_row == len(table.rows) else header.merit


def _header_at(table: Table, number: int) -> Header:
    upper = table.rows[number - 1]
    lower = table.rows[number] if number < len(table.rows) else ()
    single = Header(number, number, tuple(map(cell_text, upper)))
    below = [cell_text(cell) for cell in lower if cell is not None]
    if not below or any(map(_FIGURE.match, below)) or sum(map(bool, single.headings)) < 2:
        return single
    double = Header(number, number + 1, _joined(upper, lower))
    has_units = 2 * sum(is_unit(text) for text in below) >= len(below)
    return double if has_units or (len(below) > 1 and double.merit > single.merit) else single


def _joined(upper: Sequence[Cell], lower: Sequence[Cell]) -> tuple[str, ...]:
    """An upper heading reaches to the right, over the lower ones that have none of their own."""
    headings, group = [], ""
    for above, below in zip_longest(map(cell_text, upper), map(cell_text, lower), fillvalue=""):
        group = above or (group if below else "")
        if is_unit(below):
            headings.append(f"{group} [{below.strip('[]()')}]".strip())
            continue
        forms = (f"{group} {below}".strip(), below, above)
        if understand(group)[0] in SIZE_ROLES and understand(below)[0] == "medium_c":
            # Flow and return under a size are two sizes, and no temperatures.
            forms = (forms[0], above, above)
        headings.append(next((f for f in forms if understand(f)[0] != "ignore"), forms[0]))
    return tuple(headings)
