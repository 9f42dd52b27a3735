from playwright.sync_api import expect

from tests.support.pages import expect_saved


def test_options_are_folded_until_used_and_then_govern(page):
    page.goto("/projects/new")
    page.get_by_label("Bezeichnung").fill("Optionen")
    page.get_by_role("button", name="Projekt anlegen").click()
    page.wait_for_url("**/step/1*")
    steps = page.url.partition("/step/")[0] + "/step"

    page.goto(f"{steps}/2")
    method = page.get_by_label("Verfahren für Schritt")
    expect(method).to_be_hidden()
    page.get_by_text("Anderes Verfahren").click()
    method.select_option("elastomer")
    expect(page.locator("#live")).to_contain_text("Verfahren: Störkmann")
    page.get_by_label("Enge Verlegung").check()
    expect(page.get_by_label("Wärmeübergang in der Stauzone")).to_be_visible()
    expect(page.locator("#result")).to_contain_text("nennt Störkmann keinen Wert")
    expect_saved(page)

    page.goto(f"{steps}/3")
    limit = page.locator("[name$='.flow_limit_w_m']")
    expect(limit).to_be_hidden()
    page.get_by_text("Weitere Anforderungen").click()
    limit.fill("0,5")
    expect(page.locator("#result")).to_contain_text("erfüllt die Anforderung")
    limit.fill("2")
    expect(page.locator("#result .governs")).to_contain_text("Wärmestrom")
    expect_saved(page)
    page.reload()
    expect(limit).to_have_value("2")
