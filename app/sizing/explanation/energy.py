"""Step 3, the heat gain and step 4, worked from the values that the sizing holds."""

import math

from app.catalog.catalog import builtin_catalog
from app.catalog.tables import cold_protection_table
from app.physics import air
from app.physics.diffusion import PERCENT_PER_YEAR
from app.physics.pipe import BARE_PIPE_EMISSIVITY, EQUIVALENCE_H_W_M2K
from app.sizing.common import terms
from app.sizing.common.curve import mean_conductivity
from app.sizing.common.step import Figure, Sheet, WorkedStep, apart, found, given, say
from app.sizing.common.terms import CELSIUS, W_M2K, W_MK, equations, table
from app.sizing.explanation.figures import pipe_figures
from app.sizing.model import Section
from app.sizing.section.pipe_results import Option, SizedPipe, SizedPipes, Sizing
from app.sizing.section.step1_basis import Basis
from app.sizing.section.step3_cold_protection import ColdProtection
from app.text.words import Message

_YEARLY = "{currency}/(m·a)"


def _equivalence(sheet: Sheet, basis: Basis, cold: ColdProtection, sizing: Sizing) -> None:
    option = sizing.option(sizing.cold_protection_mm) or sizing.options[-1]
    diameter_mm, row, column = sizing.outer_diameter_mm, sizing.row, option.column
    equivalent_mm = float(cold.equivalent_mm[row, column])
    mean = "{λ_0}·exp({b}·({θ_i} + {θ_a})/2)"
    sheet.figures |= pipe_figures(basis, diameter_mm, option.thickness_mm)
    own = mean_conductivity(
        sheet, basis.material.conductivity_for(option.thickness_mm), "θ_i", "θ_a"
    )
    sheet.work(
        "own_conductivity",
        equations(1),
        f"λ_m = {own}",
        found(cold.conductivity_w_mk[column]),
        W_MK,
    )
    sheet.figures |= terms.conductivity_figures(builtin_catalog().materials["pir"].conductivity)
    sheet.work("pir_conductivity", equations(1), f"λ_T = {mean}", found(cold.reference_w_mk), W_MK)
    sheet.figures |= {
        "D_T": given((diameter_mm + 2 * cold.table_mm[row]) / 1000),
        "h": given(EQUIVALENCE_H_W_M2K),
    }
    clause = say("equivalence_clause")
    sheet.work(
        "equivalent_diameter",
        clause,
        "D_e = {d}·exp({λ_m}·(ln({D_T}/{d})/{λ_T} + 2/({h}·{D_T}) − 2/({h}·{D_e})))",
        apart((diameter_mm + 2 * equivalent_mm) / 1000, diameter_mm / 1000, 4),
        "m",
        say("equivalence"),
    )
    equivalent = Figure(equivalent_mm, 1)
    sheet.work("equivalent", None, "s_e = 1000·({D_e} − {d})/2", equivalent, "mm")
    notes = [say("next_size" if sizing.cold_protection_mm else "cold_unmet")]
    if column and cold.conductivity_w_mk[column - 1] != cold.conductivity_w_mk[column]:
        thinner, needed = basis.sizes_mm[column - 1], float(cold.equivalent_mm[row, column - 1])
        notes.append(say("single_layer", thickness=thinner, needed=needed))
    sheet.work("cold_protection", None, "s_3", given(option.thickness_mm), "mm", *notes)


def cold_protection_steps(section: SizedPipes, sizing: Sizing) -> list[WorkedStep]:
    basis, cold = section.basis, section.grid.cold_protection
    sheet = Sheet(say("part.cold_protection"))
    if basis.section.service == "heating" and basis.is_warm:
        return []
    if cold is None and basis.energy_rule != "guide":
        sheet.state("energy_rule", None, say("by_legal" if basis.legal_rule else "no_energy_rule"))
        return sheet.steps
    if cold is None:
        sheet.state(
            "not_applicable", None, say("not_colder" if basis.section.cooled else "uncooled")
        )
        return sheet.steps
    printed, row = cold_protection_table(), sizing.row
    table_mm = float(cold.table_mm[row])
    place = say(
        "table_place",
        dn=printed.dns[cold.rows[row]],
        difference=basis.difference_k,
        column=printed.differences_k[cold.difference_column],
        hours=basis.section.hours_per_year,
        hours_column=printed.hours[cold.hours_column],
    )
    converted = bool((cold.conductivity_w_mk != cold.reference_w_mk).any())
    if not converted and table_mm == sizing.cold_protection_mm:
        sheet.work("cold_protection", table("2.3.2-1"), "s_3", given(table_mm), "mm", place)
        return sheet.steps
    sheet.work("table_thickness", table("2.3.2-1"), "s_T", given(table_mm), "mm", place)
    _equivalence(sheet, basis, cold, sizing)
    return sheet.steps


def _coefficient(surface: str, diameter: str, emissivity: str, windy: bool) -> str:
    wind = "·(1 + 2.85·{w})^[0.5]" if windy else ""
    convection = f"1.5·(|{{θ_a}} − {{θ_{surface}}}|/{diameter})^[0.25]{wind}"
    return f"{convection} + {terms.radiation(emissivity, f'{{T_{surface}}}')}"


def heat_gain_steps(section: SizedPipes, sizing: Sizing, option: Option) -> list[WorkedStep]:
    basis, gain, cell = section.basis, section.grid.gain, (sizing.row, option.column)
    inputs, windy = basis.section, basis.section.wind_m_s > 0
    surface = apart(option.surface_c, inputs.ambient_c)
    figures = pipe_figures(basis, sizing.outer_diameter_mm, option.thickness_mm) | {
        "θ_s": surface,
        "T_s": terms.kelvin(option.surface_c),
        "T_i": terms.kelvin(inputs.medium_c),
        "ε": given(basis.jacket.energy_emissivity),
        "ε_r": given(BARE_PIPE_EMISSIVITY),
        "w": given(inputs.wind_m_s),
        "wbr": given(basis.bridges.bare_percent),
        "t": given(inputs.hours_per_year),
    }
    part = "part.heat_loss" if basis.is_warm else "part.heat_gain"
    sheet = Sheet(say(part, thickness=option.thickness_mm), figures)
    curve = basis.material.conductivity_for(option.thickness_mm)
    sheet.work(
        "conductivity",
        equations(1, 3),
        f"λ_b = {mean_conductivity(sheet, curve, 'θ_i', 'θ_s')} + {{λ_z}}",
        found(gain.conductivity_w_mk[cell]),
        W_MK,
    )
    outside = "h_a = " + _coefficient("s", "{D}", "{ε}", windy)
    sheet.work("h_energy", equations(4, 7, 9), outside, found(gain.h_w_m2k[cell]), W_M2K)
    sheet.work(
        "resistance",
        equations(10),
        "R = ln({D}/{d})/(2·π·{λ_b}) + 1/(π·{h_a}·{D})",
        found(gain.resistance_mk_w[cell]),
        "m·K/W",
    )
    balance = "θ_s = {θ_a} − ({θ_a} − {θ_i})/({R}·π·{h_a}·{D})"
    sheet.work("surface", say("derived", source=equations(10)), balance, surface, CELSIUS)
    flow = "q = ({θ_a} − {θ_i})/{R}"
    if basis.bridges.bare_percent:
        bare = "h_r = " + _coefficient("i", "{d}", "{ε_r}", windy)
        sheet.work(
            "h_bare", equations(4, 7, 9), bare, found(gain.bare_h_w_m2k[sizing.row, 0]), W_M2K
        )
        bridges = "WBR = ({θ_a} − {θ_i})·π·{h_r}·{d}·{wbr}/100"
        sheet.work("bridges", equations(12), bridges, found(gain.bridges_w_m[sizing.row, 0]), "W/m")
        flow += " + {WBR}"
    outwards = (say("outwards"),) if basis.is_warm else ()
    sheet.work("heat_flow", equations(11), flow, found(option.heat_gain_w_m), "W/m", *outwards)
    yearly, notes = "Q = {q}·{t}/1000", [say("upper_bound")] if basis.energy_is_upper_bound else []
    if inputs.mean_ambient_c is not None:
        note = say(
            "in_mean_air" if option.mean_gain_w_m else "no_mean_flow", mean=inputs.mean_ambient_c
        )
        sheet.work("mean_flow", equations(11), "q_m", found(option.mean_gain_w_m), "W/m", note)
        yearly = "Q = {q_m}·{t}/1000"
    sheet.work("energy", None, yearly, Figure(option.energy_kwh_m, 1), "kWh/(m·a)", *notes)
    return sheet.steps


def moisture_steps(section: SizedPipes, pipe: SizedPipe) -> list[WorkedStep]:
    """The years until the moisture limit, at the thickness that is installed."""
    inputs, option, floor = section.section, pipe.chosen, section.grid.protection
    years = pipe.moisture_limit_years(inputs)
    if option is None or years is None:
        return []
    cell = pipe.sizing.row, option.column
    sheet = Sheet(say("part.moisture", thickness=option.thickness_mm))
    resistance, volume = float(floor.vapour_resistance[cell]), float(floor.volume_dm3_m[cell])
    drop_pa = section.basis.vapour_pressure_pa - float(air.saturation_pressure_pa(inputs.medium_c))
    sheet.figures |= {
        "F": given(inputs.moisture_limit_percent),
        "V": found(volume),
        "r_D": found(resistance),
        "Δp": found(drop_pa),
    }
    equation = f"n = {{F}}·{{V}}·{{r_D}}/({PERCENT_PER_YEAR}·{{Δp}})"
    note = say("years_note", years=inputs.moisture_years)
    sheet.work("sd.years", equations(18, 19), equation, found(years), "a", note)
    return sheet.steps


def _geometric_sum(ratio: str, is_one: bool) -> str:
    return "{n}" if is_one else f"((1 − ({ratio})^[{{n}}])/(1 − {ratio}))"


def _escalation(sheet: Sheet, inputs: Section, factor: float) -> None:
    rise, interest = 1 + inputs.escalation_percent / 100, 1 + inputs.interest_percent / 100
    sheet.figures |= {"v_E": given(rise), "v_z": given(interest)}
    rising = _geometric_sum("{v_E}/{v_z}", math.isclose(rise, interest))
    level = _geometric_sum("1/{v_z}", math.isclose(interest, 1))
    clause = say("formula", number="38")
    sheet.work("escalation", clause, f"f = {rising}/{level}", found(factor), "", say("rates"))


def economics_steps(section: SizedPipes, sizing: Sizing) -> list[WorkedStep]:
    """Worked at the optimum; nothing where there are no prices to compare."""
    inputs, costs = section.section, sizing.economics
    if costs is None:
        return []
    best = costs.optimum
    figures = {
        "n": given(inputs.service_life_years),
        "z": given(inputs.interest_percent),
        "r": given(inputs.maintenance_percent),
        "g": given(inputs.overheads_percent),
        "e": given(inputs.disposal_percent),
        "P": given(best.price_per_m),
        "P_E": given(inputs.energy_price_per_kwh or 0),
        "q": found(best.heat_gain_w_m),
        "t": given(inputs.hours_per_year),
    }
    sheet = Sheet(say("part.economics", thickness=best.thickness_mm), figures)
    capital = "k = (1 + {e}/100)/{n} + ({z} + {r} + {g})/100"
    sheet.work("capital", table("2.2-2"), capital, found(costs.capital_factor), "1/a")
    energy = "K_E = |{q}|·{t}/1000·{P_E}"
    if inputs.escalation_percent:
        _escalation(sheet, inputs, costs.escalation_factor)
        energy += "·{f}"
    sheet.work("insulation_cost", None, "K_D = {P}·{k}", Figure(best.insulation, 2), _YEARLY)
    sheet.work("energy_cost", None, energy, Figure(best.energy, 2), _YEARLY)
    sheet.work("total_cost", None, "K = {K_D} + {K_E}", Figure(best.total, 2), _YEARLY)
    notes: tuple[Message, ...] = (
        say("cheapest", sizes=tuple(cost.thickness_mm for cost in costs.costs)),
        say("adopted" if sizing.economic_mm else "not_adopted"),
    )
    clause = say("clause", number="2.3.4")
    sheet.work("optimum", clause, "s_4", given(best.thickness_mm), "mm", *notes)
    return sheet.steps
