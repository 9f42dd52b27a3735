"""Conductivity curves by their integral mean.

M. Zeitler, "Die Wärmeleitfähigkeit von Dämmstoffen bei höheren Temperaturen", eq. (7) to (10).
Beyond the range of a curve its value at the edge holds.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.polynomial import polynomial

from app.physics.arrays import Array, Values, array

_NARROW_K = 1e-3


def _mean(
    value: Callable[[Array], Array],
    integral: Callable[[Array], Array],
    low_c: float,
    high_c: float,
    first_c: Values,
    second_c: Values,
) -> Array:
    def extended(theta: Array) -> Array:
        inside = np.clip(theta, low_c, high_c)
        return integral(inside) + value(inside) * (theta - inside)

    first, second = array(first_c), array(second_c)
    wide = np.abs(first - second) > _NARROW_K
    quotient = (extended(first) - extended(second)) / np.where(wide, first - second, 1.0)
    return np.where(wide, quotient, value(np.clip((first + second) / 2, low_c, high_c)))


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
    integrated = [0.0, *(a / (j + 1) for j, a in enumerate(coefficients))]
    return _mean(
        lambda theta: array(polynomial.polyval(theta, coefficients)),
        lambda theta: array(polynomial.polyval(theta, integrated)),
        low_c,
        high_c,
        first_c,
        second_c,
    )


def table_mean(points: Sequence[tuple[float, float]], first_c: Values, second_c: Values) -> Array:
    """The mean of a curve that runs straight between (θ, λ) points, in ascending order of θ.

    >>> round(float(table_mean([(0, 0.03), (100, 0.04), (200, 0.06)], 0, 200)), 4)
    0.0425
    """
    thetas, lambdas = array(points).T
    areas = np.concatenate(([0.0], np.cumsum(np.diff(thetas) * (lambdas[1:] + lambdas[:-1]) / 2)))

    def value(theta: Array) -> Array:
        return array(np.interp(theta, thetas, lambdas))

    def integral(theta: Array) -> Array:
        at = np.searchsorted(thetas, theta, side="right") - 1
        return array(areas[at] + (theta - thetas[at]) * (lambdas[at] + value(theta)) / 2)

    return _mean(value, integral, thetas[0], thetas[-1], first_c, second_c)
