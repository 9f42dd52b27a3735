"""Condensation hour by hour, by the exact heat balance with the surface at the dew point."""

from typing import NamedTuple

import numpy as np

from app.physics import air, surface
from app.physics.arrays import Array, Values, array


class Balance(NamedTuple):
    """In W/m². The surface is wet where more is drawn off than the air brings."""

    h_w_m2k: Array
    drawn_w_m2: Array
    brought_w_m2: Array


def vapour_pressure_pa(air_c: Values, rh_percent: Values) -> Array:
    """Weather services give the humidity over water, also below 0 °C.

    >>> round(float(vapour_pressure_pa(-10, 100)))
    286
    """
    a, b = air.OVER_WATER
    theta = array(air_c)
    return array(array(rh_percent) / 100 * air.PRESSURE_AT_0C_PA * np.exp(a * theta / (b + theta)))


def dew_point_c(air_c: Values, pressure_pa: Values) -> Array:
    """Over ice below 0 °C, and at most the air's temperature."""
    return array(np.minimum(air.saturation_temperature_c(pressure_pa), air_c))


def balance(
    air_c: Values,
    dew_c: Values,
    medium_c: float,
    conductivity_w_mk: Values,
    layer_m: Values,
    covered_m: Values,
    emissivity: float,
) -> Balance:
    """`layer_m` is D'·ln(D/d)/2 of a pipe, or a flat surface's thickness; `covered_m` is D'."""
    h = surface.condensation_coefficient(dew_c, air_c, covered_m, emissivity)
    drawn = (array(dew_c) - medium_c) * conductivity_w_mk / layer_m
    return Balance(h, array(drawn), array(h * (array(air_c) - dew_c)))


def count(
    air_c: Array,
    dew_c: Array,
    weights: Array,
    medium_c: float,
    conductivity_w_mk: Array,
    layer_m: Array,
    covered_m: Array,
    emissivity: float,
) -> Array:
    """The weighted wet hours, with a row for each diameter and a column for each size.

    The first three arrays have an entry, and the conductivity a row, for each hour in which the
    medium is under the dew point.
    """
    wet = np.zeros(layer_m.shape)
    if not wet.size:
        return wet
    lam = np.broadcast_to(conductivity_w_mk, (len(air_c), layer_m.shape[-1]))
    # h = c/D'^0.25 + h_s, so all that depends on the hour is worked out once.
    difference = air_c - dew_c
    convected = difference * surface.convection(difference, 1.0, factor=surface.HINDERED_CONVECTION)
    radiated = difference * surface.radiation(emissivity, dew_c, air_c)
    shapes = covered_m**-0.25
    for column, (layer, shape) in enumerate(zip(layer_m.T, shapes.T, strict=True)):
        drawn = (dew_c - medium_c) * lam[:, column]
        at = np.flatnonzero(drawn > layer.min() * (convected * shape.min() + radiated))
        for start in range(0, len(layer), 64):
            rows = slice(start, start + 64)
            needed = layer[rows, None] * (convected[at] * shape[rows, None] + radiated[at])
            wet[rows, column] = (drawn[at] > needed) @ weights[at]
    return wet
