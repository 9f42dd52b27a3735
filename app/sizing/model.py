"""What a planner enters: a project, its sections, and their pipes and items.

These models are also the stored form. A new field needs a default, and no field is ever removed.
"""

import datetime as dt
import secrets
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Literal, Self, TypeAlias

from pydantic import Field, StringConstraints, model_validator

from app.catalog.catalog import Catalog
from app.catalog.entries import AmbientC, DiameterMm, MediumC, Place, RhPercent, SdM, ThicknessMm
from app.catalog.legal import LegalRule
from app.physics.transient import WATER_KJ_KGK
from app.text.fields import Input, Line, Paragraphs, RequiredLine
from app.text.problems import InputError
from app.text.words import Country, Language

VAT_PERCENT: Mapping[Country, Decimal] = {
    "CH": Decimal("8.1"),
    "DE": Decimal(19),
    "AT": Decimal(20),
}
CUSTOM_BARRIER = "custom"

Shape: TypeAlias = Literal["rectangular_duct", "round_duct", "vessel", "flat"]
DIMENSIONS: Mapping[Shape, tuple[str, ...]] = {
    "rectangular_duct": ("width_mm", "height_mm", "length_m"),
    "round_duct": ("outer_diameter_mm", "length_m"),
    "vessel": ("outer_diameter_mm", "length_m"),
    "flat": ("area_m2",),
}

ProtectionMethod: TypeAlias = Literal["guide", "elastomer"]
SurfaceRule: TypeAlias = Literal["by_jacket", "painted", "galvanised", "aluminium", "calculated"]

ScrewDepthMm = Annotated[float, Field(ge=0, le=50)]
CrowdedH = Annotated[float, Field(ge=0.5, le=20)]
SurfaceLimitC = Annotated[float, Field(ge=-40, le=200)]
FlowLimitWM = Annotated[float, Field(ge=0.1, le=10_000)]
ChangeLimitK = Annotated[float, Field(ge=0.01, le=500)]
MassFlowKgH = Annotated[float, Field(ge=0.1, le=10_000_000)]
RunLengthM = Annotated[float, Field(ge=0.1, le=100_000)]
CapacityKjKgK = Annotated[float, Field(ge=0.1, le=20)]
Count = Annotated[int, Field(ge=0, le=100_000)]
Price = Annotated[float, Field(ge=0.01, le=100_000)]
PriceKey = Annotated[str, StringConstraints(pattern=r"^\d+(\.\d+)?x\d+(\.\d+)?$")]
AltitudeM = Annotated[float, Field(ge=-100, le=4000)]
HoursPerYear = Annotated[float, Field(ge=10, le=8784)]
LifeYears = Annotated[float, Field(ge=1, le=100)]
EnergyPrice = Annotated[float, Field(ge=0, le=10)]
RatePercent = Annotated[float, Field(ge=0, le=50)]
DisposalPercent = Annotated[float, Field(ge=0, le=200)]
StandstillHours = Annotated[float, Field(ge=0.1, le=8784)]
FrostAirC = Annotated[float, Field(ge=-40, le=-0.1)]
IcePercent = Annotated[float, Field(ge=0, le=100)]
EscalationPercent = Annotated[float, Field(ge=-10, le=30)]


def new_id() -> str:
    return secrets.token_hex(8)


def price_key(outer_diameter_mm: float, thickness_mm: float) -> str:
    return f"{outer_diameter_mm:g}x{thickness_mm:g}"


class Record(Input):
    """Something with an identity of its own."""

    id: str = Field(default_factory=new_id, pattern=r"^[0-9a-f]{16}$")


class Project(Record):
    name: RequiredLine
    number: Line = ""
    client: Paragraphs = ""
    site: Paragraphs = ""
    planner: Paragraphs = ""
    country: Country = "CH"
    language: Language = "de"
    altitude_m: AltitudeM = 0
    vat_percent: Decimal | None = Field(None, ge=0, le=50)
    """None means the country's standard rate."""
    document_date: dt.date | None = None
    """None means the day of printing."""

    @property
    def vat_rate_percent(self) -> Decimal:
        return VAT_PERCENT[self.country] if self.vat_percent is None else self.vat_percent


class Section(Record):
    """One medium temperature in one climate and place, with one insulation system."""

    name: RequiredLine
    system: Line = ""
    room: Line = ""

    ambient_c: AmbientC
    rh_percent: RhPercent
    medium_c: MediumC
    cooled: bool = True
    hours_per_year: HoursPerYear = 8760
    service_life_years: LifeYears = 20
    place: Place = "visible"
    explosive: bool = False
    wind_m_s: float = Field(0, ge=0, le=30)

    material: Line = "pir"
    barrier: Line = "class_100"
    custom_sd_m: SdM = 100
    """The nominal s_d where `barrier` is "custom"."""
    jacket: Line = "non_metal"
    jacket_screwed: bool = True
    protective_layer: bool = True
    supports: Line = "insulating"
    bridges: Line = "few"
    moisture_limit_percent: float = Field(3, ge=0.1, le=10)
    moisture_years: LifeYears = 10

    protection_method: ProtectionMethod = "guide"
    surface_rule: SurfaceRule = "by_jacket"
    screw_depth_mm: ScrewDepthMm = 0
    crowded: bool = False
    crowded_h_w_m2k: CrowdedH | None = None
    """These four count in the "elastomer" method only."""

    legal_rule: LegalRule | None = None
    standstill_hours: StandstillHours | None = None
    frost_air_c: FrostAirC | None = None
    frost_wind_m_s: float = Field(3, ge=0, le=30)
    ice_percent: IcePercent = 25
    surface_limit_c: SurfaceLimitC | None = None
    flow_limit_w_m: FlowLimitWM | None = None
    change_limit_k: ChangeLimitK | None = None
    """Each of these switches a further floor on; see `floors`."""
    run_flow_kg_h: MassFlowKgH | None = None
    run_length_m: RunLengthM | None = None
    run_capacity_kj_kgk: CapacityKjKgK = WATER_KJ_KGK

    bedding_mm: float = Field(1, ge=0, le=10)
    """An assumption: 1 to 1.5 kg/m² of compound at 1.59 g/cm³ make 0.6 to 0.9 mm."""
    barrier_mm: float | None = Field(None, ge=0.01, le=20)
    protective_layer_mm: float | None = Field(None, ge=0.1, le=50)
    jacket_mm: float | None = Field(None, ge=0.01, le=10)

    economics_adopted: bool = False
    energy_price_per_kwh: EnergyPrice | None = None
    interest_percent: RatePercent = 5
    maintenance_percent: RatePercent = 0.5
    disposal_percent: DisposalPercent = 50
    overheads_percent: RatePercent = 0
    escalation_percent: EscalationPercent = 0
    prices_per_m: dict[PriceKey, Price] = Field(default_factory=dict)
    """Installed prices by `price_key`."""
    priced_material: Line = ""
    """The material that the prices were entered for, once the section has changed to another."""

    @property
    def prices_in_force(self) -> Mapping[str, float]:
        return self.prices_per_m if self.priced_material in ("", self.material) else {}

    def following(self, before: "Section") -> "Section":
        """This section as an edit of `before`: a new material does not inherit the old prices."""
        if self.material == before.material or not before.prices_in_force:
            return self
        return self.model_copy(update={"priced_material": before.material})


class Pipe(Record):
    """Its size is the `dn` of its series, or else a free `outer_diameter_mm`."""

    tag: Line = ""
    series: Line = "steel_welded"
    """A catalogue key, or empty for a pipe of no known series."""
    dn: int | None = Field(None, ge=1, le=5000)
    outer_diameter_mm: DiameterMm | None = None
    length_m: float = Field(0, ge=0, le=100_000)
    vertical: bool = False
    bends: Count = 0
    branches: Count = 0
    reducers: Count = 0
    flanges: Count = 0
    valves: Count = 0
    """One count for each of `fittings.KINDS`."""
    set_thickness_mm: ThicknessMm | None = None
    reason: Line = ""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.dn is None and self.outer_diameter_mm is None:
            raise InputError("size_missing", "dn")
        if self.dn is not None and self.outer_diameter_mm is not None:
            raise InputError("size_twice", "outer_diameter_mm")
        if self.set_thickness_mm is not None and not self.reason:
            raise InputError("reason_missing", "reason")
        return self


class Item(Record):
    """A duct, a vessel or a flat surface, by its bare dimensions. It is tendered in m².

    Only the `DIMENSIONS` of its shape count; the others are kept for a change of shape.
    """

    tag: Line = ""
    shape: Shape = "rectangular_duct"
    width_mm: float | None = Field(None, ge=50, le=20_000)
    height_mm: float | None = Field(None, ge=50, le=20_000)
    outer_diameter_mm: float | None = Field(None, ge=50, le=50_000)
    length_m: float | None = Field(None, ge=0.01, le=100_000)
    """A vessel's is taken over its ends."""
    area_m2: float | None = Field(None, ge=0.01, le=100_000)
    count: int = Field(1, ge=1, le=10_000)
    set_thickness_mm: ThicknessMm | None = None
    reason: Line = ""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.set_thickness_mm is not None and not self.reason:
            raise InputError("reason_missing", "reason")
        return self

    @property
    def dimensions(self) -> dict[str, float]:
        """Those of its shape that are given."""
        values = {name: getattr(self, name) for name in DIMENSIONS[self.shape]}
        return {name: value for name, value in values.items() if value is not None}

    @property
    def missing(self) -> tuple[str, ...]:
        return tuple(name for name in DIMENSIONS[self.shape] if getattr(self, name) is None)


@dataclass(frozen=True)
class SectionPlan:
    section: Section
    pipes: tuple[Pipe, ...]
    items: tuple[Item, ...] = ()


@dataclass(frozen=True)
class Plan:
    """A whole project as entered, with its own copy of the catalogue."""

    project: Project
    catalog: Catalog
    sections: tuple[SectionPlan, ...]
