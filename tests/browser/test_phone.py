"""At 390 px, the result stays readable beside a form that folds."""

from playwright.sync_api import expect

from tests.support.showcase import post

WIDTH, HEIGHT = 390, 800


def test_a_calculator_keeps_its_result_in_view_and_folds_its_form(new_page, server):
    page = new_page(server, WIDTH, HEIGHT)
    page.goto("/calculators/heat_flow")
    emissivity, before = page.locator("#emissivity"), page.locator("#headline").inner_text()
    surface = page.locator(".card", has=emissivity)
    expect(emissivity).to_be_hidden()
    expect(surface.locator(".gist")).to_contain_text("Emissionsgrad ε 0.9")

    surface.get_by_role("button", name="Oberfläche").press("Enter")
    emissivity.fill("0,05")
    expect(page.locator("#headline")).not_to_have_text(before)
    band, why = (page.locator(name).bounding_box() for name in (".verdict-text", ".why"))
    assert band["y"] == 0 and band["height"] < HEIGHT / 8
    assert why["width"] > WIDTH / 2

    # The band pales with a wrong value, but the form does not show through it.
    emissivity.fill("abc")
    expect(page.locator("#headline")).to_have_css("opacity", "0.4")
    expect(page.locator(".verdict-text")).to_have_css("opacity", "1")

    # What is typed into sideways stays open upright.
    page.set_viewport_size({"width": HEIGHT, "height": WIDTH})
    page.goto("/calculators/heat_flow")
    emissivity.focus()
    page.set_viewport_size({"width": WIDTH, "height": HEIGHT})
    expect(surface.locator(".fold")).to_have_attribute("aria-expanded", "true")

    # A wrong value is never folded away.
    page.goto("/calculators/heat_flow?emissivity=7")
    expect(emissivity).to_be_visible()


def test_the_survey_opens_at_the_climate_and_says_at_the_top_what_is_missing(new_page, server):
    with server.client() as client:
        home = post(client, "/projects/new", name="Kühlhaus").partition("/sections")[0]
    page = new_page(server, WIDTH, HEIGHT)
    page.goto(f"{home}/audit")
    page.get_by_role("link", name="Klima und Preise eingeben").click()
    expect(page.locator("[name$='.ambient_c']")).to_be_in_viewport()
    page.goto(f"{home}/audit")
    page.get_by_label("Neues Anlagenteil").fill("Verteiler")
    page.get_by_role("button", name="Aufnehmen").click()
    expect(page.get_by_text("Es fehlt noch")).to_be_in_viewport()
