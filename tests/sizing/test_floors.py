"""The further floors of a section, from the sizing to API, proof and tender."""

import math
import random
import re

import pytest

from app.catalog.catalog import builtin_catalog
from app.documents.proof.document import proof_html
from app.sizing.calculators.elastomer import CALCULATOR
from app.sizing.explanation.pipe import worked_steps
from app.sizing.methods.heat.case import HeatCase
from app.sizing.methods.heat.flow import heat_flow
from app.sizing.model import Pipe, Plan, Project, Section, SectionPlan, price_key
from app.sizing.section.steps import set_thickness_error, size_project, size_section
from app.tender.build import TenderBlockedError, build_tender
from app.tender.specification import Terms
from app.text.words import words
from tests.sizing.test_worked import calculator, prose

CATALOG = builtin_catalog()
CLIMATE = {"ambient_c": 20, "rh_percent": 60, "medium_c": -20}
CHANGE = {"change_limit_k": 2, "run_flow_kg_h": 300, "run_length_m": 100}


def sized(pipe=None, **fields):
    section = Section(**{"name": "S"} | CLIMATE | fields)
    return size_section(section, [pipe or Pipe(dn=50, length_m=10)], CATALOG)


def project(**fields):
    section = SectionPlan(Section(**{"name": "S"} | CLIMATE | fields), (Pipe(dn=50, length_m=9),))
    return size_project(Plan(Project(name="P", language="en"), CATALOG, (section,)))


def test_the_inputs_of_an_option_that_is_off_change_nothing():
    idle = {"surface_rule": "aluminium", "screw_depth_mm": 9, "crowded": True, "run_length_m": 5}
    assert sized(jacket="metal_new", **idle).sizings == sized(jacket="metal_new").sizings


def test_a_largest_heat_gain_governs():
    pipe = sized(flow_limit_w_m=6).pipes[0]
    thinner = pipe.sizing.options[pipe.chosen.column - 1]
    assert pipe.chosen.heat_gain_w_m <= 6 < thinner.heat_gain_w_m
    assert (pipe.governed_by, pipe.sizing.floor_mm) == ("heat_flow", pipe.thickness_mm)
    assert "at most 6" in words("en").value(pipe.why)


def test_a_floor_that_asks_no_more_does_not_govern():
    pipe = sized(flow_limit_w_m=50).pipes[0]
    assert (pipe.thickness_mm, pipe.sizing.floor_mm) == (60, 40)
    assert pipe.governed_by == "cold_protection"


def test_neither_step_4_nor_the_planner_undercuts_a_floor():
    prices = {price_key(60.3, s): p for s, p in ((30, 71.5), (40, 81.85), (50, 93.35))}
    section = sized(
        Pipe(dn=50, set_thickness_mm=50, reason="Shaft"),
        flow_limit_w_m=6,
        economics_adopted=True,
        energy_price_per_kwh=0.11,
        prices_per_m=prices,
    )
    pipe = section.pipes[0]
    assert (pipe.sizing.economic_mm, pipe.governed_by) == (40, "heat_flow")
    assert "set_thickness_ignored" in {notice.code for notice in pipe.notices}
    assert set_thickness_error(section.basis, pipe.sizing, 50).code == "under_further_floor"
    assert set_thickness_error(section.basis, pipe.sizing, 120) is None


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ({"flow_limit_w_m": 1}, "floor_unmet"),
        ({"medium_c": 80, "surface_limit_c": 15}, "floor_unmet"),
        ({"change_limit_k": 1}, "floor_incomplete"),
        ({"rh_percent": 99, "flow_limit_w_m": 50}, "nothing_suffices"),
    ],
)
def test_what_is_not_met_blocks(fields, code):
    pipe = sized(Pipe(dn=50, set_thickness_mm=120, reason="All"), **fields).pipes[0]
    assert pipe.thickness_mm is None
    assert [notice.code for notice in pipe.notices if notice.level == "blocking"] == [code]
    with pytest.raises(TenderBlockedError):
        build_tender(project(**fields), {}, Terms())


def test_touch_protection_sizes_a_warm_pipe_as_vdi_2055_does():
    warm = {"medium_c": 120, "jacket": "metal_new", "supports": "none"}
    pipe = sized(surface_limit_c=30, **warm).pipes[0]
    assert pipe.governed_by == "surface"

    def surface_c(thickness_mm):
        case = HeatCase(
            outer_diameter_mm=60.3,
            medium_c=120,
            ambient_c=20,
            layers=[{"material": "pir", "thickness_mm": thickness_mm}],
            surface={"emissivity": 0.15},
        )
        return heat_flow(case, CATALOG).surface_c

    thinner = pipe.sizing.options[pipe.chosen.column - 1]
    assert surface_c(pipe.thickness_mm) <= 30 < surface_c(thinner.thickness_mm)


def test_a_largest_temperature_change_by_hand():
    def change_k(option):
        return 40 * (1 - math.exp(-3.6 * option.heat_gain_w_m / 40 * 100 / (300 * 4.2)))

    pipe = sized(cooled=False, **CHANGE).pipes[0]
    assert pipe.governed_by == "temperature_change"
    assert change_k(pipe.chosen) <= 2 < change_k(pipe.sizing.options[pipe.chosen.column - 1])
    assert sized(medium_c=20, **CHANGE).sizings[0].floors[0].thickness_mm == 30


def test_options_reach_proof_and_tender():
    options = {"protection_method": "elastomer", "material": "fef_tubes", "medium_c": 6}
    whole = project(flow_limit_w_m=9, cooled=False, **options)
    design = build_tender(whole, {}, Terms()).systems[0].uses[0].conditions.replace("\xa0", " ")
    for text in ("Störkmann with h = 9", "at most 2.5 mm", "23 mm thick", "at most 9 W/m"):
        assert text in design
    proof = proof_html(whole)
    for text in ("Step 2 by Störkmann", "Further requirement: Heat flow", "Hauptaufgabe"):
        assert text in proof
    assert "Störkmann" not in proof_html(project())


def test_the_api_takes_the_options(client):
    body = CLIMATE | {"pipes": [{"dn": 50}]}
    plain = client.post("/api/v1/size", json=body).json()["pipes"][0]
    assert (plain["protection_method"], plain["floors_mm"]) == ("guide", {})
    options = {"protection_method": "elastomer", "flow_limit_w_m": 6}
    pipe = client.post("/api/v1/size", json=body | options).json()["pipes"][0]
    assert (pipe["protection_method"], pipe["governed_by"]) == ("elastomer", "heat_flow")
    assert pipe["floors_mm"] == {"heat_flow": pipe["thickness_mm"]}
    refused = client.post("/api/v1/size", json=body | {"change_limit_k": 1})
    assert (refused.status_code, "run_flow_kg_h" in refused.text) == (422, True)


def random_steps(rng):
    ambient = rng.choice([22, round(rng.uniform(-30, 55), 1)])
    diameter = rng.choice([6, 33.7, 114.3, 1200])
    shared = {
        "material": rng.choice(list(CATALOG.materials)),
        "ambient_c": ambient,
        "rh_percent": rng.choice([100, rng.randint(20, 95), rng.randint(60, 90)]),
        "medium_c": rng.choice([6, -30, 90, ambient]),
        "surface_rule": rng.choice(["painted", "aluminium", "calculated"]),
        "screw_depth_mm": rng.choice([0, 8, 50]),
        "crowded": rng.random() < 0.4,
        "crowded_h_w_m2k": rng.choice([None, 4]),
    }
    section = sized(
        Pipe(outer_diameter_mm=diameter),
        protection_method=rng.choice(["guide", "elastomer", "elastomer"]),
        jacket=rng.choice(list(CATALOG.jackets)),
        surface_limit_c=rng.choice([None, ambient - 2, ambient + 8]),
        flow_limit_w_m=rng.choice([None, 8, 40]),
        **rng.choice([{}, CHANGE]),
        **shared,
    )
    alone = {"geometry": rng.choice(["pipe", "wall"]), "round_dew_point": rng.random() < 0.5}
    inputs = CALCULATOR.model(outer_diameter_mm=diameter, emissivity=0.3, **alone, **shared)
    return worked_steps(section, section.pipes[0]) + CALCULATOR.run(inputs, CATALOG).steps


def test_a_pocket_calculator_gives_every_printed_result():
    rng, checked = random.Random(4140), set()
    for _ in range(120):
        t, steps = words(rng.choice(["de", "en"]), "DE"), random_steps(rng)
        assert not re.search(r"\b(inf|nan)\b|[{}]", prose(steps, t))
        for step in (step for step in steps if step.expression):
            printed = calculator(step.result.text(t))
            allowed = 10**-step.result.decimals + 0.003 * abs(printed)
            if step.unit == "°C":
                allowed = 0.02 + 0.003 * abs(printed - step.figures.get("θ_a", step.result).value)
            error = abs(calculator(step.numbers(t)) - printed)
            assert error <= allowed, (step.symbol, step.numbers(t), step.outcome(t))
            checked.add(step.symbol)
    assert checked >= {"h_0", "h_e", "θ_c", "D", "s_erf", "s_u", "θ_s", "q_L", "k_1", "Δθ"}
