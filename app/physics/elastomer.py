"""Condensation by the exact heat balance, for pipes and flat surfaces.

M. Störkmann, "Tauwasserverhinderung – Hauptaufgabe einer Kältedämmung", figure 4. The surface
lies at the dew point, without the reserve that `condensation` keeps.
"""

import numpy as np

from app.physics.arrays import ZERO_CELSIUS_K, Array, Values, array, fixed_point
from app.physics.condensation import CondensationLimit
from app.physics.conductivity import MeanConductivity


def flat_thickness_m(
    medium_c: Values,
    ambient_c: Values,
    dew_point_c: Values,
    conductivity_w_mk: Values,
    h_w_m2k: Values,
) -> Array:
    """s = λ/h·((θ_a − θ_i)/(θ_a − θ_dew) − 1); nil above the dew point, inf in saturated air.

    The article's table 2 prints 2.9, 5.5 and 10.2 mm for 6 °C in air of 22 °C and 55, 65 and 75 %.
    It does not print λ; 0.0375 fits these and its pipe.

    >>> from app.physics.air import dew_point_c
    >>> dew_c = dew_point_c(22, array([55, 65, 75]))
    >>> (1000 * flat_thickness_m(6, 22, dew_c, 0.0375, 9)).round(1).tolist()
    [2.9, 5.5, 10.2]
    """
    inside, outside = array(dew_point_c) - medium_c, array(ambient_c) - dew_point_c
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(inside > 0, conductivity_w_mk * inside / (h_w_m2k * outside), 0.0)


def flat_equivalent_m(diameter_m: Values, thickness_m: Values) -> Array:
    """D/2·ln(D/d): the flat layer whose surface is as warm as this pipe's."""
    outer = array(diameter_m) + 2 * thickness_m
    return array(outer / 2 * np.log(outer / diameter_m))


def pipe_thickness_m(diameter_m: Values, flat_m: Values) -> Array:
    """The inverse of `flat_equivalent_m`, by Newton's method on x·exp(x) = 2·s/d, x = ln(D/d).

    The article's example prints 15.7 mm for a pipe of 33.7 mm:

    >>> flat_m = flat_thickness_m(6, 22, 19.4, 0.0375, 9)
    >>> round(1000 * float(pipe_thickness_m(0.0337, flat_m)), 1)
    15.7
    """
    finite = np.isfinite(flat_m)
    target = 2 * np.where(finite, flat_m, 0.0) / diameter_m
    x = fixed_point(
        lambda x: array(x - (x - target * np.exp(-x)) / (1 + x)), np.log1p(target), tolerance=1e-12
    )
    return np.where(finite, diameter_m * np.expm1(x) / 2, np.inf)


def surface_c(
    flat_m: Values, medium_c: Values, ambient_c: Values, conductivity_w_mk: Values, h_w_m2k: Values
) -> Array:
    """θ_s = θ_a − (θ_a − θ_i)/(1 + h·s/λ), with the flat equivalent s."""
    difference = array(ambient_c) - medium_c
    return array(ambient_c - difference / (1 + h_w_m2k * array(flat_m) / conductivity_w_mk))


def limit(
    flat_m: Values,
    ambient_c: Values,
    dew_point_c: Values,
    conductivity: MeanConductivity,
    h_w_m2k: Values,
) -> CondensationLimit:
    """θ_c = θ_dew − (θ_a − θ_dew)·h·s/λ, with the flat equivalent s and λ between θ_c and θ_dew."""
    drop = (array(ambient_c) - dew_point_c) * h_w_m2k * flat_m

    def step(medium_c: Array) -> Array:
        lowest = dew_point_c - drop / conductivity(medium_c, dew_point_c)
        return array(np.maximum(lowest, -ZERO_CELSIUS_K))

    medium_c = fixed_point(step, dew_point_c, limit=2000)
    h, lam = (
        np.broadcast_to(value, medium_c.shape)
        for value in (h_w_m2k, conductivity(medium_c, dew_point_c))
    )
    return CondensationLimit(h, lam, medium_c)
