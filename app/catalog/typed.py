"""Lists of sizes and conductivity curves as they are typed, or pasted from a spreadsheet."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal

from app.catalog.entries import Material, PipeSize
from app.text.fields import FieldSpec, clean_text, field_spec, validated
from app.text.numbers import as_typed
from app.text.problems import InputError

NO_CELL = "–"
MOST_THICKNESSES = 40
MOST_ROWS = 200
_PIPE_COLUMNS = ("dn", "outer_diameter_mm", "wall_mm", "inch")
MOST_POINTS = 100
MOST_TUBES = 400
MOST_COEFFICIENTS = 6
CURVE_C = FieldSpec("temperature_c", float, False, -273, 2000, None, ())
CURVE_W_MK = FieldSpec("conductivity_w_mk", float, False, 0.001, 1, None, ())
_BAND_END = FieldSpec("up_to_mm", float, False, 1, 5000, None, ())
_BAND_START = re.compile(
    r"^ *(?:bis|up to|≤|<=)? *(?:DN)? *(?:[\d.,]+ *(?:[-–…]|bis|to) *(?:DN)? *)?(?=\d)",
    re.IGNORECASE | re.MULTILINE,
)
_COEFFICIENT = FieldSpec("coefficient", float, False, -1000, 1000, None, ())


def table_rows(text: str, most: int = MOST_ROWS) -> list[tuple[int, list[str]]]:
    """The cells of each line that has any, with its number. A dash is an empty cell."""
    rows = []
    for number, line in enumerate(text.splitlines(), 1):
        cells = (str(clean_text(cell)) for cell in line.split("\t" if "\t" in line else ";"))
        row = ["" if cell in ("-", NO_CELL) else cell for cell in cells]
        if any(row):
            rows.append((number, row))
    if not rows:
        raise InputError("required")
    if len(rows) > most:
        raise InputError("catalog_too_many", most=most)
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


def number_rows(
    text: str, columns: Sequence[FieldSpec], misshapen: str, most: int = MOST_POINTS
) -> list[tuple[int, list[float]]]:
    """The numbers of each line, with its own. A heading is passed over.

    `misshapen` is the problem of a line with too few or too many cells.
    """
    if sum(bool(line.strip()) for line in text.splitlines()) > most + 1:
        raise InputError("curve_too_many_rows", most=most)
    rows = table_rows(text, most + 1)
    if rows[1:] and not any(re.match(r"[-−–+.,\s]*\d", cell) for cell in rows[0][1]):
        del rows[0]
    if len(rows) > most:
        raise InputError("curve_too_many_rows", most=most)
    read = []
    for number, cells in rows:
        if len(cells) < len(columns) or any(cells[len(columns) :]):
            raise InputError(misshapen, row=number)
        values = []
        for column, (spec, cell) in enumerate(zip(columns, cells, strict=False), 1):
            with in_cell(number, column):
                values.append(spec.parse(cell))
        read.append((number, values))
    return read


def read_curve_table(text: str) -> list[tuple[float, float]] | None:
    """One point a line: temperature and λ, in any order."""
    if not text.strip():
        return None
    points: dict[float, float] = {}
    for number, (theta, value) in number_rows(text, (CURVE_C, CURVE_W_MK), "curve_point_columns"):
        if theta in points:
            raise InputError("curve_point_twice", row=number)
        points[theta] = value
    if len(points) < 2:
        raise InputError("curve_one_point")
    return sorted(points.items())


def read_tubes(text: str) -> list[tuple[float, ...]]:
    """One tube a line: the outer diameter from which it counts, its size, and its thickness."""
    if not text.strip():
        return []
    thickness = field_spec(Material, "max_layer_mm")
    columns = field_spec(PipeSize, "outer_diameter_mm"), thickness, thickness
    tubes: dict[tuple[float, ...], tuple[float, ...]] = {}
    for number, values in number_rows(text, columns, "catalog_tube_columns", MOST_TUBES):
        if tuple(values[:2]) in tubes:
            raise InputError("catalog_size_twice", row=number)
        if values[2] < values[1]:
            raise InputError("catalog_tube_thinner", row=number)
        tubes[tuple(values[:2])] = tuple(values)
    return list(tubes.values())


def read_bands(text: str) -> list[tuple[float, float]]:
    """One band a line: its upper end and its thickness. Of "DN 20-32", 32 counts."""
    ends = _BAND_START.sub("", text)
    columns = _BAND_END, field_spec(Material, "max_layer_mm")
    bands: dict[float, float] = {}
    for number, (end, thickness_mm) in number_rows(ends, columns, "minimums_columns"):
        if end in bands:
            raise InputError("catalog_size_twice", row=number)
        bands[end] = thickness_mm
    return sorted(bands.items())


def show_rows(rows: Sequence[Sequence[float]] | None, decimal_mark: str) -> str:
    return "\n".join(show_thicknesses(row, decimal_mark) for row in rows or ())


def read_polynomial(text: str) -> list[float] | None:
    """The lowest power first. A gap is an error, since it would shift the powers after it."""
    if not text.strip():
        return None
    cells = re.split(r"[;\t]|,\s", text.strip().removesuffix(";"))
    if len(cells) > MOST_COEFFICIENTS:
        raise InputError("curve_too_many_terms", most=MOST_COEFFICIENTS)
    coefficients = []
    for column, cell in enumerate(cells, 1):
        with in_cell(1, column):
            coefficients.append(_COEFFICIENT.parse(cell))
    return coefficients


def show_polynomial(coefficients: Sequence[float] | None, decimal_mark: str) -> str:
    def cell(value: float) -> str:
        if value and abs(value) < 1e-3:
            return f"{Decimal(str(value)):e}".replace(".", decimal_mark)
        return as_typed(value, decimal_mark)

    return "; ".join(map(cell, coefficients or ()))
