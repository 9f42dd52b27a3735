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
from app.physics.transient import WATER_KJ_KGK
from app.text.countries import CUSTOMS
from app.text.fields import Input, Line, Paragraphs, RequiredLine
from app.text.problems import InputError
from app.text.words import Country, Language

VAT_PERCENT: Mapping[Country, Decimal] = {key: one.vat_percent for key, one in CUSTOMS.items()}
CUSTOM_BARRIER = "custom"
GUIDE_CLEARANCE_MM = 100
"""All round the finished insulation: Dämmungen im Tauwasserbereich, Vorbedingungen."""

Shape: TypeAlias = Literal["rectangular_duct", "round_duct", "vessel", "flat"]
DIMENSIONS: Mapping[Shape, tuple[str, ...]] = {
    "rectangular_duct": ("width_mm", "height_mm", "length_m"),
    "round_duct": ("outer_diameter_mm", "length_m"),
    "vessel": ("outer_diameter_mm", "length_m"),
    "flat": ("area_m2",),
}
SHAPES_WITH: Mapping[str, tuple[Shape, ...]] = {
    name: tuple(shape for shape, names in DIMENSIONS.items() if name in names)
    for name in ("width_mm", "height_mm", "outer_diameter_mm", "length_m", "area_m2")
}
"""Every dimension, in the order of the forms, with the shapes that have it."""

EnergyRule: TypeAlias = Literal["guide", "legal", "none"]
FrostMeasure: TypeAlias = Literal["trace_heating", "drained", "kept_flowing", "antifreeze"]
"""Those of the guide's §2.2.5 that hold for a pipe in air, and a medium that does not freeze."""
Proposable: TypeAlias = Literal[
    "service",
    "medium_c",
    "warm_medium_c",
    "ambient_c",
    "rh_percent",
    "material",
    "barrier",
    "jacket",
]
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
ClearanceMm = Annotated[float, Field(ge=0, le=1000)]
HoursPerYear = Annotated[float, Field(ge=10, le=8784)]
WetHours = Annotated[int, Field(ge=0, le=8760)]
Month = Annotated[int, Field(ge=1, le=12)]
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
    clearance_mm: ClearanceMm = GUIDE_CLEARANCE_MM
    """What stays free round the finished insulation. It changes no thickness."""

    @property
    def vat_rate_percent(self) -> Decimal:
        return VAT_PERCENT[self.country] if self.vat_percent is None else self.vat_percent


_PRICED = ("material", "barrier", "jacket")
PRICED_FIELDS = tuple(f"priced_{one}" for one in _PRICED)
"""The build-up that a section's prices were entered for, once it has another."""


class Section(Record):
    """One medium temperature in one climate and place, with one insulation system."""

    name: RequiredLine
    system: Line = ""
    room: Line = ""
    service: Service | None = None
    """Without one, no country's minimum applies of itself and step 3 is the guide's."""
    proposed: dict[Proposable, bool] = Field(default_factory=dict)
    """The fields that hold Kaltplan's proposal, and follow it until the planner sets them."""

    ambient_c: AmbientC
    rh_percent: RhPercent
    mean_ambient_c: AmbientC | None = None
    """In the hours of operation, for energy and step 4. Without it the design air counts."""
    climate_year: Line = ""
    """A catalogue key. Its hours replace the air, its mean and the hours of operation."""
    compared_year: Line = ""
    """A second year, whose wet hours are shown and decide nothing."""
    wet_hours_allowed: WetHours | None = None
    room_c: AmbientC | None = None
    """The least temperature of a room aired with the year's air. None is that air itself."""
    first_month: Month = 1
    last_month: Month = 12
    outdoor_climate: bool = False
    """Whether the planner has stated that the climate is that of the site outdoors."""
    frost_measure: FrostMeasure | None = None
    medium_c: MediumC
    warm_medium_c: MediumC | None = None
    """A changeover pipe's other temperature."""
    cooled: bool = True
    hours_per_year: HoursPerYear = 8760
    service_life_years: LifeYears = 20
    place: Place = "visible"
    explosive: bool = False
    wind_m_s: float = Field(0, ge=0, le=30)

    material: Line = "pir"
    two_layers: bool = False
    """PIR in two layers at every thickness. Beyond its thickest shell it always is."""
    barrier: Line = "class_100"
    custom_sd_m: SdM = 100
    """The nominal s_d where `barrier` is "custom"."""
    jacket: Line = "non_metal"
    jacket_screwed: bool = True
    protective_layer: bool = True
    supports: Line = "insulating"
    support_spacing_m: float | None = Field(None, ge=0.2, le=20)
    """Counts the insulated supports of the pipes that have no count of their own."""
    bridges: Line = "few"
    moisture_limit_percent: float = Field(3, ge=0.1, le=10)
    moisture_years: LifeYears = 10

    protection_method: ProtectionMethod = "guide"
    surface_rule: SurfaceRule = "by_jacket"
    screw_depth_mm: ScrewDepthMm = 0
    crowded: bool = False
    crowded_h_w_m2k: CrowdedH | None = None
    """These four count in the "elastomer" method only."""

    energy_rule: EnergyRule | None = None
    """None follows service, material and country."""
    legal_rule: Line | None = None
    """A `LegalRule` or the key of an office's table. None is the country's for the service."""
    warm_legal_rule: Line | None = None
    """The same for a changeover pipe's warm season."""
    legal_waiver: Line = ""
    """Why no legal minimum applies. Any text switches it off."""
    warm_legal_waiver: Line = ""
    """The same for the warm season, which an exemption of cooling does not cover."""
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
    priced_jacket: Line = ""
    priced_barrier: Line = ""
    """What the prices were entered for, once the section has changed. No material confirms them."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        mean_c = self.mean_ambient_c
        if mean_c is not None and mean_c > self.ambient_c > self.medium_c:
            raise InputError("mean_above_design", "mean_ambient_c", design=self.ambient_c)
        if (
            self.changes_over
            and self.warm_medium_c is not None
            and self.warm_medium_c <= self.medium_c
        ):
            raise InputError("warm_not_warmer", "warm_medium_c", cold=self.medium_c)
        if self.uses_year and self.protection_method != "guide":
            raise InputError("year_with_other_method", "climate_year")
        return self

    @property
    def uses_year(self) -> bool:
        return bool(self.climate_year) and self.service != "heating"

    @property
    def months(self) -> tuple[int, ...]:
        """Of operation under a climate year. They may run over New Year."""
        count = (self.last_month - self.first_month) % 12 + 1
        return tuple((self.first_month + n - 1) % 12 + 1 for n in range(count))

    @property
    def changes_over(self) -> bool:
        return self.service == "changeover" or (not self.service and self.warm_medium_c is not None)

    @property
    def prices_in_force(self) -> Mapping[str, float]:
        fits = all(getattr(self, f"priced_{one}") in ("", getattr(self, one)) for one in _PRICED)
        return self.prices_per_m if fits or not self.priced_material else {}

    def following(self, before: "Section") -> "Section":
        """This section as an edit of `before`: another build-up inherits no prices."""
        same = all(getattr(self, one) == getattr(before, one) for one in _PRICED)
        if same or not before.prices_in_force:
            return self
        return self.model_copy(update={f"priced_{one}": getattr(before, one) for one in _PRICED})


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
    pumps: Count = 0
    strainers: Count = 0
    vents: Count = 0
    pipe_supports: Count = 0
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


class Acceptance(Record):
    """A planner's word that a warning of the section is known, and why it can stand."""

    code: Line
    cause: Line
    """A digest of what raised the warning. Under another cause it is open again."""
    reason: RequiredLine
    accepted_by: RequiredLine
    accepted_on: dt.date


@dataclass(frozen=True)
class SectionPlan:
    section: Section
    pipes: tuple[Pipe, ...]
    items: tuple[Item, ...] = ()
    acceptances: tuple[Acceptance, ...] = ()


@dataclass(frozen=True)
class Plan:
    """A whole project as entered, with its own copy of the catalogue."""

    project: Project
    catalog: Catalog
    sections: tuple[SectionPlan, ...]
