"""Temperatures and humidities as numbers, and whether they can be what they claim to be."""

import math
import re
from collections.abc import Sequence

import numpy as np

from app.catalog.years import AIR_RANGE_C
from app.physics import wet_hours
from app.physics.arrays import Array
from app.text.numbers import readings
from app.text.problems import InputError

MOST_RH_PERCENT = 110
"""Sensors overshoot in fog, and EPW allows as much."""
_GAP_MARKS = (-9999, -999.9, -999, -99.9, 999, 999.9, 9999, 32767)
_UNIT = re.compile(r"\s*(?:°\s?[CF]?|%\s?(?:r\.?[FH]\.?)?)$", re.IGNORECASE)
_NO_FIGURE = re.compile(r"\D*|(?:#|err).*", re.IGNORECASE)
_HIGHEST_USUAL_DEW_POINT_C = 35
"""About the highest that has been measured outdoors."""


def numbers(rows: Sequence[int], texts: Sequence[str]) -> Array:
    """NaN for a gap. A figure such as ">95" is refused: left out, the wettest hours would go."""
    known = {text: _number(text) for text in dict.fromkeys(texts)}
    for text, value in known.items():
        if value is None:
            raise InputError("climate_number", row=rows[texts.index(text)], text=text[:40])
    return np.array([known[text] for text in texts])


def _number(text: str) -> float | None:
    if _NO_FIGURE.fullmatch(text):
        return math.nan
    # No value here reaches a thousand, so the mark in 21.375 is a decimal one.
    value = min(readings(_UNIT.sub("", text[:40])).values(), key=abs, default=None)
    if value is None or abs(value) > 10**9:
        return None
    return math.nan if float(value) in _GAP_MARKS else float(value)


def check_values(rows: Sequence[int], air_c: Array, rh_percent: Array) -> None:
    """Of the rows that have both. A wrong unit is named before a single wrong value."""
    low, high = AIR_RANGE_C
    coldest, warmest = float(air_c.min()), float(air_c.max())
    if rh_percent.max() <= MOST_RH_PERCENT / 100:
        raise InputError("climate_rh_fraction")
    if np.median(rh_percent) > MOST_RH_PERCENT:
        raise InputError("climate_rh_unit", most=float(rh_percent.max()))
    if np.mean(air_c > high) > 0.02 and warmest < 10 * high:
        is_whole = (air_c % 1 == 0).all()
        if coldest > 210 and warmest < 335 and not (is_whole and np.median(air_c) < 265):
            raise InputError("climate_kelvin", low=coldest, high=warmest)
        if warmest <= 140:
            raise InputError("climate_fahrenheit", low=coldest, high=warmest)
        if is_whole:
            raise InputError("climate_tenths", low=coldest, high=warmest)
    for at in np.flatnonzero((air_c < low) | (air_c > high))[:1]:
        value = float(air_c[at])
        raise InputError("climate_air_range", row=rows[at], value=value, low=low, high=high)
    for at in np.flatnonzero((rh_percent < 0) | (rh_percent > MOST_RH_PERCENT))[:1]:
        raise InputError("climate_rh_range", row=rows[at], value=float(rh_percent[at]))
    dew_c = wet_hours.dew_point_c(air_c, wet_hours.vapour_pressure_pa(air_c, rh_percent))
    if np.median(dew_c) > _HIGHEST_USUAL_DEW_POINT_C:
        raise InputError("climate_fahrenheit", low=coldest, high=warmest)
