"""A pipe's wet hours as SVG: against the thickness, and day by day."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from app.documents.charts import WIDTH, Axis, Look, Mark, Series, line_chart
from app.documents.templating import render
from app.physics.arrays import Array
from app.sizing.common.sizes import Flags
from app.sizing.section.step2_year import hours_unit
from app.sizing.section.year_air import YearAir
from app.text.words import NO_VALUE, Words

_LOOKS: tuple[Look, ...] = ("solid", "dashed")
_LONGEST_LABEL = 26
_LEFT, _TOP, _CELL = 78, 50, 16
_LEVELS = ((2, 6), (6, 9), (12, 12), (24, 15))
"""Up to so many wet hours in a day, the side of its square."""


class WetCurve(NamedTuple):
    year: YearAir
    hours: Sequence[float]
    """For each size sold."""


def _label(curve: WetCurve, t: Words) -> str:
    """Names often differ only in the year at their end."""
    name, half = t.name(curve.year.source.name), _LONGEST_LABEL // 2
    return name if len(name) <= _LONGEST_LABEL else f"{name[: half - 1]}…{name[-half:]}"


def wet_curves(
    sizes_mm: Sequence[float],
    curves: Sequence[WetCurve],
    allowed: int | None,
    chosen_mm: float | None,
    t: Words,
) -> Markup:
    """Of one year or two. The first is the one that decides."""
    series = [
        Series(_label(curve, t), list(zip(sizes_mm, curve.hours, strict=True)), look)
        for curve, look in zip(curves, _LOOKS, strict=False)
    ]
    if allowed is not None:
        ends = [(sizes_mm[0], allowed), (sizes_mm[-1], allowed)]
        series.append(Series(t("wet.allowed"), ends, "dash_dotted", markers=False))
    own = curves[0]
    unit, *others = dict.fromkeys(t.value(hours_unit(curve.year)) for curve in curves)
    description = t(
        "wet.curve_alt",
        thin=sizes_mm[0],
        most=own.hours[0],
        thick=sizes_mm[-1],
        least=own.hours[-1],
        unit=unit,
    )
    marks = [
        Mark(t("drawing.mm", mm=mm), (mm, n))
        for mm, n in zip(sizes_mm, own.hours, strict=True)
        if mm == chosen_mm
    ]
    y_axis = Axis(t("wet.axis_recorded") if others else t("wet.axis", unit=unit), (0, 5))
    return line_chart(description, Axis(t("chart.thickness")), y_axis, series, t, marks=marks)


def by_day(year: YearAir, values: Array) -> Array:
    """Sums with a row for each month and a column for each of its days."""
    days = year.starts.astype("datetime64[D]")
    day_of = (days - days.astype("datetime64[M]")).astype(np.int64)
    sums = np.bincount(31 * (year.month_of - 1) + day_of, values, 12 * 31)
    return sums.astype(np.float64).round(6).reshape(12, 31)


def _squares(days: Flags, side: int) -> str:
    corners = np.argwhere(days) * _CELL + (_CELL - side) / 2 + (_TOP, _LEFT)
    return "".join(f"M{x:g} {y:g}h{side}v{side}h-{side}z" for y, x in corners.tolist())


def wet_calendar(year: YearAir, wet: Flags, t: Words) -> Markup:
    """A square a day, which grows with its wet hours. A day that is not counted stays blank."""
    hours, counted = by_day(year, wet * year.weights), by_day(year, year.weights) > 0
    sums = np.ceil(hours.sum(axis=1).round(3)).tolist()
    months = [
        (t(f"month.{n + 1}"), t.number(sums[n]) if counted[n].any() else NO_VALUE)
        for n in range(12)
    ]
    levels, under = [], 0
    for most, side in _LEVELS:
        days = (hours > under) & (hours.clip(max=24) <= most)
        levels.append((t("wet.up_to", n=most), side, _squares(days, side)))
        under = most
    listed = [f"{name} {text}" for (name, text), n in zip(months, sums, strict=True) if n]
    return render(
        "drawings/wet_calendar.svg",
        description=t("wet.calendar_alt", months=listed),
        width=WIDTH,
        left=_LEFT,
        top=_TOP,
        cell=_CELL,
        months=months,
        levels=levels,
        dry=_squares(counted & (hours == 0), 2),
        t=t,
    )
