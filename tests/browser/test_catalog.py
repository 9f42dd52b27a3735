import io
from contextlib import closing

from playwright.sync_api import expect
from pypdf import PdfReader

from app.store.database import Database
from app.store.projects import create_project
from tests.support.catalog import image
from tests.support.pages import expect_saved, pdf_text
from tests.tender.offers import pipe, plan, section


def test_a_new_product_reaches_a_project_its_update_and_the_issued_files(page, server):
    with closing(Database(server.database_url)) as database:
        home = "/projects/" + create_project(database, plan(section("K", pipe(50))), "")
    page.goto("/catalog")
    page.get_by_role("link", name="Büro", exact=True).click()
    page.get_by_label("Name des Büros").fill("Kälteplanung <Test> AG")
    page.get_by_label("Adresse und Kontakt").fill("Musterweg 1\n8000 Zürich")
    logo = {"name": "logo.jpg", "mimeType": "image/jpeg", "buffer": image("JPEG")}
    page.get_by_label("Logo", exact=True).set_input_files(logo)
    page.get_by_role("button", name="Speichern").click()
    expect(page.get_by_role("img", name="Logo")).to_have_js_property("naturalWidth", 300)

    page.goto("/catalog")
    page.get_by_role("row", name="PIR-Dämmschalen").first.get_by_role(
        "link", name="Kopieren"
    ).click()
    page.get_by_label("Bezeichnung", exact=True).fill("Testschale")
    page.get_by_label("Lieferbare Dicken").fill("95; 115")
    page.get_by_role("button", name="Speichern").click()
    expect(page.get_by_label("Quelle")).to_have_attribute("aria-invalid", "true")
    page.get_by_label("Quelle").fill("Datenblatt 7")
    page.get_by_role("button", name="Speichern").click()
    expect(page.get_by_text("«Testschale» ist gespeichert.")).to_be_visible()

    page.goto(home)
    page.goto(page.locator("h2 a").first.get_attribute("href").removesuffix("1") + "2")
    page.get_by_label("Dämmstoff", exact=True).select_option(label="Testschale")
    expect_saved(page)

    page.goto("/catalog")
    page.get_by_role("link", name="Testschale", exact=True).click()
    page.get_by_label("Lieferbare Dicken").fill("105; 115")
    page.get_by_role("button", name="Speichern").click()
    expect(page.get_by_text("«Testschale» ist gespeichert.")).to_be_visible()
    page.goto(home)
    expect(page.locator("td.strong").first).to_have_text("95")
    page.get_by_role("link", name="Auswirkung ansehen").click()
    expect(page.locator("tr.current").first.locator(".num")).to_have_text(["95", "105"])
    page.get_by_role("button", name="Neue Werte übernehmen").click()
    expect(page.get_by_role("button", name="Rückgängig")).to_be_visible()
    page.goto(home)
    expect(page.locator("td.strong").first).to_have_text("105")

    assert page.request.post(f"{home}/revisions", form={"name": "A"}, timeout=180_000).ok
    for name in ("tender", "proof"):
        content = page.request.get(f"{home}/revisions/A/{name}.pdf").body()
        pages, text = PdfReader(io.BytesIO(content)).pages, pdf_text(content)
        assert [logo.image.size for logo in pages[0].images] == [(300, 100)]
        assert "Musterweg 1 · 8000 Zürich" in text and "Testschale" in text
        assert "Kälteplanung <Test> AG" in pages[-1].extract_text()
    assert "Datenblatt 7" in text
