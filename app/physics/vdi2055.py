"""The outer heat transfer coefficient by VDI 2055, in W/(m²·K).

Formula numbers are those of "Leitfaden für Technische Isolierung" (klimaaktiv, 2017), 5.3.
"""

import numpy as np

from app.physics.arrays import ZERO_CELSIUS_K, Array, Values, array
from app.physics.surface import STEFAN_BOLTZMANN

FILM_RANGE_C = (-20.0, 60.0)
"""Formulas 14 to 17 hold while the mean of surface and air lies in this range."""
LARGEST_SIMPLIFIED_DIFFERENCE_K = 60.0
LAMINAR_PIPE_M3K = 1.0
LAMINAR_CROSS_FLOW_M2_S = 8.55e-3
LAMINAR_PLATE_M2_S = 8.0


def radiation(emissivity: Values, surface_c: Values, ambient_c: Values) -> Array:
    """α_r = 4·ε·σ·T_m³, formula 13.

    The example of 5.3.8 prints 0.7963, where its own figures give 0.7973:

    >>> round(float(radiation(0.13, 32, 22)), 2)
    0.8
    """
    mean_k = (array(surface_c) + ambient_c) / 2 + ZERO_CELSIUS_K
    return array(4 * emissivity * STEFAN_BOLTZMANN * mean_k**3)


def free_vertical(difference_k: Values) -> Array:
    """Formula 14 for a vertical pipe or a wall.

    From the example of 5.3.8:

    >>> round(float(free_vertical(10)), 4)
    3.7487
    """
    return array(1.74 * np.cbrt(np.abs(difference_k)))


def free_horizontal(difference_k: Values, diameter_m: Values) -> Array:
    """Formula 14 for a horizontal pipe, laminar or turbulent."""
    difference = np.abs(difference_k)
    laminar = array(diameter_m) ** 3 * difference <= LAMINAR_PIPE_M3K
    return np.where(laminar, 1.22 * (difference / diameter_m) ** 0.25, 1.21 * np.cbrt(difference))


def forced_pipe(wind_m_s: Values, diameter_m: Values) -> Array:
    """Formula 15, for wind across a pipe; nil in still air."""
    wind = array(wind_m_s)
    root = np.sqrt(wind / diameter_m)
    laminar = np.where(wind > 0, 8.1e-3 / diameter_m + 3.14 * root, 0.0)
    return np.where(wind * diameter_m <= LAMINAR_CROSS_FLOW_M2_S, laminar, 2 * wind + 3 * root)


def forced_plate(wind_m_s: Values, length_m: Values) -> Array:
    """Formula 16, for wind along a wall of that length."""
    wind = array(wind_m_s)
    run = np.maximum(wind * length_m, LAMINAR_PLATE_M2_S)
    turbulent = 11 / length_m + 5.8 * (run - LAMINAR_PLATE_M2_S) / run * (wind**4 / length_m) ** 0.2
    return np.where(run <= LAMINAR_PLATE_M2_S, 3.9 * np.sqrt(wind / length_m), turbulent)


def mixed(free: Values, forced: Values) -> Array:
    """Formula 17."""
    return array((array(free) ** 4 + array(forced) ** 4) ** 0.25)


def simplified(base: Values, difference_k: Values, *, horizontal: bool) -> Array:
    """Formula 8 with A for a horizontal pipe, else formula 9 with B.

    The example of 5.3.8 prints 4.2 for oxidised aluminium:

    >>> round(float(simplified(3.3, 10, horizontal=False)), 1)
    4.2
    """
    return array(base + (0.05 if horizontal else 0.09) * np.abs(difference_k))
