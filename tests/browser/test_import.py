import io
import re
from pathlib import Path

import pytest
from lxml import etree
from openpyxl import load_workbook
from playwright.sync_api import expect

from app.catalog.catalog import DATA
from app.text.words import words
from tests.support.imports import GERMAN_MM, HEADER, ROWS
from tests.support.pages import download, pdf_text

LISTS = Path(__file__).parents[1] / "exchange" / "lists"
DROP = """(text) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], "neu.csv"));
    document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
}"""


def tender(page, suffix):
    with page.expect_download(timeout=120_000) as started:
        page.locator(f"a[href$='/tender.{suffix}']").click()
    return started.value.path().read_bytes()


def metres_tendered(page):
    """The sum of the positions in metres, in the PDF, the workbook and the X83."""
    position = r"\d\d\.\d{4} Rohrleitung, \w+ ([\d'’.]+) m\b"
    printed = re.findall(position, pdf_text(tender(page, "pdf")))
    rows = [
        row for sheet in load_workbook(io.BytesIO(tender(page, "xlsx"))) for row in sheet.values
    ]
    items = etree.fromstring(tender(page, "x83")).iterfind(".//{*}Item")
    return [
        sum(float(re.sub("['’]", "", quantity)) for quantity in printed),
        sum(row[row.index("m") - 1] for row in rows if "m" in row),
        sum(float(item.findtext("{*}Qty")) for item in items if item.findtext("{*}QU") == "m"),
    ]


def test_each_list_becomes_the_same_building_and_tender(page, no_pdf):
    for name in ("buerohaus.csv", "buerohaus-excel.csv", "buerohaus-cad.txt"):
        page.goto("/import")
        page.get_by_label("Datei wählen").set_input_files(LISTS / name)
        expect(page.locator("#summary")).to_contain_text("13 Leitungen")
        page.get_by_role("button", name="Projekt anlegen").click()
        expect(page.get_by_role("heading", name="Übersicht")).to_be_visible()
        expect(page.locator(".totals")).to_contain_text(f"{words().number(2192.8)} m")
        page.get_by_role("link", name="Zur Ausschreibung").click()
        assert metres_tendered(page) == pytest.approx([2192.8] * 3, abs=1e-6)


def test_the_german_building_is_right_as_it_comes_and_issued_in_ten_clicks(page, no_pdf):
    clicks = []
    page.expose_function("countClick", lambda: clicks.append(page.url))
    # A label passes its click on to its input, which is no second click.
    page.add_init_script(
        "addEventListener('click', (e) => e.target.matches('input') || countClick(), true)"
    )
    page.goto("/")
    page.get_by_role("link", name="Rohrliste importieren").click()
    with page.expect_file_chooser() as chooser:
        page.get_by_text("Datei wählen", exact=True).click()
    chooser.value.set_files(DATA / "verwaltung-de.csv")
    page.get_by_label("Land").select_option("DE")
    expect(page.locator("#summary")).to_contain_text("1.272,5 m")
    expect(page.locator("#sections td.strong")).to_have_text([str(mm) for mm in GERMAN_MM])
    expect(page.locator("#outcome .notice:not(.info)")).to_have_count(0)
    # A detour, to see the preview follow a service.
    service = page.get_by_label("Trinkwasser kalt: Verwendung")
    service.select_option("chilled")
    expect(page.locator("#sections")).not_to_contain_text("DIN 1988-200")
    service.select_option("")
    expect(page.locator("#sections")).to_contain_text("DIN 1988-200")
    page.get_by_role("button", name="Projekt anlegen").click()
    expect(page.locator(".totals")).to_contain_text("11")
    page.get_by_role("link", name="Zur Ausschreibung").click()
    page.get_by_role("link", name="Revision A herausgeben").click()
    page.get_by_role("button", name="Revision A herausgeben").click()
    issued = pdf_text(download(page, "Leistungsverzeichnis (PDF/A)"))
    assert all(text in issued for text in ("Revision A", "DIN 18421", "1.272,5 m"))
    # The page sees neither the click in the file dialog nor the two that choose the country.
    assert 0 < len(clicks) <= 10 - 3

    page.get_by_role("link", name="Verlauf").click()
    page.set_viewport_size({"width": 390, "height": 800})
    place = page.get_by_role("cell", name="Revision A", exact=True).bounding_box()
    assert place["width"] > place["height"]


def test_paste_answer_and_drop_a_newer_list(page):
    confirm, summary = page.locator("#confirm"), page.locator("#summary")
    page.goto("/import")
    page.get_by_label("Aus der Zwischenablage").fill("\n".join((HEADER, *ROWS, "D;KW;Dach;6;x;1")))
    page.get_by_role("button", name="Zur Vorschau").click()
    expect(confirm).to_be_disabled()
    air = page.get_by_label("Lufttemperatur", exact=True)
    air.press_sequentially("2")
    expect(page.locator("#problems")).not_to_contain_text("Lufttemperatur")
    page.keyboard.type("5")
    humidity = page.get_by_label("Relative Luftfeuchte", exact=True)
    humidity.fill("600")
    expect(humidity).to_have_attribute("aria-invalid", "true")
    humidity.fill("60")
    humidity.press("Enter")
    page.get_by_role("button", name="Weglassen").click()
    expect(confirm).to_be_enabled()
    expect(air).to_have_value("25")
    page.get_by_label("Spalte F: Einheit").select_option("cm")
    expect(summary).to_contain_text("0.4 m")
    page.get_by_label("Spalte F: Einheit").select_option("m")
    expect(summary).to_contain_text("35.0 m")
    page.get_by_role("button", name="English").click()
    expect(summary).to_contain_text("3 pipes")
    expect(page.get_by_label("Air temperature", exact=True)).to_have_value("25")
    page.get_by_role("button", name="Deutsch").click()
    expect(summary).to_contain_text("3 Leitungen")
    confirm.click()

    page.get_by_role("link", name="Rohrliste importieren").click()
    page.wait_for_url("**/import")
    page.evaluate(DROP, "\n".join((HEADER, "A;KW;Keller;6;50;12", ROWS[1])))
    expect(page.locator("#changed")).to_contain_text("10 m → 12 m")
    page.get_by_label("1 Leitung aus dem Projekt entfernen").check()
    expect(summary).to_contain_text("1 Leitung wird entfernt")
    confirm.click()
    expect(page.locator(".totals")).to_contain_text("32.0 m")


def test_the_cold_systems_of_a_model_are_picked(page):
    from tests.support.models import Building

    building = Building()
    building.pipe("1", 12_500, 60.3)
    building.pipe("2", 3000, 54, at=(0, 200, 0), system="Heizung")
    model = {"name": "haus.ifc", "mimeType": "application/x-step", "buffer": building.content()}
    page.goto("/import")
    page.get_by_label("Datei wählen").set_input_files(model)
    expect(page.locator("#summary")).to_contain_text("zu dämmenden Anlagen wählen")
    page.get_by_role("checkbox", name="Kaltwasser").check()
    page.get_by_label("Kaltwasser: Mediumtemperatur").fill("−20")
    page.get_by_label("Klima", exact=True).select_option("20|60")
    # The guide's example: DN 50 at -20 °C in 20 °C / 60 %.
    expect(page.locator("#sections td.strong")).to_have_text("60")
    expect(page.locator("#skipped")).to_contain_text("Heizung")
    page.get_by_role("button", name="Projekt anlegen").click()
    expect(page.locator(".totals")).to_contain_text("12.5 m")

    page.get_by_role("link", name="Baustelle", exact=True).click()
    page.get_by_role("link", name="Modell", exact=True).click()
    page.locator("#file").set_input_files(model)
    with page.expect_download() as started:
        page.locator("button[value=annotate]").click()
    assert started.value.suggested_filename == "haus_gedämmt.ifc"
    assert b"Kaltplan_Insulation" in started.value.path().read_bytes()
    expect(page.locator("#findings tbody tr")).to_contain_text(["Zu eng"])
    page.locator("#file").set_input_files(model | {"name": "halb.ifc", "buffer": b"ISO-10303-21;"})
    expect(page.locator("#summary")).to_have_count(0)
    page.locator("button[value=check]").click()
    expect(page.locator("#file-note")).to_contain_text("Das Dateiende fehlt")
