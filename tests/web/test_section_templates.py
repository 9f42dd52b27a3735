"""Saving a section as the office's template, and starting sections from it."""

import pytest

from app.catalog.catalog import builtin_catalog
from app.sizing.model import Pipe, Plan, Project, Section, SectionPlan
from app.sizing.services import new_section
from app.sizing.starters import first_section
from app.store import history
from app.store.catalog.office import save_entry, set_retired, shelf_entries
from app.store.catalog.templates import SHELF, fitted, template_of
from app.store.change import changing
from app.store.projects import create_project
from app.store.tree import load_tree
from app.tender.specification import Specification
from app.text.words import words
from tests.support.catalog import FOAM, foam
from tests.support.office import add_accounts, sign_in
from tests.support.pages import MARKUP

CATALOG = builtin_catalog()
TEXTS = Specification(insulation_product="Schale X", working_height="4 m")
PRICED = {"prices_per_m": {"60.3x40": 50}, "energy_price_per_kwh": 0.2, "economics_adopted": True}


def moved(origin, country, **given):
    section = new_section({"name": "A", **given}, origin, CATALOG)
    taken = fitted(template_of("V", section, TEXTS, origin, CATALOG), country, CATALOG)
    return taken.section, taken.specification, words("en").value(tuple(taken.remarks))


def project(client, country="CH", catalog=CATALOG, **given):
    section = new_section({"name": words()("section.default_name", n=1), **given}, country, catalog)
    entry = SectionPlan(section, first_section("-").pipes)
    plan = Plan(Project(name="P", country=country), catalog, (entry,))
    home = f"/projects/{create_project(client.app.state.database, plan, '')}"
    return home, f"{home}/sections/{section.id}"


def stored(client, home):
    with client.app.state.database.read() as connection:
        return load_tree(connection, home.split("/")[2])


def shelf(client):
    with client.app.state.database.read() as connection:
        return shelf_entries(connection, SHELF)


def test_at_home_all_comes_along_but_what_belongs_to_the_building():
    given = {"room": "U1", "place": "outdoors", "outdoor_climate": True, "legal_waiver": "Prozess"}
    section, texts, remarks = moved("DE", "DE", legal_rule="de_cold", **given, **PRICED)
    assert (section.name, section.room, section.outdoor_climate) == ("V", "", False)
    assert (section.legal_rule, section.prices_in_force) == ("de_cold", {"60.3x40": 50})
    assert texts == TEXTS and "switches the legal minimum off" in remarks


def test_abroad_the_law_stays_behind_and_prices_follow_the_currency():
    given = {"legal_rule": "de_cold", "energy_rule": "legal", "legal_waiver": "Prozess", **PRICED}
    section, _, remarks = moved("DE", "AT", **given)
    assert (section.legal_rule, section.energy_rule, section.legal_waiver) == (None, None, "")
    assert section.prices_in_force and "GModG" in remarks and "Prozess" in remarks
    section, _, remarks = moved("DE", "CH", **given)
    assert (section.prices_per_m, section.energy_price_per_kwh) == ({}, None)
    assert not section.economics_adopted and "EUR" in remarks


def test_a_template_without_a_service_says_that_no_minimum_applies():
    section = first_section("A").section
    taken = fitted(template_of("V", section, TEXTS, "CH", CATALOG), "DE", CATALOG)
    assert [remark.key for remark in taken.remarks] == ["template.no_service"]


def test_proposals_follow_the_country_and_the_planners_values_stay():
    section, texts, _ = moved("CH", "DE", medium_c=8, barrier="class_100")
    assert (section.medium_c, section.material, section.barrier) == (8, "fef", "none")
    assert texts == Specification(working_height="4 m") and "material" in section.proposed
    section, texts, _ = moved("CH", "DE", material="pir")
    assert (section.material, section.barrier, texts) == ("pir", "class_100", TEXTS)
    section, _, _ = moved("DE", "CH", mean_ambient_c=21, place="visible")
    assert (section.ambient_c, section.mean_ambient_c) == (20, None)


@pytest.mark.parametrize("service", ["chilled", "drinking_cold", "heating", "changeover"])
def test_a_template_of_proposals_is_the_other_countrys_new_section(service):
    section, _, _ = moved("CH", "DE", service=service)
    expected = new_section({"name": "V", "service": service, "id": section.id}, "DE", CATALOG)
    assert section == expected


def test_a_template_is_saved_read_and_used_with_a_retired_entry(client):
    database = client.app.state.database
    home, url = project(client, catalog=CATALOG.with_entries({("materials", FOAM): foam()}))
    target, fresh = project(client)
    with changing(database, home.split("/")[2], "") as change:
        section = change.get(Section, url[-16:])
        change.replace(section.model_copy(update={"material": FOAM, **PRICED}), section.id)
        change.add(TEXTS, section.id)
    assert "Ohne Vorlage" not in client.get(target).text
    assert "nur in diesem Projekt" in client.post(f"{url}/as-template", data={"name": "V"}).text
    save_entry(database, "materials", FOAM, foam(), 0, "")
    assert 'aria-invalid="true"' in client.post(f"{url}/as-template", data={"name": " "}).text
    assert "&lt;script&gt;" in client.post(f"{url}/as-template", data={"name": MARKUP}).text
    (own,) = shelf(client)
    page = client.get(f"/catalog/{SHELF}/{own.key}").text
    assert "Schale X" in page and "CHF/kWh" in page and "<script>alert" not in page
    assert own.key in client.get(target).text and own.key in client.get(f"{fresh}/step/1").text

    set_retired(database, "materials", FOAM, True)
    assert "ausgemustert" in client.post(f"{target}/sections", data={"template": own.key}).text
    assert client.post(f"{fresh}/template", data={"preset": own.key}).status_code == 200
    tree = stored(client, target)
    assert FOAM in tree.catalog.materials
    assert [(s.name, s.material) for s in tree.all(Section)] == [(MARKUP, FOAM)] * 2
    for section in tree.all(Section):
        assert tree.one(Specification, section.id) == TEXTS and len(tree.all(Pipe, section.id)) == 1
    with database.read() as connection:
        notes = [e.label for e in history.entries(connection, tree.id) if e.kind == "note"]
    assert notes.count(MARKUP) == 2
    assert "Vorlage übernommen" in client.get(f"{target}/history").text
    assert client.post(f"{fresh}/template", data={"preset": own.key}).status_code == 422
    client.post(f"/catalog/{SHELF}/{own.key}/retired")
    assert client.post(f"{target}/sections", data={"template": own.key}).status_code == 422
    assert "Ohne Vorlage" not in client.get(target).text


def test_a_planner_replaces_only_their_own_and_an_admin_renames(client):
    add_accounts(client.app.state.database, "admin", "planner")
    (_, first), (_, second) = project(client), project(client, medium_c=-5)
    sign_in(client, "planner")
    client.post(f"{first}/as-template", data={"name": "Sole"})
    assert "Vorlage ersetzen" in client.post(f"{second}/as-template", data={"name": "sole"}).text
    (own,) = shelf(client)
    assert own.entry.section.medium_c == 6
    client.post(f"{second}/as-template", data={"name": "sole", "replace": f"{own.key}-1"})
    assert "−5\u00a0°C" in client.get(f"/catalog/{SHELF}/{own.key}").text

    client.cookies.clear()
    sign_in(client, "admin")
    assert client.post(f"/catalog/{SHELF}/{own.key}", data={"revision": 2}).status_code == 422
    client.post(f"/catalog/{SHELF}/{own.key}", data={"name.de": "Glykol", "revision": 2})
    client.cookies.clear()
    sign_in(client, "planner")
    answer = client.post(f"{first}/as-template", data={"name": "Glykol", "replace": f"{own.key}-3"})
    assert "schon ein anderer Eintrag" in answer.text
    assert [(o.entry.name.de, o.entry.section.medium_c) for o in shelf(client)] == [("Glykol", -5)]
