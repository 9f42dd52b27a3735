"""Dates and times of day as seconds since 1970, on the file's own clock."""

import datetime as dt
import re
from collections.abc import Sequence
from functools import cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from app.text.problems import InputError

HOUR = 3600
DAY = 24 * HOUR
Seconds: TypeAlias = NDArray[np.int64]

_EPOCH = dt.date(1970, 1, 1)
_SERIAL_EPOCH = 25569
"""1 January 1970 as spreadsheets count days."""
_YEARS = range(1800, 2200)
_DATE = re.compile(r"(\d{4}|\d\d?)([-./])(\d\d?)\2(\d{4}|\d\d?)(?:[T ,]+(.*))?", re.ASCII)
_COMPACT = re.compile(r"((?:18|19|20|21)\d\d)(\d\d)(\d\d)(?:[T ]?(\d\d):?(\d\d)?(?:\d\d)?)?")
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?")
_CLOCK = re.compile(
    r"(\d\d?):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?|uhr)?"
    r" ?(?:z|utc|gmt|mes?z|ces?t)?(?:([-+])(\d\d):?(\d\d)?)?",
    re.IGNORECASE,
)


def is_date(text: str) -> bool:
    return bool(_DATE.fullmatch(text) or _COMPACT.fullmatch(text))


def is_clock(text: str) -> bool:
    return bool(_CLOCK.fullmatch(text))


def day_number(year: int, month: int, day: int) -> int | None:
    try:
        return (dt.date(year, month, day) - _EPOCH).days if year in _YEARS else None
    except (ValueError, OverflowError):
        return None


def unreadable(row: int, text: str) -> InputError:
    return InputError("climate_time", row=row, text=text.strip()[:60])


def read_times(rows: Sequence[int], dates: Sequence[str], clocks: Sequence[str]) -> Seconds:
    """Where the file states offsets from UTC, all times are brought to the smallest."""
    written, seconds, offsets = [], [], []
    first_rows: dict[tuple[str, ...], tuple[int, str]] = {}
    read_clock = cache(_clock)
    parts = list(map(_split, dates))
    # Beside dates with their own time of day, a column of times is the time elapsed.
    has_own_clock = len({own for _, own in parts}) > 1
    for row, date, clock, (day, own_clock) in zip(rows, dates, clocks, parts, strict=True):
        time = read_clock((own_clock if has_own_clock else clock or own_clock) or "0:00")
        if not (day and time):
            raise unreadable(row, f"{date} {clock}")
        first_rows.setdefault(day, (row, date))
        written.append(day)
        seconds.append(time[0])
        offsets.append(time[1])
    days = _days(first_rows)
    shifts = np.array(offsets) - min(offsets)
    times: Seconds = DAY * np.array([days[day] for day in written]) + seconds - shifts
    return times


def _split(text: str) -> tuple[tuple[str, ...], str]:
    """The date's mark and three figures as written, and the time of day."""
    if found := _DATE.fullmatch(text):
        return found.group(2, 1, 3, 4), found[5] or ""
    if found := _COMPACT.fullmatch(text):
        return ("-", *found.group(1, 2, 3)), f"{found[4] or 0}:{found[5] or '00'}"
    if _SERIAL.fullmatch(text):
        seconds = round((float(text.replace(",", ".")) - _SERIAL_EPOCH) * DAY)
        return _split(str(np.datetime64(seconds, "s")))
    return (), ""


def _clock(text: str) -> tuple[int, int] | None:
    """Seconds since midnight, and those ahead of UTC."""
    if not (found := _CLOCK.fullmatch(text)):
        return None
    hour, minute, second, half, sign, ahead_h, ahead_min = found.groups("")
    hours = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
    seconds = HOUR * hours + 60 * int(minute) + round(float(second.replace(",", ".") or 0))
    offset = HOUR * int(ahead_h or 0) + 60 * int(ahead_min or 0)
    return (seconds, -offset if sign == "-" else offset) if seconds <= DAY else None


def _day(written: tuple[str, ...], order: str) -> int | None:
    mark, *figures = written
    if len(figures[0]) == 4:
        order = "ymd"
    elif mark == ".":
        order = "dmy"
    year, month, day = (int(figures[order.index(part)]) for part in "ymd")
    if year < 100:
        year += 2000 if year < 70 else 1900
    return day_number(year, month, day)


def _days(first_rows: dict[tuple[str, ...], tuple[int, str]]) -> dict[tuple[str, ...], int]:
    """03/04/25 is read in the one order that gives real dates, or else day after day."""
    readings = [[_day(one, order) for one in first_rows] for order in ("dmy", "mdy", "ymd")]
    real = {tuple(day or 0 for day in days) for days in readings if None not in days}
    if not real:
        best = min(readings, key=lambda days: days.count(None))
        raise unreadable(*list(first_rows.values())[best.index(None)])
    if len(real) > 1:
        real = {days for days in real if days[1:] and np.mean(np.diff(sorted(days)) == 1) > 0.8}
    if len(real) != 1:
        raise InputError("climate_date_order", text=next(iter(first_rows.values()))[1][:60])
    return dict(zip(first_rows, real.pop(), strict=True))


def _last_sunday_at_two(year: int, month: int) -> int:
    last = dt.date(year, month, 31)
    return DAY * ((last - _EPOCH).days - last.isoweekday() % 7) + 2 * HOUR


def standard_time(times: Seconds) -> Seconds | None:
    """Of times in the order of recording. None unless they show a European change of clocks."""
    first, last = (_EPOCH + dt.timedelta(int(t // DAY)) for t in (times.min(), times.max()))
    is_summer = np.zeros(len(times), bool)
    changes = False
    for year in range(first.year, last.year + 1):
        spring, autumn = _last_sunday_at_two(year, 3), _last_sunday_at_two(year, 10)
        before, skipped, after = np.isin((-1, 0, 1), (times - spring) // HOUR)
        is_summer |= (times >= spring + HOUR) & (times < autumn + HOUR)
        twice = np.flatnonzero((times - autumn) // HOUR == 0)
        back = np.flatnonzero(np.diff(times[twice]) <= 0)
        if len(back) == 1:
            is_summer[twice[back[0] + 1 :]] = False
        changes |= len(back) == 1 or bool(before and after and not skipped)
    return times - HOUR * is_summer if changes else None
