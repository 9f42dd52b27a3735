"""Step 2 and the heat gain of a flat surface. Arrays have one entry for each size sold.

The guide's eq. (8) has no flat form. It falls as the diameter grows, so it is taken at the
largest pipe that can be entered, which gives less than half of VDI 2055's convection on a wall.
"""

from dataclasses import dataclass

import numpy as np

from app.physics import diffusion, elastomer, surface, vdi2055
from app.physics.arrays import ZERO_CELSIUS_K, Array, Values, array, fixed_point
from app.physics.condensation import BARRIER_ALLOWANCE_M, CondensationLimit
from app.physics.pipe import BARE_PIPE_EMISSIVITY
from app.sizing.common.sizes import first_size
from app.sizing.methods.elastomer.surface import FLAT_AS_PIPE_M
from app.sizing.section import step2_year
from app.sizing.section.step1_basis import Basis
from app.sizing.section.step2_protection import (
    cells_per_kelvin,
    effective_mm,
    section_outside,
    year_verdicts,
)

LARGEST_PIPE_MM = 1000 * FLAT_AS_PIPE_M
WIND_RUN_M = 1.0
"""An assumption: the length that wind runs along a surface, for its heat gain alone."""


@dataclass(frozen=True)
class FlatProtection:
    effective_m: Array
    """What step 2 counts of each size."""
    covered_m: Array
    """The diameter that eq. (8) is taken at."""
    h_w_m2k: Array
    conductivity_w_mk: Array
    condensation_c: Array
    vapour_resistance: Array
    allowed_drop_pa: Array
    moisture_c: Array
    lowest_medium_c: Array
    thickness_mm: float | None
    wet_hours: Array | None = None
    """Under a climate year, where they decide in place of `lowest_medium_c`."""


@dataclass(frozen=True)
class FlatGain:
    surface_c: Array
    conductivity_w_mk: Array
    h_w_m2k: Array
    bare_h_w_m2k: float
    total_w_m2: Array
    """Positive towards the medium."""


def _condensation(basis: Basis, thickness_m: Array, covered_m: Array) -> CondensationLimit:
    """By Störkmann's exact balance, or else with the reserve of the guide's tables."""
    section, dew_c = basis.section, basis.dew_point_c
    if basis.by_heat_balance:
        h = section_outside(basis).h(None)
        return elastomer.limit(thickness_m, section.ambient_c, dew_c, basis.conductivity, h)
    h = surface.condensation_coefficient(
        dew_c, section.ambient_c, covered_m, basis.jacket.emissivity
    )
    drop = (section.ambient_c - dew_c) * h * thickness_m

    def step(medium_c: Array) -> Array:
        lowest = section.ambient_c - drop / basis.conductivity(medium_c, dew_c)
        return array(np.clip(lowest, -ZERO_CELSIUS_K, dew_c))

    dry_c = fixed_point(step, dew_c, limit=2000)
    return CondensationLimit(h, basis.conductivity(dry_c, dew_c), dry_c)


def protect(basis: Basis) -> FlatProtection:
    """The pipe's two limits as its diameter grows without end. The material has no tubes."""
    section, per_kelvin = basis.section, cells_per_kelvin(basis)
    thickness_m = effective_mm(basis, array([LARGEST_PIPE_MM])).ravel() / 1000
    covered_m = FLAT_AS_PIPE_M + 2 * thickness_m + BARRIER_ALLOWANCE_M
    dry = _condensation(basis, thickness_m, covered_m)
    mu = np.inf if basis.material.mu is None else basis.material.mu
    air_layer_m = diffusion.JOINT_FACTOR * basis.barrier.nominal_sd_m + mu * thickness_m
    resistance = air_layer_m / basis.air_permeability_mg_mhpa
    allowed = diffusion.allowed_pressure_drop_pa(
        resistance, 1000 * thickness_m, section.moisture_years, section.moisture_limit_percent
    )
    moisture_c = diffusion.limit_c(basis.vapour_pressure_pa, allowed)
    lowest_c = np.ceil(per_kelvin * np.maximum(dry.medium_c, moisture_c)) / per_kelvin
    lowest_c += 0.0  # never a negative zero
    suffices = section.medium_c >= np.minimum(lowest_c, basis.dew_point_c)
    wet = None
    if basis.year:
        wet = step2_year.count_on(basis, basis.year, thickness_m[None], covered_m[None])
        suffices = year_verdicts(basis, wet, allowed[None])[0][0]
    floor_mm = float(first_size(basis.sizes_mm, suffices))
    return FlatProtection(
        effective_m=thickness_m,
        covered_m=covered_m,
        h_w_m2k=dry.h_w_m2k,
        conductivity_w_mk=dry.conductivity_w_mk,
        condensation_c=dry.medium_c,
        vapour_resistance=resistance,
        allowed_drop_pa=allowed,
        moisture_c=moisture_c,
        lowest_medium_c=lowest_c,
        thickness_mm=None if np.isnan(floor_mm) else floor_mm,
        wet_hours=None if wet is None else wet[0],
    )


def _wall_coefficient(basis: Basis, surface_c: Values, emissivity: float) -> Array:
    """VDI 2055's convection on a wall, and radiation by eq. (9)."""
    ambient_c = basis.section.ambient_c
    free = vdi2055.free_vertical(ambient_c - array(surface_c))
    forced = vdi2055.forced_plate(basis.section.wind_m_s, WIND_RUN_M)
    return vdi2055.mixed(free, forced) + surface.radiation(emissivity, surface_c, ambient_c)


def heat_gain(basis: Basis) -> FlatGain:
    """Eq. (10) to (12) for one square metre."""
    section, thickness_m = basis.section, array(basis.sizes_mm) / 1000
    difference = section.ambient_c - section.medium_c

    def balance(surface_c: Array) -> tuple[Array, Array, Array]:
        h = _wall_coefficient(basis, surface_c, basis.jacket.energy_emissivity)
        lam = basis.conductivity(section.medium_c, surface_c)
        return section.ambient_c - difference / (1 + h * thickness_m / lam), lam, h

    surface_c, lam, h = balance(
        fixed_point(lambda t: balance(t)[0], section.ambient_c - 0.1 * difference)
    )
    bare_h = float(_wall_coefficient(basis, section.medium_c, BARE_PIPE_EMISSIVITY))
    through = 1 / (thickness_m / lam + 1 / h) + bare_h * basis.bridges.bare_percent / 100
    return FlatGain(surface_c, lam, h, bare_h, difference * through)
