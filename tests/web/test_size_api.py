import pytest

EXAMPLE = {
    "ambient_c": 20,
    "rh_percent": 60,
    "medium_c": -20,
    "material": "pir",
    "nominal_sd_m": 100,
    "jacket": "non_metal",
    "hours_per_year": 8760,
    "cooled": True,
    "pipes": [{"dn": 50}, {"outer_diameter_mm": 54}],
}
ECONOMICS = {
    "prices_per_m": {"30": 71.5, "40": 81.85, "50": 93.35},
    "energy_price_per_kwh": 0.11,
    "service_life_years": 20,
    "interest_percent": 5,
    "maintenance_percent": 0.5,
    "disposal_percent": 50,
}


def size(client, **changes):
    return client.post("/api/v1/size", json=EXAMPLE | changes)


def test_the_guides_economics_example(client):
    answer = size(client, economics=ECONOMICS).json()
    expected = {
        "outer_diameter_mm": 60.3,
        "protection_mm": 40,
        "protection_source": "printed",
        "cold_protection_mm": 60,
        "economic_mm": 40,
        "thickness_mm": 40,
        "governed_by": "economics",
        "heat_gain_w_m": 8.56,
        "notices": [],
    }
    assert answer["dew_point_c"] == 12.0
    assert {key: answer["pipes"][0][key] for key in expected} == expected
    assert answer["pipes"][1]["protection_source"] == "calculated"
    plain = size(client).json()["pipes"][0]
    assert (plain["economic_mm"], plain["thickness_mm"]) == (None, 60)


def test_where_nothing_suffices_the_answer_is_null_with_advice(client):
    pipe = size(client, nominal_sd_m=20).json()["pipes"][0]
    assert (pipe["protection_mm"], pipe["thickness_mm"], pipe["governed_by"]) == (None,) * 3
    # Table 2.3.1-1, 3.2: DN 50 under s_d 50 m takes -30 °C from 80 mm.
    assert "50\u00a0m, 80\u00a0mm" in pipe["notices"][0]["message"]


@pytest.mark.parametrize(
    ("changes", "where"),
    [
        ({"rh_percent": 120}, ["rh_percent"]),
        ({"medium_c": "cold"}, ["medium_c"]),
        ({"medium_c": "NaN"}, ["medium_c"]),
        ({"jacket": "gold"}, ["jacket"]),
        ({"material": "wool"}, ["material"]),
        ({"humidity": 5}, ["humidity"]),
        ({"pipes": []}, ["pipes"]),
        ({"pipes": [{"dn": 50}, {"dn": 51}]}, ["pipes", 1, "dn"]),
        ({"pipes": [{}]}, ["pipes", 0, "dn"]),
        ({"economics": ECONOMICS | {"prices_per_m": {"35": 1}}}, ["economics", "prices_per_m"]),
    ],
)
def test_bad_input_is_answered_with_the_field(client, changes, where):
    answer = size(client, **changes)
    assert (answer.status_code, answer.json()["detail"][0]["loc"]) == (422, ["body", *where])


def test_openapi_describes_the_route(client):
    assert "/api/v1/size" in client.get("/openapi.json").json()["paths"]
