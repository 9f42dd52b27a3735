"""The outer heat transfer coefficient of the guide's §5.2, in W/(m²·K)."""

import numpy as np

from app.physics.arrays import ZERO_CELSIUS_K, Array, Values, array

STEFAN_BOLTZMANN = 5.67e-8
USUAL_CONVECTION = 1.5
HINDERED_CONVECTION = 0.75 * USUAL_CONVECTION


def convection(
    difference_k: Values,
    diameter_m: Values,
    wind_m_s: Values = 0.0,
    factor: float = USUAL_CONVECTION,
) -> Array:
    """h_k = factor·(|Δθ|/D)^0.25·(1 + 2.85·w)^0.5: eq. (7), and eq. (8) with the hindered factor.

    >>> round(float(convection(1.6, 0.1)), 2)
    3.0
    """
    ratio = np.abs(difference_k) / diameter_m
    return array(factor * np.sqrt(np.sqrt(ratio) * (1 + 2.85 * wind_m_s)))


def radiation(emissivity: Values, surface_c: Values, ambient_c: Values) -> Array:
    """h_s = ε·σ·(T_a⁴ − T_s⁴)/(T_a − T_s), eq. (9), factored so that it holds at T_a = T_s."""
    air, surface = array(ambient_c) + ZERO_CELSIUS_K, array(surface_c) + ZERO_CELSIUS_K
    return array(emissivity * STEFAN_BOLTZMANN * (air * air + surface * surface) * (air + surface))


def energy_coefficient(
    surface_c: Values,
    ambient_c: Values,
    diameter_m: Values,
    emissivity: Values,
    wind_m_s: Values = 0.0,
) -> Array:
    """h_a for heat flow: eq. (4) with (7) and (9).

    The guide tabulates 4.6 for a diameter of 100 mm and ε 0.15, at 16 °C in air of 20 °C:

    >>> round(float(energy_coefficient(16, 20, 0.1, 0.15)), 1)
    4.6
    """
    difference = array(ambient_c) - surface_c
    return convection(difference, diameter_m, wind_m_s) + radiation(
        emissivity, surface_c, ambient_c
    )


def condensation_coefficient(
    surface_c: Values, ambient_c: Values, diameter_m: Values, emissivity: Values
) -> Array:
    """h_a against condensation: eq. (4) with (8) and (9), still air and hindered convection.

    The guide tabulates 3.7 for a diameter of 100 mm and ε 0.15, at 16 °C in air of 20 °C:

    >>> round(float(condensation_coefficient(16, 20, 0.1, 0.15)), 1)
    3.7
    """
    difference = array(ambient_c) - surface_c
    return convection(difference, diameter_m, factor=HINDERED_CONVECTION) + radiation(
        emissivity, surface_c, ambient_c
    )
