"""A section's service on screen, in the API and in the proof."""

import re

import pytest

from tests.support.pages import example, pdf_text, save

BODY = {"ambient_c": 24, "rh_percent": 65, "medium_c": 6, "material": "fef", "pipes": [{"dn": 50}]}


def size(client, **changes):
    return client.post("/api/v1/size", json=BODY | changes)


def pipe(client, **changes):
    return size(client, **changes).json()["pipes"][0]


@pytest.fixture
def german(client):
    """Step 1 of a new German project, and the prefix of its section's inputs."""
    url = client.post("/projects/new", data={"name": "Haus", "country": "DE"}).url.path
    return url, f"section.{url.split('/')[4]}"


def test_the_api_takes_the_energy_rule(client):
    assert pipe(client)["governed_by"] == "cold_protection"
    legal = pipe(client, energy_rule="legal", legal_rule="de_cold")
    assert (legal["thickness_mm"], legal["cold_protection_mm"]) == (25, None)
    assert pipe(client, energy_rule="legal", service="chilled", country="DE")["thickness_mm"] == 25
    none = pipe(client, energy_rule="none")
    assert (none["thickness_mm"], [n["code"] for n in none["notices"]]) == (19, ["no_energy_rule"])


def test_the_api_gives_energy_and_years(client):
    design, mean = pipe(client), pipe(client, mean_ambient_c=15)
    assert design["energy_kwh_per_m"] == pytest.approx(8.76 * design["heat_gain_w_m"], abs=0.05)
    assert mean["energy_kwh_per_m"] == pytest.approx(design["energy_kwh_per_m"] / 2, rel=0.03)
    assert (design["energy_is_upper_bound"], mean["energy_is_upper_bound"]) == (True, False)
    assert design["moisture_limit_years"] > 10
    assert pipe(client, medium_c=18)["moisture_limit_years"] is None


@pytest.mark.parametrize("rule", ["de_cold", "de_heating"])
def test_the_api_sizes_a_changeover_pipe_for_both(client, rule):
    both = pipe(client, energy_rule="legal", legal_rule=rule, warm_medium_c=45)
    heating = pipe(client, medium_c=45, legal_rule="de_heating")
    assert both["thickness_mm"] == heating["thickness_mm"] > 25
    assert [n for n in both["notices"] if n["level"] != "info"] == []


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"barrier": "foil"}, "barrier"),
        ({"barrier": "pe_tape", "nominal_sd_m": 10}, "barrier"),
        ({"energy_rule": "best"}, "energy_rule"),
        ({"legal_rule": "moon"}, "legal_rule"),
        ({"mean_ambient_c": 30}, "mean_ambient_c"),
        ({"warm_medium_c": 2}, "warm_medium_c"),
        ({"warm_medium_c": 45, "service": "heating"}, "warm_medium_c"),
    ],
)
def test_the_api_names_a_bad_field(client, changes, field):
    answer = size(client, **changes)
    assert (answer.status_code, answer.json()["detail"][0]["loc"][-1]) == (422, field)


def test_a_change_of_service_says_what_has_followed(client, german):
    url, name = german
    status, state = save(client, url, {f"{name}.service": ("chilled", "heating")})
    assert status == 200
    assert state["filled"][f"{name}.material"]["text"] == "mineral_wool_class"
    assert "Mineralwolle" in state["followed"][f"{name}.material"]
    assert state["proposed"][f"{name}.material-proposal"]
    assert not state["proposed"][f"{name}.service-proposal"]
    stepper = re.search(r'id="stepper".*?</nav>', client.get(url).text, re.S)[0]
    assert "Wärmeschutz" in stepper and "Tauwasser" not in stepper


def test_a_bulk_change_of_material_takes_barrier_and_prices_along(client):
    home, sections = example(client)
    url = f"{home}/pipes/sections"
    revision = re.search(r'name="revision" value="(\d+)"', client.get(url).text)[1]
    data = {"ticked": sections, "operation": "material", "to.material": "fef", "revision": revision}
    page = client.post(url, data=data).text
    assert "Betroffen: Dämmstoff, Dampfbremse, Preise" in page
    assert page.count('<option value="none" selected>Keine Dampfbremse') == len(sections)


def test_the_proof_tells_proposals_defaults_and_input_apart(client, german, no_pdf):
    url, name = german
    edits = {f"{name}.medium_c": (6, "8"), f"{name}.legal_waiver": ("", "Prozesskälte <b>")}
    assert save(client, url, edits)[0] == 200
    text = pdf_text(client.get(url.partition("/sections")[0] + "/proof.pdf").content)
    assert re.search("Mediumtemperatur θ ?i = 8 °C Angabe der Planung", text)
    assert re.search(r"Lufttemperatur θ ?a = \d+ °C Vorschlag von Kaltplan", text)
    assert "Betriebsstunden t = 8760 h/a Voreinstellung" in text
    assert "Nicht angewendet – GModG (DE): Kälteleitungen. Begründung: Prozesskälte <b>" in text
    assert re.search(r"verlangt für 10 Jahre\) ist nach [\d,]+ Jahren erreicht", text)


def test_the_tender_states_the_moisture_criterion(client, no_pdf):
    home, _ = example(client)
    assert "3 Vol.-% in 10 Jahren" in pdf_text(client.get(f"{home}/tender.pdf").content)


def test_the_steps_show_only_what_a_service_uses(client):
    overview = client.post("/projects/example?country=DE", follow_redirects=True).text
    chilled, *_, drinking, _, heating = dict.fromkeys(re.findall(r'"(\S+/step/)1"', overview))
    assert 'id="needless-barriers"' in client.get(chilled + "2").text
    home, (pir, *_) = example(client)
    assert 'id="needless-barriers"' not in client.get(f"{home}/sections/{pir}/step/2").text

    assert "Preis der Kälte" in client.get(chilled + "4").text
    uncooled = client.get(drinking + "4").text
    assert "Preis der Kälte" not in uncooled and 'id="prices"' in uncooled

    assert "wählen Sie in Schritt" not in client.get(heating + "2").text
    for step in ("4", "result"):
        page = client.get(heating + step).text
        assert not re.search(r"Kälteschutz|Preis der Kälte|Schritt\s2", page), step
