"""Readings at any interval as one value an hour."""

import numpy as np

from app.catalog.years import MOST_HOURS, Hours
from app.exchange.climate.times import HOUR, Seconds
from app.exchange.lists.table import Remark
from app.physics.arrays import Array
from app.text.problems import InputError

LONGEST_INTERVAL_H = 6
"""Fewer readings would miss the day's course."""
_LATE = 1.1
"""A reading may come this much later than its interval says."""
_MOST_CONFLICTS = 0.01


def hourly(times: Seconds, air_c: Array, rh_percent: Array) -> tuple[Hours, list[Remark]]:
    moments, first, group = np.unique(times, return_index=True, return_inverse=True)
    conflicts = (air_c != air_c[first][group]) | (rh_percent != rh_percent[first][group])
    if conflicts.sum() > max(1, _MOST_CONFLICTS * len(times)):
        raise InputError("climate_times_repeat", n=int(conflicts.sum()))
    if len(moments) < 2:
        raise InputError("climate_no_values")
    if (moments[-1] - moments[0]) // HOUR >= MOST_HOURS:
        raise InputError("climate_too_long", most=MOST_HOURS // 8784)
    interval = float(np.median(np.diff(moments)))
    if interval > _LATE * LONGEST_INTERVAL_H * HOUR:
        raise InputError("climate_interval", hours=interval / HOUR, most=LONGEST_INTERVAL_H)
    remarks = []
    if repeats := len(times) - len(moments):
        remarks.append(Remark(code="climate_repeats", values={"n": repeats}, level="info"))
    values = [np.bincount(group, one) / np.bincount(group) for one in (air_c, rh_percent)]
    if interval > _LATE * HOUR:
        hours = _bridged(moments, _LATE * interval)
        values = [np.interp(HOUR * hours, moments, one) for one in values]
        remarks.append(Remark(code="climate_interpolated", values={"h": round(interval / HOUR, 1)}))
    else:
        hours, group = np.unique(moments // HOUR, return_inverse=True)
        values = [np.bincount(group, one) / np.bincount(group) for one in values]
        if interval < HOUR / _LATE:
            minutes = round(interval / 60, 1)
            remarks.append(Remark(code="climate_means", values={"min": minutes}, level="info"))
    return Hours(hours.astype("datetime64[h]"), values[0], values[1]), remarks


def _bridged(moments: Seconds, longest: float) -> Seconds:
    """The hours that have a reading, or lie between two that follow each other in time."""
    hours = np.arange(moments[0] // HOUR, moments[-1] // HOUR + 1)
    after = np.searchsorted(moments, HOUR * hours).clip(1, len(moments) - 1)
    is_near = moments[after] - moments[after - 1] <= longest
    kept: Seconds = hours[is_near | np.isin(hours, moments // HOUR)]
    return kept
