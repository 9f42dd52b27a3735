"""Surface readings (chapter 6), and where they say little about the loss (4.6, 7.2.5)."""

import re
from collections.abc import Iterator
from statistics import fmean

from app.audit.model import Component
from app.audit.results import Readings, nearest
from app.sizing.common.notices import Notice, info, warning
from app.text.numbers import parse_decimal
from app.text.problems import InputError

READING_FIELDS = ("readings_along", "readings_around")
_LOWEST_C, _HIGHEST_C = -200, 700
_LEAST_ALONG_PIPE, _LEAST_ON_WALL = 5, 16
"""6.2.2: every tenth of a jacket's length up to its middle, and a grid of 4 by 4."""
_SMALL_DIFFERENCE_K = 5
"""An assumption: under it, an error of 1 K moves the loss by more than a fifth."""
_BRIGHT_EMISSIVITY = 0.5
"""An assumption: under it, an infrared thermometer sees more of the room than of the surface."""


def parse_readings(text: str, field: str) -> tuple[float, ...]:
    """Raises `InputError` at `field` for what is not a temperature."""
    values = []
    for token in re.split(r"[\s;]+", re.sub(r"°\s?C?", " ", text)):
        if not (word := token.rstrip(",")):
            continue
        try:
            value = float(parse_decimal(word, plausible=lambda v: _LOWEST_C <= v <= _HIGHEST_C))
        except InputError:
            raise InputError("reading_unreadable", field, text=word[:40]) from None
        if not _LOWEST_C <= value <= _HIGHEST_C:
            raise InputError("reading_range", field, text=word, low=_LOWEST_C, high=_HIGHEST_C)
        values.append(value)
    return tuple(values)


def readings_of(component: Component) -> Readings | None:
    """Raises `InputError`. Only a pipe has readings around it."""
    along = parse_readings(component.readings_along, "readings_along")
    around = parse_readings(component.readings_around * component.is_pipe, "readings_around")
    if not (along or around):
        return None
    along_mean_c = fmean(along) if along else None
    point = None if along_mean_c is None else nearest(along, along_mean_c)
    return Readings(along, around, along_mean_c, point, fmean(along + around))


def explains_a_flow(surface_c: float, medium_c: float, ambient_c: float) -> bool:
    """Whether the medium alone can have brought the surface to this temperature."""
    low, high = sorted((medium_c, ambient_c))
    return low <= surface_c <= high and surface_c != ambient_c


def cautions(
    component: Component, readings: Readings, ambient_c: float, wind_m_s: float, emissivity: float
) -> Iterator[Notice]:
    """Warnings where the loss rests on the readings, and else remarks."""
    measured = component.loss_from == "measured"
    level = warning if measured else info
    if measured:
        yield info("reading_is_estimate", emissivity=emissivity)
    if component.insulated and component.jacket_ventilated == "yes":
        yield level("reading_ventilated")
    if component.foreign_radiation == "yes":
        yield level("reading_radiation")
    if wind_m_s or component.outdoors:
        yield level("reading_wind", wind=wind_m_s)
    if component.instrument == "infrared" and emissivity < _BRIGHT_EMISSIVITY:
        yield level("reading_infrared", emissivity=emissivity)
    if component.steady_operation == "no":
        yield level("reading_unsteady")
    if (difference_k := abs(readings.mean_c - ambient_c)) < _SMALL_DIFFERENCE_K:
        yield level("reading_small_difference", difference=difference_k)
    if component.medium_c is not None:
        low, high = sorted((component.medium_c, ambient_c))
        if strays := [value for value in readings.values if not low <= value <= high]:
            yield warning("reading_outside", n=len(strays), low=low, high=high)
    least = _LEAST_ALONG_PIPE if component.is_pipe else _LEAST_ON_WALL
    if len(readings.along) < least:
        yield info("reading_few", least=least)
