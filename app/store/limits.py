"""How large a project may grow. One that is larger already still opens, and can shrink."""

from collections.abc import Mapping

from sqlalchemy import Connection, func, select

from app.exchange.lists.table import MOST_PIPES, MOST_SECTIONS
from app.store.models import PartRow
from app.text.problems import InputError

MOST_PARTS = {"section": MOST_SECTIONS, "pipe": MOST_PIPES}
"""By kind."""


def refuse_too_many(counts: Mapping[str, int]) -> None:
    for kind, most in MOST_PARTS.items():
        if counts.get(kind, 0) > most:
            raise InputError(f"project_full.{kind}", n=counts[kind], most=most)


def check_growth(connection: Connection, project_id: str, growth: Mapping[str, int]) -> None:
    """Refuses a write, once flushed, that has added to a kind and leaves too many of it."""
    if grown := [kind for kind in MOST_PARTS if growth.get(kind, 0) > 0]:
        query = select(PartRow.kind, func.count()).group_by(PartRow.kind)
        query = query.where(PartRow.project_id == project_id, PartRow.kind.in_(grown))
        refuse_too_many({row[0]: row[1] for row in connection.execute(query)})
