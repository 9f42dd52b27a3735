"""The catalogue against "Kälte-Dämmsystem mit PIR-Dämmschalen", and its validation."""

import pytest

from app.catalog import tables
from app.catalog.catalog import Catalog, builtin_catalog, pick
from app.catalog.entries import Material
from app.text.fields import validated
from app.text.problems import InputError

CATALOG = builtin_catalog()


def test_every_entry_has_two_names_and_a_source():
    for shelf in Catalog.model_fields:
        for key, entry in getattr(CATALOG, shelf).items():
            assert entry.name.de and entry.name.en, key
            assert entry.source or (shelf, key) == ("barriers", "none")


def test_a_stored_copy_is_the_same_catalogue():
    assert Catalog.model_validate_json(CATALOG.model_dump_json()) == CATALOG


def test_conductivities_are_the_codes_of_table_5_1_1():
    pir, fef, glass = (CATALOG.materials[key] for key in ("pir", "fef", "cellular_glass"))
    curves = (pir.conductivity, fef.conductivity, *map(glass.conductivity_for, (60, 80)))
    codes = [1000 * curve.lambda_0_w_mk + 100 * curve.b_per_k for curve in curves]
    assert codes == pytest.approx([27.260, 36.290, 52.300, 44.300])
    assert [material.min_c for material in (pir, fef, glass)] == [-100, -40, -260]
    assert pir.sizes_mm == glass.sizes_mm == (30, 40, 50, 60, 80, 100, 120)


def test_barriers_are_the_classes_and_table_4_1_2():
    found = {}
    for barrier in CATALOG.barriers.values():
        found.setdefault(barrier.kind, []).append((barrier.nominal_sd_m, barrier.fire_bkz))
    assert found == {
        "class": [(20, ""), (50, ""), (100, ""), (150, "")],
        "coating": [(10, "4"), (50, "4"), (100, "4"), (20, "5"), (50, "5")],
        "tape": [(10, "5"), (100, "6")],
        "foil": [(400, "6")],
        "sheet": [(5, "6"), (10, "6q")],
        "none": [(0, "")],
    }


def test_jackets_are_those_of_table_2_1_4():
    printed = {
        "none": 0.9,
        "non_metal": 0.9,
        "aluminium_bright": 0.05,
        "aluminium_oxidised": 0.15,
        "aluminium_heavily_oxidised": 0.2,
        "aluminium_anodised": 0.8,
        "galvanised_bright": 0.25,
        "galvanised_dusty": 0.35,
        "steel_rusty": 0.6,
        "steel_heavily_rusted": 0.7,
        "steel_painted": 0.9,
        "stainless": 0.15,
    }
    assert {key: CATALOG.jackets[key].emissivity for key in printed} == printed
    for jacket in CATALOG.jackets.values():
        assert jacket.energy_emissivity == max(jacket.emissivity, 0.35)


def test_supports_and_bridges_are_tables_5_1_2_and_5_4_1():
    assert [s.surcharge_w_mk for s in CATALOG.supports.values()] == [0, 0.003, 0.006, 0.02]
    assert [b.bare_percent for b in CATALOG.bridges.values()] == [0, 0.2, 1, 5]


def test_climates_are_the_guides_two_and_the_maxima_of_stoerkmanns_table_1():
    found = [(climate.ambient_c, climate.rh_percent) for climate in CATALOG.climates.values()]
    assert found[:2] == [(20, 60), (25, 80)]
    assert found[2:] == [(32, 75), (24, 65), (22, 85), (28, 70), (26, 89), (20, 90)]


@pytest.mark.parametrize(
    ("key", "count", "samples"),
    [
        ("steel_welded", 25, {10: 17.2, 50: 60.3, 100: 114.3, 250: 273, 1000: 1016}),
        ("steel_seamless", 24, {10: 13.5, 50: 57, 100: 108, 250: 267, 850: 863.6}),
        ("copper", 13, {}),
    ],
)
def test_pipe_series(key, count, samples):
    series = CATALOG.series[key]
    diameters = [size.outer_diameter_mm for size in series.sizes]
    assert diameters == sorted(set(diameters))
    assert len(diameters) == count
    assert {dn: series.by_dn(dn).outer_diameter_mm for dn in samples} == samples
    assert series.by_diameter(diameters[3]) == series.sizes[3]
    assert series.by_dn(51) is series.by_diameter(51) is None


@pytest.mark.parametrize(
    ("key", "thickness", "layers"),
    [
        ("pir", 120, (120,)),
        ("fef", 38, (38,)),
        ("fef", 51, (32, 19)),
        ("cellular_glass", 60, (60,)),
        ("cellular_glass", 80, (40, 40)),
    ],
)
def test_layers(key, thickness, layers):
    assert CATALOG.materials[key].layers_mm(thickness) == layers


def test_every_size_is_made_of_layers_that_are_sold():
    for material in CATALOG.materials.values():
        for size in material.sizes_mm:
            layers = material.layers_mm(size)
            assert sum(layers) == size
            assert set(layers) <= set(material.sizes_mm)
            assert max(layers) <= material.max_layer_mm


@pytest.mark.parametrize(
    ("change", "code"),
    [({"sizes_mm": [40, 30]}, "sizes_not_ascending"), ({"max_c": -100}, "range_reversed")],
)
def test_an_inconsistent_material_is_refused(change, code):
    with pytest.raises(InputError) as caught:
        validated(Material, CATALOG.materials["pir"].model_dump() | change)
    assert (caught.value.code, caught.value.field) == (code, *change)


def test_an_unknown_key_names_the_field_and_the_known_keys():
    with pytest.raises(InputError) as caught:
        pick(CATALOG.materials, "cork", "material")
    assert caught.value.field == "material"
    assert caught.value.values["known"] == (
        "pir",
        "fef",
        "cellular_glass",
        "fef_tubes",
        "mineral_wool",
        "mineral_wool_class",
        "fef_class",
    )


def test_the_unsafe_misprint_is_corrected():
    printed = tables.printed_tables()
    assert len(printed) == 24
    assert printed[20, 60, 0.15, 50].rows[60.3] == [5, 3, -1, -5, -30, -40, -40]


def test_table_2_3_2_1_is_read_in_its_printed_order():
    table = tables.cold_protection_table()
    assert (table.differences_k, table.hours) == ((20, 40, 60), (4000, 6000, 8760))
    rows = dict(zip(table.dns, table.thickness_mm.reshape(13, 9).tolist(), strict=True))
    assert rows[10] == [30, 30, 30, 30, 30, 40, 30, 40, 50]
    assert rows[50] == [30, 40, 50, 40, 50, 60, 50, 60, 80]
    assert rows[200] == [50, 60, 80, 60, 80, 100, 80, 100, 120]


@pytest.mark.parametrize(
    ("altitude_m", "expected"),
    [(-100, 0.67), (0, 0.67), (250, 0.69), (2000, 0.86), (2500, 0.86 * 0.86 / 0.81)],
)
def test_vapour_permeability_of_air(altitude_m, expected):
    assert tables.air_permeability_mg_mhpa(altitude_m) == pytest.approx(expected)
