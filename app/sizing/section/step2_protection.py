"""Step 2: the thickness against condensation and moisture, for many diameters at once.

Arrays have one row for each diameter and one column for each size sold.
"""

from dataclasses import dataclass

import numpy as np

from app.catalog import tables
from app.catalog.catalog import builtin_catalog
from app.physics import condensation, diffusion, elastomer
from app.physics.arrays import Array, array
from app.physics.condensation import CondensationLimit
from app.sizing.common.sizes import Flags, first_size
from app.sizing.methods.elastomer.surface import Outside, rule_for
from app.sizing.section.step1_basis import Basis

_THINNEST_MM = 0.1
"""What counts of a layer that the screws pierce through; it keeps the equations finite."""


@dataclass(frozen=True)
class Protection:
    condensation: CondensationLimit
    vapour_resistance: Array
    volume_dm3_m: Array
    allowed_drop_pa: Array
    moisture_limit_c: Array
    model_c: Array
    """The higher of the two limits, rounded up to a whole degree, or by Störkmann to a tenth."""
    lowest_medium_c: Array
    """The printed cell where one applies, else `model_c`."""
    printed: Flags
    table_number: str | None
    suffices: Flags
    thickness_mm: Array
    """The floor for each diameter; NaN where no size suffices."""


def printed_table(basis: Basis, nominal_sd_m: float) -> tables.PrintedTable | None:
    """The block of tables 2.3.1 whose premises the section meets, if there is one."""
    section, material, pir = basis.section, basis.material, builtin_catalog().materials["pir"]
    premises = (
        not basis.by_heat_balance
        and (material.family, material.conductivity, material.two_layer_conductivity)
        == (pir.family, pir.conductivity, None)
        and (material.mu, material.sizes_mm) == (pir.mu, pir.sizes_mm)
        and basis.support.surcharge_w_mk == tables.PRINTED_SURCHARGE_W_MK
        and (section.moisture_limit_percent, section.moisture_years) == tables.PRINTED_MOISTURE
        and basis.altitude_m <= 0
        and section.medium_c >= tables.LOWEST_PRINTED_C
    )
    key = (section.ambient_c, section.rh_percent, basis.jacket.emissivity, nominal_sd_m)
    return tables.printed_tables().get(key) if premises else None


def cells_per_kelvin(basis: Basis) -> int:
    return 10 if basis.by_heat_balance else 1


def effective_mm(basis: Basis, diameters_mm: Array) -> Array:
    """What step 2 counts of each size: by Störkmann, the lower tolerance less the screws."""
    if not basis.by_heat_balance:
        return array(basis.sizes_mm)
    least = [[basis.material.least_mm(size, mm) for size in basis.sizes_mm] for mm in diameters_mm]
    shape = len(diameters_mm), len(basis.sizes_mm)
    return array(np.maximum(array(least).reshape(shape) - basis.screw_depth_mm, _THINNEST_MM))


def condensation_limit(basis: Basis, diameters_mm: Array) -> CondensationLimit:
    if basis.by_heat_balance:
        diameter_m = diameters_mm[:, None] / 1000
        thickness_m = effective_mm(basis, diameters_mm) / 1000
        return elastomer.limit(
            elastomer.flat_equivalent_m(diameter_m, thickness_m),
            basis.section.ambient_c,
            basis.dew_point_c,
            basis.conductivity,
            section_outside(basis).h(diameter_m + 2 * thickness_m),
        )
    return condensation.limit(
        diameters_mm[:, None] / 1000,
        array(basis.sizes_mm) / 1000,
        basis.section.ambient_c,
        basis.dew_point_c,
        basis.conductivity,
        basis.jacket.emissivity,
    )


def protect(
    basis: Basis, diameters_mm: Array, dry: CondensationLimit, nominal_sd_m: float
) -> Protection:
    """Add the moisture limit under a barrier to the condensation limit, which no barrier moves."""
    section = basis.section
    diameter_m, thickness_m = diameters_mm[:, None] / 1000, effective_mm(basis, diameters_mm) / 1000
    mu = np.inf if basis.material.mu is None else basis.material.mu
    resistance = diffusion.resistance(
        diameter_m, thickness_m, nominal_sd_m, mu, basis.air_permeability_mg_mhpa
    )
    volume = diffusion.volume_dm3_m(diameter_m, thickness_m)
    allowed = diffusion.allowed_pressure_drop_pa(
        resistance, volume, section.moisture_years, section.moisture_limit_percent
    )
    moisture_c = diffusion.limit_c(basis.vapour_pressure_pa, allowed)
    per_kelvin = cells_per_kelvin(basis)
    model_c = np.ceil(per_kelvin * np.maximum(dry.medium_c, moisture_c)) / per_kelvin
    model_c += 0.0  # never a negative zero

    lowest_c, printed = model_c.copy(), np.zeros(len(diameters_mm), dtype=bool)
    table = printed_table(basis, nominal_sd_m)
    for printed_mm, cells in table.rows.items() if table else ():
        rows = np.abs(diameters_mm - printed_mm) < 0.01
        lowest_c[rows] = cells
        printed |= rows

    # Rounding up can lift a cell over the dew point, above which nothing condenses.
    suffices = section.medium_c >= np.minimum(lowest_c, basis.dew_point_c)
    return Protection(
        condensation=dry,
        vapour_resistance=resistance,
        volume_dm3_m=volume,
        allowed_drop_pa=allowed,
        moisture_limit_c=moisture_c,
        model_c=model_c,
        lowest_medium_c=lowest_c,
        printed=printed,
        table_number=table.number if table else None,
        suffices=suffices,
        thickness_mm=first_size(basis.sizes_mm, suffices),
    )


def section_outside(basis: Basis) -> Outside:
    section, choice = basis.section, basis.section.surface_rule
    return Outside(
        section.ambient_c,
        basis.dew_point_c,
        rule_for(basis.jacket) if choice == "by_jacket" else choice,
        basis.jacket.emissivity,
        section.crowded,
        section.crowded_h_w_m2k,
    )
