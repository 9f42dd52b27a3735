"""What a section's screens show of its climate year."""

from dataclasses import dataclass

from markupsafe import Markup

from app.catalog.years import ClimateYear
from app.documents.wet_hours import WetCurve, wet_calendar, wet_curves
from app.physics.arrays import array
from app.sizing.section import step2_year
from app.sizing.section.pipe_results import SizedPipe
from app.sizing.section.step1_basis import Basis
from app.sizing.section.year_air import year_air
from app.text.words import Words


@dataclass(frozen=True)
class WetPipe:
    curves: list[WetCurve]
    """Under the section's year, and then under the compared one."""
    lacks_compared_hours: bool
    chart: Markup
    calendar_mm: float
    calendar: Markup
    """Empty if no hour is wet."""


def file_line(year: ClimateYear, t: Words) -> str:
    hours = year.hours
    first, last = (t.date(day) for day in hours.starts[[0, -1]].astype("datetime64[D]").tolist())
    return t(
        "wet.file",
        file=year.file_name,
        period=t("wet.period", first=first, last=last) if year.dated else t("wet.undated"),
        n=len(hours.starts),
        mean=float(hours.air_c.mean()),
        highest=float(hours.air_c.max()),
        dew=float(hours.dew_point_c.max()),
    )


def wet_pipe(basis: Basis, pipe: SizedPipe, t: Words) -> WetPipe:
    """The calendar of a pipe without a thickness is of the thickest size, or, while no hours are
    allowed yet, of the thinnest."""
    year, section, sizes = basis.year, basis.section, basis.sizes_mm
    assert year is not None
    curves = [WetCurve(year, [option.wet_hours or 0 for option in pipe.sizing.options])]
    source = basis.catalog.years.get(section.compared_year)
    is_compared = section.compared_year not in ("", section.climate_year)
    if source and is_compared and (other := year_air(source, section.room_c, section.months)):
        counted = step2_year.count(basis, other, array([pipe.outer_diameter_mm]))
        curves.append(WetCurve(other, counted[0].tolist()))
    allowed, chosen = section.wet_hours_allowed, pipe.thickness_mm
    column = sizes.index(chosen) if chosen else 0 if allowed is None else len(sizes) - 1
    wet = step2_year.wet_flags(basis, year, pipe.outer_diameter_mm, column)
    return WetPipe(
        curves=curves,
        lacks_compared_hours=is_compared and len(curves) == 1,
        chart=wet_curves(sizes, curves, allowed, chosen, t),
        calendar_mm=sizes[column],
        calendar=wet_calendar(year, wet, t) if wet.any() else Markup(),
    )
