from hypothesis import given, settings
from hypothesis import strategies as st

from app.exchange.lists.choices import Fill
from app.sizing.model import Plan
from tests.support.draws import draws
from tests.support.imports import HEADER, ROWS, compared, layout, planned

OWN = {"name": "Mein", "barrier": "class_150", "jacket": "pvc", "prices_per_m": {"60.3x40": 80}}
SET = {"set_thickness_mm": 80, "reason": "Bauherr", "bends": 4, "series": "steel_seamless"}


def test_new_changed_and_gone():
    c = compared(planned(), ["A;KW;Keller;6;65;12", ROWS[1], "D;KW;Keller;6;20;1"])
    assert c.changed == (("A", (("dn", 50, 65), ("length_m", 10, 12))),)
    assert ([p.pipe.tag for p in c.added], [p.pipe.tag for p in c.gone]) == (["D"], ["C"])
    assert c.unchanged == 1
    assert layout(c.result(False)) == {"KW, Keller": ["A", "B", "D"], "KW, Dach": ["C"]}
    assert layout(c.result(True)) == {"KW, Keller": ["A", "B", "D"], "KW, Dach": []}


def test_the_planners_settings_stand_even_against_the_list():
    plan = planned(section=OWN | {"rh_percent": 85}, pipe=SET)
    rows = ["A;KW;Keller;6;65;10;non_metal", "D;KW;Keller;6;20;1;non_metal"]
    c = compared(plan, rows, HEADER + ";Ummantelung")
    before, after = plan.sections[0], c.sections[0]
    assert after.section == before.section
    assert after.pipes[0] == before.pipes[0].model_copy(update={"dn": 65})
    assert after.pipes[-1].tag == "D"
    assert c.kept == (("Mein", (("rh_percent", 85, 60), ("jacket", "pvc", "non_metal"))),)


def test_a_stated_diameter_is_never_read_in_the_planners_series():
    # DN 50 is 57 mm in the planner's series, and the list says 60.3 mm.
    c = compared(planned(pipe=SET), ["A;KW;Keller;6;60,3;10"], HEADER.replace("DN", "Da"))
    assert c.changed == (("A", (("series", "steel_seamless", "steel_welded"),)),)


def test_a_temperature_that_changes_for_all_changes_the_section():
    c = compared(planned(section=OWN), [row.replace("Keller;6", "Keller;2") for row in ROWS])
    assert c.changed_sections == (("Mein", (("medium_c", 6, 2),)),)
    assert (c.changed, len(c.sections), c.sections[0].section.jacket) == ((), 2, "pvc")


def test_a_temperature_that_changes_for_one_splits_it_off_with_the_settings():
    plan = planned(section=OWN)
    c = compared(plan, [ROWS[0], "B;KW;Keller;-8;80;20", ROWS[2]])
    split = c.sections[-1]
    assert [pipe.tag for pipe in split.pipes] == ["B"]
    assert (split.section.medium_c, split.section.barrier) == (-8, "class_150")
    assert c.origins == {split.section.id: plan.sections[0].section.id}
    assert c.sections[0].section == plan.sections[0].section


def test_a_pipe_moves_to_the_section_of_its_new_room():
    c = compared(planned(), [*ROWS[:2], "C;KW;Keller;6;25;5"])
    assert layout(c.sections) == {"KW, Keller": ["A", "B", "C"], "KW, Dach": []}
    assert c.changed == (("C", (("section", "KW, Dach", "KW, Keller"),)),)


def test_a_list_without_rooms_leaves_pipes_where_they_are():
    fill = Fill(medium_c=-5, ambient_c=25, rh_percent=60)
    c = compared(planned(), ["A;50;11", "C;25;5", "N;25;1"], "Leitung;DN;Länge", fill=fill)
    assert list(layout(c.sections).values()) == [["A", "B"], ["C"], ["N"]]
    assert [entry.section.medium_c for entry in c.sections] == [6, 6, -5]


def test_missing_and_repeated_tags_match_only_without_doubt():
    rows = [";KW;Keller;6;50;1", ";KW;Keller;6;50;2", "X;KW;Keller;6;50;3", "X;KW;Dach;6;50;4"]
    c = compared(planned(rows), [";KW;Keller;6;50;9", rows[1], "X;KW;Dach;6;50;7", rows[2]])
    assert (c.untagged, c.repeated_tags, c.unchanged) == (2, ("X",), 2)
    assert c.changed == (("X", (("length_m", 4, 7),)),)
    assert ([p.pipe.length_m for p in c.added], [p.pipe.length_m for p in c.gone]) == ([9], [1])


def test_a_row_that_is_left_out_is_not_gone():
    c = compared(planned(), ROWS, left_out={3})
    assert not c.changes_anything(remove_gone=True)


def one_of(*texts):
    return st.sampled_from(texts)


LISTS = st.lists(
    st.tuples(
        one_of("", "A", "B", "C", "D"),
        one_of("KW", "Sole"),
        one_of("Keller", "Dach"),
        one_of("6", "-8"),
        one_of("25", "50"),
        one_of("1", "2"),
    ).map(";".join),
    min_size=1,
    max_size=8,
)


@settings(derandomize=True, deadline=None, max_examples=draws(150))
@given(LISTS, LISTS)
def test_the_project_becomes_the_list_and_then_stays(first, second):
    plan = planned(first)
    sections = compared(plan, second).result(remove_gone=True)
    rows = [
        f"{p.tag};{e.section.system};{e.section.room};{e.section.medium_c:g};{p.dn};{p.length_m:g}"
        for e in sections
        for p in e.pipes
    ]
    assert sorted(rows) == sorted(second)
    assert not compared(Plan(plan.project, plan.catalog, sections), second).changes_anything(True)
