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

    If `limit` plain steps do not settle, damped ones follow.

    >>> round(float(fixed_point(np.cos, 1.0)), 4)
    0.7391
    """
    current = array(start)
    for _ in range(limit):
        following = step(current)
        if np.abs(following - current).max(initial=0.0) <= tolerance:
            return following
        current = following
    return _damped(step, current, tolerance, limit)


def _damped(step: Callable[[Array], Array], current: Array, tolerance: float, limit: int) -> Array:
    """Take a share of each move, and halve an element's share whenever it swings back too far.

    It is still the whole move that must be within `tolerance`.
    """
    share, last = np.full_like(current, 0.5), np.zeros_like(current)
    for _ in range(limit):
        following = step(current)
        move = following - current
        if np.all(np.abs(move) <= tolerance):
            return following
        swings = (move * last < 0) & (np.abs(move) > np.maximum(np.abs(last) / 2, tolerance))
        share = np.where(swings, share / 2, share)
        current, last = current + share * move, move
    raise ConvergenceError(f"no fixed point within {limit} plain and {limit} damped steps")
