from playwright.sync_api import expect


def test_a_pasted_fit_is_saved_as_a_product(page):
    page.goto("/calculators/curve")
    lines = (f"{cold + 20}\t{cold}\t0,0{300 + cold + 10}" for cold in range(-60, 41, 20))
    page.get_by_label("Messwerte", exact=True).fill("\n".join(lines))
    page.get_by_label("Quelle der Messwerte").fill("Prüfbericht 7")
    page.get_by_label("Warmseite").fill("20")
    page.get_by_label("Kaltseite").fill("0")
    expect(page.locator("#headline")).to_contain_text("0.0310")
    page.get_by_role("button", name="In den Katalog übernehmen").click()
    expect(page.get_by_label("Polynom", exact=True)).to_have_value("0.03; 1e-4; 0; 0")
    expect(page.get_by_label("Quelle")).to_have_value("Prüfbericht 7")
    page.get_by_label("Stoffgruppe").select_option("other")
    typed = {
        "name.de": "Messschaum",
        "mu": "5000",
        "min_c": "-50",
        "max_c": "100",
        "tolerance_mm": "0",
    }
    for name, text in (typed | {"sizes_mm": "20; 30; 40", "max_layer_mm": "40"}).items():
        page.locator(f'[name="{name}"]').fill(text)
    page.get_by_role("button", name="Speichern").click()
    expect(page.get_by_role("row", name="Messschaum")).to_contain_text("0.0300")
