import math

import pytest
from pytest import approx

PIPE = {"geometry": "pipe", "outer_diameter_mm": 219.1, "medium_c": 80, "ambient_c": 20}
BARE = PIPE | {"layers": [], "surface": {"method": "fixed", "h_w_m2k": 10}}
LAYER = {"thickness_mm": 30, "conductivity": {"polynomial": [0.04]}}
COVERED = BARE | {"layers": [LAYER]}
BARE_W_M = 10 * math.pi * 0.2191 * 60
COVERED_W_M = 60 / (math.log(279.1 / 219.1) / (2 * math.pi * 0.04) + 1 / (10 * math.pi * 0.2791))


def post(client, before=BARE, after=COVERED, **changes):
    body = {"before": before, "after": after, "length_m": 100, "hours_per_year": 3000}
    body |= {"energy_price_per_kwh": 0.05, "investment": 4104}
    return client.post("/api/v1/savings", json=body | changes)


def losing(w_m):
    """A pipe with exactly a printed heat loss."""
    return PIPE | {"surface": {"method": "fixed", "h_w_m2k": w_m / (math.pi * 0.2191 * 60)}}


@pytest.mark.parametrize(
    ("before", "after", "investment", "saving", "payback"),
    [
        (392.41, 52.29, 2866.29, 5101.80, 0.56),
        (392.41, 32.16, 4104, 5403.75, 0.76),
        (52.29, 32.16, 4104, 301.95, 13.59),
    ],
)
def test_the_guides_example(client, before, after, investment, saving, payback):
    answer = post(client, losing(before), losing(after), investment=investment).json()
    assert (answer["saving_per_year"], round(answer["payback_years"], 2)) == (saving, payback)


def test_flanges_and_valves_are_bare_before_and_insulated_after(client):
    answer = post(client, COVERED, bare_flanges=4, bare_valves=3).json()
    assert answer["saving_kwh_per_year"] == approx((BARE_W_M - COVERED_W_M) * 5 * 3)


def test_cold_saved_is_positive_too(client):
    answer = post(client, BARE | {"medium_c": -40}, COVERED | {"medium_c": -40}).json()
    assert answer["saving_kwh_per_year"] == approx((BARE_W_M - COVERED_W_M) * 300)


def test_no_saving_has_no_payback(client):
    assert post(client, COVERED, COVERED).json()["payback_years"] is None
    worse = post(client, COVERED, BARE).json()
    assert (worse["saving_per_year"] < 0, worse["payback_years"]) == (True, None)


def test_a_wall_counts_by_area(client):
    wall = {"geometry": "wall"}
    answer = post(client, BARE | wall, COVERED | wall, area_m2=2).json()
    assert answer["saving_kwh_per_year"] == approx((600 - 60 / 0.85) * 2 * 3)


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"length_m": -1}, "length_m"),
        ({"length_m": None}, "length_m"),
        ({"after": COVERED | {"geometry": "wall"}}, "after.geometry"),
        (
            {"after": BARE | {"layers": [{"thickness_mm": 9, "material": "x"}]}},
            "after.layers.0.material",
        ),
    ],
)
def test_bad_input_names_its_field(client, changes, field):
    response = post(client, **changes)
    assert response.status_code == 422
    assert ".".join(map(str, response.json()["detail"][0]["loc"][1:])) == field
