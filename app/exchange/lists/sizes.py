"""A pipe's size as it is written (DN 50, 2", Ø 54, 22x1, Cu 22), and the pipe that it means."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from app.catalog.catalog import Catalog, builtin_catalog, pick
from app.catalog.entries import PipeSeries
from app.exchange.lists.cells import CellReader, refuse_date
from app.exchange.lists.result import Column, Convention
from app.exchange.lists.series import split_series
from app.exchange.lists.table import Cell, cell_text
from app.sizing.model import Pipe
from app.text.fields import field_spec
from app.text.problems import InputError

USUAL_SERIES: str = Pipe.model_fields["series"].default
_DIAMETER = field_spec(Pipe, "outer_diameter_mm")
_DN = re.compile(r"(?:dn|nw)[ -]?(\d{1,4})(?:[.,]0+)?(?: ?pn ?\d+| ?\((.+)\)| ?/ ?(\d.*[.,\"].*))?")
_INCH = re.compile(
    r"(?:(r|rp|g|nps) ?)?(\d{1,2}(?:[.,]\d+)?)??[ -]?(?:(\d)/(2|4|8|16))?"
    r" ?(\"+|''|zoll|inch|in\.?)?"
)
_POINTED_FRACTION = re.compile(r"(?<=\d)\.(?=[13]/[24](?!\d))")
_OUTER = re.compile(r"(?:ø|%%c|da|d|ad|od)[ =]*")
_WALL = re.compile(r"(.+?) ?[x×*] ?(\d+(?:[.,]\d+)?) ?(?:mm)?")
_SIGNS = str.maketrans("⌀∅φ”“″’´′⁄", "øøø\"\"\"'''/")
_DNS = frozenset((10, 12, 15, 20, 25, 32, 40, 50, 65, 80, 100, 125, 150, 200, 250, 300, 350, 400))
_REFRIGERATION = "copper_refrigeration"
_RATING = re.compile(r"[ ,]*(?<![a-z])(?:sdr|pn) ?\d+(?:[.,]\d)?")
_BARE = re.compile(r"\d+(?:[.,]\d)?")
_INCHES_OR_MM_BELOW = 10


class Size(NamedTuple):
    """A `bare` number may be a DN or a diameter; a `nominal` one stands in a DN column."""

    kind: Literal["dn", "nominal", "bare", "inch", "outer"]
    value: float
    series: str | None = None
    convention: Convention | None = None
    """That of its column, for inches and bare numbers."""
    is_outer: bool = False
    """Whether inches stand under an outer diameter's heading or sign."""


def _plain(raw: str) -> str:
    text = unicodedata.normalize("NFKC", re.sub("(?=[¼-¾⅛-⅞])", " ", raw.lower().translate(_SIGNS)))
    return " ".join(_POINTED_FRACTION.sub(" ", text).translate(_SIGNS).split())


def size_convention(column: Column, cells: Sequence[Cell]) -> Convention | None:
    """What the cells of a column show together, and none shows alone."""
    catalog = builtin_catalog()
    raw = {cell_text(cell)[:60] for cell in cells}
    texts = {_OUTER.sub("", split_series(_plain(text), catalog)[0], 1) for text in raw}
    found = filter(None, map(_INCH.fullmatch, texts))
    inches = {
        value
        for one in found
        if not one[1] and (one[3] or one[5] or column.unit == "in") and (value := _inches(one[0]))
    }
    if any(value * 4 % 1 and value > 0.5 for value in inches) or any(v * 8 % 1 for v in inches):
        return "measured_inches"
    if inches:
        is_small = min(inches) < 0.5 and max(inches) < 1
        return "small_inches" if is_small else "nominal_inches"
    bare = {float(text.replace(",", ".")) for text in raw if _BARE.fullmatch(text)}
    fits = any(all(map(series.by_diameter, bare)) for series in catalog.series.values())
    only_diameters = column.role == "size" and fits and bare - _DNS
    return "diameters" if only_diameters and not any(map(_DN.match, texts)) else None


def written_sizes(cell: Cell, reader: CellReader) -> tuple[Size, ...]:
    """Raises `InputError`."""
    raw = cell_text(cell)[:60]
    refuse_date(raw)
    text, series = split_series(_plain(raw), reader.catalog)
    text = _RATING.sub("", text).strip(" ,")
    try:
        if dn := _DN.fullmatch(text):
            also = dn[2] or dn[3]
            second = [_size(also, reader, series, outer=True)] if also else []
            return Size("dn", int(dn[1]), series), *second
        outer = reader.column.role == "outer_diameter_mm"
        return (_size(text, reader, series, outer, isinstance(cell, float)),)
    except InputError as error:
        if error.code == "not_a_number":
            raise InputError("list_size", text=raw) from None
        raise


def _size(
    text: str, reader: CellReader, series: str | None, outer: bool, is_number: bool = False
) -> Size:
    marked = _OUTER.match(text)
    text = text[marked.end() :] if marked else text.rstrip("ø ")
    inch = _INCH.fullmatch(text)
    if (
        inch
        and (inch[2] or inch[3])
        and (inch[1] or inch[3] or inch[5] or reader.column.unit == "in")
    ):
        value = _inches(text) or 0
        if inch[1] or reader.column.role == "dn":
            return Size("inch", value, series)
        return Size("inch", value, series, reader.column.convention, outer)
    if wall := _WALL.fullmatch(text):
        diameter = reader.number(wall[1], _DIAMETER, "mm")
        if 4 * float(wall[2].replace(",", ".")) > diameter:
            raise InputError("not_a_number", text=text)
        return Size("outer", diameter, series)
    value = reader.number(float(text) if is_number else text, _DIAMETER)
    named = reader.catalog.series.get(series or "")
    if outer or marked or (named and not named.has_dns):
        return Size("outer", value, series)
    kind: Literal["nominal", "bare"] = "nominal" if reader.column.role == "dn" else "bare"
    return Size(kind, value, series, reader.column.convention)


def _settled(size: Size, series: PipeSeries | None, note: Callable[..., None]) -> Size:
    """An outer diameter where its column and the series, if one is named, say that it is one."""
    if size.kind == "bare" and size.convention == "diameters":
        if series is not None and series.has_dns and not series.by_diameter(size.value):
            return size
        if series is None and size.value in _DNS:
            note("column_of_diameters")
        return Size("outer", size.value, size.series) if size.value in _DNS else size
    if size.kind != "inch" or size.convention is None:
        return size
    if series and any(size.value == _inches(entry.inch) for entry in series.sizes):
        is_measured = size.is_outer and size.convention == "measured_inches" and series.has_dns
    elif series and series.material == "copper":
        if not size.is_outer and size.convention == "nominal_inches":
            raise InputError("list_copper_inches")
        tubes = builtin_catalog().series[_REFRIGERATION].sizes
        listed = (one.outer_diameter_mm for one in tubes if _inches(one.inch) == size.value)
        return Size("outer", next(listed, round(size.value * 25.4, 2)), _REFRIGERATION)
    elif size.is_outer:
        is_measured = size.convention != "nominal_inches"
    else:
        is_measured = series is None and size.convention == "measured_inches"
        if is_measured and size.value >= 1 and not size.value * 4 % 1:
            # No refrigerant tube has this size: the column mixes two kinds of inches.
            raise InputError("list_mixed_inches")
    if is_measured and size.value * 8 % 8 in (0, 2, 3, 4, 6):
        note("inches_measured")
    return Size("outer", round(size.value * 25.4, 1), size.series) if is_measured else size


def pipe_size(
    sizes: Sequence[Size],
    stated: str | None,
    fallback: str | None,
    catalog: Catalog,
    note: Callable[..., None],
) -> dict[str, str | float | None]:
    """The fields `series`, `dn` and `outer_diameter_mm`. Raises `InputError`.

    `stated` is the list's own series: a key, "plastic", or "" for one that is not known.
    """
    if not sizes:
        raise InputError("size_missing")
    stated = next((size.series for size in sizes if size.series is not None), stated)
    named = catalog.series.get(stated or fallback or "")
    sizes = [_settled(size, named, note) for size in sizes]
    if _REFRIGERATION in catalog.series and any(size.series == _REFRIGERATION for size in sizes):
        stated = _REFRIGERATION if stated in (None, "copper") else stated
    own = stated if stated in catalog.series else None
    key = own or fallback or USUAL_SERIES
    series = pick(catalog.series, key, "series")
    outer = [size.value for size in sizes if size.kind == "outer"]
    others = [size for size in sizes if size.kind != "outer"]
    if outer:
        diameter = max(outer)
        for size in others:
            nominal = size.value * 25 if size.kind == "inch" else size.value
            if not 0.9 * nominal <= diameter <= 1.3 * nominal + 8:
                raise InputError("list_sizes_disagree", nominal=nominal, diameter=diameter)
        return _by_diameter(diameter, key, series, stated, own)

    size = min(others, key=lambda size: size.kind == "bare")
    comes_small = series.material == "copper" and not series.has_dns
    if size.kind == "bare" and size.value < _INCHES_OR_MM_BELOW and not comes_small:
        raise InputError("list_inches_or_mm", number=f"{size.value:g}")
    dn = _dn(size, series)
    if stated == "plastic" and size.kind == "bare":
        return _by_diameter(size.value, key, series, stated, own)
    if stated == "plastic" and not fallback:
        raise InputError("list_plastic_dn")
    if dn is not None:
        if size.kind == "bare":
            note("taken_as_dn")
        if stated is not None and not own and not fallback:
            note("series_unknown")
        return {"series": key, "dn": dn, "outer_diameter_mm": None}

    for entry in series.sizes if size.kind == "inch" else ():
        if size.value == _inches(entry.inch):
            return _by_diameter(entry.outer_diameter_mm, key, series, stated, own)
    if size.kind != "bare" and series.material == "plastic" and not series.has_dns:
        # Its diameters look like DNs, but DN 50 is wider than 50 mm.
        raise InputError("list_plastic_dn")
    is_listed = series.by_diameter(size.value) is not None
    if size.kind == "bare" and (series.has_dns or is_listed):
        return _by_diameter(size.value, key, series, stated, own)
    if size.kind == "nominal" and is_listed and size.value not in _DNS:
        note("taken_as_diameter")
        return _by_diameter(size.value, key, series, stated, own)
    if not series.has_dns:
        raise InputError("series_has_no_dn")
    if size.kind == "inch":
        known = tuple(entry.inch for entry in series.sizes if entry.inch)
        raise InputError("list_inch", inch=size.value, series=series.name, known=known)
    raise InputError("list_no_dn", number=f"{size.value:g}", series=series.name)


def size_fields_given(sizes: Sequence[Size], dn: object, names_series: bool) -> set[str]:
    """What the row itself says of a pipe that came to this DN: "DN 50" is only a `dn`."""
    given = {"dn"}
    if names_series or any(size.series is not None for size in sizes):
        given.add("series")
    if dn is None or any(s.kind == "outer" or (s.kind == "bare" and s.value != dn) for s in sizes):
        given.add("outer_diameter_mm")
    return given


def _dn(size: Size, series: PipeSeries) -> int | None:
    for entry in series.sizes:
        if size.value == (_inches(entry.inch) if size.kind == "inch" else entry.dn):
            return entry.dn
    return None


def _inches(text: str) -> float | None:
    found = _INCH.fullmatch(text)
    if not found or not text:
        return None
    whole = float((found[2] or "0").replace(",", "."))
    return whole + (int(found[3]) / int(found[4]) if found[3] else 0)


def _by_diameter(
    diameter: float, key: str, series: PipeSeries, stated: str | None, own: str | None
) -> dict[str, str | float | None]:
    """The series' DN where it has just this diameter, unless the pipe is of something else."""
    if not (_DIAMETER.low or 0) <= diameter <= (_DIAMETER.high or 0):
        raise _DIAMETER.out_of_range()
    listed = series.by_diameter(diameter) if own or stated is None else None
    if listed and listed.dn:
        return {"series": key, "dn": listed.dn, "outer_diameter_mm": None}
    return {"series": key if listed or own else "", "dn": None, "outer_diameter_mm": diameter}
