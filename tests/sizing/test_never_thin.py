"""No result contradicts itself or errs thin, whatever the material, method and rule."""

import math
import random
from typing import get_args

import pytest

from app.catalog import tables
from app.catalog.legal import LegalRule
from app.sizing.explanation.pipe import worked_steps
from app.sizing.model import Item, Section, SurfaceRule
from app.sizing.section.steps import size_section
from app.text.words import words
from tests.sizing.cases import CATALOG, TABLE_2_2_2, codes, one, sized
from tests.support.draws import draws

PRINTED_DNS = (10, 25, 50, 100, 150, 200)
PIPES = [{"dn": dn} for dn in PRINTED_DNS]
DAMP = {"medium_c": 6, "ambient_c": 22, "rh_percent": 85, "material": "fef", "barrier": "none"}
DAMP |= {"jacket": "galvanised_bright", "protection_method": "elastomer", "energy_rule": "none"}
DEEP = {"medium_c": -35, "ambient_c": 30, "rh_percent": 85, "jacket": "metal_new"}


def any_method_and_rule(rng):
    return {
        "protection_method": rng.choice(["guide", "elastomer"]),
        "surface_rule": rng.choice(get_args(SurfaceRule)),
        "energy_rule": rng.choice(["guide", "legal", "none"]),
        "legal_rule": rng.choice([None, None, *get_args(LegalRule)]),
        "two_layers": rng.random() < 0.2,
    }


def test_no_surface_is_wet_without_its_warning():
    rng, wet = random.Random(11), 0
    for _ in range(draws(300)):
        fields = any_method_and_rule(rng) | {
            "material": rng.choice(list(CATALOG.materials)),
            "barrier": rng.choice(list(CATALOG.barriers)),
            "jacket": rng.choice(list(CATALOG.jackets)),
            "ambient_c": rng.uniform(15, 35),
            "rh_percent": rng.uniform(60, 93),
            "medium_c": rng.uniform(-30, 14),
            "wind_m_s": rng.choice([0, 0, 3]),
        }
        section = sized(PIPES, **fields)
        for pipe in (pipe for pipe in section.pipes if pipe.chosen):
            coldest_c = min(pipe.chosen.surface_c, pipe.chosen.new_surface_c)
            if coldest_c < section.basis.dew_point_c:
                wet += 1
                assert "surface_wet" in {notice.code for notice in pipe.notices}, fields
    assert wet > draws(10)


def test_no_case_is_thinner_than_a_milder_printed_one():
    rng, raised = random.Random(12), 0
    sizes_mm = CATALOG.materials["pir"].sizes_mm
    for _ in range(draws(400)):
        (air_c, rh, emissivity, sd_m), table = rng.choice(list(tables.printed_tables().items()))
        medium_c = rng.choice(rng.choice(list(table.rows.values()))) - rng.choice([0, 0.5, 1])
        jackets = [key for key, j in CATALOG.jackets.items() if j.emissivity <= emissivity]
        fields = any_method_and_rule(rng) | {
            "ambient_c": air_c + rng.choice([0, 0.1, 1]),
            "rh_percent": rh + rng.choice([0, 0.1]),
            "altitude_m": rng.choice([0, 1, 400]),
            "jacket": rng.choice(jackets),
            "barrier": "custom",
            "custom_sd_m": sd_m - rng.choice([0, 0.1]),
            "moisture_years": rng.choice([10, 10.1]),
            "medium_c": medium_c,
        }
        section = sized(PIPES, **fields)
        raised += "at_least_printed" in codes(section)
        for pipe, cells in zip(section.pipes, table.rows.values(), strict=True):
            enough = [mm for mm, c in zip(sizes_mm, cells, strict=True) if c <= max(medium_c, -40)]
            assert (pipe.thickness_mm or math.inf) >= min(enough, default=121), fields
    assert raised > draws(10)


@pytest.mark.parametrize(
    "severer", [{}, {"ambient_c": 20.1}, {"altitude_m": 1}, {"altitude_m": 400}]
)
def test_a_step_off_the_print_stays_at_the_print(severer):
    assert one({"dn": 150}, medium_c=-13, jacket="metal_new", **severer).sizing.protection_mm == 40


def test_a_fixed_coefficient_that_leaves_the_surface_wet_names_the_dry_thickness():
    pipe = one({"dn": 100}, **DAMP)
    (notice,) = (n for n in pipe.notices if n.code == "surface_wet")
    assert (pipe.thickness_mm, round(pipe.chosen.surface_c, 1)) == (25, 18.7)
    dry_mm = notice.values["more"].values["remedy"].values["thickness"]
    sizes_mm = CATALOG.materials["fef"].sizes_mm
    for mm, is_wet in ((dry_mm, False), (sizes_mm[sizes_mm.index(dry_mm) - 1], True)):
        section = sized([{"dn": 100, "set_thickness_mm": mm, "reason": "-"}], **DAMP)
        assert ("surface_wet" in codes(section)) == is_wet


def test_a_duct_gets_the_same_warning():
    duct = Item(shape="round_duct", outer_diameter_mm=114.3, length_m=1)
    (item,) = size_section(Section(name="A", **DAMP), (), CATALOG, items=[duct]).items
    assert "surface_wet" in {notice.code for notice in item.notices}


@pytest.mark.parametrize("two_layers", [False, True])
def test_pir_without_a_barrier_has_no_solution(two_layers):
    pipe = one(barrier="none", medium_c=10, two_layers=two_layers)
    assert (pipe.thickness_mm, [n.code for n in pipe.notices]) == (None, ["barrier_needed"])


def test_a_second_layer_answers_where_one_cannot():
    # By hand, with h = 2.76 and λ = 0.0297: D'·ln(D/d) must reach 65·2·λ/(2.80·h) = 0.50 m,
    # which 140 mm (0.491 m) miss and 150 mm (0.536 m) pass.
    section = sized([{"dn": 100}], **DEEP)
    (pipe,) = section.pipes
    assert pipe.thickness_mm == 150
    assert section.basis.material.layers_mm(150) == (100, 50)
    assert pipe.chosen.surface_c > section.basis.dew_point_c
    assert "second_layer" in codes(section)
    assert all(words().value(step.title) for step in worked_steps(section, pipe))


def test_a_second_layer_is_no_substitute_for_a_barrier():
    assert one(barrier="class_20").thickness_mm is None


def test_two_layers_at_the_planners_choice():
    section = sized(two_layers=True, medium_c=6)
    assert section.pipes[0].thickness_mm == 60
    assert section.basis.material.layers_mm(60) == (30, 30)
    assert one({"dn": 50, "set_thickness_mm": 140, "reason": "-"}).thickness_mm == 140


def test_energy_and_step_4_take_the_mean_air():
    hot = one(ambient_c=30, rh_percent=35, mean_ambient_c=20, **TABLE_2_2_2)
    guide = one(**TABLE_2_2_2)
    assert hot.sizing.economics == guide.sizing.economics
    assert hot.sizing.option(40).energy_kwh_m == pytest.approx(8.56 * 8.76, abs=0.05)
    assert hot.sizing.option(40).heat_gain_w_m > 1.2 * 8.56
    assert one(medium_c=6, mean_ambient_c=5).chosen.energy_kwh_m == 0


def test_the_years_until_the_moisture_limit():
    # 60 mm on DN 50: r_D = (90/(π·0.1823) + 55·1.0953/(2π))/0.67 = 248.9, V = 22.68 dm³/m and
    # Δp = 1402 − 103 Pa give 3·22.68·248.9/(0.876·1299) years.
    section = sized()
    assert section.pipes[0].moisture_limit_years(section.section) == pytest.approx(14.88, abs=0.03)
    tight = sized(material="cellular_glass")
    assert tight.pipes[0].moisture_limit_years(tight.section) is None
