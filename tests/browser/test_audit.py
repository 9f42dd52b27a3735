import io
import re

from playwright.sync_api import expect
from pypdf import PdfReader

from tests.support.catalog import image
from tests.support.pages import download, expect_saved, pdf_text


def fill(scope, texts):
    for label, text in texts.items():
        scope.get_by_role("textbox", name=label, exact=True).fill(text)


def test_from_an_empty_audit_on_a_tablet_to_report_and_tender(new_page, server):
    page = new_page(server, 820, 1180, has_touch=True)
    page.goto("/projects/new")
    page.locator("#name").fill("Molkerei")
    page.locator("#name").press("Enter")
    # The section that a new project starts with has no lengths, and would hold up the tender.
    page.get_by_role("link", name="Bestand", exact=True).tap()
    page.get_by_role("link", name="Klima und Preise eingeben").tap()
    fill(page, {"Lufttemperatur": "25", "Relative Luftfeuchte": "65", "Strompreis": "0.2"})
    fill(page, {"Leistungszahl Kältemaschine": "3", "CO₂-Faktor Strom": "0.1"})
    page.get_by_role("link", name="Weiter zu den Anlagenteilen").tap()
    page.get_by_label("Neues Anlagenteil").fill("Eiswasser Vorlauf")
    page.get_by_role("button", name="Aufnehmen").tap()

    result = page.locator("#result")
    expect(result).to_contain_text("Es fehlt noch")
    page.get_by_label("Auffallend", exact=True).check()
    page.get_by_label("Tauwasser", exact=True).check()
    fill(page, {"Mediumtemperatur": "2", "Betriebsstunden": "8000"})
    fill(page, {"Nennweite DN": "125", "Länge": "24"})
    moist = page.get_by_role("group", name="Oberfläche feucht").get_by_role("button", name="Ja")
    for pressed in ("true", "false", "true"):
        moist.tap()
        expect(moist).to_have_attribute("aria-pressed", pressed)
    assert moist.bounding_box()["height"] >= 44
    fill(page, {"Messwerte längs oder im Raster": "2 3 7"})
    expect(page.locator("#readings")).to_contain_text("Nr. 2")
    expect(result).to_contain_text("Tauwasser")
    expect(result).to_be_in_viewport()

    # Even input that cannot be saved outlasts an upload.
    fill(page, {"Ungedämmte Armaturen": "zwei"})
    files = {"rohr.jpg": image("JPEG", size=(2400, 1800)), "ipad.heic": b"\0\0\0\x18ftypheic"}
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Fotos auswählen").tap()
    chooser.value.set_files([{"name": n, "mimeType": "", "buffer": b} for n, b in files.items()])
    expect(page.locator("#photo-errors")).to_contain_text("HEIC")
    expect(page.locator("#gallery img")).to_have_js_property("naturalWidth", 480)
    expect(page.get_by_label("Ungedämmte Armaturen")).to_have_value("zwei")
    fill(page, {"Ungedämmte Armaturen": "2", "Bildlegende": "Tropft über dem Schaltschrank"})
    expect_saved(page)
    expect(page.locator("#news")).to_be_empty()

    page.get_by_role("button", name="nahme hinzufügen").tap()
    variant = page.get_by_role("region", name="Variante 1")
    fill(variant, {"Dämmdicke": "80", "Investition": "2400"})
    expect(variant).to_contain_text("Amortisation")
    expect(variant).to_contain_text("Mindestdicke")
    variant.get_by_role("button", name="Diese Variante wählen").tap()
    expect(variant).to_contain_text("Gewählt")
    expect(moist).to_have_attribute("aria-pressed", "true")
    assert page.evaluate("document.documentElement.scrollWidth") <= 820

    page.get_by_role("link", name="Zurück zur Liste").tap()
    expect(page.locator(".components")).to_contain_text("Taupunkt unterschritten")
    page.get_by_role("link", name="Weiter zum Ergebnis").tap()
    report = download(page, "ericht")
    assert "Tropft über dem Schaltschrank" in pdf_text(report)
    assert any(sheet.images for sheet in PdfReader(io.BytesIO(report)).pages)

    page.locator("form[action$='/adopt'] button").tap()
    page.wait_for_url("**/adopt")
    page.get_by_role("link", name="Ausschreibung", exact=True).first.tap()
    page.wait_for_url("**/tender")
    tender = pdf_text(download(page, "Ausschreibung als PDF"))
    assert "Eiswasser Vorlauf" in tender
    assert re.search(r"DN 125, Rohr-Ø 139.7 mm, Dämmdicke 80 mm.*?horizontal 24.0 m", tender)
