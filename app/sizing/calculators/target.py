"""The thickness for a dry surface, a surface temperature, a heat flow or a temperature change."""

import re
from typing import Annotated, Literal

from pydantic import Field

from app.catalog.catalog import Catalog, pick
from app.physics import air
from app.sizing.calculators.calculator import Calculator, Group, Shelf
from app.sizing.calculators.heat import fields as heat_fields
from app.sizing.calculators.heat import medium_fields
from app.sizing.calculators.heat.fields import needed
from app.sizing.calculators.heat.layer_fields import KINDS_WITH, LayerWMk, layer_of
from app.sizing.calculators.heat.target_report import target_report
from app.sizing.calculators.report import Report
from app.sizing.methods.heat.case import LimitC, ProcessC
from app.sizing.methods.heat.target import THICKEST_MM, Goal, Target, solve
from app.text.fields import Line, Paragraphs
from app.text.numbers import parse_decimal
from app.text.problems import InputError

LargestFlow = Annotated[float, Field(ge=0.01, le=100_000)]

_MOST_SIZES = 40
_INSULATION = {
    "kind": "insulant_kind",
    "material": "material",
    "w_mk": "conductivity_w_mk",
    "curve": "insulant_curve",
    "min_c": "insulant_min_c",
    "max_c": "insulant_max_c",
}
_LIMITS: heat_fields.When = {
    "surface_limit_c": {"goal": ("surface",)},
    "flow_limit_w_m": {"goal": ("flow",), "geometry": ("pipe",)},
    "flow_limit_w_m2": {"goal": ("flow",), "geometry": ("wall",)},
    "change_limit_k": {"goal": ("change",)},
}


class TargetInput(medium_fields.MediumFields, heat_fields.CaseFields):
    goal: Goal
    surface_limit_c: ProcessC | None = None
    flow_limit_w_m: LargestFlow | None = None
    flow_limit_w_m2: LargestFlow | None = None
    change_limit_k: Annotated[float, Field(ge=0.01, le=1000)] | None = None
    insulant_kind: Literal["catalogue", "constant", "curve"] = "catalogue"
    material: Line = "pir"
    conductivity_w_mk: LayerWMk | None = None
    insulant_curve: Paragraphs = ""
    insulant_min_c: LimitC | None = None
    insulant_max_c: LimitC | None = None
    insulant_sizes: Line = ""


def _sizes_mm(fields: TargetInput, catalog: Catalog) -> list[float]:
    if fields.insulant_kind == "catalogue":
        return list(pick(catalog.materials, fields.material, "material").sizes_mm)
    cells = filter(None, re.split(r",\s+|[;\s]+", fields.insulant_sizes))
    try:
        sizes = sorted({float(parse_decimal(cell)) for cell in cells})
    except InputError as error:
        raise error.at("insulant_sizes") from None
    if len(sizes) > _MOST_SIZES or not all(1 <= size <= THICKEST_MM for size in sizes):
        raise InputError("insulant_sizes", "insulant_sizes", most=_MOST_SIZES, high=THICKEST_MM)
    return sizes


def _limit(fields: TargetInput) -> float:
    if fields.goal == "dry":
        return float(air.dew_point_c(fields.ambient_c, needed(fields.rh_percent, "rh_percent")))
    name = next(name for name in _LIMITS if CALCULATOR.counts(name, fields))
    return float(needed(getattr(fields, name), name))


def run(fields: TargetInput, catalog: Catalog) -> Report:
    if fields.goal == "dry":
        # Wind warms a cold surface, and cannot be relied on.
        fields = fields.model_copy(update={"wind_m_s": 0})
    case, sizes_mm = heat_fields.case_of(fields), _sizes_mm(fields, catalog)
    passage = medium_fields.passage_of(fields, case.geometry) if fields.goal == "change" else None
    layer = layer_of(fields, _INSULATION, THICKEST_MM)
    target = Target(case, layer, fields.goal, _limit(fields), catalog, passage)
    with heat_fields.renaming({"layers.0.conductivity": "material"}):
        return target_report(target, solve(target, sizes_mm), sizes_mm)


CALCULATOR: Calculator[TargetInput] = Calculator(
    key="target",
    topic="plant",
    order=20,
    model=TargetInput,
    run=run,
    example={
        "goal": "dry",
        "outer_diameter_mm": 60.3,
        "medium_c": -10,
        "ambient_c": 25,
        "rh_percent": 80,
        "material": "pir",
        "emissivity": 0.15,
    },
    groups=(
        Group("target.group.goal", ("goal", *_LIMITS, *medium_fields.MediumFields.model_fields)),
        heat_fields.OBJECT_GROUP,
        Group("target.group.insulation", (*_INSULATION.values(), "insulant_sizes")),
        heat_fields.SURFACE_GROUP,
        *heat_fields.DETAIL_GROUPS,
    ),
    when={
        **heat_fields.CASE_WHEN,
        **{
            name: heat_fields.CASE_WHEN[name] | {"goal": ("surface", "flow", "change")}
            for name in ("wind_m_s", "flow_length_m")
        },
        **_LIMITS,
        **{name: {"goal": ("change",), **when} for name, when in medium_fields.MEDIUM_WHEN.items()},
        **{
            name: {"insulant_kind": KINDS_WITH[part]}
            for part, name in _INSULATION.items()
            if part != "kind"
        },
        "insulant_sizes": {"insulant_kind": ("constant", "curve")},
    },
    shelves={"material": Shelf("materials")},
    units=medium_fields.MEDIUM_UNITS,
)
