"""The dew point and step 2, worked from the values that the sizing holds."""

import math

from app.physics import air
from app.physics.condensation import BARRIER_ALLOWANCE_M
from app.sizing.common import terms
from app.sizing.common.curve import mean_conductivity
from app.sizing.common.step import Figure, Sheet, WorkedStep, apart, found, given, say
from app.sizing.common.terms import CELSIUS, W_MK, equations, table
from app.sizing.explanation import limits
from app.sizing.explanation.figures import dew_point, pipe_figures
from app.sizing.explanation.year import pipe_year_steps, year_steps
from app.sizing.section.grid import Grid
from app.sizing.section.pipe_results import Option, SizedPipes, Sizing
from app.sizing.section.step1_basis import Basis
from app.sizing.section.step2_protection import (
    Protection,
    cells_per_kelvin,
    effective_mm,
    section_outside,
)
from app.text.words import Message


def climate_steps(basis: Basis) -> list[WorkedStep]:
    """What all pipes of a section share."""
    section = basis.section
    if section.service == "heating" and basis.is_warm:
        return []
    if basis.year:
        return year_steps(basis, basis.year)
    clauses = table("5.6-2"), table("2.2-1")
    return dew_point_steps(section.ambient_c, section.rh_percent, say("part.climate"), clauses)


def dew_point_steps(
    ambient_c: float,
    rh_percent: float,
    part: Message,
    clauses: tuple[Message | None, Message | None] = (None, None),
) -> list[WorkedStep]:
    pressure = float(air.vapour_pressure_pa(ambient_c, rh_percent))
    sheet = Sheet(part, {"θ_a": given(ambient_c), "φ": given(rh_percent)})
    a, b = terms.magnus(ambient_c < 0)
    sheet.work(
        "vapour_pressure",
        clauses[0],
        f"p = {{φ}}/100·{air.PRESSURE_AT_0C_PA}·exp({a}·{{θ_a}}/({b} + {{θ_a}}))",
        found(pressure),
        "Pa",
    )
    frozen = pressure < air.PRESSURE_AT_0C_PA
    sheet.work(
        "frost_point" if frozen else "dew_point",
        clauses[1],
        f"θ_τ = {terms.saturation_temperature('{p}', frozen)}",
        apart(float(air.dew_point_c(ambient_c, rh_percent)), ambient_c),
        CELSIUS,
    )
    return sheet.steps


def limit_figure(value_c: float, per_kelvin: int = 1) -> Figure:
    """Two decimals, or more where those would be rounded up to another cell."""
    value_c = float(value_c)
    cell = math.ceil(per_kelvin * value_c)
    same = (n for n in range(2, 9) if math.ceil(per_kelvin * round(value_c, n)) == cell)
    return Figure(value_c, next(same, 8))


def _conductivity(sheet: Sheet, basis: Basis, floor: Protection, cell: tuple[int, int]) -> None:
    curve = basis.material.conductivity_for(basis.sizes_mm[cell[1]])
    equation = f"λ_b = {mean_conductivity(sheet, curve, 'θ_c', 'θ_τ')} + {{λ_z}}"
    value = found(floor.condensation.conductivity_w_mk[cell])
    sheet.work("conductivity", equations(1, 3), equation, value, W_MK)


def _effective(sheet: Sheet, basis: Basis, grid: Grid, cell: tuple[int, int]) -> None:
    """Puts what Störkmann counts of a size in the place of its nominal thickness."""
    diameter_mm, size_mm = float(grid.diameters_mm[cell[0]]), basis.sizes_mm[cell[1]]
    wall_mm = basis.material.wall_mm(size_mm, diameter_mm)
    least_mm = basis.material.least_mm(size_mm, diameter_mm)
    thickness_mm = float(effective_mm(basis, grid.diameters_mm[[cell[0]]])[0, cell[1]])
    sheet.figures |= {
        "s_N": given(wall_mm / 1000),
        "Δs": given((wall_mm - least_mm) / 1000),
        "t_S": given(basis.screw_depth_mm / 1000),
        "D": given((diameter_mm + 2 * thickness_mm) / 1000),
    }
    pierced = thickness_mm > least_mm - basis.screw_depth_mm
    sheet.work(
        "elastomer.effective",
        say("elastomer.source"),
        "s" if pierced else "s = {s_N} − {Δs} − {t_S}",
        given(thickness_mm / 1000),
        "m",
        say("elastomer.effective_note"),
    )


def _heat_balance(sheet: Sheet, basis: Basis, floor: Protection, cell: tuple[int, int]) -> None:
    limit = limit_figure(floor.condensation.medium_c[cell], cells_per_kelvin(basis))
    sheet.figures |= {"θ_τ": dew_point(basis), "θ_c": limit}
    section_outside(basis).work(sheet, "τ", sheet.figures["D"].value)
    _conductivity(sheet, basis, floor, cell)
    limits.exact_limit(sheet, say("elastomer.figure"), "{D}·ln({D}/{d})/(2·{λ_b})", limit)


def _condensation(sheet: Sheet, basis: Basis, floor: Protection, cell: tuple[int, int]) -> None:
    limit = sheet.figures["θ_c"] = limit_figure(floor.condensation.medium_c[cell])
    limits.dry_coefficient(sheet, basis, floor.condensation.h_w_m2k[cell])
    _conductivity(sheet, basis, floor, cell)
    limits.limit_with_reserve(sheet, basis, "{D′}·ln({D}/{d})/(2·{λ_b})", limit)


def _moisture(sheet: Sheet, basis: Basis, floor: Protection, cell: tuple[int, int]) -> None:
    mu = basis.material.mu
    if mu is None:
        limits.vapour_tight(sheet)
        return
    limits.shell(sheet, basis, mu, floor, cell)
    limits.moisture_limit(
        sheet,
        basis,
        "{V}",
        float(floor.allowed_drop_pa[cell]),
        lambda: limit_figure(floor.moisture_limit_c[cell], cells_per_kelvin(basis)),
    )


def _verdict(basis: Basis, option: Option) -> Message:
    medium_c = basis.section.medium_c
    if basis.needs_barrier and not basis.barrier.nominal_sd_m:
        return say("needs_barrier")
    if option.suffices:
        key = "suffices" if medium_c >= option.lowest_medium_c else "suffices_dry"
    else:
        key = "fails"
    return say(key, medium=medium_c, cell=option.lowest_medium_c, thickness=option.thickness_mm)


def _cell(sheet: Sheet, basis: Basis, floor: Protection, row: int, option: Option) -> None:
    highest = "max({θ_c}; {θ_F})" if "θ_F" in sheet.figures else "{θ_c}"
    printed, model_c = (
        floor.is_printed(row, option.thickness_mm),
        float(floor.model_c[row, option.column]),
    )
    key = "cell_printed" if printed else "cell_calculated"
    if not printed and model_c < option.lowest_medium_c:
        key = (
            "cell_layered" if option.thickness_mm > basis.material.shells_mm[-1] else "cell_raised"
        )
    source = say(
        key,
        shell=basis.material.shells_mm[-1],
        model=model_c,
        cell=option.lowest_medium_c,
    )
    sheet.work(
        "lowest_medium",
        table(floor.table_number) if printed and floor.table_number else None,
        f"θ_min = {highest}",
        max(sheet.figures[limit] for limit in ("θ_c", "θ_F") if limit in sheet.figures),
        CELSIUS,
        source,
        _verdict(basis, option),
    )


def _thinner(sheet: Sheet, basis: Basis, floor: Protection, row: int, option: Option) -> None:
    """The size under the floor, with the values that its governing limit follows from."""
    cell = row, option.column
    if option.limited_by == "moisture":
        cause = say(
            "thinner_moisture",
            resistance=float(floor.vapour_resistance[cell]),
            volume=float(floor.volume_dm3_m[cell]),
            limit=float(floor.moisture_limit_c[cell]),
        )
    else:
        cause = say(
            "thinner_condensation",
            h=float(floor.condensation.h_w_m2k[cell]),
            conductivity=float(floor.condensation.conductivity_w_mk[cell]),
            limit=float(floor.condensation.medium_c[cell]),
        )
    is_single = option.thickness_mm <= basis.material.shells_mm[-1]
    is_raised = is_single and floor.model_c[cell] < option.lowest_medium_c
    printed = floor.is_printed(row, option.thickness_mm)
    source = Message(
        "source.printed" if printed else "source.raised" if is_raised else "source.calculated"
    )
    value = say("thinner_cell", cell=option.lowest_medium_c, source=source)
    sheet.state("thinner", None, cause, value, _verdict(basis, option))


def protection_steps(section: SizedPipes, sizing: Sizing) -> list[WorkedStep]:
    """Worked at the floor, or at the thickest size where there is none."""
    basis, floor = section.basis, section.grid.protection
    if basis.section.service == "heating" and basis.is_warm:
        return []
    if basis.is_warm:
        sheet = Sheet(say("part.protection_plain"))
        sheet.state("not_applicable", None, say("warm"))
        return sheet.steps
    if basis.year:
        return pipe_year_steps(section, basis.year, sizing)
    option = sizing.option(sizing.protection_mm) or sizing.options[-1]
    figures = pipe_figures(basis, sizing.outer_diameter_mm, option.thickness_mm)
    part = "elastomer.part.step" if basis.by_heat_balance else "part.protection"
    sheet = Sheet(say(part, thickness=option.thickness_mm), figures)
    if basis.by_heat_balance:
        _effective(sheet, basis, section.grid, (sizing.row, option.column))
    covered = given(sheet.figures["D"].value + BARRIER_ALLOWANCE_M)
    sheet.work("covered", None, f"D′ = {{d}} + 2·{{s}} + {BARRIER_ALLOWANCE_M}", covered, "m")
    surface_steps = _heat_balance if basis.by_heat_balance else _condensation
    surface_steps(sheet, basis, floor, (sizing.row, option.column))
    _moisture(sheet, basis, floor, (sizing.row, option.column))
    _cell(sheet, basis, floor, sizing.row, option)
    if sizing.protection_mm is None:
        sheet.state("floor", None, say("no_floor"))
        return sheet.steps
    if option.column:
        _thinner(sheet, basis, floor, sizing.row, sizing.options[option.column - 1])
    thinnest = () if option.column else (say("thinnest"),)
    clause = say("elastomer.source") if basis.by_heat_balance else say("clause", number="2.3.1")
    sheet.work("floor", clause, "s_2", given(option.thickness_mm), "mm", *thinnest)
    return sheet.steps
