"""The office's price lists: as a table to type or paste, and applied to a section."""

import datetime as dt
import re
from collections.abc import Collection, Mapping
from typing import Literal

from app.catalog.catalog import builtin_catalog
from app.catalog.entries import SAME_DIAMETER_MM, Entry
from app.catalog.typed import NO_CELL, in_cell, read_thickness, table_rows
from app.sizing.model import Pipe, Price, PriceKey, Section, price_key
from app.sizing.section.results import SizedSection
from app.sizing.section.step1_basis import outer_diameter_mm
from app.text.fields import Line, RequiredLine, field_spec, validated
from app.text.numbers import as_typed
from app.text.problems import InputError
from app.text.words import CURRENCIES, Country

_NOMINAL = re.compile(r"DN|NW", re.IGNORECASE)


def by_size(prices: Mapping[str, float]) -> dict[float, dict[float, float]]:
    """By outer diameter, then by thickness."""
    table: dict[float, dict[float, float]] = {}
    for key, price in prices.items():
        diameter, thickness = map(float, key.split("x"))
        table.setdefault(diameter, {})[thickness] = price
    return table


class PriceList(Entry):
    material: RequiredLine
    barrier: Line = ""
    jacket: Line = ""
    """Empty stands for any. Only a list that names both prices a variant."""
    currency: Literal["CHF", "EUR"]
    price_date: dt.date
    prices_per_m: dict[PriceKey, Price]

    def fits(self, section: Section, country: Country) -> bool:
        return (
            (self.material, self.currency) == (section.material, CURRENCIES[country])
            and self.barrier in ("", section.barrier)
            and self.jacket in ("", section.jacket)
        )

    def prices_for(self, sized: SizedSection) -> dict[str, float]:
        """For the section's diameters, in the sizes sold."""
        return self.prices_in(sized, sized.basis.sizes_mm)

    def prices_in(self, sized: SizedSection, sizes_mm: Collection[float]) -> dict[str, float]:
        """For the section's diameters, in these sizes."""
        return {
            price_key(sizing.outer_diameter_mm, thickness): price
            for diameter, row in by_size(self.prices_per_m).items()
            for sizing in sized.sizings
            if abs(sizing.outer_diameter_mm - diameter) < SAME_DIAMETER_MM
            for thickness, price in row.items()
            if thickness in sizes_mm
        }


def priced(section: Section, prices: Mapping[str, float]) -> Section:
    """Each diameter's prices are replaced as a whole: two lists in one row would shift its optimum.

    Prices that were entered for another material are dropped.
    """
    rows = {key.partition("x")[0] for key in prices}
    kept = {k: v for k, v in section.prices_in_force.items() if k.partition("x")[0] not in rows}
    return section.model_copy(update={"prices_per_m": {**kept, **prices}, "priced_material": ""})


def _diameter_mm(cell: str, nominal: bool) -> float:
    name = "dn" if nominal or _NOMINAL.match(cell) else "outer_diameter_mm"
    pipe = validated(Pipe, {name: field_spec(Pipe, name).parse(cell)})
    return outer_diameter_mm(pipe, builtin_catalog())


def read_prices(text: str) -> dict[str, float]:
    """Thicknesses across and outer diameters down. A DN is that of welded steel."""
    (first, heads), *rows = table_rows(text)
    thicknesses: dict[int, float] = {}
    for column, head in enumerate(heads[1:], 2):
        with in_cell(first, column):
            if head and read_thickness(head) in thicknesses.values():
                raise InputError("sizes_not_ascending")
            thicknesses |= {column: read_thickness(head)} if head else {}
    prices: dict[str, float] = {}
    diameters = set()
    for number, cells in rows:
        with in_cell(number, 1):
            diameter = _diameter_mm(cells[0], bool(_NOMINAL.fullmatch(heads[0])))
        if diameter in diameters:
            raise InputError("catalog_size_twice", row=number)
        diameters.add(diameter)
        for column, cell in enumerate(cells[1:], 2):
            with in_cell(number, column):
                if cell and column not in thicknesses:
                    raise InputError("price_table_shape")
                if cell:
                    price = field_spec(Section, "prices_per_m").parse(cell)
                    prices[price_key(diameter, thicknesses[column])] = price
    if not prices:
        raise InputError("price_table_shape")
    return prices


def show_prices(prices: Mapping[str, float], decimal_mark: str) -> str:
    def cell(value: float | None) -> str:
        return NO_CELL if value is None else as_typed(value, decimal_mark)

    table = by_size(prices)
    thicknesses = sorted({thickness for row in table.values() for thickness in row})
    lines = [["Ø", *map(cell, thicknesses)]]
    lines += [[cell(d), *(cell(table[d].get(s)) for s in thicknesses)] for d in sorted(table)]
    return "\n".join("; ".join(line) for line in lines)
