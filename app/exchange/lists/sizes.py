"""A pipe's size as it is written (DN 50, 2", Ø 54, 22x1, Cu 22), and the pipe that it means."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from app.catalog.catalog import Catalog, builtin_catalog, pick
from app.catalog.entries import PipeSeries
from app.exchange.lists.cells import CellReader, refuse_date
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
_COPPER_DN_OR_DIAMETER = (10, 12, 15)
_INCHES_OR_MM_BELOW = 10


class Size(NamedTuple):
    """A `bare` number may be a DN or a diameter; a `nominal` one stands in a DN column."""

    kind: Literal["dn", "nominal", "bare", "inch", "outer"]
    value: float
    series: str | None = None


def written_sizes(cell: Cell, reader: CellReader) -> tuple[Size, ...]:
    """Raises `InputError`."""
    raw = cell_text(cell)[:60]
    refuse_date(raw)
    text = unicodedata.normalize("NFKC", re.sub("(?=[¼-¾⅛-⅞])", " ", raw.lower().translate(_SIGNS)))
    text = " ".join(_POINTED_FRACTION.sub(" ", text).translate(_SIGNS).split())
    text, series = split_series(text, reader.catalog)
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
        measured = outer and not inch[1] and value * 4 % 1
        return (
            Size("outer", round(value * 25.4, 1), series)
            if measured
            else Size("inch", value, series)
        )
    if wall := _WALL.fullmatch(text):
        diameter = reader.number(wall[1], _DIAMETER, "mm")
        if 4 * float(wall[2].replace(",", ".")) > diameter:
            raise InputError("not_a_number", text=text)
        return Size("outer", diameter, series)
    value = reader.number(float(text) if is_number else text, _DIAMETER)
    named = reader.catalog.series.get(series or "")
    if outer or marked or (named and not named.has_dns):
        return Size("outer", value, series)
    return Size("nominal" if reader.column.role == "dn" else "bare", value, series)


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
    if size.kind != "bare" and series.material == "plastic" and key in builtin_catalog().series:
        # Its diameters look like DNs, but DN 50 is wider than 50 mm.
        raise InputError("list_plastic_dn")
    is_listed = series.by_diameter(size.value) is not None
    if size.kind == "bare" and (series.has_dns or is_listed):
        return _by_diameter(size.value, key, series, stated, own)
    if size.kind == "nominal" and is_listed and size.value not in _COPPER_DN_OR_DIAMETER:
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
