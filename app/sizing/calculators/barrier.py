"""The s_d that a thickness needs, and the years until a system reaches its moisture limit."""

import math
from collections.abc import Iterator
from dataclasses import replace

from pydantic import Field

from app.catalog import tables
from app.catalog.catalog import Catalog, pick
from app.catalog.entries import AmbientC, DiameterMm, Material, MediumC, RhPercent, SdM, ThicknessMm
from app.physics import air
from app.sizing.calculators.calculator import OWN, Calculator, Group, Shelf
from app.sizing.calculators.heat.fields import needed
from app.sizing.calculators.report import (
    BuildUp,
    Column,
    Curve,
    Listing,
    Output,
    Plot,
    Report,
    Stratum,
)
from app.sizing.common.notices import Notice, info, warning
from app.sizing.common.step import say
from app.sizing.explanation.protection import dew_point_steps
from app.sizing.methods.required_barrier import BarrierCase, BarrierModel, barrier_steps
from app.sizing.model import AltitudeM, LifeYears
from app.text.fields import Input, Line
from app.text.words import Message

_GUIDELINE_C = 1, 20
_PLOT_POINTS = 40


class BarrierInput(Input):
    medium_c: MediumC
    ambient_c: AmbientC
    rh_percent: RhPercent
    outer_diameter_mm: DiameterMm
    material: Line = Field("pir", description="A catalogue key.")
    thickness_mm: ThicknessMm
    barrier: Line = Field("class_100", description='A catalogue key, or "own".')
    custom_sd_m: SdM | None = None
    barrier_model: BarrierModel = "section"
    moisture_limit_percent: float = Field(3, ge=0.1, le=10)
    moisture_years: LifeYears = 10
    altitude_m: AltitudeM = 0


def _years(case: BarrierCase, sd_m: float) -> float | None:
    """Rounded down, so that a barrier that falls short never shows the years asked for."""
    return None if case.stays_dry else math.floor(10 * case.years_to_limit(sd_m)) / 10


def _required_m(case: BarrierCase) -> float:
    return math.ceil(10 * case.required_sd_m) / 10


def _barriers(case: BarrierCase, catalog: Catalog, chosen: str) -> Listing:
    keys = sorted(catalog.barriers, key=lambda key: catalog.barriers[key].nominal_sd_m)
    rows = [
        (b.name, b.nominal_sd_m, _years(case, b.nominal_sd_m), b.nominal_sd_m >= case.required_sd_m)
        for b in (catalog.barriers[key] for key in keys)
    ]
    columns = (
        Column("barrier_name"),
        Column("nominal_sd_m", "m"),
        Column("limit_years", "a", 1),
        Column("is_enough"),
    )
    ticked = next((n for n, key in enumerate(keys) if key == chosen and rows[n][-1]), None)
    return Listing("barriers", columns, rows, ticked)


def _plot(case: BarrierCase, material: Material, sd_m: float) -> Plot:
    first = min(material.sizes_mm[0], 0.75 * case.thickness_mm)
    last = max(material.sizes_mm[-1], 1.25 * case.thickness_mm)
    spread = (first * (last / first) ** (i / _PLOT_POINTS) for i in range(_PLOT_POINTS + 1))
    points = [(mm, replace(case, thickness_mm=mm).required_sd_m) for mm in spread]
    here = Message("drawing.mm", {"mm": case.thickness_mm})
    return Plot(
        Message("sd.plot.title"),
        Message("chart.thickness"),
        Message("sd.plot.axis"),
        (
            Curve(Message("sd.plot.required"), points),
            Curve(Message("sd.plot.chosen"), [(first, sd_m), (last, sd_m)]),
        ),
        marks=((here, (case.thickness_mm, case.required_sd_m)),),
        y_include=(0,),
    )


def _notices(
    inputs: BarrierInput, case: BarrierCase, material: Material, sd_m: float
) -> Iterator[Notice]:
    medium_c, (low, high) = inputs.medium_c, _GUIDELINE_C
    if sd_m < case.required_sd_m:
        yield warning("sd_too_low", sd=sd_m, required=_required_m(case))
    elif not sd_m and case.drop_pa and material.needs_barrier:
        yield warning("sd_barrier_anyway")
    if not material.min_c <= medium_c <= material.max_c:
        yield warning("equivalent_material", low=material.min_c, high=material.max_c)
    if case.model == "barrier_alone" and not low <= medium_c <= high:
        yield warning("sd_guideline_range", low=low, high=high)
    elif medium_c < tables.LOWEST_PRINTED_C:
        yield warning("below_method_range", lowest=tables.LOWEST_PRINTED_C)
    if inputs.altitude_m > tables.HIGHEST_PRINTED_ALTITUDE_M:
        yield warning("high_altitude", highest=tables.HIGHEST_PRINTED_ALTITUDE_M)
    if case.drop_pa:
        yield info("sd_moisture_only")


def _verdict(case: BarrierCase, sd_m: float) -> Message:
    if case.stays_dry:
        return Message("sd.verdict.tight" if case.drop_pa else "worked.sd.no_drop")
    values = {
        "limit": case.allowed_percent,
        "years": case.years,
        "sd": sd_m,
        "lasts": _years(case, sd_m),
    }
    return Message("sd.verdict.needed" if case.required_sd_m else "sd.verdict.own", values)


def run(inputs: BarrierInput, catalog: Catalog) -> Report:
    material = pick(catalog.materials, inputs.material, "material")
    if inputs.barrier == OWN:
        sd_m = needed(inputs.custom_sd_m, "custom_sd_m")
    else:
        sd_m = pick(catalog.barriers, inputs.barrier, "barrier").nominal_sd_m
    climate = inputs.ambient_c, inputs.rh_percent
    case = BarrierCase(
        inputs.medium_c,
        float(air.vapour_pressure_pa(*climate)),
        inputs.outer_diameter_mm,
        inputs.thickness_mm,
        material.mu,
        tables.air_permeability_mg_mhpa(inputs.altitude_m),
        inputs.moisture_years,
        inputs.moisture_limit_percent,
        inputs.barrier_model,
    )
    layer = Stratum(Message("choice.plain", {"name": material.name}), inputs.thickness_mm)
    return Report(
        outputs=(
            Output("required_sd_m", _required_m(case), "m", 1),
            Output("limit_years", _years(case, sd_m), "a", 1),
            Output("vapour_drop_pa", case.drop_pa, "Pa", 0),
            Output("dew_point_c", float(air.dew_point_c(*climate)), "°C", 1),
        ),
        verdict=_verdict(case, sd_m),
        steps=(*dew_point_steps(*climate, say("sd.part_air")), *barrier_steps(case, sd_m)),
        notices=tuple(_notices(inputs, case, material, sd_m)),
        build_up=BuildUp(inputs.outer_diameter_mm, (layer,), inputs.medium_c),
        plots=(_plot(case, material, sd_m),) if case.required_sd_m else (),
        listings=() if case.stays_dry else (_barriers(case, catalog, inputs.barrier),),
    )


CALCULATOR = Calculator(
    key="barrier",
    order=40,
    model=BarrierInput,
    run=run,
    example={
        "medium_c": 6,
        "ambient_c": 20,
        "rh_percent": 80,
        "outer_diameter_mm": 60,
        "thickness_mm": 40,
    },
    groups=(
        Group("sd.group.climate", ("medium_c", "ambient_c", "rh_percent", "altitude_m")),
        Group(
            "sd.group.system",
            ("outer_diameter_mm", "thickness_mm", "material", "barrier", "custom_sd_m"),
        ),
        Group("sd.group.limit", ("moisture_limit_percent", "moisture_years", "barrier_model")),
    ),
    when={"custom_sd_m": {"barrier": (OWN,)}},
    shelves={"material": Shelf("materials"), "barrier": Shelf("barriers", (OWN,))},
    topic="sd",
)
