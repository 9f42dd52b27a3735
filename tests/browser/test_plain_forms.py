from playwright.sync_api import expect

from app.store.database import Database
from app.store.sign_ins import revoke
from tests.support.office import add_accounts, sign_in_page


def test_a_form_keeps_its_input_when_the_sign_in_has_ended(page, server):
    database = Database(server.database_url)
    planner = add_accounts(database, "planner")["planner"]
    sign_in_page(page, "planner").goto("/projects/new")
    page.get_by_label("Bezeichnung").fill("Kühlhaus Nord")
    revoke(database, planner.id)
    database.close()
    page.get_by_role("button", name="Projekt anlegen").click()
    expect(page.get_by_text("nicht mehr angemeldet")).to_be_visible()
    sign_in_page(page.context.new_page(), "planner")
    page.get_by_role("button", name="Projekt anlegen").click()
    expect(page.locator(".project-name")).to_have_text("Kühlhaus Nord")
