import re

from playwright.sync_api import expect

from tests.support.office import add_accounts, sign_in_page
from tests.support.pages import expect_saved
from tests.support.planners import shared_plan, stored


def test_two_planners_in_one_project(database, database_url, serve, new_page):
    add_accounts(database, ("north", "planner"), ("south", "planner"))
    plan, server = shared_plan(database), serve(database_url)
    home = f"/projects/{plan.project.id}"
    first, second = (sign_in_page(new_page(server), name) for name in ("north", "south"))
    for page in (first, second):
        page.goto(f"{home}/sections/{plan.sections[0].section.id}/step/1")
    theirs, mine = (page.get_by_label("Mediumtemperatur") for page in (first, second))
    conflict = second.locator(".conflict")

    def medium_c():
        return stored(database, plan.project.id)[0].plan().sections[0].section.medium_c

    for their_text, my_text, choice, result in (
        ("4", "2", "Gespeicherten Wert behalten", 4),
        ("-6", "-9", "Meine Eingabe speichern", -9),
    ):
        theirs.fill(their_text)
        expect_saved(first)
        mine.fill(my_text)
        expect(conflict).to_contain_text(re.compile(r"Mediumtemperatur – Geändert von north am \d"))
        expect(conflict).to_contain_text(f"Gespeichert ist: {their_text} · Ihre Eingabe: {my_text}")
        expect(second.locator("#save-status")).to_contain_text("Nicht gespeichert")
        expect(mine).to_have_value(my_text)
        assert medium_c() == float(their_text)
        second.get_by_role("button", name=choice).click()
        expect_saved(second)
        expect(conflict).to_have_count(0)
        expect(mine).to_have_value(str(result))
        assert medium_c() == result

    first.get_by_role("link", name="Projektdaten").click()
    first.get_by_role("button", name="Projekt archivieren").click()
    expect(first.locator("#archived")).to_contain_text("archiviert")
    mine.fill("-15")
    expect(second.locator("#save-status")).to_contain_text("inzwischen archiviert")
    expect(mine).to_have_value("-15")
    first.get_by_role("button", name="Aus dem Archiv holen").click()
    expect(first.locator("#archived")).to_have_count(0)
    second.get_by_role("button", name="Erneut speichern").click()
    expect_saved(second)
    assert medium_c() == -15

    first.get_by_role("link", name="Verlauf").click()
    line = first.get_by_role("row").filter(has_text="south").filter(has_text="−6")
    line.get_by_role("link", name="Zurück auf Stand").click()
    expect(first.locator("#differences")).to_contain_text(re.compile(r"−15\s°C−9\s°C"))
    first.get_by_role("button", name="Diesen Stand wiederherstellen").click()
    expect(first.get_by_text("Der frühere Stand ist wiederhergestellt")).to_be_visible()
    assert medium_c() == -9
    first.get_by_role("button", name="Rückgängig").click()
    expect(first.locator("#events tbody").first).to_contain_text(re.compile(r"−9\s°C−15\s°C"))
    assert medium_c() == -15
