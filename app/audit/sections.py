"""A measure as a section: what step 2 checks, and what is tendered."""

import hashlib
from collections.abc import Iterator

from app.audit.model import Component, Measure
from app.audit.site import Site
from app.sizing.model import Item, Pipe, Section, SectionPlan
from app.sizing.section.step1_basis import barrier_fields
from app.text.words import Words

_ASSUMED_RH_PERCENT = 50
"""A section needs a humidity. On a warm one it changes no result."""
_LONGEST_LINE = 200


def section_id(component: Component) -> str:
    """A component has one section at most, whichever variant it was made from."""
    return hashlib.sha256(f"adopted:{component.id}".encode()).hexdigest()[:16]


def covers_run(component: Component, measure: Measure) -> bool:
    return measure.action != "insulate" or not component.insulated


def covers_fittings(component: Component, measure: Measure) -> bool:
    return measure.covers_fittings or not covers_run(component, measure)


def _pipes(site: Site, measure: Measure, reason: str) -> Iterator[Pipe]:
    component = site.component
    shared = {"tag": component.name, "set_thickness_mm": measure.thickness_mm, "reason": reason}
    bare = shared | {
        "series": component.series if component.series in site.catalog.series else "",
        "dn": None if component.outer_diameter_mm else component.dn,
        "outer_diameter_mm": component.outer_diameter_mm,
    }
    run: dict[str, object] = {}
    if covers_run(component, measure) and site.extent:
        vertical = component.orientation == "vertical"
        run = {"length_m": site.extent, "bends": component.bends, "vertical": vertical}
    fittings: dict[str, object] = {}
    if covers_fittings(component, measure) and site.fittings_m:
        fittings = {"flanges": component.bare_flanges, "valves": component.bare_valves}
    if run and measure.action == "add_layer":
        over_old = {"series": "", "outer_diameter_mm": site.surface_diameter_mm}
        yield Pipe.model_validate({**shared, **over_old, **run})
        run = {}
    if run or fittings:
        yield Pipe.model_validate({**bare, **run, **fittings})


def section_plan(site: Site, measure: Measure, t: Words) -> SectionPlan:
    """An added layer lies on the diameter over the old insulation, which counts for nothing."""
    component, audit = site.component, site.survey.audit
    action = measure.action if covers_run(component, measure) else "fittings"
    ending = t(f"assessment.section.{action}", thickness=measure.thickness_mm)
    reason = t("assessment.reason")
    if site.rh_percent is None:
        reason = t("assessment.reason.humidity_assumed", rh=_ASSUMED_RH_PERCENT)
    barrier = {"barrier": measure.barrier} if site.cold else barrier_fields(0, site.catalog)
    section = Section.model_validate(
        {
            "id": section_id(component),
            "name": f"{component.name[: _LONGEST_LINE - len(ending) - 2]}: {ending}",
            "system": component.system,
            "room": component.room,
            "ambient_c": site.design_ambient_c,
            "rh_percent": site.rh_percent or _ASSUMED_RH_PERCENT,
            "medium_c": component.medium_c,
            "cooled": site.cold,
            "hours_per_year": component.hours_per_year,
            "service_life_years": audit.service_life_years,
            "place": "outdoors" if component.outdoors else "visible",
            "wind_m_s": site.wind_m_s,
            "material": measure.material,
            "jacket": measure.jacket,
            "protective_layer": site.cold,
            **barrier,
        }
    )
    if component.is_pipe:
        return SectionPlan(section, tuple(_pipes(site, measure, reason)))
    item = Item(
        tag=component.name,
        shape="flat",
        area_m2=site.extent,
        set_thickness_mm=measure.thickness_mm,
        reason=reason,
    )
    return SectionPlan(section, (), (item,))


def tender_texts(site: Site, measure: Measure, t: Words) -> dict[str, str]:
    """Fields of the specification; the work on the old insulation is a further service."""
    component, texts = site.component, {}
    if measure.action != "insulate" and site.extent:
        texts["further_services"] = t(
            f"assessment.service.{measure.action}",
            component=component.name,
            thickness=component.thickness_mm,
            extent=site.extent,
            unit="m" if component.is_pipe else "m²",
        )
    if site.catalog.materials[measure.material].is_open_to_vapour:
        texts |= {"fixing": t("spec.fixing.wire"), "closed_cells": t("spec.not_applicable")}
    return texts
