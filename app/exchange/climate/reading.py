"""From a file to a climate year, with what the reader has to say about it."""

from dataclasses import dataclass
from pathlib import PureWindowsPath

import numpy as np
from numpy.typing import NDArray

from app.catalog.entries import Name
from app.catalog.years import TYPICAL_YEAR, ClimateYear
from app.exchange.climate.columns import Columns
from app.exchange.climate.files import Sheet, open_sheet
from app.exchange.climate.hourly import hourly
from app.exchange.climate.times import (
    DAY,
    HOUR,
    Seconds,
    day_number,
    read_times,
    standard_time,
    unreadable,
)
from app.exchange.climate.values import check_values, numbers
from app.exchange.lists.table import Remark
from app.text.fields import clean_text
from app.text.problems import InputError

_LEAP_YEAR_HOURS = 8784
_LEAST_RH_PERCENT = 0.01


@dataclass(frozen=True)
class ClimateReading:
    year: ClimateYear
    """Named after its file, and without a source."""
    remarks: tuple[Remark, ...]


@dataclass(frozen=True)
class _Records:
    rows: list[int]
    cells: dict[int | None, list[str]]
    """By column; None has empty cells."""


def read_year(content: bytes, file_name: str) -> ClimateReading:
    """Raises `InputError`."""
    sheet = open_sheet(content)
    columns, records = sheet.columns, _records(sheet)
    stations = sorted(set(records.cells[columns.station]) - {""})
    if len(stations) > 1:
        raise InputError("climate_several_stations", names=[one[:40] for one in stations[:5]])
    remarks = []
    if columns.headings:
        named = dict(zip(("air", "rh"), columns.headings, strict=True))
        remarks.append(Remark(code="climate_columns", values={**named}, level="info"))
    air_c, rh = (numbers(records.rows, records.cells[i]) for i in (columns.air, columns.rh))
    if columns.is_fahrenheit or any(c.endswith("°F") for c in records.cells[columns.air]):
        air_c = (air_c - 32) / 1.8
        remarks.append(Remark(code="climate_from_fahrenheit", level="info"))
    # A humidity of nil is how a logger without its sensor writes a gap.
    has_values = ~(np.isnan(air_c) | np.isnan(rh) | (rh == 0))
    if not has_values.any():
        raise InputError("climate_no_values")
    check_values(np.array(records.rows)[has_values].tolist(), air_c[has_values], rh[has_values])
    if empty := int((~has_values).sum()):
        remarks.append(Remark(code="climate_empty_rows", values={"n": empty}, level="info"))
    if over := int((rh[has_values] > 100).sum()):
        remarks.append(Remark(code="climate_over_100", values={"n": over}, level="info"))
    dated = not columns.is_reference or _spans_years(columns, records)
    if columns.parts:
        times, is_kept = _times_of_parts(columns, records, dated)
        if not is_kept.all():
            remarks.append(Remark(code="climate_leap_day", level="info"))
    else:
        times = read_times(records.rows, records.cells[columns.date], records.cells[columns.clock])
        is_kept = np.ones(len(times), bool)
        order = -1 if np.sign(np.diff(times)).sum() < 0 else 1
        if (standard := standard_time(times[::order])) is not None:
            times = standard[::order]
            remarks.append(Remark(code="climate_clock_change", level="info"))
    at = has_values & is_kept
    hours, more = hourly(times[at], air_c[at], rh[at].clip(_LEAST_RH_PERCENT, 100))
    path = PureWindowsPath(" ".join(str(clean_text(file_name)).split()))
    name = Name(de=path.stem[:200].strip() or "-")
    return ClimateReading(
        ClimateYear.of(name, "", path.name[:200], hours, dated), (*remarks, *more)
    )


def _records(sheet: Sheet) -> _Records:
    """The rows whose time begins with a digit. The others hold units, sums or notes."""
    c = sheet.columns
    wanted = {c.air, c.rh, c.date, c.clock, c.year, c.station, *c.parts}
    cells: dict[int, list[str]] = {index: [] for index in wanted if index is not None}
    key = c.parts[0] if c.date is None else c.date
    rows = []
    for number, row in sheet.rows:
        if key < len(row) and row[key].lstrip()[:1].isdigit():
            rows.append(number)
            for index, column in cells.items():
                column.append(row[index].strip() if index < len(row) else "")
    return _Records(rows, {None: [""] * len(rows)} | dict(cells.items()))


def _spans_years(columns: Columns, records: _Records) -> bool:
    """Whether a file in a reference year's format holds more than one year."""
    if columns.year is None:
        return False
    hours = zip(*(records.cells[index] for index in (columns.year, *columns.parts)), strict=True)
    return len(set(hours)) > _LEAP_YEAR_HOURS


def _times_of_parts(
    columns: Columns, records: _Records, dated: bool
) -> tuple[Seconds, NDArray[np.bool_]]:
    """With whether each has a place: a reference year has no 29 February."""
    years = records.cells[columns.year] if dated else [str(TYPICAL_YEAR)] * len(records.rows)
    parts = (records.cells[index] for index in columns.parts)
    days, hours, is_kept = [], [], []
    for row, *texts in zip(records.rows, years, *parts, strict=True):
        if not all(text.isdecimal() and len(text) <= 4 for text in texts):
            raise unreadable(row, " ".join(texts[not dated :]))
        year, month, day, hour = map(int, texts)
        is_kept.append(dated or (month, day) != (2, 29))
        number = day_number(year, month, day) if is_kept[-1] else 0
        if number is None or not (columns.first_hour or 0) <= hour <= 24:
            raise unreadable(row, " ".join(texts[not dated :]))
        days.append(number)
        hours.append(hour)
    first_hour = columns.first_hour or int(max(hours) == 24 and min(hours) > 0)
    return DAY * np.array(days) + HOUR * (np.array(hours) - first_hour), np.array(is_kept)
