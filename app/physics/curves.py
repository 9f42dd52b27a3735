"""Conductivity curves by their integral mean.

M. Zeitler, "Die Wärmeleitfähigkeit von Dämmstoffen bei höheren Temperaturen", eq. (7) to (10).
Beyond its range a curve goes on straight and never falls, since a lower λ would err thin.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache, partial

import numpy as np
from numpy.polynomial import Legendre, Polynomial, legendre, polynomial

from app.physics.arrays import ZERO_CELSIUS_K, Array, Values, array
from app.physics.conductivity import MeanConductivity

_NARROW_K = 1e-3
LEAST_RISE_PER_K = 0.005
"""Of the value at the warm edge. The guide's materials rise by 0.0026 to 0.003."""
_WARMEST_AIR_C, _LOWEST_DEW_POINT_C, _WIDEST_SPREAD_K = 60.0, -80.0, 75.0
"""What air of −40 to 60 °C and at least 1 % humidity can have."""


def _slopes_beyond(
    value: Callable[[Array], Array], low_c: float, high_c: float
) -> tuple[float, float]:
    """Below the range and above it: the tangent, unless that is the less careful."""
    if math.isinf(high_c - low_c):
        return 0.0, 0.0
    step = min(_NARROW_K, high_c - low_c)
    low, above, below, high = value(array([low_c, low_c + step, high_c - step, high_c]))
    return min((above - low) / step, 0.0), max((high - below) / step, LEAST_RISE_PER_K * high)


class _Curve:
    """What a curve needs for its means, worked out once: the iterations ask for thousands."""

    def __init__(
        self,
        value: Callable[[Array], Array],
        integral: Callable[[Array], Array],
        low_c: float,
        high_c: float,
    ) -> None:
        self._value, self._integral, self._low_c, self._high_c = value, integral, low_c, high_c
        self._cold_slope, self._warm_slope = _slopes_beyond(value, low_c, high_c)

    def _nearest(self, theta: Array) -> Array:
        return np.minimum(np.maximum(theta, self._low_c), self._high_c)

    def _rise(self, beyond: Array) -> Array:
        return np.where(beyond < 0, self._cold_slope, self._warm_slope) * beyond

    def _extended(self, theta: Array) -> Array:
        inside = self._nearest(theta)
        beyond = theta - inside
        if not np.count_nonzero(beyond):
            return self._integral(inside)
        return self._integral(inside) + (self._value(inside) + self._rise(beyond) / 2) * beyond

    def mean(self, first_c: Values, second_c: Values) -> Array:
        first, second = array(first_c), array(second_c)
        span, area = first - second, self._extended(first) - self._extended(second)
        wide = np.abs(span) > _NARROW_K
        if np.count_nonzero(wide) == wide.size:
            return array(area / span)
        middle = (first + second) / 2
        nearest = self._nearest(middle)
        narrow = self._value(nearest) + self._rise(middle - nearest)
        return np.where(wide, area / np.where(wide, span, 1.0), narrow)


def _horner(coefficients: Sequence[float], theta: Array) -> Array:
    total = coefficients[-1] + theta * 0
    for coefficient in coefficients[-2::-1]:
        total = coefficient + total * theta
    return total


@lru_cache(maxsize=256)
def _polynomial(coefficients: tuple[float, ...], low_c: float, high_c: float) -> _Curve:
    integrated = [0.0, *(a / (j + 1) for j, a in enumerate(coefficients))]
    return _Curve(partial(_horner, coefficients), partial(_horner, integrated), low_c, high_c)


@lru_cache(maxsize=256)
def _table(points: tuple[tuple[float, ...], ...]) -> _Curve:
    thetas, lambdas = array(points).T.copy()
    areas = np.concatenate(([0.0], np.cumsum(np.diff(thetas) * (lambdas[1:] + lambdas[:-1]) / 2)))

    def value(theta: Array) -> Array:
        return array(np.interp(theta, thetas, lambdas))

    def integral(theta: Array) -> Array:
        at = thetas.searchsorted(theta, side="right") - 1
        return array(areas[at] + (theta - thetas[at]) * (lambdas[at] + value(theta)) / 2)

    return _Curve(value, integral, thetas[0], thetas[-1])


def polynomial_mean(
    coefficients: Sequence[float],
    first_c: Values,
    second_c: Values,
    low_c: float = -math.inf,
    high_c: float = math.inf,
) -> Array:
    """The mean of Σ a_j·θ^j between two temperatures; the lowest power comes first.

    >>> round(float(polynomial_mean([0.03, 0, 3e-7], 0, 100)), 4)
    0.031
    """
    return _polynomial(tuple(coefficients), low_c, high_c).mean(first_c, second_c)


def table_mean(points: Sequence[tuple[float, float]], first_c: Values, second_c: Values) -> Array:
    """The mean of a curve that runs straight between (θ, λ) points, in ascending order of θ.

    >>> round(float(table_mean([(0, 0.03), (100, 0.04), (200, 0.06)], 0, 200)), 4)
    0.0425

    "Leitfaden für Technische Isolierung", 5.3.8, interpolates 0.078 at 166 °C:

    >>> round(float(table_mean([(150, 0.072), (200, 0.091)], 166, 166)), 3)
    0.078
    """
    return _table(tuple(map(tuple, points))).mean(first_c, second_c)


def turning_points(coefficients: Sequence[float], low_c: float, high_c: float) -> Array:
    """Ascending temperatures, the ends among them, between which a polynomial is monotonic."""
    slope = polynomial.polytrim(polynomial.polyder(coefficients), 1e-30)
    roots = np.clip(polynomial.polyroots(slope).real, low_c, high_c)
    return array(np.unique([low_c, *roots, high_c]))


def contraction(mean: MeanConductivity, corners_c: Array) -> tuple[float, float]:
    """The most that a step of `condensation.limit` keeps of an error, and the θ at which it does.

    In u = ln(θ_a − θ) that step is u → const − ln λ_m(θ, θ_dew). Its slope is free of pipe,
    thickness and jacket, and a surcharge only lessens it. If it is under 1 everywhere, there is
    one limit and the iteration finds it (Banach). `corners_c` are where the curve bends.
    """
    near = np.concatenate([corners_c - 0.01, corners_c, corners_c + 0.01])
    thetas = np.concatenate([np.linspace(-ZERO_CELSIUS_K, _WARMEST_AIR_C, 168), near])
    thetas = thetas[(thetas >= -ZERO_CELSIUS_K) & (thetas <= _WARMEST_AIR_C)]
    medium, dew = thetas[:, None], thetas[thetas >= _LOWEST_DEW_POINT_C]
    air = np.minimum(dew + _WIDEST_SPREAD_K, _WARMEST_AIR_C)
    span = np.where(dew - medium > _NARROW_K, dew - medium, np.inf)
    slopes = np.abs((air - medium) / span * (mean(medium, medium) / mean(medium, dew) - 1))
    return float(slopes.max()), float(thetas[slopes.max(axis=1).argmax()])


def steepest(mean: MeanConductivity, corners_c: Array) -> tuple[float, float]:
    """The largest |dλ/dθ|/λ from the first corner to the last, in 1/K, and its θ."""
    even = np.linspace(corners_c[0], corners_c[-1], 200)
    thetas = array(np.concatenate([even, corners_c - _NARROW_K, corners_c]))
    slopes = np.abs(np.log(mean(thetas + _NARROW_K, thetas + _NARROW_K) / mean(thetas, thetas)))
    return float(slopes.max() / _NARROW_K), float(thetas[slopes.argmax()])


def cubic_weights(first_c: Array, second_c: Array, low_c: float, high_c: float) -> Array:
    """The A_ij of eq. (10), for Legendre polynomials over the range in place of powers of θ.

    Powers of θ would differ by nine orders of magnitude. Two Gauss points give a cubic's mean
    exactly, and also where the two temperatures are equal.
    """
    middle = (first_c + second_c - low_c - high_c) / (high_c - low_c)
    offset = (first_c - second_c) / (high_c - low_c) / math.sqrt(3)
    return (
        array(legendre.legvander(middle - offset, 3) + legendre.legvander(middle + offset, 3)) / 2
    )


def in_powers(series: Array, low_c: float, high_c: float) -> tuple[float, ...]:
    """The a_j of a series in the polynomials of `cubic_weights`."""
    powers = Legendre(series, domain=[low_c, high_c]).convert(kind=Polynomial).coef
    return tuple(map(float, np.pad(array(powers), (0, len(series) - len(powers)))))
