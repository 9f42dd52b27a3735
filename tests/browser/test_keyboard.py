"""The main job with Tab, Enter, Space and typing alone."""

import re

from playwright.sync_api import expect

from tests.support.pages import expect_saved, pdf_text

# Presses that a page may cost before its control counts as out of reach.
MOST_TABS = 120
REACHED = "(element) => element === document.activeElement"
MARKED = """(element) => {
    const style = getComputedStyle(element);
    return style.outlineStyle !== "none" && parseFloat(style.outlineWidth) >= 2;
}"""


def reach(page, control):
    element = control.element_handle()
    for _ in range(MOST_TABS):
        if element.evaluate(REACHED):
            assert element.evaluate(MARKED), f"the focus does not show on {control}"
            expect(control).to_be_in_viewport()
            return
        page.keyboard.press("Tab")
    raise AssertionError(f"Tab does not reach {control}")


def enter(page, label, text):
    reach(page, page.get_by_label(label))
    page.keyboard.press("ControlOrMeta+A")
    page.keyboard.type(text)


def follow(page, role, name, **options):
    reach(page, page.get_by_role(role, name=name, **options))
    with page.expect_navigation():
        page.keyboard.press("Enter")


def skip_to_content(page):
    page.keyboard.press("Tab")
    expect(page.get_by_role("link", name="Zum Inhalt")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.locator("main")).to_be_focused()


def onward(page):
    follow(page, "link", "Weiter:")
    skip_to_content(page)


def test_from_a_new_project_to_the_tender_without_a_mouse(page, no_pdf):
    thickness = page.locator("#thickness")
    page.goto("/")
    skip_to_content(page)
    follow(page, "link", "Neues Projekt")
    enter(page, "Bezeichnung", "Kühlhaus Nord")
    follow(page, "button", "Projekt anlegen")

    # The guide's economics example: DN 50 at -20 °C in 20 °C / 60 %.
    enter(page, "Mediumtemperatur", "-20")
    enter(page, "Lufttemperatur", "20")
    enter(page, "Relative Luftfeuchte", "60")
    enter(page, "L01: Länge", "40")
    reach(page, page.get_by_role("button", name="Leitung hinzufügen"))
    page.keyboard.press("Enter")
    enter(page, "L02: Länge", "12,5")
    expect(thickness).to_have_text("60 mm")

    onward(page)
    for barrier, needed in (("50 m", "80 mm"), ("100 m", "60 mm")):
        reach(page, page.get_by_role("button", name=f"Wählen : {barrier}"))
        page.keyboard.press("Space")
        expect(thickness).to_have_text(needed)
    onward(page)
    expect(page.locator("#rule .marked")).to_have_text("60")
    expect(page.locator("#rule :is(th, td):not(:visible)")).to_have_count(0)

    onward(page)
    enter(page, "Preis der Kälte", "0,11")
    prices = {30: "71.5", 40: "81.85", 50: "93.35"}
    for size, price in prices.items():
        enter(page, re.compile(f"Preis DN.50, {size} mm"), price)
    reach(page, page.get_by_label("Schritt 4 übernehmen"))
    page.keyboard.press("Space")
    expect(thickness).to_have_text("40 mm")
    expect_saved(page)
    page.reload()
    expect(page.get_by_label(re.compile("Preis DN.50, 30 mm"))).to_have_value("71.50")

    follow(page, "link", "Ausschreibung", exact=True)
    reach(page, page.get_by_role("link", name="Ausschreibung als PDF"))
    with page.expect_download(timeout=120_000) as started:
        page.keyboard.press("Enter")
    tender = pdf_text(started.value.path().read_bytes())
    assert "Kühlhaus Nord" in tender
    assert re.search(r"Dämmdicke 40 mm.*?01\.0010 [^.]* 52\.5 m", tender)
