"""The worked steps of a `HeatFlow`. Formula numbers: "Leitfaden für Technische Isolierung"."""

from app.catalog.tables import simplified_bases
from app.physics import air, vdi2055
from app.sizing.common.step import Figure, Sheet, WorkedStep, apart, found, given, say
from app.sizing.common.terms import (
    CELSIUS,
    W_M2K,
    W_MK,
    conductivity_figures,
    magnus,
    saturation_temperature,
)
from app.sizing.methods.heat.case import HeatCase
from app.sizing.methods.heat.flow import HeatFlow, LayerResult
from app.text.words import Message


def formula(*numbers: int) -> Message:
    return say("formula", number=numbers)


def _diameters(sheet: Sheet, result: HeatFlow) -> None:
    """d_0 is the bare pipe's, d_j that over layer j, and D the surface's; all in m."""
    for number, layer in enumerate(result.layers, 1):
        sheet.figures[f"s_{number}"] = given(layer.layer.thickness_mm / 1000)
        if layer.inner_diameter_mm is not None:
            sheet.figures[f"d_{number - 1}"] = given(layer.inner_diameter_mm / 1000)
    if result.surface_diameter_mm is None:
        return
    outer = sheet.figures[f"d_{len(result.layers)}"] = given(result.surface_diameter_mm / 1000)
    terms = "".join(f" + 2·{{s_{number}}}" for number in range(1, len(result.layers) + 1))
    sheet.work("heat.diameter", None, f"D = {{d_0}}{terms}" if terms else "D", outer, "m")


def _free(result: HeatFlow) -> tuple[str, Message]:
    if result.surface_diameter_mm is None or result.case.surface.orientation == "vertical":
        return "1.74·{Δθ}^[1/3]", say("heat.vertical")
    difference_k = abs(result.surface_c - result.case.ambient_c)
    if (result.surface_diameter_mm / 1000) ** 3 * difference_k <= vdi2055.LAMINAR_PIPE_M3K:
        return "1.22·({Δθ}/{D})^[1/4]", say("heat.laminar")
    return "1.21·{Δθ}^[1/3]", say("heat.turbulent")


def _forced(result: HeatFlow) -> tuple[int, str]:
    surface = result.case.surface
    if result.surface_diameter_mm is None:
        if surface.wind_m_s * (surface.flow_length_m or 0) <= vdi2055.LAMINAR_PLATE_M2_S:
            return 16, "3.9·({w}/{l})^[1/2]"
        return 16, "11/{l} + 5.8·({l}·{w} − 8)/({l}·{w})·({w}^[4]/{l})^[1/5]"
    if surface.wind_m_s * (result.surface_diameter_mm / 1000) <= vdi2055.LAMINAR_CROSS_FLOW_M2_S:
        return 15, "0.0081/{D} + 3.14·({w}/{D})^[1/2]"
    return 15, "2·{w} + 3·({w}/{D})^[1/2]"


def _coefficient(sheet: Sheet, result: HeatFlow) -> None:
    surface, h = result.case.surface, result.h
    if surface.method == "fixed":
        sheet.work("heat.h", None, "h_a", given(h.total), W_M2K, say("heat.h_given"))
        return
    difference = found(abs(result.surface_c - result.case.ambient_c))
    sheet.work("heat.difference", None, "Δθ = |{θ_s} − {θ_a}|", difference, "K")
    if surface.method == "simplified":
        upright = result.surface_diameter_mm is None or surface.orientation == "vertical"
        base, slope, number = ("B", 0.09, 9) if upright else ("A", 0.05, 8)
        sheet.figures[base] = given(simplified_bases()[str(surface.finish)][upright])
        equation = f"h_a = {{{base}}} + {slope}·{{Δθ}}"
        sheet.work("heat.h", formula(number), equation, found(h.total), W_M2K)
        return
    sheet.figures |= {
        "ε": given(surface.emissivity or 0),
        "w": given(surface.wind_m_s),
        "l": given(surface.flow_length_m or 0),
    }
    expression, note = _free(result)
    sheet.work("heat.free", formula(14), f"h_f = {expression}", found(h.free or 0), W_M2K, note)
    convection, clause = "{h_f}", formula(12)
    if surface.wind_m_s:
        number, expression = _forced(result)
        forced = found(h.forced or 0)
        sheet.work("heat.forced", formula(number), f"h_w = {expression}", forced, W_M2K)
        convection, clause = "({h_f}^[4] + {h_w}^[4])^[1/4]", formula(12, 17)
    radiation = "h_r = 4·{ε}·5.67·10^[−8]·(({θ_s} + {θ_a})/2 + 273.15)^[3]"
    sheet.work("heat.radiation", formula(13), radiation, found(h.radiation or 0), W_M2K)
    sheet.work("heat.h", clause, f"h_a = {convection} + {{h_r}}", found(h.total), W_M2K)


def _conductivity(sheet: Sheet, result: HeatFlow, number: int, layer: LayerResult) -> None:
    curve, surcharges = layer.curve, result.case.surcharges
    span = say("heat.span", layer=number, inner=layer.inner_c, outer=layer.outer_c)
    notes, expression = [span], "{λ_m}"
    sheet.figures["λ_m"] = found(float(curve.between(layer.inner_c, layer.outer_c)))
    if curve.lambda_0_w_mk is not None:
        sheet.figures |= conductivity_figures(curve)
        sheet.figures["θ_m"] = Figure((layer.inner_c + layer.outer_c) / 2, 2)
        expression = "{λ_0}·exp({b}·{θ_m})"
    elif curve.table or len(curve.polynomial or ()) > 1:
        notes.append(say("heat.integral_mean"))
    if layer.material and curve is layer.material.two_layer_conductivity:
        notes.append(say("heat.two_layers"))
    if surcharges.joints_percent:
        sheet.figures["z_F"] = given(surcharges.joints_percent / 100)
        expression += "·(1 + {z_F})"
    if surcharges.supports_w_mk:
        sheet.figures["λ_z"] = given(surcharges.supports_w_mk)
        expression += " + {λ_z}"
    equation = f"λ_{number}" if expression == "{λ_m}" else f"λ_{number} = {expression}"
    sheet.work("conductivity", None, equation, found(layer.conductivity_w_mk), W_MK, *notes)


def _resistances(sheet: Sheet, result: HeatFlow) -> dict[str, float]:
    """By symbol, from the inside."""
    case, wall, pipe = result.case, result.case.pipe_wall, result.case.geometry == "pipe"
    unit, clause = ("m·K/W", formula(21)) if pipe else ("m²·K/W", formula(22))
    resistances = {}

    def work(title: str, source: Message, symbol: str, expression: str, value: float) -> None:
        resistances[symbol] = value
        sheet.work(f"heat.{title}", source, f"{symbol} = {expression}", found(value), unit)

    bore_mm = (case.outer_diameter_mm or 0) - 2 * (wall.thickness_mm if wall else 0)
    sheet.figures["d_i"] = given(bore_mm / 1000)
    if case.inner_h_w_m2k:
        sheet.figures["h_i"] = given(case.inner_h_w_m2k)
        inner = "1/(π·{d_i}·{h_i})" if pipe else "1 / {h_i}"
        work("r_inner", formula(20), "R_i", inner, result.inner_resistance)
    if wall:
        sheet.figures["s_W"] = given(wall.thickness_mm / 1000)
        sheet.figures["λ_W"] = given(wall.conductivity_w_mk)
        through = "ln({d_0}/{d_i})/(2·π·{λ_W})" if pipe else "{s_W} / {λ_W}"
        work("r_wall", clause, "R_W", through, result.pipe_wall_resistance)
    for j, layer in enumerate(result.layers, 1):
        _conductivity(sheet, result, j, layer)
        through = (
            f"ln({{d_{j}}}/{{d_{j - 1}}})/(2·π·{{λ_{j}}})" if pipe else f"{{s_{j}}} / {{λ_{j}}}"
        )
        work("r_layer", clause, f"R_{j}", through, layer.resistance)
    outer = "1/(π·{D}·{h_a})" if pipe else "1 / {h_a}"
    work("r_outer", formula(20), "R_a", outer, result.outer_resistance)
    if len(resistances) > 1:
        total = found(sum(resistances.values()))
        sheet.work("heat.r_total", formula(20), f"R = {_sum(list(resistances))}", total, unit)
    return resistances


def _sum(symbols: list[str]) -> str:
    return " + ".join(f"{{{symbol}}}" for symbol in symbols)


def _temperatures(sheet: Sheet, result: HeatFlow, resistances: dict[str, float]) -> None:
    """Each face again from the resistances outside it, which proves the iteration."""
    case, symbols = result.case, list(resistances)
    clause = formula(23 if case.geometry == "pipe" else 25)
    for index, symbol in list(enumerate(symbols))[1:]:
        outside = symbols[index:]
        share = sum(resistances[name] for name in outside) / sum(resistances.values())
        value = apart(case.ambient_c + (case.medium_c - case.ambient_c) * share, case.ambient_c)
        terms = _sum(outside) if symbol == "R_a" else f"({_sum(outside)})"
        title, face = {"R_a": ("check", "s"), "R_W": ("wall_face", "W")}.get(
            symbol, ("face", symbol[2:])
        )
        equation = f"θ_{face} = {{θ_a}} + ({{θ_i}} − {{θ_a}})·{terms}/{{R}}"
        notes = [say("heat.face_of", layer=face)] if title == "face" else []
        sheet.work(f"heat.{title}", clause, equation, value, CELSIUS, *notes)


def _dew_point(sheet: Sheet, result: HeatFlow) -> None:
    case = result.case
    if result.dew_point_c is None or case.rh_percent is None:
        return
    a, b = magnus(case.ambient_c < 0)
    sheet.figures["φ"] = given(case.rh_percent / 100)
    pressure = found(float(air.vapour_pressure_pa(case.ambient_c, case.rh_percent)))
    equation = f"p = {{φ}}·{air.PRESSURE_AT_0C_PA}·exp({a}·{{θ_a}}/({b} + {{θ_a}}))"
    sheet.work("vapour_pressure", None, equation, pressure, "Pa")
    over_ice = result.dew_point_c < 0
    equation = f"θ_τ = {saturation_temperature('{p}', over_ice)}"
    title = "frost_point" if over_ice else "dew_point"
    sheet.work(title, None, equation, Figure(result.dew_point_c, 2), CELSIUS)


def heat_flow_steps(result: HeatFlow, part: Message | None = None) -> tuple[WorkedStep, ...]:
    """From the solved surface temperature to the flow and back, under the heading `part`."""
    case = result.case
    sheet = Sheet(
        part or say("heat.part"), {"θ_i": given(case.medium_c), "θ_a": given(case.ambient_c)}
    )
    _diameters(sheet, result)
    alone = not (case.layers or case.pipe_wall or case.inner_h_w_m2k)
    note = say("heat.as_medium" if alone else "heat.iterated")
    sheet.work("heat.surface", None, "θ_s", apart(result.surface_c, case.ambient_c), CELSIUS, note)
    _coefficient(sheet, result)
    resistances = _resistances(sheet, result)
    total = "{R_a}" if alone else "{R}"
    sheet.figures["z_A"] = given(case.surcharges.hangers_percent / 100)
    equation = (
        f"k = (1 + {{z_A}})/{total}" if case.surcharges.hangers_percent else f"k = 1 / {total}"
    )
    unit = transmittance_unit(case)
    sheet.work("heat.k", formula(20), equation, found(result.transmittance), unit)
    flow, unit = found(abs(result.flow)), flow_unit(case)
    sheet.work("heat.flow", formula(19), "q = {k}·|{θ_i} − {θ_a}|", flow, unit)
    _temperatures(sheet, result, resistances)
    _dew_point(sheet, result)
    return tuple(sheet.steps)


def transmittance_unit(case: HeatCase) -> str:
    return W_MK if case.geometry == "pipe" else W_M2K


def flow_unit(case: HeatCase) -> str:
    return "W/m" if case.geometry == "pipe" else "W/m²"
