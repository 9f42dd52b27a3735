"""Fitting a conductivity curve, and sizing with a product that has one."""

import random

import numpy as np
import pytest
from numpy.polynomial import Polynomial

from app.catalog.entries import Conductivity, Material
from app.physics import air, condensation
from app.sizing.calculators.curve import CALCULATOR
from app.sizing.common.curve import mean_conductivity
from app.sizing.common.step import Sheet, given, say
from app.sizing.methods.curves.fit import fit_cubic, fit_notices, read_measurements
from app.sizing.model import Pipe, Section
from app.sizing.section.steps import size_section
from app.text.fields import validated
from app.text.problems import InputError
from app.text.words import words
from tests.sizing.cases import CATALOG, codes
from tests.sizing.test_worked import calculator
from tests.support.catalog import foam
from tests.support.draws import draws

ZEITLER = (0.0352, 8.83956e-5, 1.36971e-7, 2.92531e-10)
CUBIC = {"polynomial": ZEITLER, "from_c": -30, "to_c": 30}
TABLE = {"table": ((-120, 0.019), (-50, 0.026), (-10, 0.024), (10, 0.025), (40, 0.029))}
"""Made up, with the hump of a foam whose cell gas condenses."""
SIDES = ((100, 20), (200, 30), (300, 45), (400, 60), (500, 80), (600, 100))


def product(curve, two_layers=None):
    curves = {"conductivity": curve, "two_layer_conductivity": two_layers}
    return validated(Material, foam().model_dump() | curves)


def size_with(material, **changes):
    fields = {"name": "S", "ambient_c": 20, "rh_percent": 60, "medium_c": -20} | changes
    catalog = CATALOG.model_copy(update={"materials": {"pir": material}})
    return size_section(Section(**fields), [Pipe(dn=50)], catalog, 0)


def measured(coefficients, sides=SIDES):
    area = Polynomial(coefficients).integ()
    return "\n".join(f"{w}; {c}; {(area(w) - area(c)) / (w - c):.15f}" for w, c in sides)


def assert_keyed(steps):
    t, checked = words("de", "DE"), set()
    for step in (step for step in steps if step.expression):
        printed = calculator(step.result.text(t))
        allowed = 10**-step.result.decimals + 0.003 * abs(printed)
        assert abs(calculator(step.numbers(t)) - printed) <= allowed, step.numbers(t)
        checked.add(step.symbol)
    return checked


def test_zeitlers_cubic_is_recovered_where_a_fit_at_the_arithmetic_mean_fails():
    measurements = read_measurements(measured(ZEITLER))
    fit = fit_cubic(measurements)
    assert fit.curve.polynomial == pytest.approx(ZEITLER, rel=1e-6)
    assert fit.curve.range_c == (20, 600)
    assert max(map(abs, fit.residuals_percent)) < 1e-6
    means, values = zip(*((m.mean_c, m.conductivity_w_mk) for m in measurements), strict=True)
    assert Polynomial.fit(means, values, 3)(350) > 1.08 * Polynomial(ZEITLER)(350)


def test_a_narrow_range_far_from_zero_is_fitted_as_well():
    fit = fit_cubic(read_measurements(measured(ZEITLER, [(n + 5, n) for n in range(570, 600, 5)])))
    assert fit.curve.at(590) == pytest.approx(Polynomial(ZEITLER)(590), abs=1e-7)


def test_a_spreadsheet_is_pasted_with_its_heading():
    text = "θ1\tθ2\tλ\r\n20\t−10,5\t0,031\t\r\n\r\n40 °C\t40\t0.036"
    assert read_measurements(text) == [(2, 20, -10.5, 0.031), (4, 40, 40, 0.036)]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("20; 10; 0.03\n30; 10", "Row 2: expected are three values"),
        ("20; 10; 0.03\n30; x; 0.03", "Row 2, column 2"),
        ("20; 10; 35", "Row 1, column 3"),
        ("10; 20; 0.03", "Row 1: the warm side is colder"),
        ("20; 10; 0.03\n" * 102, "At most 100 rows"),
        (measured(ZEITLER, SIDES[:3]), "at least four measurements"),
        (measured(ZEITLER, SIDES[:3] * 2), "do not determine"),
        (measured(ZEITLER, [(100 + n, 100 - n) for n in (10, 30, 50, 70, 90)]), "do not determine"),
        ("20; 20; 0.03\n" * 5, "do not determine"),
    ],
)
def test_bad_measurements_are_refused_with_the_reason(text, said):
    with pytest.raises(InputError) as refusal:
        fit_cubic(read_measurements(text))
    assert refusal.value.field == "measurements"
    assert said in words("en").problem(refusal.value)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (measured((-0.01, 3e-4)), "curve_not_positive"),
        (measured((0.05, -1e-4, 4e-7)), "curve_falls"),
        (measured(ZEITLER, SIDES[:4]), "curve_exact"),
        (measured(ZEITLER), "curve_sensitive"),
        (measured(ZEITLER) + "\n300; 45; 0.07", "curve_scatter"),
        (measured((-0.004, 3e-4)), "curve_no_product"),
    ],
)
def test_a_doubtful_fit_is_flagged(text, code):
    notices = {n.code: n for n in fit_notices(fit_cubic(read_measurements(text)))}
    assert words().value(notices[code].message)


def test_the_example_gives_the_effective_conductivity_of_zeitlers_curve():
    report = CALCULATOR.run(CALCULATOR.model(**CALCULATOR.example), CATALOG)
    area = Polynomial(ZEITLER).integ()
    assert report["effective_w_mk"] == pytest.approx((area(450) - area(40)) / 410, abs=5e-5)
    assert report.notices == ()
    assert assert_keyed(report.steps) == {"λ_int", "r"}


def test_a_pocket_calculator_gives_every_integral_mean():
    rng = random.Random(12)
    for _ in range(150):
        first = rng.choice([-30, 10, 29.999, round(rng.uniform(-200, 200), 2)])
        second = first + rng.choice([0, 0.01, -0.3, 25, 140])
        sheet = Sheet(say("part.climate"), {"x": given(first), "y": given(second)})
        mean_conductivity(sheet, Conductivity(**rng.choice([CUBIC, TABLE])), "x", "y")
        assert "λ_int" in assert_keyed(sheet.steps)


def test_beyond_its_range_a_curve_never_falls():
    rising = Conductivity(table=((0, 0.030), (10, 0.031)))
    assert rising.at(-50) == pytest.approx(0.030)
    assert rising.at(30) == pytest.approx(0.031 * (1 + 0.005 * 20))
    assert rising.between(10, 30) == pytest.approx(0.031 * (1 + 0.005 * 10))
    valley = Conductivity(table=((0, 0.031), (10, 0.030), (20, 0.035)))
    assert (valley.at(-20), valley.at(30)) == pytest.approx((0.033, 0.040))


@pytest.mark.parametrize("known", [(-60, -30), (-10, 0), (30, 60)])
def test_a_curve_known_only_in_part_errs_thick_and_says_so(known):
    whole = size_with(product(CUBIC | {"from_c": -200, "to_c": 100}))
    part = size_with(product(CUBIC | dict(zip(("from_c", "to_c"), known, strict=True))))
    assert "beyond_curve" in codes(part) - codes(whole)
    for careful, true in zip(part.sizings[0].options, whole.sizings[0].options, strict=True):
        assert careful.lowest_medium_c >= true.lowest_medium_c
        assert careful.heat_gain_w_m >= true.heat_gain_w_m


@pytest.mark.parametrize(
    ("curve", "code", "field"),
    [
        ({"polynomial": ZEITLER, "to_c": 30}, "curve_needs_range", "from_c"),
        (CUBIC | {"polynomial": (-0.001, 0, 1e-4)}, "curve_implausible", "polynomial"),
        ({"table": ((0, 0.02), (1, 0.04), (50, 0.05))}, "curve_too_steep", "table"),
        ({"table": ((0, 0.05), (360, 0.07), (375, 0.03))}, "curve_too_steep", "table"),
    ],
)
def test_a_product_with_an_unfit_curve_is_refused(curve, code, field):
    with pytest.raises(InputError, match=code) as refusal:
        product(curve)
    assert refusal.value.field == f"conductivity.{field}"
    assert words().problem(refusal.value)


def random_curve(rng):
    thetas = sorted(rng.sample(range(-200, rng.choice([60, 650])), rng.randint(2, 6)))
    scale, spread = rng.choice([0.01, 0.03, 0.3]), rng.choice([0.1, 0.3, 1])
    values = [scale * np.exp(rng.uniform(-spread, spread)) for _ in thetas]
    if rng.random() < 0.5:
        return {"table": tuple(zip(thetas, values, strict=True))}
    fitted = Polynomial.fit(thetas, values, len(thetas) - 1).convert().coef
    return {"polynomial": tuple(fitted), "from_c": thetas[0], "to_c": thetas[-1]}


def test_every_accepted_curve_has_one_condensation_limit_and_it_is_found():
    rng, accepted = random.Random(2055), 0
    for _ in range(draws(300)):
        try:
            material = product(random_curve(rng))
        except InputError:
            continue
        accepted += 1
        ambient, rh = rng.choice([-40, 20, 60]), rng.choice([1, 30, 60, 95])
        dew, mean = float(air.dew_point_c(ambient, rh)), material.conductivity.between
        thicknesses = np.geomspace(0.001, 0.5, 60)
        limit = condensation.limit(0.06, thicknesses, ambient, dew, mean, 0.9)
        # The balance rises steadily as the medium cools, so its inverse is the one solution.
        thetas = np.linspace(dew, -273.15, 5000)
        balance = (ambient - thetas) * mean(thetas, dew)
        assert np.all(np.diff(balance) > 0)
        outer = 0.06 + 2 * thicknesses
        drop = (ambient - dew) * limit.h_w_m2k * (outer + 0.002) * np.log(outer / 0.06) / 2
        assert limit.medium_c == pytest.approx(np.interp(drop, balance, thetas), abs=0.01)
        medium = rng.choice([-200, 6, ambient, 650])
        sized = size_with(material, ambient_c=ambient, rh_percent=rh, medium_c=medium)
        assert all(np.isfinite(option.heat_gain_w_m) for option in sized.sizings[0].options)
    assert draws(100) < accepted < draws(280)
