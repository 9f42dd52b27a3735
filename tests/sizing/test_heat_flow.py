"""Expected values: Leitfaden für Technische Isolierung, 5.3, or by hand."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.catalog.catalog import builtin_catalog
from app.sizing.methods.heat.case import HeatCase
from app.sizing.methods.heat.flow import heat_flow
from tests.support.draws import draws

STEAM = {
    "geometry": "pipe",
    "outer_diameter_mm": 219.1,
    "medium_c": 300,
    "ambient_c": 22,
    "layers": [{"thickness_mm": 120, "conductivity": {"polynomial": [0.078]}}],
    "surface": {"method": "vdi2055", "emissivity": 0.13, "orientation": "vertical", "wind_m_s": 0},
}
FIXED = {"method": "fixed", "h_w_m2k": 10}


def flow(**changes):
    return heat_flow(HeatCase.model_validate(STEAM | changes), builtin_catalog())


def layer(thickness_mm, *polynomial, **more):
    return {"thickness_mm": thickness_mm, "conductivity": {"polynomial": polynomial}} | more


def test_the_steam_pipe_of_5_3_8(client):
    # The source stops iterating at 170.36 W/m and 42.86 °C, 0.1 K short of its limit.
    answer = client.post("/api/v1/heat-flow", json=STEAM).json()
    assert answer["heat_flow_w_m"] == pytest.approx(170.30, abs=0.005)
    assert answer["surface_c"] == pytest.approx(42.94, abs=0.005)


def test_the_bare_pipe_of_table_24():
    bare = flow(medium_c=80, layers=[], surface={"emissivity": 0.4, "orientation": "vertical"})
    assert bare.flow == pytest.approx(392.25, abs=0.005)
    assert bare.flow == pytest.approx(392.41, rel=0.001)


def test_the_simplified_example_of_5_3_2():
    surface = {"method": "simplified", "finish": "stainless"}
    result = flow(
        geometry="pipe",
        outer_diameter_mm=60.3,
        medium_c=80,
        ambient_c=20,
        layers=[],
        surface=surface,
    )
    assert result.flow / (math.pi * 0.0603) == pytest.approx(372)
    assert result.notices == ()


def test_a_cold_wall_in_two_layers_with_every_resistance_and_surcharge():
    # 1/k = 1/100 + 0.01/0.5 + 0.048/(0.04·1.1 + 0.004) + 0.052/(0.02·1.1 + 0.004) + 1/10 = 3.13
    result = flow(
        geometry="wall",
        medium_c=-11.3,
        ambient_c=20,
        layers=[layer(48, 0.04, min_c=-10), layer(52, 0.02, min_c=-10)],
        surface=FIXED,
        inner_h_w_m2k=100,
        pipe_wall={"thickness_mm": 10, "conductivity_w_mk": 0.5},
        surcharges={"joints_percent": 10, "supports_w_mk": 0.004, "hangers_percent": 15},
    )
    assert result.flow == pytest.approx(-11.5)
    assert [layer.inner_c for layer in result.layers] + [result.surface_c] == pytest.approx(
        [-11, -1, 19]
    )
    assert [(n.code, n.values["layer"]) for n in result.notices] == [("layer_too_cold", 1)]


def test_a_curve_counts_by_its_integral_mean():
    # From 30 to 330 °C, 0.03 + 1e-6·θ² has the mean 0.0699; 209.7 mm pass 100 W/m², as h·10 K does.
    result = flow(
        geometry="wall",
        medium_c=330,
        ambient_c=20,
        layers=[layer(209.7, 0.03, 0, 1e-6)],
        surface=FIXED,
    )
    assert (result.flow, result.surface_c) == pytest.approx((100, 30))


@pytest.mark.parametrize(
    ("changes", "forced"),
    [
        ({"outer_diameter_mm": 250, "wind": 4}, 2 * 4 + 3 * 4),
        ({"outer_diameter_mm": 10, "wind": 0.25}, 0.81 + 3.14 * 5),
        ({"geometry": "wall", "wind": 4}, 3.9 * 2),
        ({"geometry": "wall", "wind": 16}, 11 + 5.8 * 0.5 * 2**3.2),
    ],
)
def test_wind(changes, forced):
    surface = {"emissivity": 0.9, "wind_m_s": changes["wind"], "flow_length_m": 1}
    case = {key: value for key, value in changes.items() if key != "wind"}
    assert flow(**case, layers=[], surface=surface).h.forced == pytest.approx(forced)


@pytest.mark.parametrize(
    ("changes", "where"),
    [
        ({"layers": [layer(50, 0.03, -0.001)]}, ["layers", 0, "conductivity"]),
        ({"layers": [{"thickness_mm": 50, "material": "cork"}]}, ["layers", 0, "material"]),
        ({"layers": [layer(-5, 0.03)]}, ["layers", 0, "thickness_mm"]),
        ({"outer_diameter_mm": None}, ["outer_diameter_mm"]),
        ({"surface": {"method": "fixed"}}, ["surface", "h_w_m2k"]),
    ],
)
def test_bad_input_names_its_field(client, changes, where):
    answer = client.post("/api/v1/heat-flow", json=STEAM | changes)
    assert (answer.status_code, answer.json()["detail"][0]["loc"]) == (422, ["body", *where])


LAYERS = st.builds(
    layer, st.floats(0.01, 2000), st.floats(0.005, 50), st.just(0), st.floats(0, 1e-5)
) | st.fixed_dictionaries(
    {
        "thickness_mm": st.floats(0.01, 2000),
        "material": st.sampled_from(["pir", "fef", "cellular_glass"]),
    }
)


@settings(derandomize=True, max_examples=draws(250), deadline=None)
@given(
    geometry=st.sampled_from(["pipe", "wall"]),
    outer_diameter_mm=st.floats(4, 5000),
    medium_c=st.floats(-200, 1000) | st.just(20),
    ambient_c=st.floats(-40, 60) | st.just(20),
    layers=st.lists(LAYERS, max_size=3),
    emissivity=st.floats(0.01, 1),
    wind_m_s=st.floats(0, 30) | st.just(0),
)
def test_the_balance_closes_everywhere(emissivity, wind_m_s, **case):
    result = flow(
        **case, surface={"emissivity": emissivity, "wind_m_s": wind_m_s, "flow_length_m": 3}
    )
    rise = result.flow * result.outer_resistance
    # The horizontal pipe's coefficient jumps by 1 % where its flow turns turbulent.
    assert result.surface_c - case["ambient_c"] == pytest.approx(rise, rel=0.01, abs=1e-6)
    for solved in result.layers:
        drop = result.flow * solved.resistance
        assert solved.inner_c - solved.outer_c == pytest.approx(drop, rel=0.01, abs=1e-5)
