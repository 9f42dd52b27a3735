"""Steps 1 and 2 under a climate year, with the deciding hour worked through."""

import datetime as dt

from app.physics import air
from app.physics.condensation import BARRIER_ALLOWANCE_M
from app.physics.diffusion import PERCENT_PER_YEAR
from app.sizing.common import terms
from app.sizing.common.curve import mean_conductivity
from app.sizing.common.step import Figure, Sheet, WorkedStep, apart, found, given, say
from app.sizing.common.terms import CELSIUS, W_M2K, W_MK, equations, table
from app.sizing.explanation import limits
from app.sizing.explanation.figures import pipe_figures
from app.sizing.section.items.flat import FlatProtection
from app.sizing.section.pipe_results import Option, SizedPipes, Sizing
from app.sizing.section.step1_basis import Basis
from app.sizing.section.step2_year import deciding_hour, hours_unit
from app.sizing.section.year_air import YearAir
from app.text.words import Message

_W_M2 = "W/m²"


def year_steps(basis: Basis, year: YearAir) -> list[WorkedStep]:
    """What all pipes of a section share."""
    section, sheet = basis.section, Sheet(say("year.part"))
    named = say("year.named", name=year.source.name, file=year.source.file_name)
    air_is = say(
        "year.air_of_file" if section.room_c is None else "year.air_of_room", c=section.room_c
    )
    hours = say("year.hours", covered=year.covered_hours(), hours=year.calendar_hours())
    sheet.state("year.file", None, air_is, hours, say("year.over_water"), remark=named)
    sheet.work("year.warmest", None, "θ_a", given(section.ambient_c), CELSIUS, say("year.design"))
    sheet.work("year.highest_dew_point", None, "θ_τ", Figure(basis.dew_point_c, 2), CELSIUS)
    if not basis.is_warm:
        drop = found(year.mean_drop_pa(section.medium_c))
        sheet.work("year.drop", equations(18), "Δp", drop, "Pa")
        sheet.state("year.drop_is", None, say("year.drop_note"))
        sheet.state("year.energy", None, say("year.mean_note", c=basis.mean_ambient_c))
    return sheet.steps


def _when(year: YearAir, index: int) -> Message:
    start = year.starts[index].astype("datetime64[s]").astype(dt.datetime)
    day = {"day": start.day, "month": Message(f"month.{start.month}"), "hour": start.hour}
    in_year = f" {start.year}" if year.source.dated else ""
    return say("year.when", **day, year=in_year, end=start.hour + 1)


def _hour(sheet: Sheet, basis: Basis, year: YearAir, sizing: Sizing, option: Option) -> None:
    hour = deciding_hour(basis, year, sizing.outer_diameter_mm, option.column)
    if hour is None:
        sheet.state("year.hour", None, say("year.no_hour"))
        return
    air_c, dew_c = float(year.air_c[hour.at]), float(year.dew_point_c[hour.at])
    pressure, allowed = float(year.pressure_pa[hour.at]), basis.section.wet_hours_allowed
    which = say("year.after_allowed", n=allowed) if allowed else say("year.worst")
    sheet.work("year.hour", None, "θ_a", given(air_c), CELSIUS, _when(year, hour.at), which)
    sheet.figures |= {"T_a": terms.kelvin(air_c), "T_τ": terms.kelvin(dew_c)}
    sheet.figures |= {"p": Figure(pressure, 1), "ε": given(basis.jacket.emissivity)}
    saturated = terms.saturation_temperature("{p}", pressure < air.PRESSURE_AT_0C_PA)
    dew = apart(dew_c, basis.section.medium_c, apart(dew_c, air_c).decimals)
    sheet.work("dew_point", table("2.2-1"), f"θ_τ = min({{θ_a}}; {saturated})", dew, CELSIUS)
    sheet.work("h_condensation", equations(4, 8, 9), limits.DRY_H, found(hour.h_w_m2k), W_M2K)
    curve = basis.material.conductivity_for(option.thickness_mm)
    equation = f"λ_b = {mean_conductivity(sheet, curve, 'θ_i', 'θ_τ')} + {{λ_z}}"
    sheet.work("conductivity", equations(1, 3), equation, found(hour.conductivity_w_mk), W_MK)
    drawn = "q_i = ({θ_τ} − {θ_i})·2·{λ_b}/({D′}·ln({D}/{d}))"
    sheet.work("year.drawn", None, drawn, found(hour.drawn_w_m2), _W_M2)
    verdict = say("year.wet" if hour.drawn_w_m2 > hour.brought_w_m2 else "year.dry")
    brought = "q_a = {h_a}·({θ_a} − {θ_τ})"
    sheet.work("year.brought", None, brought, found(hour.brought_w_m2), _W_M2, verdict)


def _moisture(sheet: Sheet, section: SizedPipes, year: YearAir, cell: tuple[int, int]) -> None:
    basis, floor, mu = section.basis, section.grid.protection, section.basis.material.mu
    if mu is None:
        limits.vapour_tight(sheet)
        return
    limits.shell(sheet, basis, mu, floor, cell)
    inputs = basis.section
    drop = found(year.mean_drop_pa(inputs.medium_c))
    sheet.figures |= {"Δp": drop, "n_F": given(inputs.moisture_years)}
    sheet.work(
        "year.moisture",
        equations(18, 19),
        f"F_n = {PERCENT_PER_YEAR}·{{n_F}}·{{Δp}}/({{r_D}}·{{V}})",
        found(section.grid.moisture_gain_percent[cell]),
        "Vol.-%",
        say("year.moisture_allowed", limit=inputs.moisture_limit_percent),
    )


def _reached(year: YearAir, thickness_mm: float, hours: float | None, percent: float) -> Message:
    unit = hours_unit(year)
    return say("year.reached", thickness=thickness_mm, n=hours, unit=unit, percent=float(percent))


def _allowed(basis: Basis) -> Message:
    allowed = basis.section.wet_hours_allowed
    return (
        Message("notice.wet_hours_missing") if allowed is None else say("year.allowed", n=allowed)
    )


def pipe_year_steps(section: SizedPipes, year: YearAir, sizing: Sizing) -> list[WorkedStep]:
    """Worked at the floor, or at the thickest size where there is none."""
    basis, option = section.basis, sizing.option(sizing.protection_mm) or sizing.options[-1]
    figures = pipe_figures(basis, sizing.outer_diameter_mm, option.thickness_mm)
    sheet = Sheet(say("part.protection", thickness=option.thickness_mm), figures)
    covered = given(sheet.figures["D"].value + BARRIER_ALLOWANCE_M)
    sheet.work("covered", None, f"D′ = {{d}} + 2·{{s}} + {BARRIER_ALLOWANCE_M}", covered, "m")
    _hour(sheet, basis, year, sizing, option)
    counted = given(option.wet_hours or 0)
    sheet.work("year.wet_hours", None, "t_w", counted, "h", say("year.counted"), _allowed(basis))
    _moisture(sheet, section, year, (sizing.row, option.column))
    if sizing.protection_mm is None:
        sheet.state("floor", None, say("no_floor"))
        return sheet.steps
    if option.column:
        thinner = sizing.options[option.column - 1]
        values = thinner.thickness_mm, thinner.wet_hours, thinner.moisture_gain_percent
        sheet.state("thinner", None, _reached(year, *values))
    thinnest = () if option.column else (say("thinnest"),)
    sheet.work("floor", None, "s_2", given(option.thickness_mm), "mm", *thinnest)
    return sheet.steps


def flat_year_steps(basis: Basis, year: YearAir, floor: FlatProtection) -> list[WorkedStep]:
    assert floor.wet_hours is not None
    thickness_mm = floor.thickness_mm or basis.sizes_mm[-1]
    column = basis.sizes_mm.index(thickness_mm)
    sheet = Sheet(say("item.part.flat", thickness=thickness_mm))
    shares = year.mean_drop_pa(basis.section.medium_c) / floor.allowed_drop_pa
    percents = shares * basis.section.moisture_limit_percent
    reached = [
        _reached(year, basis.sizes_mm[at], float(floor.wet_hours[at]), percents[at])
        for at in range(max(column - 1, 0), column + 1)
    ]
    notes = (say("year.flat"), *reached, _allowed(basis))
    if floor.thickness_mm is None:
        sheet.state("floor", None, *notes, say("no_floor"))
    else:
        sheet.work("floor", None, "s_2", given(thickness_mm), "mm", *notes)
    return sheet.steps
