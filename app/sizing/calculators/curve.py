"""The calculator that fits a conductivity curve to measurements."""

import numpy as np

from app.catalog.catalog import Catalog
from app.catalog.entries import CurveC
from app.sizing.calculators.calculator import Calculator, Group
from app.sizing.calculators.report import Column, Curve, Listing, Output, Plot, Report
from app.sizing.common.curve import coefficient, mean_conductivity
from app.sizing.common.step import Figure, Sheet, WorkedStep, given, say
from app.sizing.common.terms import CELSIUS, W_MK
from app.sizing.methods.curves.fit import Fit, fit_cubic, fit_notices, read_measurements
from app.sizing.methods.curves.validity import beyond_curve
from app.text.fields import Input, Line, Paragraphs
from app.text.words import Message

_COEFFICIENTS = {
    "a0_w_mk": W_MK,
    "a1_w_mk2": "W/(m·K²)",
    "a2_w_mk3": "W/(m·K³)",
    "a3_w_mk4": "W/(m·K⁴)",
}
_COLUMNS = (
    Column("warm_side_c", CELSIUS, 1),
    Column("cold_side_c", CELSIUS, 1),
    Column("measured_w_mk", W_MK, 5),
    Column("fitted_w_mk", W_MK, 5),
    Column("residual_percent", "%", 2),
)
_EXAMPLE = """\
30; 10; 0.0370
100; 20; 0.0412
200; 30; 0.0482
300; 45; 0.0576
400; 60; 0.0696
500; 80; 0.0852
600; 100; 0.1047
600; 500; 0.1744"""
"""Integral means of Zeitler's eq. (12), rounded."""


class CurveInput(Input):
    measurements: Paragraphs
    measured_by: Line = ""
    warm_side_c: CurveC
    cold_side_c: CurveC


def _plots(fit: Fit) -> tuple[Plot, Plot]:
    line = [(float(theta), fit.curve.at(theta)) for theta in np.linspace(*fit.curve.range_c, 61)]
    measured = [(one.mean_c, one.conductivity_w_mk) for one in fit.measurements]
    residuals = [(x, y) for (x, _), y in zip(measured, fit.residuals_percent, strict=True)]
    reach = max(0.5, abs(fit.residuals_percent[fit.worst]))
    return (
        Plot(
            Message("curve.plot"),
            Message("curve.axis.temperature"),
            Message("curve.axis.conductivity"),
            (
                Curve(Message("curve.series.fitted"), line),
                Curve(Message("curve.series.measured"), measured, line=False, markers=True),
            ),
        ),
        Plot(
            Message("curve.plot.residuals"),
            Message("curve.axis.mean"),
            Message("curve.axis.residual"),
            (Curve(Message("curve.series.residuals"), residuals, line=False, markers=True),),
            y_include=(-reach, reach),
        ),
    )


def _mean_sheet(part: Message, fit: Fit, warm_c: float, cold_c: float) -> Sheet:
    sheet = Sheet(part, {"θ_w": given(warm_c), "θ_k": given(cold_c)})
    mean_conductivity(sheet, fit.curve, "θ_w", "θ_k")
    return sheet


def _check(fit: Fit) -> list[WorkedStep]:
    """The measurement that the curve meets least well."""
    one = fit.measurements[fit.worst]
    sheet = _mean_sheet(say("part.curve_check", row=one.row), fit, one.warm_c, one.cold_c)
    sheet.figures |= {
        "λ_M": given(one.conductivity_w_mk),
        "λ_int": Figure(fit.fitted_w_mk[fit.worst], 7),
    }
    residual = Figure(fit.residuals_percent[fit.worst], 2)
    sheet.work("curve_residual", None, "r = 100·({λ_M} − {λ_int})/{λ_M}", residual, "%")
    return sheet.steps


def run(inputs: CurveInput, catalog: Catalog) -> Report:
    fit = fit_cubic(read_measurements(inputs.measurements))
    cold, warm = sorted((inputs.cold_side_c, inputs.warm_side_c))
    curve, notices, steps = fit.curve, list(fit_notices(fit)), _check(fit)
    effective = at_mean = None
    verdict = Message("curve.verdict.none")
    if fit.is_positive:
        effective, at_mean = float(curve.between(warm, cold)), curve.at((warm + cold) / 2)
        verdict = Message("curve.verdict", {"cold": cold, "warm": warm, "n": len(fit.measurements)})
        notices += beyond_curve(cold, warm, curve)
        steps += _mean_sheet(say("part.curve_layer", cold=cold, warm=warm), fit, warm, cold).steps
    rows = zip(fit.measurements, fit.fitted_w_mk, fit.residuals_percent, strict=True)
    return Report(
        outputs=(
            Output("effective_w_mk", effective, W_MK, 4),
            Output("at_mean_w_mk", at_mean, W_MK, 4),
            Output("largest_residual_percent", abs(fit.residuals_percent[fit.worst]), "%", 2),
            Output("curve_from_c", curve.range_c[0], CELSIUS),
            Output("curve_to_c", curve.range_c[1], CELSIUS),
            *(
                Output(name, a, unit, coefficient(a).decimals)
                for (name, unit), a in zip(
                    _COEFFICIENTS.items(), curve.polynomial or (), strict=True
                )
            ),
        ),
        verdict=verdict,
        steps=tuple(steps),
        notices=tuple(notices),
        plots=_plots(fit),
        listings=(Listing("measurements", _COLUMNS, [(*one[1:], *rest) for one, *rest in rows]),),
    )


CALCULATOR = Calculator(
    key="curve",
    order=80,
    model=CurveInput,
    run=run,
    example={"measurements": _EXAMPLE, "warm_side_c": 450, "cold_side_c": 40},
    groups=(
        Group("curve.group.measured", ("measurements", "measured_by")),
        Group("curve.group.layer", ("warm_side_c", "cold_side_c")),
    ),
)
