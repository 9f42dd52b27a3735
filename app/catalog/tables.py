"""The printed tables of the guide that decide a thickness or feed the calculation."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from app.catalog.catalog import DATA, builtin_catalog
from app.catalog.entries import JacketKind, Place
from app.physics.arrays import Array, array

LOWEST_PRINTED_C = -40.0
PRINTED_SURCHARGE_W_MK = 0.003
PRINTED_MOISTURE = (3.0, 10.0)
"""Vol.-% and years."""
HIGHEST_PRINTED_ALTITUDE_M = 2000.0

# Table 2.3.1-1, 1.2, DN 50, 80 mm prints -40 °C, which is unsafe: moisture limits this cell, and
# both other jackets print -30 °C for it.
_CORRECTIONS: dict[tuple[float, ...], float] = {(20.0, 60.0, 0.15, 50.0, 50.0, 80.0): -30.0}

RECOMMENDED_JACKETS: Mapping[Place, tuple[JacketKind, ...]] = {
    "visible": ("light_metal", "plastic_foil", "aluminium_foil"),
    "ceiling": ("plastic_foil", "aluminium_foil"),
    "cavity": ("plastic_foil", "aluminium_foil"),
    "walk_in_duct": ("light_metal", "plastic_foil", "aluminium_foil"),
    "closed_duct": ("light_metal",),
    "outdoors": ("light_metal",),
    "buried": (),
}
"""Table 3.2-1. Buried pipes need a prefabricated system."""


JACKETS_WHEN_NEW: Mapping[str, str] = {
    "metal_dusty": "metal_new",
    "galvanised_dusty": "galvanised_bright",
    "aluminium_oxidised": "aluminium_bright",
    "aluminium_heavily_oxidised": "aluminium_bright",
}
"""The jackets of table 2.1-4 that are named for a state which they reach only in service."""


@dataclass(frozen=True, eq=False)
class PrintedTable:
    """One block of tables 2.3.1: the lowest medium temperatures by outer diameter and thickness."""

    number: str
    rows: dict[float, list[float]]


@dataclass(frozen=True)
class ColdProtectionTable:
    """Table 2.3.2-1; `thickness_mm` is indexed by row, temperature difference and hours."""

    dns: tuple[int, ...]
    diameters_mm: tuple[float, ...]
    differences_k: tuple[float, ...]
    hours: tuple[float, ...]
    thickness_mm: Array


def _rows(name: str) -> list[list[str]]:
    with (DATA / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))[1:]


def _welded_mm(dn: float) -> float:
    sizes = builtin_catalog().series["steel_welded"].sizes
    return next(size.outer_diameter_mm for size in sizes if size.dn == dn)


@cache
def printed_tables() -> dict[tuple[float, ...], PrintedTable]:
    """Tables 2.3.1 by air temperature, humidity, emissivity and nominal s_d."""
    tables: dict[tuple[float, ...], PrintedTable] = {}
    for number, *cells in _rows("min_medium_temperature"):
        *key, printed = map(float, cells)
        table = tables.setdefault(tuple(key[:4]), PrintedTable(number, {}))
        table.rows.setdefault(_welded_mm(key[4]), []).append(_CORRECTIONS.get(tuple(key), printed))
    return tables


@cache
def cold_protection_table() -> ColdProtectionTable:
    cells = array(_rows("cold_protection"))
    dns, differences, hours = (tuple(np.unique(cells[:, i]).tolist()) for i in range(3))
    return ColdProtectionTable(
        dns=tuple(int(dn) for dn in dns),
        diameters_mm=tuple(_welded_mm(dn) for dn in dns),
        differences_k=differences,
        hours=hours,
        thickness_mm=cells[:, 3].reshape(len(dns), len(differences), len(hours)),
    )


@cache
def _permeability_at_20c() -> Array:
    cells = array(_rows("air_vapour_permeability"))
    return array(cells[cells[:, 1] == 20][:, [0, 2]].T)


def air_permeability_mg_mhpa(altitude_m: float) -> float:
    """λ_DL from the 20 °C column of table 5.6-1, interpolated; its last step continues upwards."""
    altitudes, values = _permeability_at_20c()
    if altitude_m <= altitudes[-1]:
        return float(np.interp(altitude_m, altitudes, values))
    steps = (altitude_m - altitudes[-1]) / (altitudes[-1] - altitudes[-2])
    return float(values[-1] * (values[-1] / values[-2]) ** steps)


@cache
def simplified_bases() -> dict[str, tuple[float, float]]:
    """A and B by finish: Leitfaden für Technische Isolierung, table 19.

    Bright aluminium is printed with B = 1.7; every other row has A + 0.2, so this has 2.7.
    """
    return {finish: (float(a), float(b)) for finish, a, b in _rows("simplified_coefficient")}
