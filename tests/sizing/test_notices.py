"""Each notice just beyond its threshold, and not just within."""

import re
from pathlib import Path

import pytest

import app.sizing
from app.text.words import words
from tests.sizing.cases import TABLE_2_2_2, codes, prices, sized
from tests.sizing.test_climate_year import UNSOLVED


def pipe(**fields):
    return {"pipes": [{"dn": 50} | fields]}


def set_to(thickness_mm):
    return pipe(set_thickness_mm=thickness_mm, reason="Space")


SHEET = {"jacket": "metal_new"}
UNPADDED = SHEET | {"protective_layer": False}
BARE_FEF = {"material": "fef", "jacket": "none"}
EXACT = {"protection_method": "elastomer"}
TUBES = {"material": "fef_tubes"}
OUTDOORS = {"place": "outdoors", "medium_c": 0}
DEEP = SHEET | pipe(dn=100) | {"ambient_c": 30, "rh_percent": 85}
MAIN = SHEET | pipe(dn=150) | {"medium_c": -13}
DAMP = EXACT | pipe(dn=100) | {"material": "fef", "barrier": "none", "jacket": "galvanised_bright"}
DAMP |= {"medium_c": 6, "ambient_c": 22, "rh_percent": 85, "cooled": False}

CASES = [
    ("below_method_range", {"medium_c": -40.1}, {"medium_c": -40}),
    ("above_method_range", {"medium_c": 121}, {"medium_c": 120}),
    ("outside_material_range", {"medium_c": -101}, {"medium_c": -100}),
    ("outside_material_range", {"medium_c": 131}, {"medium_c": 130}),
    ("outside_material_range", BARE_FEF | {"medium_c": -41}, BARE_FEF | {"medium_c": -40}),
    ("warm_medium", {"medium_c": 20.1}, {"medium_c": 20}),
    ("above_dew_point", {"medium_c": 12.1}, {"medium_c": 11.9}),
    ("high_humidity", {"rh_percent": 85.1}, {"rh_percent": 85}),
    ("high_altitude", {"altitude_m": 2001}, {"altitude_m": 2000}),
    ("barrier_missing", {"barrier": "none"}, BARE_FEF | {"barrier": "none"}),
    ("barrier_missing", {"barrier": "custom", "custom_sd_m": 0}, {"barrier": "custom"}),
    ("buried", {"place": "buried"}, {"place": "closed_duct"}),
    ("jacket_not_recommended", SHEET | {"place": "ceiling"}, {"place": "ceiling"}),
    ("jacket_not_recommended", SHEET | {"place": "cavity"}, SHEET | {"place": "walk_in_duct"}),
    ("jacket_not_recommended", {"place": "closed_duct"}, SHEET | {"place": "closed_duct"}),
    ("jacket_not_recommended", {"place": "outdoors"}, SHEET | {"place": "outdoors"}),
    ("jacket_not_recommended", {"jacket": "none"}, BARE_FEF),
    ("jacket_not_recommended", BARE_FEF | {"place": "outdoors"}, {"place": "buried"}),
    ("screwed_without_layer", UNPADDED, SHEET),
    ("screwed_without_layer", UNPADDED, UNPADDED | {"jacket_screwed": False}),
    ("screwed_without_layer", UNPADDED, UNPADDED | {"jacket": "pvc"}),
    ("screwed_without_layer", UNPADDED, UNPADDED | {"barrier": "sheet_sealed"}),
    ("sheet_barrier_without_sheet", {"barrier": "sheet_sealed"}, SHEET),
    ("bare_metal_barrier", BARE_FEF | {"barrier": "aluminium_tape"}, {"barrier": "aluminium_tape"}),
    ("method_for_elastomer", EXACT, EXACT | BARE_FEF),
    ("elastomer_clearance", EXACT, EXACT | {"crowded": True}),
    ("crowded_run", EXACT | {"crowded": True}, {"crowded": True}),
    ("coefficient_above_jacket", EXACT | SHEET | {"surface_rule": "galvanised"}, EXACT | SHEET),
    ("screws_not_allowed_for", EXACT | UNPADDED, EXACT | UNPADDED | {"screw_depth_mm": 8}),
    ("tubes_at_nominal_size", TUBES, TUBES | EXACT),
    ("beyond_table_difference", {"ambient_c": 40.1}, {"ambient_c": 40}),
    ("beyond_table_diameter", pipe(dn=225), pipe(dn=200)),
    ("beyond_table_diameter", pipe(dn=225), pipe(dn=225) | {"cooled": False}),
    ("economics_not_cooled", TABLE_2_2_2 | {"cooled": False}, {"cooled": False}),
    ("barrier_on_warm", {"medium_c": 60}, {"medium_c": 60, "barrier": "none"}),
    ("open_to_vapour", {"material": "mineral_wool"}, {}),
    ("prices_of_other_material", TABLE_2_2_2 | {"priced_material": "fef"}, TABLE_2_2_2),
    ("optimum_at_edge", prices({30: 71.5, 40: 81.85}), TABLE_2_2_2),
    ("optimum_at_edge", prices({40: 81.85, 50: 93.35}), TABLE_2_2_2),
    ("prices_missing", prices({40: 81.85}), TABLE_2_2_2),
    ("prices_missing", TABLE_2_2_2 | {"energy_price_per_kwh": None}, {}),
    ("cold_protection_unmet", BARE_FEF, BARE_FEF | {"hours_per_year": 4000}),
    ("nothing_suffices", {"barrier": "class_20"}, {"barrier": "class_20", "medium_c": -9}),
    ("thickness_to_be_set", {"medium_c": 60}, set_to(30) | {"medium_c": 60}),
    ("set_thickness_ignored", set_to(30), set_to(40)),
    ("set_thickness_thinner", set_to(50), set_to(60)),
    ("barrier_needed", {"barrier": "none"}, {"barrier": "none", "medium_c": 12.1}),
    ("barrier_on_elastomer", BARE_FEF, BARE_FEF | {"barrier": "none"}),
    ("heating_not_warm", {"service": "heating"}, {"service": "heating", "medium_c": 21}),
    ("warm_medium", {"medium_c": 60}, {"medium_c": 60, "service": "heating"}),
    ("warm_season_too_hot", {"warm_medium_c": 131}, {"warm_medium_c": 130}),
    ("outdoor_climate", OUTDOORS, OUTDOORS | {"outdoor_climate": True}),
    ("outdoor_frost", OUTDOORS, OUTDOORS | {"frost_measure": "trace_heating"}),
    ("outdoor_frost", OUTDOORS, OUTDOORS | {"medium_c": -0.1}),
    ("outdoor_frost", OUTDOORS, OUTDOORS | {"standstill_hours": 5, "frost_air_c": -10}),
    ("no_energy_rule", {"energy_rule": "none"}, {"energy_rule": "legal", "legal_rule": "de_cold"}),
    ("no_energy_rule", {"energy_rule": "legal"}, {"energy_rule": "guide"}),
    ("second_layer", DEEP | {"medium_c": -35}, DEEP | {"medium_c": 6}),
    ("at_least_printed", MAIN | {"ambient_c": 20.1}, MAIN),
    ("surface_wet", DAMP | {"surface_rule": "by_jacket"}, DAMP | {"surface_rule": "calculated"}),
    ("long_riser", pipe(vertical=True, length_m=4.1), pipe(vertical=True, length_m=4)),
    ("long_riser", pipe(vertical=True, length_m=4.1), pipe(length_m=100)),
]


@pytest.mark.parametrize(("code", "beyond", "within"), CASES, ids=[case[0] for case in CASES])
def test_notice(code, beyond, within):
    (notice,) = (f.notice for f in sized(**beyond).findings if f.notice.code == code)
    assert code not in codes(sized(**within))
    assert words("de").value(notice.message) != words("en").value(notice.message)


def test_every_notice_of_the_four_steps_has_a_case():
    folder = Path(app.sizing.__file__).parent / "section"
    source = "".join((folder / name).read_text("utf-8") for name in ("checks.py", "steps.py"))
    raised = set(re.findall(r'\b(?:info|warning|blocking)\(\s*"(\w+)"', source))
    assert raised == {case[0] for case in CASES} | {case[-1] for case in UNSOLVED}


def test_the_guides_example_has_no_notice():
    assert sized(**TABLE_2_2_2).findings == ()


def test_findings_are_grouped_and_the_gravest_come_first():
    risers = [{"dn": dn, "vertical": True, "length_m": 9} for dn in (25, 50)]
    section = sized(risers, rh_percent=100, jacket="none", barrier="aluminium_foil")
    assert [(f.notice.code, len(f.pipes)) for f in section.findings] == [
        ("nothing_suffices", 2),
        ("high_humidity", 0),
        ("jacket_not_recommended", 0),
        ("long_riser", 2),
        ("bare_metal_barrier", 0),
    ]
