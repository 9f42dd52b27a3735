"""The further floors of one diameter, each worked at its own thickness."""

from dataclasses import replace

from app.sizing.common.step import Sheet, WorkedStep, found, given, say
from app.sizing.explanation.energy import heat_gain_steps
from app.sizing.explanation.figures import pipe_figures
from app.sizing.section.floors.chosen import REQUIREMENTS
from app.sizing.section.floors.floor import Cell, Floor
from app.sizing.section.pipe_results import Option, SizedPipes, Sizing

SYMBOLS = {kind.kind: kind.symbol for kind in REQUIREMENTS}


def _sheet(section: SizedPipes, floor: Floor, option: Option) -> Sheet:
    diameter_mm, thickness_mm = floor.bare.outer_diameter_mm, option.thickness_mm
    part = say(
        "floors.part" if not floor.requirement.has_own_inputs else "floors.own_part",
        name=floor.requirement.name,
        thickness=thickness_mm,
    )
    sheet = Sheet(part, pipe_figures(section.basis, diameter_mm, thickness_mm))
    sheet.figures["q"] = found(option.heat_gain_w_m)
    floor.requirement.work(sheet, Cell(floor.bare, option.column, option.heat_gain_w_m))
    return sheet


def _steps(section: SizedPipes, sizing: Sizing, floor: Floor) -> list[WorkedStep]:
    """At the thickest size where none meets it."""
    option = sizing.option(floor.thickness_mm) or sizing.options[-1]
    sheet = _sheet(section, floor, option)
    if floor.requirement.uses_heat_gain:
        gain = (
            step
            for step in heat_gain_steps(section, sizing, option)
            if step.symbol not in ("Q", "q_m")
        )
        sheet.steps[:0] = (replace(step, part=sheet.part) for step in gain)
    notes = [say("floors.required", requirement=floor.text)]
    if floor.thickness_mm is None:
        sheet.state("floor", None, *notes, say("no_floor"))
        return sheet.steps
    if option.column:
        thinner = sizing.options[option.column - 1]
        last = _sheet(section, floor, thinner).steps[-1]
        value = last.result and round(last.result.value, last.result.decimals)
        values = {"thickness": thinner.thickness_mm, "value": value, "unit": last.unit}
        key = "floors.too_thin" if last.unit == "mm" else "floors.thinner"
        notes.append(say(key, symbol=last.symbol, **values))
    else:
        notes.append(say("thinnest"))
    sheet.work("floor", None, SYMBOLS[floor.kind], given(floor.thickness_mm), "mm", *notes)
    return sheet.steps


def deciding_steps(section: SizedPipes, sizing: Sizing, floor: Floor) -> list[WorkedStep]:
    """What the floor follows from: a table's thickness and its equivalent, or the value limited."""
    if floor.requirement.missing:
        return []
    option = sizing.option(floor.thickness_mm) or sizing.options[-1]
    steps = [step for step in _sheet(section, floor, option).steps if step.result]
    tabled = [step for step in steps[:-1] if step.symbol in ("s_T", "s_e")]
    return tabled + [step for step in steps[-1:] if step.symbol != "s_L"]


def floor_steps(section: SizedPipes, sizing: Sizing) -> list[WorkedStep]:
    complete = (floor for floor in sizing.floors if not floor.requirement.missing)
    return [step for floor in complete for step in _steps(section, sizing, floor)]
