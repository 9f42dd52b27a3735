"""Surveys for the assessment's tests."""

from app.audit.assessment import assess_component
from app.audit.model import Audit, Component, Measure, Survey, Surveyed
from app.catalog.catalog import builtin_catalog
from app.sizing.model import Project

AUDIT = {
    "ambient_c": 20,
    "rh_percent": 60,
    "fuel_price_per_kwh": 0.1,
    "boiler_efficiency_percent": 80,
    "fuel_co2_kg_kwh": 0.2,
    "electricity_price_per_kwh": 0.3,
    "chiller_cop": 3,
    "electricity_co2_kg_kwh": 0.1,
}
WARM = {"name": "Vorlauf", "medium_c": 80, "dn": 200, "length_m": 100, "hours_per_year": 3000}
COLD = WARM | {"name": "Sole", "medium_c": -20, "dn": 50}
OLD = {"insulated": True, "thickness_mm": 30, "conductivity_w_mk": 0.04}
WALL = {"component_kind": "vessel", "area_m2": 10}
WOOL = {"material": "mineral_wool", "thickness_mm": 60, "investment": 4000}


def part(fields, *measures):
    return Surveyed(Component(**fields), tuple(Measure(**measure) for measure in measures))


def survey(*parts, **audit):
    return Survey(Project(name="Werk"), builtin_catalog(), Audit(**AUDIT | audit), parts)


def assessed(fields, *measures, **audit):
    surveyed = part(fields, *measures)
    return assess_component(survey(surveyed, **audit), surveyed)


def codes(result):
    return {notice.code for notice in result.notices}
