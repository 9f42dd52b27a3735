"""Ducts, vessels and flat surfaces from the store to the tender."""

import io
from dataclasses import replace
from decimal import Decimal

import openpyxl
import pytest
from lxml import etree

from app.catalog.catalog import builtin_catalog
from app.documents.proof.document import proof_html
from app.documents.tender import tender_html
from app.exchange.gaeb import x83
from app.exchange.workbook.tender import tender_workbook
from app.sizing.model import Item, Plan, Project, Section, SectionPlan, new_id
from app.sizing.section.steps import size_project
from app.store import projects
from app.store.catalog.copy import offered_catalog, updates
from app.store.catalog.office import save_entry
from app.store.imports import import_into
from app.store.transfer import export_project, import_project
from app.store.tree import load_tree
from app.tender.build import TenderBlockedError, build_tender
from app.tender.changes import changes
from app.tender.estimate import Equivalents, estimate
from app.tender.revision import snapshot
from app.tender.specification import Terms
from app.text.words import words
from tests.sizing.test_items import DUCT, FLAT, ROUND, VESSEL
from tests.support.catalog import FOAM, foam
from tests.support.formats import filled, outside_gaeb
from tests.support.imports import ROWS, compared, planned
from tests.support.pages import MARKUP, save

TURNED = Item(tag=MARKUP, width_mm=400, height_mm=800, length_m=5)


def plan_of(*items):
    section = Section(name="Lüftung", ambient_c=25, rh_percent=60, medium_c=6)
    items = tuple(item.model_copy(update={"id": new_id()}) for item in items)
    return Plan(Project(name="P"), builtin_catalog(), (SectionPlan(section, (), items),))


def tender_of(*items):
    return build_tender(size_project(plan_of(*items)), {}, Terms())


def stored(database, project_id):
    with database.read() as connection:
        return load_tree(connection, project_id)


def test_equal_items_are_one_position_in_every_format():
    sized = size_project(plan_of(DUCT, ROUND, TURNED, VESSEL, FLAT))
    tender = build_tender(sized, {}, Terms())
    assert [p.kind for p in tender.positions] == [
        "rectangular_duct",
        "round_duct",
        "vessel",
        "flat",
    ]
    first, _, turned, *_ = sized.sections[0].items
    assert 0 <= float(tender.positions[0].quantity) - first.area_m2 - turned.area_m2 < 1
    assert (tender.positions[3].quantity, tender.positions[3].unit) == (9, "m2")
    assert "measuring_area" in {c.code for chapter in tender.conditions for c in chapter.clauses}
    assert etree.fromstring(x83(tender)).xpath("//*[local-name()='QU']/text()") == ["m2"] * 4
    book = openpyxl.load_workbook(io.BytesIO(tender_workbook(tender)))
    assert sum(row.count("m²") for sheet in book for row in sheet.values) == 4
    assert "Rechteckkanal 800\u00a0×\u00a0400\u00a0mm" in tender_html(tender)
    proof = proof_html(sized)
    assert "Fertige Aussenfläche" in proof
    assert "&lt;script&gt;alert" in proof
    priced = estimate(tender, sized, Equivalents(flat_price=Decimal("80.5")))
    assert (priced.totals.net, priced.unpriced) == (Decimal("724.50"), 3)


def test_areas_are_valid_gaeb():
    schema = etree.XMLSchema(file=str(outside_gaeb("GAEB_DA_XML_83_3.3_2021-05.xsd")))
    schema.assertValid(etree.fromstring(x83(tender_of(DUCT, VESSEL))))


def test_an_item_without_a_thickness_blocks_the_tender():
    with pytest.raises(TenderBlockedError, match=r"K2 .*Still to be given: Height, Length"):
        tender_of(DUCT, Item(tag="K2", width_mm=300))


def test_a_revision_names_a_changed_area():
    more = FLAT.model_copy(update={"count": 4})
    found = changes(snapshot(tender_of(FLAT)), snapshot(tender_of(more)), words("en"))
    assert len(found) == 1
    assert "18\u00a0m²" in found[0].replace(" m²", "\u00a0m²")


def test_items_survive_copying_the_project_file_and_a_newer_list(database):
    plan = planned()
    plan = replace(plan, sections=(replace(plan.sections[0], items=(DUCT,)), *plan.sections[1:]))
    project_id = projects.create_project(database, plan, "")
    newer = compared(plan, ("A;KW;Keller;6;65;10", ROWS[2]))
    import_into(database, stored(database, project_id), newer.result(True), newer.origins, "")
    assert newer.result(True)[0].items == (DUCT,)
    copy_id = projects.copy_project(database, project_id, "Kopie", "")
    opened_id = import_project(database, export_project(database, project_id)[1], "")
    for one in (project_id, copy_id, opened_id):
        entry = stored(database, one).plan().sections[0]
        assert [item.dimensions for item in entry.items] == [DUCT.dimensions]
        assert [pipe.dn for pipe in entry.pipes] == [65]


def test_an_import_copies_the_offices_entry_and_its_update_shows_the_items(database):
    plan = plan_of(FLAT)
    tree = stored(database, projects.create_project(database, plan, ""))
    save_entry(database, "materials", FOAM, foam(), 0, "")
    with database.read() as connection:
        assert FOAM in offered_catalog(connection, tree).materials
    entry = plan.sections[0]
    named = replace(entry, section=entry.section.model_copy(update={"material": FOAM}))
    import_into(database, tree, [named], {}, "")
    save_entry(database, "materials", FOAM, foam(sizes_mm=(115,)), 1, "")
    plan = stored(database, tree.id).plan()
    with database.read() as connection:
        (update,) = updates(connection, plan)
    assert [effect.after.thickness_mm for effect in update.effects(plan)] == [115]


def test_a_section_of_items_alone_works_on_every_screen(client, no_pdf):
    plan = plan_of(DUCT, VESSEL)
    home = f"/projects/{projects.create_project(client.app.state.database, plan, '')}"
    entry = plan.sections[0]
    step = f"{home}/sections/{entry.section.id}/step"
    pages = ["", "/pipes", "/pipes/sections", "/tender", "/tender/estimate", "/catalog"]
    steps = ["1", "2", "3", "4", "result", "specification"]
    for url in [*(home + p for p in pages), *(f"{step}/{s}" for s in steps)]:
        assert client.get(url).status_code == 200, url
    assert "K1" in client.get(home).text

    save(client, f"{step}/1", {f"section.{entry.section.id}.rh_percent": (60, "85")})
    name = f"item.{entry.items[0].id}"
    edits = {f"{name}.set_thickness_mm": (None, "30"), f"{name}.reason": ("", "Platz")}
    status, state = save(client, f"{step}/1", edits)
    assert status == 422
    assert "liegen unter" in state["errors"][f"{name}.set_thickness_mm"]

    assert client.post(f"{home}/revisions", data={"name": "A"}).status_code < 400
    workbook = client.get(f"{home}/revisions/A/tender.xlsx").content
    bid = filled(workbook, {"company": "Iso AG", "position:01.0010": 95, "position:01.0020": 140})
    files = {"file": ("bid.xlsx", bid)}
    answer = client.post(f"{home}/revisions/A/bids/upload", files=files, follow_redirects=True)
    assert answer.status_code == 200
    assert "m²" in answer.text
    assert client.get(f"{home}/history").status_code == 200
