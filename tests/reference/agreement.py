"""Our values beside the printed ones of "Kälte-Dämmsystem mit PIR-Dämmschalen".

`python -m tests.reference.agreement` prints the figures that docs/methods.md quotes.
"""

import csv
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from app.catalog.catalog import DATA, builtin_catalog
from app.physics import air, condensation, diffusion, pipe, surface
from app.sizing.model import Section
from app.sizing.section import step2_protection as protection
from app.sizing.section.step1_basis import resolve

CATALOG = builtin_catalog()
JACKETS = {0.15: "metal_new", 0.35: "metal_dusty", 0.9: "non_metal"}
MATERIALS = {"PIR": "pir", "FEF": "fef", "CG": "cellular_glass"}


class Cell(NamedTuple):
    row: dict
    printed: float
    ours: float
    unit: float
    """One unit of the last printed digit."""

    @property
    def units_off(self):
        return abs(self.ours - self.printed) / self.unit


def compare(name, compute, folder=Path(__file__).parent):
    """The printed value is the file's last column."""
    cells = []
    with (folder / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        for texts in csv.DictReader(file):
            printed = texts.popitem()[1]
            row = {k: v if k in ("material", "table") else float(v) for k, v in texts.items()}
            unit = 10.0 ** -len(printed.partition(".")[2])
            cells.append(Cell(row, float(printed), float(compute(**row)), unit))
    return cells


def welded_mm(dn):
    return CATALOG.series["steel_welded"].by_dn(dn).outer_diameter_mm


def table_section(ambient_c, rh_percent, emissivity, nominal_sd_m, medium_c=0):
    return Section(
        name="Table",
        ambient_c=ambient_c,
        rh_percent=rh_percent,
        medium_c=medium_c,
        jacket=JACKETS[emissivity],
        barrier=f"class_{nominal_sd_m:g}",
    )


@cache
def lowest_temperatures():
    """Tables 2.3.1 from the model alone: `model_c` is formed before any cell is looked up."""

    def compute(table, dn, thickness_mm, **premises):
        basis, diameters = resolve(table_section(**premises), CATALOG), np.array([welded_mm(dn)])
        dry = protection.condensation_limit(basis, diameters)
        model_c = protection.protect(basis, diameters, dry, premises["nominal_sd_m"]).model_c
        return max(model_c[0, basis.sizes_mm.index(thickness_mm)], -40)

    return compare("min_medium_temperature", compute, DATA)


def literal_lowest_temperatures():
    """Tables 2.3.1 without the reserve, and without the foam's own vapour resistance."""

    def compute(table, dn, thickness_mm, ambient_c, rh_percent, emissivity, nominal_sd_m):
        d, s = welded_mm(dn) / 1000, thickness_mm / 1000
        dew, outer = air.dew_point_c(ambient_c, rh_percent), d + 2 * s
        covered = outer + condensation.BARRIER_ALLOWANCE_M
        h = surface.condensation_coefficient(dew, ambient_c, covered, emissivity)
        dry = dew
        for _ in range(30):
            lam = CATALOG.materials["pir"].conductivity.between(max(dry, -273), dew) + 0.003
            dry = dew - (ambient_c - dew) * h * covered * np.log(outer / d) / (2 * lam)
        resistance = diffusion.resistance(d, s, nominal_sd_m, 0, 0.67)
        drop = diffusion.allowed_pressure_drop_pa(resistance, diffusion.volume_dm3_m(d, s), 10, 3)
        moist = diffusion.limit_c(air.vapour_pressure_pa(ambient_c, rh_percent), drop)
        return np.ceil(max(dry, moist, -40))

    return compare("min_medium_temperature", compute, DATA)


def heat_gains(last_fef_column_mm=70):
    """Tables 4.2 to 4.4. The last column of table 4.3 is headed 80 mm."""

    def compute(material, ambient_c, medium_c, dn, thickness_mm):
        if (material, thickness_mm) == ("FEF", 80):
            thickness_mm = last_fef_column_mm
        curve = CATALOG.materials[MATERIALS[material]].conductivity_for(thickness_mm)
        return pipe.heat_gain(
            welded_mm(dn) / 1000,
            thickness_mm / 1000,
            medium_c,
            ambient_c,
            lambda first, second: curve.between(first, second) + 0.003,
            emissivity=0.9 if material == "FEF" else 0.35,
            bridges_percent=0.2,
        ).total_w_m

    return compare("heat_gain", compute)


def dew_points():
    return compare("dew_point", air.dew_point_c)


def saturation_pressures():
    return compare("saturation_pressure", air.saturation_pressure_pa)


def surface_coefficients():
    def compute(equation, diameter_mm, **rest):
        method = {7: surface.energy_coefficient, 8: surface.condensation_coefficient}[equation]
        return method(diameter_m=diameter_mm / 1000, **rest)

    return compare("surface_coefficient", compute)


def bare_pipe_coefficients():
    def compute(emissivity, ambient_c, medium_c, dn):
        return surface.energy_coefficient(medium_c, ambient_c, welded_mm(dn) / 1000, emissivity)

    return compare("bare_pipe_coefficient", compute)


if __name__ == "__main__":
    print(f"{'':28} cells  equal  within 1 unit  lower  lower by 2+  higher")
    for table in (
        lowest_temperatures,
        literal_lowest_temperatures,
        heat_gains,
        dew_points,
        saturation_pressures,
        surface_coefficients,
        bare_pipe_coefficients,
    ):
        off = np.array([(cell.ours - cell.printed) / cell.unit for cell in table()])
        print(
            f"{table.__name__:28} {len(off):5} {sum(abs(off) <= 0.5):6} {sum(abs(off) <= 1):14}"
            f" {sum(off < -0.5):6} {sum(off <= -2):12} {sum(off > 0.5):7}"
        )
