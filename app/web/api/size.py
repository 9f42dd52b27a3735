"""POST /api/v1/size: the four steps for some pipes in one climate."""

from copy import copy
from typing import TYPE_CHECKING, Any

from fastapi import APIRouter
from pydantic import BaseModel, Field, create_model

from app.catalog.catalog import Catalog, pick
from app.catalog.entries import (
    AmbientC,
    DiameterMm,
    MediumC,
    Place,
    RhPercent,
    SdM,
    Service,
    ThicknessMm,
)
from app.exchange.lists.table import MOST_PIPES
from app.sizing import model
from app.sizing.model import Pipe, Section, price_key
from app.sizing.section.floors.chosen import REQUIREMENT_FIELDS
from app.sizing.section.results import SizedSection
from app.sizing.section.step1_basis import barrier_fields, outer_diameter_mm
from app.sizing.section.steps import size_section
from app.sizing.section.summary import PipeSummary, summarise
from app.text.fields import Input, Line, validated
from app.text.problems import InputError
from app.text.words import Country, words
from app.web.choices import current_catalog
from app.web.visit import CurrentVisit, Visit

router = APIRouter()

USUAL_SD_M = 100.0


class PipeRequest(Input):
    """Either `dn` or `outer_diameter_mm`."""

    dn: int | None = Field(None, ge=1, le=5000)
    outer_diameter_mm: DiameterMm | None = None
    series: Line = "steel_welded"
    length_m: float = Field(0, ge=0, le=100_000)
    vertical: bool = False


class EconomicsRequest(Input):
    prices_per_m: dict[ThicknessMm, model.Price] = Field(
        min_length=1, description="Installed price by thickness in mm, for every pipe."
    )
    energy_price_per_kwh: model.EnergyPrice
    service_life_years: model.LifeYears = 20
    interest_percent: model.RatePercent = 5
    maintenance_percent: model.RatePercent = 0.5
    disposal_percent: model.DisposalPercent = 50
    overheads_percent: model.RatePercent = 0
    escalation_percent: model.EscalationPercent = 0


def _requirement_fields() -> dict[str, Any]:
    """As a section has them, described by their labels and hints."""
    t, fields = words("en"), {}
    for name in REQUIREMENT_FIELDS:
        info = copy(Section.model_fields[name])
        texts = (t(key) for key in (f"field.{name}", f"hint.{name}") if t.has(key))
        info.description = ". ".join(texts)
        fields[name] = (info.annotation, info)
    return fields


if TYPE_CHECKING:
    _Requirements = Input
else:
    _Requirements = create_model("Requirements", __base__=Input, **_requirement_fields())


class SizeRequest(_Requirements):
    ambient_c: AmbientC
    rh_percent: RhPercent
    medium_c: MediumC
    pipes: list[PipeRequest] = Field(min_length=1, max_length=MOST_PIPES)
    material: Line = Field("pir", description="pir, fef, cellular_glass or a catalogue key.")
    nominal_sd_m: SdM | None = Field(
        None, description="Default: 100 for a material that needs a barrier, else none."
    )
    barrier: Line | None = Field(None, description="A catalogue key, in place of nominal_sd_m.")
    two_layers: bool = Field(False, description="PIR in two layers at every thickness.")
    energy_rule: model.EnergyRule = Field(
        "guide", description="Step 3: table 2.3.2-1, the legal minimum alone, or nothing."
    )
    service: Service | None = Field(None, description="With country, brings its legal minimum.")
    country: Country | None = None
    mean_ambient_c: AmbientC | None = Field(None, description="For energy and step 4.")
    frost_measure: model.FrostMeasure | None = Field(None, description="For a pipe outdoors.")
    jacket: Line = Field(
        "non_metal", description="metal_new, metal_dusty, non_metal or a catalogue key."
    )
    hours_per_year: model.HoursPerYear = 8760
    cooled: bool = True
    economics: EconomicsRequest | None = Field(None, description="Passing it adopts step 4.")
    altitude_m: model.AltitudeM = 0
    place: Place = "visible"
    wind_m_s: float = Field(0, ge=0, le=30)
    supports: Line = "insulating"
    bridges: Line = "few"
    jacket_screwed: bool = True
    protective_layer: bool = True
    protection_method: model.ProtectionMethod = Field(
        "guide", description="Step 2; elastomer is Störkmann's, and uses the next four fields."
    )
    surface_rule: model.SurfaceRule = "by_jacket"
    screw_depth_mm: model.ScrewDepthMm = Field(0, description="Under a screwed sheet jacket.")
    crowded: bool = False
    crowded_h_w_m2k: model.CrowdedH | None = None


class SizeResponse(BaseModel):
    dew_point_c: float
    pipes: list[PipeSummary]


def _pipes(body: SizeRequest, catalog: Catalog) -> list[tuple[Pipe, float]]:
    pipes = []
    for index, wanted in enumerate(body.pipes):
        try:
            pipe = validated(Pipe, wanted.model_dump())
            pipes.append((pipe, outer_diameter_mm(pipe, catalog)))
        except InputError as error:
            raise error.at(f"pipes.{index}.{error.field}") from None
    return pipes


def _section(body: SizeRequest, catalog: Catalog, diameters_mm: set[float]) -> Section:
    material = pick(catalog.materials, body.material, "material")
    sd_m = body.nominal_sd_m
    if sd_m is None:
        sd_m = USUAL_SD_M if material.needs_barrier else 0.0
    fields: dict[str, Any] = body.model_dump(include=set(Section.model_fields))
    if body.barrier is None:
        fields |= barrier_fields(sd_m, catalog)
    elif body.nominal_sd_m is not None:
        raise InputError("barrier_twice", "barrier")
    else:
        pick(catalog.barriers, body.barrier, "barrier")
    fields |= {"name": "API", "outdoor_climate": True}
    if fields["warm_medium_c"] is not None and body.service not in (None, "changeover"):
        raise InputError("warm_without_changeover", "warm_medium_c")
    if body.economics:
        prices = body.economics.prices_per_m
        if body.two_layers and material.can_be_doubled:
            material = material.doubled(always=True)
        for thickness in prices.keys() - set(material.sizes_mm):
            field = "economics.prices_per_m"
            raise InputError("size_not_sold", field, thickness=thickness, sizes=material.sizes_mm)
        fields |= body.economics.model_dump() | {
            "economics_adopted": True,
            "prices_per_m": {price_key(d, s): p for d in diameters_mm for s, p in prices.items()},
        }
    return validated(Section, fields)


def sized_request(visit: Visit, body: SizeRequest) -> SizedSection:
    catalog = current_catalog(visit)
    pipes = _pipes(body, catalog)
    section = _section(body, catalog, {diameter for _, diameter in pipes})
    listed = (pipe for pipe, _ in pipes)
    sized = size_section(section, listed, catalog, body.altitude_m, country=body.country)
    for field in (name for requirement in sized.requirements for name in requirement.missing):
        raise InputError("required", field)
    return sized


@router.post("/size", summary="Size cold pipes in the four steps")
def size(visit: CurrentVisit, body: SizeRequest) -> SizeResponse:
    sized = sized_request(visit, body)
    return SizeResponse(
        dew_point_c=round(sized.basis.dew_point_c, 1),
        pipes=[summarise(sized, pipe) for pipe in sized.pipes],
    )
