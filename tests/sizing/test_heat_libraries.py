"""Seeded sweeps against ht and PsychroLib. docs/calculators/heat-flow.md has the agreement."""

import math
import random

import ht
import psychrolib
import pytest
from fluids.atmosphere import ATMOSPHERE_1976
from scipy.optimize import brentq

from app.physics.air import dew_point_c
from tests.sizing.test_heat_flow import flow, layer

K = 273.15


def test_conduction_is_that_of_ht():
    # With given coefficients both solve the same equations, so only rounding may differ.
    rng = random.Random(21)
    for _ in range(200):
        bore, wall, wall_k = rng.uniform(10, 800), rng.uniform(1, 12), rng.uniform(0.1, 50)
        medium, air = rng.uniform(-200, 1000), rng.uniform(-40, 60)
        inner, outer = rng.uniform(5, 5000), rng.uniform(2, 40)
        layers = [(rng.uniform(3, 200), rng.uniform(0.02, 0.2)) for _ in range(rng.randint(0, 4))]
        ours = flow(
            outer_diameter_mm=bore + 2 * wall,
            medium_c=medium,
            ambient_c=air,
            layers=[layer(*one) for one in layers],
            surface={"method": "fixed", "h_w_m2k": outer},
            inner_h_w_m2k=inner,
            pipe_wall={"thickness_mm": wall, "conductivity_w_mk": wall_k},
        )
        thicknesses, conductivities = zip((wall, wall_k), *layers, strict=True)
        theirs = ht.cylindrical_heat_transfer(
            medium + K,
            air + K,
            inner,
            outer,
            bore / 1000,
            [s / 1000 for s in thicknesses],
            conductivities,
        )
        assert ours.flow == pytest.approx(theirs["Q"], rel=1e-9)


def ht_coefficient(surface_c, air_c, diameter_m, emissivity, wind_m_s):
    """Churchill and Chu, Churchill and Bernstein, and radiation without linearising."""
    film_k, difference = (surface_c + air_c) / 2 + K, abs(surface_c - air_c)
    k, mu = ATMOSPHERE_1976.thermal_conductivity(film_k), ATMOSPHERE_1976.viscosity(film_k)
    nu, prandtl = mu / ATMOSPHERE_1976.density(film_k, 101325), mu * 1006 / k
    grashof = 9.81 * difference / film_k * diameter_m**3 / nu**2
    free = ht.Nu_horizontal_cylinder_Churchill_Chu(prandtl, grashof)
    reynolds = wind_m_s * diameter_m / nu
    forced = ht.Nu_cylinder_Churchill_Bernstein(reynolds, prandtl) if wind_m_s else 0
    hot, cold = max(surface_c, air_c) + K, min(surface_c, air_c) + K
    radiation = ht.q_rad(emissivity, hot, cold) / difference
    return (free**4 + forced**4) ** 0.25 * k / diameter_m + radiation


def ht_flow(diameter_mm, medium_c, air_c, thickness_mm, conductivity, emissivity, wind_m_s):
    outer_m = (diameter_mm + 2 * thickness_mm) / 1000
    resistance = ht.R_cylinder(diameter_mm / 1000, outer_m, conductivity, 1)

    def leaving(surface_c):
        h = ht_coefficient(surface_c, air_c, outer_m, emissivity, wind_m_s)
        return h * math.pi * outer_m * (surface_c - air_c)

    near_air = air_c + 1e-6 * (medium_c - air_c)
    return leaving(brentq(lambda c: leaving(c) - (medium_c - c) / resistance, near_air, medium_c))


def deviations(wind):
    rng = random.Random(2055)
    for _ in range(300):
        diameter, thickness = rng.uniform(17, 500), rng.uniform(20, 150)
        medium = rng.choice([rng.uniform(-60, 5), rng.uniform(40, 300)])
        air, conductivity = rng.uniform(10, 35), rng.uniform(0.025, 0.06)
        emissivity, wind_m_s = rng.uniform(0.1, 0.95), wind * rng.uniform(0.5, 10)
        ours = flow(
            outer_diameter_mm=diameter,
            medium_c=medium,
            ambient_c=air,
            layers=[layer(thickness, conductivity)],
            surface={"emissivity": emissivity, "wind_m_s": wind_m_s},
        )
        theirs = ht_flow(diameter, medium, air, thickness, conductivity, emissivity, wind_m_s)
        yield ours.flow / theirs - 1


@pytest.mark.parametrize("wind", [False, True])
def test_insulated_pipes_agree_with_hts_correlations(wind):
    # Convection correlations differ by some 20 % among themselves, and the surface holds at most
    # about a quarter of an insulated pipe's resistance: 5 %.
    assert max(map(abs, deviations(wind))) < 0.05


def test_the_dew_point_is_that_of_psychrolib():
    # Down to -30 °C Magnus is within 1 % of Hyland and Wexler's pressure: 0.1 K, to which a dew
    # point is printed. Below, it drifts upwards, which asks for more insulation and never less.
    psychrolib.SetUnitSystem(psychrolib.SI)
    rng = random.Random(610)
    for _ in range(2000):
        air, rh = rng.uniform(-40, 60), rng.uniform(1, 100)
        theirs = psychrolib.GetTDewPointFromRelHum(air, rh / 100)
        deviation = float(dew_point_c(air, rh)) - theirs
        assert abs(deviation) < 0.1 if theirs >= -30 else 0 <= deviation < 0.5
