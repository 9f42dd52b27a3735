import re

import pytest

from tests.support.pages import example, save


@pytest.fixture
def home(client):
    return example(client)[0]


def tags(client, url):
    return re.findall(r'\.tag"[^>]* value="(\w+)"', client.get(url).text)


def ids(client, url):
    return re.findall(r'name="ticked" value="(\w+)"', client.get(url).text)


def bulk(client, url, revision=99, **posted):
    named = {name.replace("to_", "to."): value for name, value in posted.items()}
    return client.post(url, data={"revision": revision} | named)


def undo(client, answer):
    return client.post(re.search(r'action="([^"]+/undo/\d+)"', answer.text)[1])


def test_filtering_and_sorting(client, home):
    assert tags(client, f"{home}/pipes?diameter=60.3&sort=length_m") == ["L04", "L07", "L13"]
    assert tags(client, f"{home}/pipes?q=küche&sort=tag&descending=true") == ["L12", "L11"]
    assert tags(client, f"{home}/pipes?status=notices") == ["L05", "L06", "L07"]
    assert "Keine Leitung passt" in client.get(f"{home}/pipes?status=unsized").text


def test_a_change_to_all_filtered_pipes_can_be_undone(client, home):
    answer = bulk(
        client,
        f"{home}/pipes?diameter=60.3",
        scope="filtered",
        operation="length_m",
        to_length_m="10",
    )
    # 2192.8 − (12 + 48.6 + 55) + 3·10
    assert "107.2" in client.get(home).text
    assert "192.8" in undo(client, answer).text


def test_a_change_that_one_pipe_cannot_take_changes_none(client, home):
    url = f"{home}/pipes"
    typed = {"to_set_thickness_mm": "60", "to_reason": "einheitlich"}
    answer = bulk(client, url, scope="filtered", operation="set_thickness_mm", **typed)
    assert answer.status_code == 422
    assert "Bei 2 Zeilen" in answer.text
    assert 'value="einheitlich"' in answer.text
    assert tags(client, f"{url}?status=set") == []


def test_a_stale_change_to_many_is_refused_and_undo_keeps_newer_values(client, home):
    url = f"{home}/pipes"
    first = ids(client, url)[0]
    done = bulk(client, url, operation="bends", ticked=[first], to_bends="1")
    save(client, f"{url}/save", {f"pipe.{first}.bends": (1, "2")})
    assert (
        "anderswo geändert"
        in bulk(client, url, 2, operation="bends", ticked=[first], to_bends="3").text
    )
    assert undo(client, done).status_code == 422
    assert re.search(rf'{first}\.bends"[^>]* value="2"', client.get(url).text)


def test_a_typed_length_withdraws_the_total(client, home):
    name = f"pipe.{ids(client, f'{home}/pipes')[0]}"

    def typed(field):
        page = client.get(f"{home}/pipes").text
        old = re.search(rf'{name}\.{field}"[^>]* value="([^"]*)"', page)[1]
        data = {f"{name}.{field}": "77", f"seen:{name}.{field}": old}
        return client.post(f"{home}/pipes/save", data=data).text

    assert "Neue Summe anzeigen" not in typed("bends")
    assert "Neue Summe anzeigen" in typed("length_m")


def test_pipes_move_and_go(client, home):
    url, sections = f"{home}/pipes", ids(client, f"{home}/pipes/sections")
    moved = bulk(
        client, url, operation="move", ticked=ids(client, url)[:2], to_section=sections[-1]
    )
    assert tags(client, f"{url}?section={sections[-1]}") == ["L13", "L01", "L02"]
    undo(client, moved)
    gone = bulk(client, f"{url}?q=sole", scope="filtered", operation="delete")
    assert tags(client, url) == [f"L{n:02}" for n in range(1, 11)]
    undo(client, gone)
    assert len(tags(client, url)) == 13


def test_many_sections_change_at_once(client, home):
    url = f"{home}/pipes/sections"
    bulk(client, url, operation="jacket", ticked=ids(client, url)[:3], to_jacket="stainless")
    assert client.get(home).text.count("CrNi-Stahlblech") == 3
