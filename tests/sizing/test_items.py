import math
import random
import re

import pytest

from app.catalog.catalog import builtin_catalog
from app.sizing.model import Item, Pipe, Section, price_key
from app.sizing.section.items.steps import size_items
from app.sizing.section.step1_basis import resolve
from app.sizing.section.steps import size_section
from app.text.words import words
from tests.sizing.test_worked import calculator, prose
from tests.support.draws import draws

CATALOG = builtin_catalog()
DUCT = Item(tag="K1", width_mm=800, height_mm=400, length_m=10)
ROUND = Item(shape="round_duct", outer_diameter_mm=315, length_m=6, count=2)
VESSEL = Item(shape="vessel", outer_diameter_mm=1200, length_m=2.5)
FLAT = Item(shape="flat", area_m2=4.5, count=2)


def sized(*items, pipes=(), **fields):
    section = Section(**{"name": "S", "ambient_c": 20, "rh_percent": 60, "medium_c": -20} | fields)
    return size_section(section, pipes, CATALOG, items=items)


def codes(item):
    return {notice.code for notice in item.notices}


def random_fields(rng):
    ambient = rng.choice([20, 25, round(rng.uniform(-10, 45), 1)])
    return {
        "material": rng.choice(list(CATALOG.materials)),
        "ambient_c": ambient,
        "rh_percent": rng.choice([60, 80, 100, rng.randint(20, 95)]),
        "medium_c": rng.choice([6, -20, ambient, 70, round(rng.uniform(-120, 20), 1)]),
        "protection_method": rng.choice(["guide", "guide", "elastomer"]),
        "surface_rule": rng.choice(["by_jacket", "calculated"]),
        "crowded": rng.random() < 0.3,
        "cooled": rng.random() < 0.7,
        "wind_m_s": rng.choice([0, 3.5, 12]),
        **{
            name: rng.choice(list(CATALOG.shelf(shelf)))
            for name, shelf in [("barrier", "barriers"), ("jacket", "jackets"), ("bridges",) * 2]
        },
    }


def test_the_flat_limits_follow_a_hand_calculation():
    section = sized(FLAT)
    floor, at = section.items[0].sizing.flat.protection, section.basis.sizes_mm.index(50)
    # Dew point 12.0 °C: 1.125·(8/5.102)^0.25 = 1.259, and ε = 0.9 radiates 4.936 W/(m²·K).
    assert floor.h_w_m2k[at] == pytest.approx(6.195, abs=0.003)
    assert floor.condensation_c[at] == pytest.approx(
        20 - 8 * 6.195 * 0.05 / floor.conductivity_w_mk[at], abs=0.15
    )
    basis = section.basis
    resistance = (0.9 * 100 + basis.material.mu * 0.05) / basis.air_permeability_mg_mhpa
    assert floor.allowed_drop_pa[at] == pytest.approx(3 * 50 * resistance / 8.76)


def test_areas_are_those_of_the_finished_surface():
    items = [
        i.model_copy(update={"set_thickness_mm": 100, "reason": "R"})
        for i in (DUCT, ROUND, VESSEL, FLAT)
    ]
    section = sized(*items, bedding_mm=1, barrier_mm=1, jacket_mm=1)
    # 103 mm of build-up.
    assert [one.area_m2 for one in section.items] == pytest.approx(
        [2 * (1.006 + 0.606) * 10, 2 * math.pi * 0.521 * 6, 11.953 + 3.105, 9], abs=0.001
    )
    assert section.heat_gain_kw == pytest.approx(sum(i.heat_gain_w for i in section.items) / 1000)


def test_a_round_duct_is_its_pipe():
    section = sized(ROUND, pipes=[Pipe(outer_diameter_mm=315, length_m=12)])
    (duct,), (pipe,) = section.items, section.pipes
    assert (duct.thickness_mm, duct.governed_by) == (pipe.thickness_mm, pipe.governed_by)
    assert duct.heat_gain_w == pytest.approx(pipe.heat_gain_w)
    assert codes(duct) == {"item_table_edge"}


def test_a_flat_side_never_needs_less_than_a_large_pipe():
    rng, compared = random.Random(5), 0
    pipes = [Pipe(outer_diameter_mm=mm) for mm in (219.1, 610, 1500, 5000)]
    for _ in range(draws(120)):
        section = sized(DUCT, VESSEL, FLAT, pipes=pipes, **random_fields(rng))
        for item in (one for one in section.items if one.thickness_mm):
            compared += 1
            for pipe in section.pipes:
                assert item.sizing.protection_mm >= pipe.sizing.protection_mm
                assert item.thickness_mm >= pipe.thickness_mm
    assert compared > draws(100)


def test_a_set_thickness_never_goes_under_the_floor():
    def with_set(mm):
        item = FLAT.model_copy(update={"set_thickness_mm": mm, "reason": "Platz"})
        return sized(item, rh_percent=80).items[0]

    plain = sized(FLAT, rh_percent=80).items[0]
    assert with_set(plain.sizing.protection_mm).governed_by == "planner"
    assert with_set(30).thickness_mm == plain.thickness_mm > 30
    assert "set_thickness_ignored" in codes(with_set(30))


@pytest.mark.parametrize(
    ("item", "fields", "code"),
    [
        (Item(width_mm=500), {}, "item_unmeasured"),
        (FLAT, {"rh_percent": 99}, "item_nothing_suffices"),
        (FLAT, {"medium_c": 60}, "item_thickness_to_be_set"),
    ],
)
def test_an_item_without_a_thickness_says_why(item, fields, code):
    section = sized(item, **fields)
    assert section.items[0].thickness_mm is None
    notice = section.findings[0].notice
    assert (notice.level, notice.values["text"].key) == ("blocking", f"notice.{code}")
    assert words("en").value(notice.message).startswith("Item\u00a01: ")


def test_step_4_is_named_as_not_applying():
    prices = {price_key(315, 30): 1, price_key(315, 120): 900}
    item = sized(ROUND, economics_adopted=True, energy_price_per_kwh=0.1, prices_per_m=prices)
    assert "item_no_economics" in codes(item.items[0])
    assert item.items[0].thickness_mm == sized(ROUND).items[0].thickness_mm


def test_a_flat_surface_follows_stoerkmanns_balance():
    material = next(key for key, one in CATALOG.materials.items() if one.family == "fef")
    fields = {"ambient_c": 22, "rh_percent": 85, "medium_c": 6, "protection_method": "elastomer"}
    sizing = sized(FLAT, material=material, **fields).items[0].sizing
    floor = sizing.flat.protection
    assert set(floor.h_w_m2k) == {9}
    exact = 19.36 - 2.64 * 9 * floor.effective_m / floor.conductivity_w_mk
    assert floor.condensation_c == pytest.approx(exact, rel=0.005, abs=0.1)


def test_a_surface_temperature_holds_and_a_limit_per_metre_is_named():
    def vessel(limit_c, **own):
        fields = {"ambient_c": 20, "rh_percent": 60, "medium_c": 110, "flow_limit_w_m": 1}
        basis = resolve(Section(name="S", surface_limit_c=limit_c, **fields), CATALOG)
        return size_items(basis, [VESSEL.model_copy(update=own)], size_section)[0]

    one = vessel(27)
    assert (one.governed_by, codes(one)) == ("surface", {"item_floors_ignored"})
    column = one.sizing.basis.sizes_mm.index(one.thickness_mm)
    assert column > 0
    assert one.sizing.flat.gain.surface_c[column] <= 27
    assert "Surface temperature at most 27" in prose(one.steps)
    assert vessel(27, set_thickness_mm=30, reason="R").thickness_mm == one.thickness_mm
    assert vessel(20.1).thickness_mm is None
    assert "floor_unmet" in codes(vessel(20.1))


def test_a_pocket_calculator_gives_every_printed_result():
    rng, checked = random.Random(8), set()
    for _ in range(120):
        t = words(rng.choice(["de", "en"]), "DE")
        item = rng.choice([DUCT, ROUND, VESSEL, FLAT, DUCT.model_copy(update={"height_mm": 60})])
        fields = random_fields(rng)
        if fields["medium_c"] == 70:
            thickest = CATALOG.materials[fields["material"]].sizes_mm[-1]
            item = item.model_copy(update={"set_thickness_mm": thickest, "reason": "R"})
        steps = sized(item, **fields).items[0].steps
        assert not re.search(r"\b(inf|nan)\b|[{}]", prose(steps, t))
        for step in (step for step in steps if step.expression):
            printed = calculator(step.result.text(t))
            allowed = 10**-step.result.decimals + 0.003 * abs(printed)
            if step.unit == "°C":
                allowed = 0.02 + 0.003 * abs(printed - step.figures.get("θ_a", step.result).value)
            assert abs(calculator(step.numbers(t)) - printed) <= allowed, step.numbers(t)
            checked.add(step.symbol)
    assert checked >= {"h_a", "λ_b", "θ_c", "r_D", "Δp", "θ_F", "q", "A", "Φ", "s"}
