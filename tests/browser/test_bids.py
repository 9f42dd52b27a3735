import io

from openpyxl import load_workbook
from playwright.sync_api import expect

from app.store.migrate import open_database
from app.store.projects import create_project
from tests.support.pages import download, expect_saved, pdf_text
from tests.tender.offers import pipe, plan, section


def priced(content, price):
    """Fills the unlocked cell of each position's row."""
    book = load_workbook(io.BytesIO(content))
    for row in (row for sheet in book for row in sheet.iter_rows()):
        if any(cell.value in ("01.0010", "01.0020") for cell in row):
            next(cell for cell in row if not cell.protection.locked).value = price
    saved = io.BytesIO()
    book.save(saved)
    return {"name": "Nord.xlsx", "mimeType": "application/zip", "buffer": saved.getvalue()}


def test_from_issuing_to_the_award_and_the_site_list(serve, new_page, new_database_url, no_pdf):
    url, keller = new_database_url("sqlite"), section("K", pipe(50, bends=4, tag="L01"))
    database = open_database(url)
    home = "/projects/" + create_project(database, plan(keller), "")
    database.close()
    page = new_page(serve(url))
    page.set_default_timeout(120_000)
    page.goto(f"{home}/bids")
    page.get_by_role("link", name="Revision A herausgeben").click()
    page.get_by_role("button", name="Revision A herausgeben").click()
    expect(page.get_by_text("Revision A ist herausgegeben")).to_be_visible()

    page.goto(f"{home}/sections/{keller.section.id}/step/1")
    page.get_by_label("L01: Länge").fill("20")
    expect_saved(page)
    page.goto(f"{home}/tender")
    expect(page.get_by_text("Pos. 01.0010 Menge: neu 20 m, bisher 10 m")).to_be_visible()
    page.get_by_role("link", name="Revision B herausgeben").click()
    page.get_by_role("button", name="Revision B herausgeben").click()
    text = pdf_text(download(page, "Ausschreibung (PDF/A) : Revision B"))
    assert "Änderungen gegenüber Revision A" in text and "neu 20 m, bisher 10 m" in text
    workbook = download(page, "Excel : Revision B")

    page.get_by_role("link", name="Angebote", exact=True).click()
    page.get_by_label("Ausgefüllte Excel-Datei").set_input_files(priced(workbook, 30))
    page.get_by_role("button", name="Datei einlesen").click()
    expect(page.locator("#bid-result")).to_contain_text("778.32")
    page.get_by_role("link", name="Zum Preisspiegel").click()
    page.get_by_label("Anbieter").fill("Süd")
    page.get_by_role("button", name="Preise eingeben").click()
    page.get_by_label("Rabatt").fill("10")
    page.get_by_label("01.0010: Einheitspreis").press_sequentially("32,50\n25")
    expect(page.locator("#bid-result")).to_contain_text("729.68")
    expect(page.locator("#sum-01")).to_have_text("750.00")
    page.get_by_role("link", name="Zum Preisspiegel").click()
    expect(page.locator("#totals .bidder")).to_have_text(["Süd", "Nord.xlsx"])
    text = pdf_text(download(page, "Preisspiegel als PDF"))
    assert "729.68 778.32" in text and "Revision B" in text

    page.get_by_label("Vergabe an").select_option(label="Nord.xlsx · CHF\u00a0778.32 · Rang\u00a02")
    page.get_by_role("button", name="Vergabe festhalten").click()
    expect(page.get_by_label("Begründung")).to_have_attribute("aria-invalid", "true")
    page.get_by_label("Begründung").fill("Montage in den Betriebsferien")
    page.get_by_role("button", name="Vergabe festhalten").click()
    expect(page.get_by_role("heading", name="Vergabe an Nord.xlsx")).to_be_visible()
    text = pdf_text(download(page, "Vergabeantrag als PDF"))
    assert "Betriebsferien" in text and "48.64 über Rang" in text
    assert "30.00 600.00" in pdf_text(download(page, "Vertragspositionen als PDF"))
    page.get_by_role("link", name="Weiter zur Montageliste").click()
    expect(page.get_by_text("entsprechen der Ausschreibung, Revision B")).to_be_visible()
    text = pdf_text(download(page, "Montageliste (PDF)"))
    assert "L01" in text and "Revision B" in text


def test_the_head_and_the_estimate_follow_a_save(serve, new_page, new_database_url, no_pdf):
    url = new_database_url("sqlite")
    database = open_database(url)
    home = "/projects/" + create_project(database, plan(section("K", pipe(50))), "")
    database.close()
    page = new_page(serve(url))
    page.goto(f"{home}/revisions/new")
    page.get_by_role("button", name="Revision A herausgeben").click()
    expect(page.locator("#since")).to_contain_text("entspricht")
    page.locator("#own > summary").click()
    page.get_by_role("button", name="Position hinzufügen").click()
    page.get_by_label("Kurztext").fill("Brandschott")
    page.get_by_text("Langtext und Schätzpreis").click()
    page.get_by_label("Schätzpreis").fill("70")
    page.get_by_label("Menge").fill("3")
    expect(page.locator("#since")).to_contain_text("neu: 3 St. (Brandschott)")
    expect(page.locator("#estimate")).to_contain_text("210")
    expect(page.get_by_label("Menge")).to_be_focused()
    page.get_by_label("Arbeitsgattung").fill("Los 2")
    expect(page.locator("#since")).to_contain_text("Los 2")
