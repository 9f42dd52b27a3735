"""Steady heat flow through layers whose conductivity depends on temperature.

"Leitfaden für Technische Isolierung", formulas 19 to 25. For a pipe everything is per metre of
length, for a wall per square metre.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from app.physics.conductivity import MeanConductivity

_TOLERANCE_K = 1e-11


@dataclass(frozen=True)
class Shell:
    """A layer's resistance is `shape`/λ: ln(D/d)/(2π) for a pipe, the thickness for a wall."""

    shape: float
    conductivity: MeanConductivity


@dataclass(frozen=True)
class Balance:
    flow: float
    """Positive from the medium outwards."""
    temperatures_c: tuple[float, ...]
    """Of each layer's inner face, then of the surface."""


def root(function: Callable[[float], float], first: float, second: float) -> float:
    """A zero between two ends at which the function's signs differ."""
    # SciPy takes longer to load than the four steps take to run, and they do not need it.
    from scipy.optimize import brentq

    return float(brentq(function, first, second, xtol=_TOLERANCE_K, maxiter=300))


def _inner_face_c(shell: Shell, outer_c: float, flow: float, medium_c: float, sign: float) -> float:
    """Past the medium's temperature, where only a trial gets, the last conductivity holds."""

    def surplus(inner_c: float) -> float:
        return (
            float(shell.conductivity(inner_c, outer_c)) * (inner_c - outer_c) - flow * shell.shape
        )

    if sign * (medium_c - outer_c) <= 0:
        return outer_c + flow * shell.shape / float(shell.conductivity(medium_c, medium_c))
    if sign * surplus(medium_c) <= 0:
        return outer_c + flow * shell.shape / float(shell.conductivity(medium_c, outer_c))
    return root(surplus, outer_c, medium_c)


def temperature_within_c(
    conductivity: MeanConductivity, inner_c: float, outer_c: float, share: float
) -> float:
    """At a share of a layer's shape from its inner face: the same flow passes every part."""

    def carried(to_c: float) -> float:
        return float(conductivity(inner_c, to_c)) * (inner_c - to_c)

    whole = carried(outer_c)
    if abs(inner_c - outer_c) < 1e-6 or not 0 < share < 1:
        return inner_c + share * (outer_c - inner_c)
    return root(lambda to_c: carried(to_c) - share * whole, inner_c, outer_c)


def balance(
    medium_c: float,
    ambient_c: float,
    shells: Sequence[Shell],
    outer_conductance: Callable[[float], float],
    inner_resistance: float = 0.0,
) -> Balance:
    """`outer_conductance` is h times the surface's area, at a surface temperature.

    A trial surface temperature fixes the flow, and the flow each face further in. The surface lies
    between air and medium, so the search is bracketed and ends for any positive conductivity.

    The example of 5.3.8 stops iterating at 170.36 W/m and 42.86 °C:

    >>> from math import log, pi
    >>> from app.physics.vdi2055 import free_vertical, radiation
    >>> wool = Shell(log(0.4591 / 0.2191) / (2 * pi), lambda first_c, second_c: 0.078)
    >>> def outer(surface_c):
    ...     h = free_vertical(surface_c - 22) + radiation(0.13, surface_c, 22)
    ...     return pi * 0.4591 * float(h)
    >>> found = balance(300, 22, [wool], outer)
    >>> round(found.flow), round(found.temperatures_c[-1])
    (170, 43)
    """
    sign = 1.0 if medium_c > ambient_c else -1.0

    def trial(surface_c: float) -> Balance:
        flow = outer_conductance(surface_c) * (surface_c - ambient_c)
        faces = [surface_c]
        for shell in reversed(shells):
            faces.append(_inner_face_c(shell, faces[-1], flow, medium_c, sign))
        return Balance(flow, tuple(reversed(faces)))

    def miss(surface_c: float) -> float:
        found = trial(surface_c)
        return found.temperatures_c[0] + found.flow * inner_resistance - medium_c

    if medium_c == ambient_c:
        return Balance(0.0, (medium_c,) * (len(shells) + 1))
    return trial(root(miss, ambient_c, medium_c))
