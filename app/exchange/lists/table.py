"""A sheet of cells as a file holds it, before anything is made of them."""

from typing import Literal, TypeAlias

from pydantic import Field, JsonValue

from app.text.fields import Input
from app.text.words import Message

MOST_MB = 20
MOST_UNPACKED_MB = 200
MOST_PIPES = 50_000
MOST_ROWS = 100_000
"""With titles, headings, sums and empty rows."""
MOST_COLUMNS = 256
MOST_CELLS = 3_000_000

Cell: TypeAlias = str | float | None
"""An empty cell is None. A number that a workbook holds as a number is a float."""


class Remark(Input):
    """Something that a reader has to say. Its text is the message `remark.<code>`."""

    code: str
    values: dict[str, JsonValue] = Field(default_factory=dict)
    row: int | None = None
    level: Literal["info", "warning"] = "warning"

    @property
    def message(self) -> Message:
        return Message(f"remark.{self.code}", self.values)


class Table(Input):
    """`model_dump_json` and `model_validate_json` give the same table back."""

    name: str = ""
    rows: tuple[tuple[Cell, ...], ...] = ()
    """`rows[0]` is the file's row 1: empty rows are kept, as `()`. Rows may differ in length."""
    remarks: tuple[Remark, ...] = ()
    from_model: bool = False
    """A model holds every trade's pipes, so the planner has to pick the systems."""


def column_letter(index: int) -> str:
    """As a spreadsheet names it: 0 is A and 26 is AA."""
    ahead, last = divmod(index, 26)
    return (column_letter(ahead - 1) if ahead else "") + chr(ord("A") + last)
