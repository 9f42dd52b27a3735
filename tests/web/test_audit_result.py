import pytest

from app.audit.model import Measure
from app.sizing.model import Plan, Section
from app.store.change import changing
from app.store.files import store_file
from app.store.projects import create_project
from app.store.tree import load_tree
from tests.documents.test_audit import jpeg, survey
from tests.support.pages import MARKUP, pdf_text, save


def stored_audit(database, given):
    project_id = create_project(database, Plan(given.project, given.catalog, ()), "")
    with changing(database, project_id, "") as change:
        change.add(given.audit)
        digest = store_file(change, jpeg())
        for surveyed in given.components:
            change.add(surveyed.component)
            photos = [p.model_copy(update={"digest": digest}) for p in surveyed.photos[:1]]
            for part in (*surveyed.measures, *photos, *surveyed.photos[1:]):
                change.add(part, surveyed.component.id)
    return f"/projects/{project_id}/audit"


@pytest.fixture
def given():
    return survey()


@pytest.fixture
def url(client, given):
    return stored_audit(client.app.state.database, given)


def stored(client, given):
    with client.app.state.database.read() as connection:
        return load_tree(connection, given.project.id)


def tick(measure):
    return f"measure.{measure.id}.chosen"


def test_the_screen_ranks_and_says_why_not(client, given, url):
    page = client.get(f"{url}/result").text
    hot, cold, _ = given.components
    ranked = [page.index(tick(measure)) for measure in (*hot.measures[:2], cold.measures[0])]
    assert ranked == sorted(ranked) and tick(cold.measures[1]) not in page
    apart = page.partition('id="unranked"')[2].partition("</ul>")[0]
    assert "Es fehlt: Dämmdicke" in apart and "mindestens 30" in apart
    assert page.count('class="drawing chart"') == 2 and MARKUP not in page


def test_ticking_a_variant_unticks_its_alternative(client, given, url):
    hot, cold, _ = given.components
    first, second, _ = hot.measures
    assert save(client, f"{url}/result", {tick(first): (False, "true")})[0] == 200
    status, state = save(client, f"{url}/result", {tick(second): (False, "true")})
    assert (status, state["filled"][tick(first)]["text"]) == (200, "false")
    tree = stored(client, given)
    assert [m.chosen for m in tree.all(Measure, hot.component.id)] == [False, True, False]
    assert tree.all(Measure, cold.component.id)[0].chosen


def test_adopting_says_what_was_made_and_skipped(client, given, url):
    page = client.post(f"{url}/result/adopt").text
    (section,) = stored(client, given).all(Section)
    assert f"/sections/{section.id}/" in page and "Weiter zur Ausschreibung" in page
    again = client.post(f"{url}/result/adopt").text
    assert "Kein Abschnitt angelegt" in again and "Nicht übernommen · Kaltwasser" in again
    assert len(stored(client, given).all(Section)) == 1


def test_adopting_without_a_choice_says_so(client, given, url):
    save(client, f"{url}/result", {tick(given.components[1].measures[0]): (True, "false")})
    answer = client.post(f"{url}/result/adopt")
    assert answer.status_code == 422 and "Keine Maßnahme ist gewählt" in answer.text


def test_an_empty_audit_says_what_to_do(client, given):
    project_id = create_project(
        client.app.state.database, Plan(given.project, given.catalog, ()), ""
    )
    assert "Zur Aufnahme" in client.get(f"/projects/{project_id}/audit/result").text


def test_the_report_takes_the_stored_photos(client, url):
    answer = client.get(f"{url}/report.pdf")
    assert "Molkerei_Auditbericht.pdf" in answer.headers["content-disposition"]
    assert b"/DCTDecode" in answer.content
    assert pdf_text(answer.content).count("Die Bilddatei fehlt.") == 1
