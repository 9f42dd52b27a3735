"""At 390 px, the result stays readable beside a form that folds."""

from playwright.sync_api import expect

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

    # A wrong value is never folded away.
    page.goto("/calculators/heat_flow?emissivity=7")
    expect(emissivity).to_be_visible()
