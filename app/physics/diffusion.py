"""Vapour that diffuses into the insulation and condenses on the pipe, by the guide's §5.6."""

import numpy as np

from app.physics import air
from app.physics.arrays import Array, Values, array
from app.physics.condensation import BARRIER_ALLOWANCE_M

JOINT_FACTOR = 0.9
"""Joints take 10 % off the barrier's nominal s_d (note to §5.6.4)."""

PERCENT_PER_YEAR = 0.876
"""Eq. (19) for one year: 8760 h · 1e-6 dm³/mg · 100 %."""


def resistance(
    diameter_m: Values,
    thickness_m: Values,
    nominal_sd_m: Values,
    mu: Values,
    air_permeability_mg_mhpa: Values,
) -> Array:
    """r_D = [0.9·s_d/(π·D') + μ·ln(D/d)/(2π)]/λ_DL in m·h·Pa/mg, from eq. (15) to (17)."""
    outer = array(diameter_m) + 2 * thickness_m
    barrier = JOINT_FACTOR * nominal_sd_m / (np.pi * (outer + BARRIER_ALLOWANCE_M))
    insulation = mu * np.log(outer / diameter_m) / (2 * np.pi)
    return array((barrier + insulation) / air_permeability_mg_mhpa)


def volume_dm3_m(diameter_m: Values, thickness_m: Values) -> Array:
    """The insulation's volume per metre of pipe.

    >>> round(float(volume_dm3_m(0.06, 0.04)), 2)
    12.57
    """
    return array(1000 * np.pi * thickness_m * (array(diameter_m) + thickness_m))


def moisture_gain_percent(
    vapour_pressure_pa: Values,
    medium_c: Values,
    resistance_mhpa_mg: Values,
    volume: Values,
    years: Values,
) -> Array:
    """Eq. (18) and (19) in Vol.-%; nil where the pipe is above the dew point.

    The trade guideline's example: at 1870 Pa, a barrier of 65 m holds 40 mm on a 60 mm pipe of
    6 °C to 3 % in ten years.

    >>> r_d = barrier_resistance(0.14, 65, 0.67)
    >>> round(float(moisture_gain_percent(1870, 6, r_d, volume_dm3_m(0.06, 0.04), 10)), 1)
    3.0
    """
    drive = np.maximum(vapour_pressure_pa - air.saturation_pressure_pa(medium_c), 0.0)
    return array(PERCENT_PER_YEAR * years * drive / resistance_mhpa_mg / volume)


def allowed_pressure_drop_pa(
    resistance_mhpa_mg: Values, volume: Values, years: Values, allowed_percent: Values
) -> Array:
    """Eq. (18) and (19) solved for Δp."""
    return array(allowed_percent * array(volume) * resistance_mhpa_mg / (PERCENT_PER_YEAR * years))


def limit_c(vapour_pressure_pa: Values, allowed_drop_pa: Values) -> Array:
    """The medium temperature that uses up the allowed Δp; -inf where none can.

    Table 2.3.1-2 prints -26 °C, rounded up, for DN 50 with 40 mm of PIR and a barrier of 100 m in
    20 °C / 60 %. The μ of 55 is fitted to those tables, which are met to 1 K.

    >>> r_d, volume = resistance(0.0603, 0.04, 100, 55, 0.67), volume_dm3_m(0.0603, 0.04)
    >>> drop = allowed_pressure_drop_pa(r_d, volume, 10, 3)
    >>> printed_c = -26
    >>> abs(int(np.ceil(limit_c(air.vapour_pressure_pa(20, 60), drop))) - printed_c) <= 1
    True
    """
    return air.saturation_temperature_c(array(vapour_pressure_pa) - allowed_drop_pa)


def required_resistance(
    drop_pa: Values, volume: Values, years: Values, allowed_percent: Values
) -> Array:
    """Eq. (18) and (19) solved for r_D."""
    return array(PERCENT_PER_YEAR * array(years) * drop_pa / (allowed_percent * array(volume)))


def barrier_resistance(outer_m: Values, sd_m: Values, air_permeability_mg_mhpa: Values) -> Array:
    """r_D = s_d/(π·D·λ_DL): eq. (16) and (17) for a thin barrier alone, without joints.

    >>> round(float(barrier_resistance(0.14, 64, 0.67)))
    217
    """
    return array(sd_m / (np.pi * array(outer_m) * air_permeability_mg_mhpa))
