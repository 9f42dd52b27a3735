"""Störkmann's method, alone and as step 2 of a section."""

import math
import random

import pytest

from app.catalog.catalog import builtin_catalog
from app.physics import elastomer
from app.sizing.calculators.elastomer import CALCULATOR
from app.sizing.methods.elastomer.thickness import tube_notices
from app.sizing.model import Item, Pipe, Section
from app.sizing.section.steps import size_section
from app.text.problems import InputError
from tests.support.draws import draws

CATALOG = builtin_catalog()
CLIMATE = {"ambient_c": 22, "rh_percent": 85, "medium_c": 6}


def run(**fields):
    return CALCULATOR.run(CALCULATOR.model(**dict(CALCULATOR.example) | fields), CATALOG)


def sized(diameter_mm=33.7, items=(), **fields):
    plain = {"name": "S", "material": "fef", "barrier": "none", "jacket": "none", "cooled": False}
    method = {"supports": "none", "protection_method": "elastomer"}
    section = Section(**CLIMATE | plain | method | fields)
    return size_section(section, [Pipe(outer_diameter_mm=diameter_mm)], CATALOG, items=items)


def codes(result):
    return {notice.code for notice in result.notices}


def test_stoerkmanns_example():
    report = run()
    assert (round(report["exact_mm"], 1), report["dew_point_c"]) == (15.7, 19.4)
    assert (report["sold_mm"], report["least_mm"]) == (19, 17.5)


@pytest.mark.parametrize(
    ("rule", "printed"),
    [
        ("painted", (2.9, 5.5, 10.2)),
        ("galvanised", (3.7, 7.1, 13.1)),
        ("aluminium", (5.2, 9.9, 18.3)),
    ],
)
def test_table_2(rule, printed):
    flat = {"geometry": "wall", "surface_rule": rule, "round_dew_point": False}
    found = [run(rh_percent=rh, **flat)["exact_mm"] for rh in (55, 65, 75)]
    assert found == pytest.approx(printed, abs=0.1)
    if rule == "painted":
        assert tuple(round(mm, 1) for mm in found) == printed


def test_cammerers_example():
    case = {"medium_c": 5, "ambient_c": 25, "rh_percent": 80, "outer_diameter_mm": 108}
    report = run(**case, conductivity_w_mk=0.06, surface_rule="aluminium", round_dew_point=False)
    assert round(report["exact_mm"], 1) == 40.6


def test_a_plain_tube_of_19_mm_ends_just_over_60_mm_and_a_growing_one_does_not():
    assert [run(outer_diameter_mm=mm)["sold_mm"] for mm in (60.3, 76.1)] == [19, 25]
    for mm in (10, 17.2, 33.7, 60.3, 76.1, 114.3, 160):
        assert run(outer_diameter_mm=mm, material="fef_tubes")["sold_mm"] == 19
    assert run(geometry="wall", material="fef_tubes")["sold_mm"] == 32


def test_a_pipe_beyond_an_open_ended_tube_series_is_warned_of():
    closed = CATALOG.materials["fef_tubes"]
    open_ended = closed.model_copy(update={"tubes": closed.tubes[:-1]})
    assert [notice.code for notice in tube_notices(open_ended, 219.1)] == ["beyond_tube_series"]
    assert not [*tube_notices(open_ended, 140), *tube_notices(closed, 219.1)]


def test_screws_add_their_depth():
    report = run(surface_rule="aluminium", screw_depth_mm=8)
    assert report["with_screws_mm"] == pytest.approx(report["exact_mm"] + 8)
    assert report["least_mm"] >= report["with_screws_mm"]
    assert "screws_not_allowed_for" in codes(run(surface_rule="aluminium")) - codes(report)


def test_a_crowded_run_never_raises_the_coefficient():
    assert run(crowded=True)["h_w_m2k"] < 9
    assert [run(crowded=True, crowded_h_w_m2k=h)["h_w_m2k"] for h in (4, 15)] == [4, 9]
    assert "crowded_run" in codes(run(crowded=True))


def test_edges():
    assert run(medium_c=20)["exact_mm"] == 0
    assert run(rh_percent=100)["exact_mm"] is None
    assert "elastomer_saturated" in codes(run(rh_percent=100))
    assert "elastomer_none_sold" in codes(run(rh_percent=98))
    with pytest.raises(InputError) as error:
        run(conductivity_w_mk=None)
    assert error.value.field == "conductivity_w_mk"


def test_the_pipes_thickness_inverts_its_flat_equivalent():
    rng = random.Random(4)
    for _ in range(200):
        diameter_m, thickness_m = 10 ** rng.uniform(-2.4, 0.7), 10 ** rng.uniform(-4, 1)
        flat_m = elastomer.flat_equivalent_m(diameter_m, thickness_m)
        assert elastomer.pipe_thickness_m(diameter_m, flat_m) == pytest.approx(thickness_m)


def test_a_sections_cell_by_hand():
    # 19 mm on 33.7 mm: 19.36 − 2.64·9·0.03585·ln(71.7/33.7)/0.0371 = 2.03 °C.
    section = sized()
    sizing = section.sizings[0]
    assert (section.method, sizing.protection_mm) == ("elastomer", 19)
    column = sizing.option(19).column
    assert section.grid.protection.condensation.medium_c[0, column] == pytest.approx(2.03, abs=0.05)
    # Moisture: 2246 Pa − 3·3.146·1255/8.76 = 894 Pa, which saturates at 5.4 °C.
    assert (sizing.option(19).lowest_medium_c, sizing.option(19).limited_by) == (5.4, "moisture")


def test_a_section_agrees_with_the_calculator():
    rng = random.Random(9)
    for _ in range(draws(60)):
        shared = {
            "medium_c": rng.randint(-10, 12),
            "rh_percent": rng.randint(60, 88),
            "material": rng.choice(["fef", "fef_tubes"]),
            "surface_rule": rng.choice(["painted", "galvanised", "aluminium", "calculated"]),
            "screw_depth_mm": rng.choice([0, 6]),
            "crowded": rng.random() < 0.3,
        }
        emissivity = {"galvanised": 0.25, "aluminium": 0.05}.get(shared["surface_rule"], 0.9)
        jacket = {0.25: "galvanised_bright", 0.05: "aluminium_bright", 0.9: "steel_painted"}
        mm = rng.choice([17.2, 33.7, 114.3, 406.4])
        alone = run(outer_diameter_mm=mm, round_dew_point=False, **shared)["sold_mm"] or math.inf
        section = sized(mm, jacket=jacket[emissivity], barrier="custom", custom_sd_m=9999, **shared)
        dry_c = section.grid.protection.condensation.medium_c[0]
        dry = [
            s for s, c in zip(section.basis.sizes_mm, dry_c, strict=True) if c <= shared["medium_c"]
        ]
        assert min(dry, default=math.inf) == alone
        assert (section.sizings[0].protection_mm or math.inf) >= alone


def test_the_moisture_limit_still_holds_and_printed_cells_do_not():
    pir = {"material": "pir", "ambient_c": 20, "rh_percent": 60, "medium_c": -20}
    pir |= {"barrier": "class_100", "jacket": "non_metal", "supports": "insulating"}
    sizing = sized(60.3, **pir).sizings[0]
    assert (sizing.protection_mm, sizing.protection_cause) == (40, "moisture")
    assert sizing.protection_source == "calculated"


def test_the_coefficient_follows_the_jacket_and_a_higher_one_is_warned_of():
    jackets = ("none", "galvanised_bright", "stainless", "aluminium_foil")
    found = [sized(jacket=j).grid.protection.condensation.h_w_m2k[0, 0] for j in jackets]
    assert found == [9, 7, 5, 5]
    assert "coefficient_above_jacket" in codes(sized(jacket="stainless", surface_rule="painted"))


def test_a_growing_tube_counts_in_the_finished_diameter():
    pipe = sized(114.3, material="fef_tubes").pipes[0]
    assert (pipe.thickness_mm, pipe.finished_diameter_mm) == (19, 165)


def test_a_flat_item_gets_no_credit_for_growing_tubes():
    section = sized(114.3, material="fef_tubes", items=[Item(shape="flat", area_m2=2)])
    assert section.pipes[0].thickness_mm == 19
    assert section.items[0].thickness_mm >= run(geometry="wall", material="fef_tubes")["sold_mm"]
