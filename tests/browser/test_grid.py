from playwright.sync_api import expect

from app.catalog.catalog import builtin_catalog
from app.sizing.model import Pipe, Plan, Project, Section, SectionPlan
from app.store.database import Database
from app.store.projects import create_project
from tests.support.pages import expect_saved


def test_ten_thousand_pipes_are_typed_in_and_changed_at_once(page, server):
    sections = tuple(
        SectionPlan(
            Section(name=f"Floor {floor}", ambient_c=20, rh_percent=60, medium_c=6),
            tuple(Pipe(tag=f"P{floor * 500 + n}", dn=50, length_m=1) for n in range(500)),
        )
        for floor in range(20)
    )
    database = Database(server.database_url)
    project_id = create_project(
        database, Plan(Project(name="Tower"), builtin_catalog(), sections), ""
    )
    database.close()

    page.goto(f"/projects/{project_id}/pipes?sort=tag&descending=true")
    expect(page.get_by_text("Seite 1 von 100")).to_be_visible()
    page.get_by_label("P9999: Nennweite DN").focus()
    page.keyboard.type("100")
    page.keyboard.press("Enter")
    page.keyboard.type("25")
    expect_saved(page)
    # Table 2.3.2-1, 20 K and 8760 h: DN 100 takes 80 mm, DN 25 40 mm, DN 50 50 mm.
    for row, thickness in enumerate(["80", "40", "50"]):
        expect(page.locator("td.strong").nth(row)).to_have_text(thickness)

    page.get_by_label("Mehrere ändern").select_option("filtered")
    page.locator("#bulk").get_by_label("Länge").fill("2,5")
    page.get_by_role("button", name="Anwenden").click()
    expect(page.get_by_text("25'000.0")).to_be_visible()
