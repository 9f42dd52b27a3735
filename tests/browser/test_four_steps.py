import re

from playwright.sync_api import expect

from tests.support.pages import MARKUP, download, expect_saved, pdf_text


def onward(page):
    page.get_by_role("link", name="Weiter:").click()


def test_from_the_empty_start_page_to_the_tender(page, server):
    thickness = page.locator("#thickness")
    page.goto("/")
    expect(page.get_by_text("Noch kein Projekt")).to_be_visible()
    page.get_by_role("link", name="Neues Projekt").click()
    page.get_by_label("Bezeichnung").fill("Kühlhaus Nord")
    page.get_by_label("Bauherrschaft").fill(MARKUP)
    page.get_by_role("button", name="Projekt anlegen").click()

    # The guide's economics example: DN 50 at -20 °C in 20 °C / 60 %.
    page.get_by_label("Klima", exact=True).select_option("25|80")
    expect(page.locator("#dew-point")).to_have_text("21.3 °C")
    page.get_by_label("Klima", exact=True).select_option("20|60")
    page.get_by_label("Mediumtemperatur").fill("−20")
    page.get_by_label("L01: Länge").fill("1'240")
    page.get_by_label("L01: Bogen").fill("7")
    page.get_by_role("button", name="Leitung hinzufügen").click()
    page.get_by_label("L02: Länge").fill("12,5")
    expect(thickness).to_have_text("60 mm")

    onward(page)
    expect(page.locator("#limits .marked")).to_have_text("−26F")
    page.get_by_role("button", name="Wählen : 50 m").click()
    expect(thickness).to_have_text("80 mm")
    page.get_by_label("Dampfbremse", exact=True).select_option("class_100")
    onward(page)
    expect(page.locator("#rule .marked")).to_have_text("60")

    onward(page)
    page.get_by_label("Preis der Kälte").fill("0,11")
    page.get_by_label(re.compile("Preis DN.50, 30 mm")).evaluate(
        """(input) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", "71.50\\t81.85\\t93.35\\r\\n");
            input.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
        }"""
    )
    page.get_by_label("Schritt 4 übernehmen").check()
    expect(thickness).to_have_text("40 mm")
    expect(page.locator("#costs .current th")).to_have_text("40")

    onward(page)
    page.get_by_label("L02: Begründung").fill("Schacht eng")
    page.get_by_label("L02: Vorgegebene Dicke").fill("30")
    expect(page.get_by_text("liegen unter den 40")).to_be_visible()
    page.get_by_label("L02: Vorgegebene Dicke").fill("")
    expect_saved(page)

    page.get_by_role("link", name="Ausschreibung", exact=True).click()
    tender = pdf_text(download(page, "Ausschreibung als PDF"))
    for text in ("Ausführungsbeschreibung", "Kühlhaus Nord", MARKUP, "Seite 2 von", "DN 50"):
        assert text in tender
    assert re.search(r"01\.0010 [^.]* 1.252\.5 m", tender)
    assert re.search(r"01\.0020 Bogen 7 St", tender)
    proof = pdf_text(download(page, "Nachweis als PDF"))
    assert "Bemessungsnachweis" in proof
    assert MARKUP in proof

    server.kill()
    server.start()
    page.goto("/")
    page.get_by_role("link", name="Kühlhaus Nord").click()
    expect(page.get_by_role("row", name="L01")).to_contain_text(re.compile(r"1.240\.0\s+40"))


def test_wrong_input_stays_and_a_stale_page_does_not_overwrite(new_page, server):
    first, second = new_page(server), new_page(server)
    first.goto("/")
    first.get_by_role("button", name="Beispiel öffnen").click()
    first.get_by_role("link", name="Tiefkühlsole, Lager UG", exact=True).click()
    second.goto(first.url)

    humidity = first.get_by_label("Relative Luftfeuchte")
    humidity.fill("160")
    expect(first.get_by_text("Erlaubt sind Werte von 1 bis 100")).to_be_visible()
    expect(humidity).to_have_value("160")
    humidity.fill("65")
    first.get_by_label("Nutzungsdauer").fill("25")
    expect_saved(first)

    second.get_by_label("Relative Luftfeuchte").fill("50")
    expect(second.locator(".conflict")).to_contain_text("Gespeichert ist: 65 · Ihre Eingabe: 50")
    expect(second.get_by_label("Nutzungsdauer")).to_have_value("25")
    second.get_by_role("button", name="Gespeicherten Wert behalten").click()
    expect_saved(second)
    second.reload()
    expect(second.get_by_label("Relative Luftfeuchte")).to_have_value("65")


def test_a_value_typed_on_the_way_to_a_wrong_one_does_not_stay(page):
    page.goto("/")
    page.get_by_role("button", name="Beispiel öffnen").click()
    page.get_by_role("link", name="Tiefkühlsole, Lager UG", exact=True).click()
    page.get_by_label("Mediumtemperatur").click()
    page.keyboard.press("ControlOrMeta+A")
    page.keyboard.type("-4")
    expect_saved(page)
    page.keyboard.type("O")
    expect(page.get_by_text("«-4O» ist keine Zahl")).to_be_visible()
    page.on("dialog", lambda dialog: dialog.accept())
    page.reload()
    expect(page.get_by_label("Mediumtemperatur")).to_have_value("-20")

    page.get_by_role("button", name="Leitung hinzufügen").focus()
    page.keyboard.press("Enter")
    page.keyboard.type("150")
    expect(page.get_by_label("L14: Nennweite")).to_have_value("150")
    expect_saved(page)


def test_deleting_can_be_undone(page):
    page.goto("/")
    page.get_by_role("button", name="Beispiel öffnen").click()
    page.get_by_role("button", name=re.compile("Löschen.*Tiefkühlsole")).click()
    expect(page.get_by_role("row", name="L13")).to_have_count(0)
    page.get_by_role("button", name="Rückgängig").click()
    page.get_by_role("button", name=re.compile("Kopieren.*Tiefkühlsole")).click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Tiefkühlsole, Lager UG (Kopie)")
    page.get_by_role("button", name="Löschen: L14").click()
    expect(page.get_by_label("L14: Länge")).to_have_count(0)
    page.get_by_role("button", name="Rückgängig").click()
    expect(page.get_by_label("L14: Länge")).to_have_value("55")
    page.get_by_role("link", name="Projektdaten").click()
    page.get_by_role("button", name="Projekt löschen").click()
    page.get_by_role("button", name="Rückgängig").click()
    for tag in ("L13", "L14"):
        expect(page.get_by_role("row", name=tag)).to_have_count(1)


def test_what_is_typed_before_the_scripts_have_loaded_is_saved(page):
    page.goto("/")
    page.get_by_role("button", name="Beispiel öffnen").click()
    step = page.get_by_role("link", name="Tiefkühlsole, Lager UG", exact=True).get_attribute("href")
    held = []
    page.route("**/main.js", lambda route: held.append(route))
    with page.expect_request("**/main.js"):
        page.goto(step, wait_until="commit")
    page.get_by_label("Klima", exact=True).select_option("25|80")
    page.get_by_label("Nutzungsdauer").fill("25")
    held[0].continue_()
    expect(page.locator("#dew-point")).to_have_text("21.3 °C")
    expect_saved(page)
    page.unroute("**/main.js")
    page.reload()
    expect(page.get_by_label("Nutzungsdauer")).to_have_value("25")
    expect(page.get_by_label("Relative Luftfeuchte")).to_have_value("80")
