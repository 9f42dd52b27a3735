from playwright.sync_api import expect

from app.catalog.catalog import builtin_catalog
from app.sizing.model import Pipe, Plan, Project, Section, SectionPlan
from app.store.change import changing
from app.store.database import Database
from app.store.editing import Address, Edit, apply_edits
from app.store.projects import create_project
from app.store.tree import load_tree
from tests.support.pages import expect_saved

PASTE = """(input, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    input.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
}"""


def test_typing_and_pasting_are_undone_and_a_wrong_cell_holds_back_no_other(page, server):
    pipes = (Pipe(tag="K01", outer_diameter_mm=54, length_m=1), Pipe(tag="K02", dn=50, length_m=2))
    section = Section(name="Cellar", ambient_c=20, rh_percent=60, medium_c=6)
    plan = Plan(Project(name="House"), builtin_catalog(), (SectionPlan(section, pipes),))
    database = Database(server.database_url)
    project_id = create_project(database, plan, "")
    undo, cell = page.get_by_role("button", name="Rückgängig"), page.get_by_label

    def stored(state="saved"):
        expect(page.locator("#save-status")).to_have_attribute("data-state", state)
        with database.read() as connection:
            found = load_tree(connection, project_id).all(Pipe, section.id)
        return [(pipe.tag, pipe.dn or pipe.outer_diameter_mm, pipe.length_m) for pipe in found]

    def colleague_sets_length(pipe_id, seen, length_m):
        with changing(database, project_id, "colleague") as change:
            apply_edits(change, [Edit(Address("pipe", pipe_id, "length_m"), seen, length_m)])

    page.goto(f"/projects/{project_id}/sections/{section.id}/step/1")
    expect(undo).to_be_hidden()
    cell("K01: Nennweite").focus()
    page.keyboard.type("10")
    assert stored()[0] == ("K01", 10, 1)
    page.keyboard.type("x")
    assert stored("invalid")[0] == ("K01", 54, 1)
    cell("K01: Länge").focus()
    page.keyboard.type("12")
    expect(page.locator("#pipes")).to_contain_text("wird mit Ø 54 mm gerechnet")
    assert stored("invalid")[0] == ("K01", 54, 12)
    page.keyboard.press("Control+z")
    page.keyboard.press("Control+z")
    expect(cell("K01: Aussendurchmesser")).to_have_value("54")
    assert stored() == [("K01", 54, 1), ("K02", 50, 2)]
    expect(undo).to_be_hidden()

    block = "A\tsteel_welded\t65\t\t7\nB\tsteel_welded\t55\t\t8\nC\tBlei\t25\t\t9\n"
    page.locator(f"[name='pipe.{pipes[1].id}.tag']").evaluate(PASTE, block)
    assert stored("invalid")[1:] == [("A", 65, 7), ("B", 50, 8), ("C", 50, 9)]
    expect(page.get_by_text("wird mit DN 50 gerechnet")).to_have_count(2)
    undo.click()
    expect(page.locator("#pipes [data-pipe]")).to_have_count(2)
    assert stored() == [("K01", 54, 1), ("K02", 50, 2)]

    page.goto(f"/projects/{project_id}/pipes")
    cell("K01: Länge").evaluate(PASTE, "30\n40")
    expect_saved(page)
    undo.click()
    page.get_by_role("button", name="Wiederholen").click()
    expect(cell("K02: Länge")).to_have_value("40")
    assert stored() == [("K01", 54, 30), ("K02", 50, 40)]
    colleague_sets_length(pipes[1].id, 40, 41)
    undo.click()
    assert stored("conflict") == [("K01", 54, 1), ("K02", 50, 41)]
    database.close()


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
