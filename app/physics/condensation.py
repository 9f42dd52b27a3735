"""The lowest medium temperature at which an insulated pipe's surface stays dry."""

from dataclasses import dataclass

import numpy as np

from app.physics import surface
from app.physics.arrays import ZERO_CELSIUS_K, Array, Values, array, fixed_point
from app.physics.conductivity import MeanConductivity

BARRIER_ALLOWANCE_M = 0.002
"""D' = D + 2 mm: the diameter over the vapour barrier that reproduces tables 2.3.1."""


@dataclass(frozen=True)
class CondensationLimit:
    h_w_m2k: Array
    conductivity_w_mk: Array
    medium_c: Array


def limit(
    diameter_m: Values,
    thickness_m: Values,
    ambient_c: Values,
    dew_point_c: Values,
    conductivity: MeanConductivity,
    emissivity: Values,
) -> CondensationLimit:
    """θ_c = θ_a − (θ_a − θ_dew)·h·D'·ln(D/d)/(2·λ_b), at most θ_dew.

    The exact heat balance would start from θ_dew. The guide's tables 2.3.1 start from θ_a and so
    hold a reserve of θ_a − θ_dew, which this keeps. λ_b is taken between θ_c and θ_dew.

    Table 2.3.1-2 prints -25 °C, rounded up, for DN 50 with 30 mm of PIR under new metal in
    20 °C / 60 %, where a barrier of 150 m leaves condensation to govern. The tables are met to 1 K:

    >>> from app.physics.conductivity import exponential
    >>> def pir(first_c, second_c):
    ...     return exponential(0.027, 0.0026, (first_c + second_c) / 2) + 0.003
    >>> printed_c = -25
    >>> abs(int(np.ceil(limit(0.0603, 0.03, 20, 12, pir, 0.15).medium_c)) - printed_c) <= 1
    True
    """
    outer = array(diameter_m) + 2 * thickness_m
    covered = outer + BARRIER_ALLOWANCE_M
    h = surface.condensation_coefficient(dew_point_c, ambient_c, covered, emissivity)
    drop = (array(ambient_c) - dew_point_c) * h * covered * np.log(outer / diameter_m) / 2

    def step(medium_c: Array) -> Array:
        lowest = ambient_c - drop / conductivity(medium_c, dew_point_c)
        return array(np.minimum(np.maximum(lowest, -ZERO_CELSIUS_K), dew_point_c))

    medium_c = fixed_point(step, dew_point_c, limit=2000)
    return CondensationLimit(h, conductivity(medium_c, dew_point_c), medium_c)
