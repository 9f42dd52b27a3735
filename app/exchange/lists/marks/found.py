"""The marks of one sheet, as they are gathered. Rows and columns count from 0."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple
from xml.parsers import expat

NO_VALUE = "="
"""In place of an error's name, for a formula without a saved value."""
PERCENT_FORMATS = {9: "0%", 10: "0.00%"}
"""Excel's built-in formats that show a unit."""


class Style(NamedTuple):
    number_format: str = ""
    struck: bool = False


def telling(code: str) -> str:
    """A number format, or "" where it has nothing but digits and their separators."""
    return "" if code.lower() == "general" or not code.strip("0#?.,;-@ ") else code[:200]


def xml_parser() -> expat.XMLParserType:
    def refuse(*_: object) -> None:
        raise ValueError("DOCTYPE")

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler, parser.buffer_text = refuse, True
    return parser


@dataclass
class Found:
    faults: list[tuple[int, int, str]] = field(default_factory=list)
    hidden_rows: list[tuple[int, int]] = field(default_factory=list)
    hidden_columns: list[tuple[int, int]] = field(default_factory=list)
    _runs: dict[tuple[int, Style], list[list[int]]] = field(default_factory=dict)

    def style(self, row: int, column: int, style: Style, rows: int = 1) -> None:
        runs = self._runs.setdefault((column, style), [])
        if runs and runs[-1][1] == row - 1:
            runs[-1][1] += rows
        else:
            runs.append([row, row + rows - 1])

    def within(self, height: int, width: int) -> dict[str, Any]:
        """The fields of `table.Marks`, cut to the cells that hold something."""
        runs = [
            (column, first, min(last, height - 1), style)
            for (column, style), spans in self._runs.items()
            for first, last in spans
            if first < height and column < width
        ]
        return {
            "faults": self.faults,
            "formats": [(*run[:3], run[3].number_format) for run in runs if run[3].number_format],
            "struck": [run[:3] for run in runs if run[3].struck],
            "hidden_rows": _unfolded(self.hidden_rows, height),
            "hidden_columns": _unfolded(self.hidden_columns, width),
        }


def _unfolded(spans: list[tuple[int, int]], count: int) -> list[int]:
    indexes: list[int] = []
    for first, last in sorted(spans):
        indexes += range(max(first, indexes[-1] + 1 if indexes else 0), min(last + 1, count))
    return indexes
