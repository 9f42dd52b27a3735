"""The steps of a duct, a vessel or a flat surface, worked from the values that its sizing holds."""

from app.physics.diffusion import JOINT_FACTOR
from app.sizing.common import terms
from app.sizing.common.step import Figure, Sheet, WorkedStep, found, given, say
from app.sizing.common.terms import W_M2K, W_MK, equations
from app.sizing.explanation import limits
from app.sizing.explanation.energy import cold_protection_steps, heat_gain_steps
from app.sizing.explanation.figures import dew_point
from app.sizing.explanation.floors import SYMBOLS, floor_steps
from app.sizing.explanation.protection import protection_steps
from app.sizing.explanation.year import flat_year_steps
from app.sizing.section.items.flat import LARGEST_PIPE_MM, WIND_RUN_M, FlatGain, FlatProtection
from app.sizing.section.items.results import ItemSizing, SizedItem
from app.sizing.section.step1_basis import Basis
from app.sizing.section.step2_protection import section_outside

_AREAS = {
    "rectangular_duct": "{n}·2·({a} + {b} + 4·{t})·{L}",
    "round_duct": "{n}·π·({d} + 2·{t})·{L}",
    "vessel": "{n}·π·({d} + 2·{t})·({L} + 2·{t} + ({d} + 2·{t})/2)",
    "flat": "{n}·{A_0}",
}
_SYMBOLS = {
    "width_mm": "a",
    "height_mm": "b",
    "outer_diameter_mm": "d",
    "length_m": "L",
    "area_m2": "A_0",
}


def item_steps(sized: SizedItem) -> tuple[WorkedStep, ...]:
    """Steps 2 and 3, the decision, and area and heat gain at the thickness decided on."""
    sizing = sized.sizing
    if sizing is None:
        return ()
    steps = [*_protection(sizing), *_cold_protection(sizing), *_surface(sizing)]
    steps += _decision(sized, sizing)
    if sized.thickness_mm is not None:
        steps += _heat_gain(sized, sizing, sized.thickness_mm)
    return tuple(steps)


def _figures(basis: Basis, thickness_mm: float) -> dict[str, Figure]:
    return {
        "θ_a": given(basis.section.ambient_c),
        "T_a": terms.kelvin(basis.section.ambient_c),
        "θ_i": given(basis.section.medium_c),
        "λ_z": given(basis.support.surcharge_w_mk),
        "s": given(thickness_mm / 1000),
    }


def _conductivity(sheet: Sheet, basis: Basis, value: float, first_c: float, last_c: float) -> None:
    sheet.figures["λ_m"] = found(value - basis.support.surcharge_w_mk)
    between = say("item.mean_between", first=float(first_c), last=float(last_c))
    sheet.work("conductivity", equations(3), "λ_b = {λ_m} + {λ_z}", found(value), W_MK, between)


def _heat_balance(sheet: Sheet, basis: Basis, floor: FlatProtection, column: int) -> None:
    limit_c, source = float(floor.condensation_c[column]), say("elastomer.source")
    effective, note = given(floor.effective_m[column]), say("elastomer.effective_note")
    sheet.work("elastomer.effective", source, "s", effective, "m", note)
    sheet.figures["θ_τ"] = dew_point(basis)
    section_outside(basis).work(sheet, "τ", None)
    _conductivity(sheet, basis, floor.conductivity_w_mk[column], limit_c, basis.dew_point_c)
    limits.exact_limit(sheet, source, "{s}/{λ_b}", Figure(limit_c, 2))


def _condensation(sheet: Sheet, basis: Basis, floor: FlatProtection, column: int) -> None:
    limit_c = float(floor.condensation_c[column])
    sheet.figures["D′"] = given(floor.covered_m[column])
    note = say("item.flat_coefficient", diameter=LARGEST_PIPE_MM / 1000)
    limits.dry_coefficient(sheet, basis, floor.h_w_m2k[column], note)
    _conductivity(sheet, basis, floor.conductivity_w_mk[column], limit_c, basis.dew_point_c)
    limits.limit_with_reserve(sheet, basis, "{s}/{λ_b}", Figure(limit_c, 2))


def _moisture(sheet: Sheet, basis: Basis, floor: FlatProtection, column: int) -> None:
    mu = basis.material.mu
    if mu is None:
        limits.vapour_tight(sheet)
        return
    paths = f"{JOINT_FACTOR}·{{s_d}} + {{μ}}·{{s}}"
    limits.vapour_resistance(sheet, basis, mu, paths, floor.vapour_resistance[column], "m²·h·Pa/mg")
    limits.moisture_limit(
        sheet,
        basis,
        "1000·{s}",
        float(floor.allowed_drop_pa[column]),
        lambda: Figure(float(floor.moisture_c[column]), 2),
    )


def _flat_protection(basis: Basis, floor: FlatProtection) -> list[WorkedStep]:
    """Worked at the floor, or at the thickest size where there is none."""
    if basis.year:
        return flat_year_steps(basis, basis.year, floor)
    thickness_mm = floor.thickness_mm or basis.sizes_mm[-1]
    column = basis.sizes_mm.index(thickness_mm)
    sheet = Sheet(say("item.part.flat", thickness=thickness_mm), _figures(basis, thickness_mm))
    surface_steps = _heat_balance if basis.by_heat_balance else _condensation
    surface_steps(sheet, basis, floor, column)
    _moisture(sheet, basis, floor, column)
    reaches = [
        say("item.reaches", thickness=basis.sizes_mm[at], lowest=float(floor.lowest_medium_c[at]))
        for at in range(max(column - 1, 0), column + 1)
    ]
    notes = (*reaches, say("item.medium", medium=basis.section.medium_c))
    if floor.thickness_mm is None:
        sheet.state("floor", None, *notes, say("no_floor"))
    else:
        sheet.work("floor", None, "s_2", given(thickness_mm), "mm", *notes)
    return sheet.steps


def _protection(sizing: ItemSizing) -> list[WorkedStep]:
    worst = max(sizing.cylinders, key=lambda one: one.protection_mm or float("inf"))
    floor = sizing.flat.protection if sizing.flat else None
    if floor is None:
        return protection_steps(sizing.stand_ins, worst)
    steps = _flat_protection(sizing.basis, floor)
    if floor.thickness_mm == sizing.protection_mm:
        return steps
    sheet = Sheet(steps[-1].part)
    sheet.state("item.stand_in", None, say("item.pipe_needs_more", mm=worst.outer_diameter_mm))
    return [*steps, *sheet.steps, *protection_steps(sizing.stand_ins, worst)]


def _cold_protection(sizing: ItemSizing) -> list[WorkedStep]:
    worst = max(sizing.cylinders, key=lambda one: (one.energy_mm or 0, one.outer_diameter_mm))
    steps = cold_protection_steps(sizing.stand_ins, worst)
    if not steps:
        return []
    sheet = Sheet(steps[0].part)
    if sizing.flat and sizing.energy_mm:
        sheet.state("item.stand_in", None, say("item.table_as_pipe", mm=worst.outer_diameter_mm))
    return [*sheet.steps, *steps]


def _surface(sizing: ItemSizing) -> list[WorkedStep]:
    if sizing.surface is None:
        return []
    diameter_mm = sizing.surface.bare.outer_diameter_mm
    worst = next(one for one in sizing.cylinders if one.outer_diameter_mm == diameter_mm)
    steps = floor_steps(sizing.stand_ins, worst)
    sheet = Sheet(steps[0].part)
    if sizing.flat:
        sheet.state("item.stand_in", None, say("item.floor_as_pipe", mm=diameter_mm))
    return [*sheet.steps, *steps]


def _decision(sized: SizedItem, sizing: ItemSizing) -> list[WorkedStep]:
    sheet = Sheet(say("part.decision"))
    if sized.thickness_mm is None:
        sheet.state("thickness", None, remark=sized.why)
    elif sized.governed_by == "planner":
        sheet.work("set_thickness", None, "s", given(sized.thickness_mm), "mm", remark=sized.why)
    else:
        demands = {"s_2": sizing.protection_mm, "s_3": sizing.energy_mm}
        if sizing.surface:
            demands[SYMBOLS["surface"]] = sizing.surface.thickness_mm
        sheet.figures |= {symbol: given(mm) for symbol, mm in demands.items() if mm}
        rule = "; ".join(f"{{{symbol}}}" for symbol in sheet.figures)
        equation = f"s = max({rule})" if len(sheet.figures) > 1 else f"s = {rule}"
        sheet.work("thickness", None, equation, given(sized.thickness_mm), "mm", remark=sized.why)
    return sheet.steps


def _flat_gain(sheet: Sheet, basis: Basis, gain: FlatGain, column: int) -> None:
    surface_c = float(gain.surface_c[column])
    wall = say("item.wall_coefficient", surface=surface_c, wind=basis.section.wind_m_s)
    run = [say("item.wind_run", run=WIND_RUN_M)] if basis.section.wind_m_s else []
    sheet.work("h_condensation", None, "h_a", found(gain.h_w_m2k[column]), W_M2K, wall, *run)
    _conductivity(sheet, basis, gain.conductivity_w_mk[column], basis.section.medium_c, surface_c)
    sheet.figures |= {"h_r": found(gain.bare_h_w_m2k), "z": given(basis.bridges.bare_percent)}
    sheet.work(
        "item.flux",
        equations(10, 11, 12),
        "q = ({θ_a} − {θ_i})·(1/({s}/{λ_b} + 1/{h_a}) + {h_r}·{z}/100)",
        found(gain.total_w_m2[column]),
        "W/m²",
        say("item.bridges"),
    )


def _heat_gain(sized: SizedItem, sizing: ItemSizing, thickness_mm: float) -> list[WorkedStep]:
    basis, item, pipe = sizing.basis, sized.item, sizing.cylinders[0]
    column = basis.sizes_mm.index(thickness_mm)
    part = say("part.heat_loss" if basis.is_warm else "part.heat_gain", thickness=thickness_mm)
    sheet = Sheet(part, _figures(basis, thickness_mm))
    if sizing.flat:
        _flat_gain(sheet, basis, sizing.flat.gain, column)
    else:
        sheet.steps += heat_gain_steps(sizing.stand_ins, pipe, pipe.options[column])
        sheet.figures["q"] = found(pipe.options[column].heat_gain_w_m)
    sheet.figures |= {"n": given(item.count), "t": given(sized.build_up_mm / 1000)}
    for name, value in item.dimensions.items():
        sheet.figures[_SYMBOLS[name]] = given(value / 1000 if name.endswith("_mm") else value)
    layers = [] if item.shape == "flat" else [say("item.build_up")]
    sheet.work("item.area", None, f"A = {_AREAS[item.shape]}", found(sized.area_m2), "m²", *layers)
    total = "Φ = {q}·{A}" if sizing.flat else "Φ = {q}·{n}·{L}"
    sheet.work("item.total", None, total, found(sized.heat_gain_w), "W")
    return sheet.steps
