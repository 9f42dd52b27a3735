"""Thermal conductivity as a function of temperature, in W/(m·K)."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from app.physics.arrays import Array, Values, array

MeanConductivity: TypeAlias = Callable[[Values, Values], Array]
"""The effective conductivity of a layer between its two surface temperatures."""


def exponential(lambda_0_w_mk: Values, b_per_k: Values, mean_c: Values) -> Array:
    """λ_m = λ_0·exp(b·θ_m), eq. (1). The guide allows it from -40 to 120 °C.

    >>> round(float(exponential(0.027, 0.0026, 10)), 5)
    0.02771
    """
    return array(lambda_0_w_mk * np.exp(array(b_per_k) * mean_c))
