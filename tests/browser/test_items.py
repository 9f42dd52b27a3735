from playwright.sync_api import expect

from tests.support.pages import expect_saved


def test_an_item_is_added_typed_deleted_and_brought_back(page):
    page.goto("/projects/new")
    page.get_by_label("Bezeichnung").fill("Lüftung")
    page.get_by_role("button", name="Projekt anlegen").click()
    add, item = page.locator("#add-item"), page.locator("#items .item")
    expect(add).to_be_hidden()
    page.get_by_text("Kanäle, Behälter und Flächen").click()
    add.click()
    expect(item).to_contain_text("Noch anzugeben: Breite, Höhe, Länge.")
    item.get_by_label("Form").select_option("flat")
    expect(item.get_by_label("Breite")).to_be_hidden()
    item.get_by_label("Fläche", exact=True).fill("12,5")
    expect(item.locator(".item-result")).to_contain_text("12.5 m²")
    expect(item.locator(".item-result b")).to_contain_text("mm")
    expect_saved(page)

    item.get_by_role("button", name="Löschen").click()
    expect(item).to_have_count(0)
    page.get_by_role("button", name="Rückgängig").click()
    expect(item.get_by_label("Fläche", exact=True)).to_have_value("12.5")
