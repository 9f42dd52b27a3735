"""From a survey to losses, savings and a ranking. An unfinished survey raises nothing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from app.audit import worked
from app.audit.measures import Today, assess_measure, flow_notices, total_cost
from app.audit.model import Survey, Surveyed
from app.audit.readings import cautions, explains_a_flow, readings_of
from app.audit.results import Assessment, ComponentResult, Readings, Totals, Yearly, known_sum
from app.audit.savings import Tariff
from app.audit.site import Site
from app.physics import air
from app.physics.costs import payback_years
from app.sizing.common.notices import Notice, info, warning
from app.sizing.common.step import WorkedStep, say
from app.sizing.methods.heat.flow import HeatFlow
from app.sizing.methods.heat.worked import heat_flow_steps
from app.text.problems import InputError
from app.text.words import Message

_FAR_APART = 1.5
"""An assumption: the ratio of measured and calculated loss from which the two disagree."""


@dataclass
class _Findings:
    missing: list[str]
    notices: list[Notice] = field(default_factory=list)
    steps: list[WorkedStep] = field(default_factory=list)


def _readings(site: Site, found: _Findings) -> Readings | None:
    try:
        readings = readings_of(site.component)
    except InputError as error:
        found.notices.append(warning("assess_unusable", cause=error))
        return None
    if readings and site.ambient_c is not None:
        found.notices += cautions(
            site.component, readings, site.ambient_c, site.wind_m_s, site.emissivity
        )
    return readings


def _usable_surface_c(site: Site, readings: Readings | None, found: _Findings) -> float | None:
    """The surface temperature to take the loss from, if it is to be taken from one."""
    medium_c, ambient_c = site.component.medium_c, site.ambient_c
    if site.component.loss_from != "measured":
        return None
    if readings and (
        medium_c is None
        or ambient_c is None
        or explains_a_flow(readings.mean_c, medium_c, ambient_c)
    ):
        return readings.mean_c
    if readings:
        found.notices.append(warning("reading_unusable", mean=readings.mean_c))
    if readings is None or site.missing_for_build_up:
        found.missing.append("readings_along")
    return None


def _build_up(site: Site, found: _Findings) -> HeatFlow | None:
    if found.missing or site.missing_for_build_up:
        return None
    try:
        return site.build_up()
    except InputError as error:
        found.notices.append(warning("assess_unusable", cause=error))
        return None


def _from_readings(
    site: Site, surface_c: float, flow: HeatFlow | None, dew_c: float | None, found: _Findings
) -> Today:
    measured = site.measured(surface_c)
    specific = measured.flow * (1 + site.component.hangers_percent / 100)
    found.steps += worked.measured_steps(site, measured, specific)
    if flow and not 1 / _FAR_APART <= specific / abs(flow.flow) <= _FAR_APART:
        found.notices.append(warning("reading_disagrees", ratio=specific / abs(flow.flow)))
    if not site.component.insulated:
        return Today(site.loss(specific, abs(site.bare.flow), surface_c), (), dew_c)
    layer = site.calibrated(measured)
    conductivity = layer.conductivity.at(surface_c) if layer.conductivity else None
    found.notices.append(info("reading_calibrated", conductivity=conductivity))
    return Today(site.loss(specific, abs(site.bare.flow), surface_c), (layer,), dew_c)


def _from_build_up(site: Site, flow: HeatFlow, dew_c: float | None, found: _Findings) -> Today:
    component = site.component
    found.notices += flow_notices(site, flow)
    found.steps += heat_flow_steps(flow, say("assess.build_up"))
    impaired = (
        component.sign_wet
        or component.sign_damage
        or component.surface_moist == "yes"
        or component.insulation_complete == "no"
    )
    if component.insulated and impaired:
        found.notices.append(warning("assess_impaired"))
    loss = site.loss(abs(flow.flow), abs(site.bare.flow), flow.surface_c)
    return Today(loss, flow.case.layers, dew_c)


def _condensation(
    site: Site, surface_c: float | None, dew_c: float | None, found: _Findings
) -> bool | None:
    medium_c = site.component.medium_c
    if medium_c is None or site.ambient_c is None:
        return None
    if not site.cold:
        return False
    if dew_c is None:
        found.notices.append(warning("assess_needs_humidity"))
        return None
    wet = surface_c is not None and surface_c < dew_c
    if wet:
        found.notices.append(warning("surface_wet", surface=surface_c, dew_point=dew_c, more=""))
    if site.fittings_m and medium_c < dew_c:
        found.notices.append(warning("assess_fittings_wet", dew_point=dew_c))
        return True
    return None if surface_c is None else wet


def assess_component(survey: Survey, surveyed: Surveyed) -> ComponentResult:
    component = surveyed.component
    site = Site(survey, component)
    found = _Findings(list(site.missing()))
    readings = _readings(site, found)
    measured_c = _usable_surface_c(site, readings, found)
    if component.loss_from == "build_up":
        found.missing += site.missing_for_build_up
    dew_c = None
    if site.ambient_c is not None and site.rh_percent is not None:
        dew_c = float(air.dew_point_c(site.ambient_c, site.rh_percent))

    flow, today = _build_up(site, found), None
    if measured_c is not None and not found.missing:
        today = _from_readings(site, measured_c, flow, dew_c, found)
    elif flow:
        today = _from_build_up(site, flow, dew_c, found)
    if today:
        found.steps += worked.today_steps(site, today.loss)
    if component.is_pipe and component.dn and component.outer_diameter_mm:
        found.notices.append(info("assess_diameter_first", diameter=component.outer_diameter_mm))
    surfaces = [readings.mean_c] if readings else []
    surfaces += [today.loss.surface_c] if today else []
    condensation = _condensation(site, min(surfaces, default=None), dew_c, found)
    measures = tuple(assess_measure(site, today, measure) for measure in surveyed.measures)
    if sum(measure.chosen for measure in surveyed.measures) > 1:
        found.notices.append(warning("assess_chosen_twice"))
    return ComponentResult(
        surveyed=surveyed,
        missing=tuple(found.missing),
        readings=readings,
        cold=site.cold,
        outer_diameter_mm=site.diameter_mm,
        today=today.loss if today else None,
        source="build_up" if measured_c is None else "measured",
        calculated_surface_c=flow.surface_c if flow else None,
        dew_point_c=dew_c,
        condensation=condensation,
        total_cost_per_year=total_cost(survey.audit, today.loss.yearly.money, 0) if today else None,
        measures=measures,
        notices=tuple(sorted(found.notices, key=lambda notice: notice.level == "info")),
        steps=tuple(found.steps),
    )


def _summed(terms: Sequence[Yearly]) -> Yearly:
    return Yearly(
        float(sum(term.kwh for term in terms)),
        known_sum(term.bought_kwh for term in terms),
        known_sum(term.money for term in terms),
        known_sum(term.co2_kg for term in terms),
    )


def _audit_notices(survey: Survey, components: Sequence[ComponentResult]) -> Iterator[Notice]:
    for cold in sorted({result.cold for result in components if result.today}):
        tariff = Tariff.of(survey.audit, cold=cold)
        side = "cold" if cold else "heat"
        if tariff.efficiency is None:
            yield warning("assess_no_efficiency", what=Message(f"assessment.efficiency.{side}"))
        if tariff.price_per_kwh is None:
            yield warning("assess_no_price", what=Message(f"assessment.energy.{side}"))
        if tariff.co2_kg_kwh is None:
            level = warning if tariff.co2_price_per_t else info
            yield level("assess_no_factor", what=Message(f"assessment.energy.{side}"))
    if unfinished := sum(result.today is None for result in components):
        yield info("assess_unfinished", n=unfinished)
    if blocked := sum(m.blocked for result in components for m in result.measures):
        yield warning("assess_blocked", n=blocked)


def assess(survey: Survey) -> Assessment:
    components = tuple(assess_component(survey, surveyed) for surveyed in survey.components)
    valid = (m for result in components for m in result.measures if m.valid)
    ranked = tuple(sorted(valid, key=lambda result: result.rank_key))
    counting = {best.measure.id for result in components if (best := result.counted)}
    counted = tuple(result for result in ranked if result.measure.id in counting)
    saving = _summed([result.saving for result in counted if result.saving])
    investment = known_sum(result.investment for result in counted)
    totals = Totals(
        today=_summed([result.today.yearly for result in components if result.today]),
        saving=saving,
        investment=investment,
        payback_years=payback_years(investment, saving.money),
    )
    notices = tuple(_audit_notices(survey, components))
    return Assessment(survey, components, ranked, counted, totals, notices)
