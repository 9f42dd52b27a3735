"""The way from the inputs to one pipe's thickness, for a checker with a pocket calculator.

Every result is read from the sizing. Nothing is calculated a second time.
"""

from app.sizing.common.step import Sheet, WorkedStep, given, say
from app.sizing.explanation.energy import (
    cold_protection_steps,
    economics_steps,
    heat_gain_steps,
    moisture_steps,
)
from app.sizing.explanation.floors import SYMBOLS, floor_steps
from app.sizing.explanation.protection import climate_steps, protection_steps
from app.sizing.section.pipe_results import SizedPipe
from app.sizing.section.results import SizedSection

__all__ = ["WorkedStep", "climate_steps", "pipe_steps", "worked_steps"]


def _decision(pipe: SizedPipe) -> list[WorkedStep]:
    sizing = pipe.sizing
    sheet = Sheet(say("part.decision"))
    clause = say("clause", number="2.3.5")
    if pipe.thickness_mm is None:
        sheet.state("thickness", clause, remark=pipe.why)
        return sheet.steps
    demands = {
        "s_2": sizing.protection_mm,
        "s_4" if sizing.economic_mm else "s_3": sizing.energy_mm,
    } | {SYMBOLS[floor.kind]: floor.thickness_mm for floor in sizing.floors}
    sheet.figures |= {symbol: given(mm) for symbol, mm in demands.items() if mm is not None}
    rule = "; ".join(f"{{{symbol}}}" for symbol in sheet.figures)
    equation = f"s = max({rule})" if len(sheet.figures) > 1 else f"s = {rule}"
    thickness = given(pipe.thickness_mm)
    if pipe.governed_by != "planner":
        sheet.work("thickness", clause, equation, thickness, "mm", remark=pipe.why)
        return sheet.steps
    if sizing.thickness_mm is not None:
        sheet.work("recommended", clause, equation, given(sizing.thickness_mm), "mm")
    sheet.work("set_thickness", None, "s", thickness, "mm", remark=pipe.why)
    return sheet.steps


def pipe_steps(section: SizedSection, pipe: SizedPipe) -> tuple[WorkedStep, ...]:
    """Steps 2 to 4, further floors, the decision, and the heat gain at that thickness."""
    sizing = pipe.sizing
    return (
        *protection_steps(section, sizing),
        *cold_protection_steps(section, sizing),
        *economics_steps(section, sizing),
        *floor_steps(section, sizing),
        *_decision(pipe),
        *moisture_steps(section, pipe),
        *(heat_gain_steps(section, sizing, pipe.chosen) if pipe.chosen else ()),
    )


def worked_steps(section: SizedSection, pipe: SizedPipe) -> tuple[WorkedStep, ...]:
    """The whole way, from the dew point on."""
    return (*climate_steps(section.basis), *pipe_steps(section, pipe))
