"""Array types, and the iteration that the implicit equations share."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Values: TypeAlias = float | Array

ZERO_CELSIUS_K = 273.15


class ConvergenceError(ArithmeticError):
    """An iteration did not settle."""


def array(values: object) -> Array:
    return np.asarray(values, dtype=np.float64)


def fixed_point(
    step: Callable[[Array], Array], start: Values, tolerance: float = 1e-6, limit: int = 200
) -> Array:
    """Repeat `step` until no element moves by more than `tolerance`.

    >>> round(float(fixed_point(np.cos, 1.0)), 4)
    0.7391
    """
    current = array(start)
    for _ in range(limit):
        following = step(current)
        if np.all(np.abs(following - current) <= tolerance):
            return following
        current = following
    raise ConvergenceError(f"no fixed point within {limit} steps")
