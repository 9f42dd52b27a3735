"""A planner's assignment of columns, and finding it again by a list's header."""

import hashlib
import json
from collections.abc import Mapping
from itertools import islice

from pydantic import Field, ValidationError

from app.exchange.lists.choices import Choices, Role, Unit
from app.exchange.lists.header import Header, find_header
from app.exchange.lists.table import Table
from app.text.fields import Input

_MOST_ROWS_ABOVE = 60


class Assignment(Input):
    """By column, only what a planner has chosen."""

    roles: dict[int, Role] = Field(default_factory=dict)
    units: dict[int, Unit] = Field(default_factory=dict)

    def under(self, choices: Choices) -> Choices:
        """What is chosen now counts first, and a column with a new role loses its old unit."""
        units = {i: unit for i, unit in self.units.items() if i not in choices.roles}
        merged = {"roles": self.roles | choices.roles, "units": units | choices.units}
        return choices.model_copy(update=merged)


def header_key(header: Header) -> str | None:
    """Equal for the same headings in the same columns, whatever their case and spacing."""
    named = {i: "".join(text.casefold().split()) for i, text in enumerate(header.headings) if text}
    return hashlib.sha256(json.dumps(named).encode()).hexdigest()[:32] if named else None


def recall(
    table: Table, header_row: int | None, stored: Mapping[str, str]
) -> tuple[Header, Assignment] | None:
    """`stored` is JSON by `header_key`. A header is found even if no word of it is known."""
    if not stored or table.from_model:
        return None
    rows = [header_row]
    if header_row is None:
        rows += islice(
            (number for number, row in enumerate(table.rows, 1) if row), _MOST_ROWS_ABOVE
        )
    for header in (find_header(table, row) for row in rows):
        if text := stored.get(header_key(header) or ""):
            try:
                return header, Assignment.model_validate_json(text)
            except ValidationError:
                return None
    return None
