"""Steps 3 and 4, the rule that joins the steps, set thicknesses and totals."""

import math

import pytest
from pytest import approx

from app.sizing.example import example_plan
from app.sizing.model import Pipe, Plan, Project, Section, SectionPlan
from app.sizing.section.steps import set_thickness_error, size_project
from app.text.fields import validated
from app.text.problems import InputError
from app.text.words import words
from tests.sizing.cases import CATALOG, TABLE_2_2_2, codes, one, prices, sized

THINNEST_PAYS = prices({30: 10, 40: 100, 50: 200})
THICKEST_PAYS = prices({60: 100, 80: 100, 100: 100})


@pytest.mark.parametrize(
    ("change", "steps", "thickness_mm", "governed_by", "why"),
    [
        ({}, (40, 60, None), 60, "cold_protection", "cold_protection"),
        (TABLE_2_2_2, (40, 60, 40), 40, "economics", "economics"),
        (TABLE_2_2_2 | {"economics_adopted": False}, (40, 60, None), 60, "cold_protection", None),
        (TABLE_2_2_2 | {"cooled": False}, (40, None, None), 40, "protection", "moisture"),
        (THINNEST_PAYS, (40, 60, 30), 40, "protection", "moisture"),
        (THICKEST_PAYS, (40, 60, 100), 100, "economics", "economics"),
        (prices({40: 80}), (40, 60, None), 60, "cold_protection", None),
        ({"barrier": "class_50"}, (80, 60, None), 80, "protection", "moisture"),
        ({"hours_per_year": 4000}, (40, 40, None), 40, "cold_protection", None),
        ({"cooled": False, "medium_c": 10}, (30, None, None), 30, "protection", "minimum"),
        ({"medium_c": 20}, (30, None, None), 30, "protection", "minimum"),
        ({"barrier": "class_20"}, (None, 60, None), None, None, "none"),
        ({"medium_c": 60}, (None, None, None), None, None, "none"),
        (THICKEST_PAYS | {"medium_c": 60}, (None, None, 100), 100, "economics", "economics_alone"),
    ],
)
def test_the_rule_of_the_four_steps(change, steps, thickness_mm, governed_by, why):
    pipe = one(**change)
    sizing = pipe.sizing
    assert (sizing.protection_mm, sizing.cold_protection_mm, sizing.economic_mm) == steps
    assert (pipe.thickness_mm, pipe.governed_by) == (thickness_mm, governed_by)
    assert pipe.why.key == f"why.{why or governed_by}"


def test_table_2_2_2():
    # The table rounds each line, and its heat gains are those of a metal jacket (table 4.2).
    economics = one(jacket="metal_new", **TABLE_2_2_2).sizing.economics
    rows = economics.costs
    assert [row.insulation for row in rows] == approx([9.31, 10.64, 12.14], abs=0.02)
    assert [row.heat_gain_w_m for row in rows[1:]] == approx([8.3, 7.3], abs=0.05)
    assert [row.total for row in rows[1:]] == approx([18.67, 19.18], abs=0.06)
    # For 30 mm it prints 10.0 W/m, where table 4.2 has only the two digits of "10".
    assert round(rows[0].heat_gain_w_m) == 10
    assert rows[0].energy * 10 / rows[0].heat_gain_w_m == approx(9.68, abs=0.06)
    assert (economics.optimum.thickness_mm, economics.at_edge) == (40, False)


def test_escalation_favours_thick_and_overheads_thin():
    assert one(escalation_percent=8, **TABLE_2_2_2).sizing.economic_mm == 50
    assert one(overheads_percent=5, **TABLE_2_2_2).sizing.economic_mm == 30


def test_equal_costs_take_the_thicker_size():
    assert one(**THICKEST_PAYS | {"energy_price_per_kwh": 0}).sizing.economic_mm == 100


def test_prices_count_only_for_their_own_diameter():
    pipes = sized([{"dn": 50}, {"dn": 40}], **TABLE_2_2_2).pipes
    assert [pipe.governed_by for pipe in pipes] == ["economics", "cold_protection"]
    assert [[n.code for n in pipe.notices] for pipe in pipes] == [[], ["prices_missing"]]


@pytest.mark.parametrize(
    ("diameter_mm", "ambient_c", "medium_c", "hours", "expected_mm"),
    [
        (60.3, 20, 0, 4000, 30),
        (60.4, 20, 0, 4000, 40),
        (60.3, 20, -0.1, 4000, 40),
        (60.3, 20, 0, 4001, 40),
        (60.3, 32.2, 12.2, 4000, 30),
        (4, 20, 19, 10, 30),
        (60.3, 20, -40, 8784, 80),
        (60.3, 20, -90, 6000, 60),
        (5000, 20, 0, 6000, 60),
    ],
)
def test_step_3_takes_the_next_larger_entry_or_the_edge(
    diameter_mm, ambient_c, medium_c, hours, expected_mm
):
    pipe = {"outer_diameter_mm": diameter_mm}
    sizing = one(pipe, ambient_c=ambient_c, medium_c=medium_c, hours_per_year=hours).sizing
    assert sizing.cold_protection_mm == expected_mm


@pytest.mark.parametrize(
    ("material", "conductivities", "expected_mm"),
    [
        ("fef", lambda s: 0.036 * math.exp(0.029), 50),
        ("cellular_glass", lambda s: (0.052 if s <= 60 else 0.044) * math.exp(0.03), 80),
    ],
)
def test_another_material_passes_no_more_heat_than_the_tables_pir(
    material, conductivities, expected_mm
):
    def resistance(thickness_mm, conductivity):
        outer = 0.0603 + thickness_mm / 500
        return math.log(outer / 0.0603) / (2 * math.pi * conductivity) + 1 / (math.pi * 10 * outer)

    target = resistance(30, 0.027 * math.exp(0.026))
    sizes = CATALOG.materials[material].sizes_mm
    by_hand = next(s for s in sizes if resistance(s, conductivities(s)) >= target)
    sizing = one(material=material, medium_c=0, hours_per_year=4000).sizing
    assert sizing.cold_protection_mm == by_hand == expected_mm


def test_where_no_size_meets_step_3_the_thickest_is_taken():
    pipe = one(material="fef")
    assert (pipe.sizing.cold_protection_mm, pipe.thickness_mm) == (None, 76)
    assert pipe.why.key == "why.thickest"


def with_thickness(thickness_mm):
    return {"dn": 50, "set_thickness_mm": thickness_mm, "reason": "Narrow shaft"}


@pytest.mark.parametrize(
    ("thickness_mm", "change", "notices"),
    [(40, {}, ["set_thickness_thinner"]), (60, {}, []), (120, {}, []), (30, {"medium_c": 60}, [])],
)
def test_a_planner_may_set_a_thickness_from_the_floor_up(thickness_mm, change, notices):
    pipe = one(with_thickness(thickness_mm), **change)
    assert (pipe.thickness_mm, pipe.governed_by) == (thickness_mm, "planner")
    assert [notice.code for notice in pipe.notices] == notices
    assert "Narrow shaft" in words("en").value(pipe.why)


@pytest.mark.parametrize(
    ("thickness_mm", "change", "code", "instead_mm"),
    [
        (30, {}, "under_floor", 60),
        (45, {}, "size_not_sold", 60),
        (120, {"barrier": "class_20"}, "no_floor", None),
    ],
)
def test_a_thickness_that_may_not_be_set_is_ignored_aloud(thickness_mm, change, code, instead_mm):
    section = sized([with_thickness(thickness_mm)], **change)
    error = set_thickness_error(section.basis, section.sizings[0], thickness_mm)
    assert (error.code, error.field) == (code, "set_thickness_mm")
    assert section.pipes[0].thickness_mm == instead_mm
    assert "set_thickness_ignored" in codes(section)


@pytest.mark.parametrize(
    ("pipe", "change", "code", "field"),
    [
        ({}, {}, "size_missing", "dn"),
        ({"dn": 50, "outer_diameter_mm": 60}, {}, "size_twice", "outer_diameter_mm"),
        ({"dn": 50, "set_thickness_mm": 80}, {}, "reason_missing", "reason"),
        ({"dn": 51}, {}, "unknown_dn", "dn"),
        ({"dn": 50, "series": "copper"}, {}, "series_has_no_dn", "dn"),
        ({"dn": 50, "series": "lead"}, {}, "unknown_key", "series"),
        ({"dn": 50}, {"jacket": "straw"}, "unknown_key", "jacket"),
    ],
)
def test_bad_input_names_field_and_cause(pipe, change, code, field):
    with pytest.raises(InputError) as caught:
        sized([validated(Pipe, pipe).model_dump()], **change)
    assert (caught.value.code, caught.value.field) == (code, field)
    assert words().problem(caught.value) != words("en").problem(caught.value)


@pytest.mark.parametrize(
    ("change", "finished_mm"),
    [
        ({}, 63 + 2 * (60 + 1)),
        ({"barrier": "bitumen_3", "jacket_mm": 0.5}, 63 + 2 * (60 + 3) + 1),
        ({"jacket": "metal_new", "protective_layer_mm": 5}, 63 + 2 * (60 + 1 + 5)),
        ({"material": "fef", "barrier": "none", "jacket": "none"}, 61 + 2 * 76),
    ],
)
def test_the_finished_diameter_counts_every_layer(change, finished_mm):
    assert one(**change).finished_diameter_mm == finished_mm


def test_totals_follow_table_4_2_and_leave_out_warm_sections():
    pipes = (Pipe(dn=50, length_m=60), Pipe(dn=50, length_m=40))
    common = {"name": "S", "ambient_c": 20, "rh_percent": 60, "jacket": "metal_new"}
    cold = SectionPlan(Section(medium_c=-20, **common), pipes)
    warm = SectionPlan(Section(medium_c=60, **common), (Pipe(length_m=5, **with_thickness(30)),))
    result = size_project(Plan(Project(name="P"), CATALOG, (cold, warm)))
    assert (result.pipe_count, result.length_m, result.open_findings) == (3, 105, 1)
    assert result.heat_gain_kw == approx(0.66, abs=0.005)
    assert result.energy_kwh == approx(result.heat_gain_kw * 8760)
    assert [len(row) for row in result.sections[0].pipes_by_row] == [2]


def test_the_example_project_is_fully_sized_and_ends_with_the_guides_example():
    result = size_project(example_plan(CATALOG, words()))
    assert (len(result.sections), result.pipe_count, result.length_m) == (5, 13, 2192.8)
    assert all(pipe.thickness_mm for section in result.sections for pipe in section.pipes)
    (last,) = result.sections[-1].pipes
    assert (last.thickness_mm, last.governed_by) == (40, "economics")
    assert last.chosen.heat_gain_w_m == approx(8.56, abs=0.005)
