"""The worked steps of a temperature change, which follow those of the heat flow at its start."""

from app.sizing.common.step import Figure, Sheet, WorkedStep, found, given, say
from app.sizing.common.terms import CELSIUS
from app.sizing.methods.heat.temperature_change import Course
from app.sizing.methods.heat.worked import formula, transmittance_unit
from app.text.words import Message


def change_steps(course: Course, part: Message | None = None) -> tuple[WorkedStep, ...]:
    case, passage = course.case, course.passage
    extent = "L" if case.geometry == "pipe" else "A"
    inputs = {
        "θ_i": case.medium_c,
        "θ_a": case.ambient_c,
        extent: passage.extent,
        "t": passage.hours or 0,
        "m_M": passage.mass,
        "c_M": passage.fluid_kj_kgk,
        "m_B": passage.vessel_kg,
        "c_B": passage.vessel_kj_kgk,
    }
    sheet = Sheet(part or say("heat.change_part"), {k: given(v) for k, v in inputs.items()})
    clause = formula(43 if passage.hours else 42)
    derived = say("derived", source=clause)
    mean = course.mean_transmittance(1)
    sheet.work("heat.k_mean", None, "k_m", found(mean), transmittance_unit(case), say("heat.k_how"))
    sheet.work(
        "heat.capacity" if passage.hours else "heat.capacity_flow",
        clause,
        "C = {m_M}·{c_M}" + (" + {m_B}·{c_B}" if passage.vessel_kg else ""),
        found(passage.capacity),
        "kJ/K" if passage.hours else "kJ/(h·K)",
        say("heat.water" if passage.water else "heat.typed_capacity"),
    )
    equation = f"N = 3.6·{{k_m}}·{{{extent}}}{'·{t}' if passage.hours else ''}/{{C}}"
    sheet.work("heat.exponent", derived, equation, found(mean * passage.exposure), "")
    equation = "Δθ_M = |{θ_i} − {θ_a}|·(1 − exp(−{N}))"
    sheet.work("heat.change", derived, equation, found(course.change_k), "K")
    equation = f"θ_e = {{θ_i}} {'−' if case.medium_c > case.ambient_c else '+'} {{Δθ_M}}"
    decimals = max(found(course.change_k).decimals, 2)
    sheet.figures["Δθ_M"] = Figure(course.change_k, decimals)
    sheet.work("heat.end", None, equation, Figure(course.temperature_c(), 2), CELSIUS)
    return tuple(sheet.steps)
