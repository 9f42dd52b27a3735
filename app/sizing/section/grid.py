"""The array core: steps 2 and 3 and the heat gain, for every diameter in every size sold."""

from dataclasses import dataclass

from app.physics import diffusion, pipe
from app.physics.arrays import Array, array
from app.physics.pipe import HeatGain
from app.sizing.section import step2_protection as protection
from app.sizing.section import step3_cold_protection as cold_protection
from app.sizing.section.step1_basis import Basis
from app.sizing.section.step2_protection import Protection
from app.sizing.section.step3_cold_protection import ColdProtection


@dataclass(frozen=True)
class Grid:
    """Arrays with one row for each diameter and one column for each size sold."""

    diameters_mm: Array
    protection: Protection
    cold_protection: ColdProtection | None
    gain: HeatGain
    moisture_gain_percent: Array


def compute(basis: Basis, diameters_mm: Array) -> Grid:
    section = basis.section
    dry = protection.condensation_limit(basis, diameters_mm)
    floor = protection.protect(basis, diameters_mm, dry, basis.barrier.nominal_sd_m)
    cold = cold_protection.applies(basis)
    return Grid(
        diameters_mm=diameters_mm,
        protection=floor,
        cold_protection=cold_protection.recommend(basis, diameters_mm) if cold else None,
        gain=pipe.heat_gain(
            diameters_mm[:, None] / 1000,
            array(basis.sizes_mm) / 1000,
            section.medium_c,
            section.ambient_c,
            basis.conductivity,
            basis.jacket.energy_emissivity,
            basis.bridges.bare_percent,
            section.wind_m_s,
        ),
        moisture_gain_percent=diffusion.moisture_gain_percent(
            basis.vapour_pressure_pa,
            section.medium_c,
            floor.vapour_resistance,
            floor.volume_dm3_m,
            section.moisture_years,
        ),
    )
