"""What the elastomer calculator shows: results, worked steps, charts and the sizes sold."""

import math
from collections.abc import Iterator
from dataclasses import replace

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
from app.sizing.common import terms
from app.sizing.common.curve import mean_conductivity
from app.sizing.common.notices import Notice, blocking, info, warning
from app.sizing.common.step import Figure, Sheet, WorkedStep, apart, found, given, say
from app.sizing.common.terms import CELSIUS, W_M2K, W_MK
from app.sizing.explanation.protection import dew_point_steps
from app.sizing.methods.curves.validity import beyond_curve
from app.sizing.methods.elastomer.surface import EXPERIENCE_W_M2K, Rule
from app.sizing.methods.elastomer.thickness import ElastomerCase, tube_notices
from app.sizing.section.checks import HIGHEST_USUAL_RH_PERCENT
from app.text.words import Message

_RULES: tuple[Rule, ...] = ("painted", "galvanised", "aluminium")
_CHART_DIAMETERS_MM = (6, 168)


def _steps(case: ElastomerCase, exact_mm: float) -> list[WorkedStep]:
    steps = dew_point_steps(case.ambient_c, case.rh_percent, say("elastomer.part.climate"))
    curve, source = case.curve, say("elastomer.figure")
    figures = {"θ_a": given(case.ambient_c), "θ_i": given(case.medium_c)}
    sheet = Sheet(say("elastomer.part.balance"), figures | terms.conductivity_figures(curve))
    sheet.figures["θ_τ"] = max(
        (apart(case.dew_point_c, other) for other in (case.ambient_c, case.medium_c)),
        key=lambda figure: figure.decimals,
    )
    if case.round_dew_point:
        sheet.work("elastomer.rounded", None, "θ_τ", given(case.dew_point_c), CELSIUS)
    if not 0 < exact_mm < math.inf:
        return steps + sheet.steps
    lam = found(case.conductivity_w_mk(curve))
    if curve.lambda_0_w_mk is not None and not curve.b_per_k:
        sheet.work("elastomer.conductivity", None, "λ", lam, W_MK)
    else:
        mean = mean_conductivity(sheet, curve, "θ_i", "θ_τ")
        sheet.work("elastomer.conductivity", None, f"λ = {mean}", lam, W_MK)
    outer_m, diameter_m = case.outer_m(exact_mm), (case.diameter_mm or 0) / 1000
    if outer_m:
        sheet.figures |= {"d": given(diameter_m), "D": apart(outer_m, diameter_m, 6)}
    case.outside.work(sheet, "τ", outer_m)
    flat = found(case.flat_mm(curve, float(case.outside.h(outer_m))))
    balance = "1000·{λ}/{h_a}·({θ_τ} − {θ_i})/({θ_a} − {θ_τ})"
    if outer_m:
        sheet.work("elastomer.flat", source, f"s_e = {balance}", flat, "mm")
        outer, note = "D = 2·{s_e}/(1000·ln({D}/{d}))", say("elastomer.iterated")
        sheet.work("elastomer.outer", source, outer, sheet.figures["D"], "m", note)
        balance = "1000·({D} − {d})/2"
    sheet.work("elastomer.exact", source, f"s = {balance}", Figure(exact_mm, 2), "mm")
    if case.screw_depth_mm:
        sheet.figures["t_S"] = given(case.screw_depth_mm)
        required = Figure(exact_mm + case.screw_depth_mm, 2)
        sheet.work("elastomer.screws", None, "s_erf = {s} + {t_S}", required, "mm")
    if sold := case.sold:
        sheet.figures |= {"s_N": given(sold.wall_mm), "Δs": given(sold.wall_mm - sold.least_mm)}
        note = say("elastomer.enough", size=sold.size_mm, required=sold.required_mm)
        sheet.work("elastomer.least", None, "s_u = {s_N} − {Δs}", given(sold.least_mm), "mm", note)
    return steps + sheet.steps


def _notices(case: ElastomerCase, exact_mm: float) -> Iterator[Notice]:
    material = case.material
    if math.isinf(exact_mm):
        yield blocking("elastomer_saturated")
    elif case.sold is None:
        yield blocking("elastomer_none_sold", thickest=material.sizes_mm[-1])
    if not material.min_c <= case.medium_c <= material.max_c:
        low, high = material.min_c, material.max_c
        yield warning("outside_material_range", material=material.name, low=low, high=high)
    if not exact_mm:
        return
    yield from beyond_curve(case.medium_c, case.dew_point_c, case.curve)
    if case.rh_percent > HIGHEST_USUAL_RH_PERCENT:
        yield warning("high_humidity", highest=HIGHEST_USUAL_RH_PERCENT)
    if case.rule in ("galvanised", "aluminium") and not case.screw_depth_mm:
        yield warning("screws_not_allowed_for")
    yield from case.outside.notices
    yield from tube_notices(material, case.diameter_mm or 0)
    yield warning("crowded_run") if case.crowded else info("elastomer_clearance")
    yield info("elastomer_surface_only")


def _humidity_plot(case: ElastomerCase, exact_mm: float) -> Plot:
    low = max(min(50, int(case.rh_percent)), 1)
    high = min(max(90, math.ceil(case.rh_percent)), 99)
    own = Message("elastomer.curve.own")
    cases = [] if case.rule in _RULES and not case.crowded else [(own, case)]
    for rule in _RULES:
        label = Message("elastomer.curve.h", {"h": EXPERIENCE_W_M2K[rule]})
        cases.append((label, replace(case, rule=rule, crowded=False)))
    mark = Message("elastomer.mark", {"mm": exact_mm}), (case.rh_percent, exact_mm)
    return Plot(
        Message("elastomer.plot.humidity"),
        Message("elastomer.axis.humidity"),
        Message("elastomer.axis.thickness"),
        tuple(Curve(label, one.over_humidity(case.curve, low, high)) for label, one in cases),
        marks=(mark,) if case.rh_percent <= high else (),
        y_include=(0,),
    )


def _diameter_plot(case: ElastomerCase, size_mm: float, diameter_mm: float) -> Plot:
    """Störkmann's figures 6 and 7: over which pipes one size holds."""
    low, high = min(_CHART_DIAMETERS_MM[0], diameter_mm), max(_CHART_DIAMETERS_MM[1], diameter_mm)
    diameters = [low * (high / low) ** (n / 24) for n in range(25)]
    needed = [(mm, replace(case, diameter_mm=mm).required_mm(case.curve)) for mm in diameters]
    jumps = {start for start, size, _ in case.material.tubes if size == size_mm}
    corners = {low, high} | {mm - gap for mm in jumps if low < mm <= high for gap in (0, 0.1)}
    offered = [(mm, case.material.least_mm(size_mm, mm)) for mm in sorted(corners)]
    return Plot(
        Message("elastomer.plot.diameter"),
        Message("elastomer.axis.diameter"),
        Message("elastomer.axis.thickness"),
        (
            Curve(Message("elastomer.curve.required"), needed),
            Curve(Message("elastomer.curve.least", {"size": size_mm}), offered),
        ),
    )


def _verdict(case: ElastomerCase, exact_mm: float) -> Message:
    if not exact_mm:
        return Message("elastomer.verdict.dry")
    if case.sold is None:
        return Message("elastomer.verdict.none")
    key = "sold" if case.sold.least_mm == case.sold.size_mm else "tolerance"
    return Message(f"elastomer.verdict.{key}", case.sold._asdict())


def report(case: ElastomerCase) -> Report:
    exact_mm = case.exact_mm(case.curve)
    finite, needed = math.isfinite(exact_mm), 0 < exact_mm < math.inf
    sold = case.sold if needed else None
    outputs = [
        Output("exact_mm", exact_mm if finite else None, "mm", 1),
        Output("sold_mm", sold.size_mm if sold else None, "mm"),
        Output("least_mm", sold.least_mm if sold else None, "mm"),
        Output("dew_point_c", case.dew_point_c, CELSIUS, 1),
        Output(
            "h_w_m2k", float(case.outside.h(case.outer_m(exact_mm))) if needed else None, W_M2K, 1
        ),
        Output("conductivity_w_mk", case.conductivity_w_mk(case.curve), W_MK, 4),
    ]
    if case.screw_depth_mm:
        with_screws = case.required_mm(case.curve) if finite else None
        outputs.insert(0, Output("with_screws_mm", with_screws, "mm", 1))
    plots = [_humidity_plot(case, exact_mm)] if needed else []
    if sold and case.diameter_mm:
        plots.append(_diameter_plot(case, sold.size_mm, case.diameter_mm))
    columns = ("nominal_mm", "tube_mm", "least_mm")
    listing = Listing(
        "elastomer_sizes",
        (*(Column(name, "mm") for name in columns), Column("keeps_dry")),
        [(size.size_mm, size.wall_mm, size.least_mm, size.suffices) for size in case.sizes],
        case.sizes.index(sold) if sold else None,
    )
    strata = (Stratum(Message("elastomer.layer"), sold.wall_mm),) if sold else ()
    return Report(
        outputs=tuple(outputs),
        verdict=_verdict(case, exact_mm),
        steps=tuple(_steps(case, exact_mm)),
        notices=tuple(_notices(case, exact_mm)),
        build_up=BuildUp(case.diameter_mm, strata, case.medium_c) if sold else None,
        plots=tuple(plots),
        listings=(listing,) if needed else (),
    )
