"""Yearly cost of insulation and energy.

Formula numbers are those of "Leitfaden für Technische Isolierung" (klimaaktiv, 2017).
"""

import math

from app.physics.arrays import Array, Values, array


def capital_factor(
    life_years: float,
    interest_percent: float,
    maintenance_percent: float = 0.0,
    overheads_percent: float = 0.0,
    disposal_percent: float = 0.0,
) -> float:
    """The share of the price that falls due each year: formula 39, with table 2.2-2's disposal.

    That table prints 10.64 a year for a price of 81.85:

    >>> round(81.85 * capital_factor(20, 5, 0.5, disposal_percent=50), 2)
    10.64
    """
    running = interest_percent + maintenance_percent + overheads_percent
    return (1 + disposal_percent / 100) / life_years + running / 100


def _geometric_sum(ratio: float, years: float) -> float:
    if math.isclose(ratio, 1.0, abs_tol=1e-12):
        return years
    return (1 - math.pow(ratio, years)) / (1 - ratio)


def escalation_factor(life_years: float, interest_percent: float, rise_percent: float) -> float:
    """f = S1/S2 of formula 38: the mean energy price over the life, as a multiple of today's.

    >>> round(escalation_factor(2, 0, 10), 2)
    1.05
    """
    discount = 1 / (1 + interest_percent / 100)
    rising = _geometric_sum((1 + rise_percent / 100) * discount, life_years)
    return rising / _geometric_sum(discount, life_years)


def energy_kwh(power_w: Values, hours: Values) -> Array:
    return array(power_w) * hours / 1000


def payback_years(investment: float | None, saving_per_year: float | None) -> float | None:
    """Formula 40. None if a figure is not known, or if nothing is saved."""
    if investment is None or saving_per_year is None or saving_per_year <= 0:
        return None
    return investment / saving_per_year


def cumulative_cost(first_year: float, years: float, rise_percent: float) -> float:
    """The sum of a yearly cost that rises from the second year on.

    >>> round(cumulative_cost(100, 3, 10))
    331
    """
    return first_year * _geometric_sum(1 + rise_percent / 100, years)
