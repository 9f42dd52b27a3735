"""Hours until resting water freezes, and the thickness for a required standstill."""

from collections.abc import Iterator

import numpy as np
from pydantic import Field

from app.catalog.catalog import Catalog, pick
from app.catalog.entries import AmbientC, DiameterMm, ThicknessMm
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
from app.sizing.methods.frost.standstill import Bore, FrostCase, bore_of, frost_notices, standstill
from app.sizing.methods.frost.thickness import FrostThickness, thickness_for
from app.sizing.methods.frost.worked import frost_steps
from app.sizing.methods.heat.case import PipeWallMm, WindMS
from app.text.fields import Input, Line
from app.text.problems import InputError
from app.text.words import Message

_PLOT_POINTS = 60


class FrostInput(Input):
    water_c: float = Field(ge=0, le=95)
    frost_air_c: AmbientC
    frost_wind_m_s: WindMS = 3
    ice_percent: float = Field(25, ge=0, le=100)
    standstill_hours: float | None = Field(None, ge=0.1, le=8784)
    series: Line = Field("steel_welded", description='A catalogue key, or "own".')
    outer_diameter_mm: DiameterMm
    pipe_wall_mm: PipeWallMm | None = Field(None, description='Of an "own" pipe.')
    steel_pipe: bool = Field(False, description='Of an "own" pipe.')
    material: Line = "pir"
    thickness_mm: ThicknessMm | None = Field(None, description="Else the size for the standstill.")
    jacket: Line = "metal_dusty"
    supports: Line = "insulating"
    bridges: Line = "usual"


def _bore(inputs: FrostInput, catalog: Catalog) -> Bore:
    outer_mm = inputs.outer_diameter_mm
    if inputs.series != OWN:
        return bore_of(outer_mm, pick(catalog.series, inputs.series, "series"))
    inner_mm = outer_mm - 2 * needed(inputs.pipe_wall_mm, "pipe_wall_mm")
    if inner_mm < 1:
        raise InputError("wall_fills_pipe", "pipe_wall_mm")
    return Bore(outer_mm, inner_mm, inputs.steel_pipe)


def _case(inputs: FrostInput, catalog: Catalog) -> FrostCase:
    return FrostCase(
        inputs.water_c,
        inputs.frost_air_c,
        inputs.frost_wind_m_s,
        inputs.ice_percent,
        pick(catalog.materials, inputs.material, "material"),
        pick(catalog.jackets, inputs.jacket, "jacket").energy_emissivity,
        pick(catalog.supports, inputs.supports, "supports").surcharge_w_mk,
        pick(catalog.bridges, inputs.bridges, "bridges").bare_percent,
    )


def _sizes(case: FrostCase, bore: Bore, ticked_mm: float | None, hours: float | None) -> Listing:
    sizes = case.material.sizes_mm
    times = standstill(case, bore, np.array(sizes))
    rows = [
        (mm, zero, ice, *([ice >= hours] if hours else []))
        for mm, zero, ice in zip(sizes, *(one.tolist() for one in times), strict=True)
    ]
    columns = (
        Column("thickness_mm", "mm"),
        Column("to_0c_hours", "h", 1),
        Column("standstill_hours", "h", 1),
        *([Column("is_enough")] if hours else []),
    )
    marked = sizes.index(ticked_mm) if ticked_mm in sizes else None
    return Listing("standstills", columns, rows, marked)


def _plot(case: FrostCase, bore: Bore, shown_mm: float, hours: float | None) -> Plot:
    sizes = case.material.sizes_mm
    first, last = min(sizes[0], shown_mm) / 2, max(sizes[-1], 1.2 * shown_mm)
    spread = np.linspace(first, last, _PLOT_POINTS)
    zero, ice = (
        list(zip(spread.tolist(), one.tolist(), strict=True))
        for one in standstill(case, bore, spread)
    )
    curves = [Curve(Message("frost.plot.ice", {"ice": case.ice_percent}), ice)]
    if case.ice_percent:
        curves.append(Curve(Message("frost.plot.zero"), zero))
    if hours:
        curves.append(Curve(Message("frost.plot.required"), [(first, hours), (last, hours)]))
    here = shown_mm, float(standstill(case, bore, shown_mm).to_ice_h)
    return Plot(
        Message("frost.plot.title"),
        Message("chart.thickness"),
        Message("frost.plot.axis"),
        tuple(curves),
        marks=((Message("drawing.mm", {"mm": shown_mm}), here),),
        y_include=(0,),
    )


def _shortfalls(
    case: FrostCase, bore: Bore, shown_mm: float, found: FrostThickness
) -> Iterator[Notice]:
    if found.sold_mm is None:
        yield warning("standstill_unmet", hours=found.hours, thickest=case.material.sizes_mm[-1])
    elif standstill(case, bore, shown_mm).to_ice_h < found.hours:
        yield warning("frost_too_thin", thickness=shown_mm, hours=found.hours, sold=found.sold_mm)


def _build_up(case: FrostCase, bore: Bore, thickness_mm: float | None) -> BuildUp:
    wall_mm = round((bore.outer_diameter_mm - bore.inner_diameter_mm) / 2, 3)
    strata = [Stratum(Message("frost.wall"), wall_mm, "wall")]
    if thickness_mm:
        strata.append(Stratum(Message("choice.plain", {"name": case.material.name}), thickness_mm))
    return BuildUp(bore.inner_diameter_mm, tuple(strata), case.water_c)


def run(inputs: FrostInput, catalog: Catalog) -> Report:
    case, bore, hours = _case(inputs, catalog), _bore(inputs, catalog), inputs.standstill_hours
    if inputs.thickness_mm is None and hours is None:
        raise InputError("frost_thickness_or_hours", "thickness_mm")
    if not case.freezes:
        return Report(
            outputs=(Output("standstill_hours", None, "h"), Output("to_0c_hours", None, "h")),
            verdict=Message("frost.verdict.never"),
            steps=frost_steps(case, bore, 0),
            notices=tuple(frost_notices(case, bore)),
            build_up=_build_up(case, bore, inputs.thickness_mm),
        )
    found = thickness_for(case, bore, hours) if hours else None
    shown_mm = inputs.thickness_mm or (found and found.sold_mm) or case.material.sizes_mm[-1]
    zero_h, ice_h = map(float, standstill(case, bore, shown_mm))
    outputs = [
        Output("standstill_hours", ice_h, "h", 1),
        Output("to_0c_hours", zero_h, "h", 1),
        Output("loss_at_0c_w_m", -float(case.gain(bore, shown_mm, 0).total_w_m), "W/m", 1),
    ]
    steps, notices = frost_steps(case, bore, shown_mm), [*frost_notices(case, bore)]
    if found:
        sized = [
            Output("sold_mm", found.sold_mm, "mm"),
            Output("exact_mm", found.exact_mm, "mm", 1),
        ]
        outputs = outputs + sized if inputs.thickness_mm else sized + outputs
        steps += found.steps
        notices[:0] = _shortfalls(case, bore, shown_mm, found)
    values = {"thickness": shown_mm, "zero": zero_h, "total": ice_h, "ice": case.ice_percent}
    return Report(
        outputs=tuple(outputs),
        verdict=Message("frost.verdict.ice" if case.ice_percent else "frost.verdict.zero", values),
        steps=steps,
        notices=(*notices, info("frost_delays_only")),
        build_up=_build_up(case, bore, shown_mm),
        plots=(_plot(case, bore, shown_mm, hours),),
        listings=(_sizes(case, bore, found.sold_mm if found else shown_mm, hours),),
    )


CALCULATOR = Calculator(
    key="frost",
    order=50,
    model=FrostInput,
    run=run,
    example={
        "water_c": 10,
        "frost_air_c": -10,
        "standstill_hours": 30,
        "outer_diameter_mm": 60.3,
        "thickness_mm": 60,
    },
    groups=(
        Group(
            "frost.weather",
            ("water_c", "frost_air_c", "frost_wind_m_s", "ice_percent", "standstill_hours"),
        ),
        Group("frost.pipe", ("series", "outer_diameter_mm", "pipe_wall_mm", "steel_pipe")),
        Group("frost.system", ("material", "thickness_mm", "jacket", "supports", "bridges")),
    ),
    when={"pipe_wall_mm": {"series": (OWN,)}, "steel_pipe": {"series": (OWN,)}},
    shelves={
        "series": Shelf("series", (OWN,)),
        "material": Shelf("materials"),
        "jacket": Shelf("jackets"),
        "supports": Shelf("supports"),
        "bridges": Shelf("bridges"),
    },
    topic="frost",
)
