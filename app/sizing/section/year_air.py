"""The air at a section's pipes in the hours of a climate year in which it runs."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from app.catalog.years import ClimateYear
from app.physics import air, wet_hours
from app.physics.arrays import Array
from app.sizing.model import Section

MONTH_HOURS = 24 * np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
SUMMER = (6, 7, 8)
GIVEN_BY_YEAR = ("ambient_c", "rh_percent", "mean_ambient_c", "hours_per_year")
"""The typed fields of a section that a climate year replaces."""
_LEAST_OF_SUMMER = 0.9
_LEAP_DAY_HOURS = 24 * (np.arange(12) == 1)


@dataclass(frozen=True, eq=False)
class YearAir:
    """Arrays have an entry for each hour of the file in the months of operation."""

    source: ClimateYear
    months: tuple[int, ...]
    starts: NDArray[np.datetime64]
    month_of: NDArray[np.int64]
    air_c: Array
    pressure_pa: Array
    dew_point_c: Array
    weights: Array
    """1, or less where the file has a month several times, so that sums hold for one year."""

    def calendar_hours(self, months: tuple[int, ...] | None = None) -> int:
        """Of operation, in the whole year or in some months."""
        return int(sum(MONTH_HOURS[m - 1] for m in self.months if months is None or m in months))

    def covered_hours(self, months: tuple[int, ...] | None = None) -> int:
        """Those of them that the file has."""
        at = np.isin(self.month_of, self.months if months is None else months)
        return min(round(float(self.weights[at].sum())), self.calendar_hours(months))

    @cached_property
    def is_whole(self) -> bool:
        """Whether its sums may be called a year's: 99 % of the hours of operation are there."""
        return self.covered_hours() >= 0.99 * self.calendar_hours()

    @property
    def lacks_summer(self) -> bool:
        return self.covered_hours(SUMMER) < _LEAST_OF_SUMMER * self.calendar_hours(SUMMER)

    def _mean(self, values: Array) -> float:
        return float(values @ self.weights / self.weights.sum())

    def mean_drop_pa(self, medium_c: float) -> float:
        """Over the whole year. Drying earns no credit, and nothing enters out of operation."""
        drops = np.maximum(self.pressure_pa - air.saturation_pressure_pa(medium_c), 0.0)
        return self._mean(drops) * self.calendar_hours() / int(MONTH_HOURS.sum())

    def mean_air_c(self, medium_c: float) -> float:
        """Air that is colder than a cold medium counts as equal to it: the plant gains nothing."""
        is_cold = medium_c < self.air_c.max()
        return self._mean(np.maximum(self.air_c, medium_c) if is_cold else self.air_c)

    def design(self, section: Section) -> Section:
        """With the state that the other steps need: the warmest air at the highest dew point."""
        ambient_c = float(self.air_c.max())
        most_pa = air.saturation_pressure_pa(self.dew_point_c.max())
        rh_percent = 100 * float(most_pa / air.saturation_pressure_pa(ambient_c))
        return section.model_copy(
            update={
                "ambient_c": ambient_c,
                "rh_percent": min(math.ceil(round(10 * rh_percent, 6)) / 10, 100.0),
                "mean_ambient_c": round(self.mean_air_c(section.medium_c), 2),
                "hours_per_year": float(self.calendar_hours()),
                "outdoor_climate": section.room_c is None,
            }
        )


@lru_cache(maxsize=32)
def year_air(year: ClimateYear, room_c: float | None, months: tuple[int, ...]) -> YearAir | None:
    """None if the file has no hour in these months."""
    hours, month_of = year.hours, year.hours.months
    at = np.isin(month_of, months)
    if not at.any():
        return None
    counts = np.bincount(month_of, minlength=13)[1:]
    shares = np.where(counts > MONTH_HOURS + _LEAP_DAY_HOURS, MONTH_HOURS / counts.clip(1), 1.0)
    air_c = hours.air_c[at] if room_c is None else np.maximum(hours.air_c[at], room_c)
    pressure_pa = hours.vapour_pressure_pa[at]
    dew_c = wet_hours.dew_point_c(air_c, pressure_pa)
    weights = shares[month_of[at] - 1]
    return YearAir(year, months, hours.starts[at], month_of[at], air_c, pressure_pa, dew_c, weights)
