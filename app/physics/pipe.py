"""Steady heat flow into an insulated pipe, by the guide's §5.3 and §5.4."""

from dataclasses import dataclass

import numpy as np

from app.physics import surface
from app.physics.arrays import Array, Values, array, fixed_point
from app.physics.conductivity import MeanConductivity

BARE_PIPE_EMISSIVITY = 0.9
"""Steel with corrosion protection, table 5.2-1."""

EQUIVALENCE_H_W_M2K = 10.0
"""The coefficient that "Wärmedurchgang durch Rohrwände", part 2, assumes for conversions."""


@dataclass(frozen=True)
class HeatGain:
    surface_c: Array
    conductivity_w_mk: Array
    h_w_m2k: Array
    resistance_mk_w: Array
    bare_h_w_m2k: Array
    bridges_w_m: Array
    total_w_m: Array


def layer_resistance(inner_m: Values, outer_m: Values, conductivity_w_mk: Values) -> Array:
    """ln(D/d)/(2π·λ) in m·K/W, the first term of eq. (10).

    "Leitfaden für Technische Isolierung", 5.3.8, prints 1.5094:

    >>> round(float(layer_resistance(0.2191, 0.4591, 0.078)), 4)
    1.5094
    """
    return array(np.log(array(outer_m) / inner_m) / (2 * np.pi * conductivity_w_mk))


def surface_resistance(diameter_m: Values, h_w_m2k: Values) -> Array:
    """1/(π·h·D) in m·K/W, the second term of eq. (10)."""
    return array(1 / (np.pi * array(h_w_m2k) * diameter_m))


def resistance(
    diameter_m: Values, thickness_m: Values, conductivity_w_mk: Values, h_w_m2k: Values
) -> Array:
    """Eq. (10) for one layer, in m·K/W.

    "Leitfaden für Technische Isolierung", 5.3.8, prints its inverse as 0.6017:

    >>> round(1 / float(resistance(0.2191, 0.12, 0.078, 4.5451)), 4)
    0.6017
    """
    outer = array(diameter_m) + 2 * thickness_m
    return layer_resistance(diameter_m, outer, conductivity_w_mk) + surface_resistance(
        outer, h_w_m2k
    )


def heat_gain(
    diameter_m: Values,
    thickness_m: Values,
    medium_c: Values,
    ambient_c: Values,
    conductivity: MeanConductivity,
    emissivity: Values,
    bridges_percent: Values,
    wind_m_s: Values = 0.0,
) -> HeatGain:
    """Eq. (10) to (12) with the surface temperature solved; positive towards the medium.

    Table 4.2 prints 8.3, 7.3 and 6.6 W/m for DN 50 at -20 °C with 40, 50 and 60 mm of PIR:

    >>> from app.physics.conductivity import exponential
    >>> def pir(first_c, second_c):
    ...     return exponential(0.027, 0.0026, (first_c + second_c) / 2) + 0.003
    >>> gain = heat_gain(0.0603, array([0.04, 0.05, 0.06]), -20, 20, pir, 0.35, 0.2)
    >>> gain.total_w_m.round(1).tolist()
    [8.3, 7.3, 6.6]
    """
    outer = array(diameter_m) + 2 * thickness_m
    difference = array(ambient_c) - medium_c
    unit_layer = layer_resistance(diameter_m, outer, 1.0)

    def balance(surface_c: Array) -> tuple[Array, Array, Array, Array]:
        h = surface.energy_coefficient(surface_c, ambient_c, outer, emissivity, wind_m_s)
        lam = conductivity(medium_c, surface_c)
        outside = surface_resistance(outer, h)
        total = unit_layer / lam + outside
        return ambient_c - difference * outside / total, lam, h, total

    surface_c, lam, h, total = balance(
        fixed_point(lambda t: balance(t)[0], ambient_c - 0.1 * difference)
    )
    bare_h = surface.energy_coefficient(
        medium_c, ambient_c, diameter_m, BARE_PIPE_EMISSIVITY, wind_m_s
    )
    bridges = difference * np.pi * bare_h * diameter_m * bridges_percent / 100
    return HeatGain(surface_c, lam, h, total, bare_h, bridges, difference / total + bridges)


def equivalent_thickness_m(
    diameter_m: Values,
    thickness_m: Values,
    reference_w_mk: Values,
    conductivity_w_mk: Values,
    h_w_m2k: float = EQUIVALENCE_H_W_M2K,
) -> Array:
    """The thickness of another material that passes the same heat flow per metre.

    Solves R(s, λ) = R(s_ref, λ_ref) by Newton's method in x = ln(D/d). R is convex in x and the
    start lies above the root, so the iteration finds the root past the critical diameter.
    """
    target = resistance(diameter_m, thickness_m, reference_w_mk, h_w_m2k)
    slope = 1 / (2 * np.pi * array(conductivity_w_mk))
    bare = surface_resistance(diameter_m, h_w_m2k)

    def newton(x: Array) -> Array:
        outside = bare * np.exp(-x)
        step = (slope * x + outside - target) / np.maximum(slope - outside, 1e-12)
        return array(np.clip(x - np.maximum(step, 0.0), 0.0, 50.0))

    x = fixed_point(newton, target / slope, tolerance=1e-10)
    return array(diameter_m * np.expm1(x) / 2)
