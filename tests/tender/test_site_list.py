import io
from decimal import Decimal

import pytest
from python_calamine import CalamineWorkbook

from app.documents.site_list import site_list_html
from app.exchange.workbook.site_list import site_list_xlsx
from app.sizing.example import example_plan, german_example_plan
from app.sizing.fittings import FITTINGS
from app.sizing.model import Item, Pipe, Plan, Project, SectionPlan
from app.sizing.section.steps import size_project
from app.tender.build import build_tender
from app.tender.site_list import site_list
from app.tender.site_sizes import between_axes_mm
from app.tender.specification import Terms
from app.text.words import words
from tests.support.pages import MARKUP
from tests.tender.test_build import CATALOG, section


def pipe(dn=50, mm=50, length_m=10, **fields):
    return Pipe(dn=dn, length_m=length_m, set_thickness_mm=mm, reason="Vorgabe", **fields)


def sized(*sections, **project):
    return size_project(Plan(Project(name="Test", **project), CATALOG, sections))


def checks(site):
    return " ".join(check.text for chapter in site.checks for check in chapter.checks)


def sheet(site, name):
    book = CalamineWorkbook.from_filelike(io.BytesIO(site_list_xlsx(site)))
    return book.get_sheet_by_name(name).to_python()


@pytest.mark.parametrize(
    ("make", "total"), [(example_plan, "2192.8"), (german_example_plan, "1272.5")]
)
def test_both_buildings_agree_with_their_tender(make, total):
    project = size_project(make(CATALOG, words()))
    tender = build_tender(project, {}, Terms())
    site = site_list(project, draft=tender)
    assert site.length_m == Decimal(total)
    assert [(s.number, s.length_m) for s in site.systems] == [
        (s.number, s.length_m) for s in tender.systems
    ]
    entries = [entry for run in site.runs for entry in run.entries]
    assert sum(sum(entry.fittings.values()) for entry in entries) == tender.pieces
    ordered = sum(order.length_m or 0 for system in site.systems for order in system.orders)
    assert ordered == sum(e.quantity * len(e.shells) for e in entries if e.unit == "m")
    assert float(total) in sheet(site, "Leitungen")[-1]


@pytest.mark.parametrize(("clearance_mm", "wall", "axes"), [(100, 183, 265), (40, 123, 205)])
def test_distances(clearance_mm, wall, axes):
    # 60.3 + 2 × 1 of bedding is 63; with 2 × (50 + 1 of barrier) it is 165.
    site = site_list(sized(section(pipe()), clearance_mm=clearance_mm))
    (size,) = site.systems[0].sizes
    assert (size.finished_mm, size.to_wall_mm, size.between_axes_mm) == (165, wall, axes)
    assert f"mindestens {clearance_mm}\u00a0mm frei" in checks(site)
    assert any("Freiraum" in warning for warning in site.warnings) == (clearance_mm < 100)
    assert between_axes_mm(165, 100, 100) == 233


def test_two_layers_are_two_shells_and_equal_shells_add_up():
    site = site_list(sized(section(pipe(mm=100), pipe(mm=90, length_m=2.5), two_layers=True)))
    assert [(*order.shell, order.length_m) for order in site.systems[0].orders] == [
        ("shell", 50, 63, Decimal("12.5")),
        ("shell", 40, 163, Decimal("2.5")),
        ("shell", 50, 163, 10),
    ]


def test_elastomer_comes_as_tubes_and_on_large_pipes_as_sheets():
    member = section(pipe(mm=19), pipe(200, 19), material="fef_tubes", barrier="none", medium_c=10)
    tube, wrapped = site_list(sized(member)).systems[0].orders
    assert tube == (("tube", 23, 60.3), 10, None)
    # π × (219.1 + 2 × 19) mm × 10 m = 8.08 m²
    assert wrapped == (("sheet", 19, 219.1), 10, 8.1)


def test_a_duct_is_listed_drawn_and_ordered_by_area():
    duct = Item(width_mm=400, height_mm=200, length_m=10, set_thickness_mm=19, reason="Vorgabe")
    cold = section(material="fef", barrier="none", jacket="none", medium_c=14).section
    site = site_list(sized(SectionPlan(cold, (), (duct,))))
    # 2 × (438 + 238) mm × 10 m = 13.52 m²
    assert site.systems[0].orders == ((("board", 19, None), None, 13.6),)
    assert "438\u00a0×\u00a0238" in site.runs[0].entries[0].remark
    assert "<svg" in site_list_html(site)


def test_a_pipe_without_a_thickness_has_no_box_and_keeps_its_system_s_number():
    hopeless = section(Pipe(dn=50, length_m=7), rh_percent=99, medium_c=-40, place="ceiling")
    site = site_list(sized(hopeless, section(pipe())))
    assert [(s.number, s.open_count, len(s.orders)) for s in site.systems] == [
        ("01", 1, 0),
        ("02", 0, 1),
    ]
    assert site.edition == "Entwurf, unvollständig"
    (row,) = (line for line in site_list_html(site).splitlines() if 'class="open"' in line)
    assert "nicht ausführen" in row
    assert "box" not in row
    assert [row[0] for row in sheet(site, "Leitungen") if row[0] in ("offen", "☐")] == [
        "offen",
        "☐",
    ]


def test_the_checklist_holds_only_what_applies():
    shells, tubes = section(pipe()), section(pipe(mm=19), material="fef", medium_c=10)
    alone, both = checks(site_list(sized(shells))), checks(site_list(sized(shells, tubes)))
    assert "Ansetzmasse" in alone
    assert "Schläuche" not in alone
    assert "Einheitspreise" not in alone
    assert "durchgehend verklebt. (Gilt für Dämmsystem 02.)" in both


def test_every_fitting_is_worded_and_users_text_stays_text():
    member = section(pipe(tag="=1+1", **dict.fromkeys(FITTINGS, 2)), room=MARKUP)
    site = site_list(sized(member, country="DE"))
    assert (
        site.runs[0].entries[0].remark.startswith("2\u00a0Bögen, 2\u00a0Abzweige, 2\u00a0Reduzier")
    )
    assert "<script>" not in site_list_html(site)
    assert any({"=1+1", MARKUP} <= set(row) for row in sheet(site, "Leitungen"))


def test_systems_have_the_titles_of_the_tender():
    project = sized(
        section(pipe(), name="Sole"), section(pipe(), name="Lager", barrier="class_150")
    )
    titles = [system.title for system in site_list(project).systems]
    assert titles == [system.title for system in build_tender(project, {}, Terms()).systems]
    assert titles[0].endswith("(Sole)") and titles[1].endswith("(Lager)")


def test_rooms_are_left_out_where_no_section_has_one():
    plain, in_a_room = section(pipe()), section(pipe(), room="Keller")
    assert "Raum" not in site_list_html(site_list(sized(plain))).partition('id="order"')[0]
    assert "Ohne Raumangabe" in site_list_html(site_list(sized(plain, in_a_room)))
