import datetime as dt
from decimal import Decimal

import pytest

from app.catalog.catalog import builtin_catalog
from app.sizing.example import example_plan
from app.sizing.model import Pipe, Plan, Project, Section, SectionPlan
from app.sizing.section.step1_basis import resolve
from app.sizing.section.steps import size_project
from app.tender.build import TenderBlockedError, build_tender
from app.tender.conditions import applicable
from app.tender.specification import SPECIFICATION_BLOCKS, Specification, Terms, default_texts
from app.text.fields import validated
from app.text.problems import InputError
from app.text.words import words
from tests.tender import offers

CATALOG = builtin_catalog()
GUIDE_ITEMS = {
    *(
        f"{block}.{n:02}"
        for block, last in {1: 7, 2: 4, 3: 5, 5: 8}.items()
        for n in range(1, last + 1)
    ),
    *("4.01.1", "4.02.1", "4.03.1", "4.03.2", "6.01"),
}


def section(*pipes, **fields):
    fields = {"name": "Keller", "ambient_c": 20, "rh_percent": 60, "medium_c": -20} | fields
    return SectionPlan(Section(**fields), pipes or (Pipe(dn=50, length_m=10),))


def tender(*sections, specifications=None, terms=None, language="de"):
    plan = Plan(Project(name="Test", language=language), CATALOG, sections)
    return build_tender(size_project(plan), specifications or {}, terms or Terms())


def items(system):
    values = {item.number: item.value for block in system.blocks for item in block.items}
    assert len(values) == sum(len(block.items) for block in system.blocks)
    return {number: value and " ".join(value.split()) for number, value in values.items()}


def clauses(built):
    return {clause.code: clause.text for chapter in built.conditions for clause in chapter.clauses}


def test_the_example_loses_no_pipe():
    plan = example_plan(CATALOG, words())
    built = build_tender(size_project(plan), {}, Terms())
    pipes = [pipe for member in plan.sections for pipe in member.pipes]
    assert built.length_m == Decimal("2192.8")
    assert built.pieces == sum(
        p.bends + p.branches + p.reducers + p.flanges + p.valves for p in pipes
    )
    assert {i for p in built.positions for i in p.pipe_ids} == {pipe.id for pipe in pipes}
    assert [[use.number for use in system.uses] for system in built.systems] == [
        [1, 4, 5],
        [2],
        [3],
    ]
    assert len({p.key for p in built.positions}) == len(built.positions)


def test_equal_positions_add_up_exactly_across_sections():
    first = section(Pipe(dn=50, length_m=0.1, bends=2), Pipe(dn=50, length_m=3, vertical=True))
    second = section(Pipe(outer_diameter_mm=60.3, length_m=0.2, bends=1), room="Lager")
    (system,) = tender(first, second).systems
    assert [(p.number, p.kind, p.quantity, p.unit) for p in system.positions] == [
        ("01.0010", "horizontal", Decimal("0.3"), "m"),
        ("01.0020", "vertical", 3, "m"),
        ("01.0030", "bends", 3, "piece"),
    ]
    # The guide's example gives 60 mm; 60.3 mm and twice 1 mm of bedding round up to 63 mm.
    text = " ".join(system.positions[0].long_text.split())
    assert "Dämmdicke 60 mm" in text and "Innen-Ø der Dämmung 63 mm" in text


def test_one_diameter_in_two_thicknesses_says_which_goes_where():
    thick = section(Pipe(dn=50, length_m=5, set_thickness_mm=100, reason="Reserve"))
    sizes = [(p.size.thickness_mm, p.size.where) for p in tender(section(), thick).positions]
    assert sizes == [(60, "Abschnitt 1"), (100, "Abschnitt 2")]


@pytest.mark.parametrize(
    "change", [{"barrier": "class_150"}, {"jacket": "pvc"}, {"bedding_mm": 2}, {"place": "cavity"}]
)
def test_another_build_up_is_another_system(change):
    first, second = tender(section(), section(**change)).systems
    assert first.key != second.key
    assert [b.same_as for b in second.blocks[:5]].count("01") == 4


def test_keys_outlast_new_pipes_names_and_language():
    (before,) = tender(section()).positions
    grown = section(Pipe(dn=25, length_m=1), Pipe(dn=50, length_m=99), name="Neu")
    after = tender(section(jacket="pvc"), grown, language="en").positions[-1]
    assert after.key == before.key and after.number != before.number


def test_numbers_keep_their_width_past_999_positions():
    counts = dict.fromkeys(("bends", "branches", "reducers", "flanges", "valves"), 1)
    pipes = (Pipe(outer_diameter_mm=20 + n, length_m=1, **counts) for n in range(170))
    numbers = [p.number for p in tender(section(*pipes)).positions]
    assert (numbers[0], numbers[-1]) == ("01.0001", "01.1020")


@pytest.mark.parametrize("language", ["de", "en"])
@pytest.mark.parametrize("material", CATALOG.materials)
def test_pir_has_every_item_of_the_guide_and_others_no_padding(material, language):
    sections = [section(material=material, medium_c=13, barrier=key) for key in CATALOG.barriers]
    sections += [section(material=material, medium_c=12, jacket=key) for key in CATALOG.jackets]
    for system in tender(*sections, language=language).systems:
        if material == "pir":
            assert items(system).keys() >= GUIDE_ITEMS
        else:
            assert words(language)("spec.not_applicable") not in items(system).values()
        assert "" not in items(system).values()


def test_items_come_from_catalogue_planner_or_bidder():
    member = section(barrier="bitumen_3")
    own = Specification(fixing="Band", insulation_extra="Eins\n\n Zwei", further_services="Gerüst")
    (system,) = tender(member, specifications={member.section.id: own}).systems
    found = items(system)
    assert (found["1.01"], found["1.02"]) == ("≤ 0.027 W/(m·K)", "> 90 Vol.-%")
    assert (found["1.03"], found["1.03.1"], found["2.03"]) == ("5.2–5.3", None, "3 mm")
    assert [found[n] for n in ("1.07", "1.09", "1.10", "6.01")] == [
        "Band",
        "Eins",
        "Zwei",
        "Gerüst",
    ]
    last = system.positions[-1]
    assert (last.long_text, last.quantity, last.unit) == ("Gerüst", 1, "lump_sum")


def test_only_conditions_that_apply():
    plain = clauses(tender(section()))
    assert {"corrosion", "bedding", "shells", "jacket_foil"} <= plain.keys()
    assert not {"caps", "vertical", "outdoors", "jacket_sheet", "tubes"} & plain.keys()
    rubber = section(material="fef", barrier="none", jacket="none")
    alone = clauses(tender(rubber))
    assert {"tubes", "no_barrier"} <= alone.keys()
    assert not {"bedding", "shells", "barrier_closed", "jacket"} & alone.keys()
    roof = section(Pipe(dn=50, valves=1), place="outdoors", jacket="metal_dusty")
    both = clauses(tender(rubber, roof))
    assert all("Dämmsystem 02" in both[code] for code in ("caps", "outdoors", "protective_layer"))
    assert "Gilt für" not in both["ready"]


def test_warnings_for_the_work_reach_the_bidder_and_those_on_prices_do_not():
    riser = Pipe(tag="S1", dn=50, length_m=12, vertical=True)
    built = tender(section(riser, place="buried", economics_adopted=True))
    buried, long_riser = built.systems[0].uses[0].warnings
    assert "Erdreich" in buried and "Betrifft: S1." in long_riser
    assert "risers" in clauses(built)


def test_every_pipe_that_cannot_be_tendered_is_named():
    wet = section(Pipe(tag="L7", dn=50, length_m=1), name="Bad", rh_percent=99)
    with pytest.raises(TenderBlockedError) as caught:
        tender(wet, section(Pipe(dn=50, length_m=1), Pipe(dn=25)))
    thickness, quantity = (" ".join(words().problem(p).split()) for p in caught.value.problems)
    assert "«Bad», Leitung L7 (DN 50)" in thickness and "Keine Dicke bis 120 mm" in thickness
    assert "«Keller», Leitung Nr. 2 (DN 25)" in quantity and "weder Länge" in quantity


def test_a_project_without_pipes_is_blocked():
    with pytest.raises(TenderBlockedError, match="no pipes"):
        tender(SectionPlan(section().section, ()))


def test_dates_must_be_in_order():
    with pytest.raises(InputError) as caught:
        validated(Terms, {"work_start": dt.date(2027, 5, 2), "work_end": dt.date(2027, 5, 1)})
    assert caught.value.field == "work_end"


def test_every_field_and_clause_has_its_words():
    t, basis = words(), resolve(section().section, CATALOG)
    in_blocks = [name for names in SPECIFICATION_BLOCKS.values() for name in names]
    assert (
        sorted(in_blocks) == sorted(Specification.model_fields) == sorted(default_texts(basis, t))
    )
    keys = [f"{kind}.{n}" for n in (*in_blocks, *Terms.model_fields) for kind in ("field", "hint")]
    keys += [f"tender.clause.{code}" for codes in applicable(basis, ()).values() for code in codes]
    assert [key for key in keys if not t.has(key)] == []


def test_systems_that_would_share_a_title_are_named_after_their_sections():
    plain, tight = offers.section("Keller", offers.pipe(50)), {"barrier": "class_150"}
    (alone,) = offers.draft(plain).systems
    both = offers.draft(plain, offers.section("Dach" * 20, offers.pipe(50), **tight)).systems
    assert [system.title for system in both] == [
        f"{alone.title} (Keller)",
        f"{alone.title} ({'Dach' * 10}…)",
    ]
