"""One measure: whether it may be built, what it saves and what it costs."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from app.audit import worked
from app.audit.model import Audit, Measure
from app.audit.results import CostPoint, Loss, MeasureResult
from app.audit.sections import covers_fittings, covers_run, section_plan
from app.audit.site import Site
from app.physics import costs
from app.sizing.common.notices import Notice, blocking, info, warning
from app.sizing.methods.heat.case import Layer
from app.sizing.methods.heat.flow import HeatFlow
from app.sizing.section.items.flat import LARGEST_PIPE_MM
from app.sizing.section.items.results import ItemSizing
from app.sizing.section.items.steps import item_thickness_error
from app.sizing.section.pipe_results import Sizing
from app.sizing.section.steps import set_thickness_error, size_entry
from app.text.problems import InputError
from app.text.words import words

_SECTION_NOTICES = (
    "barrier_missing",
    "below_method_range",
    "high_humidity",
    "jacket_not_recommended",
    "sheet_barrier_without_sheet",
)
"""Those of a cold section that bear on the choice of a measure."""


@dataclass(frozen=True)
class Today:
    loss: Loss
    layers: tuple[Layer, ...]
    """What an added layer would lie on."""
    dew_point_c: float | None


def total_cost(audit: Audit, energy: float | None, investment: float | None) -> float | None:
    """Formula 38."""
    if energy is None or investment is None:
        return None
    rising, capital = worked.factors(audit)
    return rising * energy + capital * investment


def _cumulative(
    audit: Audit, before: float | None, after: float | None, investment: float | None
) -> Iterator[CostPoint]:
    if before is None or after is None or investment is None:
        return
    life = audit.service_life_years
    for year in (*range(math.ceil(life)), life):
        factor = costs.cumulative_cost(1, year, audit.escalation_percent)
        yield CostPoint(year, investment + after * factor, before * factor)


def _missing(site: Site, measure: Measure) -> tuple[str, ...]:
    catalog = site.catalog
    absent = {
        "material": measure.material not in catalog.materials,
        "thickness_mm": measure.thickness_mm is None,
        "barrier": site.cold and measure.barrier not in catalog.barriers,
        "jacket": measure.jacket not in catalog.jackets,
    }
    return tuple(name for name, is_absent in absent.items() if is_absent)


def _misfit(site: Site, measure: Measure) -> Notice | None:
    """Why the action makes no sense on this component."""
    component = site.component
    if measure.action != "insulate" and not component.insulated:
        return blocking("measure_nothing_there")
    run = covers_run(component, measure) and site.extent
    if not (run or (covers_fittings(component, measure) and site.fittings_m)):
        return blocking("measure_nothing_bare")
    if measure.action == "add_layer" and (site.surface_diameter_mm or 0) > LARGEST_PIPE_MM:
        return blocking("measure_too_large", largest=LARGEST_PIPE_MM)
    return None


def _floor(site: Site, measure: Measure, thickness_mm: float) -> tuple[float | None, list[Notice]]:
    """Step 2 on the very section that adopting the measure would make."""
    if site.cold and site.rh_percent is None:
        return None, [blocking("measure_needs_humidity")]
    plan = section_plan(site, measure, words())
    sized = size_entry(plan, site.survey.project, site.catalog)
    sizings: list[Sizing | ItemSizing] = [*sized.sizings]
    sizings += (item.sizing for item in sized.items if item.sizing)
    floors = [sizing.protection_mm for sizing in sizings]
    floor_mm = None if None in floors else max(mm or 0 for mm in floors)
    notices = [n for n in sized.notices if site.cold and n.code in _SECTION_NOTICES]
    errors = [set_thickness_error(sized.basis, sizing, thickness_mm) for sizing in sized.sizings]
    errors += [item_thickness_error(sized.basis, i.sizing, thickness_mm) for i in sized.items]
    codes = {error.code: error for error in errors if error}
    if "size_not_sold" in codes:
        notices.append(blocking("measure_refused", cause=codes["size_not_sold"]))
    if floor_mm is None and not sized.basis.is_warm:
        notices.append(blocking("measure_no_floor", thickest=sized.basis.sizes_mm[-1]))
    elif thickness_mm < (floor_mm or 0):
        notices.append(blocking("measure_under_floor", thickness=thickness_mm, floor=floor_mm))
    elif site.cold:
        advised = [sizing.energy_mm or 0 for sizing in sizings]
        if thickness_mm < max(advised):
            notices.append(info("measure_under_step_3", recommended=max(advised)))
    return floor_mm, notices


def _material_notices(site: Site, measure: Measure, flows: list[HeatFlow]) -> Iterator[Notice]:
    material = site.catalog.materials[measure.material]
    too_cold = site.cold and site.bare.case.medium_c < material.min_c
    if too_cold or any(flow.layers[-1].too_hot for flow in flows):
        limits = {"low": material.min_c, "high": material.max_c}
        yield blocking("measure_material_range", material=material.name, **limits)
    if site.cold and material.is_open_to_vapour:
        yield warning("measure_vapour_open", material=material.name)
    if measure.action == "add_layer" and site.cold:
        yield warning("measure_over_cold")
    elif measure.action == "add_layer" and (
        site.component.sign_wet or site.component.surface_moist == "yes"
    ):
        yield warning("measure_over_wet")
    yield from flow_notices(site, flows[0])


def flow_notices(site: Site, flow: HeatFlow) -> Iterator[Notice]:
    """The cool outer face of a warm component is not what a material's lower limit is about."""
    return (n for n in flow.notices if site.cold or n.code != "layer_too_cold")


def _economic_notices(site: Site, watts: float, payback: float | None) -> Iterator[Notice]:
    life = site.survey.audit.service_life_years
    if watts <= 0:
        yield warning("measure_saves_nothing")
    if payback is not None and payback > life:
        yield warning("measure_never_pays", life=life)


def assess_measure(site: Site, today: Today | None, measure: Measure) -> MeasureResult:
    component, missing = site.component, _missing(site, measure)
    if today is None or missing:
        return MeasureResult(component, measure, missing)
    if misfit := _misfit(site, measure):
        return MeasureResult(component, measure, notices=(misfit,))
    try:
        return _assess(site, today, measure, measure.thickness_mm or 0)
    except InputError as error:
        refusal = blocking("measure_refused", cause=error)
        return MeasureResult(component, measure, notices=(refusal,))


def _assess(site: Site, today: Today, measure: Measure, thickness_mm: float) -> MeasureResult:
    component, audit, before = site.component, site.survey.audit, today.loss
    jacket = site.catalog.jackets[measure.jacket]
    if site.cold:
        jacket = jacket.over(site.catalog.barriers[measure.barrier])
    new = Layer(thickness_mm=thickness_mm, material=measure.material)
    run = fittings = None
    if covers_run(component, measure):
        under = today.layers if measure.action == "add_layer" else ()
        run = site.flow((*under, new), jacket.energy_emissivity)
    if covers_fittings(component, measure) and site.fittings_m:
        same = run if measure.action != "add_layer" else None
        fittings = same or site.flow((new,), jacket.energy_emissivity)
    after = site.loss(
        abs(run.flow) if run else before.specific,
        abs((fittings or site.bare).flow),
        run.surface_c if run else before.surface_c,
    )
    saved_w = round(before.watts - after.watts, 6)
    saving = site.tariff.yearly(saved_w, component.hours_per_year or 0)
    payback = costs.payback_years(measure.investment, saving.money)
    total = total_cost(audit, after.yearly.money, measure.investment)

    floor_mm, notices = _floor(site, measure, thickness_mm)
    notices += _material_notices(site, measure, [flow for flow in (run, fittings) if flow])
    drips = today.dew_point_c is not None and site.bare.surface_c < today.dew_point_c
    if site.cold and drips and site.fittings_m and not fittings:
        notices.append(warning("measure_leaves_fittings"))
    notices += _economic_notices(site, saved_w, payback)
    if measure.investment is None:
        notices.append(info("measure_needs_investment"))
    order = ("blocking", "warning", "info")
    return MeasureResult(
        component=component,
        measure=measure,
        after=after,
        saving=saving,
        payback_years=payback,
        total_cost_per_year=total,
        floor_mm=floor_mm,
        cumulative=tuple(
            _cumulative(audit, before.yearly.money, after.yearly.money, measure.investment)
        ),
        notices=tuple(sorted(notices, key=lambda notice: order.index(notice.level))),
        steps=(
            *worked.after_steps(site, run, fittings, after),
            *worked.economy_steps(site, measure, before, after, saving, payback, total),
        ),
    )
