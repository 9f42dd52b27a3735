"""Heat flow, target and temperature change. Expected values are the sources', or by hand."""

import math
import random

import pytest

from app.catalog.catalog import builtin_catalog
from app.sizing.calculators import calculators
from app.text.fields import validated
from app.text.problems import InputError
from app.text.words import words
from tests.sizing.test_worked import calculator as pocket
from tests.sizing.test_worked import prose
from tests.support.draws import draws

WALL = {"geometry": "wall", "surface_method": "fixed", "h_w_m2k": 10, "ambient_c": 20}
# 1/k = 0.036/0.04 + 1/10 = 1
UNIT_WALL = WALL | {"layer1_kind": "constant", "layer1_w_mk": 0.04, "layer1_mm": 36}
OWN = {"insulant_kind": "constant", "conductivity_w_mk": 0.04, "surface_method": "fixed"}


def run(key, **fields):
    calculator = calculators()[key]
    inputs = validated(calculator.model, dict(calculator.example) | fields)
    return calculator.run(inputs, builtin_catalog())


def codes(report):
    return [notice.code for notice in report.notices]


def test_the_examples_of_the_technical_guide():
    pipe = {"outer_diameter_mm": 219.1, "ambient_c": 22, "orientation": "vertical"}
    wool = {"layer1_kind": "constant", "layer1_w_mk": 0.078, "layer1_mm": 120}
    steam = run("heat_flow", **pipe, **wool, medium_c=300, emissivity=0.13)
    assert (steam["heat_flow_w_m"], steam["surface_c"]) == pytest.approx((170.30, 42.94), abs=0.005)
    bare = run("heat_flow", **pipe, layer1_kind="none", medium_c=80, emissivity=0.4)
    assert bare["heat_flow_w_m"] == pytest.approx(392.25, abs=0.005)


def test_a_typed_curve_bends_the_profile():
    # λ = 0.02 + 0.0002·θ has the integral 16.8 from 30 to 330 °C, so 168 mm pass 100 W/m².
    # Half way, 0.02·θ + 0.0001·θ² = 0.69 + 8.4, at 217.65 °C.
    curve = {"layer1_kind": "curve", "layer1_curve": "400;0,1\n\n0\t0.02", "layer1_mm": 168}
    report = run("heat_flow", **WALL, **curve, medium_c=330, layer1_max_c=250)
    assert report["heat_flow_w_m2"] == pytest.approx(100)
    assert dict(report.plots[0].curves[0].points)[84] == pytest.approx(217.65, abs=0.005)
    assert codes(report) == ["layer_too_hot"]
    assert words("en").value(report.listings[0].rows[0][-1]) == "too hot"


@pytest.mark.parametrize(
    ("key", "fields", "field"),
    [
        ("heat_flow", {"layer3_kind": "catalogue", "layer3_mm": 20}, "layer2_kind"),
        ("heat_flow", {"layer2_kind": "catalogue"}, "layer2_mm"),
        ("heat_flow", {"layer1_material": "cork"}, "layer1_material"),
        ("heat_flow", {"layer1_kind": "curve", "layer1_curve": "0; 0,03\n50"}, "layer1_curve"),
        ("heat_flow", {"layer1_kind": "curve", "layer1_curve": "0 1\n0 2"}, "layer1_curve"),
        ("heat_flow", {"object_wall_mm": 31, "object_wall_w_mk": 1}, "object_wall_mm"),
        ("heat_flow", {"object_wall_mm": 3}, "object_wall_w_mk"),
        ("heat_flow", {"geometry": "wall", "wind_m_s": 3}, "flow_length_m"),
        ("heat_flow", {"surface_method": "simplified"}, "finish"),
        ("target", {"rh_percent": None}, "rh_percent"),
        ("target", {"goal": "flow", "geometry": "wall", "flow_limit_w_m": 5}, "flow_limit_w_m2"),
        ("target", OWN | {"h_w_m2k": 9, "insulant_sizes": "20; x"}, "insulant_sizes"),
        ("temperature_change", {"fluid": "other"}, "fluid_kj_kgk"),
        ("temperature_change", {"medium_state": "resting", "vessel_kg": 5}, "vessel_kj_kgk"),
    ],
)
def test_bad_input_names_its_flat_field(key, fields, field):
    with pytest.raises(InputError) as raised:
        run(key, **fields)
    assert raised.value.field == field
    assert words().problem(raised.value)


def test_a_catalogue_curve_is_flagged_beyond_its_range():
    glass = {"layer1_material": "cellular_glass"}
    assert codes(run("heat_flow", **glass, medium_c=120)) == []
    assert codes(run("heat_flow", **glass, medium_c=150)) == ["layer_beyond_curve"]


def test_cammerers_example():
    # Printed: 42 mm off a chart, to be rounded up to 50. With h = 5 the balance needs 40.6 mm.
    fields = OWN | {"conductivity_w_mk": 0.06, "h_w_m2k": 5, "insulant_sizes": "30; 40; 50"}
    report = run("target", **fields, outer_diameter_mm=108, medium_c=5)
    assert report["exact_mm"] == 40.6
    assert report["sold_mm"] == 50


@pytest.mark.parametrize(
    ("fields", "exact_mm"),
    [
        # Formula 36: 0.04·(100/20 − 1/10)
        ({"goal": "flow", "flow_limit_w_m2": 20, "medium_c": 120}, 196),
        # 0.04/10·(θ_M − θ_O)/(θ_O − θ_L)
        ({"goal": "surface", "surface_limit_c": 40, "medium_c": 240}, 40),
        ({"goal": "surface", "surface_limit_c": 18, "medium_c": -20}, 76),
        # k = ln 2·4200/(3.6·10·100) = 0.80867, so 45.46 mm
        (
            {"goal": "change", "change_limit_k": 30, "medium_c": 80, "medium_state": "resting"}
            | {"envelope_m2": 10, "resting_hours": 100, "content_kg": 1000},
            45.5,
        ),
    ],
)
def test_each_target_on_a_wall(fields, exact_mm):
    report = run("target", **WALL | OWN | fields, insulant_sizes="40, 46, 80, 200")
    assert report["exact_mm"] == exact_mm
    assert report["sold_mm"] == min(size for size in (40, 46, 80, 200) if size >= exact_mm)


def test_cellular_glass_changes_its_curve_above_one_layer():
    # Around 0 °C, 60 mm pass 40/(0.06/0.052 + 0.1) = 32 W/m² in one layer and 27 in two.
    fields = WALL | {"material": "cellular_glass", "goal": "flow", "medium_c": -20}
    report = run("target", **fields, flow_limit_w_m2=30)
    assert (report["exact_mm"], report["sold_mm"]) == (60.1, 80)
    assert "target_two_layers" in codes(report)
    assert run("target", **fields, flow_limit_w_m2=33)["sold_mm"] == 60


def test_the_critical_radius():
    # Bare, 4 mm lose 3.77 W/m. With λ 0.04 and h 5, ln(D/4)/0.08 + 200/D is at 50 again at D = 202.
    thin = OWN | {"h_w_m2k": 5, "outer_diameter_mm": 4, "medium_c": 85, "goal": "flow"}
    report = run("target", **thin, flow_limit_w_m=3.77, insulant_sizes="10")
    assert (report["exact_mm"], report["sold_mm"]) == (0, None)
    assert report.notices[0].values["upto"] == pytest.approx(99, abs=0.2)
    assert [row[-1] for row in report.listings[0].rows] == [True, False]
    assert run("target", **thin, flow_limit_w_m=3.7)["exact_mm"] > 99


@pytest.mark.parametrize(
    ("fields", "exact_mm", "code"),
    [
        ({"rh_percent": 100}, None, "target_saturated"),
        ({"goal": "surface", "surface_limit_c": 25}, None, "target_above_air"),
        ({"goal": "surface", "surface_limit_c": 25, "medium_c": 90}, None, "target_below_air"),
        ({"goal": "flow", "flow_limit_w_m": 0.1}, None, "target_too_thick"),
        ({"medium_c": 22}, 0, "target_bare_surface"),
        ({"medium_c": 25, "rh_percent": 100}, 0, "target_bare_surface"),
    ],
)
def test_targets_that_need_nothing_or_cannot_be_met(fields, exact_mm, code):
    report = run("target", **fields)
    assert (report["exact_mm"], report["sold_mm"], codes(report)[0]) == (exact_mm, None, code)


def test_condensation_is_judged_in_still_air_and_may_outgrow_the_sizes():
    assert run("target", wind_m_s=10).outputs == run("target").outputs
    report = run("target", rh_percent=95)
    assert report["exact_mm"] > 120
    assert (report["sold_mm"], codes(report)[0]) == (None, "target_not_sold")


def test_flowing_and_resting_media_follow_the_exponential():
    duct = {"envelope_m2": 100, "throughput_kg_h": 360, "fluid": "other", "fluid_kj_kgk": 1}
    flowing = run("temperature_change", **UNIT_WALL, **duct, medium_c=10)
    assert flowing["medium_end_c"] == pytest.approx(20 - 10 / math.e)
    assert flowing["exchanged_w"] == pytest.approx(1000 * (1 - 1 / math.e))
    # 3.6·10 m²·125 h = 1000·4.2 + 600·0.5; 0 °C is half way to the air, after 125·ln 2 hours.
    tank = {"medium_state": "resting", "envelope_m2": 10, "resting_hours": 125, "content_kg": 1000}
    tank |= {"vessel_kg": 600, "vessel_kj_kgk": 0.5, "medium_c": 10, "ambient_c": -10}
    resting = run("temperature_change", **UNIT_WALL | tank)
    assert resting["medium_end_c"] == pytest.approx(-10 + 20 / math.e)
    assert resting.notices[0].values == {"at": pytest.approx(125 * math.log(2)), "unit": "h"}


def test_the_transmittance_follows_the_medium():
    # Bare, with h = B + 0.09·Δ: Δ/(B + 0.09·Δ) falls as exp(−B·E), and here E = 0.25.
    bare = {"layer1_kind": "none", "surface_method": "simplified", "finish": "stainless"}
    duct = {"envelope_m2": 25, "throughput_kg_h": 360, "fluid": "other", "fluid_kj_kgk": 1}
    report = run("temperature_change", **WALL | bare | duct, medium_c=80)
    ratio = 60 / (3.4 + 0.09 * 60) * math.exp(-3.4 * 0.25)
    assert report["medium_end_c"] == pytest.approx(20 + 3.4 * ratio / (1 - 0.09 * ratio), abs=1e-3)


@pytest.mark.parametrize(
    ("medium_c", "said"), [(-30, ["medium_is_ice"]), (28, []), (120, ["medium_boils"])]
)
def test_a_trickle_ends_at_the_airs_temperature(medium_c, said):
    report = run("temperature_change", medium_c=medium_c, throughput_kg_h=0.1, run_length_m=1e5)
    assert (report["medium_end_c"], codes(report)) == (28, said)


def random_fields(rng, key):
    air = round(rng.uniform(-40, 60), 1)
    fields = {
        "geometry": rng.choice(["pipe", "pipe", "wall"]),
        "outer_diameter_mm": rng.choice([4, 21.3, 114.3, 900, 5000]),
        "ambient_c": air,
        "medium_c": rng.choice([air, air + 0.5, 6, 80, -200, 1000]),
        "rh_percent": rng.randint(1, 100),
        "surface_method": rng.choice(["vdi2055", "vdi2055", "simplified", "fixed"]),
        "emissivity": rng.choice([0.01, 0.35, 1]),
        "finish": "galvanised_dusty",
        "h_w_m2k": 8,
        "orientation": rng.choice(["horizontal", "vertical"]),
        "wind_m_s": rng.choice([0, 0, 0.05, 5, 30]),
        "flow_length_m": 3,
        "inner_h_w_m2k": rng.choice([None, 25]),
        "joints_percent": rng.choice([0, 17]),
        "supports_w_mk": rng.choice([0, 0.006]),
        "hangers_percent": rng.choice([0, 15]),
    } | rng.choice([{}, {"object_wall_mm": 1.8, "object_wall_w_mk": 0.22}])
    if key != "heat_flow":
        fields |= {"medium_state": rng.choice(["flowing", "resting"]), "envelope_m2": 12}
        fields |= {"run_length_m": 80, "throughput_kg_h": rng.choice([50, 5000])}
        fields |= {"resting_hours": 24, "content_kg": 900, "vessel_kg": 90, "vessel_kj_kgk": 0.5}
    if key == "target":
        fields |= {"surface_limit_c": air + rng.choice([-3, 20]), "change_limit_k": 2}
        fields |= {"flow_limit_w_m": 25, "flow_limit_w_m2": 25}
        goal = rng.choice(["dry", "surface", "flow", "change"])
        return fields | {"goal": goal, "material": rng.choice(["pir", "fef", "cellular_glass"])}
    fields["layer1_kind"] = "none"
    for n in range(1, rng.randint(0, 4 if key == "heat_flow" else 1) + 1):
        fields |= {
            f"layer{n}_kind": rng.choice(["catalogue", "constant", "curve"]),
            f"layer{n}_material": rng.choice(["fef", "cellular_glass"]),
            f"layer{n}_mm": rng.choice([0.5, 19, 80, 400]),
            f"layer{n}_w_mk": 0.045,
            f"layer{n}_curve": "0; 0,035\n200; 0,06\n600; 0,18",
        }
    return fields


@pytest.mark.parametrize(
    ("key", "count"), [("heat_flow", 120), ("target", 50), ("temperature_change", 50)]
)
def test_every_case_converges_and_survives_a_pocket_calculator(key, count):
    rng = random.Random(5)
    for _ in range(draws(count)):
        fields, t = random_fields(rng, key), words(rng.choice(["de", "en"]), "DE")
        report = run(key, **fields)
        assert "{" not in prose(report.steps, t)
        for step in (step for step in report.steps if step.expression):
            printed = pocket(step.result.text(t))
            allowed = 10**-step.result.decimals + 0.003 * abs(printed)
            if step.unit == "°C":
                allowed = 0.02 + 0.003 * abs(printed - fields["ambient_c"])
            assert abs(pocket(step.numbers(t)) - printed) <= allowed, (step.numbers(t), printed)
        if key == "temperature_change":
            low, high = sorted((fields["medium_c"], fields["ambient_c"]))
            assert all(low <= c <= high for _, c in report.plots[0].curves[0].points)
        if key == "target" and report["exact_mm"] is not None:
            judged, limit = {
                "dry": (report["dew_point_c"], report["surface_c"]),
                "surface": (None, None),
                "flow": (next(o.value for o in report.outputs if "heat_flow" in o.name), 25),
                "change": (report.outputs[2].value, 2),
            }[fields["goal"]]
            if limit is not None:
                assert judged <= limit + 1e-4
            elif fields["medium_c"] < fields["ambient_c"]:
                assert report["surface_c"] >= fields["surface_limit_c"] - 1e-6
            else:
                assert report["surface_c"] <= fields["surface_limit_c"] + 1e-6
