import re
from html import escape

import pytest

from tests.support.pages import MARKUP, example, save

STEPS = ("1", "2", "3", "4", "result", "specification")


def paths(home, section):
    return ["/", home, f"{home}/data", f"{home}/tender", "/quick", "/projects/new"] + [
        f"{home}/sections/{section}/step/{step}" for step in STEPS
    ]


@pytest.mark.parametrize("language", ["de", "en"])
@pytest.mark.parametrize(
    "edits",
    [
        {},
        {"material": ("pir", "fef"), "barrier": ("class_100", "none")},
        {"material": ("pir", "cellular_glass"), "cooled": (True, "false")},
        {"rh_percent": (60, "100"), "medium_c": (-20, "-200")},
        {"medium_c": (-20, "80")},
    ],
)
def test_every_screen_shows_every_kind_of_section(client, language, edits):
    client.cookies["language"] = language
    home, sections = example(client)
    named = {f"section.{sections[-1]}.{name}": edit for name, edit in edits.items()}
    for step in STEPS:
        assert save(client, f"{home}/sections/{sections[-1]}/step/{step}", named)[0] == 200
    for path in paths(home, sections[-1]):
        answer = client.get(path)
        assert answer.status_code == 200, path
        assert f'<html lang="{language}"' in answer.text


def test_a_section_without_pipes_says_what_to_do(client):
    home, sections = example(client)
    url = f"{home}/sections/{sections[-1]}/step"
    pipe = re.search(r'data-pipe="(\w+)"', client.get(f"{url}/1").text)[1]
    save(client, f"{url}/1", {}, remove_pipe=pipe)
    assert all("noch keine Leitung" in client.get(f"{url}/{step}").text for step in STEPS)


def test_markup_stays_text_on_every_screen(client):
    home, sections = example(client)
    url = f"{home}/sections/{sections[0]}/step/1"
    inputs = {}
    for path in paths(home, sections[0]):
        found = re.findall(
            r'name="(\w+\.\w{16}\.\w+)"[^>]*data-seen="&#34;(.*?)&#34;"', client.get(path).text
        )
        inputs |= dict(found)
    _, state = save(client, url, dict.fromkeys(inputs, (None, MARKUP)))
    seen = {name: (theirs["text"], MARKUP) for name, theirs in state["conflicts"].items()}
    assert len(save(client, url, seen)[1]["saved"]) > 40
    for path in paths(home, sections[0]):
        text = client.get(path).text
        assert "<script>alert" not in text
        assert "<img src=x" not in text
    assert escape(MARKUP) in client.get(home).text


@pytest.mark.parametrize(("typed", "stored"), [("6,5", "6.5"), ("6.5", "6.5"), ("−20 °C", "-20.0")])
def test_numbers_are_read_as_typed(client, typed, stored):
    home, sections = example(client)
    name = f"section.{sections[0]}.medium_c"
    assert save(client, f"{home}/save", {name: (6, typed)})[1]["saved"] == {name: stored}


def test_a_wrong_value_names_its_range(client):
    home, sections = example(client)
    name = f"section.{sections[0]}.rh_percent"
    status, state = save(client, f"{home}/save", {name: (80, "120")})
    assert (status, state["errors"]) == (422, {name: "Erlaubt sind Werte von 1 bis 100\u00a0%."})


def test_a_pasted_price_table_is_taken_whole_or_not_at_all(client):
    home, sections = example(client)
    url = f"{home}/sections/{sections[0]}/step/4"
    table = "DN\t50 mm\t60\nDN 50\tFr. 90.–\t101,50\n114,3\t1'120.00\t\nDN 20\t5\t6"
    filled = save(client, url, {}, paste_prices=table)[1]["filled"]
    prices = {name.partition("prices_per_m.")[2]: value["text"] for name, value in filled.items()}
    assert prices == {"60.3x50": "90.00", "60.3x60": "101.50", "114.3x50": "1120.00"}
    answer = client.post(url, data={"paste_prices": "DN;30;40\nDN 80;77;teuer"})
    assert "Zeile 2, Spalte 3" in answer.text
    assert 'value="77"' not in client.get(url).text


def test_prices_for_one_material_do_not_size_another_until_confirmed(client):
    home, sections = example(client)
    url, section = f"{home}/sections/{sections[-1]}/step/4", f"section.{sections[-1]}"
    save(client, url, {f"{section}.material": ("pir", "cellular_glass")})
    assert "anderen Aufbau (Dämmstoff, Dampfbremse, Ummantelung) eingegeben" in client.get(url).text
    assert "geringsten Jahreskosten" not in client.get(url).text
    save(client, url, {f"{section}.priced_material": ("pir", "")})
    assert "geringsten Jahreskosten" in client.get(url).text


def test_a_pipe_without_a_thickness_blocks_the_tender(client):
    home, sections = example(client)
    save(client, f"{home}/save", {f"section.{sections[-1]}.barrier": ("class_100", "class_20")})
    answer = client.get(f"{home}/tender.pdf")
    assert answer.status_code == 422
    assert "L13" in answer.text
    assert "L13" in client.get(f"{home}/tender").text


def test_a_new_project_keeps_what_was_typed_when_it_is_refused(client):
    answer = client.post(
        "/projects/new", data={"name": "", "client": "Kept AG", "altitude_m": "hoch"}
    )
    assert answer.status_code == 422
    assert all(text in answer.text for text in ("Kept AG", "Diese Angabe fehlt", 'value="hoch"'))


def test_quick_sizing_follows_its_url_and_becomes_a_project(client):
    typed = {"medium_c": "-20", "dn": "50", "cooled": "false"}
    assert 'id="thickness">40 ' in client.get("/quick", params=typed).text
    assert 'id="thickness">40 ' in client.post("/quick", data=typed).text
    assert client.get("/quick?dn=51").status_code == 422


@pytest.mark.parametrize(
    ("method", "headers", "status"),
    [
        ("GET", {"Host": "evil.example"}, 400),
        ("GET", {"Host": "localhost.evil.example"}, 400),
        ("POST", {"Origin": "http://evil.example"}, 403),
        ("POST", {"Origin": "http://localhost:9"}, 403),
        ("POST", {"Origin": "null"}, 403),
        ("POST", {"Sec-Fetch-Site": "cross-site"}, 403),
        ("POST", {"Content-Length": str(2**30)}, 413),
        ("POST", {"Origin": "http://localhost", "Sec-Fetch-Site": "same-origin"}, 200),
    ],
)
def test_foreign_hosts_and_cross_site_posts_are_refused(client, method, headers, status):
    path = "/projects/example" if method == "POST" else "/"
    assert client.request(method, path, headers=headers).status_code == status
    assert ("Bürohaus (Beispiel)" in client.get("/").text) == (status == 200)


@pytest.mark.parametrize("path", ["/nothing", "/projects/%00", "/projects/" + "0" * 16])
def test_error_pages_are_ours(client, path):
    answer = client.get(path)
    assert (answer.status_code, "Nicht gefunden" in answer.text) == (404, True)
    assert "default-src 'none'" in answer.headers["content-security-policy"]


@pytest.mark.parametrize("target", ["//evil.example", "/\\evil.example", "http://evil.example"])
def test_going_back_never_leaves_the_server(client, target):
    answer = client.post("/preferences", data={"next": target}, follow_redirects=False)
    assert answer.headers["location"] == "/"


@pytest.mark.parametrize(
    ("typed", "shown"), [("True", ">60 "), ("FALSE", ">40 "), ("vielleicht", None)]
)
def test_a_flag_in_a_link_is_read_in_any_case_or_refused(client, typed, shown):
    answer = client.get("/quick", params={"medium_c": "-20", "cooled": typed})
    assert f'id="thickness"{shown}' in answer.text if shown else answer.status_code == 422
