"""A cubic λ(θ) from measurements across finite temperature differences: Zeitler's eq. (11)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from app.catalog import typed
from app.catalog.entries import Conductivity
from app.physics import curves
from app.physics.arrays import Array, array
from app.sizing.common.notices import Notice, blocking, info, warning
from app.text.fields import validated
from app.text.problems import InputError

FIELD = "measurements"
FEWEST = 4
NARROWEST_RANGE_K = 5.0
SENSITIVE, DEGENERATE = 20.0, 1000.0
"""How many times an error of measurement may grow in the curve: flagged, and refused."""
SCATTER_PERCENT = 3.0
_ROUNDING_W_MK = 1e-7


class Measurement(NamedTuple):
    row: int
    warm_c: float
    cold_c: float
    conductivity_w_mk: float

    @property
    def mean_c(self) -> float:
        return (self.warm_c + self.cold_c) / 2


@dataclass(frozen=True)
class Fit:
    measurements: Sequence[Measurement]
    curve: Conductivity
    fitted_w_mk: tuple[float, ...]
    """The curve's integral mean for each measurement."""
    residuals_percent: tuple[float, ...]
    """Measured less fitted, as a share of the measured."""
    sensitivity: float
    """The most that errors of 1 in every measurement can move the curve within its range."""
    weakest_c: float

    @property
    def worst(self) -> int:
        return int(np.abs(self.residuals_percent).argmax())

    @property
    def is_positive(self) -> bool:
        return min(map(self.curve.at, self.curve.corners_c)) > 0


def read_measurements(text: str) -> list[Measurement]:
    """One a line: warm side, cold side and λ."""
    try:
        columns = typed.CURVE_C, typed.CURVE_C, typed.CURVE_W_MK
        rows = typed.number_rows(text, columns, "curve_columns")
    except InputError as error:
        raise error.at(FIELD) from None
    measurements = [Measurement(number, *values) for number, values in rows]
    for one in measurements:
        if one.warm_c < one.cold_c:
            raise InputError("curve_sides_swapped", FIELD, row=one.row)
    return measurements


def _shortened(coefficients: Sequence[float], thetas: Array) -> tuple[float, ...]:
    """Six digits, or as many more as keep the curve. What is printed is what is used."""
    reach = float(np.abs(thetas).max())
    kept = [a if abs(a) * reach**j > 1e-12 else 0.0 for j, a in enumerate(coefficients)]
    for digits in range(6, 17):
        short = tuple(float(f"{a:.{digits}g}") for a in kept)
        if np.abs(polyval(thetas, short) - polyval(thetas, kept)).max() < _ROUNDING_W_MK:
            break
    return short


def fit_cubic(measurements: Sequence[Measurement]) -> Fit:
    """Raises `InputError` where the measurements do not determine a cubic."""
    if len(measurements) < FEWEST:
        raise InputError("curve_too_few", FIELD, n=len(measurements))
    _, warm, cold, measured = array(measurements).T
    low, high = float(cold.min()), float(warm.max())
    degenerate = InputError("curve_degenerate", FIELD)
    if high - low < NARROWEST_RANGE_K:
        raise degenerate
    weights, thetas = (
        curves.cubic_weights(warm, cold, low, high),
        array(np.linspace(low, high, 101)),
    )
    if np.linalg.matrix_rank(weights, tol=1e-9) < FEWEST:
        raise degenerate
    solver = np.linalg.pinv(weights)
    growth = np.abs(curves.cubic_weights(thetas, thetas, low, high) @ solver).sum(axis=1)
    if growth.max() > DEGENERATE:
        raise degenerate
    coefficients = _shortened(curves.in_powers(solver @ measured, low, high), thetas)
    try:
        curve = validated(Conductivity, {"polynomial": coefficients, "from_c": low, "to_c": high})
    except InputError:
        raise degenerate from None
    fitted = curve.between(warm, cold)
    return Fit(
        measurements,
        curve,
        tuple(map(float, fitted)),
        tuple(map(float, 100 * (measured - fitted) / measured)),
        float(growth.max()),
        float(thetas[growth.argmax()]),
    )


def fit_notices(fit: Fit) -> Iterator[Notice]:
    corners = fit.curve.corners_c
    values = array([fit.curve.at(theta) for theta in corners])
    if not fit.is_positive:
        yield blocking("curve_not_positive", at=corners[values.argmin()])
    else:
        try:
            fit.curve.check_for_sizing()
        except InputError as error:
            yield warning("curve_no_product", cause=error)
    falls = np.flatnonzero(np.diff(values) < -_ROUNDING_W_MK)
    if falls.size:
        yield warning("curve_falls", low=corners[falls[0]], high=corners[falls[-1] + 1])
    largest = abs(fit.residuals_percent[fit.worst])
    if largest > SCATTER_PERCENT:
        yield warning("curve_scatter", row=fit.measurements[fit.worst].row, percent=largest)
    if fit.sensitivity > SENSITIVE:
        yield warning("curve_sensitive", at=fit.weakest_c, factor=fit.sensitivity)
    if len(fit.measurements) == FEWEST:
        yield info("curve_exact")
