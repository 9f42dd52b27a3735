from playwright.sync_api import expect

from app.sizing.calculators import calculators
from tests.support.pages import download, expect_saved, pdf_text


def test_each_calculator_follows_its_input_and_its_link_can_be_shared(new_page, server):
    page, colleague = new_page(server), new_page(server, 820, 1100)
    for key, calculator in calculators().items():
        page.goto("/calculators")
        page.locator(f'a[href="/calculators/{key}"]').click()
        page.wait_for_url(f"**/calculators/{key}*")
        before = page.locator("main").inner_text()
        if "medium_c" in calculator.example:
            field, typed = (
                page.locator("[name=medium_c]"),
                f"{calculator.example['medium_c'] + 1.5}",
            )
        else:
            field = page.locator("#preview :is(input.num, textarea):visible").first
            typed = field.input_value().rpartition("\n")[0] or "33,3"
        field.fill("x")
        expect(field).to_have_attribute("aria-invalid", "true")
        field.fill(typed)
        expect(field).not_to_have_attribute("aria-invalid", "true")
        assert page.locator("main").inner_text() != before, key
        colleague.goto(page.url)
        expect(colleague.locator("#result")).to_have_text(page.locator("#result").text_content())


def test_a_calculation_is_saved_in_a_project_and_printed(page):
    page.goto("/")
    page.get_by_role("button", name="Beispiel öffnen").click()
    page.get_by_role("link", name="Berechnungen").click()
    page.locator('a[href^="/calculators/heat_flow"]').click()
    page.get_by_label("Mediumtemperatur").fill("123")
    page.get_by_label("Bezeichnung").fill("Dampf Küche")
    page.get_by_role("button", name="Im Projekt speichern").click()
    expect(page.get_by_role("link", name="Berechnungen")).to_be_visible()
    expect(page.get_by_label("Mediumtemperatur")).to_have_value("123")
    page.get_by_label("Mediumtemperatur").fill("145")
    expect_saved(page)
    text = pdf_text(download(page, "Nachweis als PDF"))
    for part in (
        "Bürohaus",
        "Dampf Küche",
        "145 °C",
        " ".join(page.locator("#headline").inner_text().split()),
    ):
        assert part in text
