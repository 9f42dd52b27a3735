"""The survey sheets as data, for the screens and for print.

They follow chapters 6 and 7 of the Leitfaden für Technische Isolierung.
A value of a field with fixed choices reads `option.<field>.<value>`.
"""

from typing import NamedTuple

from app.audit.model import CATEGORIES, DIN_4140, WARNING_SIGNS, Audit, Component, Measure
from app.text.fields import Input, field_spec
from app.text.words import Words


class SurveySheet(NamedTuple):
    key: str
    clause: str
    model: type[Input]
    fields: tuple[str, ...]

    @property
    def title(self) -> str:
        """A message key."""
        return f"audit.sheet.{self.key}"


def _sheet(key: str, clause: str, model: type[Input], *names: str) -> SurveySheet:
    return SurveySheet(key, clause, model, tuple(" ".join(names).split()))


OPERATING = _sheet(
    "operating",
    "7.1",
    Audit,
    "audit_date auditor plant_contact audit_scope fuel fuel_kwh_per_year fuel_cost_per_year",
    "electricity_kwh_per_year electricity_cost_per_year",
)
PLANT = _sheet(
    "plant",
    "7.2.1",
    Audit,
    "processes energy_carriers plant_locations plant_impression plant_notes",
)
SURROUNDINGS = _sheet(
    "surroundings",
    "7.2.2",
    Audit,
    "ambient_c highest_ambient_c rh_percent wind_m_s setting tidiness aggressive_air sheltered "
    "surroundings_notes",
)
ECONOMIC = _sheet(
    "economic",
    "7.3.1",
    Audit,
    "fuel_price_per_kwh boiler_efficiency_percent fuel_co2_kg_kwh",
    "electricity_price_per_kwh chiller_cop electricity_co2_kg_kwh",
    "co2_price_per_t service_life_years escalation_percent",
    "interest_percent maintenance_percent overheads_percent",
)
FIRST_SURVEY = _sheet("first_survey", "7.2.3", Component, "name", *CATEGORIES, *WARNING_SIGNS)
KIND = _sheet(
    "kind", "7.2.4", Component, "component_kind system room outdoors medium medium_c medium_state"
)
CONDITION = _sheet(
    "condition",
    "7.2.5",
    Component,
    "insulated corrosion_protection insulation_complete insulation_protected surface_condition",
    "surface_moist supports_decoupled jacket_ventilated foreign_radiation local_peaks",
    "differs_from_similar",
)
WORKMANSHIP = _sheet("workmanship", "7.2.6", Component, *DIN_4140, "notes")
TECHNICAL = _sheet(
    "technical",
    "7.3.1",
    Component,
    "series dn outer_diameter_mm length_m area_m2 hours_per_year orientation",
    "material conductivity_w_mk thickness_mm jacket insulation_form bare_emissivity",
    "bare_flanges bare_valves bends hangers hanger_material hangers_percent",
    "ambient_c highest_ambient_c rh_percent local_wind_m_s flow_length_m",
)
MEASUREMENT = _sheet(
    "measurement",
    "6.2",
    Component,
    "instrument steady_operation readings_along readings_around loss_from",
)
MEASURE = _sheet(
    "measure",
    "7.3.3",
    Measure,
    "action material thickness_mm investment jacket barrier covers_fittings chosen notes",
)

PLANT_SHEETS = (OPERATING, PLANT, SURROUNDINGS, ECONOMIC)
COMPONENT_SHEETS = (FIRST_SURVEY, KIND, CONDITION, WORKMANSHIP, TECHNICAL, MEASUREMENT)
SHEETS = (*PLANT_SHEETS, *COMPONENT_SHEETS, MEASURE)

# What the end of a field's name does not tell, or tells wrongly; {} is the currency.
_UNITS = {
    "fuel_kwh_per_year": "kWh/a",
    "electricity_kwh_per_year": "kWh/a",
    "fuel_cost_per_year": "{}/a",
    "electricity_cost_per_year": "{}/a",
    "fuel_price_per_kwh": "{}/kWh",
    "electricity_price_per_kwh": "{}/kWh",
    "fuel_co2_kg_kwh": "kg/kWh",
    "electricity_co2_kg_kwh": "kg/kWh",
    "co2_price_per_t": "{}/t",
    "investment": "{}",
    "readings_along": "°C",
    "readings_around": "°C",
}


def field_unit(model: type[Input], name: str, t: Words) -> str:
    return _UNITS.get(name, "").format(t.currency) or field_spec(model, name).unit


def field_label(name: str, t: Words) -> str:
    """The audit's own wording, where a field of that name means something else elsewhere."""
    return t(f"field.audit.{name}" if t.has(f"field.audit.{name}") else f"field.{name}")
