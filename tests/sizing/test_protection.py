"""Step 2: the model, the printed cells, the barrier comparison and the remedies."""

import numpy as np
import pytest

from app.catalog import tables
from app.sizing.common.sizes import first_size
from app.sizing.model import Pipe
from app.sizing.section.barriers import compare_barriers
from app.sizing.section.step1_basis import barrier_fields
from app.sizing.section.steps import size_section
from tests.reference import agreement
from tests.sizing.cases import CATALOG, HUMID, one, sized

MISPRINT = ("2.3.1-1", 20, 60, 0.15, 50, 50, 80)


def test_the_model_alone_gives_tables_2_3_1():
    cells = agreement.lowest_temperatures()
    assert len(cells) == 1008
    assert sum(cell.ours == cell.printed for cell in cells) >= 930
    (far,) = (cell for cell in cells if not cell.units_off <= 1)
    assert (tuple(far.row.values()), far.printed, far.ours) == (MISPRINT, -40, -30)


def test_the_model_does_not_lean_on_the_look_up(monkeypatch):
    with_table = sized().grid.protection
    monkeypatch.setattr(tables, "printed_tables", dict)
    without = sized().grid.protection
    assert with_table.printed.all() and not without.printed.any()
    assert without.lowest_medium_c.tolist() == with_table.model_c.tolist()


def test_every_printed_cell_decides_and_is_safe():
    """At the cell's temperature the surface is dry, and the moisture within 1 % of its limit."""
    for cell in agreement.lowest_temperatures():
        _, *premises, dn, thickness_mm = cell.row.values()
        medium_c = -30 if tuple(cell.row.values()) == MISPRINT else cell.printed
        section = agreement.table_section(*premises, medium_c=medium_c)
        result = size_section(section, [Pipe(dn=dn)], CATALOG)
        sizing = result.sizings[0]
        option = sizing.option(thickness_mm)
        assert (sizing.protection_source, option.lowest_medium_c) == ("printed", medium_c)
        assert sizing.protection_mm <= thickness_mm
        assert option.surface_c > result.basis.dew_point_c
        assert option.moisture_gain_percent < 3.03


@pytest.mark.parametrize(
    ("climate", "barrier", "medium_c", "thickness_mm"),
    [
        ({}, "class_50", -20, 80),
        ({}, "class_150", -20, 30),
        (HUMID, "class_50", 5, 100),
        (HUMID, "class_100", -20, 80),
    ],
)
def test_the_guides_four_examples(climate, barrier, medium_c, thickness_mm):
    sizing = one(jacket="metal_new", barrier=barrier, medium_c=medium_c, **climate).sizing
    assert (sizing.protection_mm, sizing.protection_source) == (thickness_mm, "printed")


def test_the_misprinted_cell_does_not_pass_a_colder_medium():
    assert one(jacket="metal_new", barrier="class_50", medium_c=-35).sizing.protection_mm == 100


@pytest.mark.parametrize(
    "change",
    [
        {"rh_percent": 61},
        {"ambient_c": 21},
        {"medium_c": -41},
        {"material": "cellular_glass"},
        {"barrier": "aluminium_foil"},
        {"jacket": "aluminium_bright"},
        {"supports": "steel_bare"},
        {"moisture_years": 20},
        {"moisture_limit_percent": 2},
        {"altitude_m": 400},
        {"pipe": {"dn": 65}},
        {"pipe": {"dn": 50, "series": "steel_seamless"}},
    ],
    ids=str,
)
def test_off_the_printed_premises_the_model_decides(change):
    assert one(**change).sizing.protection_source == "calculated"


@pytest.mark.parametrize(
    ("change", "floor_mm", "cause"),
    [
        ({"medium_c": -6}, 30, "minimum"),
        ({"medium_c": -6.1}, 40, "moisture"),
        ({"medium_c": -26, "jacket": "metal_new", "barrier": "class_150"}, 40, "condensation"),
    ],
)
def test_what_rules_out_the_next_thinner_size(change, floor_mm, cause):
    sizing = one(**change).sizing
    assert (sizing.protection_mm, sizing.protection_cause) == (floor_mm, cause)


def test_above_the_dew_point_the_thinnest_size_suffices_whatever_the_rounding():
    # The dew point is 21.3 °C, and without a barrier the cell rounds up to 22 °C.
    assert one(medium_c=21.5, barrier="none", **HUMID).sizing.protection_mm == 30


def test_altitude_lets_more_vapour_in():
    low, high = (one(altitude_m=h).chosen.moisture_gain_percent for h in (0, 2000))
    assert high / low == pytest.approx(0.86 / 0.67)


def test_cellular_glass_takes_up_no_moisture():
    options = one(material="cellular_glass", barrier="none").sizing.options
    assert {(o.moisture_gain_percent, o.limited_by) for o in options} == {(0, "condensation")}


def test_a_bare_metal_barrier_is_the_surface():
    common = {"barrier": "aluminium_foil", "medium_c": -10, **HUMID}
    bare, bright, matt = (one(jacket=j, **common) for j in ("none", "aluminium_bright", "pvc"))
    assert bare.sizing.options == bright.sizing.options
    assert bare.sizing.protection_mm > matt.sizing.protection_mm


def test_a_size_counts_only_if_all_thicker_ones_suffice():
    flags = np.array([[1, 1, 1], [1, 0, 1], [1, 1, 0]], dtype=bool)
    np.testing.assert_equal(first_size((30, 40, 50), flags), [30, 50, np.nan])


def test_barriers_are_compared_by_the_printed_tables():
    choices = {choice.nominal_sd_m: choice for choice in compare_barriers(sized())}
    floors = [choices[sd].protection_mm for sd in (20, 50, 100, 150)]
    assert floors == [(None,), (80,), (40,), (30,)]
    assert 0 not in choices
    assert choices[100].keys == ("class_100", "bitumen_3", "aluminium_tape")
    assert [sd for sd, choice in choices.items() if choice.current] == [100]


@pytest.mark.parametrize(
    ("change", "simplest"),
    [
        ({}, [100]),
        ({"cooled": False}, [150]),
        ({"material": "cellular_glass"}, [0]),
        ({"rh_percent": 100}, []),
    ],
)
def test_the_simplest_barrier_costs_no_thickness(change, simplest):
    assert [c.nominal_sd_m for c in compare_barriers(sized(**change)) if c.simplest] == simplest


@pytest.mark.parametrize("jacket", ["pvc", "metal_new", "none"])
def test_the_comparison_promises_what_choosing_the_barrier_gives(jacket):
    common = {"pipes": [{"dn": 25}, {"dn": 125}], "jacket": jacket, "medium_c": -10, **HUMID}
    for choice in compare_barriers(sized(**common)):
        chosen = sized(barrier=choice.keys[0], **common)
        assert choice.protection_mm == tuple(sizing.protection_mm for sizing in chosen.sizings)


def test_a_bare_sd_becomes_its_class_or_a_custom_barrier():
    assert barrier_fields(50, CATALOG) == {"barrier": "class_50"}
    assert barrier_fields(0, CATALOG) == {"barrier": "none"}
    (current,) = (c for c in compare_barriers(sized(**barrier_fields(75, CATALOG))) if c.current)
    assert (current.nominal_sd_m, current.keys) == (75, ())


COLD_MAIN = {"pipe": {"dn": 200}, "jacket": "metal_new", "medium_c": -40, **HUMID}


@pytest.mark.parametrize(
    ("change", "key", "values"),
    [
        ({"barrier": "class_20"}, "barrier", {"sd": 50, "thickness": 80}),
        (COLD_MAIN | {"rh_percent": 90}, "jacket", {"sd": 100, "thickness": 120}),
        (COLD_MAIN | {"barrier": "class_50"}, "both", {"sd": 100, "thickness": 80}),
        ({"rh_percent": 100}, "none", None),
    ],
)
def test_where_nothing_suffices_the_notice_says_what_would_help(change, key, values):
    pipe = one(**change)
    (notice,) = pipe.notices
    assert pipe.thickness_mm is pipe.governed_by is pipe.finished_diameter_mm is None
    assert (notice.code, notice.level) == ("nothing_suffices", "blocking")
    remedy = notice.values["remedy"]
    assert (remedy.key, remedy.values) == (f"remedy.{key}", values)


@pytest.mark.parametrize(("medium_c", "sd_m"), [(6, 50), (-20, 150)])
def test_a_missing_barrier_is_not_made_up_for_by_the_weakest_one(medium_c, sd_m):
    """Tables 2.3.1 let 30 mm on DN 50 go to 10, 5, −6 and −40 °C with s_d 20, 50, 100 and 150 m."""
    (notice,) = one(barrier="none", medium_c=medium_c).notices
    assert notice.values["remedy"].values == {"sd": sd_m, "thickness": 30}
