"""Picking one of the sizes sold."""

import math

import numpy as np
from numpy.typing import NDArray

from app.physics.arrays import Array, array

Flags = NDArray[np.bool_]


def first_size(sizes_mm: tuple[float, ...], suffices: Flags) -> Array:
    """The thinnest size from which on all suffice, for each row; NaN where the thickest fails."""
    onwards = np.logical_and.accumulate(suffices[..., ::-1], axis=-1).sum(axis=-1)
    return array(array((*sizes_mm, np.nan))[len(sizes_mm) - onwards])


def optional(value: float) -> float | None:
    return None if math.isnan(value) else float(value)
