"""What an auditor notes on a walk through a plant.

These models are also the stored form. A new field needs a default, and no field is ever removed.
What is not known yet is None or empty: a survey is filled in over time.
"""

import datetime as dt
from dataclasses import dataclass
from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from app.catalog.catalog import Catalog
from app.catalog.entries import AmbientC, DiameterMm, Emissivity, MediumC, RhPercent, ThicknessMm
from app.sizing.methods.heat.case import FlowLengthM, Orientation, SurchargePercent, WindMS
from app.sizing.model import (
    Count,
    EnergyPrice,
    EscalationPercent,
    HoursPerYear,
    LifeYears,
    Project,
    RatePercent,
    Record,
)
from app.text.fields import Input, Line, Paragraphs, RequiredLine

Answer: TypeAlias = Literal["yes", "no"]
Grade: TypeAlias = Literal["good", "fair", "poor"]
Verdict: TypeAlias = Literal["met", "not_met", "not_applicable"]
ComponentKind: TypeAlias = Literal["pipe", "fitting", "vessel", "boiler", "duct"]
Action: TypeAlias = Literal["insulate", "add_layer", "replace"]

Amount = Annotated[float, Field(ge=0, le=1e10)]
KgPerKwh = Annotated[float, Field(ge=0, le=2)]

CATEGORIES = ("essential", "typical", "conspicuous")
WARNING_SIGNS = ("sign_bare", "sign_damage", "sign_warm_room", "sign_wet", "sign_surface")
DIN_4140 = (
    "din_bridges",
    "din_convection",
    "din_moisture",
    "din_drainage",
    "din_expansion",
    "din_weather",
    "din_touch",
    "din_corrosion",
)


class Audit(Input):
    """What holds for the whole plant."""

    # Operating data, 7.1.
    audit_date: dt.date | None = None
    auditor: Line = ""
    plant_contact: Line = ""
    audit_scope: Paragraphs = ""
    fuel: Line = ""
    fuel_kwh_per_year: Amount | None = None
    fuel_cost_per_year: Amount | None = None
    electricity_kwh_per_year: Amount | None = None
    electricity_cost_per_year: Amount | None = None

    # The plant, 7.2.1.
    processes: Paragraphs = ""
    energy_carriers: Line = ""
    plant_locations: Paragraphs = ""
    plant_impression: Grade | None = None
    plant_notes: Paragraphs = ""

    # Its surroundings, 7.2.2. The climate holds for each component that gives none of its own.
    setting: Literal["indoors", "outdoors", "both"] | None = None
    tidiness: Grade | None = None
    ambient_c: AmbientC | None = None
    highest_ambient_c: AmbientC | None = None
    rh_percent: RhPercent | None = None
    wind_m_s: WindMS = 0
    aggressive_air: Answer | None = None
    sheltered: Answer | None = None
    surroundings_notes: Paragraphs = ""

    # Economic parameters, 7.3.1.
    fuel_price_per_kwh: EnergyPrice | None = None
    boiler_efficiency_percent: float | None = Field(None, ge=10, le=700)
    """Up to a heat pump's."""
    fuel_co2_kg_kwh: KgPerKwh | None = None
    electricity_price_per_kwh: EnergyPrice | None = None
    chiller_cop: float | None = Field(None, ge=0.1, le=50)
    electricity_co2_kg_kwh: KgPerKwh | None = None
    co2_price_per_t: float | None = Field(None, ge=0, le=2000)
    service_life_years: LifeYears = 10
    """The example of table 28."""
    interest_percent: RatePercent = 0
    maintenance_percent: RatePercent = 0
    overheads_percent: RatePercent = 0
    escalation_percent: EscalationPercent = 0


class Component(Record):
    """A pipe or fitting has a diameter and a length; every other kind an area."""

    # First survey, 7.2.3.
    name: RequiredLine
    essential: bool = False
    typical: bool = False
    conspicuous: bool = False
    sign_bare: bool = False
    sign_damage: bool = False
    sign_warm_room: bool = False
    sign_wet: bool = False
    sign_surface: bool = False

    # Its kind, 7.2.4.
    component_kind: ComponentKind = "pipe"
    system: Line = ""
    room: Line = ""
    outdoors: bool = False
    medium: Line = ""
    medium_state: Literal["liquid", "steam", "gas"] | None = None
    medium_c: MediumC | None = None

    # Its condition, 7.2.5.
    insulated: bool = False
    corrosion_protection: Answer | None = None
    insulation_complete: Answer | None = None
    insulation_protected: Answer | None = None
    surface_condition: Grade | None = None
    surface_moist: Answer | None = None
    supports_decoupled: Answer | None = None
    jacket_ventilated: Answer | None = None
    foreign_radiation: Answer | None = None
    local_peaks: Answer | None = None
    differs_from_similar: Answer | None = None

    # Workmanship by DIN 4140, 7.2.6.
    din_bridges: Verdict | None = None
    din_convection: Verdict | None = None
    din_moisture: Verdict | None = None
    din_drainage: Verdict | None = None
    din_expansion: Verdict | None = None
    din_weather: Verdict | None = None
    din_touch: Verdict | None = None
    din_corrosion: Verdict | None = None
    notes: Paragraphs = ""

    # Technical parameters, 7.3.1.
    series: Line = "steel_welded"
    dn: int | None = Field(None, ge=1, le=5000)
    outer_diameter_mm: DiameterMm | None = None
    length_m: float | None = Field(None, ge=0, le=100_000)
    area_m2: float | None = Field(None, ge=0.01, le=100_000)
    orientation: Orientation = "horizontal"
    flow_length_m: FlowLengthM | None = None
    bare_flanges: Count = 0
    bare_valves: Count = 0
    bends: Count = 0
    hangers: Count = 0
    hanger_material: Line = ""
    hangers_percent: SurchargePercent = 0
    hours_per_year: HoursPerYear | None = None
    ambient_c: AmbientC | None = None
    highest_ambient_c: AmbientC | None = None
    rh_percent: RhPercent | None = None
    local_wind_m_s: WindMS | None = None
    bare_emissivity: Emissivity = 0.9
    """Steel with corrosion protection: Kälte-Dämmsystem mit PIR-Dämmschalen, table 5.2-1."""
    material: Line = "own"
    """Of the insulation that is there: a catalogue key, or "own" with `conductivity_w_mk`."""
    conductivity_w_mk: float | None = Field(None, ge=0.005, le=2)
    insulation_form: Line = ""
    thickness_mm: ThicknessMm | None = None
    jacket: Line = "metal_dusty"

    # Measurement, chapter 6. Readings are numbers apart by spaces, semicolons or line ends.
    loss_from: Literal["build_up", "measured"] = "build_up"
    instrument: Literal["contact", "infrared"] | None = None
    steady_operation: Answer | None = None
    readings_along: Paragraphs = ""
    """On a pipe, along its side; on a wall, the rows of the grid."""
    readings_around: Paragraphs = ""

    @property
    def is_pipe(self) -> bool:
        return self.component_kind in ("pipe", "fitting")


class Measure(Record):
    """One variant for its component. Of a component's variants, at most one counts in a sum."""

    action: Action = "insulate"
    """`insulate` covers what is bare: the component, or else its flanges and valves."""
    material: Line = "pir"
    thickness_mm: ThicknessMm | None = None
    barrier: Line = "class_100"
    """Counts on a cold component only."""
    jacket: Line = "non_metal"
    covers_fittings: bool = True
    investment: Amount | None = None
    chosen: bool = False
    notes: Paragraphs = ""


class Photo(Record):
    digest: str = Field(pattern=r"^[0-9a-f]{64}$")
    small_digest: str = Field(pattern=r"^[0-9a-f]{64}$")
    caption: Line = ""


@dataclass(frozen=True)
class Surveyed:
    component: Component
    measures: tuple[Measure, ...] = ()
    photos: tuple[Photo, ...] = ()


@dataclass(frozen=True)
class Survey:
    project: Project
    catalog: Catalog
    audit: Audit
    components: tuple[Surveyed, ...]
