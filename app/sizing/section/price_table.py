"""Prices pasted from a spreadsheet: thicknesses across, pipe sizes down."""

import csv
import re

from app.sizing.model import Section, price_key
from app.sizing.section.results import SizedSection
from app.text.fields import field_spec
from app.text.numbers import parse_decimal
from app.text.problems import InputError

_CURRENCY = re.compile(r"CHF|EUR|S?Fr\.?|€|/\s*m", re.IGNORECASE)
_SIZE = re.compile(r"(DN|NW)?\s*(Ø|ø|⌀|Da?)?\s*([\d.,]+)\s*(mm)?", re.IGNORECASE)


def _diameters_mm(cell: str, sized: SizedSection) -> set[float]:
    """The section's diameters that a row heading means: "DN 50", "Ø 60,3", or a bare number."""
    match = _SIZE.fullmatch(cell)
    if match is None:
        raise InputError("not_a_size", text=cell[:40])
    number = float(parse_decimal(match[3]))
    by_dn = {p.outer_diameter_mm for p in sized.pipes if p.pipe.dn == number}
    by_diameter = {s.outer_diameter_mm for s in sized.sizings if s.outer_diameter_mm == number}
    if match[1] or match[2] or match[4]:
        return by_dn if match[1] else by_diameter
    if by_dn and by_diameter and by_dn != by_diameter:
        raise InputError("dn_or_diameter", text=cell)
    return by_dn or by_diameter


def _thickness_mm(cell: str, sized: SizedSection) -> float | None:
    if not cell:
        return None
    thickness = float(parse_decimal(cell.removesuffix("mm")))
    if thickness not in sized.basis.sizes_mm:
        raise InputError("size_not_sold", thickness=thickness, sizes=sized.basis.sizes_mm)
    return thickness


def _price(cell: str) -> float | None:
    if cell in ("-", "–"):
        return None
    price: float | None = field_spec(Section, "prices_per_m").parse(_CURRENCY.sub("", cell))
    return price


def read_price_table(text: str, sized: SizedSection) -> tuple[dict[str, float], list[str]]:
    """The prices by `price_key`, and the row headings that match no pipe of the section."""
    lines = text.splitlines()
    table = csv.reader(lines, delimiter="\t" if "\t" in text else ";", quoting=csv.QUOTE_NONE)
    rows = [
        (n, [cell.strip() for cell in row])
        for n, row in enumerate(table, 1)
        if "".join(row).strip()
    ]
    if len(rows) < 2 or len(rows[0][1]) < 2:
        raise InputError("price_table_shape")
    prices: dict[str, float] = {}
    unmatched: list[str] = []
    thicknesses: dict[int, float | None] = {}
    for number, cells in rows:
        diameters: set[float] = set()
        for column, cell in enumerate(cells):
            try:
                if number == rows[0][0]:
                    thicknesses[column] = _thickness_mm(cell, sized) if column else None
                elif column == 0:
                    diameters = _diameters_mm(cell, sized)
                    unmatched += [] if diameters else [cell]
                elif price := _price(cell):
                    thickness = thicknesses.get(column)
                    if thickness is None:
                        raise InputError("price_table_shape")
                    prices |= {price_key(diameter, thickness): price for diameter in diameters}
            except InputError as error:
                raise InputError("in_cell", row=number, column=column + 1, cause=error) from None
    return prices, unmatched
