"""A medium that approaches the air's temperature, along a flowing pipe or at rest in a vessel.

The energy balances of "Leitfaden für Technische Isolierung", formulas 42 and 43, with formula 19,
give θ − θ_a = (θ_0 − θ_a)·exp(−k·E). The exposure E is length or time over heat capacity.
"""

import math
from collections.abc import Callable

from numpy.polynomial.legendre import leggauss

from app.physics.arrays import Array

WATER_KJ_KGK = 4.2
STEEL_KJ_KGK = 0.5
"""Both from "Kälte-Dämmsystem mit PIR-Dämmschalen", eq. (14)."""
_GAUSS = tuple(zip(*leggauss(5), strict=True))


def pipe_exposure(length_m: float, mass_flow_kg_h: float, capacity_kj_kgk: float) -> float:
    """E = 3.6·L/(ṁ·c), for a transmittance in W/(m·K).

    >>> round(pipe_exposure(420, 360, 4.2), 6)
    1.0
    """
    return 3.6 * length_m / (mass_flow_kg_h * capacity_kj_kgk)


def vessel_exposure(area_m2: float, hours: float, capacity_kj_k: float) -> float:
    """E = 3.6·A·t/Σ(m·c), for a transmittance in W/(m²·K).

    For a resting pipe with its transmittance in W/(m·K), pass its length as the area.
    """
    return 3.6 * area_m2 * hours / capacity_kj_k


def end_temperature_c(
    start_c: float, ambient_c: float, transmittance: float, exposure: float
) -> float:
    """At a constant transmittance.

    >>> round(end_temperature_c(6, 26, math.log(2), 1), 6)
    16.0
    """
    end_c = start_c + (start_c - ambient_c) * math.expm1(-transmittance * exposure)
    return min(max(end_c, min(start_c, ambient_c)), max(start_c, ambient_c))


def largest_transmittance(
    start_c: float, ambient_c: float, change_k: float, exposure: float
) -> float:
    """The inverse, for the magnitude of an allowed change; infinite if the air is that close.

    >>> round(largest_transmittance(6, 26, 10, 1), 4)
    0.6931
    """
    if change_k >= abs(start_c - ambient_c) or exposure == 0:
        return math.inf
    return -math.log1p(-change_k / abs(start_c - ambient_c)) / exposure


def mean_transmittance(
    start_c: float, ambient_c: float, transmittance: Callable[[float], float], exposure: float
) -> Callable[[float], float]:
    """For a k that depends on the medium's temperature: its mean over a share of the exposure.

    With that mean, `end_temperature_c` is exact. The exponent is integrated, not the temperature,
    so no step can pass the air's temperature, and a long exposure takes few steps.
    """
    first = transmittance(start_c)

    def slope(_share: float, integral: Array) -> list[float]:
        so_far = max(float(integral[0]), 0) * first
        return [transmittance(end_temperature_c(start_c, ambient_c, so_far, exposure)) / first]

    first_step = 1 / max(first * exposure * 4, 1)
    from scipy.integrate import solve_ivp  # Late, as in `layers.root`.

    solved = solve_ivp(
        slope,
        (0, 1),
        [0.0],
        rtol=1e-6,
        atol=1e-7 * first_step,
        first_step=first_step,
        dense_output=True,
    )
    integral = solved.sol
    if integral is None or not solved.success:
        raise ArithmeticError(solved.message)
    return lambda share: first * float(integral(share)[0]) / share if share else first


def exposure_until(
    start_c: float, ambient_c: float, transmittance: Callable[[float], float], change_k: float
) -> float:
    """The exposure after which the medium has changed by that much: the integral of 1/k.

    >>> round(exposure_until(6, 26, lambda medium_c: math.log(2), 10), 6)
    1.0
    """
    exponent = largest_transmittance(start_c, ambient_c, change_k, 1)
    if math.isinf(exponent):
        return math.inf
    resistance = sum(
        weight / 2 / transmittance(end_temperature_c(start_c, ambient_c, exponent, (1 + node) / 2))
        for node, weight in _GAUSS
    )
    return float(exponent * resistance)
