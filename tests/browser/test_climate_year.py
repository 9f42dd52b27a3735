from playwright.sync_api import expect

from tests.support.climate_files import logger
from tests.support.pages import download, expect_saved, pdf_text


def test_from_an_uploaded_file_through_the_variants_to_the_proof(page):
    page.goto("/")
    page.get_by_role("link", name="Neues Projekt").click()
    page.get_by_label("Bezeichnung").fill("Kühlhaus Nord")
    page.get_by_role("button", name="Projekt anlegen").click()
    page.get_by_role("link", name="Wetter- oder Loggerdatei hochladen").click()
    file = {"name": "keller.csv", "mimeType": "text/csv", "buffer": logger()}
    page.locator("#file").set_input_files(file)
    page.get_by_label("Quelle").fill("Eigene Messung")
    page.locator("main button.primary").click()
    expect(page.get_by_text("13.07.2025 bis 14.07.2025")).to_be_visible()

    page.get_by_role("link", name="Zurück zum Abschnitt").click()
    page.get_by_label("Mediumtemperatur").fill("6")
    page.get_by_label("Klimajahr", exact=True).select_option(label="keller")
    expect(page.locator("#year-held")).to_contain_text("Erfasst sind 48 von")
    room, place = page.get_by_label("Tiefste Raumtemperatur"), page.get_by_label("Verlegeort")
    room.fill("15")
    place.select_option("outdoors")
    room.fill("")
    expect(room).to_be_hidden()
    place.select_option("visible")
    expect(room).to_be_visible()
    thickness = page.locator("#thickness")
    expect(thickness).to_have_text("Noch offen")

    page.get_by_role("link", name="Weiter:").click()
    page.get_by_label("Zulässige Nassstunden").fill("0")
    expect(page.locator("#wet-hours .marked")).to_have_text("0")
    expect_saved(page)

    page.get_by_role("link", name="Varianten vergleichen").click()
    adopt = page.locator("td > button[name=build_up]").first
    material = adopt.text_content().removeprefix("Übernehmen: ").split(" · ")[0]
    adopt.click()
    expect(page.get_by_text("Variante übernommen")).to_be_visible()
    expect(page.locator("tr.current th")).to_contain_text(material)
    mm = page.locator("tr.current td.group").last.inner_text()
    page.get_by_role("link", name="Zum Ergebnis des Abschnitts").click()
    expect(thickness).to_have_text(f"{mm} mm")

    page.get_by_role("link", name="Ausschreibung", exact=True).click()
    proof = pdf_text(download(page, "Nachweis als PDF"))
    for text in ("keller.csv", "Nassstunden", "Der Sommer fehlt", material.split(",")[0]):
        assert text in proof
