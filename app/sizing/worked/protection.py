"""The dew point and step 2, worked from the values that the sizing holds."""

import math

from app.physics import air
from app.physics.arrays import ZERO_CELSIUS_K
from app.physics.condensation import BARRIER_ALLOWANCE_M
from app.physics.diffusion import JOINT_FACTOR, PERCENT_PER_YEAR
from app.sizing.basis import Basis
from app.sizing.elastomer.surface import section_outside
from app.sizing.grid import Grid
from app.sizing.protection import Protection, cells_per_kelvin, effective_mm
from app.sizing.results import Option, SizedSection, Sizing
from app.sizing.worked import terms
from app.sizing.worked.curve import mean_conductivity
from app.sizing.worked.step import Figure, Sheet, WorkedStep, apart, found, given, say
from app.sizing.worked.terms import CELSIUS, W_M2K, W_MK, equations, table
from app.text.words import Message


def climate_steps(basis: Basis) -> list[WorkedStep]:
    """What all pipes of a section share."""
    section = basis.section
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


def _limit(value_c: float, per_kelvin: int = 1) -> Figure:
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
    limit = _limit(floor.condensation.medium_c[cell], cells_per_kelvin(basis))
    sheet.figures |= {"θ_τ": terms.dew_point(basis), "θ_c": limit}
    section_outside(basis).work(sheet, "τ", sheet.figures["D"].value)
    _conductivity(sheet, basis, floor, cell)
    balance = "{θ_τ} − ({θ_a} − {θ_τ})·{h_a}·{D}·ln({D}/{d})/(2·{λ_b})"
    if limit.value <= -ZERO_CELSIUS_K:
        balance = f"max(−{ZERO_CELSIUS_K}; {balance})"
    source, note = say("elastomer.figure"), say("elastomer.no_reserve")
    sheet.work("condensation_limit", source, f"θ_c = {balance}", limit, CELSIUS, note)


def _condensation(sheet: Sheet, basis: Basis, floor: Protection, cell: tuple[int, int]) -> None:
    dry = floor.condensation
    limit_c = dry.medium_c[cell]
    sheet.figures |= {
        "θ_τ": terms.dew_point(basis),
        "T_τ": terms.kelvin(basis.dew_point_c),
        "ε": given(basis.jacket.emissivity),
        "θ_c": _limit(limit_c),
    }
    sheet.work(
        "h_condensation",
        equations(4, 8, 9),
        "h_a = 0.75·1.5·(({θ_a} − {θ_τ})/{D′})^[0.25] + " + terms.radiation("{ε}", "{T_τ}"),
        found(dry.h_w_m2k[cell]),
        W_M2K,
    )
    _conductivity(sheet, basis, floor, cell)
    balance = "{θ_a} − ({θ_a} − {θ_τ})·{h_a}·{D′}·ln({D}/{d})/(2·{λ_b})"
    if limit_c >= basis.dew_point_c:
        balance = f"min({{θ_τ}}; {balance})"
    elif limit_c <= -ZERO_CELSIUS_K:
        balance = f"max(−{ZERO_CELSIUS_K}; {balance})"
    reserve = say("reserve", reserve=basis.section.ambient_c - basis.dew_point_c)
    sheet.work(
        "condensation_limit",
        say("as_tables"),
        f"θ_c = {balance}",
        _limit(limit_c),
        CELSIUS,
        reserve,
    )


def _moisture(sheet: Sheet, basis: Basis, floor: Protection, cell: tuple[int, int]) -> None:
    if basis.material.mu is None:
        sheet.state("moisture_limit", table("4.1-1"), say("vapour_tight"))
        return
    pressure, allowed = basis.vapour_pressure_pa, float(floor.allowed_drop_pa[cell])
    sheet.figures |= {
        "s_d": given(basis.barrier.nominal_sd_m),
        "μ": given(basis.material.mu),
        "λ_DL": given(round(basis.air_permeability_mg_mhpa, 4)),
        "F": given(basis.section.moisture_limit_percent),
        "n_F": given(basis.section.moisture_years),
    }
    sheet.work(
        "vapour_resistance",
        equations(15, 16, 17),
        f"r_D = ({JOINT_FACTOR}·{{s_d}}/(π·{{D′}}) + {{μ}}·ln({{D}}/{{d}})/(2·π))/{{λ_DL}}",
        found(floor.vapour_resistance[cell]),
        "m·h·Pa/mg",
    )
    sheet.work(
        "volume", None, "V = 1000·π·{s}·({d} + {s})", found(floor.volume_dm3_m[cell]), "dm³/m"
    )
    drop = f"Δp = {{F}}·{{V}}·{{r_D}}/({PERCENT_PER_YEAR}·{{n_F}})"
    if allowed >= pressure:
        unlimited = say("no_moisture_limit", pressure=pressure)
        sheet.work("allowed_drop", equations(18, 19), drop, found(allowed), "Pa", unlimited)
        return
    allowed_figure = apart(allowed, pressure, found(allowed).decimals)
    sheet.work("allowed_drop", equations(18, 19), drop, allowed_figure, "Pa")
    sheet.figures["p"] = apart(pressure, allowed, found(pressure).decimals)
    frozen = pressure - allowed < air.PRESSURE_AT_0C_PA
    sheet.work(
        "moisture_limit",
        table("5.6-2"),
        f"θ_F = {terms.saturation_temperature('({p} − {Δp})', frozen)}",
        _limit(floor.moisture_limit_c[cell], cells_per_kelvin(basis)),
        CELSIUS,
    )


def _verdict(basis: Basis, option: Option) -> Message:
    medium_c = basis.section.medium_c
    if option.suffices:
        key = "suffices" if medium_c >= option.lowest_medium_c else "suffices_dry"
    else:
        key = "fails"
    return say(key, medium=medium_c, cell=option.lowest_medium_c, thickness=option.thickness_mm)


def _cell(sheet: Sheet, basis: Basis, floor: Protection, row: int, option: Option) -> None:
    limits = "max({θ_c}; {θ_F})" if "θ_F" in sheet.figures else "{θ_c}"
    printed = floor.printed[row]
    source = say(
        "cell_printed" if printed else "cell_calculated",
        model=float(floor.model_c[row, option.column]),
        cell=option.lowest_medium_c,
    )
    sheet.work(
        "lowest_medium",
        table(floor.table_number) if printed and floor.table_number else None,
        f"θ_min = {limits}",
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
    source = Message("source.printed" if floor.printed[row] else "source.calculated")
    value = say("thinner_cell", cell=option.lowest_medium_c, source=source)
    sheet.state("thinner", None, cause, value, _verdict(basis, option))


def protection_steps(section: SizedSection, sizing: Sizing) -> list[WorkedStep]:
    """Worked at the floor, or at the thickest size where there is none."""
    basis, floor = section.basis, section.grid.protection
    if basis.is_warm:
        sheet = Sheet(say("part.protection_plain"))
        sheet.state("not_applicable", None, say("warm"))
        return sheet.steps
    option = sizing.option(sizing.protection_mm) or sizing.options[-1]
    figures = terms.pipe_figures(basis, sizing.outer_diameter_mm, option.thickness_mm)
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
