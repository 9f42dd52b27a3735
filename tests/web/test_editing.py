import json

import pytest

from app.sizing.model import Pipe
from app.sizing.starters import first_section, next_pipe
from app.sizing.tags import following_tags
from tests.support.pages import example, save


@pytest.mark.parametrize(
    ("tags", "taken", "expected"),
    [
        (["K01", "K02"], ["k04"], ["K05", "K06"]),
        (["1.09", "", "1.09"], [], ["1.10", "", "1.11"]),
        (["L3a", "L3b", "W1"], [], ["L4a", "L4b", "W2"]),
        (["Zuluft", "Kanal 600x400"], ["Zuluft-2"], ["Zuluft-3", "Kanal 600x400-2"]),
        (["Steiger DN 50", "Speicher 1000 l"], [], ["Steiger DN 50-2", "Speicher 1000 l-2"]),
    ],
)
def test_new_tags_keep_the_pattern(tags, taken, expected):
    assert following_tags(tags, taken) == expected


def test_a_new_section_starts_with_the_usual_pipe_and_a_new_row_with_its_neighbour():
    odd = Pipe(tag="K07", series="", outer_diameter_mm=813)
    [first] = first_section("B", [odd]).pipes
    assert (first.tag, first.series, first.dn) == ("K08", "steel_welded", 50)
    row = next_pipe([odd], ["K08"])
    assert (row.tag, row.outer_diameter_mm) == ("K09", 813)


def _first_step(client):
    home, sections = example(client)
    url = f"{home}/sections/{sections[0]}/step/1"
    return url, sections[0], client.get(url).text


def test_a_series_without_the_dn_holds_back_no_other_value(client):
    url, _, text = _first_step(client)
    pipe = "pipe." + text.partition('data-pipe="')[2][:16]
    edits = {f"{pipe}.series": ("steel_welded", ""), f"{pipe}.length_m": (18.5, "20")}
    _, state = save(client, url, edits)
    assert list(state["saved"]) == [f"{pipe}.length_m"]
    assert "mit DN\u00a0150 gerechnet" in state["errors"][f"{pipe}.dn"]


def test_an_undo_takes_back_what_followed_unless_it_has_changed_since(client):
    home, _ = example(client)
    url = client.post(f"{home}/sections", follow_redirects=True).url.path
    at = "section." + url.split("/")[4]
    save(client, url, {f"{at}.legal_waiver": ("", "agreed")})
    _, state = save(client, url, {f"{at}.service": ("chilled", "heating")})
    effects = state["side_effects"]
    assert effects[f"{at}.legal_waiver"] == ["agreed", ""]
    save(client, url, {f"{at}.medium_c": (effects[f"{at}.medium_c"][1], "12")})
    _, state = save(
        client, url, {f"{at}.service": ("heating", "chilled")}, undone=json.dumps(effects)
    )
    assert state["filled"][f"{at}.legal_waiver"]["text"] == "agreed"
    assert f"{at}.medium_c" not in state["filled"]


def test_only_fields_without_a_default_are_required(client):
    _, section, text = _first_step(client)
    marked = [tag for tag in text.split("<input ") if "aria-required" in tag.partition(">")[0]]
    names = {tag.split('"')[1].removeprefix(f"section.{section}.") for tag in marked}
    assert {"name", "medium_c", "ambient_c"} <= names
    assert names.isdisjoint({"hours_per_year", "service_life_years"})


def test_a_copied_section_has_its_own_tags(client):
    url, section, _ = _first_step(client)
    item = client.post(url, data={"add_item": ""}).text.partition('id="item-')[2][:16]
    save(client, url, {f"item.{item}.tag": ("", "ZUL 1")})
    copy = client.post(url.replace("step/1", "copy"), follow_redirects=True)
    assert section not in copy.url.path
    assert 'value="ZUL 2"' in copy.text
    assert 'value="L14"' in copy.text
    assert 'value="L01"' not in copy.text
