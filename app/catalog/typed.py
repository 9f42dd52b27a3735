"""Lists of sizes as they are typed, or pasted from a spreadsheet."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from app.catalog.entries import Material, PipeSize
from app.text.fields import clean_text, field_spec, validated
from app.text.numbers import as_typed
from app.text.problems import InputError

NO_CELL = "–"
MOST_THICKNESSES = 40
MOST_ROWS = 200
_PIPE_COLUMNS = ("dn", "outer_diameter_mm", "wall_mm", "inch")


def table_rows(text: str) -> list[tuple[int, list[str]]]:
    """The cells of each line that has any, with its number. A dash is an empty cell."""
    rows = []
    for number, line in enumerate(text.splitlines(), 1):
        cells = (str(clean_text(cell)) for cell in line.split("\t" if "\t" in line else ";"))
        row = ["" if cell in ("-", NO_CELL) else cell for cell in cells]
        if any(row):
            rows.append((number, row))
    if not rows:
        raise InputError("required")
    if len(rows) > MOST_ROWS:
        raise InputError("catalog_too_many", most=MOST_ROWS)
    return rows


@contextmanager
def in_cell(row: int, column: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError("in_cell", row=row, column=column, cause=error) from None


def read_thickness(text: str) -> float:
    thickness_mm: float = field_spec(Material, "max_layer_mm").parse(text)
    return thickness_mm


def read_thicknesses(text: str) -> list[float]:
    """A comma parts two sizes only where a space follows it."""
    cells = re.split(r",\s|[\s;/]|mm", text)
    sizes = sorted({read_thickness(cell) for cell in cells if cell})
    if not sizes:
        raise InputError("required")
    if len(sizes) > MOST_THICKNESSES:
        raise InputError("catalog_too_many", most=MOST_THICKNESSES)
    return sizes


def show_thicknesses(sizes_mm: Sequence[float], decimal_mark: str) -> str:
    return "; ".join(as_typed(size, decimal_mark) for size in sizes_mm)


def _pipe_size(number: int, cells: Sequence[str], earlier: Sequence[PipeSize]) -> PipeSize:
    if len(cells) < 2 or any(cells[len(_PIPE_COLUMNS) :]):
        raise InputError("catalog_pipe_columns", row=number)
    fields = {}
    for column, (name, cell) in enumerate(zip(_PIPE_COLUMNS, cells, strict=False), 1):
        with in_cell(number, column):
            fields[name] = field_spec(PipeSize, name).parse(cell)
    with in_cell(number, len(fields)):
        size = validated(PipeSize, fields)
    if 2 * (size.wall_mm or 0) >= size.outer_diameter_mm:
        raise InputError("catalog_wall_too_thick", row=number)
    for other in earlier:
        if (size.dn and size.dn == other.dn) or other.has_diameter(size.outer_diameter_mm):
            raise InputError("catalog_size_twice", row=number)
    return size


def read_pipe_sizes(text: str) -> list[PipeSize]:
    """One size a line: DN, outer diameter, wall and inch size. A heading is passed over."""
    rows = table_rows(text)
    if rows[1:] and not re.search(r"\d", "".join(rows[0][1])):
        del rows[0]
    sizes: list[PipeSize] = []
    for number, cells in rows:
        sizes.append(_pipe_size(number, cells, sizes))
    return sorted(sizes, key=lambda size: size.outer_diameter_mm)


def show_pipe_sizes(sizes: Sequence[PipeSize], decimal_mark: str) -> str:
    def cell(size: PipeSize, name: str) -> str:
        return field_spec(PipeSize, name).show(getattr(size, name), decimal_mark) or NO_CELL

    return "\n".join("; ".join(cell(size, name) for name in _PIPE_COLUMNS) for size in sizes)
