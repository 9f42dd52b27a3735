"""The standstill under frost, in steps for a pocket calculator."""

from app.physics import freezing
from app.physics.pipe import BARE_PIPE_EMISSIVITY
from app.physics.transient import STEEL_KJ_KGK, WATER_KJ_KGK
from app.sizing.common import terms
from app.sizing.common.curve import mean_conductivity
from app.sizing.common.step import Sheet, WorkedStep, apart, found, given, say
from app.sizing.common.terms import CELSIUS, W_M2K, W_MK, equations
from app.sizing.methods.frost.standstill import (
    Bore,
    FrostCase,
    capacity_kj_mk,
    standstill,
    wall_share,
)


def _coefficient(surface: str, diameter: str, emissivity: str) -> str:
    wind = "(1 + 2.85·{w})^[0.5]"
    convection = f"1.5·(({{θ_{surface}}} − {{θ_a}})/{diameter})^[0.25]·{wind}"
    return f"{convection} + {terms.radiation(emissivity, f'{{T_{surface}}}')}"


def _loss(sheet: Sheet, case: FrostCase, bore: Bore, thickness_mm: float, water_c: float) -> float:
    gain, curve = (
        case.gain(bore, thickness_mm, water_c),
        case.material.conductivity_for(thickness_mm),
    )
    surface = apart(float(gain.surface_c), case.air_c)
    sheet.figures |= terms.conductivity_figures(curve) | {
        "θ_i": given(water_c),
        "T_i": terms.kelvin(water_c),
        "θ_s": surface,
        "T_s": terms.kelvin(surface.value),
    }
    own = f"λ_b = {mean_conductivity(sheet, curve, 'θ_i', 'θ_s')} + {{λ_z}}"
    sheet.work("conductivity", equations(1, 3), own, found(float(gain.conductivity_w_mk)), W_MK)
    outside = "h_a = " + _coefficient("s", "{D}", "{ε}")
    sheet.work("h_energy", equations(4, 7, 9), outside, found(float(gain.h_w_m2k)), W_M2K)
    layer = "R = ln({D}/{d})/(2·π·{λ_b}) + 1/(π·{h_a}·{D})"
    sheet.work("resistance", equations(10), layer, found(float(gain.resistance_mk_w)), "m·K/W")
    balance = "θ_s = {θ_a} + ({θ_i} − {θ_a})/({R}·π·{h_a}·{D})"
    sheet.work("surface", say("derived", source=equations(10)), balance, surface, CELSIUS)
    flow = "q = ({θ_i} − {θ_a})/{R}"
    if case.bridges_percent:
        bare = "h_r = " + _coefficient("i", "{d}", "{ε_r}")
        sheet.work("h_bare", equations(4, 7, 9), bare, found(float(gain.bare_h_w_m2k)), W_M2K)
        bridges = "WBR = ({θ_i} − {θ_a})·π·{h_r}·{d}·{wbr}/100"
        sheet.work("bridges", equations(12), bridges, found(-float(gain.bridges_w_m)), "W/m")
        flow += " + {WBR}"
    sheet.work("heat_flow", equations(11), flow, found(-float(gain.total_w_m)), "W/m")
    return -float(gain.total_w_m)


def _capacity(sheet: Sheet, bore: Bore) -> None:
    equation = f"C = {WATER_KJ_KGK}·{freezing.WATER_KG_M3}·π·{{d_i}}^[2]/4"
    if bore.steel:
        steel = f"{STEEL_KJ_KGK}·{freezing.STEEL_KG_M3}"
        equation += f" + {{f_R}}·{steel}·π·({{d}}^[2] − {{d_i}}^[2])/4"
        sheet.figures["f_R"] = given(wall_share(bore))
    note = say("frost.steel", share=wall_share(bore)) if bore.steel else say("frost.water_only")
    capacity = found(capacity_kj_mk(bore))
    sheet.work("frost.capacity", equations(14), equation, capacity, "kJ/(m·K)", note)


def frost_steps(case: FrostCase, bore: Bore, thickness_mm: float) -> tuple[WorkedStep, ...]:
    """Two parts, cooling and icing, with figures of their own."""
    if not case.freezes:
        sheet = Sheet(say("frost.part"))
        sheet.state("not_applicable", equations(14), say("frost.no_frost"))
        return tuple(sheet.steps)
    hours = standstill(case, bore, thickness_mm)
    figures = {
        "θ_a": given(case.air_c),
        "T_a": terms.kelvin(case.air_c),
        "w": given(case.wind_m_s),
        "ε": given(case.emissivity),
        "ε_r": given(BARE_PIPE_EMISSIVITY),
        "λ_z": given(case.surcharge_w_mk),
        "wbr": given(case.bridges_percent),
        "d": given(bore.outer_diameter_mm / 1000),
        "d_i": given(bore.inner_diameter_mm / 1000),
        "D": given((bore.outer_diameter_mm + 2 * thickness_mm) / 1000),
        "f_E": given(case.ice_percent),
    }
    sheet = Sheet(say("frost.part_cooling", thickness=thickness_mm), figures)
    loss = _loss(sheet, case, bore, thickness_mm, case.water_c)
    whole, note = found((case.water_c - case.air_c) / loss), say("frost.with_bridges")
    sheet.work("frost.resistance", None, "R_ges = ({θ_i} − {θ_a})/{q}", whole, "m·K/W", note)
    _capacity(sheet, bore)
    cooling = "t_0 = {C}·{R_ges}·ln(1 − {θ_i}/{θ_a})/3.6"
    sheet.work("frost.to_zero", equations(14), cooling, found(float(hours.to_zero_h)), "h")
    if case.ice_percent:
        sheet.part = say("frost.part_icing", thickness=thickness_mm)
        _loss(sheet, case, bore, thickness_mm, 0)
        ice = found(freezing.ice_kg_m(bore.inner_diameter_mm / 1000, case.ice_percent))
        mass = f"m_E = {freezing.ICE_KG_M3}·π·{{d_i}}^[2]/4·{{f_E}}/100"
        sheet.work("frost.ice", equations(13), mass, ice, "kg/m")
        total = f"t_E = {{t_0}} + {freezing.FUSION_KJ_KG}·{{m_E}}/(3.6·{{q}})"
        sheet.work("frost.to_ice", equations(14), total, found(float(hours.to_ice_h)), "h")
    return tuple(sheet.steps)
