"""The array core: steps 2 and 3 and the heat gain, for every diameter in every size sold."""

from dataclasses import dataclass, replace

from app.physics import diffusion, pipe
from app.physics.arrays import Array, array
from app.physics.pipe import HeatGain
from app.sizing.section import step2_protection as protection
from app.sizing.section import step3_cold_protection as cold_protection
from app.sizing.section.step1_basis import Basis
from app.sizing.section.step2_protection import Protection
from app.sizing.section.step3_cold_protection import ColdProtection

Gains = dict[tuple[object, ...], HeatGain]
"""Those already worked out for one section's pipes in other build-ups."""


@dataclass(frozen=True)
class Grid:
    """Arrays with one row for each diameter and one column for each size sold."""

    diameters_mm: Array
    protection: Protection
    cold_protection: ColdProtection | None
    gain: HeatGain
    moisture_gain_percent: Array
    mean_gain: HeatGain | None = None
    """In the mean air, where the section gives one."""
    new_surface_c: Array | None = None
    """In still air, under the jacket when new."""


def heat_gain(basis: Basis, diameters_mm: Array) -> HeatGain:
    return pipe.heat_gain(
        diameters_mm[:, None] / 1000,
        array(basis.sizes_mm) / 1000,
        basis.section.medium_c,
        basis.section.ambient_c,
        basis.conductivity,
        basis.jacket.energy_emissivity,
        basis.bridges.bare_percent,
        basis.section.wind_m_s,
    )


def _known_gain(basis: Basis, diameters_mm: Array, gains: Gains | None) -> HeatGain:
    if gains is None:
        return heat_gain(basis, diameters_mm)
    section = basis.section
    outside = section.ambient_c, section.wind_m_s, basis.jacket.energy_emissivity
    if (key := (section.material, basis.sizes_mm, outside)) not in gains:
        gains[key] = heat_gain(basis, diameters_mm)
    return gains[key]


def compute(basis: Basis, diameters_mm: Array, gains: Gains | None = None) -> Grid:
    section = basis.section
    dry = protection.condensation_limit(basis, diameters_mm)
    floor = protection.protect(basis, diameters_mm, dry, basis.barrier.nominal_sd_m)
    cold = cold_protection.applies(basis)
    gain = new_gain = _known_gain(basis, diameters_mm, gains)
    if section.medium_c < basis.dew_point_c and (
        section.wind_m_s or basis.when_new.jacket != basis.jacket
    ):
        new_gain = _known_gain(basis.when_new, diameters_mm, gains)
    has_mean = section.mean_ambient_c is not None
    mean_gain = _known_gain(basis.in_mean_air, diameters_mm, gains) if has_mean else None
    return Grid(
        diameters_mm=diameters_mm,
        protection=floor,
        cold_protection=cold_protection.recommend(basis, diameters_mm) if cold else None,
        gain=gain,
        mean_gain=mean_gain,
        new_surface_c=new_gain.surface_c,
        moisture_gain_percent=_moisture_gain_percent(basis, floor),
    )


def under_barrier(grid: Grid, basis: Basis) -> Grid:
    """From the grid of a section that differs in its barrier's s_d alone."""
    dry = grid.protection.condensation
    floor = protection.protect(basis, grid.diameters_mm, dry, basis.barrier.nominal_sd_m)
    moisture = _moisture_gain_percent(basis, floor)
    return replace(grid, protection=floor, moisture_gain_percent=moisture)


def _moisture_gain_percent(basis: Basis, floor: Protection) -> Array:
    return diffusion.moisture_gain_percent(
        basis.vapour_pressure_pa,
        basis.section.medium_c,
        floor.vapour_resistance,
        floor.volume_dm3_m,
        basis.section.moisture_years,
    )
