"""Lists that state each row's shape, as the exported one does once a project has items."""

import re
from collections.abc import Sequence
from functools import lru_cache

from app.exchange.lists.choices import Role
from app.exchange.lists.table import Cell, cell_text
from app.exchange.lists.vocabulary import fold
from app.sizing.model import DIMENSIONS
from app.text.problems import InputError
from app.text.words import Message, messages

MEASURES = ("width_mm", "height_mm", "area_m2")
"""The roles that only an item has."""
_LABELS = {"": "export.pipe"} | {shape: f"shape.{shape}" for shape in DIMENSIONS}
_SHAPES = {fold(text): shape for shape, key in _LABELS.items() for text in messages()[key]}
_HEADINGS = {
    fold(text): role for role in ("shape", *MEASURES) for text in messages()[f"field.{role}"]
} | {fold(text): "quantity" for text in messages()["export.count"]}
_UNIT = re.compile(r"[(\[].*")


@lru_cache(maxsize=4096)
def shape_named(cell: Cell) -> str | None:
    """An item's shape, "" for a pipe, or None for any other text."""
    return _SHAPES.get(fold(cell_text(cell)))


def read_shape(cell: Cell) -> str:
    """Raises `InputError`."""
    if (shape := shape_named(cell)) is None:
        known = [Message(key) for key in _LABELS.values()]
        raise InputError("list_word", text=cell_text(cell)[:60], known=known)
    return shape


def shape_roles(headings: Sequence[str], cells: Sequence[Sequence[Cell]]) -> dict[int, Role]:
    """By column. Alone, "Höhe" is a level and "Fläche" a pipe's, so all must be there."""
    named = (_HEADINGS.get(fold(_UNIT.sub("", heading[:120]))) for heading in headings)
    columns = {role: index for index, role in reversed(list(enumerate(named))) if role}
    if not columns.keys() >= {"shape", *MEASURES}:
        return {}
    has_shapes = any(shape_named(cell) is not None for cell in cells[columns["shape"]])
    return {index: role for role, index in columns.items()} if has_shapes else {}
