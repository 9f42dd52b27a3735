"""Step 2 under a climate year: how many hours each size is wet, and which."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from app.physics import wet_hours
from app.physics.arrays import Array, array
from app.physics.condensation import BARRIER_ALLOWANCE_M
from app.sizing.common.notices import Notice, info, warning
from app.sizing.common.sizes import Flags
from app.sizing.section.step1_basis import Basis
from app.sizing.section.year_air import SUMMER, YearAir
from app.text.words import Message


class Hour(NamedTuple):
    """The balance of one hour on one size."""

    at: int
    """In the arrays of `YearAir`."""
    conductivity_w_mk: float
    h_w_m2k: float
    drawn_w_m2: float
    brought_w_m2: float


def _layers(basis: Basis, diameters_mm: Array) -> tuple[Array, Array]:
    """D'·ln(D/d)/2 and D'."""
    inner_m = diameters_mm[:, None] / 1000
    outer_m = inner_m + 2 * array(basis.sizes_mm) / 1000
    covered_m = outer_m + BARRIER_ALLOWANCE_M
    return covered_m * np.log(outer_m / inner_m) / 2, covered_m


def count_on(basis: Basis, year: YearAir, layer_m: Array, covered_m: Array) -> Array:
    """Whole hours, rounded up. See `wet_hours.balance` for the two lengths."""
    medium_c = basis.section.medium_c
    at = np.flatnonzero(year.dew_point_c > medium_c)
    dew_c = year.dew_point_c[at]
    counted = wet_hours.count(
        year.air_c[at],
        dew_c,
        year.weights[at],
        medium_c,
        basis.conductivity(medium_c, dew_c[:, None]),
        layer_m,
        covered_m,
        basis.jacket.emissivity,
    )
    return array(np.ceil(counted.round(6)))


def count(basis: Basis, year: YearAir, diameters_mm: Array) -> Array:
    """With a row for each diameter and a column for each size sold."""
    return count_on(basis, year, *_layers(basis, diameters_mm))


def within_allowance(basis: Basis, hours: Array) -> Flags:
    """Nothing is, until the planner has set the hours."""
    allowed = basis.section.wet_hours_allowed
    return np.asarray(hours <= (-1 if allowed is None else allowed))


def _balance(
    basis: Basis, year: YearAir, diameter_mm: float, column: int
) -> tuple[Array, wet_hours.Balance]:
    medium_c, dew_c = basis.section.medium_c, year.dew_point_c
    layer_m, covered_m = (one[0, column] for one in _layers(basis, array([diameter_mm])))
    shape = len(dew_c), len(basis.sizes_mm)
    lam = np.broadcast_to(basis.conductivity(medium_c, dew_c[:, None]), shape)[:, column]
    emissivity = basis.jacket.emissivity
    return lam, wet_hours.balance(year.air_c, dew_c, medium_c, lam, layer_m, covered_m, emissivity)


def wet_flags(basis: Basis, year: YearAir, diameter_mm: float, column: int) -> Flags:
    """For each hour of `year`, whether this size is wet in it."""
    _, balance = _balance(basis, year, diameter_mm, column)
    return np.asarray(balance.drawn_w_m2 > balance.brought_w_m2)


def deciding_hour(basis: Basis, year: YearAir, diameter_mm: float, column: int) -> Hour | None:
    """The worst hour after those allowed, which has to be dry. None if it is above the medium."""
    lam, balance = _balance(basis, year, diameter_mm, column)
    at = np.flatnonzero(balance.drawn_w_m2 > 0)
    worst = at[np.argsort(balance.brought_w_m2[at] / balance.drawn_w_m2[at], kind="stable")]
    beyond = worst[year.weights[worst].cumsum().round(6) > (basis.section.wet_hours_allowed or 0)]
    if not len(beyond):
        return None
    index = int(beyond[0])
    return Hour(index, float(lam[index]), *(float(values[index]) for values in balance))


def hours_unit(year: YearAir) -> Message:
    """What a count of hours refers to."""
    return Message("year.per_year" if year.is_whole else "year.of", {"n": year.covered_hours()})


def months_text(year: YearAir) -> Message:
    if len(year.months) == 12:
        return Message("year.all_months")
    first, last = (Message(f"month.{year.months[at]}") for at in (0, -1))
    return first if first == last else Message("year.months", {"first": first, "last": last})


def design_basis(basis: Basis, year: YearAir) -> Message:
    """The year, its air, the months and the hours allowed, in a line."""
    room_c, name = basis.section.room_c, year.source.name
    values = {
        "name": name,
        "room": room_c,
        "months": months_text(year),
        "n": basis.section.wet_hours_allowed,
        "unit": hours_unit(year),
    }
    return Message("year.basis" if room_c is None else "year.basis_room", values)


def year_notices(basis: Basis) -> Iterator[Notice]:
    year = basis.year
    if year is None or basis.is_warm:
        return
    if not year.is_whole:
        yield warning("year_partial", covered=year.covered_hours(), hours=year.calendar_hours())
    if year.lacks_summer:
        covered, hours = year.covered_hours(SUMMER), year.calendar_hours(SUMMER)
        yield warning("summer_missing", covered=covered, hours=hours)
    if basis.section.place == "outdoors":
        if basis.section.room_c is not None:
            yield warning("room_air_outdoors", c=basis.section.room_c)
        yield info("year_outdoors")
