"""Each equation against a hand calculation or a published example."""

import doctest
import importlib
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import app
from app.physics import air, condensation, costs, curves, diffusion, pipe, surface
from app.physics.arrays import ConvergenceError, fixed_point

PACKAGE = Path(app.__file__).parent
WITH_EXAMPLES = sorted(
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
    for path in PACKAGE.rglob("*.py")
    if ">>> " in path.read_text(encoding="utf-8")
)


def constant(value):
    return lambda first, second: np.asarray(value)


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_the_examples_in_docstrings_run(name):
    result = doctest.testmod(importlib.import_module(name))
    assert result.attempted > 0
    assert result.failed == 0


def test_saturation_temperature_inverts_the_pressure_over_water_and_ice():
    temperatures = np.linspace(-200, 60, 261)
    pressures = air.saturation_pressure_pa(temperatures)
    assert air.saturation_temperature_c(pressures) == approx(temperatures, abs=1e-9)
    assert air.saturation_temperature_c(np.array([0.0, -5.0])).tolist() == [-np.inf, -np.inf]


def test_below_freezing_the_dew_point_is_the_frost_point():
    # Table 5.6-2: 260 Pa at -10 °C over 1228 Pa at 10 °C.
    assert air.dew_point_c(10, 100 * 260 / 1228) == approx(-10, abs=0.05)


def test_wind_raises_convection_by_equation_7():
    # 1.5 · 16^0.25 · (1 + 2.85 · 3)^0.5
    assert surface.convection(1.6, 0.1, 3) == approx(9.271, abs=0.001)


def test_radiation_is_equation_9_and_holds_at_equal_temperatures():
    assert surface.radiation(0.9, 10, 20) == approx(0.9 * 5.67 * (2.9315**4 - 2.8315**4) / 10)
    assert surface.radiation(1, 20, 20) == approx(4 * 5.67e-8 * 293.15**3)


def test_condensation_limit_by_hand():
    # h = 1.125 · (8/0.202)^0.25 + 0.9 · 5.485 = 2.822 + 4.936
    # θ_c = 20 − 8 · 7.758 · 0.202 · ln 2 / (2 · 0.04)
    limit = condensation.limit(0.1, 0.05, 20, 12, constant(0.04), 0.9)
    assert limit.h_w_m2k == approx(7.758, abs=0.002)
    assert limit.medium_c == approx(-88.6, abs=0.1)


def test_condensation_limit_is_never_above_the_dew_point():
    assert condensation.limit(0.1, 0.001, 20, 12, constant(0.04), 0.05).medium_c == 12


def test_moisture_gain_by_hand():
    # r_D = (90/(π · 0.142) + 55 · ln(140/60)/(2π))/0.67 = (201.75 + 7.417)/0.67
    resistance = diffusion.resistance(0.06, 0.04, 100, 55, 0.67)
    assert resistance == approx(312.2, abs=0.05)
    # F = 8.76 · (1404 − 103)/312.2/12.566
    gain = diffusion.moisture_gain_percent(1404, -20, resistance, 12.566, 10)
    assert gain == approx(2.905, abs=0.005)
    assert diffusion.moisture_gain_percent(1404, 15, resistance, 12.566, 10) == 0


def test_at_the_moisture_limit_the_gain_is_the_allowed_one():
    limit = diffusion.limit_c(1404, diffusion.allowed_pressure_drop_pa(200, 12.5, 10, 3))
    assert diffusion.moisture_gain_percent(1404, limit, 200, 12.5, 10) == approx(3)


def test_the_barrier_read_off_the_trade_guidelines_chart():
    # 6 °C in 20 °C / 80 %, 60 mm pipe, 40 mm: 65 m, by the barrier alone and without joints.
    resistance = diffusion.resistance(0.06, 0.04, 65 / diffusion.JOINT_FACTOR, 0, 0.67)
    gain = diffusion.moisture_gain_percent(
        air.vapour_pressure_pa(20, 80), 6, resistance, diffusion.volume_dm3_m(0.06, 0.04), 10
    )
    assert gain == approx(3, abs=0.05)


@pytest.mark.parametrize("medium_c", [-200, -20, 20, 80, 650])
def test_the_heat_through_the_layer_is_the_heat_through_the_surface(medium_c):
    gain = pipe.heat_gain(0.06, 0.04, medium_c, 20, constant(0.03), 0.35, 0)
    through_layer = 2 * np.pi * 0.03 * (gain.surface_c - medium_c) / np.log(140 / 60)
    assert gain.total_w_m == approx(through_layer)
    assert gain.total_w_m == approx(np.pi * 0.14 * gain.h_w_m2k * (20 - gain.surface_c))


def test_thermal_bridges_are_a_share_of_the_bare_pipe():
    # Table 5.4-2 prints h_r = 9.5 for DN 100 at 10 °C: 10 · π · 9.5 · 0.1143 · 5 %.
    gain = pipe.heat_gain(0.1143, 0.04, 10, 20, constant(0.03), 0.35, 5)
    assert gain.bridges_w_m == approx(1.706, abs=0.01)


@pytest.mark.parametrize("diameter_m", [0.004, 0.0603, 5.0])
@pytest.mark.parametrize("conductivity", [0.02, 0.027, 0.052])
def test_an_equivalent_thickness_has_the_same_resistance(diameter_m, conductivity):
    thickness = pipe.equivalent_thickness_m(diameter_m, 0.04, 0.027, conductivity)
    assert pipe.resistance(diameter_m, thickness, conductivity, 10) == approx(
        pipe.resistance(diameter_m, 0.04, 0.027, 10)
    )
    assert np.sign(round(float(thickness) - 0.04, 9)) == np.sign(conductivity - 0.027)


def test_on_a_flat_wall_the_equivalent_thickness_follows_the_conductivity():
    assert pipe.equivalent_thickness_m(1000, 0.04, 0.02, 0.04) == approx(0.08, rel=1e-3)


def test_capital_factor_with_overheads():
    assert costs.capital_factor(10, 4, 1, 2) == approx(0.1 + 0.07)


@pytest.mark.parametrize(
    ("interest", "rise", "expected"),
    [(5, 0, 1), (0, 0, 1), (0, 10, 3.31 / 3), (10, 10, 3 / (1 + 1 / 1.1 + 1 / 1.21))],
)
def test_escalation_over_three_years(interest, rise, expected):
    assert costs.escalation_factor(3, interest, rise) == approx(expected)


def test_an_iteration_that_does_not_settle_raises():
    with pytest.raises(ConvergenceError):
        fixed_point(lambda x: x + 1, 1.0)


def test_an_iteration_that_swings_over_a_jump_raises():
    with pytest.raises(ConvergenceError):
        fixed_point(lambda x: np.where(x > 0, -1.0, 1.0), 1.0)


def test_an_iteration_that_swings_is_damped_element_by_element():
    slopes = np.array([0.5, -1, -3, -12])
    found = fixed_point(lambda x: np.clip(2 + slopes * (x - 2), -50, 50), np.ones(4))
    assert found == approx([2, 2, 2, 2], abs=1e-6)


def test_an_iteration_that_settles_takes_only_plain_steps():
    seen = []
    fixed_point(lambda x: seen.append(float(x)) or x / 2, 1.0, tolerance=0.1)
    assert seen == [1, 0.5, 0.25, 0.125]


@pytest.mark.parametrize("diameter_m", [0.02, 0.06, 0.2])
def test_the_heat_balance_of_a_zigzag_conductivity_closes(diameter_m):
    points = [(0, 0.76), (200, 0.12), (400, 0.76), (600, 0.12), (800, 0.76)]
    gain = pipe.heat_gain(diameter_m, 0.003, 650, 20, partial(curves.table_mean, points), 0.9, 0)
    outer_m, surface_c = diameter_m + 0.006, float(gain.surface_c)
    carried = np.trapezoid(
        np.interp(thetas := np.linspace(surface_c, 650, 20_001), *np.transpose(points)), thetas
    )
    through_layer = 2 * np.pi * carried / np.log(outer_m / diameter_m)
    h = surface.energy_coefficient(surface_c, 20, outer_m, 0.9, 0)
    assert -gain.total_w_m == approx(through_layer)
    assert -gain.total_w_m == approx(np.pi * outer_m * h * (surface_c - 20))
