"""Water vapour in air, by the Magnus formula: over water from 0 °C, over ice below."""

import numpy as np

from app.physics.arrays import Array, Values, array

PRESSURE_AT_0C_PA = 610.5
OVER_WATER = (17.269, 237.3)
OVER_ICE = (21.875, 265.5)


def _constants(frozen: object) -> tuple[Array, Array]:
    ice = np.asarray(frozen, dtype=bool)
    return np.where(ice, OVER_ICE[0], OVER_WATER[0]), np.where(ice, OVER_ICE[1], OVER_WATER[1])


def saturation_pressure_pa(temperature_c: Values) -> Array:
    """p_sat = 610.5·exp(a·θ/(b + θ)); reproduces the guide's table 5.6-2.

    >>> round(float(saturation_pressure_pa(-20)))
    103
    """
    # The formula has a pole at -265.5 °C; the pressure is nil long before.
    theta = np.maximum(array(temperature_c), -250.0)
    a, b = _constants(theta < 0)
    return array(PRESSURE_AT_0C_PA * np.exp(a * theta / (b + theta)))


def saturation_temperature_c(pressure_pa: Values) -> Array:
    """The inverse of `saturation_pressure_pa`; -inf where the pressure is not positive."""
    pressure = array(pressure_pa)
    x = np.log(np.maximum(pressure, 1e-300) / PRESSURE_AT_0C_PA)
    a, b = _constants(x < 0)
    return np.where(pressure > 0, b * x / (a - x), -np.inf)


def vapour_pressure_pa(ambient_c: Values, rh_percent: Values) -> Array:
    """p = φ·p_sat(θ_a).

    The trade guideline's example of a barrier reads 1870 Pa:

    >>> round(float(vapour_pressure_pa(20, 80)))
    1870
    """
    return array(rh_percent) / 100 * saturation_pressure_pa(ambient_c)


def dew_point_c(ambient_c: Values, rh_percent: Values) -> Array:
    """The temperature at which the air is saturated (table 2.2-1); the frost point below 0 °C.

    >>> round(float(dew_point_c(20, 60)), 1)
    12.0
    """
    dew = saturation_temperature_c(vapour_pressure_pa(ambient_c, rh_percent))
    return array(np.minimum(dew, ambient_c))
