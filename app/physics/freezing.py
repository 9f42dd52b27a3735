"""Resting water in a pipe under frost, by the guide's §5.5. Everything is per metre of pipe.

The example of §2.3.3: DN 50 with 60 mm of PIR, in air of -10 °C and wind of 3 m/s, cools from
10 °C to 0 °C in 10 h and holds 25 % of ice after 36 h. Its table is met to 9 %.

>>> from math import isclose
>>> from app.physics.conductivity import exponential
>>> from app.physics.pipe import heat_gain
>>> def pir(first_c, second_c):
...     return exponential(0.027, 0.0026, (first_c + second_c) / 2) + 0.003
>>> def loss_w_m(water_c):
...     return -heat_gain(0.0603, 0.06, water_c, -10, pir, 0.35, 1, 3).total_w_m
>>> cooling = cooling_hours(capacity_kj_mk(0.0545, 0.0603), 20 / loss_w_m(10), 10, -10)
>>> icing = icing_hours(ice_kg_m(0.0545, 25), loss_w_m(0))
>>> isclose(cooling, 10, rel_tol=0.09), isclose(cooling + icing, 36, rel_tol=0.09)
(True, True)
"""

import numpy as np

from app.physics.arrays import Array, Values, array
from app.physics.transient import STEEL_KJ_KGK, WATER_KJ_KGK

ICE_KG_M3 = 900
FUSION_KJ_KG = 335
"""Both from eq. (13)."""
WATER_KG_M3 = 1000
STEEL_KG_M3 = 7850
"""The usual densities; the guide prints neither."""


def section_m2(diameter_m: float) -> float:
    return np.pi * diameter_m**2 / 4


def capacity_kj_mk(inner_m: float, steel_outer_m: float | None = None) -> float:
    """c_M·m_M + c_R·m_R of eq. (14); the water alone without the diameter of a steel wall.

    >>> round(capacity_kj_mk(0.1), 2)
    32.99
    """
    steel_m2 = section_m2(steel_outer_m or inner_m) - section_m2(inner_m)
    return WATER_KJ_KGK * WATER_KG_M3 * section_m2(inner_m) + STEEL_KJ_KGK * STEEL_KG_M3 * steel_m2


def ice_kg_m(inner_m: float, ice_percent: float) -> float:
    """The ice that fills a share of the bore."""
    return ICE_KG_M3 * section_m2(inner_m) * ice_percent / 100


def cooling_hours(capacity: float, resistance_mk_w: Values, water_c: float, air_c: float) -> Array:
    """The first term of eq. (14): the time to 0 °C, in air below 0 °C.

    >>> round(float(cooling_hours(3.6, 10, 10, -10)), 2)
    6.93
    """
    return array(capacity * array(resistance_mk_w) * np.log1p(-water_c / air_c) / 3.6)


def icing_hours(ice_kg: float, loss_w_m: Values) -> Array:
    """Eq. (13): the time in which water at 0 °C forms that much ice.

    >>> round(float(icing_hours(0.36, 3.35)), 6)
    10.0
    """
    return array(FUSION_KJ_KG * ice_kg / (3.6 * array(loss_w_m)))
