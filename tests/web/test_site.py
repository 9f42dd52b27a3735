import re

from app.text.words import words
from app.web.screens import site
from tests.support.pages import example, pdf_text, save


def test_the_clearance_is_saved_and_changes_the_distances(client, no_pdf):
    home, _ = example(client)
    name = f"project.{home.rpartition('/')[2]}.clearance_mm"

    def first_distance():
        return int(re.search(r"<b>(\d+)</b>", client.get(f"{home}/site?view=spacing").text)[1])

    before = first_distance()
    assert save(client, f"{home}/site", {name: (100, "150")})[0] == 200
    assert save(client, f"{home}/site", {name: (150, "-5")})[0] == 422
    assert first_distance() == before + 50
    text = pdf_text(client.get(f"{home}/site-list.pdf").content)
    assert "Freiraum um die Dämmung 150 mm" in text
    assert f"{words().number(2192.8)} m" in text


def test_the_list_says_whether_it_is_still_the_issued_revision(client, no_pdf):
    home, sections = example(client)
    assert "beruht auf dem Entwurf" in client.get(f"{home}/site").text
    client.post(f"{home}/revisions", data={"name": "A"})
    assert "entsprechen der Ausschreibung, Revision A" in client.get(f"{home}/site").text
    assert save(client, f"{home}/save", {f"section.{sections[0]}.bedding_mm": (1, "3")})[0] == 200
    assert "geändert seit Revision A" in pdf_text(client.get(f"{home}/site-list.pdf").content)


def test_pages_and_rooms(client, monkeypatch):
    monkeypatch.setattr(site, "ENTRIES_ON_A_PAGE", 5)
    home, _ = example(client)

    def tags(**query):
        return re.findall(r'scope="row">(L\d\d)', client.get(f"{home}/site", params=query).text)

    assert sorted(tags() + tags(page=1) + tags(page=2)) == [f"L{n:02}" for n in range(1, 14)]
    assert tags(room="Kältezentrale")[:4] == ["L01", "L02", "L03", "L04"]


def test_an_empty_project_has_no_files(client):
    made = client.post("/projects/new", data={"name": "Leer"}, follow_redirects=True)
    home = made.url.path.partition("/sections")[0]
    assert "keine Länge" in client.get(f"{home}/site").text
    client.post(f"{made.url.path.partition('/step')[0]}/delete")
    assert "mindestens eine Leitung" in client.get(f"{home}/site").text
    assert client.get(f"{home}/site-list.xlsx").status_code == 422
